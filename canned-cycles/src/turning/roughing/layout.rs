//! The rough contour of a cycle of parallel cuts, and the levels of those cuts.
//!
//! Whatever the axes and the quadrant, cuts run `along` and heights grow `out`. Level 0 is where the shifted
//! approach begins, and each later level lies one depth of cut below.

use alloc::vec::Vec;

use gcode_ir::{ParallelCuts, Pose, Roughing};

use super::contour::Contour;
use super::span::Span;
use super::{SLACK, SLIVER};
use crate::CycleError;
use crate::check::{Checked, not_negative, positive, refuse_if};
use crate::turning::point::{Point, across};

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// Its spans are shifted by the allowance, and each only rises or only falls.
    pub(super) contour: Contour,
    pub(super) cuts: ParallelCuts,
    pub(super) along: Point,
    pub(super) out: Point,
    /// Where the shifted approach begins.
    pub(super) corner: Point,
    /// Whether the approach is square to the cuts. It then lies in front of the stock.
    pub(super) is_open: bool,
}

impl Layout {
    pub(super) fn new(roughing: &Roughing, cuts: ParallelCuts, from: &Pose) -> Checked<Self> {
        let infeed_axis = across(cuts.along)?;
        positive([cuts.depth], "depth of cut")?;
        not_negative([cuts.retract], "retract")?;
        let mut contour = Contour::new(roughing, from)?;
        let Contour { home, start, end, .. } = contour;
        let out = (home - start).heading(infeed_axis)?;
        let along = (end - start).heading(cuts.along)?;

        let slant = (start - home).dot(along);
        let is_open = slant.abs() <= SLIVER;
        refuse_if(!is_open && cuts.most_pockets.is_none(), CycleError::SlantedApproach)?;
        refuse_if(slant < -SLIVER || contour.falls(along) > 0, CycleError::NotMonotonic(cuts.along))?;
        let too_many =
            cuts.most_pockets.map_or(CycleError::NotMonotonic(infeed_axis), |_| CycleError::TooManyPockets);
        refuse_if(contour.falls(out) > cuts.most_pockets.unwrap_or(0), too_many)?;
        let allowance = contour.check_allowance(roughing.allowance, out)?;

        let mut spans = Vec::with_capacity(contour.spans.len());
        for span in &contour.spans {
            split_at_turns(&span.part([0.0, 1.0], allowance), out, &mut spans);
        }
        let corner = home + allowance;
        for span in spans.iter().filter(|span| span.peak(out) > corner.dot(out) + SLACK) {
            let rise = (span.to - span.from).dot(out);
            let is_on_the_way_out = rise > SLIVER || (span.to - span.from).length() <= SLACK;
            refuse_if(!(cuts.may_pass_start && is_on_the_way_out), CycleError::ContourPassesStart)?;
        }
        for span in spans.iter().skip(1).filter(|span| (home - span.from).dot(along) > SLIVER) {
            let abreast = span.point(span.crossing(along, home.dot(along)));
            let covers_tool = [span.from, abreast].into_iter().any(|point| (point - home).dot(out) > SLIVER);
            refuse_if(covers_tool, CycleError::ContourPassesStart)?;
        }
        (contour.spans, contour.start, contour.end) = (spans, start + allowance, end + allowance);
        Ok(Self { contour, cuts, along, out, corner, is_open })
    }

    pub(super) fn height(&self, level: u64) -> f64 {
        self.corner.dot(self.out) - level as f64 * self.cuts.depth
    }

    /// How many levels lie above `point`. One that it is on does not count, so a cut stops where a flat at
    /// its own level begins. Every comparison of a point with a level goes through here.
    pub(super) fn levels_above(&self, point: Point) -> u64 {
        libm::ceil(((self.corner - point).dot(self.out) - SLIVER) / self.cuts.depth) as u64
    }

    /// Where `span` crosses `level`, as its parameter.
    pub(super) fn crossing(&self, span: &Span, level: u64) -> f64 {
        span.crossing(self.out, self.height(level))
    }

    /// Where the contour next comes back up to `level` after span `first`: a span's index, and the point on
    /// that level. If it never does, the point is over the contour's end.
    pub(super) fn exit(&self, first: usize, level: u64) -> (usize, Point) {
        let mut later = self.contour.spans.iter().enumerate().skip(first);
        let (index, point) = match later.find(|(_, span)| self.levels_above(span.to) <= level) {
            Some((index, span)) => (index, span.point(self.crossing(span, level))),
            None => (self.contour.spans.len() - 1, self.contour.end),
        };
        (index, point.at(self.out, self.height(level)))
    }
}

fn split_at_turns(span: &Span, out: Point, spans: &mut Vec<Span>) {
    let height = |at: f64| span.point(at).dot(out);
    let mut start = 0.0;
    for turn in span.turns(out) {
        // An arc that ends on its tangent is not split for the rounding of its words.
        if [start, 1.0].into_iter().all(|end| (height(turn) - height(end)).abs() > SLACK / 10.0) {
            spans.push(span.part([start, turn], Point::ZERO));
            start = turn;
        }
    }
    spans.push(span.part([start, 1.0], Point::ZERO));
}
