//! The directions from which a picture shows the path, and how much of it they take in.

use chipload::Axis;

use super::drawing::{Drawing, Kind, Point};
use super::programmed::Programmed;

/// A parallel projection. Lengths square to the line of sight keep their size.
#[derive(Clone, Copy)]
pub struct View {
    pub name: &'static str,
    right: Point,
    up: Point,
    /// The axes across and up, if it looks along the third.
    pub axes: Option<[Axis; 2]>,
}

const X: Point = [1.0, 0.0, 0.0];
const Y: Point = [0.0, 1.0, 0.0];
const Z: Point = [0.0, 0.0, 1.0];
const ROOT_HALF: f64 = std::f64::consts::FRAC_1_SQRT_2;
const ROOT_SIXTH: f64 = 0.408_248_290_463_863;

impl View {
    pub const XY: Self = Self { name: "XY", right: X, up: Y, axes: Some([Axis::X, Axis::Y]) };
    pub const XZ: Self = Self { name: "XZ", right: X, up: Z, axes: Some([Axis::X, Axis::Z]) };
    pub const ZX: Self = Self { name: "ZX", right: Z, up: X, axes: Some([Axis::Z, Axis::X]) };
    pub const ISOMETRIC: Self = Self {
        name: "Isometric",
        right: [ROOT_HALF, ROOT_HALF, 0.0],
        up: [-ROOT_SIXTH, ROOT_SIXTH, 2.0 * ROOT_SIXTH],
        axes: None,
    };

    /// Millimetres to the right and up.
    pub fn project(&self, point: &Point) -> [f64; 2] {
        [self.right, self.up].map(|direction| (0..3).map(|i| direction[i] * point[i]).sum())
    }

    /// The lowest and the highest of each direction that a picture should show: the cuts and the alarm, and
    /// the rapids as far as they stay near. A far reference point would shrink the part to nothing.
    pub fn frame(&self, drawing: &Drawing, programmed: &Programmed) -> [[f64; 2]; 2] {
        let contours = || programmed.contours.iter().flatten();
        let cuts = drawing.polylines().filter(|(stroke, _)| stroke.kind != Kind::Rapid);
        let alarm = drawing.alarm().map(|mark| &drawing.points[mark.point]);
        let all = self.ranges(drawing.points.iter().chain(contours())).unwrap_or_default();
        let work = self.ranges(cuts.flat_map(|(_, points)| points).chain(contours()).chain(alarm));
        let Some(work) = work else { return all };
        let near = (0.5 * work.iter().map(|[low, high]| high - low).fold(0.0, f64::max)).max(10.0);
        [0, 1].map(|i| [all[i][0].max(work[i][0] - near), all[i][1].min(work[i][1] + near)])
    }

    fn ranges<'a>(&self, points: impl Iterator<Item = &'a Point>) -> Option<[[f64; 2]; 2]> {
        let ranges = points.map(|point| self.project(point).map(|place| [place; 2]));
        ranges.reduce(|a, b| [0, 1].map(|i| [a[i][0].min(b[i][0]), a[i][1].max(b[i][1])]))
    }
}
