//! Step and direction lines on `embedded-hal` pins, timed by one timer.
//!
//! ```text
//! main loop                                         interrupt
//! PinBackend --- a queue of runs for each axis ---> Pulser --> pins
//!            --- the horizon, and requests ------->        <-- switches
//!            <-- a report, every half millisecond -
//! ```

mod backend;
mod lane;
mod mailbox;
mod pulser;

use core::time::Duration;

use embedded_hal::digital::OutputPin;
use heapless::spsc::Queue;

use crate::timing::{check_clock, ticks_in};
use crate::{Drives, SpindleReading, StepError, Switches};
use lane::{Burst, Lane};
use mailbox::Mailbox;

pub use backend::PinBackend;
pub use pulser::Pulser;

/// Above this, the times that the interrupt compares would not fit 31 bits.
const FASTEST_CLOCK: u32 = 1_000_000_000;
const DEEPEST: Duration = Duration::from_millis(250);
const LATEST: Duration = Duration::from_millis(1);

/// The timer and the inputs of a board. Every method is called from the interrupt.
pub trait Board {
    /// How many compare channels the timer has. With more than there are axes, axis `n` gets channel `n`
    /// and the channel after the last does the housekeeping. Otherwise all share channel 0, and finding
    /// whose turn it is doubles the cost of a pulse.
    const CHANNELS: usize;

    /// The timer's ticks in a second, from 10⁴ to 10⁹. It never changes.
    fn clock_rate(&self) -> u32;

    /// The timer, which counts up and wraps at 2³².
    fn now(&mut self) -> u32;

    /// Arranges one call of [`Pulser::on_timer`] for `channel` at `tick`, in place of any other. If
    /// `tick` has passed, by less than 2³¹, the call must come at once: a compare register alone would
    /// miss it.
    fn wake_at(&mut self, channel: usize, tick: u32);

    /// As [`Board::wake_at`], for `ticks` after `now`, which [`Board::now`] has just given. `ticks` is at
    /// least 1. Nearly every edge ends in this call, so a timer that counts down should load `ticks` as it is.
    #[inline(always)]
    fn wake_after(&mut self, channel: usize, now: u32, ticks: u32) {
        self.wake_at(channel, now.wrapping_add(ticks));
    }

    /// The switches that are closed, after any debouncing.
    fn switches(&mut self) -> Switches;

    /// The general inputs: bit `n` is input `n`.
    fn inputs(&mut self) -> u32 {
        0
    }

    /// The spindle's encoder, if there is one. Its `at` is filled in for you.
    fn spindle(&mut self) -> Option<SpindleReading> {
        None
    }
}

/// The memory that the two sides share, for `N` axes with room for `Q - 1` runs each.
pub struct PinLink<const N: usize, const Q: usize = 32> {
    queues: [Queue<Burst, Q>; N],
    mailbox: Mailbox<N>,
    depth: Duration,
    lateness: Duration,
}

impl<const N: usize, const Q: usize> core::fmt::Debug for PinLink<N, Q> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter
            .debug_struct("PinLink")
            .field("depth", &self.depth)
            .field("lateness", &self.lateness)
            .finish_non_exhaustive()
    }
}

impl<const N: usize, const Q: usize> Default for PinLink<N, Q> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize, const Q: usize> PinLink<N, Q> {
    /// A link that holds up to 50 ms of schedule, and halts if a pulse is more than 50 µs late.
    pub const fn new() -> Self {
        Self {
            queues: [const { Queue::new() }; N],
            mailbox: Mailbox::new(),
            depth: Duration::from_millis(50),
            lateness: Duration::from_micros(50),
        }
    }

    /// The same, holding this much schedule, up to 250 ms. The main loop may stay away for nearly that
    /// long, and a hold or a probe takes that much longer to act.
    #[must_use]
    pub const fn with_depth(mut self, depth: Duration) -> Self {
        self.depth = depth;
        self
    }

    /// The same, halting with [`Cause::Late`](crate::Cause::Late) if a pulse is later than this, up to 1 ms.
    #[must_use]
    pub const fn with_lateness(mut self, lateness: Duration) -> Self {
        self.lateness = lateness;
        self
    }

    /// The side for the main loop and the side for the interrupt. `pins` holds the step and the direction
    /// pin of each drive, in the order of [`Axis::ALL`](gcode_ir::Axis::ALL). It starts the timer, so
    /// enable the interrupt once the [`Pulser`] is in its place.
    ///
    /// # Errors
    /// If there are not `N` drives, one has no [`PulseTiming`](crate::PulseTiming), or the clock is not
    /// usable.
    pub fn split<S: OutputPin, D: OutputPin, B: Board>(
        &mut self,
        drives: &Drives,
        pins: [(S, D); N],
        board: B,
    ) -> Result<(PinBackend<'_, N>, Pulser<'_, S, D, B, N>), StepError> {
        let clock_rate = board.clock_rate();
        drives.validate()?;
        check_clock(if clock_rate > FASTEST_CLOCK { 0 } else { clock_rate })?;
        if let Some(drive) = drives.fitted().find(|drive| drive.timing.is_none()) {
            return Err(StepError::Timing(drive.axis));
        }
        self.mailbox = Mailbox::new();
        let (mut lanes, mut feeds) = (heapless::Vec::<_, N>::new(), heapless::Vec::<_, N>::new());
        for ((queue, pins), drive) in self.queues.iter_mut().zip(pins).zip(drives.fitted()) {
            *queue = Queue::new();
            let (producer, consumer) = queue.split();
            let _ = lanes.push(Lane::new(drive, clock_rate, pins, consumer));
            let _ = feeds.push(backend::Feed::new(drive, clock_rate, producer));
        }
        let lanes =
            lanes.into_array().ok().filter(|_| drives.fitted().count() == N).ok_or(StepError::AxisCount)?;
        let [depth, lateness] =
            [self.depth.min(DEEPEST), self.lateness.min(LATEST)].map(|time| ticks_in(time, clock_rate));
        Ok((
            PinBackend::new(feeds, &self.mailbox, clock_rate, depth, lateness),
            Pulser::new(lanes, &self.mailbox, board, lateness),
        ))
    }
}

/// Whether one time of a wrapping timer is before another.
#[inline(always)]
const fn is_before(first: u32, second: u32) -> bool {
    (first.wrapping_sub(second) as i32) < 0
}
