//! The grammar of a line that holds a variable or an expression.
//!
//! ```text
//! line     = "#" index "=" sum | { word | letter signed }
//! index    = number | "[" sum "]"
//! sum      = product { ("+" | "-" | OR | XOR) product }
//! product  = signed { ("*" | "/" | AND) signed }
//! signed   = { "+" | "-" } (index | "#" index | ATAN "[" sum "]" "/" "[" sum "]" | function "[" sum "]")
//! ```

use alloc::string::String;
use alloc::vec::Vec;

use chumsky::error::Cheap;
use chumsky::prelude::*;
use gcode_ir::Fault;
use gcode_lex::{Decimal, Token};

use super::expression::{Expression, Function, Operator, Step};
use crate::finding::{Checked, refuse};
use crate::parse::Spanned;

const FUNCTIONS: [(&[u8], Function); 14] = [
    (b"SIN", Function::Sin),
    (b"COS", Function::Cos),
    (b"TAN", Function::Tan),
    (b"ASIN", Function::Asin),
    (b"ACOS", Function::Acos),
    (b"SQRT", Function::Sqrt),
    (b"ABS", Function::Abs),
    (b"LN", Function::Ln),
    (b"EXP", Function::Exp),
    (b"ROUND", Function::Round),
    (b"FUP", Function::AwayFromZero),
    (b"FIX", Function::TowardZero),
    (b"BIN", Function::FromBcd),
    (b"BCD", Function::ToBcd),
];

pub(super) enum Statement {
    Assign {
        at: usize,
        variable: Expression,
        value: Expression,
    },
    /// Each word's place in the line, letter and value.
    Words(Vec<(usize, u8, Value)>),
}

pub(super) enum Value {
    Written(Decimal),
    Computed(Expression),
}

type Extra = extra::Err<Cheap>;

pub(super) fn parse(tokens: &[Spanned<'_>]) -> Checked<Statement> {
    let failed_at = match line().parse(tokens).into_result() {
        Ok(statement) => return Ok(statement),
        Err(errors) => errors.first().map_or(0, |error| error.span().start),
    };
    match &tokens[failed_at.min(tokens.len())..] {
        [(Token::Name(name), span), (Token::Symbol(b'['), _), ..] => {
            refuse!(
                Fault::UnknownFunction,
                span.start,
                "there is no function {}",
                String::from_utf8_lossy(name)
            )
        }
        [(Token::Word(..), span), ..] if matches!(tokens, [(Token::Symbol(b'#'), _), ..]) => {
            refuse!(Fault::MacroMixed, span.start, "an assignment needs a block of its own")
        }
        [(_, span), ..] => refuse!(Fault::MacroSyntax, span.start, "the statement cannot go on like this"),
        [] => refuse!(
            Fault::MacroSyntax,
            tokens.last().map_or(0, |(_, span)| span.end),
            "the statement is not complete"
        ),
    }
}

/// Whether `written` is `name`, or at least its first two letters.
fn abbreviates(written: &[u8], name: &[u8]) -> bool {
    name.get(..written.len()).is_some_and(|start| start.eq_ignore_ascii_case(written))
}

/// One token that `read` accepts, and its place in the line.
fn token<'a, T>(
    read: impl Fn(Token<'a>) -> Option<T> + Clone,
) -> impl Parser<'a, &'a [Spanned<'a>], (T, usize), Extra> + Clone {
    chumsky::primitive::select(move |(token, span): Spanned<'a>, _| Some((read(token)?, span.start)))
}

fn symbol<'a>(mark: u8) -> impl Parser<'a, &'a [Spanned<'a>], usize, Extra> + Clone {
    token(move |token| (token == Token::Symbol(mark)).then_some(())).map(|((), at)| at)
}

fn operator(token: Token<'_>) -> Option<Operator> {
    Some(match token {
        Token::Symbol(b'+') => Operator::Add,
        Token::Symbol(b'-') => Operator::Subtract,
        Token::Symbol(b'*') => Operator::Multiply,
        Token::Symbol(b'/') => Operator::Divide,
        Token::Name(name) if name.eq_ignore_ascii_case(b"AND") => Operator::And,
        Token::Name(name) if name.eq_ignore_ascii_case(b"OR") => Operator::Or,
        Token::Name(name) if name.eq_ignore_ascii_case(b"XOR") => Operator::Xor,
        _ => return None,
    })
}

/// Operands joined from left to right by any of `operators`.
fn chain<'a>(
    operand: impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone,
    operators: &'static [Operator],
) -> impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone {
    let link = token(move |token| operator(token).filter(|operator| operators.contains(operator)));
    operand
        .clone()
        .foldl(link.then(operand).repeated(), |left, ((operator, at), right)| left.join(operator, at, right))
}

fn index<'a>(
    sum: impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone,
) -> impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone {
    let number = token(|token| if let Token::Number(value) = token { Some(value.to_f64()) } else { None });
    number.map(|(value, at)| Expression::number(value, at)).or(sum.delimited_by(symbol(b'['), symbol(b']')))
}

fn signed<'a>(
    sum: impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone + 'a,
) -> impl Parser<'a, &'a [Spanned<'a>], Expression, Extra> + Clone {
    let bracketed = sum.clone().delimited_by(symbol(b'['), symbol(b']'));
    let variable = symbol(b'#').then(index(sum.clone())).map(|(at, number)| number.then(Step::Variable, at));
    let atan = token(|token| matches!(token, Token::Name(name) if abbreviates(name, b"ATAN")).then_some(()))
        .then(bracketed.clone().then_ignore(symbol(b'/')).then(bracketed.clone()))
        .map(|(((), at), (rise, run))| rise.join(Operator::Atan, at, run));
    let call = token(|token| {
        let Token::Name(written) = token else { return None };
        FUNCTIONS.iter().find(|(name, _)| abbreviates(written, name)).map(|&(_, function)| function)
    })
    .then(bracketed)
    .map(|((function, at), argument)| argument.then(Step::Function(function), at));
    let sign = symbol(b'-').map(Some).or(symbol(b'+').to(None));
    sign.repeated()
        .foldr(choice((index(sum), variable, atan, call)), |minus, operand| match minus {
            Some(at) => operand.then(Step::Negate, at),
            None => operand,
        })
        .boxed()
}

fn line<'a>() -> impl Parser<'a, &'a [Spanned<'a>], Statement, Extra> {
    let sum = recursive(|sum| {
        let product = chain(signed(sum), &[Operator::Multiply, Operator::Divide, Operator::And]);
        chain(product, &[Operator::Add, Operator::Subtract, Operator::Or, Operator::Xor])
    });
    let assignment = symbol(b'#')
        .then(index(sum.clone()).then_ignore(symbol(b'=')).then(sum.clone()))
        .map(|(at, (variable, value))| Statement::Assign { at, variable, value });
    let written =
        token(|token| if let Token::Word(letter, value) = token { Some((letter, value)) } else { None })
            .map(|((letter, value), at)| (at, letter, Value::Written(value)));
    let computed = token(|token| if let Token::Letter(letter) = token { Some(letter) } else { None })
        .then(signed(sum))
        .map(|((letter, at), value)| (at, letter, Value::Computed(value)));
    assignment.or(written.or(computed).repeated().collect().map(Statement::Words))
}
