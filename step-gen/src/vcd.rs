//! The step and direction lines as a value change dump (IEEE 1364), for a logic viewer.

use alloc::collections::BinaryHeap;
use alloc::string::String;
use core::cmp::Reverse;
use core::fmt::Write;

use gcode_ir::Axis;

use crate::timing::{Edges, NANOS_IN_A_SECOND};
use crate::{Command, Direction, Drives, Log, StepRun};

/// Writes the lines `X_step`, `X_dir` and so on, in nanoseconds, through a function that takes bytes.
///
/// Edges are where the [`PulseTiming`](crate::PulseTiming) of each drive puts them, with the direction set
/// as late as it may be. A drive that has none gets pulses half a tick wide.
pub struct VcdWriter<F> {
    write: F,
    clock_rate: u32,
    edges: [Edges; 6],
    inverted: [bool; 6],
    directions: [Option<Direction>; 6],
    /// The changes not yet written: the time in half ticks, the wire and its level.
    changes: BinaryHeap<Reverse<(u128, u8, bool)>>,
    /// The last time written, in nanoseconds.
    written: u128,
    text: String,
}

impl<F> core::fmt::Debug for VcdWriter<F> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("VcdWriter").field("clock_rate", &self.clock_rate).finish_non_exhaustive()
    }
}

impl<E, F: FnMut(&[u8]) -> Result<(), E>> VcdWriter<F> {
    /// A writer for a clock of `clock_rate` ticks a second. Above 500 MHz, edges may share a nanosecond.
    pub fn new(drives: &Drives, clock_rate: u32, write: F) -> Self {
        let mut text = String::from("$timescale 1 ns $end\n$scope module steps $end\n");
        let wires =
            || drives.fitted().map(|drive| (drive.axis, [0, 1].map(|line| name(wire(drive.axis, line)))));
        for (axis, [step, dir]) in wires() {
            let _ = writeln!(text, "$var wire 1 {step} {axis}_step $end\n$var wire 1 {dir} {axis}_dir $end");
        }
        text.push_str("$upscope $end\n$enddefinitions $end\n#0\n");
        for (_, [step, dir]) in wires() {
            let _ = writeln!(text, "0{step}\n0{dir}");
        }
        Self {
            write,
            clock_rate: clock_rate.max(1),
            edges: drives.edges(clock_rate),
            inverted: Axis::ALL.map(|axis| drives.get(axis).is_some_and(|drive| drive.inverted)),
            directions: [None; 6],
            changes: BinaryHeap::new(),
            written: 0,
            text,
        }
    }

    /// Writes the last edges. Call it once, after the last command.
    ///
    /// # Errors
    /// Those of the function that writes.
    pub fn finish(&mut self) -> Result<(), E> {
        self.write_before(u128::MAX)
    }

    fn add(&mut self, run: &StepRun) {
        let (index, halves) = (run.axis.index(), |ticks: u64| 2 * u128::from(ticks));
        let [high, setup] =
            [self.edges[index].high, self.edges[index].setup].map(|ticks| halves(ticks.into()).max(1));
        if self.directions[index].replace(run.direction) != Some(run.direction) {
            let level = (run.direction == Direction::Forward) != self.inverted[index];
            self.changes.push(Reverse((halves(run.start.0).saturating_sub(setup), wire(run.axis, 1), level)));
        }
        for rise in run.pulses().map(|tick| halves(tick.0)) {
            self.changes.extend(
                [(rise, wire(run.axis, 0), true), (rise + high, wire(run.axis, 0), false)].map(Reverse),
            );
        }
    }

    fn write_before(&mut self, end: u128) -> Result<(), E> {
        while let Some(&Reverse((time, wire, level))) = self.changes.peek().filter(|change| change.0.0 < end)
        {
            self.changes.pop();
            let nanos = time * u128::from(NANOS_IN_A_SECOND / 2) / u128::from(self.clock_rate);
            if nanos > self.written {
                self.written = nanos;
                let _ = writeln!(self.text, "#{nanos}");
            }
            self.text.extend([if level { '1' } else { '0' }, name(wire), '\n']);
        }
        (self.write)(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}

impl<E, F: FnMut(&[u8]) -> Result<(), E>> Log for VcdWriter<F> {
    type Error = E;

    fn record(&mut self, command: &Command) -> Result<(), E> {
        // A later run may still set its direction this long before it starts.
        let setup = self.edges.iter().map(|edges| edges.setup).fold(1, u32::max);
        self.write_before(2 * u128::from(command.time().0.saturating_sub(setup.into())))?;
        if let Command::Run(run) = command {
            self.add(run);
        }
        Ok(())
    }
}

/// Line 0 is the step and line 1 the direction.
fn wire(axis: Axis, line: u8) -> u8 {
    2 * axis.index() as u8 + line
}

fn name(wire: u8) -> char {
    char::from(b'a' + wire)
}
