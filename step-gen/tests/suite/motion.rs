//! Generated trajectories: smooth, from rest to rest, with reversals.

use std::f64::consts::PI;

use gcode_ir::{Axis, Real, Slice, Source};
use proptest::prelude::*;
use step_gen::Drives;

pub const AXES: [Axis; 2] = [Axis::X, Axis::Z];

/// A swing that swells and fades, on top of a drift.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub steps_per_mm: f64,
    origin: f64,
    /// Shares of the top pulse rate.
    swing: f64,
    drift: f64,
    half_turns: f64,
    phase: f64,
}

#[derive(Clone, Debug)]
pub struct Motion {
    pub clock_rate: u32,
    pub waves: [Wave; 2],
    slices: u32,
    nanos: u32,
}

fn waves() -> impl Strategy<Value = Wave> {
    // A crawl is as likely as full speed.
    let share =
        || (-3.0..0.0, any::<bool>()).prop_map(|(e, up)| 10_f64.powf(e) * if up { 1.0 } else { -1.0 });
    let scale = prop::sample::select(vec![80.0, 1000.0, 787.401_574_8, 10_000.0]);
    (scale, -2000.0..2000.0, share(), share(), 1.0..12.0, 0.0..2.0 * PI).prop_map(
        |(steps_per_mm, origin, swing, drift, half_turns, phase)| Wave {
            steps_per_mm,
            origin,
            swing,
            drift,
            half_turns,
            phase,
        },
    )
}

pub fn motions(clock_rates: &'static [u32]) -> impl Strategy<Value = Motion> {
    // Some of these lengths are no whole number of ticks.
    let nanos = prop::sample::select(vec![1_000_000, 733_333, 2_500_100]);
    (prop::sample::select(clock_rates), [waves(), waves()], 20..90_u32, nanos)
        .prop_map(|(clock_rate, waves, slices, nanos)| Motion { clock_rate, waves, slices, nanos })
}

impl Motion {
    pub fn drives(&self) -> Drives {
        Drives::new(AXES.into_iter().zip(self.waves.map(|wave| wave.steps_per_mm)))
    }

    /// Slice `i` comes from line `i + 1`.
    pub fn slices<R: Real>(&self) -> Vec<Slice<R, 2>> {
        let slice = |index: u32| {
            let [from, to] = [index, index + 1].map(|knot| self.waves.map(|wave| self.knot(&wave, knot)));
            let terms = [0, 1].map(|slot| {
                let ((start, leaving), (end, arriving)) = (from[slot], to[slot]);
                let rise = end - start;
                [leaving, 3.0 * rise - 2.0 * leaving - arriving, leaving + arriving - 2.0 * rise].map(R::of)
            });
            Slice::new(from.map(|(start, _)| start), terms, self.nanos, Source::at_line(index + 1))
        };
        (0..self.slices).map(slice).collect()
    }

    /// The position in mm, and the speed in mm a slice.
    fn knot(&self, wave: &Wave, knot: u32) -> (f64, f64) {
        let slices = f64::from(self.slices);
        let top_rate = (f64::from(self.clock_rate) / 4.0).min(250_000.0);
        let reach = top_rate * slices * f64::from(self.nanos) * 1e-9 / wave.steps_per_mm;
        let omega = PI * wave.half_turns;
        let (swing, drift) = (0.6 * wave.swing * reach / (omega + PI), 0.4 * wave.drift * reach / 1.5);
        let u = f64::from(knot) / slices;
        let (swell, swelling) = ((PI * u).sin().powi(2), PI * (2.0 * PI * u).sin());
        let (sin, cos) = (omega * u + wave.phase).sin_cos();
        let position = wave.origin + swing * swell * sin + drift * u * u * (3.0 - 2.0 * u);
        let speed = swing * (swelling * sin + swell * omega * cos) + drift * 6.0 * u * (1.0 - u);
        (position, if knot == self.slices { 0.0 } else { speed / slices })
    }
}
