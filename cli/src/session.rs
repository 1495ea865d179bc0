//! Opens the machine file and the program.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use chipload::ir::Source;
use chipload::{Description, Diagnostic, Dialect, Machine, MachineError, ProgramFile, Reader, Saved, Tape};

use crate::arguments::{Input, Motion};
use crate::draft::Draft;
use crate::failure::Failure;
use crate::foresight;
use crate::operator::TimedControl;
use crate::report::Report;
use crate::suggest;
use crate::terminal::{self, Progress, Snippet};
use crate::text::{Excerpts, printable};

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
        let (machine, path) = (restore(load_machine(input)?, input)?, input.file.clone());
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

pub fn dialect_named(name: &str) -> Result<Dialect, Failure> {
    Dialect::named(name).ok_or_else(|| Failure::UnknownDialect(name.into()))
}

fn read_text(path: &Path) -> io::Result<String> {
    Ok(chipload::legible(&fs::read(path)?).into_owned())
}

fn restore(machine: Machine, input: &Input) -> Result<Machine, Failure> {
    let Some(path) = &input.state else { return Ok(machine) };
    match read_text(path) {
        Ok(text) => Saved::from_toml(&text)
            .and_then(|saved| machine.restored(&saved))
            .map_err(|error| Failure::MachineFile(path.clone(), error.line_in(&text), error)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(machine),
        Err(error) => Err(Failure::Read(path.clone(), error)),
    }
}

fn load_machine(input: &Input) -> Result<Machine, Failure> {
    let read = |path: &PathBuf| read_text(path).map_err(|error| Failure::Read(path.clone(), error));
    let text = input.machine.as_ref().map(read).transpose()?.unwrap_or_default();
    let in_file = |error: MachineError| match &input.machine {
        Some(path) => Failure::MachineFile(path.clone(), error.line_in(&text), error),
        None => error.into(),
    };
    let description = Description::from_toml(&text).map_err(in_file)?;
    let name = input.dialect.as_ref().or(description.dialect.as_ref());
    let mut dialect = dialect_named(name.ok_or_else(|| Failure::NoDialect(suggest::by_trial(&input.file)))?)?;
    (dialect.setup.block_skip, dialect.setup.strict) = (input.block_skip, input.strict);
    dialect.setup.limits.run_seconds = foresight::LONGEST_RUN;
    let machine = Machine::described(dialect, &description).map_err(in_file)?;
    for (path, warning) in input.machine.iter().cycle().zip(machine.warnings()) {
        terminal::to_stderr(format_args!(
            "{}",
            printable(&format!("{}: warning: {warning}", path.display()))
        ));
    }
    Ok(machine)
}
