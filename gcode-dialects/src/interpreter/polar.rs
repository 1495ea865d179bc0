//! Polar input: the plane's first axis word is a radius, and its second an angle.

use gcode_ir::{Axis, Plane};

use super::frames::{Frames, Target, Targets};
use crate::angle::within_turn;
use crate::length::Length;

/// The tool counts as still on the last polar point within this, in mm.
const NEAR: f64 = 1e-5;

#[derive(Clone, Copy)]
pub(super) struct Polar {
    pub(super) plane: Plane,
    /// `None` until the block that switches it on has set all its modes.
    pole: Option<[f64; 2]>,
    /// The last radius and angle, in mm and degrees.
    last: [f64; 2],
}

impl Polar {
    pub(super) fn is_new(&self) -> bool {
        self.pole.is_none()
    }
}

fn offset([u, v]: [f64; 2], [radius, degrees]: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = libm::sincos(within_turn(degrees).to_radians());
    [u + radius * cos, v + radius * sin]
}

impl Frames {
    pub(super) fn switch_polar(&mut self, on: bool) {
        self.polar = on.then_some(Polar { plane: Plane::XY, pole: None, last: [0.0; 2] });
    }

    pub(super) fn start_polar(&mut self, pole_is_here: bool) {
        let here = self.programmed();
        if let Some(polar) = &mut self.polar {
            polar.pole =
                Some(polar.plane.axes().map(|axis| if pole_is_here { here[axis.index()].mm() } else { 0.0 }));
        }
    }

    #[inline]
    pub(super) fn polar_angle_axis(&self) -> Option<Axis> {
        self.polar.as_ref().map(|polar| polar.plane.axes()[1])
    }

    /// Replaces a radius and an angle by the point that they name. `steps` is the dialect's rule for increments.
    pub(super) fn unfold_polar(&mut self, targets: &mut Targets, steps: bool) {
        let here = self.programmed();
        let Some(Polar { plane, pole: Some(pole), last }) = &mut self.polar else { return };
        let axes = plane.axes().map(Axis::index);
        let (words, here) = (axes.map(|axis| targets[axis]), axes.map(|axis| here[axis].mm()));
        let [u, v] = offset(*pole, *last);
        if libm::hypot(u - here[0], v - here[1]) > NEAR {
            let [u, v] = [here[0] - pole[0], here[1] - pole[1]];
            *last = [libm::hypot(u, v), libm::atan2(v, u).to_degrees()];
        }
        let next = [0, 1].map(|i| match words[i] {
            None => last[i],
            Some(Target::At(value)) => value.mm(),
            Some(Target::By(step)) => last[i] + step.mm(),
        });
        let point = match words {
            [None, None] => return,
            [Some(Target::By(length)), _] if steps => offset(here, [length.mm(), next[1]]),
            _ => {
                *last = next;
                offset(*pole, next)
            }
        };
        for (axis, position) in axes.into_iter().zip(point) {
            targets[axis] = Some(Target::At(Length::from_mm(position).snapped()));
        }
    }
}
