//! Checks of single values, shared by every cycle.

use gcode_ir::{Axis, Feed, Pose, Shape};

use crate::CycleError;

pub(crate) type Checked<T = ()> = Result<T, CycleError>;

/// No value may be larger. It is far beyond any machine, and keeps every sum and product finite.
const LARGEST: f64 = 1e9;

/// Lengths that differ by less than this (mm) differ only by rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

pub(crate) fn require(holds: bool, what: &'static str) -> Checked {
    refuse_if(!holds, CycleError::Invalid(what))
}

pub(crate) fn refuse_if(wrong: bool, error: CycleError) -> Checked {
    if wrong { Err(error) } else { Ok(()) }
}

pub(crate) fn bounded(values: impl IntoIterator<Item = f64>, what: &'static str) -> Checked {
    require(values.into_iter().all(|value| value.abs() <= LARGEST), what)
}

pub(crate) fn positive(values: impl IntoIterator<Item = f64>, what: &'static str) -> Checked {
    require(values.into_iter().all(|value| value > 0.0 && value <= LARGEST), what)
}

pub(crate) fn not_negative(values: impl IntoIterator<Item = f64>, what: &'static str) -> Checked {
    require(values.into_iter().all(|value| (0.0..=LARGEST).contains(&value)), what)
}

pub(crate) fn position(pose: &Pose) -> Checked {
    bounded(Axis::ALL.map(|axis| pose[axis]), "position")
}

pub(crate) fn feed(feed: Feed) -> Checked {
    let (Feed::PerMinute(speed) | Feed::PerRevolution(speed)) = feed else {
        return Err(CycleError::Invalid("feed"));
    };
    positive([speed], "feed")
}

pub(crate) fn travel(shape: Shape) -> Checked {
    require(matches!(shape, Shape::Line | Shape::DogLeg | Shape::AxisByAxis(_)), "travel shape")
}
