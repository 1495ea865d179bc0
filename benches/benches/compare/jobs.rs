//! The jobs that run in this process, ours and the peers', by name.

use std::hint::black_box;

use chipload::ir::{Feed, Move, Op, Pose, Source, Sourced};
use chipload::plan::Output;
use chipload_benches::{WORKLOADS, Workload, stages};
use futures_util::{FutureExt, stream};
use rsruckig::prelude::{InputParameter, OutputParameter, Ruckig, RuckigResult, ThrowErrorHandler};

/// The length of one S-curve, in mm.
const STROKE: f64 = 20.0;

/// The job `stage/workload`, ready to run, on about `lines` lines or S-curves.
pub fn prepare(name: &str, lines: u32) -> Box<dyn Fn()> {
    let (stage, workload) = name.split_once('/').unwrap_or((name, "raster"));
    let workload = Workload::new(WORKLOADS.into_iter().find(|&known| known == workload).unwrap(), lines);
    let run: fn(&Workload) = match stage {
        "parse" => stages::parse,
        "tool-path" => |workload| _ = black_box(stages::tool_path(workload).map(black_box).count()),
        "pulses" => |workload| _ = black_box(stages::pulses(workload, || {})),
        "s-curve" => s_curves,
        "async-gcode" => async_gcode,
        "gcode" => |workload| _ = black_box(gcode::parse(&workload.text).unwrap()),
        "g-code" => |workload| _ = black_box(g_code::parse::file_parser(&workload.text).unwrap()),
        "rsruckig" => ruckig_curves,
        _ => unreachable!("no job is called {name}"),
    };
    Box::new(move || run(black_box(&workload)))
}

pub fn repeat(name: &str, lines: u32, turns: u32) {
    let job = prepare(name, lines);
    (0..turns).for_each(|_| job());
}

fn async_gcode(workload: &Workload) {
    let bytes = stream::iter(workload.text.bytes().map(Ok::<u8, async_gcode::Error>));
    let mut parser = async_gcode::Parser::new(bytes);
    let words = async {
        while let Some(word) = parser.next().await {
            black_box(word.unwrap());
        }
    };
    words.now_or_never().unwrap();
}

/// Plans each stroke from rest to rest, and gives its motion for every millisecond.
fn s_curves(workload: &Workload) {
    let mut planner = stages::planner::<f64>(&workload.machine);
    for stroke in 1..=workload.lines {
        let line = Move::line(Pose::xyz(f64::from(stroke % 2) * STROKE, 0.0, 0.0), Feed::PerMinute(6000.0));
        planner.push(&Sourced::new(Source::at_line(stroke), Op::Move(line.with_exact_stop(true)))).unwrap();
        while black_box(planner.poll()) != Output::Idle {}
    }
}

/// The same strokes on the same three axes.
fn ruckig_curves(workload: &Workload) {
    let mut generator = Ruckig::<3, ThrowErrorHandler>::new(None, 0.001);
    let (mut input, mut output) = (InputParameter::new(None), OutputParameter::new(None));
    for axis in 0..3 {
        (input.max_velocity[axis], input.max_acceleration[axis], input.max_jerk[axis]) = (100.0, 1e3, 2e4);
    }
    for stroke in 1..=workload.lines {
        input.target_position[0] = f64::from(stroke % 2) * STROKE;
        loop {
            let result = generator.update(&input, black_box(&mut output)).unwrap();
            output.pass_to_input(&mut input);
            if result != RuckigResult::Working {
                break;
            }
        }
    }
}
