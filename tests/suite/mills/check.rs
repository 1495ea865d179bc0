//! Runs a program through the facade, and compares its path with the one that is expected.

use chipload::{Description, Dialect, Machine, Tape, ToolPath};

use super::notation::{Item, phrases};

/// Lines are joined by ` | ` wherever a test writes a program or a machine file.
pub fn lines(text: &str) -> String {
    text.replace(" | ", "\n")
}

/// The control `name`, after `change`, with the keys of a machine file.
pub fn changed(name: &str, keys: &str, change: impl FnOnce(&mut Dialect)) -> Machine {
    let mut dialect = Dialect::named(name).unwrap();
    change(&mut dialect);
    let description = Description::from_toml(&lines(keys)).unwrap_or_else(|error| panic!("{keys}: {error}"));
    Machine::described(dialect, &description).unwrap_or_else(|error| panic!("{keys}: {error}"))
}

pub fn machine(name: &str, keys: &str) -> Machine {
    changed(name, keys, |_| {})
}

pub fn run(machine: &Machine, tape: impl Tape) -> Vec<Item> {
    const MOST_ITEMS: usize = 1_000_000;
    let items: Vec<Item> = ToolPath::new(machine, tape).take(MOST_ITEMS).collect();
    assert!(items.len() < MOST_ITEMS, "the program does not end");
    items
}

#[track_caller]
pub fn check(machine: &Machine, tape: impl Tape, expected: &str) {
    assert_eq!(phrases(&run(machine, tape), machine.dialect().setup.start, false), expected);
}

/// `program` as a tape that can seek.
pub fn tape(program: &str) -> Vec<u8> {
    lines(program).into_bytes()
}
