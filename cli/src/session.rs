//! Opens the machine file and the program.

use std::fs;
use std::io;
use std::path::PathBuf;

use chipload::{Description, Diagnostic, Dialect, Machine, MachineError, ProgramFile, Reader, Saved, Tape};

use crate::arguments::Input;
use crate::failure::Failure;
use crate::report;

pub type Text = Box<dyn Tape>;

pub enum Outcome {
    Finished,
    Alarm,
}

pub struct Session {
    pub machine: Machine,
    /// The program's name in diagnostics.
    pub name: String,
    state: Option<PathBuf>,
}

impl Session {
    pub fn open(input: &Input) -> Result<(Self, Text), Failure> {
        let (machine, state) = (restore(load_machine(input)?, input)?, input.state.clone());
        if input.file.as_os_str() == "-" {
            return Ok((
                Self { machine, name: "<stdin>".into(), state },
                Box::new(Reader(io::stdin().lock())),
            ));
        }
        let file =
            ProgramFile::open(&input.file).map_err(|error| Failure::Read(input.file.clone(), error))?;
        Ok((Self { machine, name: input.file.display().to_string(), state }, Box::new(file)))
    }

    /// `diagnostic` as one line, after the name of its file.
    pub fn describe(&self, diagnostic: &Diagnostic) -> String {
        format!("{}:{diagnostic}", diagnostic.file().unwrap_or(&self.name))
    }

    /// Tells a person, without touching the output that another program reads.
    pub fn tell(&self, diagnostic: &Diagnostic) {
        report::to_stderr(format_args!("{}", self.describe(diagnostic)));
    }

    /// Writes the state file, if there is one. A failure leaves the old one whole.
    pub fn save(&self, saved: &Saved) -> Result<(), Failure> {
        let Some(path) = &self.state else { return Ok(()) };
        let mut draft = path.clone().into_os_string();
        draft.push(".new");
        let text = saved.to_toml()?;
        fs::write(&draft, text)
            .and_then(|()| fs::rename(&draft, path))
            .map_err(|error| Failure::Save(path.clone(), error))
    }
}

fn restore(machine: Machine, input: &Input) -> Result<Machine, Failure> {
    let Some(path) = &input.state else { return Ok(machine) };
    match fs::read_to_string(path) {
        Ok(text) => Saved::from_toml(&text)
            .and_then(|saved| machine.restored(&saved))
            .map_err(|error| Failure::MachineFile(path.clone(), error)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(machine),
        Err(error) => Err(Failure::Read(path.clone(), error)),
    }
}

fn load_machine(input: &Input) -> Result<Machine, Failure> {
    let in_file = |error: MachineError| match &input.machine {
        Some(path) => Failure::MachineFile(path.clone(), error),
        None => error.into(),
    };
    let description = match &input.machine {
        Some(path) => {
            let text = fs::read_to_string(path).map_err(|error| Failure::Read(path.clone(), error))?;
            Description::from_toml(&text).map_err(in_file)?
        }
        None => Description::default(),
    };
    let name = input.dialect.as_ref().or(description.dialect.as_ref()).ok_or(Failure::NoDialect)?;
    let mut dialect = Dialect::named(name).ok_or_else(|| MachineError::UnknownDialect(name.clone()))?;
    (dialect.setup.block_skip, dialect.setup.strict) = (input.block_skip, input.strict);
    let machine = Machine::described(dialect, &description).map_err(in_file)?;
    for (path, warning) in input.machine.iter().cycle().zip(machine.warnings()) {
        report::to_stderr(format_args!("{}: warning: {warning}", path.display()));
    }
    Ok(machine)
}
