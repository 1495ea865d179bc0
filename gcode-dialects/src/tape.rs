//! Where program text comes from. The caller does the I/O.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A source of program text: a byte slice, a file, a serial line.
pub trait Tape {
    /// Copies the bytes from `offset` on into `buffer`, which is not empty. It should not block.
    ///
    /// Unless the tape [can seek](Tape::can_seek), `offset` is the number of bytes given so far.
    ///
    /// # Errors
    /// If the source has failed. The program then ends with an alarm.
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError>;

    /// Whether it can give text again. If not, a jump reaches back only into the
    /// [text that is kept](crate::WorkLimits::kept_text).
    fn can_seek(&self) -> bool {
        false
    }

    /// The called program with this `number`, where the text itself does not hold it.
    ///
    /// # Errors
    /// If there is one, and it cannot be opened.
    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        let _ = number;
        Ok(None)
    }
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

/// A called program in a file of its own.
pub struct Subprogram {
    pub(crate) name: String,
    pub(crate) tape: Box<dyn Tape + Send>,
}

impl fmt::Debug for Subprogram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subprogram").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Subprogram {
    /// The program on `tape`. Diagnostics call its file `name`.
    pub fn new(name: impl Into<String>, tape: impl Tape + Send + 'static) -> Self {
        Self { name: name.into(), tape: Box::new(tape) }
    }
}

/// A tape, and a function that finds the programs that it calls by their numbers.
#[derive(Debug)]
pub struct WithResolver<T, F>(pub T, pub F);

impl<T: Tape, F: FnMut(u32) -> Option<Subprogram>> Tape for WithResolver<T, F> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.0.fetch(offset, buffer)
    }

    fn can_seek(&self) -> bool {
        self.0.can_seek()
    }

    fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
        (self.1)(number).map_or_else(|| self.0.resolve(number), |found| Ok(Some(found)))
    }
}

impl Tape for &[u8] {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.get(offset..)).unwrap_or_default();
        let count = rest.len().min(buffer.len());
        buffer[..count].copy_from_slice(&rest[..count]);
        Ok(if count == 0 { Fetched::End } else { Fetched::Bytes(count) })
    }

    fn can_seek(&self) -> bool {
        true
    }
}

impl Tape for Vec<u8> {
    fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
        self.as_slice().fetch(offset, buffer)
    }

    fn can_seek(&self) -> bool {
        true
    }
}

macro_rules! forward {
    ($($pointer:ty),+) => {$(
        impl<T: Tape + ?Sized> Tape for $pointer {
            fn fetch(&mut self, offset: u64, buffer: &mut [u8]) -> Result<Fetched, TapeError> {
                (**self).fetch(offset, buffer)
            }

            fn can_seek(&self) -> bool {
                (**self).can_seek()
            }

            fn resolve(&mut self, number: u32) -> Result<Option<Subprogram>, TapeError> {
                (**self).resolve(number)
            }
        }
    )+};
}
forward!(&mut T, Box<T>);
