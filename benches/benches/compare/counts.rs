//! Instruction counts, which do not vary with the load of the machine.

use std::env::{consts::ARCH, current_exe};
use std::process::{Command, ExitCode};

/// Rows of `job lines instructions-a-line`, for [`RECORDED_ON`].
const RECORDED: &str = include_str!("../../instructions.txt");
const RECORDED_ON: &str = "x86_64";
const MOST_GROWTH: f64 = 1.10;

/// What `command` executes in all, or `None` without valgrind.
pub fn of_command(command: &Command) -> Option<f64> {
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]);
    let output = valgrind.arg(command.get_program()).args(command.get_args()).output().ok()?;
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{report}");
    report.split("refs:").nth(1)?.split_whitespace().next()?.replace(',', "").parse().ok()
}

/// The instructions a line of one of [`crate::jobs::prepare`]'s jobs. A run with no turn takes away the set-up.
pub fn of_job(job: &str, lines: u32) -> Option<f64> {
    let [none, one] = ["0", "1"].map(|turns| {
        of_command(Command::new(current_exe().unwrap()).args(["once", job, &lines.to_string(), turns]))
    });
    Some((one? - none?) / f64::from(lines))
}

fn measured() -> impl Iterator<Item = (&'static str, u32, f64, f64)> {
    RECORDED.lines().map(|row| {
        let fields: Vec<_> = row.split_whitespace().collect();
        let lines = fields[1].parse().unwrap();
        (fields[0], lines, fields[2].parse().unwrap(), of_job(fields[0], lines).unwrap())
    })
}

/// Prints instructions.txt as it would be now.
pub fn print() {
    measured().for_each(|(job, lines, _, now)| println!("{job:22} {lines:6} {now:9.0}"));
}

pub fn guard() -> ExitCode {
    if ARCH != RECORDED_ON {
        println!("the counts were recorded on {RECORDED_ON}, so they are not compared on {ARCH}");
        print();
        return ExitCode::SUCCESS;
    }
    let mut outcome = ExitCode::SUCCESS;
    for (job, _, recorded, now) in measured() {
        let has_grown = now > recorded * MOST_GROWTH;
        println!("{} {job}: {now:.0} a line, recorded {recorded}", if has_grown { "SLOWER" } else { "ok" });
        outcome = if has_grown { ExitCode::FAILURE } else { outcome };
    }
    outcome
}
