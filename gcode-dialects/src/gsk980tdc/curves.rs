//! Three-point arcs, ellipses and parabolas, from their words.

use core::f64::consts::TAU;

use gcode_ir::{Arc, Conic, Fault, Shape};
use nalgebra::{Rotation2, Vector2};

use crate::angle::within_turn;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;

type Vector = Vector2<f64>;

/// 1 for a code that turns counter-clockwise, or else -1.
fn sense(code: Word) -> f64 {
    if code.value.scaled(1).is_some_and(|tenths| tenths % 10 == 3) { 1.0 } else { -1.0 }
}

/// The turn from the plane's first axis to the curve's own.
fn take_tilt(control: &mut Control) -> Checked<Rotation2<f64>> {
    let thousandths = control.block.take(b'Q').map_or(Ok(0.0), |word| word.bounded(99_999_999.0))?;
    Ok(Rotation2::new(within_turn(thousandths / 1000.0).to_radians()))
}

fn left(vector: Vector) -> Vector {
    Vector::new(-vector.y, vector.x)
}

pub(super) fn three_point(control: &mut Control, code: Word, ends: [[f64; 2]; 2]) -> Checked<Shape> {
    let ([from, to], plane) = (ends.map(Vector::from), control.modes.plane);
    let [first, second] = plane.axes().map(|axis| b"IJK"[axis.index()]);
    let middle =
        Vector::from([control.take_mm(first)?, control.take_mm(second)?].map(Option::unwrap_or_default));
    let chord = to - from;
    let area = middle.perp(&chord);
    if area.abs() <= 1e-6 * chord.norm() {
        refuse!(Fault::ArcCenter, 0, "{code} needs a middle point that is off the line between its ends");
    }
    let center = (left(middle) * chord.norm_squared() - left(chord) * middle.norm_squared()) / (2.0 * area);
    let angle = libm::atan2(area.signum() * chord.perp(&center), center.dot(&(center - chord)));
    let sweep = area.signum() * if angle > 0.0 { angle } else { angle + TAU };
    Ok(Shape::Arc(Arc::new(plane, (from + center).into(), sweep)))
}

pub(super) fn ellipse(control: &mut Control, code: Word, ends: [[f64; 2]; 2]) -> Checked<Shape> {
    let ([from, to], plane, sense) = (ends.map(Vector::from), control.modes.plane, sense(code));
    let radii = Vector::from(
        [control.take_mm(b'A')?, control.take_mm(b'B')?].map(|radius| radius.unwrap_or(0.0).abs()),
    );
    let tilt = take_tilt(control)?;
    if radii.min() == 0.0 || from == to {
        refuse!(Fault::ArcCenter, 0, "{code} needs A and B, its semi-axes, and an end away from its start");
    }
    // On its own axes and in units of its radii, the ellipse is the unit circle.
    let half = (tilt.inverse() * (to - from)).component_div(&radii) / 2.0;
    if (half.norm() - 1.0) * radii.max() > control.dialect.setup.arc_tolerance / 2.0 {
        refuse!(Fault::ArcRadius, 0, "an ellipse of this size cannot span the two ends");
    }
    let height = libm::sqrt((1.0 - half.norm_squared()).max(0.0));
    let (center, sweep) =
        (half + left(half.normalize()) * sense * height, 2.0 * libm::atan2(half.norm(), height));
    let real = |vector: Vector| tilt * vector.component_mul(&radii);
    Ok(match (from + real(center)).into() {
        middle if radii.x == radii.y => Shape::Arc(Arc::new(plane, middle, sense * sweep)),
        middle => Shape::Conic(Conic::ellipse(plane, middle, real(left(-center) * sense).into(), sweep)),
    })
}

pub(super) fn parabola(control: &mut Control, code: Word, ends: [[f64; 2]; 2]) -> Checked<Shape> {
    let ([from, to], focal) = (ends.map(Vector::from), control.take_increments(b'P')?.unwrap_or(0.0).abs());
    let tilt = take_tilt(control)?;
    let across = (tilt.inverse() * (to - from)).y;
    if focal == 0.0 || across.abs() < 1e-6 {
        refuse!(Fault::ArcCenter, 0, "{code} needs P, and ends that do not lie along its axis");
    }
    // The tangents meet on the diameter through the middle of the chord.
    let bulge = Vector::new(sense(code) * across * across.abs() / (4.0 * focal), 0.0);
    Ok(Shape::Conic(Conic::parabola(control.modes.plane, ((from + to) / 2.0 + tilt * bulge).into())))
}
