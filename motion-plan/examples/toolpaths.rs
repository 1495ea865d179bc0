//! Prints a mill program that is hard on a planner, for measuring cycle times.
//!
//! ```text
//! cargo run -p motion-plan --example toolpaths -- relief-fine > relief-fine.nc
//! ```

use std::f64::consts::{PI, TAU};
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

type Point = [f64; 3];

/// A name, a feed in mm/min, and the points to cut through.
type Toolpath = (&'static str, u32, fn() -> Vec<Point>);

const TOOLPATHS: [Toolpath; 5] = [
    ("relief-fine", 3000, || relief(0.1, 0.005)),
    ("relief-rough", 3000, || relief(0.16, 0.02)),
    ("relief-coarse", 3000, || relief(0.2, 0.05)),
    ("trochoidal", 6000, trochoidal_slot),
    ("adaptive", 6000, adaptive_corner),
];

/// A zigzag raster over hills, in steps of `step` mm, with each height off by up to `noise` mm.
fn relief(step: f64, noise: f64) -> Vec<Point> {
    let columns = (40.0 / step) as u32;
    // Knuth's linear congruential generator, so that every run prints the same program.
    let mut state = 1_u64;
    let mut points = Vec::new();
    for row in 0..12 {
        for column in 0..=columns {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let error = noise * ((state >> 32) as f64 / f64::from(1_u32 << 31) - 1.0);
            let x = step * f64::from(if row % 2 == 0 { column } else { columns - column });
            let y = 0.3 * f64::from(row);
            let hills = 1.2 * (x / 4.0).sin() * (y / 3.0).cos() + 0.3 * (1.1 * x + 0.7 * y).sin();
            points.push([x, y, hills + error - 2.0]);
        }
    }
    points
}

/// Loops of 3 mm radius that advance 0.6 mm each, in chords of about 0.3 mm.
fn trochoidal_slot() -> Vec<Point> {
    let turns = (0..=60 * 64).map(|chord| f64::from(chord) / 64.0);
    turns.map(|turn| [0.6 * turn + 3.0 * (TAU * turn).sin(), 3.0 - 3.0 * (TAU * turn).cos(), -2.0]).collect()
}

/// Widening passes into a corner. Each curls away at its end and goes back on a lifted link.
fn adaptive_corner() -> Vec<Point> {
    const CURL: f64 = 1.0;
    let mut points = Vec::new();
    for pass in 0..40 {
        let radius = 6.0 + 0.5 * f64::from(pass);
        let inner = radius - CURL;
        points.extend(arc([0.0, 0.0], radius, 0.0, PI / 2.0).map(|[x, y]| [x, y, -2.0]));
        points.extend(arc([0.0, inner], CURL, PI / 2.0, 1.25 * PI).skip(1).map(|[x, y]| [x, y, -2.0]));
        let lead_in: Vec<_> = arc([inner + 0.5, 0.0], CURL, 1.25 * PI, TAU).collect();
        let (from, to) = ([-CURL * 0.5_f64.sqrt(), inner - CURL * 0.5_f64.sqrt()], lead_in[0]);
        let link = |share: f64| [0, 1].map(|i| from[i] + share * (to[i] - from[i]));
        points.extend([0.15, 0.85].map(link).map(|[x, y]| [x, y, -1.8]));
        points.extend(lead_in[..lead_in.len() - 1].iter().map(|&[x, y]| [x, y, -2.0]));
    }
    points
}

/// Both ends of an arc and the points between, with chords that stay within 0.005 mm of it.
fn arc(center: [f64; 2], radius: f64, from: f64, to: f64) -> impl Iterator<Item = [f64; 2]> {
    let chords = ((to - from) / (8.0 * 0.005 / radius).sqrt()).ceil();
    (0..=chords as u32).map(move |chord| {
        let (sin, cos) = (from + (to - from) * f64::from(chord) / chords).sin_cos();
        [center[0] + radius * cos, center[1] + radius * sin]
    })
}

fn print(feed: u32, points: &[Point]) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "G90 G17 G94 G64 M03 S12000\nG01 F{feed}")?;
    for [x, y, z] in points {
        writeln!(out, "X{x:.3} Y{y:.3} Z{z:.3}")?;
    }
    writeln!(out, "M30")?;
    out.flush()
}

fn main() -> io::Result<ExitCode> {
    let wanted = std::env::args().nth(1);
    match TOOLPATHS.into_iter().find(|(name, ..)| Some(*name) == wanted.as_deref()) {
        Some((_, feed, points)) => print(feed, &points()).map(|()| ExitCode::SUCCESS),
        None => {
            eprintln!("usage: toolpaths {}", TOOLPATHS.map(|(name, ..)| name).join(" | "));
            Ok(ExitCode::from(2))
        }
    }
}
