//! Where the holes of a pattern lie. Each is found from its index, so rounding never adds up.

use super::Holes;
use crate::Pose;

/// How [`Holes`] are laid out. Points are in mm, on the axes of [`Holes::plane`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Pattern {
    /// Evenly spaced from `first` to `last`.
    Row,
    /// On a circle, starting at `first`.
    Arc {
        /// The circle's centre.
        center: [f64; 2],
        /// The angle from each hole to the next, in radians, positive counter-clockwise.
        step: f64,
    },
    /// The row from `first` to `last` and copies of it. Every other row is cut backwards.
    Grid {
        /// How many rows there are.
        rows: u32,
        /// The way from each row to the next.
        step: [f64; 2],
        /// Leave out the holes that are not on the grid's edge.
        edge_only: bool,
    },
    /// At `first`, and then at as many of these points as `count` asks for.
    List([[f64; 2]; 4]),
}

impl Holes {
    /// How many places the pattern has.
    pub fn places(&self) -> u64 {
        let count = u64::from(self.count);
        match self.pattern {
            Pattern::Grid { rows, .. } if self.is_hollow() => 2 * count + 2 * (u64::from(rows) - 2),
            Pattern::Grid { rows, .. } => count * u64::from(rows),
            _ => count,
        }
    }

    /// The place that is cut `index`th, from 0. Its coordinate on `axis` means nothing.
    pub fn place(&self, index: u64) -> Pose {
        let plane = self.plane();
        let [across, along] = plane.axes();
        let put = |pose: Pose, [u, v]: [f64; 2]| pose.with(across, u).with(along, v);
        match self.pattern {
            _ if index == 0 => self.first,
            Pattern::Row => self.in_row(index),
            Pattern::Arc { center, step } => {
                let [u, v] = [self.first[across] - center[0], self.first[along] - center[1]];
                let (sin, cos) = libm::sincos(index as f64 * step);
                put(self.first, [center[0] + u * cos - v * sin, center[1] + u * sin + v * cos])
            }
            Pattern::Grid { rows, step, .. } => {
                let (row, column) = self.in_grid(index, rows.into());
                let hole = self.in_row(column);
                put(hole, [hole[across] + row as f64 * step[0], hole[along] + row as f64 * step[1]])
            }
            Pattern::List(points) => {
                let point = usize::try_from(index - 1).ok().and_then(|index| points.get(index));
                point.map_or(self.first, |&point| put(self.first, point))
            }
        }
    }

    /// Whether it is a grid with holes to leave out.
    fn is_hollow(&self) -> bool {
        matches!(self.pattern, Pattern::Grid { rows: 3.., edge_only: true, .. }) && self.count > 2
    }

    fn in_row(&self, index: u64) -> Pose {
        let gaps = u64::from(self.count.saturating_sub(1));
        match index {
            0 => self.first,
            _ if index >= gaps => self.last,
            _ => {
                let fraction = index as f64 / gaps as f64;
                Pose::from_fn(|axis| self.first[axis] + fraction * (self.last[axis] - self.first[axis]))
            }
        }
    }

    /// The row and the column of a grid's `index`th place.
    fn in_grid(&self, index: u64, rows: u64) -> (u64, u64) {
        let columns = u64::from(self.count.max(1));
        let (row, nth) = match index.checked_sub(columns) {
            Some(beyond) if self.is_hollow() => match beyond.checked_sub(2 * (rows - 2)) {
                None => (1 + beyond / 2, beyond % 2 * (columns - 1)),
                Some(nth) => (rows - 1, nth),
            },
            _ => (index / columns, index % columns),
        };
        (row, if row % 2 == 0 { nth } else { (columns - 1).saturating_sub(nth) })
    }
}
