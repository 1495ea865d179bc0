//! Expands cycles for the tests, and spells their ops in a few letters.

use canned_cycles::{CycleError, Expansion};
use gcode_ir::{Action, Axis, Cycle, Feed, Op, Pose, Rate, Shape};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

pub const FEED: Feed = Feed::PerMinute(120.0);
pub const ABOVE: Pose = Pose::xyz(0.0, 0.0, 30.0);

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The cycle's ops. They must end where the cycle says that they do.
pub fn expand(cycle: &Cycle, from: Pose) -> Result<Vec<Op>, CycleError> {
    let ops: Vec<Op> = Expansion::new(cycle, from, 100_000)?.collect();
    let reached = ops.iter().fold(from, |at, op| if let Op::Move(motion) = op { *motion.to() } else { at });
    let promised = cycle.end(&from);
    let agrees = |axis| (reached[axis] - promised[axis]).abs() <= 1e-8 + 1e-14 * promised[axis].abs();
    assert!(Axis::ALL.into_iter().all(agrees), "ends at {reached:?}, not {promised:?}");
    Ok(ops)
}

/// A word an op. A move is `r`apid, `f`eed, `t`ap, `cw` or `ccw`, with the axes that change; a lone Z
/// has no letter. After `@` comes an arc's centre.
pub fn spell(cycle: &Cycle, from: Pose) -> String {
    let short = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    let mut at = from;
    let words = expand(cycle, from).unwrap().into_iter().map(|op| match op {
        Op::Move(motion) => {
            let to = *motion.to();
            let moved: Vec<Axis> = Axis::ALL.into_iter().filter(|&a| short(to[a]) != short(at[a])).collect();
            at = to;
            let axes: String = match moved[..] {
                [Axis::Z] => short(to[Axis::Z]).to_string(),
                _ => moved.iter().map(|&axis| format!("{axis}{}", short(to[axis]))).collect(),
            };
            match (motion.shape(), motion.rate()) {
                (Shape::Arc(arc), _) => {
                    let [x, y] = arc.center().map(short);
                    format!("{}{axes}@{x},{y}", if arc.sweep() < 0.0 { "cw" } else { "ccw" })
                }
                (_, Rate::Rapid) => format!("r{axes}"),
                (_, Rate::Feed(_)) => format!("f{axes}"),
                _ => format!("t{axes}"),
            }
        }
        Op::Dwell(seconds) => format!("wait{seconds}"),
        Op::Action(Action::Spindle(Some(turn))) => format!("{turn:?}"),
        Op::Action(Action::Spindle(None)) => "off".into(),
        Op::Action(Action::OrientSpindle) => "orient".into(),
        Op::Action(Action::Stop { optional: false }) => "stop".into(),
        other => format!("{other:?}"),
    });
    words.collect::<Vec<_>>().join(" ")
}
