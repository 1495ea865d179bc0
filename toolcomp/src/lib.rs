//! Streaming cutter and nose radius compensation with gouge detection.
//!
//! You need this crate to offset moves of [`gcode_ir`] yourself. To run a part program, use `chipload`.
//!
//! ```
//! use gcode_ir::{Compensation, ContourOp, Feed, Move, Op, Plane, Pose, Side, Source, Sourced, ToolOffset};
//! use toolcomp::{Compensator, Options};
//!
//! let cut = |x, y| ContourOp::Op(Move::line(Pose::xyz(x, y, 0.0), Feed::PerMinute(300.0)).into());
//! let program = [
//!     ContourOp::Compensation(Compensation::On(ToolOffset::new(Plane::XY, Side::Left, 2.0))),
//!     cut(10.0, 0.0),
//!     cut(30.0, 0.0),
//!     cut(30.0, 25.0),
//! ];
//!
//! let mut stage = Compensator::new(Pose::ZERO, Options::new());
//! let mut path = Vec::new();
//! for (line, op) in (1..).zip(program) {
//!     stage.push(Sourced::new(Source::at_line(line), op))?;
//!     path.extend(std::iter::from_fn(|| stage.pop()));
//! }
//! stage.finish()?;
//! path.extend(std::iter::from_fn(|| stage.pop()));
//!
//! // The tool turns 2 mm short of the inside corner.
//! let Op::Move(to_corner) = path[1].value else { unreachable!() };
//! assert!(to_corner.to().distance(&Pose::xyz(28.0, 2.0, 0.0)) < 1e-9);
//! # Ok::<(), toolcomp::Error>(())
//! ```
//!
//! The stage allocates nothing. It holds back a fixed window of moves, and lets one go only when the tool
//! on it stays clear of the contour before and after it. Otherwise it gives an [`Error`] that names both
//! lines and the largest radius that would fit. Where controls differ, [`Options`] chooses.
#![no_std]

mod compensator;
mod conic;
mod corner;
mod curve;
mod cut;
mod error;
mod fit;
mod held;
mod input;
mod options;
mod output;
mod rolling;
mod wall;
mod window;

pub use compensator::Compensator;
pub use error::{Error, ErrorKind, Join};
pub use options::{Corners, Lead, Options};
