//! The paths of the lathe cycles, move by move. X is a radius.

use std::f64::consts::{FRAC_PI_2, PI};

use gcode_ir::{
    Arc, Axis, Compensation, ContourOp, Cycle, Grooving, Holes, Milling, Move, Op, ParallelCuts, Plane, Pose,
    Rate, RoughCut, Roughing, Shape, Side, SinglePass, Source, Sourced, Thread, ThreadInfeed, ThreadPasses,
    Threading, Tip, ToolOffset,
};
use toolcomp::{Compensator, Options};

use crate::replay::{FEED, expand, spell};

pub const fn xz(x: f64, z: f64) -> Pose {
    Pose::xyz(x, 0.0, z)
}

/// A rapid to the first `[x, z]`, and cuts to the others.
pub fn lines(points: &[[f64; 2]]) -> Vec<Move> {
    let motion = |(i, &[x, z]): (usize, &[f64; 2])| {
        if i == 0 { Move::rapid(xz(x, z)) } else { Move::line(xz(x, z), FEED) }
    };
    points.iter().enumerate().map(motion).collect()
}

pub fn rough(contour: Vec<Move>, cut: RoughCut, allowance: [f64; 2]) -> Cycle {
    let mut roughing = Roughing::new(contour, cut, FEED);
    roughing.allowance = allowance;
    Cycle::Roughing(roughing)
}

fn moves(cycle: &Cycle, from: Pose) -> Vec<Move> {
    let motion = |op| if let Op::Move(motion) = op { motion } else { panic!("{op:?}") };
    expand(cycle, from).unwrap().into_iter().map(motion).collect()
}

fn threads(threading: Threading, from: Pose) -> Vec<(Thread, Move)> {
    let thread =
        |motion: Move| if let Rate::Thread(thread) = motion.rate() { Some((thread, motion)) } else { None };
    moves(&Cycle::Threading(threading), from).into_iter().filter_map(thread).collect()
}

/// The depths, in µm, of a thread 1 mm high.
fn depths(infeed: ThreadInfeed, change: impl Fn(&mut ThreadPasses)) -> Vec<f64> {
    let (mut threading, mut passes) = (Threading::new(xz(9.0, -20.0), 1.5), ThreadPasses::new(1.0, infeed));
    change(&mut passes);
    threading.passes = Some(passes);
    threads(threading, xz(12.0, 3.0))
        .iter()
        .map(|(_, cut)| ((10.0 - cut.to()[Axis::X]) * 1e3).round())
        .collect()
}

#[test]
fn lathe_cycles_do_not_make_a_cycle_larger() {
    let lathe =
        [size_of::<SinglePass>(), size_of::<Threading>(), size_of::<Grooving>(), size_of::<Roughing>()];
    assert!(lathe.into_iter().all(|size| size + 8 <= size_of::<Holes>().max(size_of::<Milling>())));
}

#[test]
fn a_single_pass_turns_or_faces() {
    let mut pass = SinglePass::new(Axis::Z, xz(17.0, -25.0), FEED);
    pass.taper = -2.0;
    assert_eq!(spell(&Cycle::SinglePass(pass), xz(20.0, 1.0)), "rX15 fX17Z-25 fX20 r1");
    (pass.along, pass.feeds_out) = (Axis::X, false);
    assert_eq!(spell(&Cycle::SinglePass(pass), xz(20.0, 1.0)), "r-27 fX17Z-25 r1 rX20");
}

#[test]
fn a_single_pass_takes_nose_compensation() {
    let (from, mut pass) = (xz(20.0, 2.0), SinglePass::new(Axis::Z, xz(15.0, -28.0), FEED));
    (pass.taper, pass.returns) = (-3.0, false);
    let offset = ToolOffset::new(Plane::ZX, Side::Right, 0.8).with_tip(Tip::from_number(3).unwrap());
    let mut program = vec![ContourOp::Compensation(Compensation::On(offset))];
    program.extend(expand(&Cycle::SinglePass(pass), from).unwrap().into_iter().map(ContourOp::Op));
    program.extend([ContourOp::Compensation(Compensation::Off), ContourOp::Op(Move::rapid(from).into())]);
    let mut stage = Compensator::new(from, Options::new());
    let mut path = Vec::new();
    for op in program {
        stage.push(Sourced::new(Source::at_line(1), op)).unwrap();
        path.extend(std::iter::from_fn(|| stage.pop()));
    }
    stage.finish().unwrap();
    path.extend(std::iter::from_fn(|| stage.pop()));
    let ends: Vec<Pose> =
        path.iter().filter_map(|op| if let Op::Move(m) = op.value { Some(*m.to()) } else { None }).collect();
    // The nose's centre, 0.8 mm from the tip on each axis, keeps its radius from the cone and the shoulder.
    for tip in &ends[..2] {
        let over_cone = tip[Axis::X] + 0.8 - (12.0 - 0.1 * (tip[Axis::Z] + 0.8 - 2.0));
        assert!((over_cone / 1.01f64.sqrt() - 0.8).abs() < 1e-9, "{ends:?}");
    }
    assert!((ends[1][Axis::Z] + 28.0).abs() < 1e-9 && (ends[2][Axis::Z] + 28.0).abs() < 1e-9);
    assert_eq!(ends.last(), Some(&from));
}

#[test]
fn plunges_peck_step_and_move_aside() {
    let mut groove = Grooving::new(Axis::X, xz(15.0, -9.0), 3.0, FEED);
    (groove.back_off, groove.step, groove.relief) = (0.5, 2.5, 0.2);
    assert_eq!(
        spell(&Cycle::Grooving(groove), xz(20.0, -5.0)),
        "fX17 rX17.5 fX15 r-4.8 rX20 r-7.5 fX17 rX17.5 fX15 r-7.3 rX20 r-9 fX17 rX17.5 fX15 r-8.8 rX20 r-5"
    );
    groove.axis = Axis::Z;
    assert_eq!(spell(&Cycle::Grooving(groove), xz(15.0, -3.0)), "f-6 r-5.5 f-9 rX15.2 r-3 rX15");
    assert_eq!(spell(&Cycle::Grooving(groove), xz(13.0, -8.0)), "f-9 rX12.8 r-8 rX15 f-9 rX14.8 r-8 rX13");
}

#[test]
fn a_run_out_is_chained_and_stops_at_the_way_back() {
    let (from, mut thread) = (xz(12.0, 4.0), Threading::new(xz(9.0, -16.0), 2.0));
    assert_eq!(spell(&Cycle::Threading(thread), from), "rX9 t-16 rX12 r4");
    (thread.taper, thread.run_out, thread.run_out_rise) = (-1.0, 2.0, Some(1.5));
    assert_eq!(spell(&Cycle::Threading(thread), from), "rX8 tX8.9Z-14 tX10.5Z-16 rX12 r4");
    for rise in [None, Some(7.0)] {
        thread.run_out_rise = rise;
        assert_eq!(spell(&Cycle::Threading(thread), from), "rX8 tX8.9Z-14 tX12Z-16 r4");
    }
    let locks =
        threads(thread, from).into_iter().map(|(t, cut)| (t.axis, t.lead, t.chained, cut.exact_stop()));
    assert_eq!(locks.collect::<Vec<_>>(), [(Axis::Z, 2.0, false, false), (Axis::Z, 2.0, true, true)]);
}

#[test]
fn every_start_is_cut_at_each_depth() {
    let mut thread = Threading::new(xz(9.0, -16.0), 6.0);
    (thread.starts, thread.phase) = (3, PI);
    thread.passes = Some(ThreadPasses::new(1.0, ThreadInfeed::Even(2)));
    let cuts = threads(thread, xz(12.0, 4.0));
    let cuts: Vec<_> =
        cuts.iter().map(|(t, cut)| (t.phase.to_degrees().round(), cut.to()[Axis::X])).collect();
    assert_eq!(cuts, [(180.0, 9.5), (300.0, 9.5), (60.0, 9.5), (180.0, 9.0), (300.0, 9.0), (60.0, 9.0)]);
}

#[test]
fn thread_depths_follow_their_series() {
    let area = |depth, least| ThreadInfeed::EqualArea { depth, least };
    assert_eq!(depths(area(0.5, 0.0), |_| {}), [500.0, 707.0, 866.0, 1000.0]);
    assert_eq!(depths(area(0.5, 0.25), |_| {}), [500.0, 750.0, 957.0, 1000.0]);
    assert_eq!(depths(area(0.5, 0.3), |_| {}), [500.0, 800.0, 1000.0]);
    assert_eq!(depths(area(3.0, 0.0), |_| {}), [1000.0]);
    assert_eq!(depths(area(3.0, 0.0), |passes| passes.first_depth = Some(0.2)), [200.0, 1000.0]);
    let finish = |passes: &mut ThreadPasses| (passes.allowance, passes.finishing_passes) = (0.1, 2);
    assert_eq!(depths(area(0.6, 0.0), finish), [600.0, 849.0, 900.0, 1000.0, 1000.0]);
    assert_eq!(depths(ThreadInfeed::Even(3), finish), [300.0, 600.0, 900.0, 1000.0, 1000.0]);
    assert_eq!(
        depths(ThreadInfeed::Even(3), |passes| passes.first_depth = Some(0.6)),
        [600.0, 800.0, 1000.0]
    );
}

#[test]
fn an_inside_thread_goes_in_along_a_flank() {
    let (mut thread, mut passes) =
        (Threading::new(xz(11.0, 9.0), 2.0), ThreadPasses::new(1.0, ThreadInfeed::Even(2)));
    passes.tip_angle = FRAC_PI_2;
    thread.passes = Some(passes);
    assert_eq!(spell(&Cycle::Threading(thread), xz(8.0, -3.0)), "rX10.5Z-2.5 t9 rX8 r-3 rX11Z-2 t9 rX8 r-3");
}

#[test]
fn a_thread_may_begin_on_its_crest_or_ramp_in() {
    let mut thread = Threading::new(xz(9.0, -16.0), 1.5);
    (thread.clearance, thread.run_out) = (Some(12.0), 1.0);
    thread.passes = Some(ThreadPasses::new(1.0, ThreadInfeed::Even(2)));
    assert_eq!(
        spell(&Cycle::Threading(thread), xz(10.0, 4.0)),
        "rX9.5 t-15 tX12Z-16 r4 rX9 t-15 tX12Z-16 r4 rX10"
    );
    (thread.ramps_in, thread.passes) = (true, None);
    assert_eq!(spell(&Cycle::Threading(thread), xz(12.0, 4.0)), "tX9Z3 t-15 tX12Z-16 r4");
    let chained: Vec<bool> = threads(thread, xz(12.0, 4.0)).iter().map(|(lock, _)| lock.chained).collect();
    assert_eq!(chained, [false, true, true]);
}

#[test]
fn straight_cuts_stop_where_a_flat_on_their_level_begins() {
    let contour = lines(&[[5.0, 1.0], [5.0, -4.0], [7.0, -6.0], [7.0, -9.0], [9.0, -9.0]]);
    let mut cuts = ParallelCuts::new(Axis::Z, 2.0, 0.5);
    assert_eq!(
        spell(&rough(contour.clone(), RoughCut::Parallel(cuts), [0.1, 0.2]), xz(9.0, 1.0)),
        "rX9.2Z1.1 rX7.2 f-5.9 fX7.7Z-5.4 r1.1 rX5.2 f-3.9 fX7.2Z-5.9 f-8.9 fX9.2 rX9Z1"
    );
    cuts.feeds_to_contour = true;
    let cycle = rough(contour, RoughCut::Parallel(cuts), [0.1, 0.2]);
    assert!(spell(&cycle, xz(9.0, 1.0)).contains("r1.1 fX5.2"));
    assert_eq!(moves(&cycle, xz(9.0, 1.0)).last().unwrap().shape(), &Shape::DogLeg);
}

#[test]
fn the_way_home_goes_over_a_taper_that_ends_above_it() {
    let cuts = RoughCut::Parallel(ParallelCuts::new(Axis::Z, 5.0, 0.5));
    let cycle = rough(lines(&[[5.0, 1.0], [5.0, -4.0], [9.0, -6.0]]), cuts, [0.0, 0.2]);
    assert_eq!(spell(&cycle, xz(9.0, 1.0)), "rX9.2 rX5.2 f-4 fX9.2Z-6 r1 rX9");
}

#[test]
fn one_pocket_is_finished_before_the_next() {
    let contour = lines(&[[9.0, 0.0], [9.0, -2.0], [7.0, -4.0], [9.0, -6.0], [7.0, -8.0], [10.0, -11.0]]);
    let mut cuts = ParallelCuts::new(Axis::Z, 2.0, 0.5);
    (cuts.most_pockets, cuts.contour_pass) = (Some(2), false);
    let passes = [
        "rX9 f-2 fX8Z-3 f-5 fX9Z-6 fX8Z-7 f-9 fX10Z-11 f-10.5",
        "r-3.5 rX8.5 fX8Z-3 fX7Z-4 fX8Z-5 fX8.5Z-4.5",
        "rX10 r-7.5 rX8.5 fX8Z-7 fX7Z-8 fX8Z-9 fX8.5Z-8.5",
        "rX10 r0",
    ];
    assert_eq!(
        spell(&rough(contour.clone(), RoughCut::Parallel(cuts), [0.0; 2]), xz(10.0, 0.0)),
        passes.join(" ")
    );
    cuts.contour_pass = true;
    let path = spell(&rough(contour, RoughCut::Parallel(cuts), [0.0; 2]), xz(10.0, 0.0));
    assert_eq!(path, passes.join(" ") + " rX9 f-2 fX7Z-4 fX9Z-6 fX7Z-8 fX10Z-11 r0");
}

#[test]
fn an_arc_that_rounding_carries_past_its_tangent_is_cut_whole() {
    let mut contour = lines(&[[5.0, 0.0]]);
    let sweep = 3.0f64.atan2(-0.003);
    contour.push(Move::arc(xz(8.0, -3.003), Arc::new(Plane::ZX, [-3.0, 5.0], sweep), FEED));
    contour.push(Move::line(xz(8.0, -9.0), FEED));
    let cycle = rough(contour, RoughCut::Parallel(ParallelCuts::new(Axis::Z, 4.0, 0.5)), [0.0; 2]);
    assert_eq!(spell(&cycle, xz(9.0, 0.0)), "rX5 ccwX8Z-3.003@-3,5 f-9 rX9Z0");
}

#[test]
fn copies_close_in_by_equal_steps_and_cut_the_contours_rapids() {
    let mut contour = lines(&[[5.0, 0.0], [5.0, -4.0]]);
    contour.push(Move::new(xz(8.0, -6.0), Shape::DogLeg, Rate::Rapid));
    assert_eq!(
        spell(&rough(contour, RoughCut::Repeat { stock: [1.0, 2.0], passes: 3 }, [0.1, 0.2]), xz(15.0, 3.0)),
        "rX17.2Z4.1 rX7.2Z1.1 f-2.9 fX10.2Z-4.9 rX16.2Z3.6 rX6.2Z0.6 f-3.4 fX9.2Z-5.4 \
         rX15.2Z3.1 rX5.2Z0.1 f-3.9 fX8.2Z-5.9 rX15Z3"
    );
}

#[test]
fn copies_come_back_over_a_collar() {
    let contour = lines(&[[5.0, 0.0], [9.0, -4.0], [6.0, -7.0]]);
    assert_eq!(
        spell(&rough(contour, RoughCut::Repeat { stock: [0.0, 1.0], passes: 2 }, [0.0; 2]), xz(12.0, 2.0)),
        "rX13 rX6Z0 fX10Z-4 fX7Z-7 rX12 r2 rX5Z0 fX9Z-4 fX6Z-7 rX12 r2"
    );
}
