//! Each axis's velocity, acceleration and jerk over time, thinned so that every peak survives.

use chipload::ir::Slice;

const FIRST_BUCKET_SECONDS: f64 = 0.001;
const MOST_BUCKETS: usize = 16_384;

/// The least and the most of velocity, acceleration and jerk.
pub type Ranges = [[f64; 2]; 3];
const EMPTY: Ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 3];

/// Buckets of equal time, which merge in pairs whenever there are too many.
pub struct Curves {
    pub bucket_seconds: f64,
    /// By axis, then by bucket.
    pub axes: Vec<Vec<Ranges>>,
}

impl Curves {
    pub fn new(axes: usize) -> Self {
        Self { bucket_seconds: FIRST_BUCKET_SECONDS, axes: vec![Vec::new(); axes] }
    }

    /// Takes in `slice`, which starts at `start` seconds.
    pub fn add<const N: usize>(&mut self, start: f64, slice: &Slice<f64, N>) {
        let seconds = slice.duration().as_secs_f64();
        if seconds == 0.0 {
            return;
        }
        while start + seconds > self.bucket_seconds * MOST_BUCKETS as f64 {
            self.halve();
        }
        // Rounding must not spill a slice into a bucket that it only touches.
        let [first, last] =
            [1e-3, 1.0 - 1e-3].map(|part| ((start + part * seconds) / self.bucket_seconds) as usize);
        let rate = seconds.recip();
        for (buckets, &[a, b, c]) in self.axes.iter_mut().zip(slice.terms()) {
            let ends = [
                [a, a + 2.0 * b + 3.0 * c].map(|term| term * rate),
                [2.0 * b, 2.0 * b + 6.0 * c].map(|term| term * rate * rate),
                [6.0 * c * rate * rate * rate; 2],
            ];
            let ranges = ends.map(|[start, end]| [start.min(end), start.max(end)]);
            if buckets.len() <= last {
                buckets.resize(last + 1, EMPTY);
            }
            buckets[first..=last].iter_mut().for_each(|bucket| *bucket = merged(*bucket, &ranges));
        }
    }

    fn halve(&mut self) {
        self.bucket_seconds *= 2.0;
        for buckets in &mut self.axes {
            *buckets = buckets.chunks(2).map(|pair| pair.iter().fold(EMPTY, merged)).collect();
        }
    }
}

fn merged(first: Ranges, second: &Ranges) -> Ranges {
    [0, 1, 2].map(|order| [first[order][0].min(second[order][0]), first[order][1].max(second[order][1])])
}
