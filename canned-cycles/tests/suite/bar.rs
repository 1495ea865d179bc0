//! A model of turned stock: a height at each `u`, which every cut lowers. It shares no code with the generators.

use gcode_ir::{Move, Op, Pose, Rate, Shape};

use crate::profiles::{Edge, Form, Placing, Point};

/// In mm.
const CLOSE: f64 = 1e-5;
const COLUMNS: u32 = 400;

/// The height at `u` of a line, or of a curve that runs one way along `u`, if it passes there and is no wall.
fn height([a, b]: [Point; 2], curve: Option<impl Fn(f64) -> Point>, u: f64) -> Option<f64> {
    if (a[0] - b[0]).abs() < 1e-9 || u < a[0].min(b[0]) - 1e-9 || u > a[0].max(b[0]) + 1e-9 {
        return None;
    }
    let Some(curve) = curve else {
        return Some(a[1] + (b[1] - a[1]) * ((u - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0));
    };
    let [low, _] = (0..45).fold([0.0, 1.0], |[low, high], _| {
        let middle = (low + high) / 2.0;
        if (curve(middle)[0] < u) == (a[0] < b[0]) { [middle, high] } else { [low, middle] }
    });
    Some(curve(low)[1])
}

/// The lowest height of `edges` at `u`, so the foot of a wall.
pub fn surface(edges: &[Edge], u: f64) -> Option<f64> {
    let walls = edges.iter().flat_map(|edge| [edge.from, edge.to]).filter(|end| (end[0] - u).abs() < 1e-9);
    let slopes = edges.iter().filter_map(|edge| {
        height([edge.from, edge.to], (!matches!(edge.form, Form::Line)).then_some(|t| edge.at(t)), u)
    });
    slopes.chain(walls.map(|end| end[1])).reduce(f64::min)
}

struct Stroke {
    from: Pose,
    motion: Move,
    ends: [Point; 2],
}

impl Stroke {
    fn at(&self, t: f64) -> Pose {
        let (from, to) = (&self.from, self.motion.to());
        match self.motion.shape() {
            Shape::Arc(arc) => arc.point(from, to, t),
            Shape::Conic(conic) => conic.point(from, to, t),
            _ => Pose::from_fn(|axis| from[axis] + t * (to[axis] - from[axis])),
        }
    }

    fn height(&self, placing: &Placing, u: f64) -> Option<f64> {
        let [a, b] = self.ends;
        let shape = *self.motion.shape();
        let is_plunge = (a[0] - u).abs() < 1e-9 && (b[0] - u).abs() < 1e-9;
        // A dog-leg may run along the bottom of its box.
        if is_plunge || shape == Shape::DogLeg {
            return Some(a[1].min(b[1]));
        }
        height(self.ends, (shape != Shape::Line).then_some(|t| placing.point(&self.at(t))), u)
    }
}

pub struct Bar<'a> {
    pub placing: Placing,
    /// The stock's height at each `u` beyond its face, before any cut.
    pub stock: &'a dyn Fn(f64) -> f64,
    pub face: f64,
    /// What must be left, and all that may be.
    pub rough: &'a [Edge],
    pub finished: &'a [Edge],
    pub deepest_cut: f64,
}

impl Bar<'_> {
    pub fn check(&self, mut from: Pose, ops: &[Op]) {
        let end = self.rough.last().unwrap().to[0];
        let places =
            (0..COLUMNS).map(|i| self.face + (end - self.face) * (f64::from(i) + 0.382) / f64::from(COLUMNS));
        let mut columns: Vec<[f64; 3]> = places.map(|u| [u, (self.stock)(u), self.floor(u)]).collect();
        let mut cuts: Vec<Stroke> = Vec::new();
        for op in ops {
            let Op::Move(motion) = *op else { panic!("{op:?}") };
            let ends = [&from, motion.to()].map(|pose| self.placing.point(pose));
            let stroke = Stroke { from, motion, ends };
            from = *motion.to();
            assert!(stroke.at(1.0).distance(&from) < CLOSE, "a curve misses its end: {motion:?}");
            assert!(ends[1][0] < end + CLOSE, "beyond the contour's end: {ends:?}");
            let depth = if motion.rate() == Rate::Rapid { 0.0 } else { self.deepest_cut };
            let judge = |[u, v]: Point, stock: f64, floor: f64| {
                assert!(v > floor - CLOSE, "{ends:?} is {} into the allowance at {u}", floor - v);
                assert!(
                    stock - v < depth + CLOSE,
                    "{ends:?} at {:?} takes {} at {u}",
                    motion.rate(),
                    stock - v
                );
            };
            let [near, far] = [ends[0][0].min(ends[1][0]), ends[0][0].max(ends[1][0])];
            if far - near < 1e-9 && near > self.face + CLOSE {
                let cut = cuts.iter().filter_map(|cut| cut.height(&self.placing, near));
                let stock = cut.fold((self.stock)(near), f64::min);
                let low = ends[0][1].min(ends[1][1]);
                // Going up from where the tool already is takes nothing new.
                judge([near, low], if low < ends[0][1] { stock } else { low }, self.floor(near));
            }
            for [u, stock, floor] in columns.iter_mut().filter(|[u, ..]| (near..far).contains(u)) {
                let v = stroke.height(&self.placing, *u).unwrap();
                judge([*u, v], *stock, *floor);
                *stock = stock.min(v);
            }
            if motion.rate() != Rate::Rapid {
                cuts.push(stroke);
            }
        }
        for [u, stock, _] in columns {
            let left = stock - surface(self.rough, u).unwrap();
            assert!(left < CLOSE, "{left} is left at {u}");
        }
    }

    fn floor(&self, u: f64) -> f64 {
        [self.rough, self.finished].into_iter().filter_map(|edges| surface(edges, u)).fold(f64::MIN, f64::max)
    }
}
