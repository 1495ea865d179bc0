//! The description of a control: tables, rules and settings. Nothing here runs a program.

mod codes;
mod dialect;
mod language;
mod lathe;
mod parameter;
mod rules;
mod setup;
mod stored;
mod variables;

pub use codes::{CurveHook, GCode, GMeaning, HoleKind, Hook, MCode, MMeaning, MillingHook, Motion, Timing};
pub use dialect::{AxisWord, Dialect};
pub(crate) use language::{Bearings, Function, Language, Operation, Operator};
pub(crate) use lathe::{Lathe, TurningSetup};
pub use parameter::{Parameter, ParameterError};
pub(crate) use parameter::{bit, count, within};
pub use rules::CompensationRules;
pub(crate) use rules::{CallRules, CornerRules, HoleRules, LengthChange, ReferenceRules, Rules};
pub use setup::{AxisSetup, Setup, WorkLimits};
pub(crate) use setup::{Binding, TransformSetup};
pub use stored::{Stored, ToolData, ToolLife};
pub use variables::VariableName;
pub(crate) use variables::{PositionKind, ToolField, Variable, VariableRange};
