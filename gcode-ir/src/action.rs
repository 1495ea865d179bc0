//! What a program asks of the machine besides motion.

use crate::Turn;

/// A coolant setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coolant {
    /// Liquid coolant on.
    Flood,
    /// Air blast on.
    Air,
    /// Every coolant off.
    Off,
}

/// A command that moves no axis. It takes effect at its place between the moves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Start the spindle, or stop it (`None`).
    Spindle(Option<Turn>),
    /// Set the spindle's speed, in revolutions a minute.
    SpindleSpeed(f64),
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
    /// The program is over.
    End,
}

impl Action {
    /// Whether the axes must be at rest when it happens.
    pub const fn needs_rest(&self) -> bool {
        !matches!(self, Self::SpindleSpeed(_) | Self::Coolant(_) | Self::SelectTool(_))
    }

    /// Whether the program must wait until somebody reports it done.
    pub const fn needs_answer(&self) -> bool {
        matches!(self, Self::ChangeTool(_) | Self::Stop { .. })
    }
}
