//! The start of a file: passes over a title above the opening `%`, and refuses a file that is not text.
//!
//! A `%` may also stand only at the end, so what is above one counts as a title only if none of it could
//! be code and more text follows the mark.

use gcode_ir::Fault;
use gcode_lex::{Lexer, Syntax, Token};

use super::lines::{Lines, Mark, Next};
use crate::finding::{Checked, refuse};
use crate::text::is_binary;
use crate::{Tape, hints};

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
    hints::other_format(text)?;
    let mut syntax = Syntax::ISO;
    (syntax.slash_comments, syntax.star_comments) = (true, true);
    // A title may start as a block does, or have a macro's marks, but then it has text that is no word.
    let (mut is_blank, mut has_text, mut only_words) = (true, false, true);
    let (mut opens_block, mut has_command, mut has_axis) = (false, false, false);
    let (mut has_operator, mut has_variable) = (false, false);
    for (token, span) in Lexer::new(text, syntax) {
        match token {
            Ok(Token::Comment(_) | Token::BlockEnd(_)) => continue,
            Ok(Token::Symbol(b'%')) if is_blank => return Ok(Kind::TapeMark),
            Ok(Token::Word(b'G' | b'N' | b'O', _) | Token::Symbol(b':' | b'/')) if is_blank => {
                opens_block = true
            }
            Ok(Token::Word(b'G' | b'M', _)) => has_command = true,
            Ok(Token::Word(b'U' | b'W'..=b'Z', _)) => has_axis = true,
            Ok(Token::Word(..)) => {}
            Ok(Token::Symbol(b'=' | b'[')) => has_operator = true,
            Ok(Token::Symbol(b'#')) => (has_variable, only_words) = (true, false),
            Ok(Token::Name(name)) if name.eq_ignore_ascii_case(b"GOTO") => return Ok(Kind::Code),
            Err(_) if is_binary(text[span.start]) => return hints::binary(text, span.start),
            Ok(Token::Name(_)) | Err(_) => (has_text, only_words) = (true, false),
            _ => only_words = false,
        }
        is_blank = false;
    }
    let is_code = only_words && (has_command || has_axis)
        || opens_block && (has_axis || !has_text)
        || has_operator && (has_variable || !has_text);
    Ok(match is_code {
        true => Kind::Code,
        false if is_blank => Kind::Blank,
        false => Kind::Prose,
    })
}
