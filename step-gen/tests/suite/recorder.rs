//! A backend that keeps what it takes, and the loop that feeds a generator.

use gcode_ir::{Action, Axis, Real, Slice, Source, Sourced};
use step_gen::{Backend, Command, Drives, Flow, Offer, ScheduleError, Simulator, StepGenerator, Tick};

pub struct Recorder {
    simulator: Simulator,
    pub commands: Vec<Command>,
    /// Which offers it refuses, round and round.
    refusals: Vec<bool>,
    offers: usize,
}

impl Recorder {
    pub fn new(clock_rate: u32) -> Self {
        Self::refusing(clock_rate, &[])
    }

    pub fn refusing(clock_rate: u32, refusals: &[bool]) -> Self {
        let simulator = Simulator::new().with_clock_rate(clock_rate);
        Self { simulator, commands: Vec::new(), refusals: [refusals, &[false]].concat(), offers: 0 }
    }

    /// Steps `slices`. Action `k` is `Auxiliary(k)`, and comes before the slice `actions[k]`.
    pub fn play<R: Real, const N: usize>(
        mut self,
        drives: &Drives,
        slices: &[Slice<R, N>],
        actions: &[usize],
    ) -> Self {
        let mut generator = StepGenerator::new(drives, *slices[0].start(), self.clock_rate()).unwrap();
        for index in 0..=slices.len() {
            for (number, _) in (0..).zip(actions).filter(|&(_, &before)| before == index) {
                self.make_room(&mut generator);
                generator.push_action(Sourced::new(Source::default(), Action::Auxiliary(number))).unwrap();
            }
            if let Some(slice) = slices.get(index) {
                self.make_room(&mut generator);
                generator.push(slice).unwrap();
            }
        }
        generator.flush();
        while generator.drive(&mut self).unwrap() == Flow::Full {}
        self
    }

    fn make_room<R: Real, const N: usize>(&mut self, generator: &mut StepGenerator<R, N>) {
        while !generator.has_room() {
            generator.drive(self).unwrap();
        }
    }

    /// The tick and the sign of each pulse, played as the documentation of a run says.
    pub fn pulses(&self, axis: Axis) -> Vec<(u64, i8)> {
        let mut pulses = Vec::new();
        for command in &self.commands {
            if let Command::Run(run) = command
                && run.axis == axis
            {
                let (mut time, mut interval) = (run.start.0 as i64, i64::from(run.interval));
                for _ in 0..run.count {
                    pulses.push((time as u64, run.direction.sign()));
                    time += interval;
                    interval += i64::from(run.add);
                }
            }
        }
        pulses
    }
}

impl Backend for Recorder {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        self.offers += 1;
        if self.refusals[self.offers % self.refusals.len()] {
            return Ok(Offer::Full);
        }
        self.commands.push(*command);
        self.simulator.offer(command)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        self.simulator.now()
    }
}

pub fn time_of(command: &Command) -> u64 {
    match command {
        Command::Run(run) => run.start.0,
        Command::Action(at, _) | Command::Horizon { until: at, .. } => at.0,
        other => panic!("no time is known for {other:?}"),
    }
}
