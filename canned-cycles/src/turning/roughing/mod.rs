//! Roughing a contour, by parallel cuts or by copies of it.

mod contour;
mod copies;
mod layout;
mod levels;
mod span;

pub(super) use copies::Copies;
pub(super) use levels::Levels;

/// How far a contour may stray (mm) before that counts: an arc whose words were rounded overshoots its
/// tangent a little.
const SLACK: f64 = 1e-3;

/// A cut or a layer below this size (mm) comes from rounding, and is not made.
const SLIVER: f64 = 1e-7;
