//! Planning without G-code: takes two axes round a hexagon in fixed memory, and prints ten samples a second.

use std::f64::consts::TAU;

use chipload::ir::{Axis, Feed, Move, Op, Pose, Source, Sourced};
use chipload::plan::{AxisLimits, Inline, Limits, Output, Planner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corner = |index: u32| {
        let (sin, cos) = (f64::from(index) * TAU / 6.0).sin_cos();
        Pose::xyz(20.0 * cos, 20.0 * sin, 0.0)
    };
    let axes = [Axis::X, Axis::Y].map(|axis| AxisLimits::new(axis, 100.0, 1000.0, 20_000.0));
    let mut planner = Planner::<f32, 2, _>::new(&Limits::new(axes, 0.01), corner(0), Inline::<16>)?;
    for side in 1..=6 {
        let cut = Move::line(corner(side), Feed::PerMinute(4000.0));
        planner.push(&Sourced::new(Source::at_line(side), Op::Move(cut)))?;
    }
    let (mut seconds, mut next_sample) = (0.0, 0.0);
    while let Output::Slice(slice) = planner.poll() {
        let length = slice.duration().as_secs_f64();
        while next_sample < seconds + length {
            let [x, y] = slice.position((next_sample - seconds) / length);
            println!("{next_sample:4.1} s  X{x:8.3}  Y{y:8.3}");
            next_sample += 0.1;
        }
        seconds += length;
    }
    Ok(())
}
