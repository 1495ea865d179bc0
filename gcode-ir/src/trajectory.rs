//! Position against time: what a planner gives to a step generator.

use core::fmt::Debug;
use core::time::Duration;

use num_traits::{Float, NumAssign};

use crate::Source;

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}

/// The number type of the real-time stages: `f64`, or `f32` where the processor has no other.
///
/// Absolute positions are `f64` either way. Only short offsets from them are held in this type.
pub trait Real: Float + NumAssign + Debug + Default + Send + Sync + 'static + sealed::Sealed {
    /// The nearest value to `value`.
    fn of(value: f64) -> Self;
    /// The same value as an `f64`.
    fn wide(self) -> f64;
}

impl Real for f32 {
    #[inline]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline]
    fn wide(self) -> f64 {
        f64::from(self)
    }
}

impl Real for f64 {
    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    #[inline]
    fn wide(self) -> f64 {
        self
    }
}

/// A short stretch of a trajectory, over which each of `N` axes follows one cubic in time.
///
/// The axes are those of the machine, in the order of [`Axis::ALL`](crate::Axis::ALL). A slice starts
/// where and when the one before it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(serialize = "R: serde::Serialize", deserialize = "R: Real + serde::Deserialize<'de>"))
)]
pub struct Slice<R, const N: usize> {
    #[cfg_attr(feature = "serde", serde(with = "crate::array"))]
    start: [f64; N],
    #[cfg_attr(feature = "serde", serde(with = "crate::array"))]
    terms: [[R; 3]; N],
    nanos: u32,
    source: Source,
}

impl<R: Real, const N: usize> Slice<R, N> {
    /// A slice of `nanos` nanoseconds. At the fraction `f` of it, axis `i` is at
    /// `start[i] + a f + b f² + c f³` mm, where `[a, b, c]` is `terms[i]`.
    pub const fn new(start: [f64; N], terms: [[R; 3]; N], nanos: u32, source: Source) -> Self {
        Self { start, terms, nanos, source }
    }

    /// Where the axes are when it starts, in mm or degrees.
    pub const fn start(&self) -> &[f64; N] {
        &self.start
    }

    /// Each axis's terms, as [`Slice::new`] takes them.
    pub const fn terms(&self) -> &[[R; 3]; N] {
        &self.terms
    }

    /// How long it lasts.
    pub const fn duration(&self) -> Duration {
        Duration::from_nanos(self.nanos as u64)
    }

    /// The line that is executing.
    pub const fn source(&self) -> Source {
        self.source
    }

    /// Where the axes are at `fraction` (0 to 1) of it, in mm or degrees.
    pub fn position(&self, fraction: f64) -> [f64; N] {
        core::array::from_fn(|i| {
            let [a, b, c] = self.terms[i].map(R::wide);
            self.start[i] + fraction * (a + fraction * (b + fraction * c))
        })
    }

    /// Whether no axis moves.
    pub fn is_still(&self) -> bool {
        self.terms.iter().flatten().all(|term| term.is_zero())
    }
}
