//! Lathe programs, all the way to pulses.

use chipload::steps::SpindleModel;
use chipload::{Axis, Simulator};

use crate::dialects::check::{lines, machine, run};
use crate::rig::{Recorder, finish, job};

const SHAFT: &str = include_str!("../../../examples/shaft.nc");

/// The steps of X, Z and C, and the time of C's last pulse in seconds.
fn stepped(name: &str, keys: &str, program: &str) -> ([i64; 3], f64) {
    let text = lines(program);
    let mut recorder = Recorder::new();
    recorder.simulator = Simulator::new().with_spindle(SpindleModel::new(4096));
    let mut job = job(&machine(name, keys), &text, recorder);
    finish(&mut job).unwrap();
    let last = job.backend().pulse_times(Axis::C).last().map_or(0.0, |&ticks| ticks as f64 / 1e8);
    ([Axis::X, Axis::Z, Axis::C].map(|axis| job.backend().simulator.steps(axis)), last)
}

#[test]
fn the_shaft_runs_with_no_warning() {
    let items = run(&machine("gsk980tdc", ""), SHAFT.as_bytes());
    assert!(items.iter().all(|item| matches!(item, Ok(chipload::PathItem::Op(_)))));
    // A pulse of X is a micrometre of diameter.
    assert_eq!(stepped("gsk980tdc", "", SHAFT).0, [60_000, 40_000, 0]);
}

#[test]
fn a_pulse_of_the_yh990_is_a_micrometre_of_the_slide() {
    let program = "M03 S400 | G00 X20 Z3 | G93 X16 Z-10 F300 | G92 X15 Z-8 F1 | G00 X24 | M30";
    assert_eq!(stepped("yh990", "", program).0, [12_000, 3000, 0]);
}

/// The feed is that over the work: 50 mm at 600 mm/min take 5 s, and the ramps a little more.
#[test]
fn polar_and_cylindrical_cuts_turn_the_spindle_at_the_feed() {
    let keys = "start.X = 60 | axes.C = {}";
    let (steps, seconds) = stepped("gsk980tdc", keys, "G12.1 | G01 X0 C40 F600 | G13.1 | M30");
    assert_eq!(steps, [20_000, 0, 90_000]);
    assert!((5.0..5.3).contains(&seconds), "{seconds}");
    let (steps, seconds) = stepped("gsk980tdc", keys, "G7.1 C28.6479 | G01 Z-30 C80 F600 | G7.1 C0 | M30");
    assert_eq!(steps, [0, -30_000, 80_000]);
    assert!((5.0..5.3).contains(&seconds), "{seconds}");
}
