//! Bytes to characters, for a person. The path never depends on how a comment is encoded.

mod legacy;
mod utf16;

use alloc::borrow::Cow;
use alloc::string::String;

use legacy::Legacy;
pub(crate) use utf16::Form;

/// A line or a whole file as characters, without its byte-order mark.
///
/// UTF-8 and UTF-16 are recognised. Anything else is taken for the likeliest of GBK, Big5 and Windows-1252,
/// and without the feature `explain` its characters beyond ASCII each become U+FFFD. A diagnostic's column
/// counts the characters that this gives for its line.
///
/// ```
/// assert_eq!(gcode_dialects::legible(b"\xFF\xFEG\x000\x00"), "G0");
/// ```
pub fn legible(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(Form::Wide(order)) = Form::of(bytes) {
        let mut text = String::new();
        order.decode(bytes, &mut text);
        return text.into();
    }
    let bytes = bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes);
    part(bytes, bytes)
}

pub(crate) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// `piece`, decoded as the `line` that it is a part of.
pub(crate) fn part<'a>(piece: &'a [u8], line: &[u8]) -> Cow<'a, str> {
    match str::from_utf8(line) {
        Ok(_) => String::from_utf8_lossy(piece),
        Err(_) => Legacy::likeliest(line).decode(piece),
    }
}

/// Whether `byte` is a control character that neither an editor nor a serial transfer leaves in a file.
pub(crate) fn is_binary(byte: u8) -> bool {
    matches!(byte, 0x01..=0x08 | 0x0E..=0x10 | 0x15..=0x19 | 0x1B..=0x1F | 0x7F)
}
