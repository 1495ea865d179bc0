//! Every kind of hole, spelled out, and replayed against a model of the stock and the spindle.

use gcode_ir::{
    Action, Axis, Boring, Cycle, HoleCut, Holes, Op, Peck, Plane, Pose, Rate, Retreat, Tapping, Turn,
    Withdrawal,
};
use proptest::prelude::*;

use crate::replay::{ABOVE, FEED, expand, seeded, spell};

fn spelled(holes: Holes) -> String {
    spell(&Cycle::Holes(holes), ABOVE)
}

/// A hole under the tool from 2 to -4, left at 30.
fn hole(cut: HoleCut) -> Holes {
    let mut hole = Holes::new(ABOVE, 2.0, -4.0, FEED);
    (hole.cut, hole.retract) = (cut, 30.0);
    hole
}

fn pair(cut: HoleCut) -> Holes {
    let mut holes = hole(cut);
    (holes.last, holes.count) = (Pose::xyz(9.0, 0.0, 0.0), 2);
    holes
}

fn bore(withdrawal: Withdrawal) -> Holes {
    let mut hole = hole(HoleCut::Bore(Boring::new(withdrawal, Some(Turn::Cw))));
    hole.dwell = 0.5;
    hole
}

#[test]
fn pecks_break_or_clear_the_chip() {
    let mut hole = Holes::new(ABOVE, 1.0, -6.0, FEED);
    hole.peck = Some(Peck::new(3.0, Retreat::By(0.5)));
    assert_eq!(spelled(hole), "r1 f-2 r-1.5 f-5 r-4.5 f-6 r1");
    hole.peck = Some(Peck::new(3.0, Retreat::Full { gap: 0.5 }));
    assert_eq!(spelled(hole), "r1 f-2 r1 r-1.5 f-5 r1 r-4.5 f-6 r1");
    hole.peck = Some(Peck::new(3.0, Retreat::Lift { lift: 2.0, gap: 0.5 }));
    assert_eq!(spelled(hole), "r1 f-2 r0 r-1.5 f-5 r-3 r-4.5 f-6 r1");
}

#[test]
fn the_first_peck_may_have_its_own_depth() {
    let with_first = |depth| {
        let mut peck = Peck::new(1.5, Retreat::By(0.0));
        peck.first_depth = Some(depth);
        let mut hole = hole(HoleCut::Drill);
        hole.peck = Some(peck);
        spelled(hole)
    };
    assert_eq!(with_first(4.0), "r2 f-2 f-3.5 f-4 r30");
    assert_eq!(with_first(6.0), "r2 f-4 r30");
    assert_eq!(with_first(50.0), "r2 f-4 r30");
}

#[test]
fn a_depth_that_is_a_whole_number_of_pecks_leaves_no_sliver() {
    let mut hole = Holes::new(ABOVE, 0.1, -0.2, FEED);
    hole.peck = Some(Peck::new(0.1, Retreat::By(0.0)));
    assert_eq!(spelled(hole).matches('f').count(), 3);
}

#[test]
fn a_tap_reverses_at_each_end() {
    let mut tapping = Tapping::new(Turn::Cw, 1.0);
    tapping.exit_dwell = 0.5;
    let mut hole = hole(HoleCut::Tap(tapping));
    hole.dwell = 0.25;
    assert_eq!(spelled(hole), "r2 Cw t-4 off wait0.25 Ccw t2 off wait0.5 Cw r30");
}

#[test]
fn a_tap_may_leave_the_spindle_stopped() {
    let mut tapping = Tapping::new(Turn::Ccw, 1.0);
    tapping.stops_spindle = true;
    let once = "r2 Ccw t-4 off Cw t2 off r30";
    assert_eq!(spelled(pair(HoleCut::Tap(tapping))), format!("{once} rX9 {once}"));
}

#[test]
fn a_pecking_tap_follows_its_lead_both_ways() {
    let mut tapping = Tapping::new(Turn::Cw, 1.0);
    tapping.exit_dwell = 1.0;
    let pecked = |tapping, retreat| {
        let mut hole = hole(HoleCut::Tap(tapping));
        hole.peck = Some(Peck::new(3.0, retreat));
        spelled(hole)
    };
    let last = "t-4 Ccw t2 off wait1 Cw r30";
    assert_eq!(pecked(tapping, Retreat::By(1.0)), format!("r2 Cw t-1 Ccw t0 Cw {last}"));
    assert_eq!(
        pecked(tapping, Retreat::Full { gap: 1.0 }),
        format!("r2 Cw t-1 Ccw t2 off wait1 Cw t0 {last}")
    );
    tapping.dwells_between_pecks = true;
    assert_eq!(pecked(tapping, Retreat::By(1.0)), format!("r2 Cw t-1 Ccw t0 off wait1 Cw {last}"));
}

#[test]
fn a_reamer_feeds_out_and_dwells_with_the_spindle_turning() {
    let mut reamed = hole(HoleCut::Ream { feeds_to_retract: false });
    reamed.dwell = 0.5;
    assert_eq!(spelled(reamed), "r2 f-4 wait0.5 f2 r30");
    assert_eq!(spelled(hole(HoleCut::Ream { feeds_to_retract: true })), "r2 f-4 f30");
}

#[test]
fn a_row_may_cross_below_its_retract_level() {
    let mut holes = pair(HoleCut::Ream { feeds_to_retract: false });
    holes.crossing = Some(2.0);
    assert_eq!(spelled(holes), "r2 f-4 f2 rX9 f-4 f2 r30");
}

#[test]
fn a_boring_tool_leaves_with_the_spindle_stopped() {
    assert_eq!(spelled(bore(Withdrawal::Rapid)), "r2 f-4 wait0.5 off r30 Cw");
    assert_eq!(spelled(bore(Withdrawal::Feed)), "r2 f-4 wait0.5 off f30 Cw");
    assert_eq!(spelled(bore(Withdrawal::ByHand)), "r2 f-4 wait0.5 off stop r30 Cw");
    assert_eq!(spelled(bore(Withdrawal::Shifted([0.0, -0.3]))), "r2 f-4 wait0.5 orient rY-0.3 r30 rY0 Cw");
}

#[test]
fn a_spindle_that_is_left_stopped_still_turns_for_each_hole() {
    let mut boring = Boring::new(Withdrawal::Rapid, Some(Turn::Ccw));
    boring.leaves_stopped = true;
    assert_eq!(spelled(pair(HoleCut::Bore(boring))), "r2 f-4 off r30 Ccw rX9 r2 f-4 off r30");
    assert_eq!(spelled(hole(HoleCut::Bore(Boring::new(Withdrawal::Rapid, None)))), "r2 f-4 off r30");
}

#[test]
fn a_back_bore_passes_through_off_centre_and_cuts_upward() {
    let mut hole = hole(HoleCut::BackBore { shift: [1.5, 0.0], turn: Turn::Cw });
    (hole.approach, hole.dwell) = (-9.0, 0.5);
    let cut = "orient rX1.5 r-9 rX0 Cw f-4 wait0.5 orient rX1.5";
    assert_eq!(spelled(hole), format!("{cut} r30 rX0 Cw"));
    hole.retract = -9.0;
    assert_eq!(spelled(hole), format!("{cut} r-9 rX0 Cw"));
}

#[test]
fn the_shift_waits_until_the_spindle_is_oriented() {
    assert!(Action::OrientSpindle.needs_rest() && Action::OrientSpindle.needs_answer());
}

#[test]
fn a_hole_along_x_shifts_in_its_own_plane() {
    let mut hole = bore(Withdrawal::Shifted([0.3, 0.0]));
    (hole.axis, hole.dwell) = (Axis::X, 0.0);
    assert_eq!(spelled(hole), "rX2 fX-4 orient rY0.3 rX30 rY0 Cw");
}

fn any_cut() -> impl Strategy<Value = (HoleCut, Option<Peck>)> {
    let retreat = (0.0..3.0, 0.0..2.0).prop_flat_map(|(gap, more): (f64, f64)| {
        prop::sample::select(vec![
            Retreat::By(gap),
            Retreat::Full { gap },
            Retreat::Lift { lift: gap + more, gap },
        ])
    });
    let peck = (0.2..9.0, prop::option::of(0.2..9.0), retreat).prop_map(|(depth, first, retreat)| {
        let mut peck = Peck::new(depth, retreat);
        peck.first_depth = first;
        peck
    });
    let tap = any::<[bool; 3]>().prop_map(|[stops, dwells, between]| {
        let mut tapping = Tapping::new(Turn::Cw, 0.8);
        (tapping.stops_spindle, tapping.dwells_between_pecks) = (stops, between);
        tapping.exit_dwell = f64::from(dwells);
        HoleCut::Tap(tapping)
    });
    let ways = [Withdrawal::Rapid, Withdrawal::Feed, Withdrawal::ByHand, Withdrawal::Shifted([0.4, 0.0])];
    let mut in_one_stroke = ways.map(|way| HoleCut::Bore(Boring::new(way, Some(Turn::Cw)))).to_vec();
    in_one_stroke.extend([true, false].map(|feeds_to_retract| HoleCut::Ream { feeds_to_retract }));
    in_one_stroke.push(HoleCut::BackBore { shift: [0.0, 0.4], turn: Turn::Cw });
    prop_oneof![
        (prop_oneof![Just(HoleCut::Drill), tap], prop::option::of(peck)),
        (prop::sample::select(in_one_stroke), Just(None)),
    ]
}

fn any_holes() -> impl Strategy<Value = Holes> {
    let levels = (-5.0..5.0, 0.1..25.0, 0.0..20.0, prop::option::of(0.0..9.0));
    (levels, 1..4_u32, 1..3_u32, any_cut(), any::<[bool; 2]>()).prop_map(
        |((approach, depth, lift, crossing), count, repeats, (cut, peck), [dwells, returns])| {
            let mut holes = Holes::new(Pose::xyz(7.0, -3.0, 0.0), approach, approach - depth, FEED);
            (holes.last, holes.count, holes.repeats) = (Pose::xyz(40.0, 9.0, 0.0), count, repeats);
            (holes.retract, holes.crossing) = (approach + lift, crossing.map(|lift: f64| approach + lift));
            (holes.cut, holes.peck, holes.dwell, holes.returns_to_first) =
                (cut, peck, dwells.into(), returns);
            holes
        },
    )
}

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn every_hole_is_cut_to_depth_and_no_rapid_meets_stock(holes in any_holes()) {
        let taps = matches!(holes.cut, HoleCut::Tap(_));
        let deepest_step = holes.peck.map_or(99.0, |peck| peck.depth.max(peck.first_depth.unwrap_or(0.0)));
        let (mut at, mut floor, mut finished) = (ABOVE, holes.approach, 0);
        let (mut spindle, mut oriented, mut at_rest) = (Some(Turn::Cw), false, true);
        for op in expand(&Cycle::Holes(holes), ABOVE).unwrap() {
            match op {
                Op::Action(Action::Spindle(turn)) => (spindle, oriented) = (turn, false),
                Op::Action(Action::OrientSpindle) => (spindle, oriented) = (None, true),
                Op::Dwell(_) => prop_assert_eq!(spindle.is_none(), taps, "only a tap waits at rest"),
                _ => {}
            }
            let Op::Move(motion) = op else { continue };
            let (from, to) = (at[Axis::Z], motion.to()[Axis::Z]);
            if motion.to().in_plane(Plane::XY) != at.in_plane(Plane::XY) {
                prop_assert!(from == to && at_rest && motion.exact_stop(), "it never climbs while it travels");
                if oriented {
                    prop_assert!(at.distance(motion.to()) < 0.41);
                } else {
                    prop_assert!(to >= holes.approach);
                    floor = holes.approach;
                }
            } else if motion.rate() == Rate::Rapid {
                prop_assert!(to >= floor - 1e-9);
                prop_assert!(!taps || from.min(to) >= holes.approach);
            } else {
                prop_assert!(to >= holes.bottom && floor - to <= deepest_step + 1e-6);
                prop_assert!(to > from || spindle == Some(Turn::Cw));
                prop_assert!(!taps || to < from || spindle == Some(Turn::Ccw));
                floor = floor.min(to);
                finished += u32::from(to == holes.bottom);
            }
            (at, at_rest) = (*motion.to(), motion.exact_stop());
        }
        prop_assert_eq!((finished, at[Axis::Z]), (holes.count * holes.repeats, holes.retract));
    }
}
