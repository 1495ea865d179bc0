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
        while let Fetched::Bytes(count) =
            original.fetch(text.len() as u64, &mut buffer).map_err(unreadable)?
        {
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

    /// A tape for one more run. A reader says where it wants its text from, so nothing has to be reset.
    pub fn rewound(&mut self) -> &mut dyn Tape {
        self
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
