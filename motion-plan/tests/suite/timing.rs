//! Cycle times, against closed forms.

use std::f64::consts::TAU;

use gcode_ir::{Arc, Feed, Move, Op, Plane, Pose};

use crate::bench::{Bench, cut};
use crate::judge::Rig;

/// The time-optimal move from rest to rest on the mill, by its three regimes.
fn optimum(length: f64, speed: f64) -> f64 {
    let (acceleration, jerk): (f64, f64) = (1000.0, 20_000.0);
    let ramp = (speed / jerk).sqrt().min(acceleration / jerk);
    let run_up = speed / (jerk * ramp) + ramp;
    let short = (length / (2.0 * jerk)).cbrt();
    match length {
        _ if length >= speed * run_up => length / speed + run_up,
        _ if short <= acceleration / jerk => 4.0 * short,
        _ => ramp + (ramp * ramp + 4.0 * length / acceleration).sqrt(),
    }
}

#[test]
fn a_lone_move_is_time_optimal_to_a_few_ticks() {
    for (length, speed) in [(0.01, 100.0), (1.0, 100.0), (8.0, 100.0), (300.0, 100.0), (20.0, 5.0)] {
        let (seconds, best) = (Bench::of([cut(length, 0.0, speed)]).finish(), optimum(length, speed));
        assert!(best <= seconds && seconds <= best + 0.005, "{length} mm: {seconds} against {best}");
    }
}

#[test]
fn acceleration_runs_on_across_short_blocks() {
    let seconds = Bench::of((1..=600).map(|i| cut(f64::from(i) * 0.1, 0.0, 50.0))).finish();
    assert!(seconds <= optimum(60.0, 50.0) + 0.005, "{seconds}");
}

#[test]
fn a_thousand_blocks_are_looked_through() {
    // Braking from 100 mm/s takes 7.5 mm, which is over a thousand of these.
    let ops = || (1..=8000).map(|i| cut(f64::from(i) * 0.007, 0.0, 100.0));
    let run = move || Bench::<f64, 4096>::new(&Rig::mill(), ops(), Vec::new()).finish();
    let seconds = std::thread::Builder::new().stack_size(64 << 20).spawn(run).unwrap().join().unwrap();
    assert!(seconds <= optimum(56.0, 100.0) + 0.005, "{seconds}");
    assert!(Bench::<f64, 16>::new(&Rig::mill(), ops(), Vec::new()).finish() > seconds);
}

#[test]
fn a_circle_is_cut_at_its_feed() {
    let lap = Move::arc(Pose::ZERO, Arc::new(Plane::XY, [15.0, 0.0], TAU), Feed::PerMinute(2400.0));
    let seconds = Bench::of([lap.into(); 3]).finish();
    assert!(seconds <= 1.01 * optimum(3.0 * TAU * 15.0, 40.0), "{seconds}");
}

#[test]
fn square_corners_overlap_unless_they_are_exact_stops() {
    let sides = [cut(15.0, 0.0, 100.0), cut(15.0, 15.0, 100.0), cut(0.0, 15.0, 100.0), cut(0.0, 0.0, 100.0)];
    assert!(Bench::of(sides).finish() < 4.0 * optimum(15.0, 100.0) - 0.05);
    let stopping =
        sides.map(|op| if let Op::Move(motion) = op { motion.with_exact_stop(true).into() } else { op });
    assert!(Bench::of(stopping).finish() >= 4.0 * optimum(15.0, 100.0));
}

#[test]
fn noise_that_nearly_fills_the_tolerance_costs_little() {
    let noise = |i: i32| if i == 300 { 0.0 } else { 0.007 * f64::from(i * i).sin() };
    let seconds = Bench::<f64, 512>::new(
        &Rig::mill(),
        (1..=300).map(|i| cut(f64::from(i) * 0.15, noise(i), 50.0)),
        Vec::new(),
    )
    .finish();
    assert!(seconds <= 1.3 * optimum(45.0, 50.0), "{seconds}");
}

#[test]
fn a_fillet_is_faired_and_its_walls_stay_true() {
    let fillet = Arc::new(Plane::XY, [40.0, 2.5], TAU / 4.0);
    let fillet = Move::arc(Pose::xyz(42.5, 2.5, 0.0), fillet, Feed::PerMinute(3300.0));
    let mut bench = Bench::of([cut(40.0, 0.0, 55.0), fillet.into(), cut(42.5, 42.5, 55.0)]);
    while bench.step() {
        let [x, y, z, ..] = bench.judge.position();
        // The acceleration limit alone would allow 50 mm/s.
        assert!(bench.judge.speed > 37.0 || x < 30.0 || y > 12.5, "{} mm/s", bench.judge.speed);
        assert!(z == 0.0 && (x > 25.0 || y.abs() < 5e-4), "{y} mm off at {x}");
    }
    bench.finish();
}

#[test]
fn a_slow_axis_does_not_slow_moves_that_do_not_use_it() {
    let mut rig = Rig::mill();
    rig.axes[2] = [2.0, 20.0, 200.0];
    let path = [cut(30.0, 0.0, 80.0), cut(60.0, 3.0, 80.0), cut(60.0, 40.0, 80.0)];
    let seconds = Bench::<f64, 128>::new(&rig, path, Vec::new()).finish();
    assert!(seconds <= Bench::of(path).finish() + 0.002, "{seconds}");
}
