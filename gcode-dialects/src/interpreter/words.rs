//! Words as numbers: labels, lengths and axis targets. And the words that nothing has taken.

use gcode_ir::{AxisSet, Fault};
use gcode_lex::Decimal;

use super::control::Control;
use super::frames::{Target, Targets};
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::length::Length;

/// Letters that name an axis on some control. Ignoring one would drop a move.
const AXIS_LETTERS: &[u8] = b"XYZABCUVW";
/// Few machines travel this far, and a file in least increments soon has such a number.
const DOUBTFUL_LENGTH: f64 = 5000.0;

impl Control {
    #[inline]
    pub(super) fn read_labels(&mut self) -> Checked<()> {
        if let Some(word) = self.block.take(b'O') {
            word.whole(self.dialect.rules.highest_number, Fault::OutOfRange)?;
            if self.started {
                refuse!(
                    Fault::MissingEnd,
                    word.at,
                    "{word} starts another program, and this one has no end code"
                );
            }
            self.note(word);
            self.calls.note_header(word);
        }
        match self.block.label {
            Some(word) => self.read_label(word),
            None if self.dialect.rules.bare_blocks && !self.lacked_label && self.block.len() > 0 => {
                self.lacked_label = true;
                let message = format_args!("a stored program needs an N at the start of every block");
                self.warnings.depart(Fault::MissingLabelWord, 0, message)
            }
            None => Ok(()),
        }
    }

    fn read_label(&mut self, word: Word) -> Checked<()> {
        self.note(word);
        self.warnings.tolerate(word.whole(self.dialect.rules.highest_number, Fault::OutOfRange)).map(drop)
    }

    #[inline]
    pub(super) fn report_untaken(&mut self) -> Checked<()> {
        if let Some(word) = self.block.take(b'N') {
            self.read_label(word)?;
        }
        if let Some(word) = self.block.repeats.first() {
            refuse!(Fault::Repeated, word.at, "{} can repeat only in a call", char::from(word.letter));
        }
        let Self { block, warnings, dialect, .. } = self;
        for word in block.untaken() {
            let letter = char::from(word.letter);
            let address = dialect.axis_words.iter().find(|address| address.letter == word.letter);
            let strays = dialect.rules.refuses_stray_words;
            if address.is_some_and(|address| dialect.setup.fitted.contains(address.axis)) {
                refuse!(Fault::StrayWord, word.at, "{word} cannot move its axis in this block");
            } else if address.is_some() || AXIS_LETTERS.contains(&word.letter) && !strays {
                if !word.value.is_zero() {
                    refuse!(Fault::UnknownAxis, word.at, "this machine has no {letter} axis");
                }
                warnings.depart(
                    Fault::UnknownAxis,
                    word.at,
                    format_args!("this machine has no {letter} axis"),
                )?;
            } else if word.is_joined && !word.value.is_zero() {
                refuse!(Fault::StrayWord, word.at, "{word} is no exponent: write the number out");
            } else if strays {
                warnings.depart(
                    Fault::StrayWord,
                    word.at,
                    format_args!("{word} has no use in this block"),
                )?;
            } else if !word.value.is_zero() {
                // CAM posts write K0 on every arc, and the like.
                warnings.warn(Fault::Ignored, word.at, format_args!("{word} has no effect in this block"));
            }
        }
        Ok(())
    }

    /// The word as a length in the present units.
    #[inline]
    pub(crate) fn length(&mut self, word: &Word) -> Checked<Length> {
        self.measure(word, self.modes.inches)
    }

    /// This is the one place that reads inches and least increments.
    #[inline]
    pub(super) fn measure(&mut self, word: &Word, inches: bool) -> Checked<Length> {
        let mut word = *word;
        if self.dialect.rules.cuts_decimals || self.dialect.setup.integers_are_increments {
            word.value = self.in_resolution(&word, inches);
        }
        if !word.value.has_point() && word.value.to_f64().abs() >= DOUBTFUL_LENGTH {
            self.doubt_units(&word)?;
        }
        word.bounded(self.dialect.largest_value())?;
        Ok(Length::programmed(word.value, inches))
    }

    #[cold]
    fn doubt_units(&mut self, word: &Word) -> Checked<()> {
        if !b"XYZUW".contains(&word.letter) {
            return Ok(());
        }
        let advice = "if this file is in least increments, give its lengths decimal points";
        if let Err(finding) = word.bounded(self.dialect.largest_value()) {
            refuse!(finding.fault, word.at, "{}; {advice}", finding.message);
        }
        if !core::mem::replace(&mut self.doubted_units, true) {
            let unit = if self.modes.inches { "inches" } else { "mm" };
            let message = format_args!("{word} is read as {} {unit}: {advice}", word.value);
            self.warnings.warn(Fault::LeastIncrements, word.at, message);
        }
        Ok(())
    }

    fn in_resolution(&mut self, word: &Word, inches: bool) -> Decimal {
        let decimals = self.dialect.setup.decimals.saturating_add(inches.into());
        let digits = if !word.value.has_point() {
            word.value.scaled(0).filter(|_| self.dialect.setup.integers_are_increments && word.letter != b'F')
        } else if self.dialect.rules.cuts_decimals && word.value.scaled_exactly(decimals).is_none() {
            self.warnings.warn(
                Fault::Decimals,
                word.at,
                format_args!("{word} is cut to {decimals} decimals"),
            );
            word.value.truncated(decimals)
        } else {
            None
        };
        digits.and_then(|digits| Decimal::new(digits, decimals)).unwrap_or(word.value)
    }

    /// Takes a word from the block, as a length.
    pub(crate) fn take_length(&mut self, letter: u8) -> Checked<Option<Length>> {
        self.block.take(letter).map(|word| self.length(&word)).transpose()
    }

    /// Takes a word that must not be negative, as a length.
    pub(crate) fn take_size(&mut self, letter: u8) -> Checked<Option<Length>> {
        self.block.get(letter).map(|word| word.require_not_negative()).transpose()?;
        self.take_length(letter)
    }

    /// Takes a word from the block, as degrees.
    pub(crate) fn take_angle(&mut self, letter: u8) -> Checked<Option<f64>> {
        self.block.take(letter).map(|word| self.measure(&word, false).map(Length::mm)).transpose()
    }

    /// Takes a word that counts `units` to a second, as seconds.
    pub(crate) fn take_time(&mut self, letter: u8, units: f64) -> Checked<Option<f64>> {
        let Some(word) = self.block.take(letter) else { return Ok(None) };
        word.require_not_negative()?;
        if units > 1.0
            && self.dialect.rules.whole_dwell
            && word.value.has_point()
            && self.block.computed(letter).is_none()
        {
            word.whole(u32::MAX, Fault::OutOfRange)?;
            self.warnings.depart(Fault::BadPoint, word.at, format_args!("{word} takes no decimal point"))?;
        }
        Ok(Some(word.bounded(self.dialect.rules.longest_dwell * units)? / units))
    }

    /// Takes the words of the fitted axes. This is the one place that reads diameters.
    #[inline]
    pub(crate) fn take_targets(&mut self) -> Checked<Targets> {
        let mut targets = Targets::default();
        let (angle, flat) = (self.frames.polar_angle_axis(), self.turning.flat_axis());
        for index in 0..self.dialect.axis_words.len() {
            let address = self.dialect.axis_words[index];
            let fitted = self.dialect.setup.fitted.contains(address.axis);
            let Some(word) = fitted.then(|| self.block.take(address.letter)).flatten() else { continue };
            let (axis, is_angle, scale) = match flat {
                Some(flat) => flat.reading(&word, address.axis, angle.is_some())?,
                None => (address.axis, address.axis.is_rotary() || angle == Some(address.axis), None),
            };
            let value = self.measure(&word, self.modes.inches && !is_angle)?;
            let value = match scale {
                Some(scale) => Length::from_mm(value.mm() * scale),
                None if address.diameter && angle.is_none() && !self.dialect.setup.turning.radius_input => {
                    value.half()
                }
                None => value,
            };
            let by_mode =
                self.modes.incremental && (axis.is_rotary() || !self.dialect.rules.increments_rotary_only);
            match &mut targets[axis.index()] {
                target @ None => {
                    *target = Some(if address.incremental || by_mode {
                        Target::By(value)
                    } else {
                        Target::At(value)
                    })
                }
                Some(_) if self.dialect.rules.absolute_wins => {
                    self.warnings.warn(
                        Fault::Ignored,
                        word.at,
                        format_args!("{axis} has a position in this block, so {word} has no effect"),
                    );
                }
                Some(_) => {
                    refuse!(Fault::Repeated, word.at, "{word} moves {axis} a second time in this block")
                }
            }
        }
        Ok(targets)
    }

    /// Takes the words of the fitted axes as they are written, whatever the modes say.
    pub(crate) fn take_written(&mut self) -> Checked<Targets> {
        let modes = (self.frames.polar.take(), core::mem::take(&mut self.modes.incremental));
        let targets = self.take_targets();
        (self.frames.polar, self.modes.incremental) = modes;
        targets
    }

    /// The same as plain values.
    pub(crate) fn take_values(&mut self) -> Checked<[Option<Length>; 6]> {
        Ok(self.take_written()?.map(|target| target.map(|(Target::At(value) | Target::By(value))| value)))
    }

    /// The axes that the block's words name.
    pub(crate) fn axes_in_block(&self) -> AxisSet {
        let named = self.dialect.axis_words.iter().filter(|address| self.block.get(address.letter).is_some());
        named.map(|address| address.axis).filter(|&axis| self.dialect.setup.fitted.contains(axis)).collect()
    }
}
