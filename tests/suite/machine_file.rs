//! What a machine file sets, and what is refused by name.

use chipload::ir::Pose;
use chipload::steps::StepError;
use chipload::{Axis, Job, Machine, MachineError, Simulator};

use crate::rig::{mill, moves};

fn refusal(keys: &str) -> String {
    Machine::from_toml(&format!("dialect = 'gsk218mc'\n{keys}")).expect_err(keys).to_string()
}

#[test]
fn an_unknown_key_is_named_with_its_line() {
    for table in ["", "axes.X.", "offsets.1.", "cycles.", "motion."] {
        let message = refusal(&format!("{table}colour = 1"));
        assert!(message.contains("colour") && message.contains("line 2"), "{message}");
    }
}

#[test]
fn an_unusable_key_or_value_is_named() {
    for (keys, named) in [
        ("start = {", "line 2"),
        ("start.X = 'far'", "line 2"),
        ("start.Q = 1", "Q"),
        ("start.A = 1", "start.A"),
        ("start.X = nan", "start.X"),
        ("work_offsets.G53.X = 1", "work_offsets.G53"),
        ("work_offsets.G54.Z = inf", "work_offsets.G54.Z"),
        ("reference_points.0.X = 1", "reference_points.0"),
        ("reference_points.5.X = 1", "reference_points.5"),
        ("offsets.0.length = 1", "offsets.0"),
        ("offsets.1.radius = 1e7", "offsets.1.radius"),
        ("offsets.1.tip = 10", "offsets.1.tip"),
        ("parameters.fast = 1", "fast"),
        ("parameters.'12#1' = 2", "12#1"),
        ("parameters.139 = 9", "139"),
        ("cycles.peck_clearance = -1", "cycles.peck_clearance"),
        ("axes.Y.steps_per_mm = 0", "steps per mm of Y"),
        ("axes.Y.max_velocity = -5", "velocity limit of Y"),
        ("axes.Z.max_acceleration = nan", "acceleration limit of Z"),
        ("axes.Z.max_jerk = inf", "jerk limit of Z"),
        ("axes.X.travel = [5, -5]", "travel of X"),
        ("axes.X.travel = [nan, 5]", "travel of X"),
        ("motion.tolerance = 0", "tolerance"),
        ("motion.rapid = 'curly'", "curly"),
    ] {
        let message = refusal(keys);
        assert!(message.contains(named), "{keys} gives: {message}");
    }
}

#[test]
fn the_dialect_must_be_named_and_known() {
    assert_eq!(Machine::from_toml("").err(), Some(MachineError::NoDialect));
    assert_eq!(
        Machine::from_toml("dialect = 'loom'").err(),
        Some(MachineError::UnknownDialect("loom".into()))
    );
}

#[test]
fn a_byte_order_mark_is_ignored() {
    assert_eq!(Machine::from_toml("\u{feff}dialect = 'gsk218mc'").unwrap().dialect().name, "gsk218mc");
}

#[test]
fn a_key_with_no_effect_gets_a_warning() {
    let machine = mill("parameters.9999 = 1\noffsets.1.x = 2");
    let [parameter, offset] = machine.warnings() else { panic!("{:?}", machine.warnings()) };
    assert!(parameter.contains("9999") && offset.contains("offsets.1.x"));
}

#[test]
fn offsets_and_points_place_the_path() {
    let machine = mill(
        "start = { X = 1, Y = 2, Z = 3 }\nwork_offsets.G55 = { X = 100, Z = -50 }\n\
         offsets.7.length = 20\nreference_points.1.X = 300",
    );
    let ends = moves(&machine, "G55 G00 X5\nG43 H7 Z1\nG91 G28 X0\nM30");
    assert_eq!(ends[..2], [(1, Pose::xyz(105.0, 2.0, 3.0)), (2, Pose::xyz(105.0, 2.0, -29.0))]);
    assert_eq!(ends.last(), Some(&(3, Pose::xyz(300.0, 2.0, -29.0))));
}

#[test]
fn a_named_key_wins_over_a_parameter() {
    let x_after = |keys| moves(&mill(keys), "G54 G00 X1\nM30")[0].1[Axis::X];
    assert_eq!(x_after("parameters.15 = 10"), 11.0);
    assert_eq!(x_after("parameters.15 = 10\nwork_offsets.G54.X = 20"), 21.0);
}

#[test]
fn a_table_fits_its_axis() {
    assert!(mill("axes.C = {}").axes().eq([Axis::X, Axis::Y, Axis::Z, Axis::C]));
}

#[test]
fn a_clock_too_slow_for_the_top_speed_is_refused_before_any_motion() {
    let job = Job::new(&mill(""), &b"M30"[..], Simulator::new().with_clock_rate(100_000));
    assert_eq!(job.err(), Some(MachineError::Steps(StepError::PulseRate(Axis::Z))));
}
