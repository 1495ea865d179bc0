//! What holds for every trajectory.

use std::time::Duration;

use gcode_ir::{Action, Real, Slice, Source};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use step_gen::{Command, Drives, Tick};

use crate::motion::{AXES, Motion, motions};
use crate::recorder::{Recorder, time_of};
use crate::truth::{THRESHOLD, Truth};

const CLOCKS: &[u32] = &[1_000_000, 1_843_200, 16_000_000, 72_000_000, 100_000_000, u32::MAX];
const SLOW_CLOCKS: &[u32] = &[10_000, 32_768, 250_000];

/// Every pulse is within `bound` seconds of its true time, and the count follows the position.
fn check<R: Real>(motion: &Motion, drives: &Drives, bound: f64) {
    let slices = motion.slices::<R>();
    let recorder = Recorder::new(motion.clock_rate).play(drives, &slices, &[]);
    for (slot, axis) in AXES.into_iter().enumerate() {
        let truth = Truth::new(&slices, slot, motion.waves[slot].steps_per_mm);
        let (pulses, true_pulses) = (recorder.pulses(axis), truth.pulses());
        assert_eq!(pulses.len(), true_pulses.len());
        assert!(pulses.is_sorted_by(|earlier, later| earlier.0 < later.0));
        let mut count = 0.0;
        for ((tick, sign), (true_time, true_sign)) in pulses.into_iter().zip(true_pulses) {
            let time = tick as f64 / f64::from(motion.clock_rate);
            assert_eq!(sign, true_sign);
            assert!((time - true_time).abs() <= bound, "a pulse at {time} s is due at {true_time} s");
            // The count is farthest off just before a late pulse, or just after an early one.
            for count in [count, count + f64::from(sign)] {
                let position = truth.position(time);
                assert!((position - count).abs() <= 1.0, "the count is {count} at {position} steps");
            }
            count += f64::from(sign);
        }
        assert!((truth.position(f64::INFINITY) - count).abs() <= THRESHOLD);
    }
}

#[test]
fn a_peak_that_grazes_the_threshold_gets_its_pulses_only_if_it_passes() {
    for steps in 20..220 {
        for (excess, pulses) in [(1e-7, 2 * steps + 2), (-1e-7, 2 * steps)] {
            // The parabola peaks at a quarter of its first term, which the scale puts at the threshold.
            let rise = 0.37 + steps as f32 * 0.013;
            let scale = (steps as f64 + THRESHOLD + excess) / (f64::from(rise) / 4.0);
            let slices = [Slice::new([0.0], [[rise, -rise, 0.0]], 10_000_000, Source::default())];
            let recorder = Recorder::new(100_000_000).play(&Drives::new([(AXES[0], scale)]), &slices, &[]);
            assert_eq!(recorder.pulses(AXES[0]).len(), pulses, "{steps} steps and {excess}");
        }
    }
}

/// Bursts of actions, each before a slice or after the last.
fn actions() -> impl Strategy<Value = Vec<usize>> {
    vec((0..=20_usize, 1..6_usize), 0..5).prop_map(|mut bursts| {
        bursts.sort();
        bursts.into_iter().flat_map(|(before, count)| vec![before; count]).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 192,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pulses_are_within_five_microseconds_in_f64(motion in motions(CLOCKS)) {
        check::<f64>(&motion, &motion.drives(), 5e-6);
    }

    #[test]
    fn pulses_are_within_five_microseconds_in_f32(motion in motions(CLOCKS)) {
        check::<f32>(&motion, &motion.drives(), 5e-6);
    }

    #[test]
    fn pulses_keep_a_chosen_bound(motion in motions(&CLOCKS[2..]), micros in 1..400_u64) {
        let bound = Duration::from_micros(micros);
        check::<f64>(&motion, &motion.drives().with_timing_error(bound), bound.as_secs_f64());
    }

    #[test]
    fn a_slow_clock_times_pulses_to_its_ticks(motion in motions(SLOW_CLOCKS)) {
        let bound = (1.0 / f64::from(motion.clock_rate)).max(5e-6);
        check::<f32>(&motion, &motion.drives(), bound);
    }

    #[test]
    fn commands_are_in_order_and_actions_on_time(motion in motions(CLOCKS), actions in actions()) {
        let slices = motion.slices::<f32>();
        let commands = Recorder::new(motion.clock_rate).play(&motion.drives(), &slices, &actions).commands;
        let start_of = |slice: usize| {
            (slices[0].duration().as_nanos() * slice as u128 * u128::from(motion.clock_rate) / 1_000_000_000) as u64
        };
        prop_assert!(commands.is_sorted_by_key(time_of));

        let (mut sent, mut last_horizon) = (Vec::new(), None);
        for command in commands {
            match command {
                Command::Action(at, action) => sent.push((at.0, action.value)),
                Command::Horizon { until, at_rest } => last_horizon = Some((until, at_rest)),
                Command::Run(run) => {
                    let line = run.source.line() as usize;
                    // A slice ends in the tick in which the next one starts.
                    prop_assert!((start_of(line - 1)..=start_of(line)).contains(&run.start.0));
                }
                _ => {}
            }
        }
        let due = actions.iter().zip(0..).map(|(&before, k)| (start_of(before), Action::Auxiliary(k)));
        prop_assert_eq!(sent, due.collect::<Vec<_>>());
        prop_assert_eq!(last_horizon, Some((Tick(start_of(slices.len())), true)));
    }

    #[test]
    fn back_pressure_changes_nothing(
        motion in motions(CLOCKS),
        actions in actions(),
        refusals in vec(any::<bool>(), 1..24),
    ) {
        let (slices, drives) = (motion.slices::<f64>(), motion.drives());
        let free = Recorder::new(motion.clock_rate).play(&drives, &slices, &actions);
        let pressed = Recorder::refusing(motion.clock_rate, &refusals).play(&drives, &slices, &actions);
        prop_assert_eq!(free.commands, pressed.commands);
    }
}
