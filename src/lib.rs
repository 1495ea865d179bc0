#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod alarms;
mod block_check;
mod boxed;
#[cfg(feature = "std")]
mod callers;
mod description;
mod draft;
mod encoder;
#[cfg(feature = "std")]
mod files;
mod findings;
mod guard;
mod homing;
mod inputs;
mod job;
mod machine;
mod motors;
mod saved;
mod skip;
mod stages;
#[cfg(feature = "toml")]
mod toml_file;
mod toolpath;
mod trajectory;
mod wiring;
mod work;

pub use {
    canned_cycles as cycles, gcode_dialects as dialects, gcode_ir as ir, motion_plan as plan,
    step_gen as steps, toolcomp,
};

pub use canned_cycles::Cycles;
pub use description::{
    AxisDescription, CycleDescription, Description, LifeDescription, MotionDescription, OffsetDescription,
    RapidShape,
};
#[cfg(feature = "std")]
pub use files::{ProgramFile, Reader};
pub use findings::Findings;
pub use gcode_dialects::{Dialect, Tape, legible};
pub use gcode_ir::{Axis, Diagnostic};
pub use homing::HomingJob;
pub use job::{Job, JobError, Status};
pub use machine::{Machine, MachineError};
pub use motion_plan::Control;
pub use motors::Motors;
pub use saved::Saved;
pub use step_gen::{Backend, Simulator};
pub use toolpath::{PathItem, ToolPath};
pub use trajectory::{Event, LOOK_AHEAD, Summary, Trajectory};
pub use wiring::{HomeDescription, PitchDescription, PulseDescription};
pub use work::Overrun;
