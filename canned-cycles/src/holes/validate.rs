//! All that is checked of a hole cycle before its first move.

use gcode_ir::{Axis, HoleCut, Holes, Pattern, Peck, Pose, Retreat, Withdrawal};

use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, bounded, not_negative, positive, refuse_if, require};

pub(super) fn holes(holes: &Holes, from: &Pose) -> Checked {
    [from, &holes.first, &holes.last].into_iter().try_for_each(check::position)?;
    require(!holes.axis.is_rotary(), "axis")?;
    bounded([holes.approach, holes.bottom, holes.retract].into_iter().chain(holes.crossing), "level")?;
    check::feed(holes.feed)?;
    check::travel(holes.travel)?;
    not_negative([holes.dwell], "dwell")?;
    pattern(holes)?;
    if let Some(steps) = holes.peck {
        require(matches!(holes.cut, HoleCut::Drill | HoleCut::Tap(_)), "peck")?;
        peck(steps)?;
    }
    cut(holes.cut)?;
    if matches!(holes.cut, HoleCut::BackBore { .. }) { back_bore_levels(holes, from) } else { levels(holes) }
}

fn pattern(holes: &Holes) -> Checked {
    match holes.pattern {
        Pattern::Row => Ok(()),
        Pattern::Arc { center: [u, v], step } => bounded([u, v, step], "pattern"),
        Pattern::Grid { step, .. } => bounded(step, "pattern"),
        Pattern::List(points) => {
            require(holes.places() <= 1 + points.len() as u64, "count")?;
            bounded(points.into_iter().flatten(), "pattern")
        }
        _ => Err(CycleError::Unsupported),
    }
}

fn peck(peck: Peck) -> Checked {
    positive(peck.first_depth.into_iter().chain([peck.depth]), "peck depth")?;
    match peck.retreat {
        Retreat::By(gap) | Retreat::Full { gap } => not_negative([gap], "peck clearance"),
        Retreat::Lift { lift, gap } => not_negative([gap, lift - gap], "peck clearance"),
        _ => Err(CycleError::Unsupported),
    }
}

fn cut(cut: HoleCut) -> Checked {
    match cut {
        HoleCut::Drill | HoleCut::Ream { .. } => Ok(()),
        HoleCut::Tap(tapping) => {
            positive([tapping.lead], "thread")?;
            not_negative([tapping.exit_dwell], "thread")
        }
        HoleCut::Bore(boring) => match boring.withdrawal {
            Withdrawal::Rapid | Withdrawal::Feed | Withdrawal::ByHand => Ok(()),
            Withdrawal::Shifted(shift) => bounded(shift, "shift"),
            _ => Err(CycleError::Unsupported),
        },
        HoleCut::BackBore { shift, .. } => bounded(shift, "shift"),
        _ => Err(CycleError::Unsupported),
    }
}

/// The tool must leave each hole by the end at which it went in.
fn levels(holes: &Holes) -> Checked {
    let is_out = |level: f64| (holes.bottom - holes.approach) * (level - holes.approach) <= 0.0;
    require(is_out(holes.retract) && holes.crossing.is_none_or(is_out), "retract level")
}

/// A back-boring tool may be left at its approach level, beyond the work. It must not cross from there.
fn back_bore_levels(holes: &Holes, from: &Pose) -> Checked {
    let is_out = |level: f64| level >= holes.approach.max(holes.bottom);
    let between = holes.crossing.unwrap_or(holes.retract);
    for level in [holes.retract, between] {
        require(is_out(level) || level == holes.approach, "retract level")?;
    }
    let apart = |a: &Pose, b: &Pose| {
        Axis::ALL.into_iter().any(|axis| axis != holes.axis && (a[axis] - b[axis]).abs() > ROUNDING)
    };
    let is_one_place =
        holes.places() < 2 || holes.pattern == Pattern::Row && !apart(&holes.first, &holes.last);
    let crosses_inside = !is_out(from[holes.axis]) && apart(from, &holes.first)
        || !is_one_place && (!is_out(between) || holes.returns_to_first && !is_out(holes.retract));
    refuse_if(crosses_inside, CycleError::CrossesInsideWork)
}
