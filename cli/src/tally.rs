//! What is added up while a program runs: the time of each tool, and the reach of each axis.

use std::collections::BTreeMap;
use std::time::Duration;

use chipload::ir::{Action, Source};
use chipload::steps::{Command, Offer, Sensed, SpindleReading, Switch, Tick};
use chipload::{Axis, Backend, Simulator};
use serde::Serialize;

#[derive(Serialize)]
pub struct ToolTime {
    /// `None` before the first change.
    pub tool: Option<u32>,
    pub seconds: f64,
}

#[derive(Default)]
pub struct ToolClock {
    tool: Option<u32>,
    since: Duration,
    /// Each tool's place in the order of first use, and its time before `since`.
    spent: BTreeMap<Option<u32>, (usize, Duration)>,
}

impl ToolClock {
    pub fn change(&mut self, tool: Option<u32>, now: Duration) {
        let place = self.spent.len();
        self.spent.entry(self.tool).or_insert((place, Duration::ZERO)).1 += now.saturating_sub(self.since);
        (self.tool, self.since) = (tool, now);
    }

    /// The times up to `end`, in the order of first use.
    pub fn stop(&mut self, end: Duration) -> Vec<ToolTime> {
        self.change(self.tool, end);
        let mut spent: Vec<_> =
            self.spent.iter().map(|(&tool, &(place, time))| (place, tool, time)).collect();
        spent.sort();
        // The planner spends a few ticks at rest before it reaches a first change.
        spent.retain(|&(_, tool, time)| tool.is_some() || time > Duration::from_millis(10));
        spent.into_iter().map(|(_, tool, time)| ToolTime { tool, seconds: time.as_secs_f64() }).collect()
    }
}

/// A simulator, and what has passed on the way to it.
pub struct Tally {
    pub simulator: Simulator,
    pub tools: ToolClock,
    /// The line of the last step run.
    pub source: Source,
    /// Each axis's lowest and highest step count.
    reach: [[i64; 2]; 6],
}

impl Tally {
    pub fn new(simulator: Simulator) -> Self {
        Self { simulator, tools: ToolClock::default(), source: Source::default(), reach: [[0; 2]; 6] }
    }

    pub fn reach(&self, axis: Axis) -> [i64; 2] {
        self.reach[axis.index()]
    }
}

impl Backend for Tally {
    type Error = <Simulator as Backend>::Error;

    fn clock_rate(&self) -> u32 {
        self.simulator.clock_rate()
    }

    #[inline]
    fn offer(&mut self, command: &Command) -> Result<Offer, Self::Error> {
        let offer = self.simulator.offer(command)?;
        match (offer, command) {
            (Offer::Taken, Command::Run(run)) => {
                let ([low, high], steps) =
                    (&mut self.reach[run.axis.index()], self.simulator.steps(run.axis));
                (*low, *high, self.source) = (steps.min(*low), steps.max(*high), run.source);
            }
            (Offer::Taken, Command::Action(Tick(ticks), action)) => {
                if let Action::ChangeTool(tool) = action.value {
                    self.tools.change(Some(tool), Duration::from_secs(*ticks) / self.simulator.clock_rate());
                }
            }
            _ => {}
        }
        Ok(offer)
    }

    fn now(&mut self) -> Result<Tick, Self::Error> {
        self.simulator.now()
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, Self::Error> {
        self.simulator.spindle()
    }

    fn sense(&mut self) -> Result<Option<Sensed>, Self::Error> {
        self.simulator.sense()
    }

    fn watch(&mut self, switch: Option<Switch>) -> Result<(), Self::Error> {
        self.simulator.watch(switch)
    }

    fn halt(&mut self) -> Result<(), Self::Error> {
        self.simulator.halt()
    }

    fn resume(&mut self) -> Result<(), Self::Error> {
        self.simulator.resume()
    }
}
