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
    /// The number of an alarm that the program itself raises.
    pub(crate) number: Option<u32>,
}

impl Finding {
    /// Inlined, as is all that passes a `message` on to it, so that one that is not used is not linked.
    #[inline(always)]
    pub(crate) fn new(fault: Fault, at: usize, message: fmt::Arguments<'_>) -> Box<Self> {
        if cfg!(feature = "messages") { Self::worded(fault, at, message) } else { Self::named(fault, at) }
    }

    #[cold]
    #[inline(never)]
    fn worded(fault: Fault, at: usize, message: fmt::Arguments<'_>) -> Box<Self> {
        Box::new(Self { fault, at, message: alloc::fmt::format(message), number: None })
    }

    #[cold]
    #[inline(never)]
    fn named(fault: Fault, at: usize) -> Box<Self> {
        Self::worded(fault, at, format_args!("{}", fault.name()))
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
    #[inline(always)]
    pub(crate) fn warn(&mut self, fault: Fault, at: usize, message: fmt::Arguments<'_>) {
        self.keep(Finding::new(fault, at, message));
    }

    /// Makes a finding that cannot change the path a departure.
    pub(crate) fn tolerate<T>(&mut self, checked: Checked<T>) -> Checked<Option<T>> {
        checked.map(Some).or_else(|finding| self.keep_unless_strict(finding).map(|()| None))
    }

    /// Something that the control refuses, but that cannot change the path: an alarm only when strict.
    #[inline(always)]
    pub(crate) fn depart(&mut self, fault: Fault, at: usize, message: fmt::Arguments<'_>) -> Checked<()> {
        self.keep_unless_strict(Finding::new(fault, at, message))
    }

    fn keep_unless_strict(&mut self, finding: Box<Finding>) -> Checked<()> {
        if self.strict {
            return Err(finding);
        }
        self.keep(finding);
        Ok(())
    }

    #[expect(clippy::boxed_local, reason = "each caller would have to unbox it")]
    fn keep(&mut self, finding: Box<Finding>) {
        self.found.push(*finding);
    }
}
