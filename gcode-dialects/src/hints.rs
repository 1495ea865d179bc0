//! Names the cause of a mistake in a line, and its likely repair.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use gcode_ir::Fault;
use gcode_lex::{Decimal, LexError, Token};

use crate::Dialect;
use crate::finding::{Checked, refuse};
use crate::parse::Spanned;
use crate::text::{is_binary, part};

pub(crate) fn follows_digit(text: &[u8], at: usize) -> bool {
    text[..at].last().is_some_and(|byte| byte.is_ascii_digit() || *byte == b'.')
}

pub(crate) fn letter_o<T>(at: usize) -> Checked<T> {
    refuse!(Fault::MissingValue, at, "this number has the letter O where a zero is probably meant")
}

pub(crate) fn binary<T>(text: &[u8], at: usize) -> Checked<T> {
    refuse!(
        Fault::Unreadable,
        at,
        "byte {:#04x} is not text: this is a binary file, or it was damaged in transfer",
        text[at]
    )
}

/// Refuses a line that opens a file of another format. Without this it is refused all the same, as bad code.
pub(crate) fn other_format(text: &[u8]) -> Checked<()> {
    let name = match text {
        _ if !cfg!(feature = "explain") => return Ok(()),
        [b'%', b'P', b'D', b'F', b'-', ..] => "PDF",
        [b'{', b'\\', b'r', b't', b'f', ..] => "rich text",
        [b'P', b'K', 3, 4, ..] => "ZIP or office",
        _ => return Ok(()),
    };
    refuse!(Fault::Unreadable, 0, "this is a {name} file: save the program as plain text")
}

/// Refuses the character at `at`, which no token starts with.
pub(crate) fn character<T>(text: &[u8], at: usize) -> Checked<T> {
    if let Some(binary_at) = text[at..].iter().position(|&byte| is_binary(byte)) {
        return binary(text, at + binary_at);
    }
    if !cfg!(feature = "explain") {
        refuse!(Fault::BadAddress, at, "{}", LexError::Character);
    }
    let letter = part(&text[at..], text).chars().next().unwrap_or_default();
    let (what, plain) = match letter {
        '\u{3000}' => refuse!(Fault::BadAddress, at, "this is a full-width space: write a plain one"),
        '\u{FF01}'..='\u{FF5E}' => ("full-width", char::from((u32::from(letter) - 0xFEE0) as u8)),
        '。' => ("full-width", '.'),
        '、' => ("full-width", ','),
        '【' => ("full-width", '['),
        '】' => ("full-width", ']'),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", '-'),
        _ => {
            // To tell which other characters can be seen takes Unicode's tables.
            let shown: &dyn core::fmt::Display =
                if cfg!(feature = "explain") { &letter.escape_debug() } else { &letter.escape_default() };
            refuse!(Fault::BadAddress, at, "`{shown}` is allowed only inside a comment")
        }
    };
    refuse!(Fault::BadAddress, at, "`{letter}` is {what}: write `{plain}`")
}

/// What to say of the comment at `at`, which is not closed.
pub(crate) fn open_comment(text: &[u8], at: usize) -> &'static str {
    match text[at] {
        b'(' if cfg!(feature = "explain") && part(&text[at..], text).contains('）') => {
            "this comment is not closed: its `）` is full-width, so write `)`"
        }
        b'(' => "this comment is not closed on its line: give each `(` its `)`",
        _ => "this comment is not closed on its line: end it with `*/`",
    }
}

/// Names the mistake in tokens that start with something other than a word.
pub(crate) fn diagnose(tokens: &[Spanned<'_>], text: &[u8]) -> Checked<()> {
    let Some((first, span)) = tokens.first() else { return Ok(()) };
    let (at, spelled) = (span.start, String::from_utf8_lossy(&text[span.clone()]));
    let follows_digit = follows_digit(text, at);
    match (first, tokens.get(1).map(|(token, _)| token)) {
        (Token::Letter(b'N'), None) => Ok(()),
        (Token::Letter(_), Some(_)) if cfg!(feature = "explain") && text.get(span.end) == Some(&0) => {
            refuse!(
                Fault::Unreadable,
                at,
                "the letters have NULs between them, as in UTF-32 or unmarked UTF-16: save the file as UTF-8"
            )
        }
        (Token::Letter(b'O') | Token::Name([b'O' | b'o', ..]), _) if follows_digit => letter_o(at),
        (Token::Letter(_), Some(Token::Symbol(b'-' | b'+'))) => match tokens.get(2) {
            Some((Token::Word(b'O', _) | Token::Letter(b'O'), span)) => letter_o(span.start),
            _ => refuse!(Fault::BadSign, at, "{spelled} needs one sign at most, and then a number"),
        },
        (Token::Letter(_), Some(Token::Symbol(b',')))
            if cfg!(feature = "explain") && matches!(tokens.get(2), Some((Token::Number(_), _))) =>
        {
            refuse!(Fault::MissingValue, span.end, "write a decimal point here, not a comma")
        }
        (Token::Letter(_), _) => refuse!(Fault::MissingValue, at, "{spelled} has no number after it"),
        (Token::Name([_, b'O' | b'o', rest @ ..]), _)
            if cfg!(feature = "explain") && rest.iter().filter(|byte| !b"Oo".contains(byte)).count() < 2 =>
        {
            refuse!(Fault::MissingValue, at, "`{spelled}` has the letter O where a zero is probably meant")
        }
        (Token::Name(_), _) => {
            refuse!(Fault::MissingValue, at, "`{spelled}` is not a word: each letter needs a number")
        }
        (Token::Number(_) | Token::Symbol(b'.'), _) if follows_digit => {
            refuse!(Fault::BadPoint, at, "a number can have only one decimal point")
        }
        (Token::Number(_), _) if cfg!(feature = "explain") && text[..at].trim_ascii() == b"/" => {
            refuse!(Fault::MissingAddress, at, "there is only one block skip: write `/` with no number")
        }
        (Token::Number(_), None)
            if cfg!(feature = "explain")
                && spelled.starts_with('0')
                && matches!(text[..at].trim_ascii(), b"" | b"%") =>
        {
            refuse!(
                Fault::MissingAddress,
                at,
                "`{spelled}` has no letter before it: a program's number starts with the letter O, not a zero"
            )
        }
        (Token::Number(_) | Token::Symbol(b'-' | b'+'), _) => {
            refuse!(Fault::MissingAddress, at, "`{spelled}` has no letter before it")
        }
        (Token::Symbol(b','), Some(Token::Number(_))) if follows_digit => {
            refuse!(Fault::BadAddress, at, "write a decimal point here, not a comma")
        }
        _ => refuse!(Fault::BadAddress, at, "`{spelled}` has no meaning here"),
    }
}

/// The end of a sentence that names the other built-in controls that have this G code, if any has.
pub(crate) fn other_dialects(code: Decimal, own: &Dialect) -> String {
    // To ask them would link them all into firmware that needs one.
    let names = if cfg!(feature = "explain") { Dialect::NAMES } else { return String::new() };
    let has_code =
        |other: &Dialect| other.g_codes.iter().any(|row| Some(row.tenths.into()) == code.scaled_exactly(1));
    let others = names.iter().filter(|&&name| name != own.name).filter_map(|name| Dialect::named(name));
    match &others.filter(has_code).map(|other| other.name).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => format!(", but of the {only}: check the dialect"),
        [some @ .., last] => format!(", but of the {} and {last}: check the dialect", some.join(", ")),
    }
}

/// The end of a sentence that names a built-in control on which this M code is a jump, if there is one. Other
/// meanings are not told, since builders use the same numbers for what they like.
#[cfg(feature = "explain")]
pub(crate) fn other_jump(code: Decimal) -> String {
    let is_jump = |row: &crate::MCode| {
        matches!(row.meaning, crate::MMeaning::Jump(_)) && Some(row.number.into()) == code.scaled_exactly(0)
    };
    let mut dialects = Dialect::NAMES.iter().filter_map(|name| Dialect::named(name));
    let other = dialects.find(|other| other.m_codes.iter().any(is_jump));
    other
        .map(|other| format!(", but on the {} it jumps, so check the dialect", other.name))
        .unwrap_or_default()
}
