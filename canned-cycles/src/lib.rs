//! Expands a typed cycle into its moves, one at a time.
//!
//! You need this crate if you take `Cycle`s from an interpreter, or build them yourself. It knows
//! nothing of text or G numbers. A cycle is checked, and its work counted, before its first move.
//! Only roughing allocates, for its copy of the contour.
//!
//! ```
//! use canned_cycles::Expansion;
//! use gcode_ir::{Axis, Cycle, Feed, Holes, Op, Pose};
//!
//! let hole = Holes::new(Pose::xyz(8.0, 0.0, 0.0), 2.0, -6.0, Feed::PerMinute(90.0));
//! let levels: Vec<f64> = Expansion::new(&Cycle::Holes(hole), Pose::xyz(0.0, 0.0, 25.0), 1000)?
//!     .filter_map(|op| if let Op::Move(motion) = op { Some(motion.to()[Axis::Z]) } else { None })
//!     .collect();
//! assert_eq!(levels, [25.0, 2.0, -6.0, 2.0]);
//! # Ok::<(), canned_cycles::CycleError>(())
//! ```
#![no_std]

extern crate alloc;

mod check;
mod error;
mod expansion;
mod holes;
mod milling;
mod pecking;
mod queue;
mod turning;

pub use error::CycleError;
pub use expansion::{Cycles, Expansion};
