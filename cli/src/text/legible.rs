//! Bytes to characters that are safe to show.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, WINDOWS_1252};

/// `text` without the characters that would command a terminal or reorder a line. A tab becomes a blank.
pub fn printable(text: &str) -> String {
    let is_command = |letter: char| {
        letter.is_control()
            || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    let blanked = text.chars().map(|letter| if letter == '\t' { ' ' } else { letter });
    blanked.filter(|&letter| !is_command(letter)).collect()
}

/// The likeliest of the encodings that shops use, for text that is not UTF-8.
pub(super) fn legacy_encoding(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    // A few short comments can look like any language, so the second and third guesses are given a country.
    [None, Some(&b"cn"[..]), Some(b"tw")]
        .into_iter()
        .map(|country| detector.guess(country, Utf8Detection::Deny))
        .find(|guess| [GBK, BIG5, WINDOWS_1252].contains(guess))
        .unwrap_or(WINDOWS_1252)
}

/// One line of a program, without its line end.
pub struct Line {
    pub(super) bytes: Vec<u8>,
    pub(super) encoding: &'static Encoding,
}

impl Line {
    pub fn text(&self) -> String {
        printable(&self.decode(&self.bytes))
    }

    /// What comes before a diagnostic's `column` and what comes from there on, control characters included.
    pub fn split_at(&self, column: u32) -> [String; 2] {
        let text = chipload::legible(&self.bytes);
        let before = text.chars().take(column.saturating_sub(1) as usize).map(char::len_utf8).sum();
        [text[..before].into(), text[before..].into()]
    }

    fn decode(&self, bytes: &[u8]) -> String {
        self.encoding.decode_without_bom_handling(bytes).0.into_owned()
    }
}
