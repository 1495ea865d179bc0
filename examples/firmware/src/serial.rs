//! The UART as a tape, and as a place for messages.

use core::fmt::{self, Display, Write};

use board::{system, uart};
use chipload::Tape;
use chipload::dialects::{Fetched, TapeError};

use crate::MILLISECOND;

/// One program, up to [`uart::END`].
pub struct Serial {
    first: Option<u8>,
    has_ended: bool,
    /// How often text was wanted before it had come. The machine may have slowed down for it.
    pub empty_fetches: u32,
}

impl Serial {
    /// Waits until enough of the next program has come to start it. `None` if it is empty.
    pub fn open() -> Option<Self> {
        while !uart::is_primed() {
            system::sleep(MILLISECOND);
        }
        let first = uart::receive().filter(|&byte| byte != uart::END)?;
        Some(Self { first: Some(first), has_ended: false, empty_fetches: 0 })
    }

    /// Drops the rest of the text, which must never run as a program of its own.
    pub fn close(mut self) {
        while !self.has_ended {
            if self.next().is_none() {
                system::sleep(0);
            }
        }
    }

    fn next(&mut self) -> Option<u8> {
        let byte = if self.has_ended { None } else { self.first.take().or_else(uart::receive) }?;
        self.has_ended = byte == uart::END;
        (!self.has_ended).then_some(byte)
    }
}

impl Tape for Serial {
    fn fetch(&mut self, _offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let count = buffer.iter_mut().map_while(|slot| self.next().map(|byte| *slot = byte)).count();
        self.empty_fetches = self.empty_fetches.saturating_add((count == 0 && !self.has_ended).into());
        Ok(if count == 0 && self.has_ended { Fetched::End } else { Fetched::Bytes(count) })
    }
}

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        uart::send(text);
        Ok(())
    }
}

/// Sends a line for the operator.
pub fn tell(message: &dyn Display) {
    let _ = writeln!(Console, "{message}");
}
