//! What each fuzz target asserts of any input. A failed check panics.
#![forbid(unsafe_code)]

mod choices;
pub mod compensation;
pub mod cycles;
pub mod lexer;
pub mod machine_file;
pub mod motion;
mod moves;
pub mod pulses;
pub mod saved_state;
pub mod schedule;
pub mod tool_path;

use chipload::{Description, Dialect, Machine};

/// The built-in control `name`, with a tool to compensate for and limits that keep an input quick.
fn machine(name: &str, strict: bool) -> Machine {
    let mut dialect = Dialect::named(name).unwrap();
    let tool =
        if dialect.is_lathe() { "radius = 0.4\ntip = 3\nx = 1.0" } else { "radius = 0.5\nlength = 2.0" };
    dialect.setup.strict = strict;
    dialect.setup.limits.cycle_ops = 5000;
    (dialect.setup.limits.repeats, dialect.setup.limits.passes) = (500, 500);
    Machine::described(dialect, &Description::from_toml(&format!("[offsets.1]\n{tool}")).unwrap()).unwrap()
}

/// Each built-in control, lenient and strict.
fn machines() -> &'static [[Machine; 2]] {
    static ALL: std::sync::OnceLock<Vec<[Machine; 2]>> = std::sync::OnceLock::new();
    ALL.get_or_init(|| {
        Dialect::NAMES.iter().map(|name| [false, true].map(|strict| machine(name, strict))).collect()
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn replay(folder: &str, check: impl Fn(&[u8])) {
        let seeds: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(!seeds.is_empty());
        for seed in seeds {
            println!("{}", seed.display());
            check(&fs::read(&seed).unwrap());
        }
    }

    #[test]
    fn the_programs_pass() {
        replay("seeds/programs", |text| {
            lexer::check(text);
            for name in Dialect::NAMES {
                tool_path::check(name, text);
            }
            machines().iter().for_each(|[machine, _]| pulses::run(machine, text));
        });
    }

    #[test]
    fn the_other_files_pass() {
        replay("seeds/machine_file", machine_file::check);
        replay("seeds/saved_state", saved_state::check);
        replay("seeds/schedule", schedule::check);
    }

    #[test]
    fn the_structured_seeds_pass() {
        replay("seeds/cycles", cycles::check);
        replay("seeds/compensation", compensation::check);
        replay("seeds/motion", motion::check);
    }
}
