//! A program held in memory, so that even one from a pipe can be run again.

use std::io;

use chipload::Tape;
use chipload::dialects::{Fetched, Subprogram, TapeError};

use crate::failure::Failure;
use crate::session::{Session, Text};

const MOST_MEGABYTES: usize = 64;

pub struct Replay {
    text: Vec<u8>,
    /// Still finds the subprograms.
    original: Text,
}

impl Replay {
    pub fn of(session: &Session, mut original: Text) -> Result<Self, Failure> {
        let (mut text, mut buffer) = (Vec::new(), [0; 1 << 15]);
        let unreadable = |error: TapeError| Failure::Read((&session.name).into(), io::Error::other(error));
        // The interpreter gets no farther than a line that is too long, even in two bytes a character.
        let (mut unbroken, longest) = (0, 2 * session.machine.dialect().setup.limits.line_bytes + 2);
        while unbroken <= longest
            && let Fetched::Bytes(count) =
                original.fetch(text.len() as u64, &mut buffer).map_err(unreadable)?
        {
            let last_break = buffer[..count].iter().rposition(|byte| b"\r\n".contains(byte));
            unbroken = last_break.map_or(unbroken + count, |at| count - at - 1);
            text.extend_from_slice(&buffer[..count]);
            if text.len() > MOST_MEGABYTES << 20 {
                return Err(Failure::TooLarge(format!("{MOST_MEGABYTES} MiB of text")));
            }
        }
        Ok(Self { text, original })
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }
}

impl Tape for Replay {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.text.fetch(offset, buffer)
    }

    fn can_seek(&self) -> bool {
        true
    }

    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        self.original.resolve(number)
    }
}
