//! Threads against the spindle's true angle. With `--nocapture` these print the figures of `docs/threads.md`.

use std::f64::consts::TAU;

use gcode_ir::{Action, Axis, Op, Real, Source, Sourced, SurfaceSpeed, Turn};
use motion_plan::{Checker, Control, Feedback, PlanError, SpindleFault};
use proptest::prelude::*;

use crate::generate::rig;
use crate::judge::Rig;
use crate::lathe::{Lathe, Spindle, at, chained, rapid, start, thread};
use crate::properties::config;

/// A pass of 1.5 mm from Z0 to Z-30 on line 3, and a retract.
fn pass(rpm: f64) -> impl Iterator<Item = Op> {
    start(rpm, Turn::Cw).into_iter().chain([thread(0.0, -30.0, 1.5, |_| {}), rapid(5.0, -30.0)])
}

/// The worst error in mm after the lead-in, and the lead-in.
fn measure<R: Real>(rpm: f64, spindle: Spindle) -> [f64; 2] {
    let mut lathe = Lathe::<R>::new(&Rig::lathe(), spindle, pass(rpm));
    assert_eq!((lathe.finish(), lathe.position()), (None, at(5.0, -30.0)));
    let lead_in = lathe.bench.planner.lead_in();
    [1.5 * lathe.error(&[3], [lead_in - 30.0, -lead_in], |z| -z / 1.5), lead_in]
}

#[test]
fn every_speed_cuts_the_same_helix_through_ripple_and_droop() {
    for rpm in [90.0, 300.0, 900.0] {
        let ([steady, lead_in], mut rough) = (measure::<f64>(rpm, Spindle::STEADY), 0.0_f64);
        for (angle, per_turn) in [(0.0, 1.0), (0.3, 1.0), (0.55, 0.37), (0.8, 0.9)] {
            let spindle = Spindle { angle, ripple: [0.05, per_turn], ..Spindle::ROUGH };
            rough = rough.max(measure::<f64>(rpm, spindle)[0]).max(measure::<f32>(rpm, spindle)[0]);
        }
        println!("{rpm} r/min: lead-in {lead_in:.2} mm, steady {steady:.4} mm, rough {rough:.4} mm");
        assert!(steady < 0.002 && rough < 0.01 && lead_in < 2.0);
    }
}

#[test]
fn late_or_coarse_readings_cost_little_until_the_ripple_is_too_quick_to_follow() {
    // Where it cannot be followed at 900 r/min, the bound is the tenth of a turn that would be a fault.
    for (name, spindle, bound) in [
        ("no lag", Spindle { lag: 0, ..Spindle::ROUGH }, 0.01),
        ("5 ms of lag", Spindle { lag: 5, ..Spindle::ROUGH }, 0.01),
        ("1024 counts", Spindle { counts: 1024, ..Spindle::ROUGH }, 0.01),
        ("100 counts", Spindle { counts: 100, ..Spindle::ROUGH }, 0.15),
        ("two ripples a turn", Spindle { ripple: [0.05, 2.0], ..Spindle::ROUGH }, 0.15),
        ("four ripples a turn", Spindle { ripple: [0.05, 4.0], ..Spindle::ROUGH }, 0.15),
    ] {
        let [slow, fast] = [300.0, 900.0].map(|rpm| measure::<f64>(rpm, spindle)[0]);
        println!("{name}: {slow:.4} mm at 300 r/min, {fast:.4} mm at 900");
        assert!(slow < 0.01 && fast < bound);
    }
}

#[test]
fn starts_are_evenly_spaced_in_either_sense() {
    for (turn, way) in [(Turn::Cw, 1.0), (Turn::Ccw, -1.0)] {
        let passes = [0.0, 1.0, 2.0].into_iter().flat_map(|nth| {
            [thread(0.0, -30.0, 4.5, |thread| thread.phase = nth * TAU / 3.0), rapid(0.0, 0.0)]
        });
        let mut lathe = Lathe::of(Spindle::ROUGH, start(300.0, turn).into_iter().chain(passes));
        assert_eq!(lathe.finish(), None);
        let lead_in = lathe.bench.planner.lead_in();
        let errors = [0, 1, 2].map(|nth| {
            4.5 * lathe
                .error(&[3 + 2 * nth], [lead_in - 30.0, -lead_in], |z| way * (f64::from(nth) / 3.0 - z / 4.5))
        });
        println!("three starts: {errors:.4?} mm");
        assert!(errors.iter().all(|&error| error < 0.01));
    }
}

#[test]
fn a_lead_grows_or_shrinks_by_the_turn() {
    for growth in [0.2, -0.08] {
        let cut = thread(0.0, -40.0, 3.0, |thread| thread.growth = growth);
        let mut lathe = Lathe::of(Spindle::ROUGH, start(200.0, Turn::Cw).into_iter().chain([cut]));
        assert_eq!((lathe.finish(), lathe.position()), (None, at(0.0, -40.0)));
        let error = lathe.error(&[3], [-37.0, -3.0], |z| ((9.0 - 2.0 * growth * z).sqrt() - 3.0) / growth);
        assert!(error * 5.0 < 0.01, "{error} turns of a lead of up to 5 mm");
    }
}

#[test]
fn a_chain_keeps_its_phase_and_its_taper() {
    let cuts = [thread(0.0, -10.0, 1.25, |_| {}), chained(1.5, -22.0, 1.25), chained(1.5, -40.0, 2.0)];
    let mut lathe = Lathe::of(Spindle::ROUGH, start(400.0, Turn::Cw).into_iter().chain(cuts));
    assert_eq!((lathe.finish(), lathe.position()), (None, at(1.5, -40.0)));
    assert!(1.25 * lathe.error(&[3, 4], [-21.0, -1.0], |z| -z / 1.25) < 0.01);
    assert!(2.0 * lathe.error(&[5], [-39.0, -23.0], |z| 22.0 / 1.25 - (z + 22.0) / 2.0) < 0.01);
    for sample in &lathe.samples {
        let is_corner = [-10.0, -22.0].iter().any(|z| (sample.z - z).abs() < 1.0);
        let error = sample.x - ((-10.0 - sample.z) / 8.0).clamp(0.0, 1.5);
        assert!(error.abs() < if is_corner { 0.02 } else { 1e-9 }, "{sample:?}");
    }
}

#[test]
fn a_run_out_leaves_the_thread_in_step_and_at_its_depth_even_if_x_cannot_keep_up() {
    for rise in [0.75, 15.0] {
        let cuts = [thread(0.0, -29.25, 1.5, |_| {}), chained(rise, -30.0, 1.5)];
        let mut lathe = Lathe::of(Spindle::ROUGH, start(500.0, Turn::Cw).into_iter().chain(cuts));
        assert_eq!((lathe.finish(), lathe.position()), (None, at(rise, -30.0)));
        let lead_in = lathe.bench.planner.lead_in();
        assert!(lead_in < 0.7 && 1.5 * lathe.error(&[3, 4], [lead_in - 30.0, -lead_in], |z| -z / 1.5) < 0.01);
        assert!(
            lathe
                .samples
                .iter()
                .all(|at| (0.0..1e-4).contains(&at.x) || at.x > 0.0 && at.z < lead_in - 29.25)
        );
        let at_end = lathe.samples.iter().find(|at| at.z < -29.999).unwrap();
        println!("a run-out of {rise} mm has lifted {:.2} mm when Z arrives", at_end.x);
        assert!(at_end.x > 0.3);
    }
}

#[test]
fn overrides_do_nothing_and_a_hold_waits_until_the_tool_is_out() {
    let mut lathe = Lathe::of(Spindle::ROUGH, pass(600.0).chain([rapid(5.0, 0.0)]));
    lathe.run_to(-5.0);
    for control in [Control::FeedOverride(0.0), Control::DryRun(Some(1.0)), Control::Hold] {
        lathe.bench.planner.control(control);
    }
    lathe.run_until_paused();
    assert!(lathe.position().distance(&at(5.0, -30.0)) < 1e-9);
    assert!(1.5 * lathe.error(&[3], [-29.0, -1.0], |z| -z / 1.5) < 0.01);
    lathe.bench.planner.control(Control::Resume);
    assert_eq!((lathe.finish(), lathe.position()), (None, at(5.0, 0.0)));
}

#[test]
fn a_hold_acts_at_once_before_the_pass_and_an_abort_in_it() {
    let mut lathe = Lathe::of(Spindle::STEADY, pass(600.0));
    (0..50).for_each(|_| assert!(lathe.step()));
    lathe.bench.planner.control(Control::Hold);
    lathe.run_until_paused();
    assert_eq!(lathe.position(), at(0.0, 0.0));
    lathe.bench.planner.control(Control::Resume);
    lathe.run_to(-10.0);
    lathe.bench.planner.control(Control::Abort);
    assert_eq!(lathe.finish(), None);
    assert!(lathe.position().distance(&at(0.0, -10.0)) < 1.2);
}

#[test]
fn single_block_rests_after_the_whole_chain() {
    let cuts = [thread(0.0, -10.0, 1.5, |_| {}), chained(1.0, -20.0, 1.5), rapid(5.0, -20.0)];
    let mut lathe = Lathe::of(Spindle::STEADY, start(600.0, Turn::Cw).into_iter().chain(cuts));
    lathe.run_to(-1.0);
    lathe.bench.planner.control(Control::SingleBlock(true));
    while lathe.step() && !lathe.bench.planner.is_paused() {}
    assert!(lathe.position()[Axis::Z] == -20.0 && lathe.position()[Axis::X] == 1.0, "{:?}", lathe.position());
}

#[test]
fn a_spindle_that_is_not_ready_is_a_fault_before_any_motion() {
    let fault = |spindle, feedback: Option<Feedback>| {
        let mut lathe = Lathe::of(spindle, pass(600.0));
        feedback.into_iter().for_each(|feedback| lathe.bench.planner.set_feedback(feedback));
        let fault = lathe.finish();
        assert!(lathe.samples.iter().all(|at| at.x == 0.0 && at.z == 0.0));
        assert_eq!(lathe.bench.actions.last().unwrap().0, Action::Spindle(None));
        fault.unwrap()
    };
    for gain in [0.0, 0.7, 1.2, -1.0] {
        let SpindleFault::Speed { measured, commanded } = fault(Spindle { gain, ..Spindle::STEADY }, None)
        else {
            panic!("another fault at {gain}")
        };
        assert!((measured - 600.0 * gain).abs() < 5.0 && commanded == 600.0);
    }
    assert_eq!(fault(Spindle { indexed: false, ..Spindle::STEADY }, None), SpindleFault::NoIndex);
    assert_eq!(fault(Spindle { is_read: false, ..Spindle::STEADY }, None), SpindleFault::NoReading);
    assert_eq!(fault(Spindle::STEADY, Some(Feedback::Absent)), SpindleFault::NoReading);
}

#[test]
fn a_failure_in_the_cut_stops_the_spindle_and_the_axes_until_an_abort() {
    type Failure = fn(&mut Spindle);
    let failures: [(Failure, _); 5] = [
        (|spindle| spindle.gain = 0.0, SpindleFault::Stalled),
        (|spindle| spindle.miscount = None, SpindleFault::Stalled),
        (|spindle| spindle.is_read = false, SpindleFault::NoReading),
        (|spindle| spindle.miscount = Some(2000), SpindleFault::OutOfStep),
        (|spindle| spindle.gain = 1.5, SpindleFault::OutOfStep),
    ];
    for (fail, fault) in failures {
        let mut lathe = Lathe::of(Spindle::STEADY, pass(600.0));
        lathe.run_to(-10.0);
        fail(&mut lathe.spindle);
        assert_eq!(lathe.finish(), Some(fault));
        let rest = lathe.position();
        println!("{fault:?}: at rest after {:.2} mm", -10.0 - rest[Axis::Z]);
        assert!(rest.distance(&at(0.0, -10.0)) < 5.0 && !lathe.step());
        assert_eq!(lathe.bench.actions.last().unwrap().0, Action::Spindle(None));
        lathe.bench.planner.control(Control::Abort);
        lathe.bench.queue.push_back(Sourced::new(Source::at_line(9), rapid(9.0, 0.0)));
        lathe.fault = None;
        assert_eq!((lathe.finish(), lathe.position()), (None, at(9.0, 0.0)));
    }
}

#[test]
fn what_cannot_be_followed_is_refused() {
    let check = |ops: &[&[Op]]| {
        let mut checker = Checker::new(&Rig::lathe().limits(), at(0.0, 0.0)).unwrap();
        ops.concat().iter().try_for_each(|op| checker.follow(op))
    };
    let (on, plain) = (start(1000.0, Turn::Cw), |lead| thread(0.0, -30.0, lead, |_| {}));
    let is_too_fast = |ops: &[Op]| matches!(check(&[&on, ops]), Err(PlanError::ThreadTooFast { .. }));
    assert_eq!(check(&[&on, &[plain(7.5)]]), Ok(()));
    assert!(is_too_fast(&[plain(7.7)]));
    assert!(is_too_fast(&[thread(0.0, -30.0, 7.0, |thread| thread.growth = 0.2)]));
    assert!(is_too_fast(&[plain(7.0), chained(20.0, -60.0, 7.0)]), "a taper's X may not lag");
    assert!(is_too_fast(&[plain(2.0), chained(9.0, -31.0, 2.0), chained(9.0, -40.0, 2.0)]));
    assert_eq!(check(&[&on[..1], &[plain(1.0)]]), Err(PlanError::SpindleStopped));
    assert_eq!(check(&[&on[1..], &[plain(1.0)]]), Err(PlanError::SpindleStopped));
    let dwindling = thread(0.0, -30.0, 1.0, |thread| thread.growth = -0.1);
    for bad in [plain(0.0), plain(f64::NAN), dwindling, thread(5.0, 0.0, 1.0, |_| {})] {
        assert_eq!(check(&[&on, &[bad]]), Err(PlanError::Invalid));
    }

    let planner = &mut Lathe::of(Spindle::STEADY, []).bench.planner;
    let mut ops = on.into_iter().chain((1..40).map(|nth| chained(0.0, -f64::from(nth), 1.0)));
    let outcome = ops.try_for_each(|op| planner.push(&Sourced::new(Source::default(), op)));
    assert_eq!(outcome, Err(PlanError::ThreadTooLong(31)));
}

#[test]
fn a_surface_speed_is_frozen_for_the_pass() {
    let surface = Action::SurfaceSpeed(SurfaceSpeed::new(30.0, 2000.0)).into();
    let ops = [rapid(10.0, 0.0), surface, start(0.0, Turn::Cw)[1], thread(20.0, -30.0, 1.5, |_| {})];
    let mut lathe = Lathe::of(Spindle::STEADY, ops);
    assert_eq!(lathe.finish(), None);
    let speeds = lathe.bench.actions.iter().filter(|action| matches!(action.0, Action::SpindleSpeed(_)));
    assert_eq!(speeds.map(|action| action.0).collect::<Vec<_>>(), [Action::SpindleSpeed(3000.0 / TAU)]);
}

#[test]
fn with_no_encoder_to_read_a_pass_takes_its_turns_and_its_lead_in() {
    let mut lathe = Lathe::of(Spindle::STEADY, pass(600.0).take(3));
    lathe.bench.planner.set_feedback(Feedback::Assumed);
    assert_eq!((lathe.finish(), lathe.position()), (None, at(0.0, -30.0)));
    let expected = (30.0 + 2.0 * lathe.bench.planner.lead_in()) / 15.0;
    assert!((lathe.bench.judge.seconds - expected).abs() < 0.006);
}

/// A chain of moves that the checker takes, each given by its travel, its lead and its growth.
fn chain(rig: &Rig, rpm: f64, links: &[[f64; 4]]) -> (Vec<Op>, Vec<[f64; 2]>) {
    let mut points = vec![[rig.start[0], rig.start[2]]];
    let mut checker = Checker::new(&rig.limits(), crate::bench::pose(rig.start)).unwrap();
    let mut ops = start(rpm, Turn::Cw).to_vec();
    ops.iter().for_each(|op| checker.follow(op).unwrap());
    for &[rise, turns, lead, growth] in links {
        let [x, z] = points[points.len() - 1];
        let to = crate::bench::pose(rig.start).with(Axis::X, x + rise).with(Axis::Z, z - turns * lead);
        let mut thread = gcode_ir::Thread::new(Axis::Z, lead);
        (thread.growth, thread.chained) = (growth * lead, true);
        let op = gcode_ir::Move::new(to, gcode_ir::Shape::Line, gcode_ir::Rate::Thread(thread)).into();
        if checker.follow(&op).is_ok() {
            ops.push(op);
            points.push([to[Axis::X], to[Axis::Z]]);
        }
    }
    (ops, points)
}

fn links() -> impl Strategy<Value = Vec<[f64; 4]>> {
    let or_zero = |range| prop_oneof![Just(0.0), range];
    let turns = prop_oneof![0.001..0.1, 0.1..2.0, 2.0..6.0];
    let link = (or_zero(-4.0..4.0), turns, 0.2..4.0, or_zero(-0.1..0.5));
    prop::collection::vec(link.prop_map(<[f64; 4]>::from), 1..6)
}

proptest! {
    #![proptest_config(config(6))]

    #[test]
    fn no_chain_machine_or_encoder_breaks_a_limit_or_passes_the_end(
        rig in rig(),
        rpm in 60.0..1500.0,
        links in links(),
        (counts, lag, ripple, per_turn) in (60..20_000_u32, 0..5_usize, 0.0..0.08, 0.2..5.0),
        upsets in prop::collection::vec((0..1500, 0.0..1.5, -300..300_i64), 0..3),
    ) {
        let (ops, points) = chain(&rig, rpm, &links);
        let spindle = Spindle { counts, lag, ripple: [ripple, per_turn], ..Spindle::ROUGH };
        let mut lathe = Lathe::<f32>::new(&rig, spindle, ops);
        for (polls, gain, miscount) in upsets {
            (0..polls).for_each(|_| _ = lathe.step());
            (lathe.spindle.gain, lathe.spindle.miscount) = (gain, Some(miscount));
        }
        let (fault, [x, z]) = (lathe.finish(), points[points.len() - 1]);
        let end = lathe.position();
        prop_assert!(fault.is_some() || (end[Axis::X], end[Axis::Z]) == (x, z));
        let [low, high] = [f64::min, f64::max].map(|pick| points.iter().map(|point| point[0]).fold(x, pick));
        for at in &lathe.samples {
            prop_assert!((z - 1e-6..=points[0][1] + 1e-6).contains(&at.z) && (low - 1e-6..=high + 1e-6).contains(&at.x));
        }
    }

    #[test]
    fn whatever_the_checker_takes_is_cut_on_a_steady_spindle(rig in rig(), rpm in 60.0..1500.0, links in links()) {
        let mut lathe = Lathe::<f64>::new(&rig, Spindle { lag: 1, ..Spindle::STEADY }, chain(&rig, rpm, &links).0);
        prop_assert_eq!(lathe.finish(), None);
    }
}
