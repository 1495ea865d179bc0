//! `steps` as a dump and as a binary schedule, and what corrections do to `run`.

use chipload::steps::{Command, ScheduleReader};

use crate::shell::{chipload, mill, spawn, write};

/// The time of each pulse in the CSV, in nanoseconds.
fn csv_times(program: &str) -> Vec<u64> {
    let ran = mill("steps --format csv", program);
    ran.rows("t,axis,dir").iter().map(|row| row[0].replace('.', "").parse().unwrap()).collect()
}

#[test]
fn a_dump_rises_at_the_times_of_the_csv() {
    let program = "G01 X0.3 F600\nX0.1\nM30";
    let (mut now, mut rises) = (0, Vec::new());
    let dump = mill("steps --format vcd", program).done().out;
    assert!(dump.contains("$var wire 1 a X_step $end"));
    for line in dump.lines() {
        now = line.strip_prefix('#').map_or(now, |time| time.parse().unwrap());
        rises.extend((line == "1a").then_some(now));
    }
    assert!(rises.len() > 100);
    assert_eq!(rises, csv_times(program));
}

#[test]
fn a_binary_schedule_reads_back_as_the_csv_even_after_an_alarm() {
    for (program, status) in [("G01 X0.3 Y0.2 F600\nM30", 0), ("G01 X0.3 F600\nG999\nM30", 1)] {
        write("schedule.nc", program);
        let output = spawn("steps --format bin --dialect gsk218mc schedule.nc").wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        let reader = ScheduleReader::new(&output.stdout).unwrap();
        let tick = 1_000_000_000 / u64::from(reader.clock_rate());
        let mut times = Vec::new();
        for command in reader {
            if let Command::Run(run) = command {
                times.extend(run.pulses().map(|time| time.0 * tick));
            }
        }
        times.sort();
        assert!(times.len() > 100);
        assert_eq!(times, csv_times(program));
    }
}

#[test]
fn backlash_adds_pulses_and_leaves_the_position() {
    write("backlash.toml", "dialect = 'gsk218mc'\n[axes.X]\nsteps_per_mm = 100\nbacklash = 0.1");
    write("backlash.nc", "G00 X-2\nM30");
    let totals = chipload("run --json --machine backlash.toml backlash.nc").done().json();
    assert_eq!(totals["pulses"], 210);
    assert!((totals["position"]["X"].as_f64().unwrap() + 2.0).abs() < 1e-9, "{totals}");
}
