//! The keys that say how each axis is driven: gear, pulse times, corrections and homing.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use gcode_dialects::Setup;
use gcode_ir::Axis;
use step_gen::{Correction, Direction, Drive, Drives, Homing, PitchTable, PulseTiming, Rates, Switch};

use crate::description::tables;
use crate::{AxisDescription, MachineError};

/// No backend's clock is finer, so what fails with this one fails with all.
const FINEST_CLOCK: u32 = 1_000_000_000;

tables! {
    /// The least times between a drive's edges, in seconds. All four times must be given.
    PulseDescription {
        /// How long the step line stays high.
        pub high: Option<f64>,
        /// How long it stays low.
        pub low: Option<f64>,
        /// How long the direction line is steady before a pulse rises.
        pub setup: Option<f64>,
        /// How long it is steady after a pulse has fallen.
        pub hold: Option<f64>,
        /// The most pulses in a second.
        pub max_rate: Option<f64>,
    }

    /// A screw's error, commanded less measured, in mm of true slide travel: `first` and `values`, or
    /// `origin` and `increments`.
    PitchDescription {
        /// The distance between two points. It is negative for a table that runs toward minus.
        pub spacing: Option<f64>,
        /// The machine position of the first of `values`.
        pub first: Option<f64>,
        /// The error at each point.
        pub values: Option<Vec<f32>>,
        /// The error at each point after a backward move, where that differs.
        pub backward: Option<Vec<f32>>,
        /// Which of `increments`, counted from 0, belongs to machine zero.
        pub origin: Option<usize>,
        /// What the error gains on the way to each point, as the GSK manuals print it.
        pub increments: Option<Vec<f32>>,
    }

    /// How an axis finds its switch, in mm and mm/s of true slide travel. The first three keys must be given.
    HomeDescription {
        /// The way to the switch: 1 or -1.
        pub toward: Option<i8>,
        /// The machine position at which it closes.
        pub position: Option<f64>,
        /// How far to go before giving up.
        pub seek: Option<f64>,
        /// Whether the switch is the limit at that end, and not one of its own.
        pub on_limit: Option<bool>,
        /// The speed of seeking and backing off.
        pub fast: Option<f64>,
        /// The speed at which the position is latched.
        pub slow: Option<f64>,
        /// How far to back off the switch. It must exceed the backlash.
        pub clearance: Option<f64>,
        /// How far to go before a switch that stays closed counts as stuck.
        pub release: Option<f64>,
    }
}

/// What a description says of the drives. It is kept, since saved parameters can change the limits.
#[derive(Clone, Debug)]
pub(crate) struct Wiring {
    pub(crate) axes: Vec<(Axis, AxisDescription)>,
    timing_error: Option<f64>,
}

fn bad(axis: Axis, key: &str, cause: &str) -> MachineError {
    MachineError::Key { key: format!("axes.{axis}.{key}"), cause: cause.into() }
}

/// Pulses for each mm, if either key gives that.
pub(crate) fn scale(axis: Axis, given: &AxisDescription) -> Result<Option<f64>, MachineError> {
    match (given.gear, given.steps_per_mm) {
        (None, scale) => Ok(scale),
        (Some(_), Some(_)) => Err(bad(axis, "gear", "give this or `steps_per_mm`, not both")),
        (Some([0, _] | [_, 0]), _) => Err(bad(axis, "gear", "must be [pulses, mm], both above zero")),
        (Some([pulses, mm]), _) => Ok(Some(pulses as f64 / mm as f64)),
    }
}

impl Wiring {
    pub(crate) fn new(axes: Vec<(Axis, AxisDescription)>, timing_error: Option<f64>) -> Self {
        Self { axes, timing_error }
    }

    fn get(&self, axis: Axis) -> Option<&AxisDescription> {
        self.axes.iter().rfind(|(described, _)| *described == axis).map(|(_, given)| given)
    }

    /// The drives, once every key has been checked.
    pub(crate) fn drives(&self, setup: &Setup) -> Result<Drives, MachineError> {
        let drives: Result<Vec<_>, _> = setup.fitted.iter().map(|axis| self.drive(axis, setup)).collect();
        let mut drives = Drives::of(drives?);
        if let Some(error) = self.timing_error {
            drives = drives.with_timing_error(short_time(error).ok_or_else(|| MachineError::Key {
                key: "motion.timing_error".into(),
                cause: "must be from 0 to 0.001 seconds".into(),
            })?);
        }
        drives.validate()?;
        for (axis, given) in &self.axes {
            self.homing(*axis, setup)?;
            if given.pulse.is_some() {
                drives.check_velocity(*axis, setup.axes[axis.index()].max_velocity, FINEST_CLOCK)?;
            }
        }
        Ok(drives)
    }

    fn drive(&self, axis: Axis, setup: &Setup) -> Result<Drive, MachineError> {
        let limits = &setup.axes[axis.index()];
        let mut drive = Drive::new(axis, limits.steps_per_mm);
        let Some(given) = self.get(axis) else { return Ok(drive) };
        drive =
            drive.with_inversion(given.invert == Some(true)).with_kept_count(given.keeps_count == Some(true));
        if let Some(pulse) = &given.pulse {
            drive = drive.with_timing(timing(axis, pulse)?);
        }
        let mut correction =
            Correction::new(Rates::new(limits.max_velocity, limits.max_acceleration, limits.jerk()));
        match given.correction_share {
            Some(share @ 0.01..=0.9) => correction = correction.with_share(share),
            Some(_) => return Err(bad(axis, "correction_share", "must be from 0.01 to 0.9")),
            None => {}
        }
        let backlash = given.backlash.unwrap_or(0.0);
        if !(0.0..=10.0).contains(&backlash) {
            return Err(bad(axis, "backlash", "must be from 0 to 10 mm"));
        }
        correction = correction.with_backlash(backlash);
        Ok(match &given.pitch {
            Some(pitch) => drive.with_correction(with_pitch(axis, correction, pitch)?),
            None if backlash > 0.0 => drive.with_correction(correction),
            None => drive,
        })
    }

    /// `None` if the axis has no `home` table.
    pub(crate) fn homing(&self, axis: Axis, setup: &Setup) -> Result<Option<Homing>, MachineError> {
        let Some(given @ AxisDescription { home: Some(home), .. }) = self.get(axis) else { return Ok(None) };
        let toward = match home.toward {
            Some(1) => Direction::Forward,
            Some(-1) => Direction::Backward,
            _ => return Err(bad(axis, "home.toward", "must be 1 or -1")),
        };
        let position = home.position.filter(|position| position.abs() <= 1e6);
        let position = position.ok_or_else(|| bad(axis, "home.position", "must be a machine position"))?;
        let positive = |key, value: Option<f64>| {
            let value = value.filter(|value| (1e-6..=1e6).contains(value));
            value.ok_or_else(|| bad(axis, key, "must be a positive number"))
        };
        let top_speed = setup.axes[axis.index()].max_velocity;
        let fast = positive("home.fast", home.fast.or(Some(top_speed.min(10.0))))?;
        let slow = positive("home.slow", home.slow.or(Some(fast.min(0.5))))?;
        let clearance = positive("home.clearance", home.clearance.or(Some(1.0)))?;
        if fast > top_speed || slow > fast {
            return Err(bad(axis, "home", "`slow` must not exceed `fast`, nor that `max_velocity`"));
        }
        if clearance <= given.backlash.unwrap_or(0.0) {
            return Err(bad(axis, "home.clearance", "must exceed the backlash"));
        }
        let switch =
            if home.on_limit == Some(true) { Switch::Limit(axis, toward) } else { Switch::Home(axis) };
        Ok(Some(
            Homing::new(axis, toward, position, positive("home.seek", home.seek)?)
                .with_switch(switch)
                .with_speeds(fast, slow)
                .with_back_off(clearance, positive("home.release", home.release.or(Some(25.0)))?),
        ))
    }
}

/// To the nearest nanosecond. `None` unless it is from 0 to 1 ms.
fn short_time(seconds: f64) -> Option<Duration> {
    (0.0..=1e-3).contains(&seconds).then(|| Duration::from_nanos((seconds * 1e9 + 0.5) as u64))
}

fn timing(axis: Axis, pulse: &PulseDescription) -> Result<PulseTiming, MachineError> {
    let time = |key, seconds: Option<f64>| {
        seconds.and_then(short_time).ok_or_else(|| bad(axis, key, "must be given, from 0 to 0.001 seconds"))
    };
    let timing = PulseTiming::new(
        time("pulse.high", pulse.high)?,
        time("pulse.low", pulse.low)?,
        time("pulse.setup", pulse.setup)?,
        time("pulse.hold", pulse.hold)?,
    );
    match pulse.max_rate {
        None => Ok(timing),
        Some(rate @ 100.0..) => Ok(timing.with_max_rate(rate as u32)),
        Some(_) => Err(bad(axis, "pulse.max_rate", "must be at least 100 pulses a second")),
    }
}

fn with_pitch(
    axis: Axis,
    correction: Correction,
    pitch: &PitchDescription,
) -> Result<Correction, MachineError> {
    let spacing = pitch.spacing.filter(|spacing| (1e-6..=1e6).contains(&spacing.abs()));
    let spacing = spacing.ok_or_else(|| bad(axis, "pitch.spacing", "must be a length other than zero"))?;
    match (pitch.first, &pitch.values, &pitch.backward, pitch.origin, &pitch.increments) {
        (Some(first), Some(values), backward, None, None) if !values.is_empty() => {
            let table = |values: &Vec<f32>| PitchTable::new(first, spacing, values.clone());
            match backward {
                None => Ok(correction.with_pitch(table(values))),
                Some(backward) if backward.len() == values.len() => {
                    Ok(correction.with_two_way_pitch(table(values), table(backward)))
                }
                Some(_) => Err(bad(axis, "pitch.backward", "must be as long as `values`")),
            }
        }
        (None, None, None, Some(origin), Some(increments)) if origin < increments.len() => {
            Ok(correction.with_pitch(PitchTable::from_increments(origin, spacing, increments.clone())))
        }
        _ => {
            Err(bad(axis, "pitch", "give `first` and `values`, or `increments` and an `origin` within them"))
        }
    }
}
