//! Gears and pulse timing.

use std::time::Duration;

use gcode_ir::{Axis, Slice, Source};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use step_gen::{
    Backend, Command, Direction, Drive, Drives, PulseTiming, ScheduleError, Simulator, StepError,
    StepGenerator, StepRun, Tick,
};

use crate::motion::{AXES, motions};
use crate::recorder::Recorder;
use crate::schedule::through;
use crate::truth::{THRESHOLD, Truth};

/// High, low, set-up and hold, in nanoseconds.
pub fn timing(nanos: [u64; 4]) -> PulseTiming {
    let [high, low, setup, hold] = nanos.map(Duration::from_nanos);
    PulseTiming::new(high, low, setup, hold)
}

fn timed(timing: PulseTiming) -> Drives {
    Drives::of([Drive::new(Axis::X, 1000.0).with_timing(timing)])
}

#[test]
fn a_speed_that_the_drive_cannot_take_is_refused() {
    let (edges, too_fast) = (timing([2500, 2500, 5000, 5000]), Err(StepError::PulseRate(Axis::X)));
    // At 1 MHz, 2.5 µs is rounded up to three ticks.
    for (timing, clock, top) in [
        (edges, 100_000_000, 200.0),
        (edges, 1_000_000, 166.66),
        (edges.with_max_rate(50_000), 100_000_000, 50.0),
    ] {
        assert_eq!(timed(timing).check_velocity(Axis::X, top, clock), Ok(()));
        assert_eq!(timed(timing).check_velocity(Axis::X, top + 0.01, clock), too_fast);
        let mut generator = StepGenerator::new(&timed(timing), [0.0], clock).unwrap();
        let at = |speed: f64| Slice::new([0.0], [[speed / 1000.0, 0.0, 0.0]], 1_000_000, Source::default());
        assert_eq!(generator.push(&at(top + 0.01)), too_fast);
        assert_eq!(generator.push(&at(top - 0.01)), Ok(()));
    }
    for bad in [timing([1_000_001, 1, 1, 1]), edges.with_max_rate(0)] {
        assert_eq!(timed(bad).validate(), Err(StepError::Timing(Axis::X)));
    }
    assert_eq!(Drives::of([Drive::geared(Axis::X, 5, 0)]).validate(), Err(StepError::Scale(Axis::X)));
}

#[test]
fn the_simulator_checks_every_edge() {
    let run = |direction, start, (interval, add, count)| {
        let mut run = StepRun::new(Axis::X, direction, Tick(start));
        (run.interval, run.add, run.count) = (interval, add, count);
        Command::Run(run)
    };
    let (on, back, one) = (Direction::Forward, Direction::Backward, (0, 0, 1));
    let (close, soon) =
        (Some(ScheduleError::PulseTiming(Axis::X)), Some(ScheduleError::DirectionTiming(Axis::X)));
    let simulator =
        || Simulator::new().with_drives(&timed(timing([2000, 3000, 5000, 4000]))).with_clock_rate(1_000_000);
    assert_eq!(simulator().offer(&run(on, 4, one)).err(), soon);
    for (command, error) in [
        (run(on, 104, one), close),
        (run(on, 105, (7, -1, 4)), None),
        (run(on, 105, (7, -1, 5)), close),
        (run(back, 110, one), soon),
        (run(back, 111, (4, 1, 3)), close),
        (run(back, 111, one), None),
    ] {
        let mut simulator = simulator();
        assert!(simulator.offer(&run(on, 100, one)).is_ok());
        assert_eq!(simulator.offer(&command).err(), error, "{command:?}");
    }
}

#[test]
fn a_drive_that_is_slow_to_reverse_loses_no_step_at_any_depth() {
    let drives = timed(timing([2000, 2000, 1_000_000, 1_000_000]));
    let points: Vec<_> = (0..=101).map(|leg| 0.0123 * f64::from(leg % 2) + 0.001 * f64::from(leg)).collect();
    for depth in [Some(1), Some(3), None] {
        let mut simulator = Simulator::new().with_drives(&drives);
        let mut generator = StepGenerator::new(&drives, [0.0], simulator.clock_rate()).unwrap();
        generator.set_depth(depth);
        for slice in through::<f32>(&points, 1_000_000) {
            generator.push(&slice).unwrap();
            generator.drive(&mut simulator).unwrap();
        }
        assert_eq!(generator.finish(&mut simulator), Ok(true));
        assert_eq!(simulator.steps(Axis::X), 113, "{depth:?}");
    }
}

#[test]
fn a_billion_steps_through_a_gear_do_not_drift() {
    // 10 mm in each slice of 10 ms, for 32 wraps of a 32-bit timer.
    let (pulses, mm, slices) = (131_072, 175, 140_000);
    let mut simulator = Simulator::new();
    let mut generator =
        StepGenerator::new(&Drives::of([Drive::geared(Axis::X, pulses, mm)]), [0.0], 100_000_000).unwrap();
    generator.set_depth(Some(1));
    for index in 0..slices {
        let slice = Slice::new([10.0 * index as f64], [[10.0_f32, 0.0, 0.0]], 10_000_000, Source::default());
        generator.push(&slice).unwrap();
        generator.drive(&mut simulator).unwrap();
        let nearest = (2 * 10 * (index + 1) * pulses + mm) / (2 * mm);
        assert_eq!(
            (simulator.steps(Axis::X), generator.end()),
            (nearest as i64, Tick((index + 1) * 1_000_000))
        );
    }
    assert!(simulator.pulses() > 1_000_000_000);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pulses_keep_their_distance_and_their_count(
        motion in motions(&[16_000_000, 100_000_000]),
        [high, low, setup, hold] in [100..1900_u64, 100..1900, 100..300_000, 100..300_000],
    ) {
        let drive = |slot: usize| Drive::new(AXES[slot], motion.waves[slot].steps_per_mm);
        let drives = Drives::of([0, 1].map(|slot| drive(slot).with_timing(timing([high, low, setup, hold]))));
        let slices = motion.slices::<f32>();
        let recorder = Recorder::new(motion.clock_rate).play(&drives, &slices, &[]);
        for slot in [0, 1] {
            let pulses = recorder.pulses(AXES[slot]);
            for pair in pulses.windows(2) {
                let nanos = (pair[1].0 - pair[0].0) * 1_000_000_000 / u64::from(motion.clock_rate);
                assert!(nanos >= high + if pair[0].1 == pair[1].1 { low } else { low.max(hold + setup) });
            }
            let end = Truth::new(&slices, slot, motion.waves[slot].steps_per_mm).position(f64::INFINITY);
            prop_assert!((end - pulses.iter().map(|&(_, sign)| f64::from(sign)).sum::<f64>()).abs() <= THRESHOLD);
        }
    }
}
