//! The macro engine's syntax and arithmetic. What a variable stands for is not known here.

mod arithmetic;
mod atoms;
mod expression;
mod grammar;

use gcode_lex::Token;

use crate::Dialect;
use crate::finding::Checked;
use crate::parse::Spanned;
pub(crate) use arithmetic::whole_part;
pub(crate) use expression::{Expression, Memory};
pub(crate) use grammar::{Statement, Value};

/// Whether `tokens` are meant as macro language, and are not just a mistake in plain words.
pub(crate) fn are_meant(tokens: &[Spanned<'_>], dialect: &Dialect) -> bool {
    let language = &dialect.language;
    let has_corners = dialect.rules.corners.is_some_and(|corners| corners.after_comma);
    tokens.iter().enumerate().any(|(index, (token, _))| match *token {
        Token::Symbol(b'*') => !language.star_letters.is_empty(),
        Token::Symbol(b',') => has_corners && matches!(tokens.get(index + 1), Some((Token::Word(..), _))),
        Token::Symbol(mark) => mark == language.bracket || language.sigils.contains(&mark),
        Token::Name(name) => {
            language.keywords.iter().any(|keyword| name.eq_ignore_ascii_case(keyword.as_bytes()))
        }
        _ => false,
    })
}

/// Parses the `tokens` of the line `text`.
pub(crate) fn parse(tokens: &[Spanned<'_>], text: &[u8], dialect: &Dialect) -> Checked<Statement> {
    grammar::parse(&atoms::of(tokens, text, dialect)?, tokens.last().map_or(0, |(_, span)| span.end))
}
