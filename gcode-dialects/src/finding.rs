//! Mistakes found in a block, before they get their line, column and alarm number.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use gcode_ir::Fault;

/// The outcome of something that may raise an alarm.
pub(crate) type Checked<T> = Result<T, Box<Finding>>;

#[derive(Debug)]
pub(crate) struct Finding {
    pub(crate) fault: Fault,
    /// The byte of the line at which it starts.
    pub(crate) at: usize,
    pub(crate) message: String,
}

impl Finding {
    #[cold]
    pub(crate) fn new(fault: Fault, at: usize, message: fmt::Arguments<'_>) -> Box<Self> {
        Box::new(Self { fault, at, message: alloc::fmt::format(message) })
    }
}

/// Returns an alarm from the calling function.
macro_rules! refuse {
    ($fault:expr, $at:expr, $($message:tt)+) => {
        return Err($crate::finding::Finding::new($fault, $at, format_args!($($message)+)))
    };
}
pub(crate) use refuse;

/// The warnings of the present block.
pub(crate) struct Warnings {
    strict: bool,
    pub(crate) found: Vec<Finding>,
}

impl Warnings {
    pub(crate) fn new(strict: bool) -> Self {
        Self { strict, found: Vec::new() }
    }

    /// Something that the control accepts, but that the author may not have meant.
    pub(crate) fn warn(&mut self, fault: Fault, at: usize, message: fmt::Arguments<'_>) {
        self.found.push(*Finding::new(fault, at, message));
    }

    /// Something that the control refuses, but that cannot change the path: an alarm only when strict.
    pub(crate) fn depart(&mut self, fault: Fault, at: usize, message: fmt::Arguments<'_>) -> Checked<()> {
        if self.strict {
            return Err(Finding::new(fault, at, message));
        }
        self.warn(fault, at, message);
        Ok(())
    }
}
