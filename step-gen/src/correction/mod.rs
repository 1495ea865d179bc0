//! Backlash and pitch error: what the motor must add to the commanded position.

mod overlay;
mod pitch;
mod ramp;

use num_traits::Float;

use crate::Direction;

pub(crate) use overlay::{Overlay, Part, ends_at_rest};
pub use pitch::{PitchTable, PitchValues};

/// In mm.
const LARGEST: f32 = 10.0;

/// A velocity, an acceleration and a jerk.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Rates {
    /// In mm/s.
    pub velocity: f64,
    /// In mm/s².
    pub acceleration: f64,
    /// In mm/s³.
    pub jerk: f64,
}

impl Rates {
    /// None of any.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    /// In mm/s, mm/s² and mm/s³.
    pub const fn new(velocity: f64, acceleration: f64, jerk: f64) -> Self {
        Self { velocity, acceleration, jerk }
    }
}

/// The backlash and the pitch error of one axis.
///
/// The correction moves in S-curves of its own, laid over the motion. The planner must leave
/// [`Drives::headroom`](crate::Drives::headroom) for them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    all(feature = "serde", feature = "alloc"),
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Correction {
    limits: Rates,
    share: f64,
    backlash: f64,
    forward: Option<PitchTable>,
    /// `None` if the forward table serves both ways.
    backward: Option<PitchTable>,
}

impl Correction {
    /// No correction yet, for an axis with these limits. It may use up to a fifth of each.
    pub const fn new(limits: Rates) -> Self {
        Self { limits, share: 0.2, backlash: 0.0, forward: None, backward: None }
    }

    /// The same, using up to this share of each limit, from 0.01 to 0.9. More takes backlash up sooner,
    /// and leaves the planner less.
    #[must_use]
    pub const fn with_share(mut self, share: f64) -> Self {
        self.share = share;
        self
    }

    /// The same, with the motor `mm` farther back whenever the axis last moved backward. At the start it
    /// is taken to have last moved forward.
    #[must_use]
    pub const fn with_backlash(mut self, mm: f64) -> Self {
        self.backlash = mm;
        self
    }

    /// The same, with one table for both directions.
    #[must_use]
    pub fn with_pitch(self, table: PitchTable) -> Self {
        Self { forward: Some(table), backward: None, ..self }
    }

    /// The same, with a table for each direction. Any backlash comes on top of their difference.
    #[must_use]
    pub fn with_two_way_pitch(self, forward: PitchTable, backward: PitchTable) -> Self {
        Self { forward: Some(forward), backward: Some(backward), ..self }
    }

    /// In mm. The tables apply only where the machine position `is_known`.
    fn at(&self, position: f64, side: Direction, is_known: bool) -> f64 {
        let (table, slack) = match side {
            Direction::Forward => (self.forward.as_ref(), 0.0),
            Direction::Backward => (self.backward.as_ref().or(self.forward.as_ref()), self.backlash),
        };
        table.filter(|_| is_known).map_or(0.0, |table| table.at(position)) - slack
    }

    fn tables(&self) -> impl Iterator<Item = &PitchTable> {
        self.forward.iter().chain(&self.backward)
    }

    /// The least and the greatest of zero and the tables' values, in mm.
    fn extremes(&self) -> [f32; 2] {
        let values = self.tables().flat_map(PitchTable::values);
        values.fold([0.0; 2], |[least, greatest], value| [least.min(value), greatest.max(value)])
    }

    /// No more than the longest ramp that can be needed would use.
    pub(crate) fn headroom(&self) -> Rates {
        let [least, greatest] = self.extremes();
        let longest = f64::from(greatest - least) + self.backlash.abs();
        if longest == 0.0 {
            return Rates::ZERO;
        }
        let jerk = self.share * self.limits.jerk;
        let quarter = f64::from(Float::cbrt((longest / (2.0 * jerk)) as f32));
        Rates {
            velocity: (self.share * self.limits.velocity).min(jerk * quarter * quarter),
            acceleration: (self.share * self.limits.acceleration).min(jerk * quarter),
            jerk,
        }
    }

    pub(crate) fn is_usable(&self) -> bool {
        let Rates { velocity, acceleration, jerk } = self.limits;
        [velocity, acceleration, jerk].iter().all(|limit| (1e-6..=1e12).contains(limit))
            && (0.01..=0.9).contains(&self.share)
            && self.backlash.abs() <= LARGEST.into()
            && self.tables().all(PitchTable::is_usable)
            && self.extremes().iter().all(|value| value.abs() <= LARGEST)
    }
}
