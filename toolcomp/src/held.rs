//! Ops in the form in which they wait. It leaves out a move's curve, which is over a third of its size.

use gcode_ir::{Action, Axis, Move, Op, Pose, Rate, Shape};

/// All of a move but its curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub to: Pose,
    pub rate: Rate,
    pub exact_stop: bool,
    way: Way,
}

#[derive(Clone, Copy, Debug)]
enum Way {
    Line,
    DogLeg,
    AxisByAxis([Axis; 6]),
}

impl Goal {
    pub fn of(motion: &Move) -> Self {
        let way = match *motion.shape() {
            Shape::DogLeg => Way::DogLeg,
            Shape::AxisByAxis(order) => Way::AxisByAxis(order),
            _ => Way::Line,
        };
        Self { to: *motion.to(), rate: motion.rate(), exact_stop: motion.exact_stop(), way }
    }

    /// The programmed shape, or a line in place of a curve.
    pub fn straight_shape(&self) -> Shape {
        match self.way {
            Way::Line => Shape::Line,
            Way::DogLeg => Shape::DogLeg,
            Way::AxisByAxis(order) => Shape::AxisByAxis(order),
        }
    }
}

/// An op without motion in the plane.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Idle {
    Move(Goal),
    Dwell(f64),
    Action(Action),
}

impl Idle {
    /// `None` for a kind of op that is not known here.
    pub fn of(op: &Op) -> Option<Self> {
        match op {
            Op::Move(motion) => Some(Self::Move(Goal::of(motion))),
            Op::Dwell(dwell) => Some(Self::Dwell(*dwell)),
            Op::Action(action) => Some(Self::Action(*action)),
            _ => None,
        }
    }
}
