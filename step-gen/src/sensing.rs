//! What a backend reports of the machine: counts, switches and halts.

use gcode_ir::{Axis, AxisSet};

use crate::{Direction, Tick};

/// Forward pulses less backward ones for each axis, in the order of [`Axis::ALL`].
pub type Steps = [i64; 6];

/// An axis that has had no pulse for a fiftieth of a second can stop dead without losing a step.
pub(crate) const QUIET_SPELLS_IN_A_SECOND: u32 = 50;

/// A contact on the machine. Closed means that it has been reached or pressed, however it is wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Switch {
    /// The end of an axis's travel in this direction.
    Limit(Axis, Direction),
    /// An axis's reference switch.
    Home(Axis),
    /// The probe, or skip signal.
    Probe,
    /// The emergency stop.
    EmergencyStop,
}

impl Switch {
    pub(crate) const COUNT: usize = 20;
    const LIMITS: usize = 12;

    pub(crate) const fn index(self) -> usize {
        match self {
            Self::Limit(axis, direction) => 2 * axis.index() + direction as usize,
            Self::Home(axis) => Self::LIMITS + axis.index(),
            Self::Probe => 18,
            Self::EmergencyStop => 19,
        }
    }

    /// The axis and the direction of the limit with this index.
    pub(crate) fn limit(index: usize) -> Option<(Axis, Direction)> {
        Some((*Axis::ALL.get(index / 2)?, [Direction::Forward, Direction::Backward][index % 2]))
    }
}

/// A set of switches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Switches(
    #[cfg_attr(feature = "serde", serde(deserialize_with = "known_switches"))] pub(crate) u32,
);

#[cfg(feature = "serde")]
fn known_switches<'de, D: serde::Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    let bits: u32 = serde::Deserialize::deserialize(from)?;
    (bits >> Switch::COUNT == 0)
        .then_some(bits)
        .ok_or_else(|| serde::de::Error::custom("there is no such switch"))
}

impl Switches {
    /// None.
    pub const NONE: Self = Self(0);

    /// This set, with `switch` in it or not.
    #[must_use]
    pub const fn with(self, switch: Switch, is_in: bool) -> Self {
        Self(self.0 & !(1 << switch.index()) | (is_in as u32) << switch.index())
    }

    /// Whether `switch` is in the set.
    pub const fn contains(self, switch: Switch) -> bool {
        self.0 & 1 << switch.index() != 0
    }

    pub(crate) fn of(switch: Option<Switch>) -> Self {
        switch.map_or(Self::NONE, |switch| Self::NONE.with(switch, true))
    }
}

/// Why a backend has stopped its pulses dead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Cause {
    /// [`Backend::halt`](crate::Backend::halt) was called.
    #[error("the motion was halted")]
    Requested,
    /// The emergency stop is or was pressed. It takes the place of any cause but [`Cause::Device`].
    #[error("the emergency stop was pressed")]
    EmergencyStop,
    /// A limit switch closed, or the axis was sent farther into a closed one.
    #[error("{0} reached its limit switch on the {end} side", end = if .1.sign() > 0 { "plus" } else { "minus" })]
    Limit(Axis, Direction),
    /// The schedule ran out while the axes were moving.
    #[error("the schedule ran out while the axes were moving")]
    Underrun,
    /// A pulse could not be made in time.
    #[error("a pulse could not be made in time")]
    Late,
    /// The hardware failed, so its counts cannot be trusted.
    #[error("the pulse hardware failed")]
    Device,
}

impl Cause {
    /// The cause to report when `self` comes on top of `earlier`: the first, unless a later loses more.
    pub(crate) fn after(self, earlier: Option<Self>) -> Self {
        match (earlier, self) {
            (Some(Self::Device), _) => Self::Device,
            (None, _) | (_, Self::Device | Self::EmergencyStop) => self,
            (Some(earlier), _) => earlier,
        }
    }
}

/// A stop with no deceleration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Halt {
    /// Why.
    pub cause: Cause,
    /// The axes that may have been moving: at least those with a pulse in the 20 ms before, unless the
    /// schedule had come to rest.
    pub moving: AxisSet,
}

impl Halt {
    /// A halt with these fields.
    pub const fn new(cause: Cause, moving: AxisSet) -> Self {
        Self { cause, moving }
    }
}

/// The machine at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Sensed {
    /// How far the schedule had been played.
    pub at: Tick,
    /// The pulses that had been made by then.
    pub steps: Steps,
    /// The switches that were closed.
    pub closed: Switches,
    /// The general inputs: bit `n` is input `n`.
    pub inputs: u32,
    /// The counts when the [watched](crate::Backend::watch) switch was first seen closed.
    pub latched: Option<Steps>,
    /// Set from when the pulses have been stopped dead until [`Backend::resume`](crate::Backend::resume).
    pub halt: Option<Halt>,
}

impl Sensed {
    /// With no switch closed, no latch and no halt. Set the other fields for more.
    pub const fn new(at: Tick, steps: Steps) -> Self {
        Self { at, steps, closed: Switches::NONE, inputs: 0, latched: None, halt: None }
    }
}

/// The rule by which switches halt a backend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub(crate) watched: Switches,
    /// The switches last seen open. At first none, so a machine can start on a limit and move off it.
    open: Switches,
}

impl Guard {
    pub(crate) const fn new() -> Self {
        Self { watched: Switches::NONE, open: Switches::NONE }
    }

    /// `ahead` holds the limits toward which pulses are due. A limit that has just closed halts whichever
    /// way the axis moves, in case the two ends' wires are swapped.
    pub(crate) fn check(&mut self, closed: Switches, ahead: Switches) -> Option<Cause> {
        let tripped = closed.0 & (ahead.0 | self.open.0) & !self.watched.0;
        self.open = Switches(!closed.0);
        if closed.contains(Switch::EmergencyStop) {
            return Some(Cause::EmergencyStop);
        }
        Switch::limit(tripped.trailing_zeros() as usize).map(|(axis, end)| Cause::Limit(axis, end))
    }

    /// Whether a [`Guard::check`] with every switch open would change anything.
    #[inline(always)]
    pub(crate) fn has_seen_closed(&self) -> bool {
        self.open.0 != u32::MAX
    }

    pub(crate) fn latches(&self, closed: Switches) -> bool {
        closed.0 & self.watched.0 != 0
    }
}
