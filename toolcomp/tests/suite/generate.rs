//! Random contours, and the seeded runner for them.

use std::f64::consts::TAU;

use gcode_ir::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::program::{FEED, Program};
use crate::ruler::Point;

/// Runs `cases` cases, times `TOOLCOMP_CASES` if that is set, and gives the share that `test` counted.
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> bool) -> f64 {
    let cases = cases * std::env::var("TOOLCOMP_CASES").map_or(1, |factor| factor.parse().unwrap());
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let counted = std::cell::Cell::new(0);
    let outcome = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha)).run(
        &strategy,
        |value| {
            counted.set(counted.get() + u32::from(test(value)));
            Ok(())
        },
    );
    outcome.unwrap();
    println!("{} of {cases} cases counted", counted.get());
    f64::from(counted.get()) / f64::from(cases)
}

/// Corners, each with the sweep in radians of the move that leaves it. Zero is a line.
pub type Outline = Vec<(Point, f64)>;

/// Corners in order round the origin, over `turns` of a turn.
pub fn star(turns: f64, inner: f64, most: usize, bulge: f64) -> impl Strategy<Value = Outline> {
    let sweep = prop_oneof![Just(0.0), 0.01..bulge, -bulge..-0.01];
    vec((inner..60.0, 0.0..0.8, sweep), 4..most).prop_map(move |corners| {
        let count = corners.len() as f64;
        let place = |(index, (radius, jitter, sweep)): (usize, (f64, f64, f64))| {
            let (sin, cos) = (TAU * turns * (index as f64 + jitter) / count).sin_cos();
            ([radius * cos, radius * sin], sweep)
        };
        corners.into_iter().enumerate().map(place).collect()
    })
}

/// Moves at every scale from 1 µm up that always go forward, so that the contour never meets itself.
pub fn ridge() -> impl Strategy<Value = Outline> {
    let heading = prop_oneof![-1.2..1.2, Just(0.0), -1e-3..1e-3];
    vec((-3.0..1.5, heading, prop_oneof![Just(0.0), 0.01..0.7, -0.7..-0.01]), 3..14).prop_map(|moves| {
        let mut at = [0.0, 0.0];
        let advance = |(exponent, heading, sweep): (f64, f64, f64)| {
            let (from, length) = (at, 10f64.powf(exponent));
            at = [at[0] + length * heading.cos(), at[1] + length * heading.sin()];
            (from, sweep)
        };
        moves.into_iter().map(advance).collect()
    })
}

/// Starts up on to the outline, follows it, and cancels.
pub fn follow(plane: Plane, outline: &Outline, side: Side, radius: f64) -> Program {
    let [u, v] = outline[0].0;
    let mut program = Program::in_plane(plane, 150.0, -140.0).side(side, radius).to(u, v);
    for pair in outline.windows(2) {
        let (([a, b], sweep), ([u, v], _)) = (pair[0], pair[1]);
        let (to, lean) = (program.pose(u, v), 0.5 / (sweep / 2.0).tan());
        let center = [(a + u) / 2.0 - (v - b) * lean, (b + v) / 2.0 + (u - a) * lean];
        program = match sweep {
            0.0 => program.to(u, v),
            _ => program.op(Move::arc(to, Arc::new(plane, center, sweep), FEED)),
        };
    }
    program.off().to(-150.0, -140.0)
}

pub fn side() -> impl Strategy<Value = Side> {
    prop_oneof![Just(Side::Left), Just(Side::Right)]
}

pub fn plane() -> impl Strategy<Value = Plane> {
    prop_oneof![Just(Plane::XY), Just(Plane::ZX), Just(Plane::YZ)]
}

/// A wave whose bends are at least 2 mm in radius, in uneven steps of up to `longest` mm, rounded to 1 µm.
pub fn cam_polyline(longest: f64) -> impl Strategy<Value = Outline> {
    let step = prop_oneof![8 => 0.3..1.0, 1 => 0.0..0.1];
    (0.0..TAU, 0.0..0.5, 0.2..3.0, vec(step, 120)).prop_map(move |(mut heading, bend, pace, steps)| {
        let (mut at, mut travelled) = ([3.0, -7.0], 0.0);
        let advance = |step: f64| {
            let step = step * longest;
            travelled += step;
            heading += bend * f64::cos(travelled * (pace + bend)) * step;
            at = [at[0] + step * f64::cos(heading), at[1] + step * f64::sin(heading)];
            (at.map(|value: f64| (value * 1e3).round() / 1e3), 0.0)
        };
        steps.into_iter().map(advance).collect()
    })
}
