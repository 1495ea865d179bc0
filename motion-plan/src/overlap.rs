//! At a sharp corner, the next run starts while the last one is still coming to rest.
//!
//! The two motions add. In its last `δ` seconds a run only eases off its braking, and in its first it
//! only builds up its acceleration. With `j` the greatest jerk along the path, each is then within
//! `j δ³ / 6` of the corner, no faster than `j δ² / 2`, and accelerating by no more than `j δ`, whatever
//! the operator does. The tolerance sets `δ`. Where both runs push an axis the same way, the new one
//! starts more gently.

use gcode_ir::Real;

use crate::fit::Span;
use crate::machine::Machine;
use crate::order::Order;
use crate::vector::{Vector, least, norm, vector};

/// A share of a limit that its reserve covers.
const NEGLIGIBLE: f64 = 2e-4;

/// One side of a corner.
pub(crate) struct Leg<'a, R: Real, const N: usize> {
    /// The span that touches the corner.
    pub(crate) span: &'a Span<R, N>,
    /// In seconds.
    pub(crate) filter_time: R,
    /// The speed limit at the corner, in mm/s.
    pub(crate) top: R,
}

/// How a run may start early.
#[derive(Clone, Copy)]
pub(crate) struct Overlap<R> {
    pub(crate) ticks: usize,
    /// Its highest raw acceleration until the run before it is at rest, in mm/s².
    pub(crate) push: R,
}

type Ranges<R, const N: usize> = [[Vector<R, N>; 2]; 3];

/// The overlap of the run that ends with `tail`, having braked by `brake` mm/s² at most, and the next.
pub(crate) fn plan<R: Real, const N: usize>(
    tail: &Leg<R, N>,
    brake: R,
    head: &Leg<R, N>,
    machine: &Machine<R, N>,
) -> Option<Overlap<R>> {
    let (zero, six) = (R::zero(), R::of(6.0));
    let head_slope = head.span.cubic().slope(zero);
    let push = least::<R, N>(|i| {
        machine.acceleration[i].lesser(machine.jerk[i] * head.filter_time) / head_slope[i].abs()
    });
    let jerks = [brake / tail.filter_time, push / head.filter_time];
    let lengths = [tail.span.length(), head.span.length()];
    let slack = tail.span.slack.lesser(head.span.slack);

    // The two runs are equally far from the corner, by `nearest` at most, at one moment of the overlap.
    let by_tolerance = |nearest: R| (six * nearest / jerks[0]).cbrt() + (six * nearest / jerks[1]).cbrt();
    let by_length = (six * (lengths[0] / jerks[0]).lesser(lengths[1] / jerks[1])).cbrt();
    let longest = tail.filter_time.lesser(head.filter_time).lesser(by_length).lesser(by_tolerance(slack));
    let reach = jerks.map(|jerk| jerk * longest.powi(3) / six);
    let ranges = [
        tail.span.cubic().ranges(lengths[0] - reach[0], lengths[0]),
        head.span.cubic().ranges(zero, reach[1]),
    ];
    let [[tail_low, tail_high], [head_low, head_high]] = [ranges[0][0], ranges[1][0]];
    let magnitudes = [(tail_low, tail_high), (head_low, head_high)]
        .map(|(low, high)| norm::<R, N>(&vector(|i| high[i].greater(-low[i]))));
    let steepest = magnitudes[0].greater(magnitudes[1]);
    let spread = norm::<R, N>(&vector(|i| (head_high[i] - tail_low[i]).greater(tail_high[i] - head_low[i])));
    let by_speed = (R::of(2.0) * tail.top.lesser(head.top) / (steepest * jerks[0].greater(jerks[1]))).sqrt();
    let ticks = (longest.lesser(by_tolerance(slack / spread.greater(steepest))).lesser(by_speed)
        / machine.tick)
        .floor();

    let mut scale = R::one();
    for (i, sign) in (0..N).flat_map(|i| [(i, R::one()), (i, -R::one())]) {
        let ending = demands(&ranges[0], i, sign, -R::one(), jerks[0], ticks * machine.tick);
        let starting = demands(&ranges[1], i, sign, R::one(), jerks[1], ticks * machine.tick);
        // One run's velocity and acceleration fall at least as fast as the other's rise, so the sum is
        // greatest at an end of the overlap.
        for (order, limit) in [(1, machine.velocity[i]), (2, machine.acceleration[i])] {
            if ending[order] > limit * R::of(1.0 + NEGLIGIBLE) {
                return None;
            }
            scale = scale.lesser(limit / starting[order]);
        }
        if ending[3].lesser(starting[3]) > machine.jerk[i] * R::of(NEGLIGIBLE) {
            scale = scale.lesser((machine.jerk[i] - ending[3]) / starting[3]);
        }
        let end_of_travel = machine.travel[i][usize::from(sign > zero)];
        if ending[0].lesser(starting[0]) > zero
            && ending[0] + starting[0] > sign * R::of(end_of_travel - head.span.origin[i])
        {
            return None;
        }
    }
    (scale > R::of(0.01)).then_some(Overlap { ticks: ticks.to_usize()?, push: push * scale })
}

/// Bounds on an axis's distance from the corner, velocity, acceleration and jerk, toward `sign`, within
/// `seconds` of the corner. `side` is -1 before the corner and 1 after it.
fn demands<R: Real, const N: usize>(
    ranges: &Ranges<R, N>,
    axis: usize,
    sign: R,
    side: R,
    jerk: R,
    seconds: R,
) -> [R; 4] {
    let toward = |order: usize, sign: R| {
        // Which zero `max` gives depends on the processor, and a limit is divided by this.
        (sign * ranges[order][0][axis]).greater(sign * ranges[order][1][axis]).greater(R::zero()).abs()
    };
    let acceleration = jerk * seconds;
    let speed = acceleration * seconds * R::of(0.5);
    [
        toward(0, sign * side) * speed * seconds / R::of(3.0),
        toward(0, sign) * speed,
        toward(0, sign * side) * acceleration + toward(1, sign) * speed * speed,
        toward(0, sign) * jerk
            + R::of(3.0) * toward(1, sign * side) * speed * acceleration
            + toward(2, sign) * speed.powi(3),
    ]
}
