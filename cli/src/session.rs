//! Opens the machine file and the program.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};

use chipload::{Description, Diagnostic, Dialect, Machine, MachineError, Reader};

use crate::arguments::Input;
use crate::failure::Failure;
use crate::report;

pub type Text = Reader<Box<dyn Read>>;

pub enum Outcome {
    Finished,
    Alarm,
}

pub struct Session {
    pub machine: Machine,
    /// The program's name in diagnostics.
    pub name: String,
}

impl Session {
    pub fn open(input: &Input) -> Result<(Self, Text), Failure> {
        let machine = load_machine(input)?;
        if input.file.as_os_str() == "-" {
            return Ok((Self { machine, name: "<stdin>".into() }, Reader(Box::new(io::stdin().lock()))));
        }
        let unreadable = |error| Failure::Read(input.file.clone(), error);
        let file = File::open(&input.file).map_err(unreadable)?;
        if input.file.is_dir() {
            return Err(unreadable(io::ErrorKind::IsADirectory.into()));
        }
        let text = Reader(Box::new(BufReader::with_capacity(1 << 16, file)) as Box<dyn Read>);
        Ok((Self { machine, name: input.file.display().to_string() }, text))
    }

    /// Tells a person, without touching the output that another program reads.
    pub fn tell(&self, diagnostic: &Diagnostic) {
        report::to_stderr(format_args!("{}:{diagnostic}", self.name));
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
