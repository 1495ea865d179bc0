//! One line to tokens. A word is a single token, so that a plain block needs no parser.

use core::ops::Range;

use logos::Logos;

use crate::{Decimal, LexError, Token};

/// The lexical rules in which controls differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Syntax {
    /// `( ... )` is a comment. Brackets inside it must pair up.
    pub round_comments: bool,
    /// `(` is a bracket, and no comment, wherever a value must follow.
    pub round_values: bool,
    /// `//` starts a comment that runs to the end of the line.
    pub slash_comments: bool,
    /// `/* ... */` is a comment.
    pub star_comments: bool,
}

impl Syntax {
    /// Comments in round brackets, and no others.
    pub const ISO: Self =
        Self { round_comments: true, round_values: false, slash_comments: false, star_comments: false };
    /// `/* ... */` comments, and round brackets that group or comment by where they stand.
    pub const C_LIKE: Self =
        Self { round_comments: true, round_values: true, slash_comments: false, star_comments: true };
}

// Serial transfers leave NUL, DC1 to DC4 and Ctrl-Z in a file, printing leaves form feeds, and joining two files
// leaves a byte-order mark. A0 is a no-break space, with C2 before it in UTF-8.
#[derive(Logos, Clone, Copy)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\r\x00\x0C\x11-\x14\x1A]+")]
#[logos(skip br"\xC2?\xA0|\xEF\xBB\xBF")]
enum Lexeme {
    #[regex(br"[A-Za-z]([ \t]|\xC2?\xA0)*([+-]([ \t]|\xC2?\xA0)*)?([0-9]+(\.[0-9]*)?|\.[0-9]+)")]
    Word,
    #[regex(br"[A-Za-z]+")]
    Letters,
    #[regex(br"[0-9]+(\.[0-9]*)?|\.[0-9]+")]
    Number,
    #[regex(br"[!-/:-@\[-`{-~]")]
    Symbol,
}

/// The tokens of one line, each with its range of bytes. It goes on after an error.
#[derive(Clone)]
pub struct Lexer<'text> {
    lexemes: logos::Lexer<'text, Lexeme>,
    syntax: Syntax,
    /// Whether a value must follow the last token, once there has been one.
    owes_value: Option<bool>,
}

impl<'text> Lexer<'text> {
    /// A lexer over `line`, which holds no line feed.
    pub fn new(line: &'text [u8], syntax: Syntax) -> Self {
        Self { lexemes: Lexeme::lexer(line), syntax, owes_value: None }
    }

    /// The fast path of `gcode-dialects`, and no part of the stable API. It takes the next token only if that is a
    /// `wanted` capital with a short number right behind it, in one pass where [`Iterator::next`] takes two.
    ///
    /// It gives the word's letter, value and bytes. `None` takes nothing, so go on with `next`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn next_plain_word(&mut self, wanted: impl Fn(u8) -> bool) -> Option<(u8, Decimal, Range<usize>)> {
        let (rest, at) = (self.lexemes.remainder(), self.lexemes.span().end);
        let ([b' ', letter @ b'A'..=b'Z', number @ ..] | [letter @ b'A'..=b'Z', number @ ..]) = rest else {
            return None;
        };
        if !wanted(*letter) {
            return None;
        }
        let ((value, length), start) = (Decimal::read_short(number)?, rest.len() - number.len() - 1);
        self.lexemes.bump(start + 1 + length);
        self.owes_value = self.syntax.round_values.then_some(false);
        Some((*letter, value, at + start..at + start + 1 + length))
    }

    fn symbol(&mut self, symbol: u8) -> Result<Token<'text>, LexError> {
        let rest = self.lexemes.remainder();
        match (symbol, rest) {
            (b';', _) => {
                self.lexemes.bump(rest.len());
                Ok(Token::BlockEnd(rest))
            }
            (b'(', _) if self.syntax.round_comments && self.owes_value != Some(true) => {
                self.comment(0, matching_bracket(rest), 1)
            }
            (b'/', [b'/', inside @ ..]) if self.syntax.slash_comments => {
                self.comment(1, Some(inside.len()), 0)
            }
            (b'/', [b'*', inside @ ..]) if self.syntax.star_comments => {
                self.comment(1, inside.windows(2).position(|pair| pair == b"*/"), 2)
            }
            _ => Ok(Token::Symbol(symbol)),
        }
    }

    /// Takes what is left of the opening mark, `length` bytes of text and the closing mark.
    fn comment(
        &mut self,
        open: usize,
        length: Option<usize>,
        close: usize,
    ) -> Result<Token<'text>, LexError> {
        let rest = self.lexemes.remainder();
        self.lexemes.bump(length.map_or(rest.len(), |length| open + length + close));
        length.map(|length| Token::Comment(&rest[open..open + length])).ok_or(LexError::UnclosedComment)
    }
}

fn matching_bracket(text: &[u8]) -> Option<usize> {
    let mut depth = 1_usize;
    text.iter().position(|&byte| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        depth == 0
    })
}

impl<'text> Iterator for Lexer<'text> {
    type Item = (Result<Token<'text>, LexError>, Range<usize>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let lexeme = self.lexemes.next()?;
        let token = match (lexeme, self.lexemes.slice()) {
            (Ok(Lexeme::Word), [letter, number @ ..]) => Decimal::read(number)
                .map(|value| Token::Word(letter.to_ascii_uppercase(), value))
                .ok_or(LexError::Digits),
            (Ok(Lexeme::Letters), [letter]) => Ok(Token::Letter(letter.to_ascii_uppercase())),
            (Ok(Lexeme::Letters), name) => Ok(Token::Name(name)),
            (Ok(Lexeme::Number), number) => Decimal::read(number).map(Token::Number).ok_or(LexError::Digits),
            (Ok(Lexeme::Symbol), &[symbol]) => self.symbol(symbol),
            _ => Err(LexError::Character),
        };
        if self.syntax.round_values {
            self.owes_value = match token {
                Ok(Token::Comment(_)) => self.owes_value,
                Ok(Token::Symbol(b'/' | b'%')) if self.owes_value.is_none() => None,
                Ok(Token::Symbol(b')' | b']') | Token::Word(..) | Token::Number(_)) => Some(false),
                _ => Some(true),
            };
        }
        Some((token, self.lexemes.span()))
    }
}
