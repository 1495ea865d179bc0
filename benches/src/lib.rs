//! The workloads and the stages that the benchmarks share. docs/performance.md has the commands.
#![allow(clippy::unwrap_used, reason = "a benchmark of a program that fails would mislead")]

pub mod programs;
pub mod stages;

use chipload::Machine;

/// A mill with fine steps, which makes the pulses a large part of the work.
pub const MILL: &str = include_str!("../mill.toml");

/// A program and the machine that runs it.
pub struct Workload {
    /// What the benchmarks call it.
    pub name: &'static str,
    /// The machine.
    pub machine: Machine,
    /// The program.
    pub text: String,
    /// How many lines run, with each turn of a loop counted.
    pub lines: u32,
}

/// The names of the workloads.
pub const WORKLOADS: [&str; 6] = ["raster", "trochoid", "compensated", "drilling", "macro", "lathe"];

impl Workload {
    /// The workload called `name`, with about `lines` lines.
    pub fn new(name: &'static str, lines: u32) -> Self {
        let text = match name {
            "raster" => programs::raster(lines),
            "trochoid" => programs::trochoid(lines),
            "compensated" => programs::compensated(lines),
            "drilling" => programs::drilling(lines),
            "macro" => programs::spiral(lines / 5),
            _ => programs::shafts(lines / 10),
        };
        let machine = if name == "lathe" { "dialect = 'gsk980tdc'" } else { MILL };
        Self { name, machine: Machine::from_toml(machine).unwrap(), text, lines }
    }
}
