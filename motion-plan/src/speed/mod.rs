//! Progress along a run against time: an envelope, a raw trapezoid under it, and a filter over that.

mod cell;
mod envelope;
mod filter;
mod filter_time;
mod pacer;

use gcode_ir::Real;

use cell::Cell;

use crate::order::Order;
pub(crate) use envelope::Envelope;
pub(crate) use filter::{Filter, MOST_TAPS};
pub(crate) use filter_time::choose_taps;
pub(crate) use pacer::Pacer;

/// The operator's speed settings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Overrides<R> {
    /// Factors: 1 is as programmed.
    pub(crate) feed: R,
    pub(crate) rapid: R,
    /// The speed that replaces every feed, in mm/s.
    pub(crate) dry_run: Option<R>,
}

impl<R: Real> Overrides<R> {
    pub(crate) fn none() -> Self {
        Self { feed: R::one(), rapid: R::one(), dry_run: None }
    }

    /// What a programmed feed comes to, in mm/s.
    pub(crate) fn feed_speed(&self, feed: R) -> R {
        self.dry_run.unwrap_or(feed) * self.feed
    }

    /// The speed that a feed's zone must allow for: the override may go back to 100 % at any time.
    fn widest_feed(&self, feed: R) -> R {
        self.feed_speed(feed).greater(feed)
    }

    fn top_speed<const N: usize>(&self, cell: &Cell<R, N>) -> R {
        let by_feed = if cell.feed.is_finite() { self.feed_speed(cell.feed) } else { cell.cap };
        let by_rapid = if cell.rapid.is_finite() { cell.rapid * self.rapid } else { cell.cap };
        cell.cap.lesser(by_feed).lesser(by_rapid)
    }
}
