//! The two machines. The check on the host compiles this file too.

use chipload::dialects::{gsk218mc, gsk980tdc};
use chipload::plan::Heap;
use chipload::{Axis, AxisDescription, Cycles, Dialect, Machine, MachineError, PulseDescription};

/// The moves that the planner holds.
pub const LOOK_AHEAD: Heap = Heap(64);

/// Three axes under a GSK218MC.
pub fn mill() -> Result<Machine, MachineError> {
    machine(
        gsk218mc::dialect(),
        Cycles::MILL,
        [60.0, 1500.0, 75_000.0],
        &[(Axis::X, 1600.0, 0.0), (Axis::Y, 1600.0, 0.0), (Axis::Z, 1600.0, 0.0)],
    )
}

/// Two axes under a GSK980TDc, with backlash on the cross slide.
pub fn lathe() -> Result<Machine, MachineError> {
    machine(
        gsk980tdc::dialect(),
        Cycles::LATHE,
        [60.0, 1000.0, 20_000.0],
        &[(Axis::X, 800.0, 0.02), (Axis::Z, 400.0, 0.0)],
    )
}

/// `limits` are the velocity, acceleration and jerk of every axis. Each axis comes with its pulses for each mm,
/// and its backlash in mm.
fn machine(
    mut dialect: Dialect,
    cycles: Cycles,
    limits: [f64; 3],
    axes: &[(Axis, f64, f64)],
) -> Result<Machine, MachineError> {
    // A loop or a contour must fit into the text that is kept, since a serial line cannot go back.
    (dialect.setup.limits.kept_text, dialect.setup.limits.parsed_lines) = (1024, 4);
    let mut pulse = PulseDescription::default();
    [pulse.high, pulse.low, pulse.setup, pulse.hold] = [2e-6, 2e-6, 5e-6, 1e-6].map(Some);
    let axes = axes.iter().map(|&(axis, steps_per_mm, backlash)| {
        let mut drive = AxisDescription::default();
        (drive.steps_per_mm, drive.backlash, drive.pulse) =
            (Some(steps_per_mm), Some(backlash), Some(pulse.clone()));
        [drive.max_velocity, drive.max_acceleration, drive.max_jerk] = limits.map(Some);
        (axis, drive)
    });
    Machine::with_axes(dialect, axes, cycles)
}
