//! Generated roughing cycles, replayed against the model in `bar`.

use canned_cycles::{CycleError, Expansion};
use gcode_ir::{Cycle, Move, ParallelCuts, Rate, RoughCut, Roughing, Shape};
use proptest::prelude::*;

use crate::bar::{Bar, surface};
use crate::profiles::{Edge, Form, Placing, Point, any_placing, any_profile, highest, length};
use crate::replay::{FEED, expand, seeded};

#[derive(Clone, Debug)]
struct Job {
    placing: Placing,
    edges: Vec<Edge>,
    allowance: Point,
    approach: Rate,
}

fn or_zero(size: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 2 => size]
}

/// With `pockets`, only `sideways` gives it an allowance along the cuts.
fn any_job(pockets: bool, sideways: bool) -> impl Strategy<Value = Job> {
    let approach = prop_oneof![Just(Rate::Rapid), Just(Rate::Feed(FEED))];
    (any_placing(), any_profile(pockets), or_zero(-0.4..-0.01), or_zero(0.01..0.6), approach).prop_map(
        move |(placing, edges, du, dv, approach)| Job {
            placing,
            edges,
            allowance: [if sideways { du } else { 0.0 }, dv],
            approach,
        },
    )
}

fn any_cuts() -> impl Strategy<Value = ParallelCuts> {
    let depth = prop_oneof![4 => length(3), 1 => Just(0.1), 1 => Just(40.0)];
    (depth, or_zero(length(2)), any::<[bool; 2]>()).prop_map(|(depth, retract, flags)| {
        let mut cuts = ParallelCuts::new(gcode_ir::Axis::Z, depth, retract);
        [cuts.contour_pass, cuts.feeds_to_contour] = flags;
        cuts
    })
}

impl Job {
    fn cycle(&self, cut: RoughCut) -> Cycle {
        let approach = Move::new(self.placing.pose([0.0; 2]), Shape::Line, self.approach);
        let contour = [approach].into_iter().chain(self.edges.iter().map(|edge| self.placing.motion(edge)));
        let mut roughing = Roughing::new(contour.collect(), cut, FEED);
        roughing.allowance = self.placing.vector(self.allowance);
        Cycle::Roughing(roughing)
    }

    /// A start level `gap` above the profile, on the half-millimetre grid.
    fn top(&self, gap: f64) -> f64 {
        ((highest(&self.edges) * 2.0 - 1e-9).ceil() / 2.0 + gap).max(0.5)
    }

    /// The stock fills the box from the shifted start point to the contour's end, but for the corner in
    /// which the tool stands.
    fn check_parallel(&self, mut cuts: ParallelCuts, home: Point) -> Result<(), CycleError> {
        cuts.along = self.placing.along;
        let (cycle, from) = (self.cycle(RoughCut::Parallel(cuts)), self.placing.pose(home));
        let approach = Edge { from: home, to: [0.0; 2], form: Form::Line };
        let rough: Vec<Edge> =
            [approach].iter().chain(&self.edges).map(|edge| edge.shifted(self.allowance)).collect();
        let [face, top] = rough[0].from;
        let samples =
            |edge: &Edge| (0..=400).map(|step| edge.at(f64::from(step) / 400.0)).collect::<Vec<_>>();
        let covers_tool = rough[1..].iter().flat_map(samples).any(|[u, v]| u < home[0] - 1e-6 && v > home[1])
            || rough[1].from[0] < home[0] && surface(&rough[1..], home[0]).is_some_and(|v| v > home[1]);
        let ops = match expand(&cycle, from) {
            Err(CycleError::ContourPassesStart) if covers_tool => return Ok(()),
            outcome => outcome?,
        };
        let stock = |u| if u > home[0] { top } else { home[1] };
        let (placing, finished) = (self.placing, &self.edges);
        Bar { placing, stock: &stock, face, rough: &rough, finished, deepest_cut: cuts.depth }
            .check(from, &ops);

        let Err(CycleError::TooManyPasses { needed, .. }) = Expansion::new(&cycle, from, 0) else { panic!() };
        assert!(ops.len() <= needed as usize * (3 * self.edges.len() + 10) + 4, "the passes bound the moves");
        Ok(())
    }
}

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn straight_cuts_clear_a_rising_profile(job in any_job(false, true), cuts in any_cuts(), gap in or_zero(length(3))) {
        job.check_parallel(cuts, [0.0, job.top(gap)]).unwrap();
    }

    #[test]
    fn a_last_taper_may_pass_the_start(mut job in any_job(false, true), mut cuts in any_cuts(), pockets: bool) {
        let (from, top) = (job.edges.last().unwrap().to, job.top(0.5));
        job.edges.push(Edge { from, to: [from[0] + 9.0, top + 2.0], form: Form::Line });
        cuts.most_pockets = pockets.then_some(0);
        cuts.along = job.placing.along;
        let refused = expand(&job.cycle(RoughCut::Parallel(cuts)), job.placing.pose([0.0, top]));
        prop_assert_eq!(refused, Err(CycleError::ContourPassesStart));
        cuts.may_pass_start = true;
        job.check_parallel(cuts, [0.0, top]).unwrap();
    }

    #[test]
    fn pockets_are_cleared(
        job in any_job(true, false), mut cuts in any_cuts(), gap in or_zero(length(3)), slant in or_zero(length(3))
    ) {
        cuts.most_pockets = Some(20);
        job.check_parallel(cuts, [-slant, job.top(gap)]).unwrap();
    }

    #[test]
    fn a_sideways_allowance_spares_the_part_or_is_refused(job in any_job(true, true), mut cuts in any_cuts()) {
        cuts.most_pockets = Some(20);
        if let Err(error) = job.check_parallel(cuts, [0.0, job.top(1.0)]) {
            prop_assert!(error == CycleError::ShiftCutsPart && job.allowance[0] != 0.0, "{error:?}");
        }
    }

    #[test]
    fn straight_cuts_refuse_a_pocket(job in any_job(true, false), cuts in any_cuts()) {
        let falls = |edge: &Edge| (0..400).any(|step| {
            let [before, after] = [step, step + 1].map(|step| edge.at(f64::from(step) / 400.0)[1]);
            after < before - 1e-9
        });
        if let Err(error) = job.check_parallel(cuts, [0.0, job.top(1.0)]) {
            prop_assert!(matches!(error, CycleError::NotMonotonic(axis) if axis != job.placing.along));
            prop_assert!(job.edges.iter().any(falls));
        }
    }

    #[test]
    fn copies_close_in_and_come_back_over_the_stock(
        (job, back) in prop_oneof![(any_job(true, false), Just(0.0)), (any_job(false, true), or_zero(length(2)))],
        (rise, passes, above) in (length(4), 2..6u32, length(12)),
    ) {
        let cycle = job.cycle(RoughCut::Repeat { stock: job.placing.vector([-back, rise]), passes });
        let from = job.placing.pose([0.0, above]);
        let ops = expand(&cycle, from).unwrap();
        let rough: Vec<Edge> = job.edges.iter().map(|edge| edge.shifted(job.allowance)).collect();
        let first: Vec<Edge> = rough.iter().map(|edge| edge.shifted([-back, rise])).collect();
        let top = highest(&first);
        let step = rise / f64::from(passes - 1);
        let stock = |u| surface(&first, u).unwrap_or(top) + step;
        // A step to the side takes the whole height of a wall.
        let deepest_cut = if back == 0.0 { step } else { f64::INFINITY };
        let (placing, face) = (job.placing, 0.0);
        Bar { placing, stock: &stock, face, rough: &rough, finished: &job.edges, deepest_cut }.check(from, &ops);
    }
}
