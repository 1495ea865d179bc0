//! The speed of each stage, and of all of them together: `cargo bench --bench pipeline`.
#![allow(clippy::unwrap_used, reason = "a benchmark of a program that fails would mislead")]

mod programs;

use std::hint::black_box;

use chipload::dialects::gsk218mc;
use chipload::ir::{Op, Pose, Real, Sourced};
use chipload::plan::{AxisLimits, Limits, Output, Planner};
use chipload::{Job, LOOK_AHEAD, Machine, PathItem, Simulator, Status, ToolPath};
use criterion::{Criterion, Throughput};
use gcode_lex::{Lexer, Syntax};

fn main() {
    let machine = Machine::new(gsk218mc::dialect()).unwrap();
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (name, program) in [
        ("raster", programs::raster(20_000)),
        ("trochoid", programs::trochoid(400)),
        ("drilling", programs::drilling(100)),
    ] {
        let text = program.as_bytes();
        let ops: Vec<_> = tool_path(&machine, text).collect();
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(program.lines().count() as u64));
        group.bench_function("lexer", |bencher| bencher.iter(|| lex(black_box(text))));
        group.bench_function("tool path", |bencher| {
            bencher.iter(|| tool_path(&machine, black_box(text)).map(black_box).count())
        });
        group.bench_function("planner f64", |bencher| bencher.iter(|| plan::<f64>(&machine, &ops)));
        group.bench_function("planner f32", |bencher| bencher.iter(|| plan::<f32>(&machine, &ops)));
        group.bench_function("text to pulses", |bencher| bencher.iter(|| pulses(&machine, black_box(text))));
        group.finish();
    }
    criterion.final_summary();
}

fn lex(text: &[u8]) -> usize {
    text.split(|&byte| byte == b'\n').flat_map(|line| Lexer::new(line, Syntax::ISO)).map(black_box).count()
}

fn tool_path(machine: &Machine, text: &[u8]) -> impl Iterator<Item = Sourced<Op>> {
    ToolPath::new(machine, text).filter_map(|item| match item.unwrap() {
        PathItem::Op(op) => Some(op),
        _ => None,
    })
}

fn plan<R: Real>(machine: &Machine, ops: &[Sourced<Op>]) -> Pose {
    let setup = &machine.dialect().setup;
    let axes = machine.axes().map(|axis| {
        let drive = &setup.axes[axis.index()];
        AxisLimits::new(axis, drive.max_velocity, drive.max_acceleration, drive.jerk())
    });
    let mut planner =
        Planner::<R, 3, _>::new(&Limits::new(axes, setup.tolerance), setup.start, LOOK_AHEAD).unwrap();
    let mut ops = ops.iter();
    loop {
        while planner.has_room()
            && let Some(op) = ops.next()
        {
            planner.push(op).unwrap();
        }
        if black_box(planner.poll()) == Output::Idle {
            return planner.position();
        }
    }
}

fn pulses(machine: &Machine, text: &[u8]) -> u64 {
    let mut job = Job::<_, _, f64, 3>::sized(machine, text, Simulator::new(), LOOK_AHEAD).unwrap();
    while job.poll().unwrap() != Status::Done {}
    job.backend().pulses()
}
