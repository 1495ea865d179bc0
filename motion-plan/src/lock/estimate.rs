//! The spindle's angle, speed and acceleration, from counts that are coarse and a little old.
//!
//! It is a fading-memory filter of the third degree, with four equal poles. Its model lets the acceleration
//! swing once a turn, as it does under an unbalanced chuck or an eccentric pulley. A polynomial alone would
//! overshoot such a ripple when it predicts, and ask the axes for more jerk than they have.

use core::f64::consts::TAU;
use core::time::Duration;

use super::SpindleAngle;
use super::follower::{Spin, rough_cbrt};
use crate::order::Order;

/// The highest poles, in rad/s.
const BANDWIDTH: f64 = 200.0;
/// Whole counts give the follower a jerk of about 2.2 counts times the poles cubed. This leaves it half.
const NOISE: f64 = 4.5;
/// Older readings than this, in seconds, are no guide.
const OLDEST: f64 = 0.05;

#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    /// The jerk that the follower has, in turns a second cubed.
    jerk: f64,
    last: Option<SpindleAngle>,
    /// Clockwise, at the last reading.
    spin: Spin,
    /// The ripple that the model expects, in rad/s.
    ripple: f64,
    /// From the last reading, or else from the first poll, to the end of the last slice, in seconds.
    age: f64,
}

impl Estimate {
    /// An estimate that is smooth enough for a follower with this `jerk`.
    pub(super) fn new(jerk: f64) -> Self {
        Self { jerk, ..Self::default() }
    }

    /// Its poles, in rad/s.
    pub(super) fn bandwidth(&self) -> f64 {
        let quiet = |last: SpindleAngle| rough_cbrt(self.jerk * f64::from(last.counts_per_turn) / NOISE);
        self.last.map_or(BANDWIDTH, quiet).lesser(BANDWIDTH)
    }

    /// Takes a reading. The last slice ends at `now`.
    pub(super) fn take(&mut self, reading: SpindleAngle, now: Duration) {
        if reading.counts_per_turn == 0 {
            return;
        }
        let counts = f64::from(reading.counts_per_turn);
        let angle = (reading.count as f64 + 0.5) / counts;
        let step = self
            .last
            .filter(|last| last.indexed == reading.indexed)
            .and_then(|last| reading.at.checked_sub(last.at))
            .map(|step| step.as_secs_f64());
        match step {
            // Readings in quick succession would add noise, and no news.
            Some(step) if step < 1e-6 => {}
            Some(step) => {
                let bandwidth = self.bandwidth();
                // The gains are a polynomial's, and stay stable only for a ripple well below the poles.
                self.ripple = (TAU * self.spin.speed.abs()).lesser(0.6 * bandwidth).lesser(0.3 / step);
                let (kept, expected) = (libm::exp(-bandwidth * step), self.after(step));
                let (surprise, rate) = (angle - expected.angle, (1.0 - kept) / step);
                let gain = surprise * (1.0 - kept) * rate;
                self.spin = Spin {
                    angle: expected.angle + surprise * (1.0 - kept * kept * kept * kept),
                    speed: expected.speed + gain * (11.0 + kept * (14.0 + 11.0 * kept)) / 6.0,
                    acceleration: expected.acceleration + gain * rate * 2.0 * (1.0 + kept),
                    jerk: expected.jerk + gain * rate * rate,
                };
                self.last = Some(reading);
            }
            None => (self.spin.angle, self.last) = (angle, Some(reading)),
        }
        self.age = self.last.map_or(0.0, |last| now.saturating_sub(last.at).as_secs_f64());
    }

    /// Notes that a slice of so many seconds has gone out.
    pub(super) fn grow_older(&mut self, seconds: f64) {
        self.age += seconds;
    }

    pub(super) fn is_stale(&self) -> bool {
        self.age > OLDEST
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.last.is_some_and(|last| last.indexed)
    }

    /// The spindle so many seconds after the end of the last slice.
    pub(super) fn ahead(&self, seconds: f64) -> Spin {
        self.after(self.age + seconds)
    }

    /// The spindle `time` seconds after the last reading, by the first terms of the ripple's series.
    fn after(&self, time: f64) -> Spin {
        let (plain, square) = (self.spin.after(time, self.spin.jerk), self.ripple * self.ripple);
        let [snap, crackle] = [self.spin.acceleration, self.spin.jerk].map(|rate| -square * rate * time);
        Spin {
            angle: plain.angle + snap * time * time * time / 24.0,
            speed: plain.speed + snap * time * time / 6.0,
            acceleration: plain.acceleration + time * (snap / 2.0 + crackle * time / 6.0),
            jerk: plain.jerk + snap + crackle * time / 2.0,
        }
    }
}
