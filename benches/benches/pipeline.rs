//! The speed of each stage, and of all of them together, on each workload.

use std::hint::black_box;

use chipload_benches::{WORKLOADS, Workload, stages};
use criterion::{Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (name, lines) in WORKLOADS.into_iter().zip([20_000, 400, 400, 100, 5000, 20]) {
        let workload = Workload::new(name, lines);
        let (machine, ops) = (&workload.machine, stages::tool_path(&workload).collect::<Vec<_>>());
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(lines.into()));
        if name != "macro" {
            group.bench_function("parse", |bencher| bencher.iter(|| stages::parse(&workload)));
        }
        group.bench_function("tool path", |bencher| {
            bencher.iter(|| stages::tool_path(&workload).map(black_box).count())
        });
        group.bench_function("planner f64", |bencher| bencher.iter(|| stages::plan::<f64>(machine, &ops)));
        group.bench_function("planner f32", |bencher| bencher.iter(|| stages::plan::<f32>(machine, &ops)));
        group.bench_function("text to pulses", |bencher| bencher.iter(|| stages::pulses(&workload, || {})));
        group.finish();
    }
    criterion.final_summary();
}
