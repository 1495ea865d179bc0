//! Turns a trajectory into integer step runs, for a pluggable backend.
//!
//! You need this crate to write a [`Backend`] for your hardware, or to step a trajectory from a planner
//! of your own. It finds the time at which each axis crosses each half step, and packs those times into
//! [`StepRun`]s that a pulse interrupt can play with two additions. Position is an integer count, so it
//! never drifts.
//!
//! | To | Use |
//! | --- | --- |
//! | Describe the drives | [`Drives`], [`PulseTiming`], [`Correction`] |
//! | Make pulses on pins, or setpoints for servos | [`PinLink`], [`Setpoints`] |
//! | Run with no hardware, or keep the schedule | [`Simulator`], [`Recorder`], [`ScheduleWriter`] |
//! | Find the position, or get it back | [`Homing`], [`Probing`], [`StepGenerator::recover`] |
//! | Test a backend of your own | [`check_backend`] |
//!
//! ```
//! use gcode_ir::{Axis, Slice, Source};
//! use step_gen::{Backend, Drives, Flow, Simulator, StepGenerator};
//!
//! let mut backend = Simulator::new();
//! let drives = Drives::new([(Axis::X, 200.0)]);
//! let mut generator = StepGenerator::<f32, 1>::new(&drives, [0.0], backend.clock_rate())?;
//! // One millimetre in 0.1 s, from rest to rest.
//! generator.push(&Slice::new([0.0], [[0.0, 3.0, -2.0]], 100_000_000, Source::default()))?;
//! generator.flush();
//! assert_eq!(generator.drive(&mut backend)?, Flow::Drained);
//! assert_eq!(backend.steps(Axis::X), 200);
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod backend;
mod binary;
mod correction;
mod drives;
mod error;
mod generator;
mod homing;
mod kit;
mod pins;
mod playback;
mod probing;
mod recorder;
mod run;
mod sensing;
mod setpoints;
mod simulator;
mod spindle;
mod timing;
#[cfg(feature = "alloc")]
mod vcd;

pub use backend::{Backend, Command, Offer, SpindleReading};
pub use binary::{FormatError, ScheduleReader, ScheduleWriter, WriteError};
pub use correction::{Correction, PitchTable, PitchValues, Rates};
pub use drives::{Drive, Drives};
pub use error::StepError;
pub use generator::{Flow, Recovery, StepGenerator};
pub use homing::{Homing, HomingError, HomingStep};
pub use kit::{Bench, KitFailure, check_backend};
pub use pins::{Board, PinBackend, PinLink, Pulser};
pub use playback::ScheduleError;
pub use probing::{Probing, ProbingError};
pub use recorder::{Log, RecordError, Recorder};
pub use run::{Direction, StepRun, Tick};
pub use sensing::{Cause, Halt, Sensed, Steps, Switch, Switches};
pub use setpoints::Setpoints;
pub use simulator::Simulator;
pub use spindle::SpindleModel;
pub use timing::PulseTiming;
#[cfg(feature = "alloc")]
pub use vcd::VcdWriter;
