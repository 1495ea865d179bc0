//! The directions from which a picture shows the path, and how much of it they take in.

use std::array::from_fn;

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

    /// The lowest and the highest of each direction that a picture should show.
    pub fn frame(&self, drawing: &Drawing, programmed: &Programmed) -> [[f64; 2]; 2] {
        let [low, high] = surroundings(drawing, programmed);
        let is_near = |point: &&Point| (0..3).all(|i| (low[i]..=high[i]).contains(&point[i]));
        let points = drawing.points.iter().filter(is_near).chain(programmed.contours.iter().flatten());
        let [low, high] = points.map(|point| [self.project(point); 2]).reduce(joined).unwrap_or_default();
        [0, 1].map(|i| [low[i], high[i]])
    }
}

/// The box whose points are worth showing: the cuts, the contour and the alarm, with room for the rapids near them.
/// A far reference point would shrink the part to nothing.
pub fn surroundings(drawing: &Drawing, programmed: &Programmed) -> [Point; 2] {
    let cuts = drawing.polylines().filter(|(stroke, _)| stroke.kind != Kind::Rapid);
    let alarm = drawing.alarm().map(|mark| &drawing.points[mark.point]);
    let work = cuts.flat_map(|(_, points)| points).chain(programmed.contours.iter().flatten()).chain(alarm);
    let Some([low, high]) = work.map(|&point| [point; 2]).reduce(joined) else {
        return [[f64::MIN; 3], [f64::MAX; 3]];
    };
    let near = (0..3).map(|i| 0.5 * (high[i] - low[i])).fold(10.0, f64::max);
    [low.map(|end| end - near), high.map(|end| end + near)]
}

/// The box around two boxes, each given by its lowest and its highest corner.
fn joined<const N: usize>(a: [[f64; N]; 2], b: [[f64; N]; 2]) -> [[f64; N]; 2] {
    [from_fn(|i| a[0][i].min(b[0][i])), from_fn(|i| a[1][i].max(b[1][i]))]
}
