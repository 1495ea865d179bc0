//! The comparison table.

use std::time::{Duration, Instant};

use chipload_benches::{Workload, stages};

use crate::commands::{self, Files};
use crate::{counts, jobs};

/// Counting is slow, and a count a line does not change with the length.
const MOST_COUNTED: u32 = 20_000;

/// Prints the best of `turns` runs of each job, on a raster of `lines` lines.
pub fn print(lines: u32, turns: u32) {
    println!("| Job | By | Best time, ms | Instructions each |\n| --- | --- | --- | --- |");
    let (blocks, curves) = (format!("{lines} lines to blocks"), format!("{} S-curves", lines / 100));
    for (job, by, name, size) in [
        (&blocks, "chipload", "parse", lines),
        (&blocks, "async-gcode", "async-gcode", lines),
        (&blocks, "gcode", "gcode", lines),
        (&blocks, "g-code", "g-code", lines),
        (&format!("{lines} lines to the tool path"), "chipload", "tool-path", lines),
        (&curves, "chipload", "s-curve", lines / 100),
        (&curves, "rsruckig", "rsruckig", lines / 100),
    ] {
        let run = jobs::prepare(name, size);
        row(job, by, best(turns, &*run), counts::of_job(name, size.min(MOST_COUNTED)));
    }

    let (files, counted) = (Files::new(lines), lines.min(MOST_COUNTED));
    for (job, by) in [("printed", "trace"), ("printed", "rs274"), ("to pulses", "run")] {
        let command = |files: &Files| if by == "rs274" { files.rs274() } else { files.chipload(by) };
        if !commands::run(&mut command(&files)) {
            println!("| {lines} lines {job} | {by} | not installed | |");
            continue;
        }
        let [none, all] = [0, counted].map(|lines| counts::of_command(&command(&Files::new(lines))));
        let each = none.zip(all).map(|(none, all)| (all - none) / f64::from(counted));
        let time = best(turns, || _ = commands::run(&mut command(&files)));
        row(
            &format!("{lines} lines {job}"),
            &if by == "rs274" { by.into() } else { format!("chipload {by}") },
            time,
            each,
        );
    }

    print_polls(&Workload::new("raster", lines), turns);
    if let Some(memory) = commands::peak_memory(&Files::new(10 * lines).chipload("run")) {
        println!("`chipload run` on {} lines holds {memory:.1} MiB.", 10 * lines);
    }
}

fn best(turns: u32, mut run: impl FnMut()) -> Duration {
    let time = |_| {
        let start = Instant::now();
        run();
        start.elapsed()
    };
    (0..turns).map(time).min().unwrap()
}

fn row(job: &str, by: &str, time: Duration, instructions: Option<f64>) {
    let instructions = instructions.map_or("no valgrind".into(), |count| format!("{count:.0}"));
    println!("| {job} | {by} | {:.1} | {instructions} |", time.as_secs_f64() * 1e3);
}

/// Every run makes the same polls, so the best time of each leaves out what the system took.
fn print_polls(workload: &Workload, turns: u32) {
    let (mut times, mut pulses) = (Vec::<Duration>::new(), 0);
    for _ in 0..turns {
        let (mut index, mut last) = (0, None);
        pulses = stages::pulses(workload, || {
            if let Some(time) = last.map(|last: Instant| last.elapsed()) {
                times.resize(times.len().max(index + 1), time);
                times[index] = times[index].min(time);
                index += 1;
            }
            last = Some(Instant::now());
        });
    }
    let (mean, worst) = (times.iter().sum::<Duration>() / times.len() as u32, times.iter().max().unwrap());
    println!("\n{pulses} pulses took {} polls: {mean:.1?} on average, {worst:.1?} at worst.", times.len());
}
