//! chipload beside its peers, in one run. `benches/run` builds the command and calls this.
#![allow(clippy::unwrap_used, reason = "a benchmark of a program that fails would mislead")]

mod commands;
mod counts;
mod jobs;
mod table;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => table::print(100_000, 5),
        ["short"] => table::print(2000, 1),
        ["guard"] => return counts::guard(),
        ["counts"] => counts::print(),
        ["once", job, lines, turns] => jobs::repeat(job, lines.parse().unwrap(), turns.parse().unwrap()),
        _ => {
            eprintln!("usage: benches/run [short | counts | guard]");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
