//! Packs pulse times into a run: pulse `k` comes at `k interval + k (k - 1) add / 2` after the first.
//!
//! A candidate passes through the first, the middle and the last time, and every pulse of it is then
//! checked against its true time. Two pulses always fit, so a bisection on the count ends well.

/// The shape of a run.
#[derive(Clone, Copy)]
pub(crate) struct Packed {
    pub(crate) interval: u32,
    pub(crate) add: i32,
    pub(crate) count: usize,
}

/// A long run over the start of `times`, within `tolerance` ticks of each. Times are the low bits of
/// rising ticks, and there is at least one.
pub(crate) fn pack(times: &[u32], tolerance: u32) -> Packed {
    let mut best = match times {
        [first, second, ..] => Packed { interval: second.wrapping_sub(*first), add: 0, count: 2 },
        _ => Packed { interval: 0, add: 0, count: 1 },
    };
    let (mut count, mut too_many) = (times.len(), times.len() + 1);
    // The last eighth is not worth another pass.
    while too_many - best.count > (best.count / 8).max(1) {
        match fit(&times[..count], tolerance) {
            Some(packed) => best = packed,
            None => too_many = count,
        }
        count = (best.count + too_many) / 2;
    }
    best
}

/// A run of all of three or more `times`.
fn fit(times: &[u32], tolerance: u32) -> Option<Packed> {
    let since_first = |index: i64| i64::from(times[index as usize].wrapping_sub(times[0]));
    let gaps = times.len() as i64 - 1;
    let half = gaps / 2;
    let divisor = gaps * half * (gaps - half);
    let add = (4 * (since_first(gaps) * half - since_first(half) * gaps) + divisor).div_euclid(2 * divisor);
    // Rounded down, so the last pulse is never late and the next run cannot start before it.
    let first = (since_first(gaps) - add * gaps * (gaps - 1) / 2).div_euclid(gaps);
    let shortest = first.min(first + add * (gaps - 1));
    if shortest < 1 {
        return None;
    }
    // A pulse also stays well inside its own step, so the count never strays by a whole one.
    let tolerance = i64::from(tolerance).min(shortest * 2 / 5);
    let (mut time, mut interval) = (0, first);
    for &true_time in &times[1..] {
        (time, interval) = (time + interval, interval + add);
        if (time - i64::from(true_time.wrapping_sub(times[0]))).abs() > tolerance {
            return None;
        }
    }
    Some(Packed { interval: first.try_into().ok()?, add: add.try_into().ok()?, count: times.len() })
}
