//! A tool path is finite and continuous, and an alarm ends it. Neither the size of the reads nor strictness
//! changes it, and a check that goes on finds the same alarm first.

use chipload::dialects::{Fetched, TapeError};
use chipload::ir::{Op, Pose, Severity, Sourced};
use chipload::{Axis, Diagnostic, Dialect, Machine, PathItem, Tape, ToolPath};

use crate::moves;

/// A program may be very long.
const MOST_OPS: usize = 2000;
/// More than any control lets an arc's ends differ in radius, in mm, when it is scaled up.
const ARC_SLACK: f64 = 1e3;

#[derive(Debug, PartialEq)]
struct Reading {
    ops: Vec<Sourced<Op>>,
    alarm: Option<Diagnostic>,
    end: Option<Pose>,
}

/// Gives a few bytes at a time, and at times none.
struct Trickle<'a>(&'a [u8], usize);

impl Tape for Trickle<'_> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.1 += 1;
        match (self.1 % 8).min(buffer.len()) {
            0 => Ok(Fetched::Bytes(0)),
            count => self.0.fetch(offset, &mut buffer[..count]),
        }
    }

    fn can_seek(&self) -> bool {
        true
    }
}

/// Reads `text` as the built-in control `name` does.
pub fn check(name: &str, text: &[u8]) {
    let [lenient, strict] =
        &crate::machines()[Dialect::NAMES.iter().position(|&known| known == name).unwrap()];
    let whole = read(lenient, text);
    if text.len().is_multiple_of(2) {
        assert_eq!(read(lenient, Trickle(text, 0)), whole);
    } else if whole.alarm.is_some() {
        let mut alarms =
            ToolPath::new(lenient, text).keep_going().filter(|found| found.severity() == Severity::Alarm);
        assert_eq!(alarms.next(), whole.alarm);
        assert!(alarms.all(|alarm| !alarm.message().is_empty()));
    } else if let strict @ Reading { alarm: None, end: Some(_), .. } = read(strict, text) {
        assert_eq!(strict, whole);
    }
}

/// Checks the path, and returns where it ends unless it is too long to follow.
pub(crate) fn end_of(machine: &Machine, text: &[u8]) -> Option<Pose> {
    read(machine, text).end
}

fn read(machine: &Machine, tape: impl Tape) -> Reading {
    let (mut path, mut at) = (ToolPath::new(machine, tape), machine.dialect().setup.start);
    let mut reading = Reading { ops: Vec::new(), alarm: None, end: None };
    while reading.ops.len() < MOST_OPS {
        match path.next() {
            Some(Ok(PathItem::Op(op))) => {
                moves::follow(&mut at, &op.value, ARC_SLACK);
                for axis in Axis::ALL.into_iter().filter(|&axis| !machine.axes().any(|fitted| fitted == axis))
                {
                    assert_eq!(at[axis], 0.0, "the machine has no {axis}");
                }
                reading.ops.push(op);
            }
            Some(Ok(PathItem::Warning(warning))) => assert_eq!(warning.severity(), Severity::Warning),
            Some(Ok(_)) => {}
            Some(Err(alarm)) => {
                assert_eq!(alarm.severity(), Severity::Alarm);
                assert!(alarm.column() >= 1 && !alarm.code().is_empty() && !alarm.message().is_empty());
                assert_eq!(path.next(), None, "something follows {alarm}");
                reading.alarm = Some(alarm);
            }
            None => return Reading { end: Some(at), ..reading },
        }
    }
    reading
}
