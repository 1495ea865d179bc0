//! Tokens to the atoms of the grammar. This is the one place that reads a dialect's spellings.

use alloc::string::String;
use alloc::vec::Vec;

use gcode_ir::Fault;
use gcode_lex::{Decimal, Token};

use crate::finding::{Checked, refuse};
use crate::parse::Spanned;
use crate::{Dialect, Function, Language, Operator};

/// Bounds the parser's recursion, whatever the limits allow.
const DEEPEST_BRACKETS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Atom {
    /// A corner's word has its letter in lower case.
    Word(u8, Decimal),
    Letter(u8),
    Number(f64),
    Sigil(u8),
    Open,
    Close,
    Comma,
    Assign,
    /// An operator and its level. A higher level binds tighter.
    Binary(Operator, u8),
    Function(Function),
    Keyword(&'static str),
}

/// An atom, and the byte of the line at which it starts.
pub(super) type Placed = (Atom, usize);

pub(super) fn of(tokens: &[Spanned<'_>], text: &[u8], dialect: &Dialect) -> Checked<Vec<Placed>> {
    let deepest =
        dialect.setup.limits.bracket_depth.unwrap_or(dialect.language.bracket_depth).min(DEEPEST_BRACKETS);
    let mut reader = Reader {
        deepest,
        language: dialect.language,
        atoms: Vec::with_capacity(tokens.len()),
        open: Vec::new(),
    };
    let corners = dialect.rules.corners.filter(|corners| corners.after_comma).map(|corners| corners.letters);
    let mut read_to = 0;
    for (token, span) in tokens {
        let (at, last) = (span.start, reader.atoms.last().map(|&(atom, _)| atom));
        let atom = match *token {
            _ if at < read_to => continue,
            Token::Word(letter, _) | Token::Letter(letter)
                if last == Some(Atom::Comma) && corners.is_some_and(|letters| letters.contains(&letter)) =>
            {
                reader.atoms.pop();
                match *token {
                    Token::Word(_, value) => Atom::Word(letter.to_ascii_lowercase(), value),
                    _ => Atom::Letter(letter.to_ascii_lowercase()),
                }
            }
            Token::Word(letter, value) => Atom::Word(letter, value),
            Token::Letter(letter) => Atom::Letter(letter),
            Token::Number(value) => Atom::Number(value.to_f64()),
            Token::Name(name) => {
                reader.name(name, at)?;
                continue;
            }
            _ => {
                let (atom, length) = reader.symbol(&text[at..], at, last)?;
                read_to = at + length;
                atom
            }
        };
        if matches!(last, Some(Atom::Function(function)) if function != Function::Not)
            && atom != Atom::Open
            && !dialect.language.bare_arguments
        {
            refuse!(Fault::MacroSyntax, at, "a function's argument needs brackets");
        }
        if atom == Atom::Assign && dialect.language.keywords.is_empty() {
            refuse!(Fault::MacroSyntax, at, "this control has no assignment statement");
        }
        reader.atoms.push((atom, at));
    }
    Ok(reader.atoms)
}

struct Reader<'a> {
    deepest: usize,
    language: &'a Language,
    atoms: Vec<Placed>,
    /// The closing bracket that each open one is waiting for.
    open: Vec<u8>,
}

fn starts_with(text: &[u8], start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()))
}

impl Reader<'_> {
    /// The longest operator or keyword that `text` starts with, and its length.
    fn reserved(&self, text: &[u8]) -> Option<(Atom, usize)> {
        let levels = self.language.operators.iter().zip(0..);
        let operators = levels.flat_map(|(level, rank)| {
            level.iter().map(move |&(name, operator)| (name, Atom::Binary(operator, rank)))
        });
        let keywords = self.language.keywords.iter().map(|&name| (name, Atom::Keyword(name)));
        let matching = operators.chain(keywords).filter(|(name, _)| starts_with(text, name));
        matching.map(|(name, atom)| (atom, name.len())).max_by_key(|&(_, length)| length)
    }

    fn function(&self, written: &[u8]) -> Option<Function> {
        let may_be_short = self.language.abbreviates && written.len() > 1;
        let fits = |name: &str| {
            let name = name.as_bytes();
            name.get(..if may_be_short { written.len() } else { name.len() })
                .is_some_and(|name| name.eq_ignore_ascii_case(written))
        };
        self.language.functions.iter().find(|(name, _)| fits(name)).map(|&(_, function)| function)
    }

    /// Letters in a row can be several names, since no blanks are needed: `#1GTABS[#2]`.
    fn name(&mut self, mut letters: &[u8], mut at: usize) -> Checked<()> {
        while !letters.is_empty() {
            let function = self.function(letters).map(|function| (Atom::Function(function), letters.len()));
            let Some((atom, length)) = function.or_else(|| self.reserved(letters)) else {
                let name = String::from_utf8_lossy(letters);
                refuse!(Fault::UnknownFunction, at, "`{name}` is not a function or a keyword of this control")
            };
            self.atoms.push((atom, at));
            (letters, at) = (&letters[length..], at + length);
        }
        Ok(())
    }

    /// The atom that the punctuation at the start of `text` spells, and its length.
    fn symbol(&mut self, text: &[u8], at: usize, last: Option<Atom>) -> Checked<(Atom, usize)> {
        let (language, mark) = (self.language, text.first().copied().unwrap_or_default());
        if let Some(operator) = self.reserved(text) {
            return Ok(operator);
        }
        let atom = match mark {
            b'*' if matches!(last, Some(Atom::Letter(letter)) if language.star_letters.contains(&letter)) => {
                Atom::Sigil(b'#')
            }
            _ if language.sigils.contains(&mark) => Atom::Sigil(mark),
            b'[' | b'('
                if mark == language.bracket || mark == b'[' && last == Some(Atom::Keyword("WHILE")) =>
            {
                if self.open.len() == self.deepest {
                    refuse!(Fault::BracketDepth, at, "brackets nest more than {} deep", self.deepest);
                }
                self.open.push(if mark == b'[' { b']' } else { b')' });
                Atom::Open
            }
            _ if self.open.pop_if(|closing| *closing == mark).is_some() => Atom::Close,
            b',' => Atom::Comma,
            b'=' => Atom::Assign,
            _ => match self.function(&[mark]) {
                Some(function) => Atom::Function(function),
                None => refuse!(
                    Fault::MacroSyntax,
                    at,
                    "`{}` has no meaning here on this control",
                    char::from(mark)
                ),
            },
        };
        Ok((atom, 1))
    }
}
