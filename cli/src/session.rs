//! What every subcommand works with: the machine, the program's text, and the way to tell of a diagnostic.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use chipload::ir::Source;
use chipload::{Diagnostic, Machine, ProgramFile, Reader, Saved, Tape};

use crate::arguments::{Input, Motion};
use crate::draft::Draft;
use crate::failure::Failure;
use crate::operator::TimedControl;
use crate::report::Report;
use crate::terminal::{self, Progress, Snippet};
use crate::text::Excerpts;
use crate::{foresight, machine};

pub type Text = Box<dyn Tape>;

pub enum Outcome {
    Finished,
    Alarm,
}

pub struct Session {
    pub machine: Machine,
    /// The program's name in diagnostics.
    pub name: String,
    pub progress: Progress,
    /// The alarm that a simulation ends in without a move, since it would take hours to get there.
    pub overrun: Option<Diagnostic>,
    path: PathBuf,
    state: Option<PathBuf>,
    excerpts: Excerpts,
    stderr_takes_color: bool,
}

impl Session {
    pub fn open(input: &Input) -> Result<(Self, Text), Failure> {
        let (machine, path) = (machine::load(input)?, input.file.clone());
        let (name, (excerpts, tape)) = if path.as_os_str() == "-" {
            ("<stdin>".into(), Excerpts::of(&path, Reader(io::stdin().lock())))
        } else {
            let file = ProgramFile::open(&path).map_err(|error| Failure::Read(path.clone(), error))?;
            (path.display().to_string(), Excerpts::of(&path, file))
        };
        let (state, stderr_takes_color) = (input.state.clone(), terminal::takes_color(io::stderr()));
        Ok((
            Self {
                machine,
                name,
                progress: Progress::new(),
                overrun: None,
                path,
                state,
                excerpts,
                stderr_takes_color,
            },
            tape,
        ))
    }

    pub fn to_simulate(motion: &Motion) -> Result<(Self, Text), Failure> {
        let (session, tape) = Self::open(&motion.input)?;
        // An operator may be what ends the program.
        if motion.events.iter().any(TimedControl::may_end_the_run) {
            return Ok((session, tape));
        }
        let (overrun, tape) = foresight::overrun(&session.machine, tape);
        Ok((Self { overrun, ..session }, tape))
    }

    /// A second tape of the program, if there can be one.
    pub fn reopen(&self) -> Option<Text> {
        self.excerpts.reopen()
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> Report {
        Report::new(diagnostic, &self.name, &self.excerpts)
    }

    /// Tells a person, without touching the output that another program reads.
    pub fn tell(&self, diagnostic: &Diagnostic) {
        let snippet = Snippet { report: &self.report(diagnostic), colored: self.stderr_takes_color };
        self.progress.beside(|| terminal::to_stderr(format_args!("{snippet}")));
    }

    #[inline]
    pub fn note_progress(&self, source: Source, time: Duration) {
        self.progress.note(source, time, &self.excerpts);
    }

    /// `output`, unless writing it would destroy the program.
    pub fn apart<'a>(&self, output: &'a Path) -> Result<&'a Path, Failure> {
        match (output.canonicalize(), self.path.canonicalize()) {
            (Ok(first), Ok(second)) if first == second => Err(Failure::Overwrite(output.into())),
            _ => Ok(output),
        }
    }

    /// Writes the state file, if there is one. A failure leaves the old one whole.
    pub fn save(&self, saved: &Saved) -> Result<(), Failure> {
        let Some(path) = &self.state else { return Ok(()) };
        let text = saved.to_toml()?;
        Draft::save(path, |out| out.write_all(text.as_bytes()))
    }
}
