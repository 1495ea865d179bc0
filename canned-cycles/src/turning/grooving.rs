//! A row of plunges. Each step makes one peck.

use gcode_ir::{Axis, Grooving, Pose, Rate, Retreat};

use super::point::across;
use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, not_negative, positive, refuse_if, require};
use crate::pecking::Pecks;
use crate::queue::Queue;

#[derive(Clone, Debug)]
pub(super) struct Plunges {
    grooving: Grooving,
    from: Pose,
    across: Axis,
    pecks: Pecks,
    /// The places of the plunges after the first, if there are any.
    steps: Option<Pecks>,
    done: u64,
}

impl Plunges {
    pub(super) fn new(grooving: Grooving, from: Pose) -> Checked<Self> {
        let Grooving { axis, to, peck, step, .. } = grooving;
        let across = across(axis)?;
        check::position(&to)?;
        check::feed(grooving.feed)?;
        positive([peck], "peck depth")?;
        not_negative([grooving.back_off, grooving.relief], "peck clearance")?;
        not_negative([step], "step")?;
        refuse_if((to[axis] - from[axis]).abs() <= ROUNDING, CycleError::NoTravel(axis))?;
        let is_wide = (to[across] - from[across]).abs() > ROUNDING;
        require(step > 0.0 || !is_wide, "step")?;
        let pecks = Pecks::new(from[axis], to[axis], None, Some(peck));
        let steps = is_wide.then(|| Pecks::new(from[across], to[across], None, Some(step)));
        Ok(Self { grooving, from, across, pecks, steps, done: 0 })
    }

    pub(super) fn passes(&self) -> u64 {
        let plunges = self.steps.map_or(0, |steps| steps.count()).saturating_add(1);
        self.pecks.count().saturating_mul(plunges)
    }

    pub(super) fn step(&mut self, queue: &mut Queue) -> bool {
        let Grooving { axis, to, back_off, relief, feed, .. } = self.grooving;
        let (from, across) = (self.from, self.across);
        let (plunge, peck) = (self.done / self.pecks.count(), self.done % self.pecks.count());
        self.done += 1;
        let has_more = self.done < self.passes();
        let place = queue.at()[across];
        let mut stop_at = |axis, level, rate| {
            queue.slide(axis, level, rate);
            queue.settle();
        };
        stop_at(axis, self.pecks.floor(peck), Rate::Feed(feed));
        if peck + 1 < self.pecks.count() {
            stop_at(axis, self.pecks.retreat(peck, Retreat::By(back_off))[0], Rate::Rapid);
            return true;
        }
        let steps_up = self.steps.is_some() && to[across] > from[across];
        stop_at(across, if steps_up { place - relief } else { place + relief }, Rate::Rapid);
        stop_at(axis, from[axis], Rate::Rapid);
        let next = self.steps.filter(|_| has_more).map_or(from[across], |steps| steps.floor(plunge));
        stop_at(across, next, Rate::Rapid);
        has_more
    }
}
