//! Names the cause of a mistake in a line, and its likely repair.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use gcode_ir::Fault;
use gcode_lex::{Decimal, Token};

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

/// Refuses the character at `at`, which no token starts with.
pub(crate) fn character<T>(text: &[u8], at: usize) -> Checked<T> {
    if let Some(binary_at) = text[at..].iter().position(|&byte| is_binary(byte)) {
        return binary(text, at + binary_at);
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
        _ => refuse!(Fault::BadAddress, at, "`{}` is allowed only inside a comment", letter.escape_debug()),
    };
    refuse!(Fault::BadAddress, at, "`{letter}` is {what}: write `{plain}`")
}

/// What to say of the comment at `at`, which is not closed.
pub(crate) fn open_comment(text: &[u8], at: usize) -> &'static str {
    match text[at] {
        b'(' if part(&text[at..], text).contains('）') => {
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
        (Token::Letter(b'O') | Token::Name([b'O' | b'o', ..]), _) if follows_digit => letter_o(at),
        (Token::Letter(_), Some(Token::Symbol(b'-' | b'+'))) => match tokens.get(2) {
            Some((Token::Word(b'O', _) | Token::Letter(b'O'), span)) => letter_o(span.start),
            _ => refuse!(Fault::BadSign, at, "{spelled} needs one sign at most, and then a number"),
        },
        (Token::Letter(_), Some(Token::Symbol(b',')))
            if matches!(tokens.get(2), Some((Token::Number(_), _))) =>
        {
            refuse!(Fault::MissingValue, span.end, "write a decimal point here, not a comma")
        }
        (Token::Letter(_), _) => refuse!(Fault::MissingValue, at, "{spelled} has no number after it"),
        (Token::Name([_, b'O' | b'o', rest @ ..]), _)
            if rest.iter().filter(|byte| !b"Oo".contains(byte)).count() < 2 =>
        {
            refuse!(Fault::MissingValue, at, "`{spelled}` has the letter O where a zero is probably meant")
        }
        (Token::Name(_), _) => {
            refuse!(Fault::MissingValue, at, "`{spelled}` is not a word: each letter needs a number")
        }
        (Token::Number(_) | Token::Symbol(b'.'), _) if follows_digit => {
            refuse!(Fault::BadPoint, at, "a number can have only one decimal point")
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
