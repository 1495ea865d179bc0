//! Bytes and numbers to characters that are safe to show.

use encoding_rs::{BIG5, Encoding, GBK, UTF_8, WINDOWS_1252};

/// `text` without the characters that would command a terminal or reorder a line. A tab becomes a blank.
pub fn printable(text: &str) -> String {
    let is_command = |letter: char| {
        letter.is_control()
            || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    let blanked = text.chars().map(|letter| if letter == '\t' { ' ' } else { letter });
    blanked.filter(|&letter| !is_command(letter)).collect()
}

/// The first `most` characters of `text`, and dots for any others.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(cut, _)| format!("{}...", &text[..cut]))
}

/// `value` to at most `places` decimals, with no zeros at its end and no sign on a zero.
pub fn decimal(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    match if places == 0 { &text } else { text.trim_end_matches('0').trim_end_matches('.') } {
        "-0" => "0".into(),
        trimmed => trimmed.into(),
    }
}

/// The encoding that the library takes `text` for.
pub(super) fn encoding_of(text: &[u8]) -> &'static Encoding {
    let read = chipload::legible(text);
    let fits = |encoding: &&'static Encoding| encoding.decode_without_bom_handling(text).0 == read;
    [UTF_8, GBK, BIG5].into_iter().find(fits).unwrap_or(WINDOWS_1252)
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
        // The library counts in the encoding that it guesses from this line alone. The file tells it better.
        let counted = encoding_of(&self.bytes);
        let width = |letter: char| match letter.is_ascii() || counted == WINDOWS_1252 {
            true => 1,
            false if counted == UTF_8 => letter.len_utf8(),
            false => 2,
        };
        let text = chipload::legible(&self.bytes);
        let before: usize = text.chars().take(column.saturating_sub(1) as usize).map(width).sum();
        <[&[u8]; 2]>::from(self.bytes.split_at(before.min(self.bytes.len()))).map(|half| self.decode(half))
    }

    fn decode(&self, bytes: &[u8]) -> String {
        self.encoding.decode_without_bom_handling(bytes).0.into_owned()
    }
}
