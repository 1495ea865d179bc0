//! Schedules of particular trajectories.

use gcode_ir::{Axis, Real, Slice, Source};
use step_gen::{Command, Drives};

use crate::recorder::Recorder;
use crate::truth::Truth;

const CLOCK: u32 = 100_000_000;

/// From rest to rest through `points`, in mm, at `nanos` a leg.
pub fn through<R: Real>(points: &[f64], nanos: u32) -> Vec<Slice<R, 1>> {
    let leg = |leg: &[f64]| {
        let terms = [0.0, 3.0, -2.0].map(|factor| R::of(factor * (leg[1] - leg[0])));
        Slice::new([leg[0]], [terms], nanos, Source::default())
    };
    points.windows(2).map(leg).collect()
}

fn play<R: Real>(slices: &[Slice<R, 1>]) -> Recorder {
    Recorder::new(CLOCK).play(&Drives::new([(Axis::X, 1000.0)]), slices, &[])
}

#[test]
fn an_axis_that_rests_on_a_half_step_does_not_chatter() {
    for (rest, pulses) in [(0.0105, 10), (-0.0105, 10), (0.0005, 0)] {
        let trembling = (0..200).map(|index| rest + [0.0, 1e-7, -1e-7, 1e-12][index % 4]);
        let points: Vec<_> = [0.0].into_iter().chain(trembling).collect();
        assert_eq!(play(&through::<f32>(&points, 1_000_000)).pulses(Axis::X).len(), pulses);
        assert_eq!(play(&through::<f64>(&points, 1_000_000)).pulses(Axis::X).len(), pulses);
    }
}

#[test]
fn times_go_on_past_32_bits_of_ticks() {
    // It moves all the time, so runs reach across the places where the low bits wrap.
    let points: Vec<_> = (0..=200).map(|leg| 0.1 * f64::from(leg) + 0.2003 * f64::from(leg % 3)).collect();
    let slices = through::<f64>(&points, 500_000_000);
    let (pulses, true_pulses) = (play(&slices).pulses(Axis::X), Truth::new(&slices, 0, 1000.0).pulses());
    assert!(pulses.last().unwrap().0 > 2 << 32);
    assert_eq!(pulses.len(), true_pulses.len());
    for ((tick, sign), (time, true_sign)) in pulses.into_iter().zip(true_pulses) {
        assert_eq!(sign, true_sign);
        assert!((tick as f64 / f64::from(CLOCK) - time).abs() <= 5e-6, "tick {tick} is due at {time} s");
    }
}

#[test]
fn the_count_does_not_drift_in_f32() {
    let points: Vec<_> = (0..=4000).map(|leg| 9000.0 + 0.012_345 * f64::from(leg % 4)).collect();
    let pulses = play(&through::<f32>(&points, 1_000_000)).pulses(Axis::X);
    assert_eq!(pulses.len(), 1000 * 2 * 37);
    assert_eq!(pulses.iter().map(|&(_, sign)| i64::from(sign)).sum::<i64>(), 0);
}

#[test]
fn a_steady_speed_packs_into_long_runs_and_is_not_at_rest() {
    let slice =
        |index| Slice::new([0.05 * f64::from(index)], [[0.05, 0.0, 0.0]], 1_000_000, Source::default());
    let recorder = play::<f64>(&(0..400).map(slice).collect::<Vec<_>>());
    let runs = recorder.commands.iter().filter(|command| matches!(command, Command::Run(_))).count();
    assert_eq!(recorder.pulses(Axis::X).len(), 20_000);
    assert!(runs <= 100, "{runs} runs");
    assert!(
        !recorder.commands.iter().any(|command| matches!(command, Command::Horizon { at_rest: true, .. }))
    );
}
