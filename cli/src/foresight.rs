//! Reads a program ahead of the work on it, so that an endless one is refused in seconds and not in hours.

use std::collections::VecDeque;

use chipload::dialects::{Fetched, Subprogram, TapeError};
use chipload::ir::Source;
use chipload::{Diagnostic, Machine, Tape, ToolPath};

use crate::session::{Session, Text};

/// The most motion that is simulated, in seconds.
pub const LONGEST_RUN: f64 = 500.0 * 3600.0;
/// Up to this much motion, in seconds, is quickly simulated up to its alarm like that of any other program.
const QUICK_RUN: f64 = 600.0;
/// A pipe cannot be read twice, so only this much of it is read beforehand.
const OPENING_BYTES: usize = 1 << 16;
/// More ops than this, from far fewer lines, may be an endless loop.
const MANY_OPS: u32 = 500_000;

/// The alarm for a limit that the program on `tape` would take long to reach.
pub fn distant_alarm(machine: &Machine, tape: &mut dyn Tape) -> Option<Diagnostic> {
    let overrun = ToolPath::new(machine, tape).overrun();
    overrun.filter(|overrun| overrun.seconds > QUICK_RUN).map(|overrun| overrun.alarm)
}

/// Looks ahead for a subcommand that prints each op, but only once there is cause, so that others pay nothing.
#[derive(Default)]
pub struct Lookout {
    ops: u32,
    farthest_line: u32,
}

impl Lookout {
    /// Counts an op of the line `source`, and gives the [`distant_alarm`] if it has looked and found one.
    #[inline]
    pub fn pass(&mut self, session: &Session, source: Source) -> Option<Diagnostic> {
        (self.ops, self.farthest_line) = (self.ops.saturating_add(1), self.farthest_line.max(source.line()));
        if self.ops != MANY_OPS || self.farthest_line > MANY_OPS / 4 {
            return None;
        }
        distant_alarm(&session.machine, &mut session.reopen()?)
    }
}

/// The [`distant_alarm`] before anything has been read, and the tape to read in place of `tape`.
pub fn overrun(machine: &Machine, mut tape: Text) -> (Option<Diagnostic>, Text) {
    if tape.can_seek() {
        return (distant_alarm(machine, &mut tape), tape);
    }
    let (mut opening, mut length, mut last) = (vec![0; OPENING_BYTES], 0, None);
    while length < OPENING_BYTES && last.is_none() {
        match tape.fetch(length as u64, &mut opening[length..]) {
            Ok(Fetched::Bytes(count @ 1..)) => length += count,
            other => last = Some(other),
        }
    }
    opening.truncate(length);
    // Half a line may mean something else.
    let whole = match last {
        Some(Ok(Fetched::End)) => length,
        _ => opening.iter().rposition(|byte| b"\r\n".contains(byte)).unwrap_or(0),
    };
    let alarm = distant_alarm(machine, &mut &opening[..whole]);
    (alarm, Box::new(Rejoined { opening: opening.into(), last, tape }))
}

/// Gives again what has been taken from a pipe, and then the rest.
struct Rejoined {
    opening: VecDeque<u8>,
    last: Option<Result<Fetched, TapeError>>,
    tape: Text,
}

impl Tape for Rejoined {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let count = self.opening.len().min(buffer.len());
        if count == 0 {
            return self.last.take().unwrap_or_else(|| self.tape.fetch(offset, buffer));
        }
        buffer.iter_mut().zip(self.opening.drain(..count)).for_each(|(slot, byte)| *slot = byte);
        Ok(Fetched::Bytes(count))
    }

    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        self.tape.resolve(number)
    }
}
