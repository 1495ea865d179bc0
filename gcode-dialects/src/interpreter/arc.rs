//! An arc's centre and sweep, from its words.
//!
//! Whether an arc is tiny or a full circle is decided on the exact programmed lengths, never by an
//! epsilon on an angle.

use core::f64::consts::{PI, TAU};

use gcode_ir::{Arc, Axis, AxisSet, Fault, Figure, Turn};

use super::control::Control;
use crate::finding::{Checked, refuse};
use crate::length::{Length, Point};

type Vector = [Length; 2];

impl Control {
    /// The arc from here to `to`, or `None` if the block asks for none.
    pub(super) fn arc(&mut self, turn: Turn, to: &Point, named: AxisSet) -> Checked<Option<Arc>> {
        let (plane, transform) = (self.modes.plane, self.frames.transform);
        let is_plain = transform.is_identity();
        let turn = if !is_plain && transform.mirrors(plane) { turn.reversed() } else { turn };
        let axes = plane.axes().map(|axis| axis.index());
        let from = axes.map(|axis| self.frames.position()[axis]);
        let chord = [0, 1].map(|i| to[axes[i]] - from[i]);
        let letters = axes.map(|axis| b"IJK"[axis]);
        let center_word =
            letters.iter().filter_map(|&letter| self.block.get(letter)).min_by_key(|word| word.at);
        let mut step = Point::default();
        for (axis, letter) in axes.into_iter().zip(letters) {
            step[axis] = self.take_length(letter)?.unwrap_or_default();
        }
        self.frames.arc_center = [step[0], step[1], step[2]];
        if !is_plain {
            self.require_level_plane()?;
            step = transform.step(step.map(Length::mm)).map(Length::from_mm);
        }
        let offset = axes.map(|axis| step[axis]);

        let (center, sweep) = match (self.block.take(b'R'), center_word) {
            (Some(radius), center_word) => {
                if let Some(word) = center_word {
                    self.warnings.warn(
                        Fault::Ignored,
                        word.at,
                        format_args!("{radius} sets this arc, so {word} has no effect"),
                    );
                }
                if chord == Vector::default() {
                    if to != self.frames.position() || self.dialect.rules.refuses_closed_radius_arc {
                        refuse!(
                            if self.dialect.rules.refuses_closed_radius_arc {
                                Fault::ClosedArc
                            } else {
                                Fault::ArcCenter
                            },
                            radius.at,
                            "a full turn needs I, J or K: {radius} does not fix its centre"
                        );
                    }
                    self.warnings.warn(
                        Fault::Ignored,
                        radius.at,
                        format_args!("nothing moves: a full circle needs I, J or K"),
                    );
                    return Ok(None);
                }
                let size = self.length(&radius)?.mm() * if is_plain { 1.0 } else { transform.growth(plane) };
                self.by_radius(turn, chord, size, radius.at)?
            }
            (None, Some(word))
                if self.frames.polar.is_some() && self.dialect.rules.locks_transformed_frames =>
            {
                refuse!(Fault::PolarArc, word.at, "under polar input an arc takes R, and not {word}")
            }
            (None, Some(word)) if self.dialect.rules.recenters_arcs && chord != Vector::default() => {
                let sweep = self.by_center(turn, chord, offset, word.at)?;
                self.recentered(turn, chord, offset, sweep, word.at)?
            }
            (None, Some(word)) => (offset.map(Length::mm), self.by_center(turn, chord, offset, word.at)?),
            (None, None) if named.is_empty() => return Ok(None),
            (None, None) => {
                let [first, second] = letters.map(char::from);
                refuse!(Fault::ArcCenter, 0, "an arc in this plane needs R, or {first} and {second}")
            }
        };
        let most = self.dialect.rules.helix_axes;
        match named.iter().filter(|axis| !axes.contains(&axis.index())).count() {
            1.. if most == 0 => {
                refuse!(Fault::HelixAxes, 0, "this control has no helix: an arc moves only the plane's axes")
            }
            count if count > most => {
                refuse!(Fault::HelixAxes, 0, "at most {most} axes can move along with an arc")
            }
            _ => {}
        }
        let lacks =
            |&axis: &Axis| !self.dialect.setup.fitted.contains(axis) && self.turning.flat_axis().is_none();
        if let Some(axis) = plane.axes().into_iter().find(lacks) {
            refuse!(Fault::UnknownAxis, 0, "an arc in this plane needs a {axis} axis");
        }
        Ok(Some(Arc::new(plane, [0, 1].map(|i| from[i].mm() + center[i]), turn.sign() * sweep)))
    }

    /// The centre, measured from the start, and the sweep's size. A negative radius takes the long way.
    fn by_radius(&self, turn: Turn, chord: Vector, radius: f64, at: usize) -> Checked<([f64; 2], f64)> {
        let [u, v] = chord.map(Length::mm);
        let half = libm::hypot(u, v) / 2.0;
        // Rounded end points can make the chord of a half circle a little too long.
        if radius == 0.0 || 2.0 * (half - radius.abs()) > self.dialect.setup.arc_tolerance {
            refuse!(
                if radius == 0.0 { Fault::ZeroRadius } else { Fault::ArcRadius },
                at,
                "a radius of {:.4} mm cannot span {:.4} mm",
                Figure(radius.abs()),
                Figure(2.0 * half)
            );
        }
        let height = libm::sqrt(((radius.abs() - half) * (radius.abs() + half)).max(0.0));
        let left = turn.sign() * radius.signum() * height / (2.0 * half);
        let short = 2.0 * libm::atan2(half, height);
        Ok(([u / 2.0 - left * v, v / 2.0 + left * u], if radius < 0.0 { TAU - short } else { short }))
    }

    /// The arc with the radius that `offset` gives, about the centre that fits both ends.
    fn recentered(
        &self,
        turn: Turn,
        chord: Vector,
        offset: Vector,
        sweep: f64,
        at: usize,
    ) -> Checked<([f64; 2], f64)> {
        let [u, v] = offset.map(Length::mm);
        let radius = libm::hypot(u, v);
        let (center, fitted) = self.by_radius(turn, chord, if sweep > PI { -radius } else { radius }, at)?;
        // Near a half or a whole turn a tiny error would throw the centre far off, so the arc stays a spiral.
        let stays_near = libm::hypot(center[0] - u, center[1] - v) <= 4.0 * self.dialect.setup.arc_tolerance;
        Ok(if stays_near { (center, fitted) } else { ([u, v], sweep) })
    }

    /// The sweep's size, for a centre at `offset` from the start.
    fn by_center(&mut self, turn: Turn, chord: Vector, offset: Vector, at: usize) -> Checked<f64> {
        let (start, end) = (offset.map(|part| -part), [0, 1].map(|i| chord[i] - offset[i]));
        let [first, last] = [start, end].map(|[u, v]| libm::sqrt(u.mm() * u.mm() + v.mm() * v.mm()));
        if first == 0.0 || last == 0.0 {
            let fault = if self.is_compensating() { Fault::CompensatedArcCenter } else { Fault::ArcRadius };
            refuse!(fault, at, "this arc's centre lies on one of its ends");
        }
        let tolerance = self.dialect.setup.arc_tolerance;
        if (first - last).abs() > tolerance + 1e-9 {
            refuse!(
                Fault::ArcRadius,
                at,
                "the radius is {first:.4} mm at the start and {last:.4} mm at the end; they may differ by {tolerance} mm",
                first = Figure(first),
                last = Figure(last),
                tolerance = Figure(tolerance)
            );
        }
        let cross = start[0].product(end[1]).saturating_sub(start[1].product(end[0]));
        let dot = start[0].product(end[0]).saturating_add(start[1].product(end[1]));
        if cross == 0 && dot > 0 && start != end {
            let message = format_args!(
                "the end lies just beside the start, on the same radius: this runs as a full turn"
            );
            self.warnings.warn(Fault::ArcAmbiguous, at, message);
        }
        Ok(match libm::atan2(turn.sign() * cross as f64, dot as f64) {
            _ if cross == 0 && dot < 0 => PI,
            angle if angle > 0.0 => angle,
            angle => angle + TAU,
        })
    }
}
