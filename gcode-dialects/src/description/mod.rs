//! The description of a control: tables, rules and settings. Nothing here runs a program.

mod codes;
mod dialect;
mod language;
mod lathe;
mod parameter;
mod rules;
mod setup;
mod variables;

pub use codes::{CurveHook, GCode, GMeaning, HoleKind, Hook, MCode, MMeaning, MillingHook, Motion, Timing};
pub use dialect::{AxisWord, Dialect};
pub use language::{Bearings, Function, Language, Operation, Operator};
pub use lathe::{Lathe, ToolLife, TurningSetup};
pub use parameter::{Parameter, ParameterError};
pub(crate) use parameter::{bit, count, within};
pub use rules::{CallRules, CompensationRules, CornerRules, HoleRules, LengthChange, ReferenceRules, Rules};
pub use setup::{AxisSetup, Binding, Setup, Stored, ToolData, TransformSetup, WorkLimits};
pub use variables::{PositionKind, ToolField, Variable, VariableName, VariableRange};
