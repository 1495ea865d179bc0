//! The spindle speed that the program has asked for, which a feed per revolution depends on.

use gcode_ir::{Action, Pose, SurfaceSpeed};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Spindle {
    /// In rev/min.
    Fixed(f64),
    Surface(SurfaceSpeed),
}

impl Spindle {
    pub(super) fn observe(&mut self, action: &Action) {
        match *action {
            Action::SpindleSpeed(speed) => *self = Self::Fixed(speed),
            Action::SurfaceSpeed(surface) => *self = Self::Surface(surface),
            _ => {}
        }
    }

    pub(super) fn follows_surface(&self) -> bool {
        matches!(self, Self::Surface(_))
    }

    /// In rev/min.
    pub(super) fn speed_at(&self, pose: &Pose) -> f64 {
        match self {
            Self::Fixed(speed) => *speed,
            Self::Surface(surface) => surface.spindle_speed(pose),
        }
    }
}
