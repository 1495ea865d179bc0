//! G100, and what the built-in macros read alike. Their lengths are mm and their positions absolute.

use gcode_ir::{Action, Axis, AxisSet, Cycle, Fault, Feed, Plane, Turn};

use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::{Kept, Length, point_of, pose_of};

pub(super) fn store(control: &mut Control, _: Word) -> Checked<()> {
    control.kept = take_words(control, control.kept, b"CDEFKRS")?;
    Ok(())
}

fn take_words(control: &mut Control, mut words: Kept, letters: &[u8]) -> Checked<Kept> {
    for &letter in letters {
        let word = if letter == b'M' { control.block.m_codes.pop() } else { control.block.take(letter) };
        if let Some(word) = word {
            word.bounded(control.dialect.largest_value())?;
            words.keep(letter, Some(Length::programmed(word.value, false)));
        }
    }
    Ok(words)
}

/// One call of a built-in macro.
pub(super) struct Call {
    pub(super) code: Word,
    words: Kept,
    /// G100's.
    pub(super) shared: Kept,
    /// The machine level at which the tool crosses and ends, in mm.
    escape: f64,
}

impl Call {
    pub(super) fn read(control: &mut Control, code: Word, letters: &[u8]) -> Checked<Self> {
        if control.modes.plane != Plane::XY {
            refuse!(Fault::CyclePlane, code.at, "{code} works only in the XY plane");
        }
        if control.modes.inches {
            control.warnings.warn(
                Fault::OutOfRange,
                code.at,
                format_args!("the words of {code} are read as mm, also under G20"),
            );
        }
        control.require_level_plane()?;
        control.warn_assumed(code);
        let (words, shared) = (take_words(control, Kept::default(), letters)?, control.kept);
        let escape = shared
            .mm(b'E')
            .map_or(control.frames.position()[Axis::Z.index()].mm(), |escape| level(control, escape));
        Ok(Self { code, words, shared, escape })
    }

    pub(super) fn get(&self, letter: u8) -> Option<f64> {
        self.words.mm(letter)
    }

    pub(super) fn or_zero(&self, letter: u8) -> f64 {
        self.get(letter).unwrap_or(0.0)
    }

    pub(super) fn required(&self, letter: u8) -> Checked<f64> {
        self.given(self.get(letter), letter)
    }

    /// `value`, which stands for the word with `letter`.
    pub(super) fn given(&self, value: Option<f64>, letter: u8) -> Checked<f64> {
        match value {
            Some(value) => Ok(value),
            None => {
                refuse!(Fault::CycleWordMissing, self.code.at, "{} needs {}", self.code, char::from(letter))
            }
        }
    }

    /// A whole number in `range`, or `default`.
    pub(super) fn whole(
        &self,
        letter: u8,
        range: core::ops::RangeInclusive<u32>,
        default: Option<u32>,
    ) -> Checked<u32> {
        let value = self.given(self.get(letter).or(default.map(f64::from)), letter)?;
        if f64::from(value as u32) != value || !range.contains(&(value as u32)) {
            let letter = char::from(letter);
            refuse!(
                Fault::OutOfRange,
                self.code.at,
                "{letter} must be a whole number from {} to {}",
                range.start(),
                range.end()
            );
        }
        Ok(value as u32)
    }

    /// The point with these letters, in the program's coordinates.
    pub(super) fn point(&self, [first, second]: [u8; 2]) -> Checked<[f64; 2]> {
        Ok([self.required(first)?, self.required(second)?])
    }

    pub(super) fn feed(&self, control: &mut Control) -> Checked<Feed> {
        match self.get(b'F').or(self.shared.mm(b'F')) {
            Some(feed) if feed > 0.0 => Ok(Feed::PerMinute(feed)),
            Some(_) => refuse!(Fault::Feed, self.code.at, "the feed must be above zero"),
            None => control.feed(),
        }
    }

    /// The escape level, which must not be below the machine level `top`.
    pub(super) fn escape(&self, top: f64) -> Checked<f64> {
        if self.escape < top {
            refuse!(
                Fault::HoleLevels,
                self.code.at,
                "the escape level lies below the top of the cut: give G100 a higher E"
            );
        }
        Ok(self.escape)
    }

    pub(super) fn leaves_from_first_point(&self) -> bool {
        self.shared.mm(b'K') == Some(1.0)
    }

    pub(super) fn set_speed(&self, control: &mut Control) -> Checked<()> {
        match self.get(b'S').or(self.shared.mm(b'S')) {
            Some(speed) if speed < 0.0 => refuse!(Fault::SpindleSpeed, self.code.at, "S cannot be negative"),
            Some(speed) => control.set_speed(speed),
            None => {}
        }
        Ok(())
    }

    /// Starts the spindle unless the cycle does, rises to the escape level, and gives out the cycle.
    pub(super) fn finish(&self, control: &mut Control, cycle: Cycle, starts_spindle: bool) -> Checked<()> {
        if !starts_spindle {
            control.act(Action::Spindle(Some(Turn::Cw)));
        }
        let mut here = *control.frames.position();
        if here[Axis::Z.index()] < Length::from_mm(self.escape) {
            here[Axis::Z.index()] = Length::from_mm(self.escape);
            control.rapid(here, AxisSet::EMPTY)?;
        }
        let end = point_of(&cycle.end(&pose_of(&here)));
        control.emit_cycle(cycle, end, AxisSet::XYZ)
    }
}

/// The machine level that the program calls `z`, in mm.
pub(super) fn level(control: &Control, z: f64) -> f64 {
    (control.frames.transformed_level(Axis::Z, Length::from_mm(z)) + control.frames.zero(Axis::Z)).mm()
}
