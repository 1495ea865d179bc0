//! Roughing by parallel cuts. Each step makes one straight cut, or cuts along one span.
//!
//! With pockets, a hollow is a stretch in which the contour lies below a level. A pass crosses one hollow on
//! the contour or on the next level, whichever is higher, and so takes all the stock between the two levels:
//!
//! ```text
//! level 0  --.                       .--
//!             \         .-.         /
//! level 1      >-------'   '------->       pass 1
//!               \     /     \     /
//! level 2        >--->       >--->         passes 2 and 4
//!                 \_/         \_/          passes 3 and 5
//! ```
//!
//! Each hollow begins where a falling span crosses its level. Taking these crossings in the contour's order
//! cuts every hollow after the one that holds it, and finishes a pocket before the next, with no stack.

use core::cmp::Ordering;

use gcode_ir::{ParallelCuts, Pose, Rate, Roughing};

use super::contour::{Contour, Crossing};
use super::layout::Layout;
use super::span::Span;
use crate::check::Checked;
use crate::queue::Queue;
use crate::turning::point::Point;

#[derive(Clone, Debug)]
pub(in crate::turning) struct Levels {
    layout: Layout,
    stage: Stage,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Begin,
    Straight {
        level: u64,
    },
    /// Look for a hollow below `level` that begins on span `first`.
    Seek {
        first: usize,
        level: u64,
    },
    Across {
        hollow: Hollow,
        span: usize,
    },
    Approach,
    Along {
        span: usize,
    },
    Leave,
}

#[derive(Clone, Copy, Debug)]
struct Hollow {
    level: u64,
    /// The spans on which it begins and ends.
    first: usize,
    last: usize,
    exit: Point,
    /// How far from its ends the tool comes down and backs off, in mm.
    inset: f64,
}

impl Levels {
    pub(in crate::turning) fn new(roughing: &Roughing, cuts: ParallelCuts, from: &Pose) -> Checked<Self> {
        Ok(Self { layout: Layout::new(roughing, cuts, from)?, stage: Stage::Begin })
    }

    pub(in crate::turning) fn passes(&self) -> u64 {
        let layout = &self.layout;
        if !self.has_pockets() {
            return layout.levels_above(layout.contour.start).max(1);
        }
        let hollows =
            |span: &Span| layout.levels_above(span.to).saturating_sub(layout.levels_above(span.from));
        layout.contour.spans.iter().map(hollows).fold(layout.cuts.contour_pass.into(), u64::saturating_add)
    }

    pub(in crate::turning) fn step(&mut self, queue: &mut Queue) -> bool {
        let Layout { contour, corner, out, .. } = &self.layout;
        self.stage = match self.stage {
            Stage::Begin => {
                queue.go(*corner, Rate::Rapid);
                if self.has_pockets() {
                    Stage::Seek { first: 0, level: 0 }
                } else {
                    Stage::Straight { level: 1 }
                }
            }
            Stage::Straight { level } => self.cut_straight(level, queue),
            Stage::Seek { first, level } => self.seek(first, level, queue),
            Stage::Across { hollow, span } => self.cut_across(hollow, span, queue),
            Stage::Approach => self.approach(queue),
            Stage::Along { span } => {
                contour.spans[span].follow(contour.feed, queue);
                if span + 1 < contour.spans.len() {
                    Stage::Along { span: span + 1 }
                } else {
                    queue.settle();
                    Stage::Leave
                }
            }
            Stage::Leave => {
                Crossing::new(&contour.spans, Point::ZERO, *out, [queue.here(), contour.home]).travel(queue);
                return false;
            }
        };
        true
    }

    fn has_pockets(&self) -> bool {
        self.layout.cuts.most_pockets.is_some()
    }

    fn cut_straight(&self, level: u64, queue: &mut Queue) -> Stage {
        let layout @ &Layout { along, out, corner, cuts, .. } = &self.layout;
        let Contour { start, infeed, feed, .. } = layout.contour;
        if level >= layout.levels_above(start) {
            return Stage::Approach;
        }
        let (_, exit) = layout.exit(0, level);
        queue.go_along(out, layout.height(level), infeed);
        queue.go(exit, feed);
        queue.go(exit + (out - along) * cuts.retract, feed);
        queue.go_along(along, corner.dot(along), Rate::Rapid);
        Stage::Straight { level: level + 1 }
    }

    fn seek(&self, first: usize, level: u64, queue: &mut Queue) -> Stage {
        let layout @ &Layout { along, out, cuts, .. } = &self.layout;
        let Some(span) = layout.contour.spans.get(first) else {
            return if cuts.contour_pass { Stage::Approach } else { Stage::Leave };
        };
        let levels = layout.levels_above(span.to);
        if level >= levels {
            return Stage::Seek { first: first + 1, level: levels };
        }
        let entry = span.point(layout.crossing(span, level));
        let (last, exit) = layout.exit(first, level);
        let inset = cuts.retract.min((exit - entry).dot(along) / 2.0).max(0.0);
        // The tool is within the hollow that holds this one, where all stock above this level is gone.
        queue.go_along(out, self.clear_of(level.saturating_sub(1)), Rate::Rapid);
        if first == 0 && layout.is_open {
            queue.go_along(along, entry.dot(along), Rate::Rapid);
        } else {
            let feed = layout.contour.feed;
            queue.go_along(along, entry.dot(along) + inset, Rate::Rapid);
            queue.go_along(out, self.clear_of(level), if cuts.retract > 0.0 { Rate::Rapid } else { feed });
            queue.go(entry, feed);
        }
        Stage::Across { hollow: Hollow { level, first, last, exit, inset }, span: first }
    }

    fn cut_across(&self, hollow: Hollow, index: usize, queue: &mut Queue) -> Stage {
        let layout @ &Layout { along, out, .. } = &self.layout;
        let Contour { infeed, feed, .. } = layout.contour;
        let (span, floor) = (&layout.contour.spans[index], hollow.level + 1);
        // The tool keeps to the span between the hollow's level and the floor.
        let clip = |point, at| match layout.levels_above(point).cmp(&floor) {
            Ordering::Greater => layout.crossing(span, floor),
            Ordering::Equal => at,
            Ordering::Less => layout.crossing(span, hollow.level),
        };
        let [starts_below, ends_below] = [span.from, span.to].map(|point| layout.levels_above(point) > floor);
        let part = span.part([clip(span.from, 0.0), clip(span.to, 1.0)], Point::ZERO);
        if index == 0 && layout.is_open {
            queue.go_along(out, part.to.dot(out), infeed);
        } else if !(starts_below && ends_below) {
            if starts_below {
                queue.go(part.from, feed);
            }
            part.follow(feed, queue);
        }
        if index < hollow.last {
            return Stage::Across { hollow, span: index + 1 };
        }
        if ends_below {
            queue.go_along(along, hollow.exit.dot(along), feed);
        }
        if layout.levels_above(span.to) > hollow.level {
            queue.go(hollow.exit, feed);
        }
        queue.settle();
        queue.go((hollow.exit - along * hollow.inset).at(out, self.clear_of(hollow.level)), feed);
        Stage::Seek { first: hollow.first, level: floor }
    }

    fn approach(&self, queue: &mut Queue) -> Stage {
        let layout @ &Layout { out, corner, cuts, .. } = &self.layout;
        let Contour { start, infeed, feed, .. } = layout.contour;
        if self.has_pockets() {
            queue.go_along(out, layout.height(0), Rate::Rapid);
            queue.go(corner, Rate::Rapid);
        }
        queue.go(start, if cuts.feeds_to_contour || !layout.is_open { feed } else { infeed });
        Stage::Along { span: 1 }
    }

    /// The retract above `level`, but never beyond level 0: a boring bar may have no room there.
    fn clear_of(&self, level: u64) -> f64 {
        (self.layout.height(level) + self.layout.cuts.retract).min(self.layout.height(0))
    }
}
