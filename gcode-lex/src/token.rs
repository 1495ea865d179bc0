//! What the lexer yields.

use crate::Decimal;

/// A piece of a block. Letters are ASCII upper case, however they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token<'text> {
    /// A letter and its number: `X-1.5`.
    Word(u8, Decimal),
    /// A letter with no number after it: the `X` of `X#1`.
    Letter(u8),
    /// Two or more letters in a row, as written: `GOTO`, `sin`.
    Name(&'text [u8]),
    /// A number with no letter before it. A sign there is a [`Token::Symbol`].
    Number(Decimal),
    /// An ASCII punctuation mark.
    Symbol(u8),
    /// A comment's text, without its marks. It may be in any encoding.
    Comment(&'text [u8]),
    /// A `;`, and all that follows it on the line.
    BlockEnd(&'text [u8]),
}

/// Why some bytes are not a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum LexError {
    /// A control character, or one beyond ASCII, outside a comment.
    #[error("this character is allowed only inside a comment")]
    Character,
    /// A number with more than 18 digits before its point.
    #[error("this number has too many digits")]
    Digits,
    /// The line ends inside a comment.
    #[error("this comment is not closed on its line")]
    UnclosedComment,
    /// Text that was parsed as a [`Decimal`] is none. The lexer never gives this.
    #[error("this is not a number")]
    NotNumber,
}
