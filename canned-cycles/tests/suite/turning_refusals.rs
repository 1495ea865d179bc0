//! Lathe cycles that must be refused before their first move.

use canned_cycles::{CycleError, Expansion};
use gcode_ir::{
    Arc, Axis, Conic, Cycle, Grooving, Move, Op, ParallelCuts, Plane, Pose, Rate, RoughCut, Shape,
    SinglePass, ThreadInfeed, ThreadPasses, Threading,
};
use proptest::prelude::*;

use crate::replay::{FEED, expand, seeded};
use crate::turning_paths::{lines, rough, xz};

const HOME: Pose = xz(10.0, 0.0);

fn refusal(cycle: &Cycle) -> Option<CycleError> {
    expand(cycle, HOME).err()
}

fn parallel(most_pockets: Option<u32>) -> RoughCut {
    let mut cuts = ParallelCuts::new(Axis::Z, 1.0, 0.5);
    (cuts.most_pockets, cuts.may_pass_start) = (most_pockets, true);
    RoughCut::Parallel(cuts)
}

#[test]
fn a_taper_may_start_at_the_way_back_and_no_further() {
    let mut pass = SinglePass::new(Axis::Z, xz(8.0, -20.0), FEED);
    for (taper, error) in [(2.0, None), (2.001, Some(CycleError::TaperPassesStart)), (-5.0, None)] {
        pass.taper = taper;
        assert_eq!(refusal(&Cycle::SinglePass(pass)), error);
    }
}

#[test]
fn threads_need_room() {
    let thread = |change: fn(&mut Threading, &mut ThreadPasses)| {
        let mut threading = Threading::new(xz(8.0, -6.0), 1.0);
        let mut passes = ThreadPasses::new(1.0, ThreadInfeed::Even(4));
        change(&mut threading, &mut passes);
        threading.passes = Some(passes);
        refusal(&Cycle::Threading(threading))
    };
    assert_eq!(thread(|t, _| t.taper = 1.0), None);
    assert_eq!(thread(|t, _| t.taper = 1.1), Some(CycleError::ReturnInsideThread));
    assert_eq!(thread(|t, _| t.taper = 2.1), Some(CycleError::TaperPassesStart));
    assert_eq!(thread(|t, _| t.taper = -6.1), Some(CycleError::ThreadTooSteep));
    assert_eq!(thread(|t, _| t.run_out = 6.0), Some(CycleError::ThreadTooShort));
    assert_eq!(thread(|t, _| (t.run_out, t.ramps_in) = (3.0, true)), Some(CycleError::ThreadTooShort));
    assert_eq!(thread(|t, _| t.ramps_in = true), Some(CycleError::Invalid("run-out")));
    assert_eq!(thread(|t, _| t.to = xz(10.0, -6.0)), Some(CycleError::NoTravel(Axis::X)));
    assert_eq!(thread(|t, _| t.to = xz(8.0, 0.0)), Some(CycleError::NoTravel(Axis::Z)));
    assert_eq!(thread(|t, _| t.starts = 0), Some(CycleError::Invalid("count")));
    assert_eq!(thread(|_, p| p.allowance = 1.1), Some(CycleError::AllowanceTooDeep));
    assert_eq!(thread(|_, p| p.first_depth = Some(1.1)), Some(CycleError::Invalid("first depth")));
}

#[test]
fn a_groove_needs_a_depth_and_a_step() {
    let groove = |to| refusal(&Cycle::Grooving(Grooving::new(Axis::X, to, 1.0, FEED)));
    assert_eq!(groove(xz(10.0, 0.0)), Some(CycleError::NoTravel(Axis::X)));
    assert_eq!(groove(xz(7.0, -4.0)), Some(CycleError::Invalid("step")));
}

#[test]
fn contours_that_cannot_be_cut() {
    use CycleError::*;
    let vees = [[8.0, 0.0], [6.0, -2.0], [8.0, -4.0], [6.0, -6.0], [8.0, -8.0]];
    let cases: [(&[[f64; 2]], _, _); 10] = [
        (&[[5.0, 0.0]], None, Invalid("contour")),
        (&[[10.0, 0.0], [10.0, -5.0]], None, NoTravel(Axis::X)),
        (&[[5.0, 0.0], [9.0, 0.0]], None, NoTravel(Axis::Z)),
        (&[[5.0, -1.0], [5.0, -5.0]], None, SlantedApproach),
        (&[[5.0, 1.0], [5.0, -5.0]], Some(9), NotMonotonic(Axis::Z)),
        (&[[5.0, 0.0], [5.0, -5.0], [8.0, -4.99]], Some(9), NotMonotonic(Axis::Z)),
        (&[[5.0, 0.0], [4.99, -5.0]], None, NotMonotonic(Axis::X)),
        (&vees, Some(1), TooManyPockets),
        (&[[5.0, 0.0], [11.0, -5.0], [11.0, -9.0]], None, ContourPassesStart),
        (&[[5.0, 0.0], [11.0, -5.0], [8.0, -9.0]], Some(9), ContourPassesStart),
    ];
    for (points, pockets, error) in cases {
        assert_eq!(refusal(&rough(lines(points), parallel(pockets), [0.0; 2])), Some(error), "{points:?}");
    }
    let with_arc = |index: usize, to, arc| {
        let mut contour = lines(&[[6.0, 0.0], [6.0, -4.0]]);
        contour[index] = Move::arc(to, arc, FEED);
        refusal(&rough(contour, parallel(None), [0.0; 2]))
    };
    let half = |center| Arc::new(Plane::ZX, center, std::f64::consts::PI);
    assert_eq!(with_arc(0, xz(6.0, 0.0), half([0.0, 8.0])), Some(CurvedApproach));
    assert_eq!(with_arc(1, xz(6.0, -4.0), half([-2.0, 6.0])), Some(NotMonotonic(Axis::X)));
    assert_eq!(with_arc(1, xz(6.0, -4.0), half([-3.0, 6.0])), Some(Invalid("curve")));
    assert_eq!(with_arc(1, Pose::xyz(6.0, 1.0, -4.0), half([-2.0, 6.0])), Some(Invalid("axis")));
}

#[test]
fn a_shift_may_not_cut_the_part_by_accident() {
    let shoulder = || lines(&[[5.0, 0.0], [5.0, -5.0], [9.0, -5.0]]);
    let groove = || lines(&[[8.0, 0.0], [8.0, -2.0], [5.0, -2.0], [5.0, -5.0], [8.0, -5.0]]);
    let copies = |stock| RoughCut::Repeat { stock, passes: 3 };
    for cycle in [
        rough(shoulder(), parallel(None), [0.1, -0.2]),
        rough(shoulder(), parallel(None), [-0.1, 0.0]),
        rough(shoulder(), copies([0.0, -2.0]), [0.0; 2]),
        rough(groove(), parallel(Some(1)), [0.1, 0.2]),
        rough(groove(), copies([1.0, 2.0]), [0.0; 2]),
    ] {
        assert_eq!(refusal(&cycle), Some(CycleError::ShiftCutsPart), "{cycle:?}");
    }
    assert_eq!(refusal(&rough(shoulder(), parallel(None), [0.0, -0.2])), None, "undersize on purpose");
}

#[test]
fn passes_are_counted_before_any_is_made() {
    let needed = |cycle: Cycle| match Expansion::new(&cycle, HOME, 0) {
        Err(CycleError::TooManyPasses { needed, .. }) => needed,
        other => panic!("{other:?}"),
    };
    let vee = || lines(&[[8.0, 0.0], [8.0, -1.0], [6.0, -3.0], [8.0, -5.0], [7.0, -6.0]]);
    let mut groove = Grooving::new(Axis::X, xz(7.0, -4.0), 1.0, FEED);
    groove.step = 3.0;
    let mut thread = Threading::new(xz(8.0, -6.0), 1.0);
    thread.passes = Some(ThreadPasses::new(1.0, ThreadInfeed::EqualArea { depth: 0.001, least: 0.0 }));
    let tiny = RoughCut::Parallel(ParallelCuts::new(Axis::Z, 1e-300, 0.0));
    assert_eq!(needed(Cycle::Grooving(groove)), 9);
    assert_eq!(needed(Cycle::Threading(thread)), 1_000_000);
    assert_eq!(needed(rough(vee(), parallel(Some(2)), [0.0; 2])), 6);
    assert_eq!(needed(rough(lines(&[[5.0, 0.0], [5.0, -5.0]]), tiny, [0.0; 2])), u64::MAX);
}

/// A factor that mostly changes nothing.
fn any_factor() -> impl Strategy<Value = f64> {
    let wild = [0.0, -1.0, 1e-300, 1e-8, 1e7, 1e300, f64::INFINITY, f64::NAN];
    prop_oneof![10 => Just(1.0), 1 => prop::sample::select(wild.to_vec())]
}

proptest! {
    #![proptest_config(seeded(4096))]

    #[test]
    fn wild_numbers_are_refused_or_give_finite_moves(kind in 0..6, k in prop::array::uniform16(any_factor())) {
        let to = xz(6.0 * k[0], -9.0 * k[1]);
        let cycle = match kind {
            0 => {
                let mut pass = SinglePass::new(Axis::Z, to, FEED);
                pass.taper = k[2];
                Cycle::SinglePass(pass)
            }
            1 => {
                let mut groove = Grooving::new(Axis::X, to, k[2], FEED);
                (groove.back_off, groove.step, groove.relief) = (k[3], k[4], k[5]);
                Cycle::Grooving(groove)
            }
            2 => {
                let mut thread = Threading::new(to, k[2]);
                let mut passes = ThreadPasses::new(2.0 * k[3], ThreadInfeed::EqualArea { depth: k[4], least: k[5] });
                (passes.allowance, passes.tip_angle, passes.first_depth) = (0.1 * k[6], k[7], Some(k[8]));
                (thread.taper, thread.phase, thread.run_out, thread.passes) = (k[9], k[10], k[11], Some(passes));
                (thread.run_out_rise, thread.clearance) = (Some(k[12]), Some(11.0 * k[13]));
                Cycle::Threading(thread)
            }
            _ => {
                let curve = |to, conic| Move::new(to, Shape::Conic(conic), Rate::Feed(FEED));
                let quarter = std::f64::consts::FRAC_PI_2;
                let contour = vec![
                    Move::rapid(xz(2.0 * k[2], 0.0)),
                    Move::arc(xz(3.0, -1.0), Arc::new(Plane::ZX, [-k[3], 2.0], quarter * k[4]), FEED),
                    curve(xz(4.0, -3.0), Conic::ellipse(Plane::ZX, [-k[5], 4.0], [-2.0 * k[6], 0.0], quarter * k[7])),
                    curve(to, Conic::parabola(Plane::ZX, [-4.0 * k[8], 5.0 * k[9]])),
                ];
                let mut cuts = ParallelCuts::new(Axis::Z, k[10], k[11]);
                cuts.most_pockets = (kind == 4).then_some(9);
                let cut = if kind == 5 { RoughCut::Repeat { stock: [k[10], k[11]], passes: 3 } } else { RoughCut::Parallel(cuts) };
                rough(contour, cut, [0.1 * k[12], 0.2 * k[13]])
            }
        };
        let mut at = xz(10.0 * k[14], k[15] - 1.0);
        let outcome = expand(&cycle, at);
        prop_assert!(outcome.is_ok() || k != [1.0; 16], "{outcome:?}");
        for op in outcome.into_iter().flatten() {
            let Op::Move(motion) = op else { panic!("{op:?}") };
            let bounds = motion.bounds(&at);
            prop_assert!(motion.to().is_finite() && bounds.min().is_finite() && bounds.max().is_finite());
            prop_assert!(motion.length(&at).is_finite());
            if let Rate::Thread(thread) = motion.rate() {
                prop_assert!(thread.lead > 0.0 && (0.0..=std::f64::consts::TAU).contains(&thread.phase));
            }
            at = *motion.to();
        }
    }
}
