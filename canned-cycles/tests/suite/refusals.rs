//! Cycles that must be refused before their first move.

use canned_cycles::CycleError::{self, *};
use canned_cycles::Expansion;
use gcode_ir::{
    Axis, Boring, Cycle, Facing, Feed, Finishing, HoleCut, Holes, Layers, MillCut, Milling, Op, Outline,
    Pattern, Peck, Pocketing, Pose, Retreat, Shape, SideMilling, StepOver, Tapping, Turn, WallSide,
    Withdrawal,
};
use proptest::prelude::*;

use crate::replay::{ABOVE, FEED, expand, seeded};

fn of_hole(change: impl FnOnce(&mut Holes)) -> Option<CycleError> {
    let mut hole = Holes::new(ABOVE, 2.0, -5.0, FEED);
    change(&mut hole);
    expand(&Cycle::Holes(hole), ABOVE).err()
}

/// Of a 30 by 20 outline, and a cutter of radius 4.
fn of_milling(cut: MillCut, change: impl FnOnce(&mut Milling)) -> Option<CycleError> {
    let outline = Outline::rectangle([0.0; 2], [30.0, 20.0], 0.0);
    let mut milling = Milling::new(outline, cut, Layers::new(2.0, -5.0), 4.0, FEED);
    change(&mut milling);
    expand(&Cycle::Milling(milling), ABOVE).err()
}

fn pocket(change: impl FnOnce(&mut Pocketing)) -> MillCut {
    let mut pocket = Pocketing::new(StepOver::new(3.0));
    change(&mut pocket);
    MillCut::Pocket(pocket)
}

#[test]
fn bad_holes() {
    let pecks = |depth, retreat| of_hole(|hole| hole.peck = Some(Peck::new(depth, retreat)));
    assert_eq!(pecks(0.0, Retreat::By(1.0)), Some(Invalid("peck depth")));
    assert_eq!(pecks(1.0, Retreat::Lift { lift: 1.0, gap: 1.1 }), Some(Invalid("peck clearance")));
    assert_eq!(of_hole(|hole| hole.approach = f64::NAN), Some(Invalid("level")));
    assert_eq!(of_hole(|hole| hole.retract = 0.0), Some(Invalid("retract level")));
    assert_eq!(of_hole(|hole| hole.crossing = Some(0.0)), Some(Invalid("retract level")));
    assert_eq!(of_hole(|hole| hole.axis = Axis::A), Some(Invalid("axis")));
    let list = Pattern::List([[0.0; 2]; 4]);
    assert_eq!(of_hole(|hole| (hole.pattern, hole.count) = (list, 6)), Some(Invalid("count")));
    let (ream, peck) = (HoleCut::Ream { feeds_to_retract: false }, Some(Peck::new(1.0, Retreat::By(1.0))));
    assert_eq!(of_hole(|hole| (hole.cut, hole.peck) = (ream, peck)), Some(Invalid("peck")));
}

#[test]
fn a_back_boring_tool_never_crosses_while_it_is_through_the_work() {
    let mut bore = Holes::new(ABOVE, -20.0, -12.0, FEED);
    bore.cut = HoleCut::BackBore { shift: [1.0, 0.0], turn: Turn::Cw };
    let outcome = |bore, from| expand(&Cycle::Holes(bore), from).err();
    assert_eq!(outcome(bore, ABOVE), None);
    assert_eq!(outcome(bore, Pose::xyz(0.0, 0.0, -20.0)), None);
    assert_eq!(outcome(bore, Pose::xyz(9.0, 0.0, -20.0)), Some(CrossesInsideWork));
    (bore.last, bore.count) = (Pose::xyz(9.0, 0.0, 0.0), 2);
    assert_eq!(outcome(bore, ABOVE), Some(CrossesInsideWork));
    bore.retract = -15.0;
    assert_eq!(outcome(bore, ABOVE), Some(Invalid("retract level")));
    bore.retract = 30.0;
    assert_eq!(outcome(bore, ABOVE), None);
}

#[test]
fn what_does_not_fit_is_refused_and_an_exact_fit_is_not() {
    for (excess, refused) in [(0.0, false), (0.001, true)] {
        let expect = |outcome, error| assert_eq!(outcome, refused.then_some(error));
        let plain = |cut| of_milling(cut, |_| {});
        let finish = |side, standoff| plain(MillCut::Finish(Finishing::new(side, standoff)));
        let wide = StepOver::new(8.0 + excess);
        expect(of_milling(pocket(|_| {}), |it| it.cutter_radius = 10.0 + excess), CutterTooLarge);
        expect(of_milling(pocket(|_| {}), |it| it.outline.corner_radius = 10.0 + excess), CornerTooLarge);
        expect(plain(pocket(|it| it.allowance = 6.0 + excess)), CutterTooLarge);
        expect(plain(pocket(|it| (it.allowance, it.helix_radius) = (1.0, 5.0 + excess))), HelixTooLarge);
        expect(plain(pocket(|it| it.step_over = wide)), StepOverTooWide);
        expect(plain(MillCut::Side(SideMilling::new(WallSide::Outside, 9.0, wide))), StepOverTooWide);
        expect(plain(MillCut::Face(Facing::new(Axis::X, wide))), StepOverTooWide);
        expect(finish(WallSide::Inside, 4.0 - excess), StartTooClose);
        expect(finish(WallSide::Outside, 4.0 - excess), StartTooClose);
        expect(finish(WallSide::Inside, 26.0 + excess), StartTooFar);
    }
}

#[test]
fn bad_milling_data() {
    let layers = |change: fn(&mut Layers)| of_milling(pocket(|_| {}), |it| change(&mut it.layers));
    assert_eq!(layers(|it| it.bottom = 3.0), Some(Invalid("bottom level")));
    assert_eq!(layers(|it| it.clearance = 1.0), Some(Invalid("clearance level")));
    assert_eq!(layers(|it| it.retract = 1.0), Some(Invalid("retract level")));
    assert_eq!(layers(|it| it.depth = Some(0.0)), Some(Invalid("layer depth")));
    assert_eq!(layers(|it| it.gap = Some(-1.0)), Some(Invalid("gap above the floor")));
    assert_eq!(of_milling(pocket(|it| it.spiral = true), |_| {}), Some(Invalid("spiral")));
    let mut wall = SideMilling::new(WallSide::Outside, 1.0, StepOver::new(1.0));
    wall.allowance = 2.0;
    assert_eq!(of_milling(MillCut::Side(wall), |_| {}), Some(Invalid("stock")));
    assert_eq!(
        of_milling(MillCut::Face(Facing::new(Axis::Z, wall.step_over)), |_| {}),
        Some(Invalid("axis"))
    );
}

#[test]
fn endless_cycles_are_counted_and_not_run() {
    let too_many = |needed| Some(TooManyPasses { needed, limit: 100_000 });
    let peck = Some(Peck::new(0.001, Retreat::By(1.0)));
    assert_eq!(of_hole(|it| (it.bottom, it.peck) = (-89_998.0, peck)), too_many(90_000_000));
    let grid = Pattern::Grid { rows: u32::MAX, step: [0.0, 1.0], edge_only: false };
    assert_eq!(of_hole(|it| (it.pattern, it.count, it.repeats) = (grid, u32::MAX, 9)), too_many(u64::MAX));
    let fine = pocket(|it| it.step_over.width = 0.001);
    assert_eq!(of_milling(fine, |it| (it.layers.depth, it.count) = (Some(1.0), 3)), too_many(6001 * 7 * 3));
}

/// Mostly ordinary lengths, so that a good share of the cycles is accepted with one odd value in it.
fn any_number() -> impl Strategy<Value = f64> {
    let odd = vec![0.0, -1.0, 5e-324, 1e-300, 1e-9, 1e-7, 1e9, -1e9, 1e308, f64::INFINITY, f64::NAN];
    prop_oneof![12 => 0.5..3.0, 1 => prop::sample::select(odd)]
}

fn wild_holes(kind: u8, number: &mut impl FnMut() -> f64) -> Cycle {
    let first = Pose::xyz(number(), number(), 0.0);
    let mut holes = Holes::new(first, number(), -number(), Feed::PerMinute(number()));
    (holes.last, holes.count, holes.dwell) = (Pose::xyz(number(), number(), 0.0), 3, number());
    holes.retract += number();
    let pair = [number(), number()];
    (holes.cut, holes.pattern) = match kind {
        0 => (HoleCut::Drill, Pattern::Row),
        1 => (HoleCut::Tap(Tapping::new(Turn::Cw, number())), Pattern::Arc { center: pair, step: number() }),
        2 => (HoleCut::BackBore { shift: pair, turn: Turn::Cw }, Pattern::List([[number(); 2]; 4])),
        _ => (
            HoleCut::Bore(Boring::new(Withdrawal::Shifted(pair), None)),
            Pattern::Grid { rows: 3, step: [number(); 2], edge_only: true },
        ),
    };
    if kind < 2 {
        let mut peck = Peck::new(number(), Retreat::Full { gap: number() });
        peck.first_depth = Some(number());
        holes.peck = Some(peck);
    }
    Cycle::Holes(holes)
}

fn wild_milling(kind: u8, number: &mut impl FnMut() -> f64) -> Cycle {
    let center = [number(), number()];
    let mut outline =
        Outline::rectangle(center, [20.0 * number(), 20.0 * number()], number()).turned(number());
    let mut layers = Layers::new(number(), -number());
    (layers.depth, layers.first_depth, layers.gap) = (Some(number()), Some(number()), Some(number()));
    let step_over = StepOver::new(number());
    let side = if kind.is_multiple_of(2) { WallSide::Inside } else { WallSide::Outside };
    let cut = match kind {
        0 | 1 => pocket(|it| {
            (it.step_over, it.allowance, it.helix_radius) = (step_over, number(), number());
            if kind == 1 {
                (it.spiral, outline) = (true, Outline::circle(center, 10.0 * number()));
            }
        }),
        2 | 3 => MillCut::Side(SideMilling::new(side, number(), step_over)),
        4 | 5 => MillCut::Finish(Finishing::new(side, 3.0 * number())),
        _ => {
            let mut face = Facing::new(Axis::Y, step_over);
            face.margin = number();
            MillCut::Face(face)
        }
    };
    let mut milling = Milling::new(outline, cut, layers, number(), Feed::PerMinute(number()));
    (milling.count, milling.step) = (2, [number(), number()]);
    Cycle::Milling(milling)
}

proptest! {
    #![proptest_config(seeded(4096))]

    #[test]
    fn any_numbers_are_refused_or_give_few_and_finite_ops(
        kind in 0..11_u8,
        numbers in prop::collection::vec(any_number(), 24),
    ) {
        let mut numbers = numbers.into_iter();
        let number = &mut || numbers.next().unwrap();
        let cycle = if kind < 4 { wild_holes(kind, number) } else { wild_milling(kind - 4, number) };
        let Ok(ops) = Expansion::new(&cycle, ABOVE, 2000) else { return Ok(()) };
        for (count, op) in ops.enumerate() {
            prop_assert!(count < 2000 * 24);
            let is_finite = match op {
                Op::Move(motion) => motion.to().is_finite() && match motion.shape() {
                    Shape::Arc(arc) => arc.center().iter().all(|it| it.is_finite()) && arc.sweep().is_finite(),
                    _ => true,
                },
                Op::Dwell(seconds) => seconds.is_finite(),
                _ => true,
            };
            prop_assert!(is_finite, "{op:?}");
        }
    }
}
