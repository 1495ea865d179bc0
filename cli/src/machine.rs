//! The machine that the options, the machine file and the state file describe.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use chipload::{Description, Dialect, Machine, MachineError, Saved};

use crate::arguments::Input;
use crate::failure::Failure;
use crate::text::printable;
use crate::{foresight, suggest, terminal};

/// Far more than any pitch tables take. A larger file was named by mistake.
const MOST_MEGABYTES: u64 = 4;

pub fn load(input: &Input) -> Result<Machine, Failure> {
    restore(described(input)?, input)
}

pub fn dialect_named(name: &str) -> Result<Dialect, Failure> {
    Dialect::named(name).ok_or_else(|| Failure::UnknownDialect(name.into()))
}

fn read_text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    if File::open(path)?.take((MOST_MEGABYTES << 20) + 1).read_to_end(&mut bytes)? as u64
        > MOST_MEGABYTES << 20
    {
        return Err(io::Error::other(format!("a file of settings has at most {MOST_MEGABYTES} MiB")));
    }
    Ok(chipload::legible(&bytes).into_owned())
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

fn described(input: &Input) -> Result<Machine, Failure> {
    let read = |path: &PathBuf| read_text(path).map_err(|error| Failure::Read(path.clone(), error));
    let text = input.machine.as_ref().map(read).transpose()?.unwrap_or_default();
    let in_file = |error: MachineError| match &input.machine {
        Some(path) => Failure::MachineFile(path.clone(), error.line_in(&text), error),
        None => error.into(),
    };
    let description = Description::from_toml(&text).map_err(in_file)?;
    let mut dialect = match (&input.dialect, &description.dialect) {
        (Some(name), _) => dialect_named(name)?,
        (None, Some(name)) => {
            Dialect::named(name).ok_or_else(|| in_file(MachineError::UnknownDialect(name.clone())))?
        }
        (None, None) => return Err(Failure::NoDialect(suggest::by_trial(&input.file))),
    };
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
