//! Straight passes over a face. They turn, and go down, beyond its ends.

use gcode_ir::{Facing, Milling};

use super::cutter::Cutter;

#[derive(Clone, Copy, Debug)]
pub(super) struct Raster {
    face: Facing,
    size: [f64; 2],
    cutter_radius: f64,
}

impl Raster {
    pub(super) fn new(milling: &Milling, face: Facing) -> Self {
        Self { face, size: milling.outline.size, cutter_radius: milling.cutter_radius }
    }

    pub(super) fn passes(&self) -> u64 {
        self.face.step_over.passes(self.face.width(self.size))
    }

    pub(super) fn reentry(&self, pass: u64) -> Option<[f64; 2]> {
        self.face.one_way.then(|| self.end(pass, false))
    }

    pub(super) fn cut(&self, pass: u64, cutter: &mut Cutter) {
        let outward = self.face.one_way || pass.is_multiple_of(2);
        cutter.line(self.end(pass, !outward));
        cutter.line(self.end(pass, outward));
    }

    fn end(&self, pass: u64, far: bool) -> [f64; 2] {
        let taken = self.face.step_over.taken(self.face.width(self.size), pass + 1);
        self.face.pass_end(self.size, self.cutter_radius, taken, far)
    }
}
