//! What a search needs to know of a line. Nothing is parsed, so a mistake in a line that is only passed
//! over raises no alarm.

use gcode_lex::{Lexer, Token};

use crate::Dialect;

#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// The number of the program that starts here.
    pub(super) header: Option<u32>,
    pub(super) tape_mark: bool,
    pub(super) label: Option<u32>,
    /// Whether it holds anything but marks and comments.
    pub(super) has_code: bool,
    pub(super) bracket: Option<Bracket>,
}

/// One end of the loop with this number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Open(u32),
    Close(u32),
}

impl Outline {
    pub(super) fn of(text: &[u8], dialect: &Dialect) -> Self {
        let (mut outline, mut slashes) = (Self::default(), 0);
        if dialect.rules.is_sender_line(text) {
            return outline;
        }
        let mut keyword: Option<fn(u32) -> Bracket> = None;
        let mut tokens = Lexer::new(text, dialect.syntax).filter_map(|(token, _)| token.ok());
        while let Some(token) = tokens.next() {
            let first = !outline.has_code;
            let whole = |number: gcode_lex::Decimal| u32::try_from(number.scaled_exactly(0)?).ok();
            match token {
                Token::Comment(_) | Token::BlockEnd(_) => continue,
                Token::Symbol(b'%') if first => {
                    outline.tape_mark = true;
                    continue;
                }
                Token::Symbol(b'/') if first => {
                    slashes += 1;
                    continue;
                }
                Token::Word(b'O', number) if first => outline.header = whole(number),
                Token::Symbol(b':') if first => {
                    if let Some(Token::Number(number)) = tokens.next() {
                        outline.header = whole(number);
                    }
                }
                Token::Word(b'N', number) if first => outline.label = whole(number),
                // A skipped block can still be jumped to, but opens or closes no loop.
                _ if slashes > 1 || slashes == 1 && dialect.setup.block_skip => break,
                // A line of plain words holds no keyword.
                Token::Word(..) => return Self { has_code: true, ..outline },
                Token::Name(name) if name.eq_ignore_ascii_case(b"DO") => keyword = Some(Bracket::Open),
                Token::Name(name) if name.eq_ignore_ascii_case(b"END") => keyword = Some(Bracket::Close),
                Token::Number(number) => {
                    outline.bracket =
                        keyword.take().zip(whole(number)).map(|(end, id)| end(id)).or(outline.bracket);
                }
                _ => {}
            }
            outline.has_code = true;
        }
        outline
    }
}
