//! G-code bytes to tokens with spans, without allocating.
//!
//! You need this crate for a tool that works on program text, such as a highlighter or a renumberer.
//! It does not know what a code means. Input is bytes, because comments come in many encodings.
//!
//! ```
//! use gcode_lex::{Lexer, Syntax, Token};
//!
//! let (token, span) = Lexer::new(b"(finish) x-.125", Syntax::ISO).last().unwrap();
//! let Ok(Token::Word(b'X', value)) = token else { panic!() };
//! assert_eq!((value.scaled(3), span), (Some(-125), 9..15));
//! ```
#![no_std]

mod decimal;
mod lexer;
mod token;

pub use decimal::Decimal;
pub use lexer::{Lexer, Syntax};
pub use token::{LexError, Token};
