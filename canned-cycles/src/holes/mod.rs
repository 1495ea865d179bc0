//! Hole cycles: the order of holes, repeats and pecks. Each call of `cut_step` makes the ops of one peck.

mod strokes;
mod validate;

use gcode_ir::{Holes, Move, Op, Pose, Rate};

use crate::check::Checked;
use crate::pecking::Pecks;
use crate::queue::Queue;
use strokes::Stroke;

#[derive(Clone, Debug)]
pub(crate) struct HoleOps {
    holes: Holes,
    pecks: Pecks,
    /// How many cuts from approach to bottom there are in all, repeats included.
    cuts: u64,
    cut: u64,
    peck: u64,
    queue: Queue,
}

impl HoleOps {
    pub(crate) fn new(holes: Holes, from: Pose) -> Checked<Self> {
        validate::holes(&holes, &from)?;
        let (first, step) = (holes.peck.and_then(|peck| peck.first_depth), holes.peck.map(|peck| peck.depth));
        let pecks = Pecks::new(holes.approach, holes.bottom, first, step);
        let cuts = holes.places().saturating_mul(holes.repeats.into());
        Ok(Self { holes, pecks, cuts, cut: 0, peck: 0, queue: Queue::new(from) })
    }

    pub(crate) fn passes(&self) -> u64 {
        self.pecks.count().saturating_mul(self.cuts)
    }

    pub(crate) fn next(&mut self) -> Option<Op> {
        loop {
            match self.queue.pop() {
                None if self.cut < self.cuts => self.cut_step(),
                op => return op,
            }
        }
    }

    fn cut_step(&mut self) {
        let repeats = u64::from(self.holes.repeats);
        if self.peck == 0 {
            self.cross_to(self.cut / repeats);
        }
        let is_last_cut = self.cut + 1 == self.cuts;
        let is_last_peck = self.peck + 1 == self.pecks.count();
        let peck = self.holes.peck.filter(|_| !is_last_peck);
        Stroke {
            holes: &self.holes,
            is_first: self.peck == 0,
            floor: self.pecks.floor(self.peck),
            retreat: peck.map(|peck| self.pecks.retreat(self.peck, peck.retreat)),
            exit: match self.holes.crossing {
                _ if !(self.cut + 1).is_multiple_of(repeats) => self.holes.approach,
                Some(crossing) if !is_last_cut => crossing,
                _ => self.holes.retract,
            },
            is_last_cut,
            queue: &mut self.queue,
        }
        .cut();
        if !is_last_peck {
            self.peck += 1;
            return;
        }
        (self.cut, self.peck) = (self.cut + 1, 0);
        if is_last_cut && self.holes.returns_to_first {
            self.cross_to(0);
        }
    }

    /// Crosses to a hole, and stops there so that the way down is exactly on its axis.
    fn cross_to(&mut self, index: u64) {
        let Holes { axis, travel, .. } = self.holes;
        let over = self.holes.place(index).with(axis, self.queue.at()[axis]);
        self.queue.push(Move::new(over, travel, Rate::Rapid).with_exact_stop(true));
    }
}
