//! One line to the words of a block, and a statement if it is more than words.
//!
//! A line of plain words goes straight from tokens to the block, with no parser and no allocation. At the
//! first variable, bracket or keyword the rest of the line is handed to the macro parser.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use gcode_ir::Fault;
use gcode_lex::{Decimal, LexError, Lexer, Syntax, Token};

use crate::block::{Block, Word};
use crate::finding::{Checked, Warnings, refuse};
use crate::macros::Statement;
use crate::{Dialect, hints, macros};

pub(crate) type Spanned<'text> = (Token<'text>, Range<usize>);

/// What a line holds besides its leading plain words.
pub(crate) enum Rest {
    Nothing,
    /// Only the mark that ends a block.
    BlockEnd,
    /// It starts with `%`.
    TapeMark,
    Statement(Box<Statement>),
}

pub(crate) struct LineParser<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) block: &'a mut Block,
    pub(crate) warnings: &'a mut Warnings,
}

impl LineParser<'_> {
    /// Fills the block with the plain words that `text` starts with.
    #[inline]
    pub(crate) fn parse(mut self, text: &[u8]) -> Checked<Rest> {
        self.block.clear();
        let Dialect { syntax, rules, setup, .. } = self.dialect;
        if text.len() > rules.line_bytes && stored_length(text) > rules.line_bytes {
            let message = format_args!("this line is longer than {} bytes", rules.line_bytes);
            self.warnings.depart(Fault::LineTooLong, rules.line_bytes, message)?;
        }
        if rules.is_sender_line(text) {
            return Ok(Rest::Nothing);
        }
        let mut tokens = Lexer::new(text, *syntax);
        // P and T have their digits counted, an O may be a mistake for a zero, and an E may be an exponent.
        while let Some((letter, value, span)) =
            tokens.next_plain_word(|letter| !matches!(letter, b'E' | b'O' | b'P' | b'T'))
        {
            self.block.insert(Word::new(letter, value, span.start), self.dialect, self.warnings)?;
            if span.end == text.len() && !rules.bare_blocks {
                return Ok(Rest::Nothing);
            }
        }
        let (mut slashes, mut rest) = (0, Rest::Nothing);
        while let Some((token, span)) = tokens.next() {
            match token {
                Ok(Token::Word(letter, value)) => {
                    let mut word = Word::new(letter, value, span.start);
                    match letter {
                        b'P' | b'T' => {
                            word.digits =
                                text[span].iter().filter(|byte| byte.is_ascii_digit()).count().min(99) as u8
                        }
                        b'E' => word.is_joined = hints::follows_digit(text, span.start),
                        b'O' if hints::follows_digit(text, span.start) => return hints::letter_o(span.start),
                        _ => {}
                    }
                    self.block.insert(word, self.dialect, self.warnings)?;
                }
                Ok(Token::Symbol(b'/')) if self.block.contents().next().is_none() => {
                    slashes += 1;
                    if slashes > 1 || setup.block_skip {
                        return Ok(rest);
                    }
                }
                Ok(Token::Symbol(b'%')) if self.block.contents().next().is_none() => rest = Rest::TapeMark,
                Ok(Token::Symbol(b':'))
                    if self.block.contents().next().is_none()
                        && text.get(span.end).is_some_and(u8::is_ascii_digit) =>
                {
                    let Some((Ok(Token::Number(number)), _)) = tokens.next() else {
                        refuse!(Fault::OutOfRange, span.end, "{}", LexError::Digits)
                    };
                    self.block.insert(Word::new(b'O', number, span.start), self.dialect, self.warnings)?;
                }
                Ok(Token::Comment(_)) => self.note_comment(span.start)?,
                _ => {
                    let mut tokens = self.significant(core::iter::once((token, span)).chain(tokens), text)?;
                    tokens.pop_if(|(last, _)| rules.star_ends_block && *last == Token::Symbol(b'*'));
                    self.take_bare_letters(&mut tokens)?;
                    if matches!(text.trim_ascii(), b";" | b"*") && !rules.bare_blocks {
                        rest = Rest::BlockEnd;
                    }
                    if macros::are_meant(&tokens, self.dialect) {
                        rest = Rest::Statement(Box::new(macros::parse(&tokens, text, self.dialect)?));
                    } else {
                        hints::diagnose(&tokens, text)?;
                    }
                    break;
                }
            }
        }
        if rules.bare_blocks && self.block.len() == 0 && matches!(rest, Rest::Nothing) {
            self.warnings.depart(
                Fault::EmptyBlock,
                0,
                format_args!("this control wants a command on every line"),
            )?;
        }
        Ok(rest)
    }

    /// Makes words of the letters that name axes after the one code that allows that.
    fn take_bare_letters(&mut self, tokens: &mut Vec<Spanned<'_>>) -> Checked<()> {
        let code = self.dialect.rules.bare_letters_after;
        if !self.block.g_codes.iter().any(|word| Some(word.code()) == code) {
            return Ok(());
        }
        for (token, span) in core::mem::take(tokens) {
            let mut insert = |letter: u8, value| {
                self.block.insert(
                    Word::new(letter.to_ascii_uppercase(), value, span.start),
                    self.dialect,
                    self.warnings,
                )
            };
            match token {
                Token::Word(letter, value) => insert(letter, value)?,
                Token::Letter(letter) => insert(letter, Decimal::default())?,
                Token::Name(letters) => {
                    letters.iter().try_for_each(|&letter| insert(letter, Decimal::default()))?
                }
                _ => tokens.push((token, span)),
            }
        }
        Ok(())
    }

    fn note_comment(&mut self, at: usize) -> Checked<()> {
        if !self.dialect.rules.bare_blocks {
            return Ok(());
        }
        self.warnings.depart(Fault::BadAddress, at, format_args!("this control knows no comments"))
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
                Ok(Token::BlockEnd(rest)) if looks_like_code(rest, self.dialect.syntax) => {
                    let message =
                        format_args!("the words after `;` do not run: give them a line of their own");
                    self.warnings.warn(Fault::Ignored, span.start, message);
                }
                Ok(Token::Comment(_) | Token::BlockEnd(_)) => self.note_comment(span.start)?,
                Ok(Token::Word(b'O', _)) if hints::follows_digit(text, span.start) => {
                    return hints::letter_o(span.start);
                }
                Ok(token) => kept.push((token, span)),
                Err(LexError::UnclosedComment) => {
                    let message = hints::open_comment(text, span.start);
                    if !self.dialect.rules.open_comments {
                        refuse!(Fault::UnclosedComment, span.start, "{message}");
                    }
                    self.warnings.warn(Fault::UnclosedComment, span.start, format_args!("{message}"));
                }
                Err(error @ LexError::Digits) => refuse!(Fault::OutOfRange, span.start, "{error}"),
                Err(_) => return hints::character(text, span.start),
            }
        }
        Ok(kept)
    }
}

/// A control does not store the leader and the marks of a serial transfer.
#[cold]
fn stored_length(text: &[u8]) -> usize {
    text.iter().filter(|byte| !matches!(byte, 0 | 0x11..=0x14 | 0x1A)).count()
}

fn looks_like_code(text: &[u8], syntax: Syntax) -> bool {
    let mut tokens = Lexer::new(text, syntax).map(|(token, _)| token);
    matches!(tokens.next(), Some(Ok(Token::Word(..))))
        && tokens.all(|token| matches!(token, Ok(Token::Word(..) | Token::Comment(_) | Token::BlockEnd(_))))
}
