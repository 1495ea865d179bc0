//! `min` and `max` of floats, as calls on a microcontroller.
//!
//! A Cortex-M4 has no instruction for either, and the code that stands for one is five times as long as a call.

use gcode_ir::Real;

pub(crate) trait Order: Real {
    /// Like `min`, it passes over a NaN.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    fn lesser(self, other: Self) -> Self {
        self.min(other)
    }

    /// Like `max`, it passes over a NaN.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    fn greater(self, other: Self) -> Self {
        self.max(other)
    }
}

impl<R: Real> Order for R {}
