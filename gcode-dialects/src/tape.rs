//! Where program text comes from. The caller does the I/O.

use alloc::string::String;

/// A source of program text: a byte slice, a file, a serial line.
pub trait Tape {
    /// Copies the next bytes into `buffer`, which is not empty. It should not block.
    ///
    /// # Errors
    /// If the source has failed. The program then ends with an alarm.
    fn fetch(&mut self, buffer: &mut [u8]) -> Result<Fetched, TapeError>;
}

/// What a [`Tape`] had to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fetched {
    /// This many bytes. Zero means that there are none yet, and more will come.
    Bytes(usize),
    /// The text is over.
    End,
}

/// A [`Tape`] could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the program cannot be read: {0}")]
pub struct TapeError(String);

impl TapeError {
    /// An error with this cause, for a person.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

impl Tape for &[u8] {
    fn fetch(&mut self, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let (taken, rest) = self.split_at(self.len().min(buffer.len()));
        buffer[..taken.len()].copy_from_slice(taken);
        *self = rest;
        Ok(if taken.is_empty() { Fetched::End } else { Fetched::Bytes(taken.len()) })
    }
}

impl<T: Tape + ?Sized> Tape for &mut T {
    fn fetch(&mut self, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        (**self).fetch(buffer)
    }
}
