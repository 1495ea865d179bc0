//! Interprets a part program as a given control does, into the typed ops of [`gcode_ir`].
//!
//! You need this crate for the programmed path alone, with cycles unexpanded and no motion planned, or to
//! describe a control of your own. To run a program, use `chipload`.
//!
//! A [`Dialect`] is data: lexical rules, tables of codes, factory settings and alarm numbers. One
//! [`Interpreter`] runs them all and never asks which it is running.
//!
//! ```
//! use gcode_dialects::{Interpreter, Progress, gsk218mc};
//! use gcode_ir::{Feed, Move, Op, Pose};
//!
//! let dialect = gsk218mc::dialect();
//! let mut interpreter = Interpreter::new(dialect, "G20 \n G01 X.5 F10 \n M30".as_bytes());
//! let mut ops = Vec::new();
//! while interpreter.advance()? != Progress::Done {
//!     ops.extend_from_slice(interpreter.ops());
//! }
//! let cut = Move::line(Pose::xyz(12.7, 0.0, 0.0), Feed::PerMinute(254.0));
//! assert_eq!(ops[0].value, Op::Move(cut).into());
//! # Ok::<(), gcode_ir::Diagnostic>(())
//! ```
#![no_std]

extern crate alloc;

mod angle;
mod block;
mod description;
mod finding;
pub mod gsk218mc;
pub mod gsk928ma;
pub mod gsk980tdc;
mod hints;
mod interpreter;
mod length;
pub mod lnc_mill;
mod macros;
mod parse;
mod parser;
mod program;
mod table;
mod tape;
mod text;
pub mod yh990;

pub use description::*;
pub use interpreter::{Interpreter, Progress};
pub use parser::{ParsedBlock, Parser};
pub use tape::{Fetched, Subprogram, Tape, TapeError, WithResolver};
pub use text::legible;
