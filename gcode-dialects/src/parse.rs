//! One line to the words of a block.
//!
//! A line of plain words goes straight from tokens to the block, with no parser and no allocation. At the
//! first `#`, `[` or keyword the rest of the line is handed to the macro parser.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use gcode_ir::Fault;
use gcode_lex::{LexError, Lexer, Syntax, Token};

use crate::Dialect;
use crate::block::{Block, Word};
use crate::finding::{Checked, Warnings, refuse};
use crate::macros::Macros;

pub(crate) type Spanned<'text> = (Token<'text>, Range<usize>);

pub(crate) struct LineParser<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) block: &'a mut Block,
    pub(crate) macros: &'a mut Macros,
    pub(crate) warnings: &'a mut Warnings,
    pub(crate) inches: bool,
}

impl LineParser<'_> {
    /// Fills the block from `text`, and tells whether the line starts with the tape mark `%`.
    pub(crate) fn parse(mut self, text: &[u8]) -> Checked<bool> {
        self.block.clear();
        let (syntax, longest) = (self.dialect.syntax, self.dialect.rules.line_bytes);
        if text.len() > longest {
            self.warnings.depart(
                Fault::LineTooLong,
                longest,
                format_args!("this line is longer than {longest} bytes"),
            )?;
        }
        let mut tokens = Lexer::new(text, syntax);
        let (mut slashes, mut tape_mark) = (0, false);
        while let Some((token, span)) = tokens.next() {
            match token {
                Ok(Token::Word(letter, value)) => self.insert(Word { letter, value, at: span.start })?,
                Ok(Token::Symbol(b'/')) if self.block.len() == 0 => {
                    slashes += 1;
                    if slashes > 1 || self.dialect.setup.block_skip {
                        break;
                    }
                }
                Ok(Token::Symbol(b'%')) if self.block.len() == 0 => tape_mark = true,
                Ok(Token::Comment(_)) => {}
                _ => {
                    let rest = self.significant(core::iter::once((token, span)).chain(tokens), text)?;
                    self.parse_rest(&rest, text)?;
                    break;
                }
            }
        }
        Ok(tape_mark)
    }

    #[inline]
    fn insert(&mut self, word: Word) -> Checked<()> {
        self.block.insert(word, self.dialect.setup.repeats_alarm, self.warnings)
    }

    /// Collects what is left of the block. That is nothing, and so no allocation, after a plain `;`.
    fn significant<'text>(
        &mut self,
        tokens: impl Iterator<Item = (Result<Token<'text>, LexError>, Range<usize>)>,
        text: &[u8],
    ) -> Checked<Vec<Spanned<'text>>> {
        let mut kept = Vec::new();
        for (token, span) in tokens {
            match token {
                Ok(Token::Comment(_)) => {}
                Ok(Token::BlockEnd(rest)) if looks_like_code(rest, self.dialect.syntax) => {
                    let message =
                        format_args!("the words after `;` do not run: give them a line of their own");
                    self.warnings.warn(Fault::Ignored, span.start, message);
                }
                Ok(Token::BlockEnd(_)) => {}
                Ok(token) => kept.push((token, span)),
                Err(_) if text.starts_with(b"\xFF\xFE") || text.starts_with(b"\xFE\xFF") => {
                    refuse!(Fault::Unreadable, 0, "this file is UTF-16: save it as UTF-8 or ASCII")
                }
                Err(error @ LexError::UnclosedComment) => {
                    refuse!(Fault::UnclosedComment, span.start, "{error}")
                }
                Err(error @ LexError::Digits) => refuse!(Fault::OutOfRange, span.start, "{error}"),
                Err(error) => refuse!(Fault::BadAddress, span.start, "{error}"),
            }
        }
        Ok(kept)
    }

    fn parse_rest(&mut self, tokens: &[Spanned<'_>], text: &[u8]) -> Checked<()> {
        if !Macros::are_needed(tokens) {
            return diagnose(tokens, text);
        }
        let alone = self.block.len() == usize::from(self.block.get(b'N').is_some());
        for word in self.macros.run(tokens, alone, &self.dialect.rules, self.inches)? {
            self.insert(word)?;
        }
        Ok(())
    }
}

fn looks_like_code(text: &[u8], syntax: Syntax) -> bool {
    let mut tokens = Lexer::new(text, syntax).map(|(token, _)| token);
    matches!(tokens.next(), Some(Ok(Token::Word(..))))
        && tokens.all(|token| matches!(token, Ok(Token::Word(..) | Token::Comment(_) | Token::BlockEnd(_))))
}

/// Names the mistake in tokens that start with something other than a word.
fn diagnose(tokens: &[Spanned<'_>], text: &[u8]) -> Checked<()> {
    let Some((first, span)) = tokens.first() else { return Ok(()) };
    let (at, spelled) = (span.start, String::from_utf8_lossy(&text[span.clone()]));
    let follows_digit = text[..at].last().is_some_and(|byte| byte.is_ascii_digit() || *byte == b'.');
    match (first, tokens.get(1).map(|(token, _)| token)) {
        (Token::Letter(b'N'), None) => Ok(()),
        (Token::Letter(_), Some(Token::Symbol(b'-' | b'+'))) => {
            refuse!(Fault::BadSign, at, "{spelled} needs one sign at most, and then a number")
        }
        (Token::Letter(_), _) => refuse!(Fault::MissingValue, at, "{spelled} has no number after it"),
        (Token::Name([_, b'O' | b'o', ..]), _) => {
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
        (Token::Symbol(b','), Some(Token::Word(b'L' | b'R', _))) => {
            refuse!(Fault::Unsupported, at, "corner chamfers and fillets (`,L` and `,R`) are not supported")
        }
        (Token::Symbol(b','), Some(Token::Number(_))) if follows_digit => {
            refuse!(Fault::BadAddress, at, "write a decimal point here, not a comma")
        }
        _ => refuse!(Fault::BadAddress, at, "`{spelled}` has no meaning here"),
    }
}
