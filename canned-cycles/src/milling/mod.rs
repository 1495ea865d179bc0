//! Milling cycles: the order of copies, layers and passes, and the ways down and up between them.
//!
//! What a pass looks like is left to a [`Plan`], which works in the plane and knows nothing of Z.

mod contouring;
mod cutter;
mod facing;
mod laps;
mod ring;
mod spiral;
mod validate;

use gcode_ir::{MillCut, Milling, Pose};

use crate::CycleError;
use crate::check::Checked;
use crate::pecking::Pecks;
use crate::queue::Queue;
use contouring::Contour;
use cutter::Cutter;
use facing::Raster;
use laps::Laps;
use spiral::Spiral;

/// The passes of one layer.
#[derive(Clone, Copy, Debug)]
enum Plan {
    Laps(Laps),
    Spiral(Spiral),
    Contour(Contour),
    Raster(Raster),
}

impl Plan {
    fn new(milling: &Milling) -> Checked<Self> {
        Ok(match milling.cut {
            MillCut::Pocket(pocket) if pocket.spiral => Self::Spiral(Spiral::new(milling, pocket)),
            MillCut::Pocket(pocket) => Self::Laps(Laps::of_pocket(milling, pocket)),
            MillCut::Side(wall) => Self::Laps(Laps::of_wall(milling, wall)),
            MillCut::Finish(lap) => Self::Contour(Contour::new(milling, lap)),
            MillCut::Face(face) => Self::Raster(Raster::new(milling, face)),
            _ => return Err(CycleError::Unsupported),
        })
    }

    fn passes(&self) -> u64 {
        match self {
            Self::Laps(laps) => laps.passes(),
            Self::Spiral(spiral) => spiral.passes(),
            Self::Contour(_) => 1,
            Self::Raster(raster) => raster.passes(),
        }
    }

    fn cut(&self, pass: u64, cutter: &mut Cutter) {
        match self {
            Self::Laps(laps) => laps.cut(pass, cutter),
            Self::Spiral(spiral) => spiral.cut(pass, cutter),
            Self::Contour(contour) => contour.cut(cutter),
            Self::Raster(raster) => raster.cut(pass, cutter),
        }
    }

    /// Where the tool goes down again for a pass after the first, if it must lift to get there.
    fn reentry(&self, pass: u64) -> Option<[f64; 2]> {
        if let Self::Raster(raster) = self { raster.reentry(pass) } else { None }
    }
}

/// What comes next on the present layer.
#[derive(Clone, Copy, Debug)]
enum Stage {
    Descend { to: [f64; 2], pass: u64 },
    Cut { pass: u64 },
    Leave,
}

#[derive(Clone, Debug)]
pub(crate) struct MillOps {
    milling: Milling,
    plan: Plan,
    floors: Pecks,
    from: Pose,
    copy: u32,
    layer: u64,
    stage: Stage,
}

impl MillOps {
    pub(crate) fn new(milling: Milling, from: Pose) -> Checked<Self> {
        validate::milling(&milling, &from)?;
        let layers = milling.layers;
        Ok(Self {
            milling,
            plan: Plan::new(&milling)?,
            floors: Pecks::new(layers.top, layers.bottom, layers.first_depth, layers.depth),
            from,
            copy: 0,
            layer: 0,
            stage: Stage::Descend { to: milling.entry_point(), pass: 0 },
        })
    }

    pub(crate) fn passes(&self) -> u64 {
        self.plan.passes().saturating_mul(self.floors.count()).saturating_mul(self.milling.count.into())
    }

    /// `false` once there is nothing left to cut.
    pub(crate) fn step(&mut self, queue: &mut Queue) -> bool {
        let has_more = self.copy < self.milling.count;
        if has_more {
            self.stage = self.advance(queue);
        }
        has_more
    }

    /// Makes the ops of the present stage, and gives the next.
    fn advance(&mut self, queue: &mut Queue) -> Stage {
        let milling = &self.milling;
        let mut cutter = Cutter::new(milling, self.copy, &self.from, queue);
        let next_layer = Stage::Descend { to: milling.entry_point(), pass: 0 };
        match self.stage {
            Stage::Descend { to, pass } => {
                let stock =
                    self.layer.checked_sub(1).map_or(milling.layers.top, |last| self.floors.floor(last));
                let floor = self.floors.floor(self.layer);
                cutter.approach(to, stock);
                match milling.cut {
                    MillCut::Pocket(pocket) => {
                        if self.layer == 0 {
                            cutter.helix(pocket.helix_radius, floor);
                        }
                        cutter.plunge(floor);
                        cutter.line([0.0; 2]);
                    }
                    _ => cutter.plunge(floor),
                }
                Stage::Cut { pass }
            }
            Stage::Cut { pass } => {
                self.plan.cut(pass, &mut cutter);
                let pass = pass + 1;
                let next = if pass < self.plan.passes() {
                    let Some(to) = self.plan.reentry(pass) else { return Stage::Cut { pass } };
                    Stage::Descend { to, pass }
                } else {
                    self.layer += 1;
                    if self.layer < self.floors.count() { next_layer } else { Stage::Leave }
                };
                // The tool lifts next, and a blend into that would leave the end of the cut standing.
                cutter.settle();
                next
            }
            Stage::Leave => {
                cutter.leave();
                (self.copy, self.layer) = (self.copy + 1, 0);
                next_layer
            }
        }
    }
}
