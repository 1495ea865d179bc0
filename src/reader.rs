//! Program text from a file or a pipe.

use std::io::{ErrorKind, Read};
use std::string::ToString;

use gcode_dialects::{Fetched, Tape, TapeError};

/// A [`Tape`] over anything that implements [`Read`]. It blocks if the reader does.
#[derive(Debug)]
pub struct Reader<R>(pub R);

impl<R: Read> Tape for Reader<R> {
    fn fetch(&mut self, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        loop {
            return match self.0.read(buffer) {
                Ok(0) => Ok(Fetched::End),
                Ok(count) => Ok(Fetched::Bytes(count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(Fetched::Bytes(0)),
                Err(error) => Err(TapeError::new(error.to_string())),
            };
        }
    }
}
