//! Runs a program through the facade, and compares its path with the one that is expected.

use chipload::ir::{Action, Answer, Op, Pose, Query};
use chipload::{Axis, Description, Dialect, Machine, PathItem, Tape, ToolPath};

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
    answered(machine, tape, &[])
}

/// Gives the requests `answers` in turn. For a skip move that is where its moving axis trips.
pub fn answered(machine: &Machine, tape: impl Tape, answers: &[f64]) -> Vec<Item> {
    const MOST_ITEMS: usize = 1_000_000;
    let (mut path, mut answers, mut items) = (ToolPath::new(machine, tape), answers.iter(), Vec::new());
    let mut ends = [machine.dialect().setup.start; 2];
    while let Some(item) = path.next() {
        match item.as_ref().map(|item| if let PathItem::Op(op) = item { Some(op.value) } else { None }) {
            Ok(Some(Op::Move(motion))) => ends = [ends[1], *motion.to()],
            Ok(Some(Op::Action(Action::Ask(query)))) => {
                let trip = |value: f64, axis: Axis| {
                    if ends[0][axis] == ends[1][axis] {
                        ends[1][axis]
                    } else {
                        value / machine.dialect().display_scale(axis)
                    }
                };
                if let Some(&value) = answers.next() {
                    let at = Pose::from_fn(|axis| trip(value, axis));
                    let tripped = Answer::Tripped { latched: at, stopped: at };
                    path.answer(if query == Query::Probe { tripped } else { Answer::Value(value) });
                }
            }
            _ => {}
        }
        items.push(item);
        assert!(items.len() < MOST_ITEMS, "the program does not end");
    }
    assert_eq!(answers.next(), None, "an answer was not asked for");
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
