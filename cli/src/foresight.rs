//! Reads a program before it is simulated, so that an endless one is refused in seconds and not in hours.

use std::collections::VecDeque;

use chipload::dialects::{Fetched, Subprogram, TapeError};
use chipload::{Diagnostic, Machine, Tape, ToolPath};

use crate::session::Text;

/// The most motion that is simulated, in seconds.
pub const LONGEST_RUN: f64 = 500.0 * 3600.0;
/// Up to this much motion, in seconds, is quickly simulated up to its alarm like that of any other program.
const QUICK_RUN: f64 = 600.0;
/// A pipe cannot be read twice, so only this much of it is read beforehand.
const OPENING_BYTES: usize = 1 << 16;

/// The alarm for a limit that the program would take long to reach, and the tape to read in place of `tape`.
pub fn overrun(machine: &Machine, mut tape: Text) -> (Option<Diagnostic>, Text) {
    let alarm = |tape: &mut dyn Tape| {
        let overrun = ToolPath::new(machine, tape).overrun();
        overrun.filter(|overrun| overrun.seconds > QUICK_RUN).map(|overrun| overrun.alarm)
    };
    if tape.can_seek() {
        return (alarm(&mut tape), tape);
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
    (alarm(&mut &opening[..whole]), Box::new(Rejoined { opening: opening.into(), last, tape }))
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
