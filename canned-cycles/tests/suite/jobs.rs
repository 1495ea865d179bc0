//! Generates milling cycles that must be accepted.

use gcode_ir::{
    Axis, Departure, Facing, Finishing, Layers, MillCut, Milling, Outline, Pocketing, Pose, SideMilling,
    StepOver, Turn, WallSide,
};
use proptest::prelude::*;

use crate::inspection::Job;
use crate::replay::FEED;

/// A share of some range. Its ends come often, because exact fits are where generators go wrong.
fn share() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => Just(1.0), 1 => Just(0.5), 5 => 0.01..0.99]
}

/// Circles, slots and rectangles, lying either way, that have `room` mm from the centre to any wall.
fn any_outline(room: f64) -> impl Strategy<Value = Outline> {
    let place = (prop::array::uniform2(-300.0..300.0), prop_oneof![Just(0.0), -7.0..7.0]);
    (place, share(), share(), share(), any::<bool>()).prop_map(
        move |((center, angle), wide, long, round, upright)| {
            let narrow = 2.0 * room + 24.0 * wide;
            let size = if upright { [narrow, narrow + 20.0 * long] } else { [narrow + 20.0 * long, narrow] };
            Outline::rectangle(center, size, round * narrow / 2.0).turned(angle)
        },
    )
}

fn any_step(radius: f64) -> impl Strategy<Value = StepOver> {
    // Corner cusps begin at 1.71 radii.
    (prop_oneof![0.4..2.0, 1.7..2.0, Just(2.0), Just(1.0)], any::<bool>()).prop_map(move |(radii, even)| {
        let mut step_over = StepOver::new(radii * radius);
        step_over.even = even;
        step_over
    })
}

fn any_layers() -> impl Strategy<Value = Layers> {
    let depth = || prop::option::of(prop_oneof![1.5..6.0, Just(2.0)]);
    let total = prop_oneof![0.5..6.0, Just(4.0)];
    (-20.0..20.0, total, depth(), depth(), prop::option::of(0.0..3.0), share(), share()).prop_map(
        |(top, total, depth, first_depth, gap, clearance, retract)| {
            let mut layers = Layers::new(top, top - total);
            (layers.depth, layers.first_depth, layers.gap) = (depth, first_depth, gap);
            (layers.clearance, layers.retract) = (top + 5.0 * clearance, top + 9.0 * retract);
            layers
        },
    )
}

fn any_side() -> impl Strategy<Value = WallSide> {
    prop_oneof![Just(WallSide::Inside), Just(WallSide::Outside)]
}

/// Cycles made of the outline and the cut that `shapes` gives for a cutter's radius and an allowance.
fn any_job<S>(shapes: impl Fn(f64, f64) -> S) -> impl Strategy<Value = Job>
where
    S: Strategy<Value = (Outline, MillCut)>,
{
    let shape = (prop_oneof![1.0..6.0, Just(3.0)], share())
        .prop_flat_map(move |(radius, allowance)| (Just(radius), shapes(radius, allowance)));
    let departure = prop::sample::select(vec![Departure::LastCut, Departure::FirstCut, Departure::Center]);
    (shape, any_layers(), any::<bool>(), departure, -25.0..40.0).prop_map(
        |((radius, (outline, cut)), layers, clockwise, departure, level)| {
            let mut milling = Milling::new(outline, cut, layers, radius, FEED);
            (milling.turn, milling.departure) = (if clockwise { Turn::Cw } else { Turn::Ccw }, departure);
            Job { milling, from: Pose::xyz(400.0, 17.0, level).with(Axis::A, 30.0) }
        },
    )
}

pub fn any_pocket(spiral: bool) -> impl Strategy<Value = Job> {
    any_job(move |radius, allowance| {
        (any_outline(radius + allowance), any_step(radius), share()).prop_map(
            move |(outline, step, helix)| {
                let narrow = outline.size[0].min(outline.size[1]) / 2.0;
                let mut pocket = Pocketing::new(step);
                (pocket.allowance, pocket.spiral) = (allowance, spiral);
                pocket.helix_radius = helix * (narrow - radius - allowance).max(0.0);
                let circle = Outline::circle(outline.center, narrow).turned(outline.angle);
                (if spiral { circle } else { outline }, MillCut::Pocket(pocket))
            },
        )
    })
}

pub fn any_wall() -> impl Strategy<Value = Job> {
    any_job(|radius, allowance| {
        (any_outline(radius + allowance), any_step(radius), any_side(), share(), any::<bool>()).prop_map(
            move |(outline, step, side, stock, backs_off)| {
                let mut wall = SideMilling::new(side, allowance + 12.0 * stock, step);
                (wall.allowance, wall.backs_off) = (allowance, backs_off);
                (outline, MillCut::Side(wall))
            },
        )
    })
}

pub fn any_finish() -> impl Strategy<Value = Job> {
    any_job(|radius, _| {
        (any_outline(radius), any_side(), share()).prop_map(move |(outline, side, way)| {
            (outline, MillCut::Finish(Finishing::new(side, radius + way * (outline.size[0] - 2.0 * radius))))
        })
    })
}

pub fn any_face() -> impl Strategy<Value = Job> {
    any_job(|radius, margin| {
        (any_outline(0.5), any_step(radius), any::<[bool; 4]>()).prop_map(move |(outline, step, choices)| {
            let [along_y, one_way, from_plus @ ..] = choices;
            let mut face = Facing::new(if along_y { Axis::Y } else { Axis::X }, step);
            (face.one_way, face.from_plus, face.margin) = (one_way, from_plus, margin);
            (outline, MillCut::Face(face))
        })
    })
}
