//! Hole cycles, judged by replaying their ops against a model of the stock.

use canned_cycles::{CycleError, Expansion};
use gcode_ir::{Action, Axis, Cycle, Feed, HoleCut, Holes, Op, Peck, Pose, Rate, Retreat, Tapping, Turn};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const FEED: Feed = Feed::PerMinute(120.0);
const ABOVE: Pose = Pose::xyz(0.0, 0.0, 30.0);

fn expand(holes: Holes) -> Result<Vec<Op>, CycleError> {
    Ok(Expansion::new(&Cycle::Holes(holes), ABOVE, 100_000)?.collect())
}

fn spelled(holes: Holes) -> String {
    let words = expand(holes).into_iter().flatten().map(|op| match op {
        Op::Move(motion) => match motion.rate() {
            Rate::Rapid => format!("r{}", motion.to()[Axis::Z]),
            Rate::Feed(_) => format!("f{}", motion.to()[Axis::Z]),
            _ => format!("t{}", motion.to()[Axis::Z]),
        },
        Op::Dwell(seconds) => format!("wait{seconds}"),
        Op::Action(Action::Spindle(Some(turn))) => format!("{turn:?}"),
        Op::Action(Action::Spindle(None)) => "off".into(),
        other => format!("{other:?}"),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn pecks_break_or_clear_the_chip() {
    let mut hole = Holes::new(ABOVE, 1.0, -6.0, FEED);
    hole.peck = Some(Peck::new(3.0, Retreat::By(0.5)));
    assert_eq!(spelled(hole), "r1 f-2 r-1.5 f-5 r-4.5 f-6 r1");
    hole.peck = Some(Peck::new(3.0, Retreat::Full { gap: 0.5 }));
    assert_eq!(spelled(hole), "r1 f-2 r1 r-1.5 f-5 r1 r-4.5 f-6 r1");
}

#[test]
fn a_tap_reverses_at_each_end() {
    let mut tapping = Tapping::new(Turn::Cw, 1.0);
    tapping.exit_dwell = 0.5;
    let mut hole = Holes::new(Pose::xyz(5.0, 0.0, 0.0), 2.0, -4.0, FEED);
    (hole.cut, hole.dwell, hole.retract) = (HoleCut::Tap(tapping), 0.25, 30.0);
    assert_eq!(spelled(hole), "r30 r2 Cw t-4 off wait0.25 Ccw t2 off wait0.5 Cw r30");
}

#[test]
fn a_depth_that_is_a_whole_number_of_pecks_leaves_no_sliver() {
    let mut hole = Holes::new(ABOVE, 0.1, -0.2, FEED);
    hole.peck = Some(Peck::new(0.1, Retreat::By(0.0)));
    assert_eq!(spelled(hole).matches('f').count(), 3);
}

#[test]
fn bad_or_endless_cycles_are_refused_before_the_first_move() {
    let mut hole = Holes::new(ABOVE, 0.0, -90_000.0, FEED);
    hole.peck = Some(Peck::new(0.001, Retreat::By(1.0)));
    assert_eq!(expand(hole), Err(CycleError::TooManyPasses { needed: 90_000_000, limit: 100_000 }));
    hole.peck = Some(Peck::new(0.0, Retreat::By(1.0)));
    assert_eq!(expand(hole), Err(CycleError::Invalid("peck depth")));
    assert_eq!(expand(Holes::new(ABOVE, f64::NAN, -1.0, FEED)), Err(CycleError::Invalid("level")));
    let mut inside = Holes::new(ABOVE, 2.0, -5.0, FEED);
    inside.retract = 0.0;
    assert_eq!(expand(inside), Err(CycleError::Invalid("retract level")));
}

fn any_holes() -> impl Strategy<Value = Holes> {
    let peck = prop::option::of((0.2..9.0, 0.0..3.0, any::<bool>()));
    (-5.0..5.0, 0.1..25.0, 0.0..20.0, 1..4_u32, peck, any::<bool>()).prop_map(
        |(approach, depth, lift, count, peck, taps): (f64, f64, f64, _, _, _)| {
            let mut holes = Holes::new(Pose::xyz(7.0, -3.0, 0.0), approach, approach - depth, FEED);
            (holes.last, holes.count, holes.retract) = (Pose::xyz(40.0, 9.0, 0.0), count, approach + lift);
            holes.peck = peck.map(|(depth, gap, full)| {
                Peck::new(depth, if full { Retreat::Full { gap } } else { Retreat::By(gap) })
            });
            if taps {
                holes.cut = HoleCut::Tap(Tapping::new(Turn::Ccw, 0.8));
            }
            holes
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_hole_is_cut_to_depth_and_no_rapid_meets_stock(holes in any_holes()) {
        let taps = holes.cut != HoleCut::Drill;
        let (mut at, mut floor, mut spindle, mut finished) = (ABOVE, holes.approach, None, 0);
        for op in expand(holes).unwrap() {
            if let Op::Action(Action::Spindle(turn)) = op {
                spindle = turn;
            }
            let Op::Move(motion) = op else { continue };
            let (from, to) = (at[Axis::Z], motion.to()[Axis::Z]);
            if motion.to()[Axis::X] != at[Axis::X] {
                prop_assert!(from == to && to >= holes.retract.min(30.0), "crosses level, and clear of the stock");
                floor = holes.approach;
            } else if motion.rate() == Rate::Rapid {
                prop_assert!(to >= floor - 1e-9);
                prop_assert!(!taps || from.min(to) >= holes.approach);
            } else {
                prop_assert!(to >= holes.bottom && floor - to <= holes.peck.map_or(99.0, |peck| peck.depth) + 1e-6);
                let threading = if to < from { Turn::Ccw } else { Turn::Cw };
 prop_assert!(!taps || spindle == Some(threading));
                floor = floor.min(to);
                finished += u32::from(to == holes.bottom);
            }
            at = *motion.to();
        }
        prop_assert_eq!((finished, at[Axis::Z]), (holes.count, holes.retract));
    }
}
