//! What each fuzz target asserts of any input. A failed check panics.
#![forbid(unsafe_code)]

pub mod lexer;
pub mod machine_file;
pub mod pulses;
pub mod tool_path;

use chipload::{Dialect, Machine};

/// Each built-in control as it leaves the factory.
fn factory_machines() -> impl Iterator<Item = Machine> {
    Dialect::NAMES.iter().map(|name| Machine::new(Dialect::named(name).unwrap()).unwrap())
}

#[cfg(test)]
mod tests {
    use std::fs;

    fn replay(folder: &str, checks: &[fn(&[u8])]) {
        let seeds: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(!seeds.is_empty());
        for seed in seeds {
            println!("{}", seed.display());
            checks.iter().for_each(|check| check(&fs::read(&seed).unwrap()));
        }
    }

    #[test]
    fn the_seeds_pass() {
        replay("seeds/programs", &[crate::lexer::check, crate::tool_path::check, crate::pulses::check]);
        replay("seeds/machines", &[crate::machine_file::check]);
    }
}
