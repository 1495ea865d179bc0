//! All that is checked of a milling cycle before its first move.

use gcode_ir::{
    Axis, Departure, Finishing, Layers, MillCut, Milling, Outline, Pocketing, Pose, SideMilling, StepOver,
    WallSide,
};

use crate::CycleError;
use crate::check::{self, Checked, ROUNDING, bounded, not_negative, positive, refuse_if, require};

pub(super) fn milling(milling: &Milling, from: &Pose) -> Checked {
    check::position(from)?;
    check::feed(milling.feed)?;
    check::travel(milling.travel)?;
    not_negative([milling.cutter_radius], "cutter radius")?;
    bounded(milling.step, "position")?;
    outline(&milling.outline_at(milling.count.saturating_sub(1)))?;
    outline(&milling.outline)?;
    layers(&milling.layers)?;
    let is_known = matches!(milling.departure, Departure::LastCut | Departure::FirstCut | Departure::Center);
    refuse_if(!is_known, CycleError::Unsupported)?;
    match milling.cut {
        MillCut::Pocket(data) => pocket(milling, data),
        MillCut::Side(data) => wall(milling, data),
        MillCut::Finish(data) => finish(milling, data),
        MillCut::Face(face) => {
            require(matches!(face.along, Axis::X | Axis::Y), "axis")?;
            not_negative([face.margin], "margin")?;
            step_over(milling, face.step_over)
        }
        _ => Err(CycleError::Unsupported),
    }
}

fn outline(outline: &Outline) -> Checked {
    bounded(outline.center, "position")?;
    bounded([outline.angle], "angle")?;
    positive(outline.size, "size")?;
    not_negative([outline.corner_radius], "corner radius")?;
    at_most(outline.corner_radius, outline.inradius(), CycleError::CornerTooLarge)
}

fn layers(layers: &Layers) -> Checked {
    bounded([layers.top, layers.bottom, layers.clearance, layers.retract], "level")?;
    require(layers.bottom <= layers.top, "bottom level")?;
    require(layers.clearance >= layers.top, "clearance level")?;
    require(layers.retract >= layers.top, "retract level")?;
    positive(layers.depth.into_iter().chain(layers.first_depth), "layer depth")?;
    not_negative(layers.gap, "gap above the floor")
}

fn pocket(milling: &Milling, pocket: Pocketing) -> Checked {
    let outline = &milling.outline;
    not_negative([pocket.allowance], "allowance")?;
    not_negative([pocket.helix_radius], "helix radius")?;
    let is_circle = outline.size.iter().all(|width| width / 2.0 - outline.corner_radius <= ROUNDING);
    require(is_circle || !pocket.spiral, "spiral")?;
    fits(milling, WallSide::Inside, pocket.allowance)?;
    let room = outline.inradius() - milling.cutter_radius - pocket.allowance;
    at_most(pocket.helix_radius, room, CycleError::HelixTooLarge)?;
    step_over(milling, pocket.step_over)
}

fn wall(milling: &Milling, wall: SideMilling) -> Checked {
    not_negative([wall.allowance], "allowance")?;
    not_negative([wall.stock, wall.stock - wall.allowance], "stock")?;
    fits(milling, wall.side, wall.allowance)?;
    step_over(milling, wall.step_over)
}

fn finish(milling: &Milling, lap: Finishing) -> Checked {
    bounded([lap.standoff], "start point")?;
    fits(milling, lap.side, 0.0)?;
    at_most(milling.cutter_radius, lap.standoff, CycleError::StartTooClose)?;
    match lap.side {
        WallSide::Inside => {
            at_most(lap.standoff + milling.cutter_radius, milling.outline.size[0], CycleError::StartTooFar)
        }
        WallSide::Outside => Ok(()),
    }
}

fn fits(milling: &Milling, side: WallSide, allowance: f64) -> Checked {
    match side {
        WallSide::Inside => {
            at_most(milling.cutter_radius + allowance, milling.outline.inradius(), CycleError::CutterTooLarge)
        }
        WallSide::Outside => Ok(()),
    }
}

fn step_over(milling: &Milling, step_over: StepOver) -> Checked {
    positive([step_over.width], "step-over")?;
    // A radius of zero says that the real cutter is unknown.
    let widest = if milling.cutter_radius > 0.0 { 2.0 * milling.cutter_radius } else { f64::INFINITY };
    at_most(step_over.width, widest, CycleError::StepOverTooWide)
}

/// An exact fit is accepted, however its decimals were rounded.
fn at_most(length: f64, room: f64, error: CycleError) -> Checked {
    refuse_if(length > room + ROUNDING, error)
}
