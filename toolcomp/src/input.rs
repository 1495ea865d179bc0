//! Reading the IR: offsets and moves as plane geometry, and blocks that have none.

use gcode_ir::{Axis, Move, Plane, Pose, Shape, Side, Source, ToolOffset};

use crate::curve::{Curve, Point};
use crate::cut::Tool;
use crate::{Error, ErrorKind};

/// Beyond this many mm, a double no longer resolves the distances that the geometry relies on.
const FARTHEST: f64 = 1e6;
/// The most radians in one arc, which bounds the moves that it becomes.
const LONGEST_SWEEP: f64 = 1e4;
/// A move shorter than this in the plane, in mm, has no direction to offset from.
const SHORTEST: f64 = 1e-5;

pub(crate) fn tool(offset: &ToolOffset) -> Result<Tool, ErrorKind> {
    in_range([offset.radius])?;
    let tip = offset.plane.axes().map(|axis| offset.tip.along(axis) * offset.radius.abs());
    let left = if offset.side == Side::Left { offset.radius } else { -offset.radius };
    Ok(Tool { offset: left, tip: tip.into() })
}

/// What a move is in the plane of compensation.
pub(crate) enum Travel {
    None,
    Curve(Curve),
    Conic(gcode_ir::Conic),
}

pub(crate) fn travel(plane: Plane, from: &Pose, motion: &Move) -> Result<Travel, ErrorKind> {
    let to = motion.to();
    in_range([from, to].into_iter().flat_map(|pose| [Axis::X, Axis::Y, Axis::Z].map(|axis| pose[axis])))?;
    if !to.is_finite() {
        return Err(ErrorKind::OutOfRange);
    }
    let line = Curve::line(from.in_plane(plane).into(), to.in_plane(plane).into());
    let curve = match motion.shape() {
        Shape::Arc(arc) if arc.plane() != plane => return Err(ErrorKind::PlaneChange),
        Shape::Conic(conic) if conic.plane() != plane => return Err(ErrorKind::PlaneChange),
        Shape::Conic(conic) => {
            let [_, slope, bend] = conic.derivatives(from, to, 0.0);
            in_range(slope.into_iter().chain(bend).map(|value| value / 100.0))?;
            let moves = Point::from(slope).norm() + Point::from(bend).norm() >= SHORTEST;
            return Ok(if moves { Travel::Conic(*conic) } else { Travel::None });
        }
        Shape::Arc(arc) => {
            in_range(arc.center().into_iter().chain([arc.sweep() * FARTHEST / LONGEST_SWEEP]))?;
            if arc.radius_at(from).min(arc.radius_at(to)) < SHORTEST {
                return Err(ErrorKind::ArcOnCenter);
            }
            let curve = Curve { center: arc.center().into(), sweep: arc.sweep(), ..line };
            if curve.length() < SHORTEST { line } else { curve }
        }
        _ => line,
    };
    Ok(if curve.length() < SHORTEST { Travel::None } else { Travel::Curve(curve) })
}

fn in_range(values: impl IntoIterator<Item = f64>) -> Result<(), ErrorKind> {
    if values.into_iter().all(|value| value.abs() <= FARTHEST) { Ok(()) } else { Err(ErrorKind::OutOfRange) }
}

/// Counts blocks in a row without motion in the plane. Ops with one source are one block, so a block
/// is known to be idle only when the next begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IdleBlocks {
    block: Source,
    block_is_idle: bool,
    pub count: u32,
}

impl IdleBlocks {
    /// Notes an op of the block at `source`.
    pub fn note(&mut self, source: Source, limit: u32) -> Result<(), Error> {
        if source != self.block {
            self.count = self.count.saturating_add(u32::from(self.block_is_idle));
            if self.count > limit {
                return Err(Error::new(ErrorKind::TooManyIdleBlocks, self.block));
            }
            (self.block, self.block_is_idle) = (source, true);
        }
        Ok(())
    }

    /// None yet, after the block at `source`, which moves.
    pub const fn after(source: Source) -> Self {
        Self { block: source, block_is_idle: false, count: 0 }
    }
}
