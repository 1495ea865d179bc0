//! The main loop's side, which checks each run and queues it for the interrupt.

use gcode_ir::{Action, Axis, Sourced};
use heapless::spsc::Producer;
use heapless::{Deque, Vec};

use super::lane::Burst;
use super::mailbox::{Beat, Mailbox, Requests, Status};
use crate::generator::LONGEST_RUN;
use crate::playback::LastPulse;
use crate::timing::Edges;
use crate::{
    Backend, Cause, Command, Drive, Offer, ScheduleError, Sensed, SpindleReading, StepRun, Steps, Switch,
    Tick,
};

const MOST_ACTIONS: usize = 8;
/// How far past the clock the interrupt side is told of, in ticks.
const FARTHEST: u64 = 1 << 29;

pub(super) struct Feed<'a> {
    axis: Axis,
    edges: Edges,
    queue: Producer<'a, Burst>,
    last: LastPulse,
    /// The count once all that is queued has been played.
    count: i64,
}

impl<'a> Feed<'a> {
    pub(super) fn new(drive: &Drive, clock_rate: u32, queue: Producer<'a, Burst>) -> Self {
        Self { axis: drive.axis, edges: drive.edges(clock_rate), queue, last: LastPulse::NONE, count: 0 }
    }
}

/// The main loop's side of a [`PinLink`](crate::PinLink). Take its actions with
/// [`PinBackend::take_action`], or it fills up.
pub struct PinBackend<'a, const N: usize> {
    feeds: Vec<Feed<'a>, N>,
    mailbox: &'a Mailbox<N>,
    actions: Deque<(Tick, Sourced<Action>), MOST_ACTIONS>,
    clock_rate: u32,
    /// In ticks.
    depth: u32,
    lateness: u32,
    requests: Requests,
    /// The time of the last command, and whether no run has come since the last rest.
    latest: Tick,
    is_still: bool,
    /// The horizon that the interrupt side has, and the least that the next may be.
    published: u64,
    admitted: u64,
    /// The earliest admission of a run: past the last rest.
    after_rest: u64,
}

impl<const N: usize> core::fmt::Debug for PinBackend<'_, N> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("PinBackend").field("latest", &self.latest).finish_non_exhaustive()
    }
}

impl<'a, const N: usize> PinBackend<'a, N> {
    pub(super) fn new(
        feeds: Vec<Feed<'a>, N>,
        mailbox: &'a Mailbox<N>,
        clock_rate: u32,
        depth: u32,
        lateness: u32,
    ) -> Self {
        Self {
            feeds,
            mailbox,
            actions: Deque::new(),
            clock_rate,
            depth,
            lateness,
            requests: Requests::NONE,
            latest: Tick(0),
            is_still: true,
            published: 0,
            admitted: 0,
            after_rest: 1,
        }
    }

    /// The next action whose time has come, for you to carry out. None comes during a halt.
    pub fn take_action(&mut self) -> Option<Sourced<Action>> {
        self.actions.front()?;
        let now = self.now().ok()?;
        self.actions.pop_front_if(|(at, _)| *at <= now).map(|(_, action)| action)
    }

    /// The last report, less what a request has since cleared, and how far it had played.
    #[inline(never)]
    fn report(&self) -> (Beat<N>, Status<N>, u64) {
        let (beat, mut status) = self.mailbox.report();
        status.halt = status.halt.filter(|_| status.served.resumes() == self.requests.resumes());
        status.latched = status.latched.filter(|_| status.served.watches() == self.requests.watches());
        let played = self.published.saturating_sub((self.published as u32).wrapping_sub(beat.played).into());
        (beat, status, played)
    }

    /// The requests that have been served and how far it has played, unless it has halted.
    fn running(&self) -> Result<(Requests, u64), ScheduleError> {
        let (_, status, played) = self.report();
        let cause = status.halt.map(|halt| halt.cause).or(self.requests.halts().then_some(Cause::Requested));
        cause.map_or(Ok((status.served, played)), |cause| Err(ScheduleError::halted(cause, Tick(played))))
    }

    #[inline(never)]
    fn widen(&self, counts: &[u32; N]) -> Steps {
        let mut steps = [0; 6];
        for (feed, &low) in self.feeds.iter().zip(counts) {
            steps[feed.axis.index()] = feed.count + i64::from(low.wrapping_sub(feed.count as u32) as i32);
        }
        steps
    }

    /// Lets the clock run to `time`, before which nothing else starts.
    fn publish(&mut self, time: u64) {
        self.published = self.published.max(time).max(self.admitted);
        if self.is_still {
            self.after_rest = self.published + 1;
        }
        self.mailbox.set_horizon(self.published, self.is_still);
    }

    fn queue(&mut self, run: &StepRun) -> Result<Offer, ScheduleError> {
        let bad = ScheduleError::BadRun(run.axis);
        let feed = self.feeds.iter_mut().find(|feed| feed.axis == run.axis).ok_or(bad)?;
        let last = feed.last.then(run, &feed.edges)?;
        if last.tick().0 - run.start.0 > LONGEST_RUN.into() {
            return Err(bad);
        }
        let (&StepRun { interval, add, count, direction, .. }, (_, shortest)) = (run, run.end().ok_or(bad)?);
        let leeway = (shortest.saturating_sub(feed.edges.high + feed.edges.low) / 2).min(self.lateness);
        let (start, admission) = (run.start.0 as u32, run.start.0.max(self.after_rest));
        let burst = Burst { admission: admission as u32, start, interval, add, count, leeway, direction };
        if feed.queue.enqueue(burst).is_err() {
            return Ok(Offer::Full);
        }
        (feed.last, feed.count) = (last, feed.count + i64::from(direction.sign()) * i64::from(count));
        (self.admitted, self.is_still) = (admission, false);
        Ok(Offer::Taken)
    }

    fn request(&mut self, requests: Requests) {
        self.requests = requests;
        self.mailbox.set_requests(requests);
    }
}

impl<const N: usize> Backend for PinBackend<'_, N> {
    type Error = ScheduleError;

    fn clock_rate(&self) -> u32 {
        self.clock_rate
    }

    fn offer(&mut self, command: &Command) -> Result<Offer, ScheduleError> {
        let ((served, played), time) = (self.running()?, command.time());
        if time < self.latest {
            return Err(ScheduleError::OutOfOrder(time));
        }
        if served.resumes() != self.requests.resumes() || self.published - played > self.depth.into() {
            return Ok(Offer::Full);
        }
        let offer = match *command {
            _ if time.0 > played + FARTHEST => Offer::Full,
            Command::Run(run) => self.queue(&run)?,
            Command::Action(at, action) => {
                self.actions.push_back((at, action)).map_or(Offer::Full, |()| Offer::Taken)
            }
            Command::Horizon { at_rest, .. } => {
                if let Some(feed) = self.feeds.iter().find(|feed| at_rest && feed.last.is_after(time)) {
                    return Err(ScheduleError::Overlap(feed.axis));
                }
                self.is_still = at_rest;
                self.publish(time.0);
                Offer::Taken
            }
        };
        match offer {
            Offer::Taken => self.latest = time,
            // Room only comes if the clock may run.
            Offer::Full => {
                let until = time.0.min(played + FARTHEST);
                self.latest = self.latest.max(Tick(until));
                self.publish(until);
            }
        }
        Ok(offer)
    }

    fn now(&mut self) -> Result<Tick, ScheduleError> {
        Ok(Tick(self.running()?.1).min(self.latest))
    }

    fn spindle(&mut self) -> Result<Option<SpindleReading>, ScheduleError> {
        let (beat, _, played) = self.report();
        Ok(beat.spindle.map(|reading| SpindleReading { at: Tick(played), ..reading }))
    }

    fn sense(&mut self) -> Result<Option<Sensed>, ScheduleError> {
        let (Beat { closed, inputs, steps, .. }, Status { halt, latched, .. }, played) = self.report();
        let (steps, latched) = (self.widen(&steps), latched.map(|latched| self.widen(&latched)));
        Ok(Some(Sensed { at: Tick(played), steps, closed, inputs, latched, halt }))
    }

    fn watch(&mut self, switch: Option<Switch>) -> Result<(), ScheduleError> {
        // It skips what has been served, so that no number of calls can look like none.
        let served = self.report().1.served.watches();
        let next = self.requests.watches().wrapping_add(1);
        let watches = if next == served { next.wrapping_add(1) } else { next };
        self.request(self.requests.watching(switch, watches));
        Ok(())
    }

    fn halt(&mut self) -> Result<(), ScheduleError> {
        self.request(self.requests.halting());
        Ok(())
    }

    fn resume(&mut self) -> Result<(), ScheduleError> {
        let (beat, status, played) = self.report();
        if status.halt.is_none() {
            return Ok(());
        }
        let steps = self.widen(&beat.steps);
        for feed in &mut self.feeds {
            (feed.count, feed.last) = (steps[feed.axis.index()], LastPulse::NONE);
        }
        self.actions.clear();
        (self.latest, self.is_still, self.published, self.admitted) = (Tick(played), true, played, played);
        self.publish(played);
        self.request(self.requests.resuming());
        Ok(())
    }
}
