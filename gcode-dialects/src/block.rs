//! The words of one block. Each is taken by the code that uses it, so what is left was ignored.

use alloc::vec::Vec;
use core::fmt;

use gcode_ir::{Fault, Figure};
use gcode_lex::Decimal;

use crate::finding::{Checked, Warnings, refuse};
use crate::{Dialect, VariableName};

/// The most G codes, and the most M codes, that a block can hold.
const MOST_CODES: usize = 20;

pub(crate) type Codes = heapless::Vec<Word, MOST_CODES>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Word {
    pub(crate) letter: u8,
    pub(crate) value: Decimal,
    /// The byte of the line at which it starts.
    pub(crate) at: usize,
    /// How many digits a P or a T was written with, leading zeros included. 0 if that is not known.
    pub(crate) digits: u8,
    /// Whether it is an E right behind a number, as an exponent would be.
    pub(crate) is_joined: bool,
}

impl Word {
    pub(crate) const fn new(letter: u8, value: Decimal, at: usize) -> Self {
        Self { letter, value, at, digits: 0, is_joined: false }
    }

    /// Its value as a whole number of at most `highest`.
    pub(crate) fn whole(&self, highest: u32, too_high: Fault) -> Checked<u32> {
        self.require_not_negative()?;
        match self.value.scaled_exactly(0).map(u32::try_from) {
            Some(Ok(number)) if number <= highest => Ok(number),
            Some(_) => refuse!(too_high, self.at, "{self} is out of range: the highest is {highest}"),
            None => refuse!(Fault::BadPoint, self.at, "{self} must be a whole number"),
        }
    }

    /// The number of a code that has been found in its table.
    pub(crate) fn code(&self) -> i64 {
        self.value.scaled(0).unwrap_or_default()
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
            refuse!(
                Fault::OutOfRange,
                self.at,
                "{self} is out of range: the largest is {largest}",
                largest = Figure(largest)
            );
        }
        Ok(value)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = if self.letter.is_ascii_lowercase() { "," } else { "" };
        write!(f, "{comma}{}", char::from(self.letter.to_ascii_uppercase()))?;
        match self.value.scaled_exactly(0) {
            Some(whole) => whole.fmt(f),
            None => self.value.fmt(f),
        }
    }
}

/// What a word lost when its expression became a number of the control's resolution.
#[derive(Clone, Copy)]
pub(crate) struct Computed {
    pub(crate) letter: u8,
    pub(crate) at: usize,
    /// `None` for an empty variable, whose word is dropped.
    pub(crate) value: Option<f64>,
    /// The variable that the expression is, if it is just one.
    pub(crate) name: Option<VariableName>,
}

#[derive(Default)]
pub(crate) struct Block {
    /// An N that starts the block.
    pub(crate) label: Option<Word>,
    /// The word after a comma, with its letter in lower case.
    pub(crate) corner: Option<Word>,
    pub(crate) computed: Vec<Computed>,
    /// Further I, J and K words, where a call may have them.
    pub(crate) repeats: Vec<Word>,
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
        self.computed.clear();
        self.repeats.clear();
        (self.label, self.corner, self.present) = (None, None, 0);
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, word: Word, dialect: &Dialect, warnings: &mut Warnings) -> Checked<()> {
        const SPECIAL: u32 = bit(b'G') | bit(b'M') | bit(b'N');
        if bit(word.letter) & !(self.present | SPECIAL) == 0 {
            return self.insert_special(word, dialect, warnings);
        }
        self.words[usize::from(word.letter - b'A')] = word;
        self.present |= bit(word.letter);
        Ok(())
    }

    /// A code, a label, a word after a comma, or one whose letter has come before.
    fn insert_special(&mut self, word: Word, dialect: &Dialect, warnings: &mut Warnings) -> Checked<()> {
        let codes = match word.letter {
            b'G' => &mut self.g_codes,
            b'M' => &mut self.m_codes,
            b'N' if self.label.is_none() && self.len() == 0 => {
                self.label = Some(word);
                return Ok(());
            }
            b'a'..=b'z' => {
                let earlier = self.corner.replace(word);
                return earlier.map_or(Ok(()), |earlier| repeated(&earlier, &word, warnings));
            }
            letter => {
                if let Some(earlier) = self.get(letter) {
                    if dialect.language.triples.is_some() && (b'I'..=b'K').contains(&letter) {
                        self.repeats.push(word);
                        return Ok(());
                    }
                    if dialect.setup.repeats_alarm && !dialect.rules.last_wins.contains(&letter) {
                        repeated(&earlier, &word, warnings)?;
                    }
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

    /// Whether it has an X, a Y or a Z, and beside those only a label and one G code.
    #[inline]
    pub(crate) fn is_bare_cut(&self) -> bool {
        self.present != 0
            && self.present & !(bit(b'X') | bit(b'Y') | bit(b'Z')) == 0
            && self.g_codes.len() <= 1
            && self.m_codes.is_empty()
            && self.corner.is_none()
    }

    pub(crate) fn get(&self, letter: u8) -> Option<Word> {
        (self.present & bit(letter) != 0).then(|| self.words[usize::from(letter - b'A')])
    }

    pub(crate) fn take(&mut self, letter: u8) -> Option<Word> {
        let word = self.get(letter);
        self.present &= !bit(letter);
        word
    }

    /// Takes a word that `code` cannot do without.
    pub(crate) fn require(&mut self, letter: u8, code: Word, fault: Fault) -> Checked<Word> {
        match self.take(letter) {
            Some(word) => Ok(word),
            None => refuse!(fault, code.at, "{code} needs {}", char::from(letter)),
        }
    }

    /// Takes a word as a whole number of at most `highest`.
    pub(crate) fn take_whole(&mut self, letter: u8, highest: u32, too_high: Fault) -> Checked<Option<u32>> {
        self.take(letter).map(|word| word.whole(highest, too_high)).transpose()
    }

    pub(crate) fn computed(&self, letter: u8) -> Option<&Computed> {
        self.computed.iter().rfind(|computed| computed.letter == letter)
    }

    /// The value of `word` before any rounding.
    pub(crate) fn exact(&self, word: &Word) -> f64 {
        self.computed
            .iter()
            .find(|computed| computed.at == word.at)
            .and_then(|computed| computed.value)
            .unwrap_or_else(|| word.value.to_f64())
    }

    /// Everything in it, in an order in which [`Block::insert`] rebuilds it.
    pub(crate) fn contents(&self) -> impl Iterator<Item = &Word> {
        self.label
            .iter()
            .chain(&self.g_codes)
            .chain(&self.m_codes)
            .chain(self.untaken())
            .chain(&self.corner)
            .chain(&self.repeats)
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

    /// How many words and codes are left, apart from the label.
    pub(crate) fn len(&self) -> usize {
        self.present.count_ones() as usize
            + self.g_codes.len()
            + self.m_codes.len()
            + usize::from(self.corner.is_some())
    }
}

/// Two words where the control takes one. That is harmless only if they say the same.
#[cold]
pub(crate) fn repeated(earlier: &Word, later: &Word, warnings: &mut Warnings) -> Checked<()> {
    if earlier.letter != later.letter || earlier.value.to_f64() != later.value.to_f64() {
        refuse!(Fault::RepeatedLetter(later.letter), later.at, "{earlier} and {later} cannot share a block");
    }
    warnings.depart(Fault::RepeatedLetter(later.letter), later.at, format_args!("{later} is given twice"))
}
