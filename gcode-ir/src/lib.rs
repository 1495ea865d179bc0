//! The vocabulary that chipload's stages share: poses, moves, cycles, trajectories and diagnostics.
//!
//! You need this crate to feed one stage by hand or to read its output. To run a part program, use
//! `chipload`, which re-exports it.
//!
//! Every length is a machine position in millimetres of true slide travel (so a radius on a lathe),
//! every rotary position is in degrees, and every time is in seconds unless its name says otherwise.
//! Each stage's output type lacks what the stage removed:
//!
//! | Type | Made by | Holds |
//! | --- | --- | --- |
//! | [`ProgramOp`] | an interpreter | cycles, and all of the next row |
//! | [`ContourOp`] | cycle expansion | compensation commands, and all of the next row |
//! | [`Op`] | compensation | moves, dwells and actions |
//! | [`Slice`] | a planner | position against time |
//!
//! ```
//! use gcode_ir::{Axis, Feed, Move, Pose};
//!
//! let corner = Pose::ZERO.with(Axis::X, 3.0).with(Axis::Y, 4.0);
//! let cut = Move::line(corner, Feed::PerMinute(600.0));
//! assert_eq!(cut.length(&Pose::ZERO), 5.0);
//! ```
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod action;
mod arc;
#[cfg(feature = "serde")]
mod array;
mod axis;
mod compensation;
mod conic;
mod cycle;
#[cfg(feature = "alloc")]
mod diagnostic;
mod fault;
mod fence;
mod figure;
mod motion;
mod op;
mod pose;
mod signal;
mod source;
mod surface;
mod thread;
mod trajectory;
mod wrap;

pub use action::{Action, Coolant, SurfaceSpeed};
pub use arc::{Arc, Turn};
pub use axis::{Axis, AxisSet, Plane};
pub use compensation::*;
pub use conic::Conic;
pub use cycle::*;
#[cfg(feature = "alloc")]
pub use diagnostic::{Diagnostic, Severity};
pub use fault::Fault;
pub use fence::Fence;
pub use figure::Figure;
pub use motion::{Feed, Move, Rate, Shape};
pub use op::{ContourOp, Op, ProgramOp};
pub use pose::{Bounds, Pose};
pub use signal::{Answer, Query, Signal};
pub use source::{Source, Sourced};
pub use surface::{Surface, Wrapper};
pub use thread::Thread;
pub use trajectory::{Real, Slice};
pub use wrap::Wrap;
