//! Reads an input as a series of choices. Past its end every choice is the first.

use chipload::ir::{Axis, Pose, Turn};

pub(crate) struct Choices<'a>(pub(crate) &'a [u8]);

impl Choices<'_> {
    pub(crate) fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub(crate) fn flag(&mut self) -> bool {
        self.byte() % 2 == 1
    }

    pub(crate) fn of<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(self.byte()) % options.len()]
    }

    pub(crate) fn maybe<T>(&mut self, choose: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.flag().then(|| choose(self))
    }

    /// Within 128 mm of zero. Most lie on a coarse grid, so that exact fits and ties come often.
    pub(crate) fn offset(&mut self) -> f64 {
        f64::from(self.byte().cast_signed()) * self.of(&[0.25, 0.25, 0.25, 1.0, 0.1, 0.013, 0.001])
    }

    /// An offset, or now and then a number that no machine could use.
    pub(crate) fn number(&mut self) -> f64 {
        match self.0.first() {
            Some(0x80) => {
                self.byte();
                self.of(&[f64::NAN, f64::INFINITY, -1e300, 1e-300, 1e-9, 1e9, -1e9, 9e4])
            }
            _ => self.offset(),
        }
    }

    pub(crate) fn size(&mut self) -> f64 {
        self.number().abs()
    }

    pub(crate) fn pair(&mut self) -> [f64; 2] {
        [self.number(), self.number()]
    }

    pub(crate) fn count(&mut self) -> u32 {
        self.of(&[1, 2, 3, 4, 7, 0, u32::MAX])
    }

    pub(crate) fn turn(&mut self) -> Turn {
        self.of(&[Turn::Ccw, Turn::Cw])
    }

    /// `pose`, moved along `axes`.
    pub(crate) fn near(&mut self, pose: Pose, axes: &[Axis]) -> Pose {
        axes.iter().fold(pose, |pose, &axis| pose.with(axis, pose[axis] + self.offset()))
    }
}
