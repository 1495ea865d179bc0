//! Exact lengths. Sums of increments never drift, and equal points compare equal in either unit.

use core::ops::{Add, Neg, Sub};

use gcode_ir::{Axis, Pose};
use gcode_lex::Decimal;

const DECIMALS: u8 = 9;
const PER_MM: i64 = 10_i64.pow(DECIMALS as u32);

/// A length in units of 10⁻⁹ mm, or an angle in units of 10⁻⁹ degrees. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length(i64);

/// A length for each axis, by [`Axis::index`].
pub(crate) type Point = [Length; 6];

impl Length {
    pub(crate) const ZERO: Self = Self(0);
    /// The farthest position. Up to here the conversion to `f64` rounds only once.
    pub(crate) const FARTHEST: Self = Self(9_000_000 * PER_MM);
    const TURN: i64 = 360 * PER_MM;

    pub(crate) fn programmed(value: Decimal, inches: bool) -> Self {
        let (decimals, factor) = if inches { (DECIMALS - 1, 254) } else { (DECIMALS, 1) };
        Self(value.scaled(decimals).map_or(i64::MAX, |units| units.saturating_mul(factor)))
    }

    pub(crate) fn from_mm(mm: f64) -> Self {
        Self(libm::round(mm * PER_MM as f64) as i64)
    }

    pub(crate) fn mm(self) -> f64 {
        self.0 as f64 / PER_MM as f64
    }

    pub(crate) fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    pub(crate) fn half(self) -> Self {
        Self(self.0 / 2)
    }

    /// The nearest multiple of a nanometre, which every programmed length is.
    pub(crate) fn snapped(self) -> Self {
        Self(self.0.saturating_add(500).div_euclid(1000).saturating_mul(1000))
    }

    pub(crate) fn times(self, count: u32) -> Self {
        Self(self.0.saturating_mul(count.into()))
    }

    /// The exact product, in square units.
    pub(crate) fn product(self, other: Self) -> i128 {
        i128::from(self.0) * i128::from(other.0)
    }

    /// The same angle, from 0 up to 360 degrees.
    pub(crate) fn within_turn(self) -> Self {
        Self(self.0.rem_euclid(Self::TURN))
    }

    /// The same angle, from over -180 to 180 degrees.
    pub(crate) fn within_half_turn(self) -> Self {
        let angle = self.within_turn().0;
        Self(if angle > Self::TURN / 2 { angle - Self::TURN } else { angle })
    }
}

impl Add for Length {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Length {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Length {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

/// A value for each letter, which a code keeps from block to block.
#[derive(Clone, Copy, Default)]
pub(crate) struct Kept([Option<Length>; 26]);

impl Kept {
    pub(crate) fn get(&self, letter: u8) -> Option<Length> {
        self.0[usize::from(letter - b'A')]
    }

    pub(crate) fn mm(&self, letter: u8) -> Option<f64> {
        self.get(letter).map(Length::mm)
    }

    /// Keeps `value`, if there is one.
    pub(crate) fn keep(&mut self, letter: u8, value: Option<Length>) {
        self.0[usize::from(letter - b'A')] = value.or(self.get(letter));
    }
}

pub(crate) fn point_of(pose: &Pose) -> Point {
    Axis::ALL.map(|axis| Length::from_mm(pose[axis]))
}

pub(crate) fn pose_of(point: &Point) -> Pose {
    Pose::from_fn(|axis| point[axis.index()].mm())
}

/// Exact for the few decimals that a control holds.
pub(crate) fn power_of_ten(exponent: u8) -> f64 {
    (0..exponent).fold(1.0, |power, _| power * 10.0)
}
