//! What is checked of a milling cycle's moves: stock, walls, rapids, depths and steps.

use gcode_ir::{Axis, Cycle, Layers, MillCut, Milling, Pose, Rate, StepOver, WallSide};

use crate::replay::{FEED, expand};
use crate::stock::{Leg, Point, apart, is_cut, legs, outside};

pub const CLOSE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub milling: Milling,
    pub from: Pose,
}

impl Job {
    pub fn half(&self) -> Point {
        self.milling.outline.size.map(|width| width / 2.0)
    }

    /// How far `point` is from the wall, on the cutter's side. Negative in the finished part.
    pub fn clearance(&self, side: WallSide, point: Point) -> f64 {
        let distance = outside(self.half(), self.milling.outline.corner_radius, point);
        if side == WallSide::Inside { -distance } else { distance }
    }

    /// Whether `point` is among the stock between `allowance` and `stock` from the wall, and a cutter
    /// can reach it. In an inside corner it leaves its own radius.
    pub fn must_go(&self, side: WallSide, [allowance, stock]: [f64; 2], point: Point) -> bool {
        let corner = (self.milling.outline.corner_radius - allowance).max(self.milling.cutter_radius);
        let reachable = outside(self.half().map(|half| half - allowance), corner, point) <= 0.0;
        (allowance..=stock).contains(&self.clearance(side, point)) && (reachable || side == WallSide::Outside)
    }

    /// Checks all that holds of every milling cycle, and gives its cuts.
    pub fn check(&self, is_stock: impl Fn(Point) -> bool) -> Vec<Leg> {
        let ops = expand(&Cycle::Milling(self.milling), self.from).unwrap();
        let legs = legs(&ops, self.from, &self.milling.outline);
        self.check_moves(&legs);
        self.check_rapids(&legs, &is_stock);
        let floors = self.check_floors(&legs);
        let probes: Vec<Point> = self.probes().filter(|&point| is_stock(point)).collect();
        for floor in floors {
            // Each layer must clear its own floor, or the next would cut deeper than programmed.
            let layer: Vec<Leg> = legs.iter().filter(|leg| leg.levels[1] == floor).copied().collect();
            let left =
                probes.iter().find(|&&point| !is_cut(&layer, self.milling.cutter_radius, point, floor));
            assert_eq!(left, None, "stock is left at level {floor}");
        }
        legs.into_iter().filter(|leg| !leg.is_rapid()).collect()
    }

    /// A scatter over the work, and close rows along the corners' diagonals, where cusps stand.
    fn probes(&self) -> impl Iterator<Item = Point> {
        let half = self.half();
        let margin = if matches!(self.milling.cut, MillCut::Side(_)) { 13.0 } else { 0.0 };
        let scatter = (0..1200).map(move |index| {
            let shares = [0.754_877_666, 0.569_840_291].map(|stride| (f64::from(index) * stride).fract());
            [0, 1].map(|axis| (2.0 * shares[axis] - 1.0) * (half[axis] + margin))
        });
        let diagonals = (0..=400).map(move |index| {
            let inset = half[0].min(half[1]) * f64::from(index) / 400.0;
            let signs = [index % 2, index / 2 % 2].map(|bit| f64::from(2 * bit - 1));
            [0, 1].map(|axis| signs[axis] * (half[axis] - inset))
        });
        scatter.chain(diagonals)
    }

    fn check_moves(&self, legs: &[Leg]) {
        for leg in legs {
            assert!(leg.motion.to().is_finite() && leg.motion.to()[Axis::A] == self.from[Axis::A]);
            assert!(leg.is_rapid() || leg.motion.rate() == Rate::Feed(FEED));
            assert!(apart(leg.at(1.0), leg.to) < CLOSE, "an arc misses its end: {leg:?}");
            assert!(
                leg.is_level() || leg.is_vertical() || leg.arc.is_some() && leg.levels[1] < leg.levels[0]
            );
        }
        for pair in legs.windows(2).filter(|pair| pair[0].is_vertical() != pair[1].is_vertical()) {
            let is_helix = |leg: &Leg| leg.arc.is_some() && !leg.is_level();
            assert!(pair[0].motion.exact_stop() || pair.iter().any(is_helix), "it may blend: {pair:?}");
        }
    }

    fn check_rapids(&self, legs: &[Leg], is_stock: impl Fn(Point) -> bool) {
        let Milling { layers, cutter_radius, .. } = self.milling;
        for (index, leg) in legs.iter().enumerate().filter(|(_, leg)| leg.is_rapid()) {
            let level = leg.levels[1];
            if !leg.is_vertical() {
                assert!(level >= layers.clearance, "it crosses too low: {leg:?}");
            } else if level < layers.top {
                let under = (0..200).map(|spoke| {
                    let (reach, angle) =
                        (cutter_radius * (f64::from(spoke) / 200.0).sqrt(), f64::from(spoke) * 2.4);
                    [leg.to[0] + reach * angle.cos(), leg.to[1] + reach * angle.sin()]
                });
                let clear = level - layers.gap.unwrap();
                for point in under.filter(|&point| is_stock(point)) {
                    assert!(
                        is_cut(&legs[..index], cutter_radius, point, clear),
                        "a rapid meets stock: {leg:?}"
                    );
                }
            }
        }
    }

    fn check_floors(&self, legs: &[Leg]) -> Vec<f64> {
        let Layers { top, bottom, depth, first_depth, .. } = self.milling.layers;
        let mut floors: Vec<f64> =
            legs.iter().filter(|leg| !leg.is_rapid()).map(|leg| leg.levels[1]).collect();
        floors.retain(|&floor| floor < top);
        floors.dedup();
        let (mut above, mut step) = (top, first_depth.or(depth));
        for &floor in &floors {
            let wanted = step.map_or(bottom, |step| (above - step).max(bottom));
            assert!((floor - wanted).abs() < CLOSE && above - floor > CLOSE, "floors {floors:?}");
            (above, step) = (floor, depth);
        }
        assert_eq!(above, bottom);
        floors
    }

    /// The cutter keeps `allowance` from the wall, and comes that near.
    pub fn check_wall(&self, cuts: &[Leg], side: WallSide, allowance: f64) {
        let clearances = cuts.iter().flat_map(Leg::samples).map(|point| self.clearance(side, point));
        let nearest = clearances.fold(f64::INFINITY, f64::min) - self.milling.cutter_radius;
        assert!((nearest - allowance).abs() < CLOSE, "it comes within {nearest} of the wall");
    }

    /// The cuts in the plane on the last layer.
    pub fn last_layer(&self, cuts: &[Leg]) -> Vec<Leg> {
        cuts.iter().filter(|leg| leg.levels == [self.milling.layers.bottom; 2]).copied().collect()
    }

    /// Every lap turns as programmed, and they lie a step-over apart, from `farthest` off the wall.
    pub fn check_laps(
        &self,
        cuts: &[Leg],
        side: WallSide,
        step_over: StepOver,
        [nearest, farthest]: [f64; 2],
    ) {
        let sense = self.milling.turn.sign();
        assert!(cuts.iter().filter_map(|leg| leg.arc).all(|(_, sweep)| sweep * sense > 0.0));
        let mut offsets = vec![farthest];
        for leg in self.last_layer(cuts) {
            let [from, middle, to] = [0.0, 0.5, 1.0].map(|fraction| self.clearance(side, leg.at(fraction)));
            if (from - to).abs() < CLOSE && (middle - to).abs() < CLOSE {
                assert!(leg.swept_area() * sense > -CLOSE, "it goes the wrong way: {leg:?}");
                offsets.push(to);
            }
        }
        offsets.dedup_by(|a, b| (*a - *b).abs() < CLOSE);
        let steps: Vec<f64> = offsets.windows(2).map(|pair| pair[0] - pair[1]).collect();
        check_steps(&steps, step_over, farthest - nearest);
    }
}

pub fn check_steps(steps: &[f64], step_over: StepOver, stock: f64) {
    let count = ((stock - CLOSE) / step_over.width).ceil().max(0.0);
    assert_eq!(steps.len(), count as usize, "steps {steps:?}");
    let mut left = stock;
    for step in steps {
        let wanted = if step_over.even { stock / count } else { step_over.width.min(left) };
        assert!((step - wanted).abs() < CLOSE, "steps {steps:?}");
        left -= step;
    }
}
