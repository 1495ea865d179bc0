//! What a program asks of the machine besides motion.

use core::f64::consts::TAU;

use crate::{Axis, Fence, Pose, Query, Signal, Surface, Turn};

/// A coolant setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Coolant {
    /// Liquid coolant on.
    Flood,
    /// Air blast on.
    Air,
    /// Every coolant off.
    Off,
}

/// A constant surface speed: the spindle turns faster as the tool nears its centre line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SurfaceSpeed {
    /// The cutting speed, in metres a minute.
    pub speed: f64,
    /// The axis along the radius.
    pub axis: Axis,
    /// That axis's machine position when the tool is on the centre line, in mm.
    pub center: f64,
    /// The spindle's lowest speed, in revolutions a minute.
    pub slowest: f64,
    /// The spindle's highest speed, in revolutions a minute.
    pub fastest: f64,
}

impl SurfaceSpeed {
    /// `speed` m/min about X = 0, at no more than `fastest` revolutions a minute.
    pub const fn new(speed: f64, fastest: f64) -> Self {
        Self { speed, axis: Axis::X, center: 0.0, slowest: 0.0, fastest }
    }

    /// The spindle's speed with the tool at `pose`, in revolutions a minute.
    pub fn spindle_speed(&self, pose: &Pose) -> f64 {
        let radius = (pose[self.axis] - self.center).abs();
        (1000.0 * self.speed / (TAU * radius)).max(self.slowest).min(self.fastest)
    }
}

/// A command that moves no axis. It takes effect at its place between the moves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Action {
    /// Start the spindle, or stop it (`None`).
    Spindle(Option<Turn>),
    /// Stop the spindle at its fixed angle, and hold it there until the next [`Action::Spindle`].
    OrientSpindle,
    /// Set the spindle's speed, in revolutions a minute.
    SpindleSpeed(f64),
    /// Make the spindle's speed follow the tool, until the next [`Action::SpindleSpeed`].
    SurfaceSpeed(SurfaceSpeed),
    /// Switch a coolant.
    Coolant(Coolant),
    /// Make this tool ready for the next change.
    SelectTool(u32),
    /// Put this tool in the spindle.
    ChangeTool(u32),
    /// Wait for the operator.
    Stop {
        /// Only if the panel's optional stop is on.
        optional: bool,
    },
    /// An M code for the machine's own logic, such as a clamp or a conveyor.
    Auxiliary(u32),
    /// Give an output or a register this value.
    Write(Signal, f64),
    /// Wait until the input with this number is so.
    AwaitInput(u32, bool),
    /// The next move is a skip move: watch the skip signal, and latch the position when it comes.
    ArmProbe,
    /// The next skip move ends when the input with this number is so, and not on the skip signal.
    SkipOnInput(u32, bool),
    /// Later moves lie on this surface laid flat, or on none. A [`Wrapper`](crate::Wrapper) gives the real ones.
    Surface(Option<Surface>),
    /// The program needs an answer.
    Ask(Query),
    /// Later moves are bound by this fence, or by none.
    Fence(Option<Fence>),
    /// The program is over.
    End,
}

impl Action {
    /// Whether the axes must be at rest when it happens.
    pub const fn needs_rest(&self) -> bool {
        !matches!(
            self,
            Self::SpindleSpeed(_)
                | Self::SurfaceSpeed(_)
                | Self::Coolant(_)
                | Self::SelectTool(_)
                | Self::Write(..)
                | Self::Fence(_)
        )
    }

    /// Whether the program must wait until somebody reports it done.
    pub const fn needs_answer(&self) -> bool {
        // A boring tool that shifts before it is oriented is driven into the wall.
        matches!(
            self,
            Self::ChangeTool(_)
                | Self::Stop { .. }
                | Self::OrientSpindle
                | Self::AwaitInput(..)
                | Self::Ask(_)
        )
    }
}
