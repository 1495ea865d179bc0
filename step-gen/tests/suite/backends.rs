//! The test kit passes on our backends, and fails on a faulty one.

use std::time::Duration;

use gcode_ir::{Axis, Slice, Source};
use step_gen::{
    Backend, Bench, Command, Drive, Drives, Flow, KitFailure, Offer, Recorder, ScheduleError, Sensed,
    Setpoints, Simulator, StepGenerator, Steps, Switches, Tick, check_backend,
};

use crate::schedule::through;

fn drives() -> Drives {
    Drives::of([Drive::new(Axis::X, 80.0), Drive::new(Axis::C, 80.0).with_inversion(true)])
}

/// A backend that has a simulator inside.
struct Simulated<B>(B, fn(&mut B) -> &mut Simulator);

impl<B: Backend> Bench for Simulated<B> {
    type Backend = B;

    fn backend(&mut self) -> &mut B {
        &mut self.0
    }

    fn wait(&mut self, time: Duration) {
        let _ = self.1(&mut self.0).advance(time.as_nanos() as u64 / 10);
    }

    fn counted(&mut self, axis: Axis) -> i64 {
        self.1(&mut self.0).steps(axis)
    }
}

struct Bus(Setpoints, Steps);

impl Bench for Bus {
    type Backend = Setpoints;

    fn backend(&mut self) -> &mut Setpoints {
        &mut self.0
    }

    fn wait(&mut self, time: Duration) {
        (0..time.as_micros() / 250).for_each(|_| self.1 = self.0.cycle(Switches::NONE, 0));
    }

    fn counted(&mut self, axis: Axis) -> i64 {
        self.1[axis.index()] * if axis == Axis::C { -1 } else { 1 }
    }
}

#[test]
fn the_kit_passes_on_the_simulator_the_recorder_and_the_setpoints() {
    let paced = || Simulator::new().with_queue(2_000_000);
    for simulator in [Simulator::new(), paced(), Simulator::new().with_lag(200_000)] {
        assert_eq!(check_backend(&mut Simulated(simulator, |simulator| simulator), &drives()), Ok(()));
    }
    let mut recorded = Simulated(Recorder::new(paced(), Vec::new()), Recorder::backend_mut);
    assert_eq!(check_backend(&mut recorded, &drives()), Ok(()));
    let runs = recorded.0.log().unwrap().iter().filter(|command| matches!(command, Command::Run(_))).count();
    assert_eq!(runs as u64, recorded.0.backend().runs());
    let setpoints = Setpoints::new(&drives(), 100_000_000, 25_000, 40).unwrap();
    assert_eq!(check_backend(&mut Bus(setpoints, [0; 6]), &drives()), Ok(()));
}

/// It cannot be halted, and may drop the last pulse of each run.
struct Faulty(Simulator, u32);

impl Backend for Faulty {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.0.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let mut command = *command;
        if let Command::Run(run) = &mut command {
            run.count = (run.count - self.1).max(1);
        }
        self.0.offer(&command)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.0.now()
    }

    fn sense(&mut self) -> Result<Option<Sensed>, ScheduleError> {
        self.0.sense()
    }
}

#[test]
fn the_kit_finds_dropped_pulses_and_an_ignored_halt() {
    for (dropped, rule) in
        [(1, "every pulse is made once, the right way"), (0, "a halt is reported with its cause")]
    {
        let mut bench = Simulated(Faulty(Simulator::new(), dropped), |faulty| &mut faulty.0);
        assert_eq!(check_backend(&mut bench, &drives()), Err(KitFailure::Rule(rule)));
    }
}

#[test]
fn setpoints_follow_the_trajectory() {
    let drives = Drives::of([Drive::geared(Axis::X, 131_072, 10)]);
    let (mut setpoints, slice) = (
        Setpoints::new(&drives, 100_000_000, 100_000, 200).unwrap(),
        through::<f32>(&[0.0, 2.0], 100_000_000)[0],
    );
    let mut generator = StepGenerator::new(&drives, [0.0], 100_000_000).unwrap();
    generator.push(&slice).unwrap();
    for cycle in 1..=110 {
        generator.finish(&mut setpoints).unwrap();
        let due = slice.position((f64::from(cycle) / 100.0).min(1.0))[0] * 13_107.2;
        assert!((setpoints.cycle(Switches::NONE, 0)[0] as f64 - due).abs() <= 1.0);
    }
}

#[test]
fn setpoints_wait_out_a_head_start_and_the_generator_knows_its_deadline() {
    let drives = Drives::of([Drive::new(Axis::X, 1000.0)]);
    let mut setpoints = Setpoints::new(&drives, 100_000_000, 100_000, 200).unwrap();
    let mut generator = StepGenerator::new(&drives, [0.0], 100_000_000).unwrap();
    generator.set_head_start(5_000_000);
    let mut counts = Vec::new();
    for index in 0..200 {
        let slice =
            Slice::new([f64::from(index) * 0.01], [[0.01_f32, 0.0, 0.0]], 1_000_000, Source::default());
        generator.push(&slice).unwrap();
        generator.drive(&mut setpoints).unwrap();
        counts.push(setpoints.cycle(Switches::NONE, 0)[0]);
        let has_deadline = generator.deadline(setpoints.now().unwrap()).is_some();
        assert!(index >= 50 || !has_deadline);
        assert!(index < 100 || has_deadline);
    }
    assert!(counts[..50].iter().all(|count| *count == 0) && counts[199] > 1000, "{counts:?}");
    assert!(setpoints.now().is_ok());
}

#[test]
fn a_full_backend_ends_a_head_start() {
    let drives = Drives::of([Drive::new(Axis::X, 1000.0)]);
    let mut setpoints = Setpoints::new(&drives, 100_000_000, 100_000, 2).unwrap();
    let mut generator = StepGenerator::new(&drives, [0.0], 100_000_000).unwrap();
    generator.set_head_start(u32::MAX);
    let filled = (0..200).any(|index| {
        let slice =
            Slice::new([f64::from(index) * 0.01], [[0.01_f32, 0.0, 0.0]], 1_000_000, Source::default());
        assert_eq!(generator.deadline(Tick(0)), None);
        generator.push(&slice).unwrap();
        generator.drive(&mut setpoints).unwrap() == Flow::Full
    });
    assert!(filled && generator.deadline(Tick(0)).is_some());
}
