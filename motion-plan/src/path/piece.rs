//! A line or an arc of the programmed path, as a function of the length along it.

use gcode_ir::{Real, Source};

use crate::order::Order;
use crate::vector::{Vector, between, least, norm, vector};

/// How the motion passes from a piece to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joint {
    /// The next piece has not come yet.
    Open,
    /// One curve runs through it.
    Smooth,
    /// The run ends, and the next may start just before it has come to rest.
    Corner,
    /// The run ends exactly on the point.
    Stop,
}

impl Joint {
    pub(crate) fn ends_run(self) -> bool {
        matches!(self, Self::Corner | Self::Stop)
    }
}

/// What limits a piece's speed besides the axes. Speeds are in mm/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace<R> {
    Rapid,
    Feed(R),
    /// No override applies, and a hold waits for a move of another kind.
    Fixed(R),
    /// No override applies.
    Jog(R),
    /// No override applies, and a hold waits.
    Tap {
        speed: R,
        /// In mm for a clockwise turn. Zero if the spindle is not told to turn.
        lead: R,
    },
    /// Locked to the spindle. Such a piece's length is in turns, and it is never part of a run.
    Thread(Groove<R>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Groove<R> {
    /// The spindle's commanded speed, in clockwise turns a second.
    pub(crate) speed: R,
    /// The spindle's angle after its index at the start, in turns.
    pub(crate) phase: R,
    /// The share by which the lead ends above its mean.
    pub(crate) swell: R,
    /// The slot of the axis along which the lead is measured.
    pub(crate) along: u8,
    /// Whether it is cut in one pass with the piece before it.
    pub(crate) is_chained: bool,
}

/// The turning part of a piece: `spoke`, from the centre to the start, turns and grows with length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bend<R> {
    pub(crate) slots: [u8; 2],
    pub(crate) spoke: [R; 2],
    /// Radians for each mm.
    pub(crate) rate: R,
    /// The spoke's relative growth for each mm.
    pub(crate) growth: R,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<R: Real, const N: usize> {
    /// Where it starts along the whole path, in mm.
    pub(crate) start: f64,
    /// Where it ends along the whole path, in mm.
    pub(crate) end: f64,
    pub(crate) origin: [f64; N],
    /// The direction of the axes that do not turn.
    pub(crate) slope: Vector<R, N>,
    pub(crate) bend: Option<Bend<R>>,
    pub(crate) pace: Pace<R>,
    /// How far the fit may stray from it, in mm.
    pub(crate) tolerance: R,
    /// The change of direction at its end: about the angle in radians.
    pub(crate) kink: R,
    /// The spindle speed that a constant surface speed asks for here, in rev/min. Zero otherwise.
    pub(crate) spindle_speed: R,
    pub(crate) joint: Joint,
    pub(crate) source: Source,
}

impl<R: Real, const N: usize> Piece<R, N> {
    /// A straight rapid that starts at length zero.
    pub(crate) fn line(from: &[f64; N], to: &[f64; N], tolerance: R) -> Self {
        let chord: Vector<R, N> = between(from, to);
        let length = norm(&chord);
        Self {
            start: 0.0,
            end: length.wide(),
            origin: *from,
            slope: chord / length.greater(R::min_positive_value()),
            bend: None,
            pace: Pace::Rapid,
            tolerance,
            kink: R::zero(),
            spindle_speed: R::zero(),
            joint: Joint::Open,
            source: Source::default(),
        }
    }

    /// The same through `sweep` radians about `center`, which is on the axes in `slots`.
    pub(crate) fn arc(
        from: &[f64; N],
        to: &[f64; N],
        slots: [usize; 2],
        center: [f64; 2],
        sweep: R,
        tolerance: R,
    ) -> Self {
        let [spoke, last_spoke] = [from, to].map(|point| [0, 1].map(|i| R::of(point[slots[i]] - center[i])));
        let chord: Vector<R, N> = between(from, to);
        let radius = (spoke[0] * spoke[0] + spoke[1] * spoke[1]).sqrt();
        let last_radius = (last_spoke[0] * last_spoke[0] + last_spoke[1] * last_spoke[1]).sqrt();
        // The difference of the radii, in a form that does not cancel on a huge arc.
        let widening = (0..2).fold(R::zero(), |sum, i| sum + chord[slots[i]] * (spoke[i] + last_spoke[i]))
            / (radius + last_radius);
        let along = vector(|i| if slots.contains(&i) { R::zero() } else { chord[i] });
        let length =
            norm(&Vector::from([sweep * (radius + last_radius) * R::of(0.5), widening, norm(&along)]));
        let bend = Bend {
            slots: slots.map(|slot| slot as u8),
            spoke,
            rate: sweep / length,
            growth: widening / (radius * length),
        };
        Self {
            end: length.wide(),
            slope: along / length,
            bend: Some(bend),
            ..Self::line(from, from, tolerance)
        }
    }

    pub(crate) fn length(&self) -> R {
        R::of(self.end - self.start)
    }

    /// The displacement from `origin`, and the direction, at `distance` mm along it.
    #[inline]
    pub(crate) fn at(&self, distance: R) -> [Vector<R, N>; 2] {
        let (mut offset, mut tangent) = (self.slope * distance, self.slope);
        if let Some(Bend { slots, spoke: [u, v], rate, growth }) = self.bend {
            // Half angles keep `cos - 1` exact on a huge radius.
            let (half_sin, half_cos) = (rate * distance * R::of(0.5)).sin_cos();
            let (sin, sag) = (R::of(2.0) * half_sin * half_cos, R::of(-2.0) * half_sin * half_sin);
            let moved = [u * sag - v * sin, u * sin + v * sag];
            let turned = [u + moved[0], v + moved[1]];
            let ahead = [-turned[1], turned[0]];
            for (i, slot) in slots.map(usize::from).into_iter().enumerate() {
                offset[slot] = moved[i] + growth * distance * turned[i];
                tangent[slot] = (R::one() + growth * distance) * rate * ahead[i] + growth * turned[i];
            }
        }
        [offset, tangent]
    }

    /// A bound on the fourth derivative, which sets how well a cubic can follow it.
    pub(crate) fn fourth_derivative(&self) -> R {
        self.bend.map_or(R::zero(), |Bend { spoke: [u, v], rate, growth, .. }| {
            let widest = R::one() + growth.greater(R::zero()) * self.length();
            (u * u + v * v).sqrt() * rate.abs().powi(3) * (widest * rate.abs() + R::of(4.0) * growth.abs())
        })
    }

    /// Roughly the largest share of the speed that each axis carries.
    pub(crate) fn usage(&self) -> Vector<R, N> {
        let mut usage = self.slope.map(R::abs);
        if let Some(Bend { slots, spoke: [u, v], rate, .. }) = self.bend {
            slots.into_iter().for_each(|slot| usage[usize::from(slot)] = (u * u + v * v).sqrt() * rate.abs());
        }
        usage
    }

    /// Its speed with no override, on axes with these velocity limits, in mm/s.
    pub(crate) fn programmed_speed(&self, velocity: &Vector<R, N>) -> R {
        match self.pace {
            Pace::Rapid | Pace::Thread(_) => self.top_speed(velocity),
            Pace::Feed(speed) | Pace::Fixed(speed) | Pace::Jog(speed) | Pace::Tap { speed, .. } => {
                speed.lesser(self.top_speed(velocity))
            }
        }
    }

    /// The speed that axes with these velocity limits allow along it, in mm/s.
    pub(crate) fn top_speed(&self, velocity: &Vector<R, N>) -> R {
        let usage = self.usage();
        least::<R, N>(|i| velocity[i] / usage[i])
    }
}
