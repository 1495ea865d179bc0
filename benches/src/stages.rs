//! Each stage of the pipeline, run to its end.

use std::hint::black_box;

use chipload::dialects::Parser;
use chipload::ir::{Op, Pose, Real, Sourced};
use chipload::plan::{AxisLimits, Limits, Output, Planner};
use chipload::{Job, LOOK_AHEAD, Machine, PathItem, Simulator, Status, ToolPath};

use crate::Workload;

/// Text to parsed blocks.
pub fn parse(workload: &Workload) {
    let mut parser = Parser::new(workload.machine.dialect());
    let (text, mut start) = (workload.text.as_bytes(), 0);
    for end in memchr::memchr_iter(b'\n', text) {
        black_box(parser.parse(&text[start..end]).unwrap());
        start = end + 1;
    }
}

/// Text to the final tool path.
pub fn tool_path(workload: &Workload) -> impl Iterator<Item = Sourced<Op>> {
    ToolPath::new(&workload.machine, workload.text.as_bytes()).filter_map(|item| match item.unwrap() {
        PathItem::Op(op) => Some(op),
        _ => None,
    })
}

/// A planner for `machine`, at rest.
pub fn planner<R: Real>(machine: &Machine) -> Planner<R, 3, chipload::plan::Heap> {
    let setup = &machine.dialect().setup;
    let axes = machine.axes().map(|axis| {
        let drive = &setup.axes[axis.index()];
        AxisLimits::new(axis, drive.max_velocity, drive.max_acceleration, drive.jerk())
    });
    Planner::new(&Limits::new(axes, setup.tolerance), setup.start, LOOK_AHEAD).unwrap()
}

/// A tool path to slices of motion.
pub fn plan<R: Real>(machine: &Machine, ops: &[Sourced<Op>]) -> Pose {
    let (mut planner, mut ops) = (planner::<R>(machine), ops.iter());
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

/// Text to pulses, which it counts. `polled` is called after each poll.
pub fn pulses(workload: &Workload, mut polled: impl FnMut()) -> u64 {
    let (machine, text) = (&workload.machine, workload.text.as_bytes());
    let mut job = Job::<_, _, f64, 3>::sized(machine, text, Simulator::new(), LOOK_AHEAD).unwrap();
    while job.poll().unwrap() != Status::Done {
        polled();
    }
    job.backend().pulses()
}
