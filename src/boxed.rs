//! Keeps the large stages off the stack, of which firmware has little.

use alloc::boxed::Box;

/// Builds a value on the heap. Any copy of it lasts only for this call, and not for the caller's whole frame.
#[inline(never)]
pub(crate) fn boxed<T>(make: impl FnOnce() -> T) -> Box<T> {
    Box::write(Box::new_uninit(), make())
}

/// As [`boxed`], for a value that may be refused.
#[inline(never)]
pub(crate) fn try_boxed<T, E>(make: impl FnOnce() -> Result<T, E>) -> Result<Box<T>, E> {
    make().map(Box::new)
}
