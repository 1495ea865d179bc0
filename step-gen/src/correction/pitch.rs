//! A screw's measured error along its length.

/// The values of a [`PitchTable`], in mm. Make them from a `&'static [f32]`, or with the `alloc` feature
/// from a `Vec<f32>`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(all(feature = "serde", feature = "alloc"), derive(serde::Serialize, serde::Deserialize))]
pub struct PitchValues(Storage);

#[cfg(feature = "alloc")]
type Storage = alloc::borrow::Cow<'static, [f32]>;
#[cfg(not(feature = "alloc"))]
type Storage = &'static [f32];

impl From<&'static [f32]> for PitchValues {
    fn from(values: &'static [f32]) -> Self {
        Self(Storage::from(values))
    }
}

impl From<&'static mut [f32]> for PitchValues {
    fn from(values: &'static mut [f32]) -> Self {
        Self::from(&*values)
    }
}

#[cfg(feature = "alloc")]
impl From<alloc::vec::Vec<f32>> for PitchValues {
    fn from(values: alloc::vec::Vec<f32>) -> Self {
        Self(values.into())
    }
}

/// What to add to the commanded position, at evenly spaced machine positions: commanded less measured.
///
/// It is linear between its points, and keeps its end values beyond them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    all(feature = "serde", feature = "alloc"),
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct PitchTable {
    first: f64,
    points_per_mm: f64,
    /// The value one spacing before the first point.
    before_first: f32,
    values: PitchValues,
}

impl PitchTable {
    /// Value `n` belongs to the machine position `first + n spacing`, in mm. A negative spacing makes a
    /// table that runs toward minus.
    pub fn new(first: f64, spacing: f64, values: impl Into<PitchValues>) -> Self {
        let values = values.into();
        let before_first = values.0.first().copied().unwrap_or(f32::NAN);
        Self { first, points_per_mm: 1.0 / spacing, before_first, values }
    }

    /// The form that the GSK manuals print, in mm. Entry `origin + n` is added on the way from `n - 1` to
    /// `n` spacings past machine zero, and taken off on the way back. The entries are summed in place.
    ///
    /// A table that has no entry `origin` is refused when the drives are checked.
    pub fn from_increments(
        origin: usize,
        spacing: f64,
        mut increments: impl AsMut<[f32]> + Into<PitchValues>,
    ) -> Self {
        let entries = increments.as_mut();
        let total = |entries: &[f32]| entries.iter().copied().map(f64::from).sum::<f64>();
        let mut sum = -entries.get(..=origin).map_or(f64::NAN, total);
        let before_first = sum as f32;
        for entry in entries {
            sum += f64::from(*entry);
            *entry = sum as f32;
        }
        Self { before_first, ..Self::new(-(origin as f64) * spacing, spacing, increments) }
    }

    /// The correction at a machine position, in mm.
    pub fn at(&self, position: f64) -> f64 {
        let values = self.values.0.iter().as_slice();
        // Counted from the point before the first.
        let place = ((position - self.first) * self.points_per_mm + 1.0).max(0.0).min(values.len() as f64);
        let index = place as usize;
        let before = values.get(index.wrapping_sub(1)).copied().unwrap_or(self.before_first);
        let after = values.get(index).copied().unwrap_or(before);
        f64::from(before + (after - before) * (place - index as f64) as f32)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f32> {
        self.values.0.iter().copied().chain([self.before_first])
    }

    /// Whether it is finite, and so gentle that the corrected position rises with the commanded one.
    pub(crate) fn is_usable(&self) -> bool {
        let steepest = (0.5 / self.points_per_mm.abs()) as f32;
        let mut last = self.before_first;
        self.first.is_finite()
            && (1e-6..=1e6).contains(&self.points_per_mm.abs())
            && last.is_finite()
            && self
                .values
                .0
                .iter()
                .all(|&value| (value - core::mem::replace(&mut last, value)).abs() <= steepest)
    }
}
