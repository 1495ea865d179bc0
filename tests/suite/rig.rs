//! A machine, a backend that keeps what it takes, and the loops that drive a job.

use chipload::ir::{Op, Pose};
use chipload::steps::{Command, Offer, ScheduleError, SpindleReading, Tick};
use chipload::{Axis, Backend, Job, JobError, Machine, PathItem, Simulator, Status, Tape, ToolPath};

pub const BRACKET: &str = include_str!("../../examples/bracket.nc");
pub const XYZ: [Axis; 3] = [Axis::X, Axis::Y, Axis::Z];
pub const STEPS_PER_MM: [f64; 3] = [200.0, 157.48, 400.0];
/// In ticks of the simulator's clock.
pub const MILLISECOND: u64 = 100_000;
/// More polls than any test needs, so that a job that is stuck fails and does not hang.
const MOST_POLLS: u32 = 5_000_000;

pub type Failure = JobError<ScheduleError>;

/// A mill with three unlike step scales, and with the keys in `extra`.
pub fn mill(extra: &str) -> Machine {
    let [x, y, z] = STEPS_PER_MM;
    let scales = format!("axes.X.steps_per_mm = {x}\naxes.Y.steps_per_mm = {y}\naxes.Z.steps_per_mm = {z}");
    Machine::from_toml(&format!("dialect = 'gsk218mc'\n{scales}\n{extra}")).unwrap()
}

pub struct Recorder {
    pub simulator: Simulator,
    pub commands: Vec<Command>,
    /// Which offers it refuses, round and round.
    refusals: Vec<bool>,
    offers: usize,
    is_paced: bool,
}

impl Recorder {
    pub fn new() -> Self {
        Self::refusing(&[])
    }

    pub fn refusing(refusals: &[bool]) -> Self {
        let refusals = [refusals, &[false]].concat();
        Self { simulator: Simulator::new(), commands: Vec::new(), refusals, offers: 0, is_paced: false }
    }

    /// Plays in simulated real time, from a queue of `milliseconds`.
    pub fn paced(milliseconds: u64) -> Self {
        Self {
            simulator: Simulator::new().with_queue(milliseconds * MILLISECOND),
            is_paced: true,
            ..Self::new()
        }
    }

    pub fn steps(&self) -> [i64; 3] {
        XYZ.map(|axis| self.simulator.steps(axis))
    }

    pub fn pulse_times(&self, axis: Axis) -> Vec<u64> {
        let runs = self.commands.iter().filter_map(|command| match command {
            Command::Run(run) if run.axis == axis => Some(run),
            _ => None,
        });
        runs.flat_map(|run| run.pulses()).map(|Tick(ticks)| ticks).collect()
    }
}

impl Backend for Recorder {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        self.offers += 1;
        if self.refusals[self.offers % self.refusals.len()] || self.simulator.offer(command)? == Offer::Full {
            return Ok(Offer::Full);
        }
        self.commands.push(*command);
        Ok(Offer::Taken)
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, ScheduleError> {
        self.simulator.spindle()
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.simulator.now()
    }
}

pub fn job<'text>(machine: &Machine, program: &'text str, backend: Recorder) -> Job<&'text [u8], Recorder> {
    Job::new(machine, program.as_bytes(), backend).unwrap()
}

/// Polls until `stop` likes the status, and lets a millisecond pass whenever a paced backend is busy.
pub fn poll_until<T: Tape>(
    job: &mut Job<T, Recorder>,
    mut stop: impl FnMut(&Status, &mut Job<T, Recorder>) -> bool,
) -> Result<Status, Failure> {
    for _ in 0..MOST_POLLS {
        let status = job.poll()?;
        if stop(&status, job) {
            return Ok(status);
        }
        assert_ne!(status, Status::Done, "the job ended first");
        if status == Status::Busy && job.backend().is_paced {
            job.backend_mut().simulator.advance(MILLISECOND).unwrap();
        }
    }
    panic!("the job is stuck");
}

/// Polls to the end, and answers each request at once.
pub fn finish<T: Tape>(job: &mut Job<T, Recorder>) -> Result<(), Failure> {
    let ended = poll_until(job, |status, job| {
        if matches!(status, Status::Request(_)) {
            job.acknowledge();
        }
        *status == Status::Done
    });
    ended.map(drop)
}

/// The line and the end point of each move, up to the program's end or its alarm.
pub fn moves(machine: &Machine, program: &str) -> Vec<(u32, Pose)> {
    let moves = ToolPath::new(machine, program.as_bytes()).filter_map(|item| match item {
        Ok(PathItem::Op(op)) => match op.value {
            Op::Move(motion) => Some((op.source.line(), *motion.to())),
            _ => None,
        },
        _ => None,
    });
    moves.collect()
}

/// `steps` from the machine's start are the nearest to `end`. At a half step either neighbour is.
#[track_caller]
pub fn assert_on_step(machine: &Machine, steps: [i64; 3], end: Pose) {
    for ((axis, steps), scale) in XYZ.into_iter().zip(steps).zip(STEPS_PER_MM) {
        let miss = (machine.position_after(axis, steps) - end[axis]) * scale;
        assert!(miss.abs() <= 0.5 + 1.0 / 2048.0, "{axis} ends {miss} steps from {}", end[axis]);
    }
}

/// `blocks` short cuts along a wave, one to a line, with no end code.
pub fn wave(blocks: u32) -> String {
    let block = |index: u32| {
        let x = 0.1 * f64::from(index);
        format!("N{index} G01 X{x:.3} Y{:.3} F3000 (PASS)\n", 5.0 * (x / 8.0).sin())
    };
    (1..=blocks).map(block).collect()
}
