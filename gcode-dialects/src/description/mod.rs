//! The description of a control: tables, rules and settings. Nothing here runs a program.

mod codes;
mod dialect;
mod language;
mod parameter;
mod rules;
mod setup;
mod variables;

pub use codes::{GCode, GMeaning, HoleKind, Hook, MCode, MMeaning, MillingHook, Motion, Timing};
pub use dialect::{AxisWord, Dialect};
pub use language::{Function, Language, Operation, Operator};
pub use parameter::{Parameter, ParameterError};
pub(crate) use parameter::{bit, count, within};
pub use rules::{CallRules, CompensationRules, HoleRules, LengthChange, ReferenceRules, Rules};
pub use setup::{AxisSetup, Binding, Setup, Stored, ToolData, TransformSetup, WorkLimits};
pub use variables::{PositionKind, ToolField, Variable, VariableName, VariableRange};
