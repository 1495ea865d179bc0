//! Variables and expressions: assignments, and words whose value is computed.

mod expression;
mod grammar;
mod variables;

use alloc::vec::Vec;

use gcode_ir::Fault;
use gcode_lex::{Decimal, Token};

use crate::Rules;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::parse::Spanned;
use grammar::{Statement, Value};
use variables::Variables;

const FLOW_KEYWORDS: [&[u8]; 5] = [b"IF", b"GOTO", b"WHILE", b"DO", b"END"];
/// Bounds the parser's recursion, whatever a dialect asks for.
const DEEPEST_BRACKETS: usize = 32;

#[derive(Default)]
pub(crate) struct Macros {
    variables: Variables,
}

impl Macros {
    pub(crate) fn are_needed(tokens: &[Spanned<'_>]) -> bool {
        tokens.iter().any(|(token, _)| matches!(token, Token::Symbol(b'#' | b'[')) || is_flow_keyword(token))
    }

    /// Runs the rest of a line and returns its words. `alone` says that only a label came before it.
    pub(crate) fn run(
        &mut self,
        tokens: &[Spanned<'_>],
        alone: bool,
        rules: &Rules,
        inches: bool,
    ) -> Checked<Vec<Word>> {
        if let Some((_, span)) = tokens.iter().find(|(token, _)| is_flow_keyword(token)) {
            refuse!(Fault::Unsupported, span.start, "jumps, conditions and loops are not supported");
        }
        check_depth(tokens, rules.bracket_depth.min(DEEPEST_BRACKETS))?;
        let mut words = Vec::new();
        match grammar::parse(tokens)? {
            Statement::Assign { at, .. } if !alone => {
                refuse!(Fault::MacroMixed, at, "an assignment needs a block of its own")
            }
            Statement::Assign { at, variable, value } => {
                let number = variable.evaluate(&self.variables, rules)?.unwrap_or(0.0);
                let value = value.evaluate(&self.variables, rules)?;
                self.variables.set(number, value, rules, at)?;
            }
            Statement::Words(parsed) => {
                for (at, letter, value) in parsed {
                    let value = match value {
                        Value::Written(value) => Some(value),
                        Value::Computed(_) if matches!(letter, b'N' | b'O') => {
                            refuse!(Fault::BadVariable, at, "{} takes a plain number", char::from(letter))
                        }
                        Value::Computed(expression) => expression
                            .evaluate(&self.variables, rules)?
                            .map(|value| rounded(value, rules.decimals.saturating_add(inches.into()), at))
                            .transpose()?,
                    };
                    // An empty variable drops the word that it fills.
                    words.extend(value.map(|value| Word { letter, value, at }));
                }
            }
        }
        Ok(words)
    }
}

fn is_flow_keyword(token: &Token<'_>) -> bool {
    matches!(token, Token::Name(name) if FLOW_KEYWORDS.iter().any(|keyword| name.eq_ignore_ascii_case(keyword)))
}

fn check_depth(tokens: &[Spanned<'_>], deepest: usize) -> Checked<()> {
    let mut depth = 0_usize;
    for (token, span) in tokens {
        match token {
            Token::Symbol(b'[') if depth == deepest => {
                refuse!(Fault::BracketDepth, span.start, "brackets nest more than {deepest} deep")
            }
            Token::Symbol(b'[') => depth += 1,
            Token::Symbol(b']') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn rounded(value: f64, decimals: u8, at: usize) -> Checked<Decimal> {
    let digits = libm::round(value * libm::exp10(decimals.into())) as i64;
    match Decimal::new(digits, decimals) {
        Some(decimal) => Ok(decimal),
        None => refuse!(Fault::OutOfRange, at, "the value {value} is out of range"),
    }
}
