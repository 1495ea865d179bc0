//! The geometry of a chamfer or a fillet between two lines or arcs in a plane.

use core::f64::consts::TAU;

use gcode_ir::{Arc, Move, Plane, Pose, Shape};
use nalgebra::Vector2;

type Vector = Vector2<f64>;

/// Lengths below this are rounding, in mm.
const TINY: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) enum Blend {
    /// From the corner to either end, in mm.
    Chamfer(f64),
    /// A chamfer by its own length, in mm.
    Cut(f64),
    /// The radius, in mm.
    Fillet(f64),
}

pub(super) struct Leg {
    pub(super) from: Pose,
    pub(crate) motion: Move,
}

pub(super) struct DoesNotFit;

/// A leg as it leaves the corner, which is the origin. The first leg is taken backwards.
#[derive(Clone, Copy)]
struct Ray {
    tangent: Vector,
    /// Positive if it bends left, and zero for a line, in 1/mm.
    curvature: f64,
    length: f64,
}

fn left(vector: Vector) -> Vector {
    Vector::new(-vector.y, vector.x)
}

impl Ray {
    fn of(leg: &Leg, plane: Plane, backwards: bool) -> Option<Self> {
        let [from, to] = [leg.from, *leg.motion.to()].map(|pose| Vector::from(pose.in_plane(plane)));
        let (corner, far, sense) = if backwards { (to, from, -1.0) } else { (from, to, 1.0) };
        let Shape::Arc(arc) = leg.motion.shape() else {
            return Some(Self {
                tangent: (far - corner).try_normalize(TINY)?,
                curvature: 0.0,
                length: (far - corner).norm(),
            });
        };
        let (spoke, sense) = (corner - Vector::from(arc.center()), sense * arc.turn().sign());
        let radius = spoke.norm();
        Some(Self {
            tangent: left(spoke) * sense / radius,
            curvature: sense / radius,
            length: arc.sweep().abs() * radius,
        })
    }

    fn point(&self, along: f64) -> Vector {
        if self.curvature == 0.0 {
            return self.tangent * along;
        }
        let (sin, cos) = libm::sincos(along * self.curvature);
        (self.tangent * sin + left(self.tangent) * (1.0 - cos)) / self.curvature
    }

    /// How far along it the foot of `point` lies. On an arc that is within half a turn either way.
    fn foot(&self, point: Vector) -> f64 {
        let (ahead, aside) = (self.tangent.dot(&point), left(self.tangent).dot(&point));
        if self.curvature == 0.0 {
            ahead
        } else {
            libm::atan2(ahead * self.curvature, 1.0 - aside * self.curvature) / self.curvature
        }
    }

    /// How far along it the point lies that is `chord` from the corner.
    fn at_chord(&self, chord: f64) -> f64 {
        if self.curvature == 0.0 {
            chord
        } else {
            2.0 * libm::asin(chord * self.curvature / 2.0) / self.curvature
        }
    }

    /// The points `offset` to its left, as the coefficients of `a |p|² + b·p + c = 0`.
    fn parallel(&self, offset: f64) -> (f64, Vector, f64) {
        let half = self.curvature / 2.0;
        (half, -left(self.tangent), offset - half * offset * offset)
    }
}

/// The centre of the circle of `radius` that touches both rays in the wedge between them. The second ray
/// lies to the `side` (1 for left) of the first.
fn touching_center(rays: [Ray; 2], radius: f64, side: f64) -> Option<Vector> {
    let offsets = [side * radius, -side * radius];
    if (0..2).any(|i| rays[i].curvature * offsets[i] >= 1.0) {
        return None;
    }
    let [one, other] = [0, 1].map(|i| rays[i].parallel(offsets[i]));
    let [(a1, b1, c1), (a2, b2, c2)] = if other.0.abs() < one.0.abs() { [other, one] } else { [one, other] };
    // Taking the rounder curve from the flatter leaves a line through their common points.
    let share = if a2 == 0.0 { 0.0 } else { a1 / a2 };
    let (normal, constant) = (b1 - b2 * share, c1 - c2 * share);
    let (base, along) = (normal * (-constant / normal.norm_squared()), left(normal).try_normalize(TINY)?);
    let (linear, rest) = (b2.dot(&along), a2 * base.norm_squared() + b2.dot(&base) + c2);
    let pivot = -(linear + libm::sqrt(linear * linear - 4.0 * a2 * rest).copysign(linear)) / 2.0;
    let centers = [rest / pivot, pivot / a2].map(|distance| base + along * distance);
    let ahead = centers
        .into_iter()
        .filter(|center| center.norm().is_finite() && rays.iter().all(|ray| ray.foot(*center) > -TINY));
    ahead.min_by(|one, other| one.norm().total_cmp(&other.norm()))
}

/// Shortens both legs, and gives the move between them. Where they are tangent there is none.
pub(super) fn insert(
    blend: Blend,
    plane: Plane,
    first: &mut Leg,
    second: &mut Leg,
) -> Result<Option<Move>, DoesNotFit> {
    let rays =
        [Ray::of(first, plane, true).ok_or(DoesNotFit)?, Ray::of(second, plane, false).ok_or(DoesNotFit)?];
    let opening = rays[0].tangent.perp(&rays[1].tangent);
    if opening.abs() < TINY {
        return if rays[0].tangent.dot(&rays[1].tangent) < 0.0 { Ok(None) } else { Err(DoesNotFit) };
    }
    let (center, cuts) = match blend {
        Blend::Chamfer(size) => (None, rays.map(|ray| ray.at_chord(size))),
        Blend::Cut(length) => {
            // Between lines the first step is exact. Beside an arc a few more settle it.
            let mut leg = length / (rays[0].tangent - rays[1].tangent).norm();
            for _ in 0..16 {
                let [first, second] = rays.map(|ray| ray.point(ray.at_chord(leg)));
                leg *= length / (first - second).norm();
            }
            (None, rays.map(|ray| ray.at_chord(leg)))
        }
        Blend::Fillet(radius) => {
            let center = touching_center(rays, radius, opening.signum()).ok_or(DoesNotFit)?;
            (Some(center), rays.map(|ray| ray.foot(center)))
        }
    };
    if !(0..2).all(|i| cuts[i] <= rays[i].length + TINY) {
        return Err(DoesNotFit);
    }
    let (corner, [u, v]) = (second.from, plane.axes());
    let pose = |point: Vector| corner.with(u, corner[u] + point.x).with(v, corner[v] + point.y);
    let ends = [0, 1].map(|i| rays[i].point(cuts[i]));
    let shape = center.map_or(Shape::Line, |center| {
        let [from, to] = ends.map(|end| end - center);
        let sense = -opening.signum();
        let angle = libm::atan2(sense * from.perp(&to), from.dot(&to));
        Shape::Arc(Arc::new(
            plane,
            pose(center).in_plane(plane),
            sense * if angle < 0.0 { angle + TAU } else { angle },
        ))
    });
    let between =
        Move::new(pose(ends[1]), shape, first.motion.rate()).with_exact_stop(first.motion.exact_stop());
    first.motion = shortened(&first.motion, pose(ends[0]), 1.0 - cuts[0] / rays[0].length);
    second.motion = shortened(&second.motion, *second.motion.to(), 1.0 - cuts[1] / rays[1].length);
    second.from = *between.to();
    Ok(Some(between))
}

/// The `share` of `motion` that ends at `to`.
fn shortened(motion: &Move, to: Pose, share: f64) -> Move {
    let shape = match motion.shape() {
        Shape::Arc(arc) if share > TINY => {
            Shape::Arc(Arc::new(arc.plane(), arc.center(), arc.sweep() * share))
        }
        _ => Shape::Line,
    };
    Move::new(to, shape, motion.rate()).with_exact_stop(motion.exact_stop())
}
