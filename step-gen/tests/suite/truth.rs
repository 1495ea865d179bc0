//! When one axis truly crosses its half steps, by sampling and bisection in `f64`.

use gcode_ir::{Real, Slice};

/// The documented distance from the count at which a pulse is due, in steps.
pub const THRESHOLD: f64 = 0.5 + 1.0 / 2048.0;

struct Piece {
    /// In seconds.
    start: f64,
    length: f64,
    /// In steps from the origin.
    cubic: [f64; 4],
}

impl Piece {
    fn position(&self, time: f64) -> f64 {
        let fraction = (time - self.start) / self.length;
        self.cubic.iter().zip(0..).map(|(term, power)| term * fraction.powi(power)).sum()
    }

    fn rises(&self, time: f64) -> bool {
        let fraction = (time - self.start) / self.length;
        self.cubic[1] + 2.0 * self.cubic[2] * fraction + 3.0 * self.cubic[3] * fraction * fraction > 0.0
    }

    /// Times between which it does not turn.
    fn marks(&self) -> Vec<f64> {
        let mut marks = vec![self.start];
        for sample in 1..=32 {
            let (from, to) = (marks[marks.len() - 1], self.start + self.length * f64::from(sample) / 32.0);
            if self.rises(from) != self.rises(to) {
                marks.push(bisect(from, to, |time| self.rises(time) == self.rises(to)));
            }
            marks.push(to);
        }
        marks
    }
}

fn bisect(mut before: f64, mut after: f64, has_happened: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = (before + after) / 2.0;
        *(if has_happened(middle) { &mut after } else { &mut before }) = middle;
    }
    after
}

pub struct Truth(Vec<Piece>);

impl Truth {
    pub fn new<R: Real, const N: usize>(slices: &[Slice<R, N>], slot: usize, steps_per_mm: f64) -> Self {
        let (origin, mut nanos) = (slices[0].start()[slot], 0);
        let pieces = slices.iter().map(|slice| {
            let [a, b, c] = slice.terms()[slot].map(R::wide);
            let start = nanos as f64 * 1e-9;
            nanos += slice.duration().as_nanos();
            let cubic = [slice.start()[slot] - origin, a, b, c].map(|term| term * steps_per_mm);
            Piece { start, length: slice.duration().as_secs_f64(), cubic }
        });
        Self(pieces.collect())
    }

    /// In steps. After the end it stands still.
    pub fn position(&self, time: f64) -> f64 {
        let piece = &self.0[self.0.partition_point(|piece| piece.start <= time) - 1];
        piece.position(time.min(piece.start + piece.length))
    }

    /// The time in seconds and the sign of each pulse.
    pub fn pulses(&self) -> Vec<(f64, i8)> {
        let (mut pulses, mut count) = (Vec::new(), 0.0);
        for piece in &self.0 {
            for part in piece.marks().windows(2) {
                while let ahead = piece.position(part[1]) - count
                    && ahead.abs() > THRESHOLD
                {
                    let sign = ahead.signum();
                    let time = bisect(part[0], part[1], |t| (piece.position(t) - count) * sign > THRESHOLD);
                    pulses.push((time, sign as i8));
                    count += sign;
                }
            }
        }
        pulses
    }
}
