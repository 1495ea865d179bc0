//! One turning or facing cut.

use gcode_ir::{Rate, SinglePass};

use super::point::{Point, across};
use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, bounded, refuse_if};
use crate::queue::Queue;

pub(super) fn cut(pass: &SinglePass, queue: &mut Queue) -> Checked {
    let (from, across) = (queue.at(), across(pass.along)?);
    check::position(&pass.to)?;
    check::feed(pass.feed)?;
    bounded([pass.taper], "taper")?;
    let depth = pass.to[across] - from[across];
    let starts_beyond = depth.abs() > ROUNDING && (depth + pass.taper) * depth.signum() < -ROUNDING;
    refuse_if(starts_beyond, CycleError::TaperPassesStart)?;

    let feed = Rate::Feed(pass.feed);
    queue.go(Point::of(&from.with(across, pass.to[across] + pass.taper)), Rate::Rapid);
    queue.go(Point::of(&pass.to), feed);
    queue.go(Point::of(&pass.to.with(across, from[across])), if pass.feeds_out { feed } else { Rate::Rapid });
    if pass.returns {
        queue.go(Point::of(&from), Rate::Rapid);
    }
    Ok(())
}
