//! Numbers exactly as they were written.

use core::fmt;
use core::str::FromStr;

use crate::LexError;

const MOST_DECIMALS: u8 = 18;
const POWERS_OF_TEN: [i64; 19] = {
    let mut powers = [1; 19];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// A decimal number of up to 18 digits, held without rounding.
///
/// Equality compares spellings: `1`, `1.` and `1.0` differ. Compare [`Decimal::scaled`] for values. Serde holds it as
/// a string, such as `"-1.50"`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: i64,
    decimals: u8,
    has_point: bool,
}

impl Decimal {
    /// `digits` with the point `decimals` places from the right, or `None` past 18 of either.
    pub const fn new(digits: i64, decimals: u8) -> Option<Self> {
        if decimals > MOST_DECIMALS || digits.unsigned_abs() >= POWERS_OF_TEN[18].unsigned_abs() {
            return None;
        }
        Some(Self { digits, decimals, has_point: decimals > 0 })
    }

    /// The number that `text` starts with and its length, if it is short and starts with a digit or with a
    /// minus and a digit.
    #[inline(always)]
    pub(crate) fn read_short(text: &[u8]) -> Option<(Self, usize)> {
        let (sign, number) = match text {
            [b'0'..=b'9', ..] => (1, text),
            [b'-', b'0'..=b'9', ..] => (-1, &text[1..]),
            _ => return None,
        };
        let (mut digits, mut rest) = take_digits(0, number);
        let (mut decimals, mut has_point) = (0, false);
        if let [b'.', fraction @ ..] = rest {
            (digits, rest) = take_digits(digits, fraction);
            (decimals, has_point) = ((fraction.len() - rest.len()) as u8, true);
        }
        let length = text.len() - rest.len();
        (length <= MOST_DECIMALS.into())
            .then(|| (Self { digits: sign * digits, decimals, has_point }, length))
    }

    /// Reads text that the lexer has matched as a number. Decimals past the 18th digit are dropped;
    /// a whole part that long gives `None`.
    #[inline]
    pub(crate) fn read(text: &[u8]) -> Option<Self> {
        let mut number = Self::default();
        let mut negative = false;
        for &byte in text {
            match byte {
                b'0'..=b'9' if number.digits < POWERS_OF_TEN[17] && number.decimals < MOST_DECIMALS => {
                    number.digits = number.digits * 10 + i64::from(byte - b'0');
                    number.decimals += u8::from(number.has_point);
                }
                b'0'..=b'9' if !number.has_point => return None,
                b'.' => number.has_point = true,
                b'-' => negative = true,
                _ => {}
            }
        }
        Some(if negative { Self { digits: -number.digits, ..number } } else { number })
    }

    /// The value times ten to the power `decimals`, with halves rounded away from zero. `None` if that
    /// overflows.
    #[inline]
    pub fn scaled(self, decimals: u8) -> Option<i64> {
        let factor = *POWERS_OF_TEN.get(usize::from(decimals.abs_diff(self.decimals)))?;
        if decimals >= self.decimals {
            self.digits.checked_mul(factor)
        } else {
            Some((self.digits + self.digits.signum() * (factor / 2)) / factor)
        }
    }

    /// As [`Decimal::scaled`], but `None` if anything would be rounded away.
    #[inline]
    pub fn scaled_exactly(self, decimals: u8) -> Option<i64> {
        let dropped = POWERS_OF_TEN[usize::from(self.decimals.saturating_sub(decimals))];
        if dropped == 1 || self.digits % dropped == 0 { self.scaled(decimals) } else { None }
    }

    /// As [`Decimal::scaled`], but with the further decimals cut off.
    pub fn truncated(self, decimals: u8) -> Option<i64> {
        match self.decimals.checked_sub(decimals) {
            Some(dropped) => Some(self.digits / POWERS_OF_TEN[usize::from(dropped)]),
            None => self.scaled(decimals),
        }
    }

    /// The value as an `f64`: the nearest one, for up to 15 digits.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.digits as f64 / POWERS_OF_TEN[usize::from(self.decimals)] as f64
    }

    /// Whether it was written with a decimal point.
    pub const fn has_point(self) -> bool {
        self.has_point
    }

    /// Whether it is below zero.
    pub const fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// Whether it is zero.
    pub const fn is_zero(self) -> bool {
        self.digits == 0
    }
}

/// Appends the digits that `text` starts with to `value`, which wraps if they are too many.
#[inline(always)]
fn take_digits(mut value: i64, mut text: &[u8]) -> (i64, &[u8]) {
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        (value, text) = (value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')), rest);
    }
    (value, text)
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = usize::from(self.decimals);
        let (magnitude, unit) = (self.digits.abs(), POWERS_OF_TEN[width]);
        write!(f, "{}{}", if self.is_negative() { "-" } else { "" }, magnitude / unit)?;
        match (self.has_point, width) {
            (false, _) => Ok(()),
            (true, 0) => f.write_str("."),
            (true, _) => write!(f, ".{:0width$}", magnitude % unit),
        }
    }
}

/// Reads a sign, digits and a point as a word has them, such as `-1.50`, `+.5` or `5.`.
impl FromStr for Decimal {
    type Err = LexError;

    fn from_str(text: &str) -> Result<Self, LexError> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let digits = unsigned.bytes().filter(u8::is_ascii_digit).count();
        if digits == 0 || digits + usize::from(unsigned.contains('.')) < unsigned.len() {
            return Err(LexError::NotNumber);
        }
        Self::read(text.as_bytes()).ok_or(LexError::Digits)
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Decimal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Decimal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Spelling;

        impl serde::de::Visitor<'_> for Spelling {
            type Value = Decimal;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a decimal number in a string")
            }

            fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Decimal, E> {
                text.parse().map_err(E::custom)
            }
        }

        deserializer.deserialize_str(Spelling)
    }
}
