//! Hole cycles: the order of holes, repeats and pecks. Each call of `step` makes the ops of one peck.

mod strokes;
mod validate;

use gcode_ir::{Holes, Move, Pose, Rate};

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
}

impl HoleOps {
    pub(crate) fn new(holes: Holes, from: Pose) -> Checked<Self> {
        validate::holes(&holes, &from)?;
        let (first, step) = (holes.peck.and_then(|peck| peck.first_depth), holes.peck.map(|peck| peck.depth));
        let pecks = Pecks::new(holes.approach, holes.bottom, first, step);
        let cuts = holes.places().saturating_mul(holes.repeats.into());
        Ok(Self { holes, pecks, cuts, cut: 0, peck: 0 })
    }

    pub(crate) fn passes(&self) -> u64 {
        self.pecks.count().saturating_mul(self.cuts)
    }

    /// `false` once there is nothing left to cut.
    pub(crate) fn step(&mut self, queue: &mut Queue) -> bool {
        if self.cut == self.cuts {
            return false;
        }
        let repeats = u64::from(self.holes.repeats);
        if self.peck == 0 {
            self.cross_to(self.cut / repeats, queue);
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
            queue,
        }
        .cut();
        if !is_last_peck {
            self.peck += 1;
            return true;
        }
        (self.cut, self.peck) = (self.cut + 1, 0);
        if is_last_cut && self.holes.returns_to_first {
            self.cross_to(0, queue);
        }
        true
    }

    /// Crosses to a hole, and stops there so that the way down is exactly on its axis.
    fn cross_to(&self, index: u64, queue: &mut Queue) {
        let Holes { axis, travel, .. } = self.holes;
        let over = self.holes.place(index).with(axis, queue.at()[axis]);
        queue.push(Move::new(over, travel, Rate::Rapid).with_exact_stop(true));
    }
}
