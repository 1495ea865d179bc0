//! A cycle is refused, or its moves are finite, continuous and few, and end where it says that they do.

use chipload::cycles::Expansion;
use chipload::ir::*;

use crate::choices::Choices;
use crate::moves;

const MOST_PASSES: u32 = 300;
/// A pass may follow all of a contour, or go round a rectangle and on to the next.
const MOST_OPS: usize = 64 * (MOST_PASSES as usize + 1);
const FEED: Feed = Feed::PerMinute(200.0);
const TURNED: [Axis; 2] = [Axis::Z, Axis::X];

/// Expands the cycle that `bytes` choose.
pub fn check(bytes: &[u8]) {
    let c = &mut Choices(bytes);
    let (kind, from) = (c.byte() % 6, c.near(Pose::ZERO, &[Axis::X, Axis::Y, Axis::Z]));
    let cycle = match kind {
        0 => Cycle::Holes(holes(c, from)),
        1 => Cycle::Milling(milling(c)),
        2 => Cycle::SinglePass(single_pass(c, from)),
        3 => Cycle::Threading(threading(c, from)),
        4 => Cycle::Grooving(grooving(c, from)),
        _ => Cycle::Roughing(roughing(c, from)),
    };
    let Ok(expansion) = Expansion::new(&cycle, from, MOST_PASSES) else { return };
    let (mut at, mut farthest) = (from, 0.0_f64);
    for (count, op) in expansion.enumerate() {
        assert!(count < MOST_OPS, "{cycle:?} goes on and on");
        if let Op::Move(motion) = op {
            farthest = farthest.max(motion.to().distance(&Pose::ZERO));
            if let Cycle::Milling(milling) = &cycle {
                let floor = milling.layers.bottom.min(from[Axis::Z]);
                assert!(motion.to()[Axis::Z] >= floor - 1e-6, "{cycle:?} cuts too deep: {motion:?}");
            }
        }
        moves::follow(&mut at, &op, 1e-5 + 1e-12 * farthest);
    }
    assert!(
        at.distance(&cycle.end(&from)) <= 1e-6 + 1e-12 * farthest,
        "{cycle:?} from {from:?} ends at {at:?}"
    );
}

fn holes(c: &mut Choices, from: Pose) -> Holes {
    let mut holes = Holes::new(c.near(from, &TURNED), c.number(), c.number(), FEED);
    (holes.axis, holes.last) = (c.of(&[Axis::Z, Axis::X, Axis::Y]), c.near(holes.first, &[Axis::X, Axis::Y]));
    (holes.count, holes.repeats, holes.returns_to_first) = (c.count(), c.count(), c.flag());
    (holes.retract, holes.crossing, holes.dwell) =
        (holes.approach + c.number(), c.maybe(Choices::number), c.size());
    holes.pattern = match c.byte() % 4 {
        0 => Pattern::Row,
        1 => Pattern::Arc { center: c.pair(), step: c.number() },
        2 => Pattern::Grid { rows: c.count(), step: c.pair(), edge_only: c.flag() },
        _ => Pattern::List([(); 4].map(|()| c.pair())),
    };
    holes.cut = match c.byte() % 5 {
        0 => HoleCut::Drill,
        1 => HoleCut::Tap(Tapping::new(c.turn(), c.size())),
        2 => HoleCut::Ream { feeds_to_retract: c.flag() },
        3 => HoleCut::BackBore { shift: c.pair(), turn: c.turn() },
        _ => {
            let ways =
                [Withdrawal::Rapid, Withdrawal::Feed, Withdrawal::ByHand, Withdrawal::Shifted(c.pair())];
            HoleCut::Bore(Boring::new(c.of(&ways), c.maybe(Choices::turn)))
        }
    };
    holes.peck = c.maybe(|c| {
        let (lift, gap) = (c.size(), c.size());
        let mut peck = Peck::new(
            c.size(),
            c.of(&[Retreat::By(lift), Retreat::Lift { lift, gap }, Retreat::Full { gap }]),
        );
        peck.first_depth = c.maybe(Choices::size);
        peck
    });
    holes
}

fn milling(c: &mut Choices) -> Milling {
    let outline = match c.byte() % 3 {
        0 => Outline::circle(c.pair(), c.size()),
        1 => Outline::rectangle(c.pair(), [c.size(), c.size()], c.size()).turned(c.number()),
        _ => Outline::slot(c.pair(), c.pair(), c.size()),
    };
    let (mut step, side) = (StepOver::new(c.size()), c.of(&[WallSide::Inside, WallSide::Outside]));
    step.even = c.flag();
    let cut = match c.byte() % 4 {
        0 => {
            let mut pocket = Pocketing::new(step);
            (pocket.allowance, pocket.helix_radius, pocket.spiral) = (c.size(), c.size(), c.flag());
            MillCut::Pocket(pocket)
        }
        1 => {
            let mut wall = SideMilling::new(side, c.size(), step);
            (wall.allowance, wall.backs_off) = (c.size(), c.flag());
            MillCut::Side(wall)
        }
        2 => MillCut::Finish(Finishing::new(side, c.size())),
        _ => {
            let mut face = Facing::new(c.of(&[Axis::X, Axis::Y]), step);
            (face.from_plus, face.one_way, face.margin) = ([c.flag(), c.flag()], c.flag(), c.size());
            MillCut::Face(face)
        }
    };
    let top = c.number();
    let mut layers = Layers::new(top, top - c.size());
    [layers.depth, layers.first_depth, layers.gap] = [(); 3].map(|()| c.maybe(Choices::size));
    (layers.clearance, layers.retract) = (top + c.number(), top + c.number());
    let mut milling = Milling::new(outline, cut, layers, c.size(), FEED);
    (milling.turn, milling.count, milling.step) = (c.turn(), c.count(), c.pair());
    milling.departure = c.of(&[Departure::LastCut, Departure::FirstCut, Departure::Center]);
    milling
}

fn single_pass(c: &mut Choices, from: Pose) -> SinglePass {
    let mut pass = SinglePass::new(c.of(&TURNED), c.near(from, &TURNED), Feed::PerRevolution(c.number()));
    (pass.taper, pass.feeds_out, pass.returns) = (c.number(), c.flag(), c.flag());
    pass
}

fn threading(c: &mut Choices, from: Pose) -> Threading {
    let mut thread = Threading::new(c.near(from, &TURNED), c.size());
    (thread.taper, thread.starts, thread.phase, thread.run_out) = (c.number(), c.count(), c.size(), c.size());
    (thread.run_out_rise, thread.clearance, thread.ramps_in) =
        (c.maybe(Choices::number), c.maybe(Choices::size), c.flag());
    thread.passes = c.maybe(|c| {
        let infeeds =
            [ThreadInfeed::Even(c.count()), ThreadInfeed::EqualArea { depth: c.size(), least: c.size() }];
        let mut passes = ThreadPasses::new(c.size(), c.of(&infeeds));
        (passes.first_depth, passes.allowance) = (c.maybe(Choices::size), c.size());
        (passes.finishing_passes, passes.tip_angle) = (c.count(), c.size());
        passes
    });
    thread
}

fn grooving(c: &mut Choices, from: Pose) -> Grooving {
    let mut groove = Grooving::new(c.of(&TURNED), c.near(from, &TURNED), c.size(), FEED);
    (groove.back_off, groove.step, groove.relief) = (c.size(), c.size(), c.number());
    groove
}

fn roughing(c: &mut Choices, from: Pose) -> Roughing {
    let mut cuts = ParallelCuts::new(c.of(&TURNED), c.size(), c.size());
    (cuts.most_pockets, cuts.contour_pass) = (c.maybe(Choices::count), c.flag());
    (cuts.feeds_to_contour, cuts.may_pass_start) = (c.flag(), c.flag());
    let kinds = [RoughCut::Parallel(cuts), RoughCut::Repeat { stock: c.pair(), passes: c.count() }];
    let mut roughing = Roughing::new(Vec::new(), c.of(&kinds), FEED);
    roughing.allowance = c.pair();
    while !c.0.is_empty() && roughing.contour.len() < 12 {
        let at = roughing.contour.last().map_or(from, |last| *last.to());
        roughing.contour.push(moves::cut(c, at, Plane::ZX, FEED));
    }
    roughing
}
