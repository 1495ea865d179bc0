//! Tests that any backend should pass.

use core::time::Duration;

use gcode_ir::{Axis, Slice, Source};

use crate::{Backend, Cause, Drive, Drives, Flow, Recovery, Sensed, StepError, StepGenerator, Tick};

const MILLISECOND: Duration = Duration::from_millis(1);
/// The slices, of a millisecond each, in one move.
const SLICES: u32 = 200;
/// The steps of that move on the first axis. It peaks at 3000 pulses a second.
const STEPS: f64 = 400.0;
/// In milliseconds.
const PATIENCE: u32 = 2000;

/// A backend under test, and the means to watch it from outside.
pub trait Bench {
    /// What is tested.
    type Backend: Backend;

    /// The backend, new and at rest when the tests begin.
    fn backend(&mut self) -> &mut Self::Backend;

    /// Lets about this much real or simulated time pass, servicing the backend as it needs.
    fn wait(&mut self, time: Duration);

    /// The pulses that have come out on `axis`, forward ones less backward ones. Count them by other means
    /// than the backend's own, such as a counter on the pins.
    fn counted(&mut self, axis: Axis) -> i64;
}

/// The first rule that a backend broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KitFailure<E> {
    /// The drives or the clock are not usable, or cannot make 3000 pulses a second.
    #[error(transparent)]
    Settings(#[from] StepError),
    /// It gave an error where none was due.
    #[error("the backend failed: {0}")]
    Backend(E),
    /// It broke this rule.
    #[error("the backend breaks a rule: {0}")]
    Rule(&'static str),
}

/// Tests the clock, the counts, back-pressure, a halt, an underrun and going on after each.
///
/// It sends up to 1600 pulses either way on every axis, and stops them dead. **Uncouple the motors first.**
/// It does not test the switches, the latch, or the time of each edge.
///
/// # Errors
/// The first rule that is broken.
pub fn check_backend<T: Bench>(
    bench: &mut T,
    drives: &Drives,
) -> Result<(), KitFailure<<T::Backend as Backend>::Error>> {
    // A millimetre is a step here, so that every machine gets the same pulses.
    let plain = |drive: &Drive| Drive { timing: drive.timing, ..Drive::new(drive.axis, 1.0) };
    let drives = Drives::of(drives.fitted().map(plain));
    let generator = StepGenerator::new(&drives, [0.0; 6], bench.backend().clock_rate())?;
    let mut trial = Trial { bench, drives, generator, now: Tick(0) };
    trial.check_rest()?;
    for way in [1.0, -1.0, -1.0, 1.0] {
        trial.send(way, SLICES)?;
    }
    trial.check_move(1.0)?;
    trial.check_halt()?;
    trial.check_move(-1.0)?;
    trial.check_underrun()?;
    trial.check_move(1.0)
}

struct Trial<'a, T> {
    bench: &'a mut T,
    drives: Drives,
    generator: StepGenerator<f32, 6>,
    now: Tick,
}

type Outcome<T, V = ()> = Result<V, KitFailure<<<T as Bench>::Backend as Backend>::Error>>;

fn require<E>(holds: bool, rule: &'static str) -> Result<(), KitFailure<E>> {
    if holds { Ok(()) } else { Err(KitFailure::Rule(rule)) }
}

impl<T: Bench> Trial<'_, T> {
    /// Waits a millisecond at a time until `is_done`.
    fn until(
        &mut self,
        rule: &'static str,
        mut is_done: impl FnMut(&mut Self) -> Outcome<T, bool>,
    ) -> Outcome<T> {
        for _ in 0..PATIENCE {
            if is_done(self)? {
                return Ok(());
            }
            self.bench.wait(MILLISECOND);
        }
        Err(KitFailure::Rule(rule))
    }

    fn drive(&mut self) -> Outcome<T> {
        self.until("a full queue gets room as it plays", |trial| {
            let flow = trial.generator.drive(trial.bench.backend()).map_err(KitFailure::Backend)?;
            let now = trial.bench.backend().now().map_err(KitFailure::Backend)?;
            require(now >= core::mem::replace(&mut trial.now, now), "the clock never runs backward")?;
            require(now <= trial.generator.end(), "the clock never passes the last command")?;
            Ok(flow == Flow::Drained)
        })
    }

    /// Sends the first `slices` of a move from rest to rest, in which neighbouring axes go opposite ways.
    fn send(&mut self, way: f64, slices: u32) -> Outcome<T> {
        let (pose, width) = (self.generator.pose(), 1.0 / f64::from(SLICES));
        for index in 0..slices {
            let (mut start, mut terms, u) = ([0.0; 6], [[0.0; 3]; 6], f64::from(index) * width);
            let shape =
                [6.0 * u * (1.0 - u) * width, (3.0 - 6.0 * u) * width * width, -2.0 * width * width * width];
            let mut rise = way * STEPS;
            for (slot, drive) in self.drives.fitted().enumerate() {
                start[slot] = pose[drive.axis] + rise * u * u * (3.0 - 2.0 * u);
                terms[slot] = shape.map(|term| (term * rise) as f32);
                rise *= -0.7;
            }
            self.generator.push(&Slice::new(start, terms, MILLISECOND.subsec_nanos(), Source::default()))?;
            self.drive()?;
        }
        Ok(())
    }

    fn sense(&mut self) -> Outcome<T, Sensed> {
        let sensed = self.bench.backend().sense().map_err(KitFailure::Backend)?;
        sensed.ok_or(KitFailure::Rule("it reports its counts"))
    }

    /// After a pause, the pulses that came out are those that it reports and the generator expects.
    fn check_rest(&mut self) -> Outcome<T> {
        self.bench.wait(100 * MILLISECOND);
        let now = self.bench.backend().now().map_err(KitFailure::Backend)?;
        require(now == self.generator.end(), "the clock waits at the last rest")?;
        let (sensed, pose) = (self.sense()?, self.generator.pose());
        let reported = self.generator.pose_at(&sensed.steps);
        for axis in self.drives.fitted().map(|drive| drive.axis) {
            require(
                sensed.steps[axis.index()] == self.bench.counted(axis),
                "it reports the pulses that it made",
            )?;
            require((reported[axis] - pose[axis]).abs() < 0.501, "every pulse is made once, the right way")?;
        }
        Ok(())
    }

    fn check_move(&mut self, way: f64) -> Outcome<T> {
        self.send(way, SLICES)?;
        self.until("the clock reaches the last command", |trial| {
            trial.generator.finish(trial.bench.backend()).map_err(KitFailure::Backend)
        })?;
        self.check_rest()
    }

    fn check_halt(&mut self) -> Outcome<T> {
        self.send(1.0, SLICES / 2)?;
        self.generator.stop(self.bench.backend()).map_err(KitFailure::Backend)?;
        self.check_recovery(Cause::Requested)
    }

    fn check_underrun(&mut self) -> Outcome<T> {
        self.send(-1.0, SLICES / 2)?;
        self.check_recovery(Cause::Underrun)?;
        require(!self.generator.lost().is_empty(), "an underrun reports the axes that were moving")
    }

    fn check_recovery(&mut self, cause: Cause) -> Outcome<T> {
        self.until("a halt and an underrun are reported", |trial| Ok(trial.sense()?.halt.is_some()))?;
        let halted = self.sense()?;
        self.bench.wait(100 * MILLISECOND);
        require(self.sense()?.steps == halted.steps, "no pulse comes after a halt")?;
        require(self.bench.backend().now().is_err(), "the clock gives an error during a halt")?;
        let recovery = self.generator.recover(self.bench.backend()).map_err(KitFailure::Backend)?;
        require(recovery == Recovery::Done(cause), "a halt is reported with its cause")?;
        self.check_rest()
    }
}
