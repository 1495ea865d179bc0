//! No generated machine, path or operator breaks a limit.

use std::cell::RefCell;

use gcode_ir::{Move, Real};
use motion_plan::Control;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::bench::{Bench, pose};
use crate::generate::{Course, Stroke, interruptions, rig, strokes};
use crate::judge::{Rig, Usage};

type Interruptions = [(u32, Option<Control>)];

pub fn drive<R: Real, const MOVES: usize>(rig: &Rig, course: Course, interruptions: &Interruptions) -> Usage {
    let mut bench = Bench::<R, MOVES>::new(rig, course.ops, course.legs);
    let mut lifts_feed = false;
    for &(polls, control) in interruptions {
        for _ in 0..polls {
            bench.step();
        }
        lifts_feed |= matches!(control, Some(Control::FeedOverride(1.0..) | Control::DryRun(Some(_))));
        match control {
            Some(control) => bench.planner.control(control),
            None => bench.starved = !bench.starved,
        }
    }
    bench.starved = false;
    let as_programmed = [Control::FeedOverride(1.0), Control::RapidOverride(1.0), Control::DryRun(None)];
    for control in as_programmed.into_iter().chain([Control::SingleBlock(false), Control::Resume]) {
        bench.planner.control(control);
    }
    bench.finish();
    let usage = Usage { feed: if lifts_feed { 0.0 } else { bench.judge.usage.feed }, ..bench.judge.usage };
    assert!(usage.feed <= 1.001, "{usage:?}");
    usage
}

fn drive_variant(variant: u8, rig: &Rig, strokes: &[Stroke], interruptions: &Interruptions) -> Usage {
    let course = Course::new(rig, strokes);
    match variant % 4 {
        0 => drive::<f64, 256>(rig, course, interruptions),
        1 => drive::<f32, 128>(rig, course, interruptions),
        2 => drive::<f64, 16>(rig, course, interruptions),
        _ => drive::<f32, 32>(rig, course, interruptions),
    }
}

pub fn config(seed: u64) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(3))]

    #[test]
    fn any_path_keeps_every_limit(variant in 0..4_u8, rig in rig(), strokes in strokes(25)) {
        drive_variant(variant, &rig, &strokes, &[]);
    }

    #[test]
    fn so_it_does_under_any_operator(variant in 0..4_u8, rig in rig(), strokes in strokes(25), interruptions in interruptions()) {
        drive_variant(variant, &rig, &strokes, &interruptions);
    }

    #[test]
    fn an_abort_rests_on_the_path_and_leaves_the_planner_usable(rig in rig(), strokes in strokes(12), polls in 0..600) {
        let course = Course::new(&rig, &strokes);
        let mut bench = Bench::<f32, 64>::new(&rig, course.ops, course.legs);
        for _ in 0..polls {
            bench.step();
        }
        bench.queue.clear();
        bench.planner.control(Control::Abort);
        while bench.step() {}
        bench.judge.assert_at_rest();
        bench.judge.forget_path();
        bench.queue = Bench::of([Move::rapid(pose(rig.start)).into()]).queue;
        bench.finish();
        assert!(bench.planner.position().distance(&pose(rig.start)) < 1e-7);
    }

    #[test]
    fn a_path_that_touches_its_travel_never_passes_it(strokes in strokes(12)) {
        let mut rig = Rig::mill();
        let course = Course::new(&rig, &strokes);
        let (mut from, mut reach) = (gcode_ir::Pose::ZERO, [0.0_f64; 2]);
        for op in &course.ops {
            let gcode_ir::Op::Move(motion) = op else { continue };
            let bounds = motion.bounds(&from);
            for axis in gcode_ir::Axis::ALL {
                reach = [reach[0].min(bounds.min()[axis]), reach[1].max(bounds.max()[axis])];
            }
            from = *motion.to();
        }
        rig.travel = reach;
        drive::<f64, 64>(&rig, course, &[]);
    }
}

#[test]
#[ignore = "takes minutes: cargo test --release -p motion-plan -- --ignored --nocapture"]
fn a_million_moves() {
    const PATHS: u32 = 12_000;
    let mut runner = TestRunner::new(ProptestConfig { cases: PATHS, ..config(4) });
    let cases = (0..4_u8, rig(), strokes(80), prop_oneof![Just(Vec::new()), interruptions()]);
    let totals = RefCell::new((0, [Usage::default(); 2]));
    let outcome = runner.run(&cases, |(variant, rig, strokes, interruptions)| {
        let usage = drive_variant(variant, &rig, &strokes, &interruptions);
        let (moves, worst) = &mut *totals.borrow_mut();
        worst[usize::from(variant % 2)].include(&usage);
        *moves += Course::new(&rig, &strokes).ops.len();
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let (moves, [wide, narrow]) = totals.into_inner();
    println!("{moves} moves in {PATHS} paths\nf64: {wide:?}\nf32: {narrow:?}");
    assert!(moves >= 1_000_000);
}
