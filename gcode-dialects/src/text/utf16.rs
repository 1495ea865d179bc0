//! Tells UTF-16 from text of single bytes, and decodes it.

use alloc::string::String;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// ASCII, and whatever extends it.
    Bytes,
    Wide(Order),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    LowFirst,
    HighFirst,
}

impl Form {
    /// The form of a file that starts with `head`. `None` if it takes more bytes to tell.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0xFF, 0xFE, ..] | [1..=0x7E, 0, 1..=0x7E, 0, ..] => Some(Self::Wide(Order::LowFirst)),
            [0xFE, 0xFF, ..] | [0, 1..=0x7E, 0, 1..=0x7E, ..] => Some(Self::Wide(Order::HighFirst)),
            [] | [_] | [_, 0] | [_, 0, _] | [0, _] | [0, _, 0] => None,
            _ => Some(Self::Bytes),
        }
    }
}

impl Order {
    pub(crate) fn unit(self, pair: [u8; 2]) -> u16 {
        if self == Self::LowFirst { u16::from_le_bytes(pair) } else { u16::from_be_bytes(pair) }
    }

    /// Adds `bytes` to `text`, without byte-order marks.
    pub(crate) fn decode(self, bytes: &[u8], text: &mut String) {
        let (pairs, odd) = bytes.as_chunks();
        let letters = char::decode_utf16(pairs.iter().map(|&pair| self.unit(pair)));
        text.extend(
            letters.map(|letter| letter.unwrap_or('\u{FFFD}')).filter(|&letter| letter != '\u{FEFF}'),
        );
        // Half a character is damage, unless it is the mark that a transfer has put at the end.
        if !matches!(odd, [] | [0 | 0x14 | 0x1A]) {
            text.push('\u{FFFD}');
        }
    }
}
