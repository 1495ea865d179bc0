//! Roughing by copies of the contour. Each step cuts one span.

use gcode_ir::{Axis, Pose, Rate, Roughing};

use super::SLACK;
use super::contour::{Contour, Crossing};
use crate::CycleError;
use crate::check::{Checked, refuse_if, require};
use crate::queue::Queue;
use crate::turning::point::Point;

#[derive(Clone, Debug)]
pub(in crate::turning) struct Copies {
    contour: Contour,
    allowance: Point,
    stock: Point,
    passes: u32,
    /// The directions in which the tool can leave the contour from any point, X first. There is at least one.
    ways_out: [Option<Point>; 2],
    pass: u32,
    span: usize,
}

impl Copies {
    pub(in crate::turning) fn new(
        roughing: &Roughing,
        stock: [f64; 2],
        passes: u32,
        from: &Pose,
    ) -> Checked<Self> {
        let contour = Contour::new(roughing, from)?;
        require(passes >= 2, "count")?;
        let stock = contour.check_shift(stock, "stock")?;
        let air = air_side(&contour, stock)?;
        let ways_out = [Axis::X, Axis::Z]
            .map(|axis| air.heading(axis).ok().filter(|out| contour.is_monotonic(out.turned())));
        let out = ways_out[0].or(ways_out[1]).ok_or(CycleError::NotMonotonic(Axis::Z))?;
        let allowance = contour.check_allowance(roughing.allowance, out)?;
        Ok(Self { contour, allowance, stock, passes, ways_out, pass: 0, span: 0 })
    }

    pub(in crate::turning) fn passes(&self) -> u64 {
        self.passes.into()
    }

    pub(in crate::turning) fn step(&mut self, queue: &mut Queue) -> bool {
        let Contour { home, start, infeed, feed, .. } = self.contour;
        let shift = self.shift(self.pass);
        if self.span == 0 {
            queue.go(home + shift, Rate::Rapid);
            queue.go(start + shift, infeed);
        }
        if let Some(span) = self.contour.part().get(self.span) {
            span.part([0.0, 1.0], shift).follow(feed, queue);
            self.span += 1;
            if self.span < self.contour.part().len() {
                return true;
            }
        }
        queue.settle();
        (self.pass, self.span) = (self.pass + 1, 0);
        let has_more = self.pass < self.passes;
        let ends = [queue.here(), if has_more { home + self.shift(self.pass) } else { home }];
        let crossings =
            self.ways_out.iter().flatten().map(|&out| Crossing::new(self.contour.part(), shift, out, ends));
        if let Some(crossing) = crossings.min_by_key(|crossing| !crossing.is_direct()) {
            crossing.travel(queue);
        }
        has_more
    }

    fn shift(&self, pass: u32) -> Point {
        self.allowance + self.stock * (f64::from(self.passes - 1 - pass) / f64::from(self.passes - 1))
    }
}

/// A direction square to the contour's chord, on the side where the tool begins and the stock lies.
fn air_side(contour: &Contour, stock: Point) -> Checked<Point> {
    let chord = contour.end - contour.start;
    refuse_if(chord.length() <= SLACK, CycleError::NoTravel(Axis::Z))?;
    let normal = chord.turned() * (1.0 / chord.length());
    let [tool, stock] = [contour.home - contour.start, stock].map(|offset| {
        let height = offset.dot(normal);
        if height.abs() > SLACK { height.signum() } else { 0.0 }
    });
    refuse_if(tool * stock < 0.0, CycleError::ShiftCutsPart)?;
    require(tool + stock != 0.0, "start point")?;
    Ok(normal * (tool + stock))
}
