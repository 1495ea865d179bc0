//! The latest lines of a text, numbered as the interpreter numbers them.

use std::cell::OnceCell;
use std::collections::VecDeque;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::legible::{Line, encoding_of};

/// Several times what the interpreter and the planner read ahead.
const WINDOW_BYTES: usize = 1 << 18;
const WINDOW_LINES: usize = 1 << 15;
/// The interpreter refuses a longer line, so the rest of one is not kept.
const LONGEST_LINE_BYTES: usize = 1 << 17;
const SAMPLE_BYTES: usize = 1 << 14;
const OPENING_BYTES: usize = 4;

/// A line that is not empty.
struct Entry {
    number: u32,
    length: u32,
    /// How many bytes were stored before it, dropped ones included.
    start: u64,
}

enum Units {
    /// Too little has come to tell.
    Unknown(Vec<u8>),
    Bytes,
    Wide(Decoder),
}

pub struct Listing {
    is_windowed: bool,
    units: Units,
    bytes: VecDeque<u8>,
    stored: u64,
    entries: VecDeque<Entry>,
    /// The lines up to this one are gone.
    dropped: u32,
    /// The line that is being read.
    number: u32,
    /// Set while the last line ended in CR, and a LF may still follow: the further CRs since.
    extra_returns: Option<u32>,
    legacy: OnceCell<&'static Encoding>,
}

impl Listing {
    /// One that forgets old lines, so that its memory is bounded.
    pub fn windowed() -> Self {
        Self {
            is_windowed: true,
            units: Units::Unknown(Vec::new()),
            bytes: VecDeque::new(),
            stored: 0,
            entries: VecDeque::new(),
            dropped: 0,
            number: 1,
            extra_returns: None,
            legacy: OnceCell::new(),
        }
    }

    /// Every line of `text`, fit to be shown.
    pub fn whole(text: &[u8]) -> Vec<String> {
        let mut listing = Self { is_windowed: false, ..Self::windowed() };
        listing.feed(text);
        listing.finish();
        (1..=listing.last())
            .map(|number| listing.line(number).map(|line| line.text()).unwrap_or_default())
            .collect()
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        match &mut self.units {
            Units::Unknown(opening) => {
                opening.extend_from_slice(bytes);
                if opening.len() >= OPENING_BYTES {
                    self.finish();
                }
            }
            Units::Bytes => self.split(bytes),
            Units::Wide(decoder) => {
                let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default();
                let mut text = String::with_capacity(room);
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                self.split(text.as_bytes());
            }
        }
    }

    /// Takes in an opening that was held back.
    pub fn finish(&mut self) {
        let Units::Unknown(opening) = &mut self.units else { return };
        let opening = std::mem::take(opening);
        self.units = match opening[..] {
            [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => Units::Wide(UTF_16LE.new_decoder()),
            [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => Units::Wide(UTF_16BE.new_decoder()),
            _ => Units::Bytes,
        };
        self.feed(opening.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&opening));
    }

    /// The last line that has any text.
    pub fn last(&self) -> u32 {
        self.entries.back().map_or(0, |entry| entry.number)
    }

    pub fn has_passed(&self, number: u32) -> bool {
        number < self.number
    }

    pub fn has_dropped(&self, number: u32) -> bool {
        number <= self.dropped
    }

    /// The line `number`, unless it is empty or gone.
    pub fn line(&self, number: u32) -> Option<Line> {
        let index = self.entries.binary_search_by_key(&number, |entry| entry.number).ok()?;
        let bytes = self.bytes_of(&self.entries[index]);
        let is_legacy = str::from_utf8(&bytes).is_err();
        Some(Line { bytes, encoding: if is_legacy { self.legacy() } else { UTF_8 } })
    }

    /// The lines that have ended, unless one is gone.
    pub fn opening(&self) -> Option<Vec<u8>> {
        if self.dropped > 0 || self.number as usize > WINDOW_BYTES {
            return None;
        }
        let lines =
            (1..self.number).map(|number| self.line(number).map(|line| line.bytes).unwrap_or_default());
        Some(lines.flat_map(|line| line.into_iter().chain([b'\n'])).collect())
    }

    fn bytes_of(&self, entry: &Entry) -> Vec<u8> {
        let start = self.bytes.len() - (self.stored - entry.start) as usize;
        self.bytes.range(start..start + entry.length as usize).copied().collect()
    }

    fn legacy(&self) -> &'static Encoding {
        self.legacy.get_or_init(|| {
            let lines = self.entries.iter().map(|entry| self.bytes_of(entry));
            let foreign = lines.filter(|line| str::from_utf8(line).is_err());
            let mut sample = Vec::new();
            for line in foreign {
                sample.extend(line.into_iter().chain([b'\n']));
                if sample.len() >= SAMPLE_BYTES {
                    break;
                }
            }
            encoding_of(&sample)
        })
    }

    /// LF, CR, CR LF and CR CR LF each end one line.
    fn split(&mut self, bytes: &[u8]) {
        for piece in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            let (text, end) = match piece {
                [text @ .., end @ (b'\n' | b'\r')] => (text, Some(*end)),
                text => (text, None),
            };
            if !text.is_empty() {
                // No LF came, so each further CR ended an empty line.
                self.number = self.number.saturating_add(self.extra_returns.take().unwrap_or(0));
                self.store(text);
            }
            if let Some(end) = end {
                self.number = self.number.saturating_add(self.extra_returns.is_none().into());
                let extra = self.extra_returns.map_or(0, |extra| extra.saturating_add(1));
                self.extra_returns = (end == b'\r').then_some(extra);
            }
        }
    }

    fn store(&mut self, text: &[u8]) {
        while self.is_windowed
            && (self.bytes.len() + text.len() > WINDOW_BYTES || self.entries.len() >= WINDOW_LINES)
            && self.entries.len() > 1
            && let Some(oldest) = self.entries.pop_front()
        {
            self.bytes.drain(..oldest.length as usize);
            self.dropped = oldest.number;
        }
        if self.last() != self.number {
            self.entries.push_back(Entry { number: self.number, length: 0, start: self.stored });
        }
        if let Some(entry) = self.entries.back_mut() {
            let kept = &text[..text.len().min(LONGEST_LINE_BYTES - entry.length as usize)];
            entry.length += kept.len() as u32;
            self.stored += kept.len() as u64;
            self.bytes.extend(kept);
        }
    }
}
