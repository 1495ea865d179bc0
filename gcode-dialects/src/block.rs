//! The words of one block. Each is taken by the code that uses it, so what is left was ignored.

use core::fmt;

use gcode_ir::Fault;
use gcode_lex::Decimal;

use crate::finding::{Checked, Warnings, refuse};

/// The most G codes, and the most M codes, that a block can hold.
const MOST_CODES: usize = 20;

pub(crate) type Codes = heapless::Vec<Word, MOST_CODES>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Word {
    pub(crate) letter: u8,
    pub(crate) value: Decimal,
    /// The byte of the line at which it starts.
    pub(crate) at: usize,
}

impl Word {
    /// Its value as a whole number of at most `highest`.
    pub(crate) fn whole(&self, highest: u32, too_high: Fault) -> Checked<u32> {
        self.require_not_negative()?;
        match self.value.scaled_exactly(0).map(u32::try_from) {
            Some(Ok(number)) if number <= highest => Ok(number),
            Some(_) => refuse!(too_high, self.at, "{self} is out of range: the highest is {highest}"),
            None => refuse!(Fault::BadPoint, self.at, "{self} must be a whole number"),
        }
    }

    pub(crate) fn require_not_negative(&self) -> Checked<()> {
        if self.value.is_negative() {
            refuse!(Fault::BadSign, self.at, "{self} cannot be negative");
        }
        Ok(())
    }

    /// Its value, if the magnitude is at most `largest`.
    pub(crate) fn bounded(&self, largest: f64) -> Checked<f64> {
        let value = self.value.to_f64();
        if value.abs() > largest {
            refuse!(Fault::OutOfRange, self.at, "{self} is out of range: the largest is {largest}");
        }
        Ok(value)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", char::from(self.letter), self.value)
    }
}

#[derive(Default)]
pub(crate) struct Block {
    pub(crate) g_codes: Codes,
    pub(crate) m_codes: Codes,
    words: [Word; 26],
    /// A bit for each letter whose entry in `words` is this block's and not yet taken.
    present: u32,
}

const fn bit(letter: u8) -> u32 {
    match letter {
        b'A'..=b'Z' => 1 << (letter - b'A'),
        _ => 0,
    }
}

impl Block {
    pub(crate) fn clear(&mut self) {
        self.g_codes.clear();
        self.m_codes.clear();
        self.present = 0;
    }

    #[inline]
    pub(crate) fn insert(&mut self, word: Word, repeats_alarm: bool, warnings: &mut Warnings) -> Checked<()> {
        let codes = match word.letter {
            b'G' => &mut self.g_codes,
            b'M' => &mut self.m_codes,
            letter => {
                if let Some(earlier) = self.get(letter).filter(|_| repeats_alarm) {
                    repeated(&earlier, &word, warnings)?;
                }
                self.words[usize::from(letter - b'A')] = word;
                self.present |= bit(letter);
                return Ok(());
            }
        };
        if codes.push(word).is_err() {
            refuse!(
                Fault::Repeated,
                word.at,
                "this block has more than {MOST_CODES} {} codes",
                char::from(word.letter)
            );
        }
        Ok(())
    }

    pub(crate) fn get(&self, letter: u8) -> Option<Word> {
        (self.present & bit(letter) != 0).then(|| self.words[usize::from(letter - b'A')])
    }

    pub(crate) fn take(&mut self, letter: u8) -> Option<Word> {
        let word = self.get(letter);
        self.present &= !bit(letter);
        word
    }

    /// The words that nothing has taken, apart from G and M codes.
    pub(crate) fn untaken(&self) -> impl Iterator<Item = &Word> {
        let mut left = self.present;
        core::iter::from_fn(move || {
            let word = self.words.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(word)
        })
    }

    /// How many words and codes are left.
    pub(crate) fn len(&self) -> usize {
        self.present.count_ones() as usize + self.g_codes.len() + self.m_codes.len()
    }
}

/// Two words where the control takes one. That is harmless only if they say the same.
#[cold]
pub(crate) fn repeated(earlier: &Word, later: &Word, warnings: &mut Warnings) -> Checked<()> {
    if earlier.value.to_f64() != later.value.to_f64() {
        refuse!(Fault::Repeated, later.at, "{earlier} and {later} cannot share a block");
    }
    warnings.depart(Fault::Repeated, later.at, format_args!("{later} is given twice"))
}
