//! A streaming, jerk-limited look-ahead planner in fixed memory.
//!
//! You need this crate to plan motion without G-code. It takes [`Op`](gcode_ir::Op)s and gives
//! [`Slice`](gcode_ir::Slice)s of a trajectory that keeps each axis's velocity, acceleration and jerk
//! within its limits, and stays within a tolerance of the path, under any hold or override.
//!
//! It smooths the path in space, plans a trapezoid along it, and filters only the progress along the
//! path. So acceleration runs on across blocks, and the filter adds no contour error.
//!
//! ```
//! use gcode_ir::{Axis, Feed, Move, Op, Pose, Source, Sourced};
//! use motion_plan::{AxisLimits, Inline, Limits, Output, Planner};
//!
//! let axes = [Axis::X, Axis::Y].map(|axis| AxisLimits::new(axis, 100.0, 1000.0, 20_000.0));
//! let mut planner = Planner::<f32, 2, _>::new(&Limits::new(axes, 0.01), Pose::ZERO, Inline::<32>)?;
//! for (line, to) in [(1, Pose::xyz(30.0, 0.0, 0.0)), (2, Pose::xyz(60.0, 2.0, 0.0))] {
//!     let cut = Move::line(to, Feed::PerMinute(3000.0));
//!     planner.push(&Sourced::new(Source::at_line(line), Op::Move(cut)))?;
//! }
//! let mut seconds = 0.0;
//! while let Output::Slice(slice) = planner.poll() {
//!     seconds += slice.duration().as_secs_f64();
//! }
//! assert!(seconds < 1.32, "it does not slow down for so slight a corner");
//! assert_eq!(planner.position(), Pose::xyz(60.0, 2.0, 0.0));
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod error;
mod fit;
mod limits;
mod lock;
mod machine;
mod memory;
mod operator;
mod order;
mod output;
mod overlap;
mod path;
mod planner;
mod ring;
mod runs;
mod speed;
mod vector;

pub use error::{LimitsError, PlanError};
pub use limits::{AxisLimits, Limits};
pub use lock::{Feedback, Following, SpindleAngle, SpindleFault};
#[cfg(feature = "alloc")]
pub use memory::Heap;
pub use memory::{Inline, Memory};
pub use operator::Control;
pub use path::Checker;
pub use planner::{Output, Planner};
