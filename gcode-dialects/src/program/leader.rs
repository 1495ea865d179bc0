//! The start of a file: passes over a title above the opening `%`, and refuses a file that is not text.
//!
//! A `%` may also stand only at the end, so what is above one counts as a title only if none of it could
//! be code and more text follows the mark.

use gcode_ir::Fault;
use gcode_lex::{Lexer, Syntax, Token};

use super::lines::{Lines, Mark, Next};
use crate::Tape;
use crate::finding::{Checked, refuse};
use crate::text::is_binary;

/// How many lines a title may take, with its mark and the line after that.
const MOST_LINES: u32 = 16;

#[derive(Clone, Copy)]
pub(super) enum Leader {
    /// Only blank lines and comments have come.
    Open,
    /// Text that may be a title starts at `title`, and `mark` is before the `%` under it.
    Looking { title: Mark, lines: u32, mark: Option<Mark> },
    /// The program starts here.
    Over(Mark),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Blank,
    TapeMark,
    Code,
    Prose,
}

impl Leader {
    /// The next line that is no part of a title.
    #[cold]
    pub(super) fn advance(&mut self, lines: &mut Lines, tape: &mut dyn Tape) -> Checked<Next> {
        loop {
            let next = lines.advance(tape)?;
            let kind = match next {
                Next::Starved => return Ok(next),
                Next::End => None,
                Next::Line => Some(kind_of(lines.text())?),
            };
            let (title, seen, mark) = match (*self, kind) {
                (Self::Looking { title, lines, mark }, _) => (title, lines + 1, mark),
                (Self::Open, Some(Kind::Prose)) => (lines.before(), 1, None),
                (_, Some(Kind::Blank)) => return Ok(next),
                _ => {
                    *self = Self::Over(Mark::default());
                    return Ok(next);
                }
            };
            let may_go_on = seen < MOST_LINES && lines.keeps_after_next(title);
            let (start, resume) = match (kind, mark) {
                (Some(Kind::Code | Kind::Prose), Some(mark)) => (mark, mark),
                (Some(Kind::Blank | Kind::Prose | Kind::TapeMark), _) if may_go_on => {
                    let mark = (kind == Some(Kind::TapeMark)).then(|| lines.before()).or(mark);
                    *self = Self::Looking { title, lines: seen, mark };
                    continue;
                }
                _ => (Mark::default(), title),
            };
            *self = Self::Over(start);
            if !lines.go_to(resume, tape.can_seek()) {
                refuse!(Fault::Limit, 0, "the text above this line is too long to keep of a stream");
            }
            return lines.advance(tape);
        }
    }
}

fn kind_of(text: &[u8]) -> Checked<Kind> {
    for (magic, name) in [(&b"%PDF-"[..], "PDF"), (b"{\\rtf", "rich text"), (b"PK\x03\x04", "ZIP or office")]
    {
        if text.starts_with(magic) {
            refuse!(Fault::Unreadable, 0, "this is a {name} file: save the program as plain text");
        }
    }
    let mut syntax = Syntax::ISO;
    (syntax.slash_comments, syntax.star_comments) = (true, true);
    let (mut kind, mut only_words, mut commands) = (Kind::Blank, true, false);
    for (token, span) in Lexer::new(text, syntax) {
        let first = kind == Kind::Blank;
        match token {
            Ok(Token::Comment(_) | Token::BlockEnd(_)) => continue,
            Ok(Token::Symbol(b'%')) if first => return Ok(Kind::TapeMark),
            Ok(Token::Word(b'G' | b'N' | b'O', _) | Token::Symbol(b':' | b'/')) if first => {
                return Ok(Kind::Code);
            }
            Ok(Token::Symbol(b'=' | b'[')) => kind = Kind::Code,
            Ok(Token::Name(name)) if name.eq_ignore_ascii_case(b"GOTO") => kind = Kind::Code,
            Ok(Token::Word(letter, _)) => commands |= b"GMUWXYZ".contains(&letter),
            Err(_) if is_binary(text[span.start]) => return crate::hints::binary(text, span.start),
            _ => only_words = false,
        }
        if kind == Kind::Blank {
            kind = Kind::Prose;
        }
    }
    Ok(if only_words && commands { Kind::Code } else { kind })
}
