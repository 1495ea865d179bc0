//! The grammar of a line that is more than plain words.
//!
//! ```text
//! line       = simple | IF group (jump | THEN simple) | [WHILE group] DO number | END number | { word }
//! simple     = sigil index "=" expression | jump
//! jump       = GOTO expression
//! word       = written | letter [sign] operand
//! expression = signed { operator signed }
//! signed     = { sign | "!" } operand
//! operand    = index | sigil index | function arguments
//! index      = number | group
//! ```

use alloc::boxed::Box;
use alloc::vec::Vec;

use chumsky::error::Cheap;
use chumsky::prelude::*;
use gcode_ir::Fault;
use gcode_lex::Decimal;

use super::atoms::{Atom, Placed};
use super::expression::{Expression, Step};
use crate::finding::{Checked, refuse};
use crate::{Function, Operator};

/// A parsed line. Each `at` is the byte of the line at which that part starts.
pub(crate) enum Statement {
    /// Each word's place, letter and value.
    Words(Vec<(usize, u8, Value)>),
    /// `variable` ends with the step that would read it.
    Assign {
        at: usize,
        variable: Expression,
        value: Expression,
    },
    Jump {
        at: usize,
        label: Expression,
    },
    If {
        condition: Expression,
        then: Box<Statement>,
    },
    While {
        at: usize,
        condition: Option<Expression>,
        id: f64,
    },
    End {
        at: usize,
        id: f64,
    },
}

pub(crate) enum Value {
    Written(Decimal),
    Computed(Expression),
}

type Extra = extra::Err<Cheap>;
type Rule<'a, T> = Boxed<'a, 'a, &'a [Placed], T, Extra>;

/// Parses the atoms of a line that is `length` bytes long.
pub(super) fn parse(atoms: &[Placed], length: usize) -> Checked<Statement> {
    let failed_at = match line().parse(atoms).into_result() {
        Ok(statement) => return Ok(statement),
        Err(errors) => errors.first().map_or(0, |error| error.span().start),
    };
    let is_statement = matches!(atoms, [(Atom::Sigil(_) | Atom::Keyword(_), _), ..]);
    match atoms.get(failed_at) {
        Some(&(Atom::Word(..), at)) if is_statement => {
            refuse!(Fault::MacroMixed, at, "a macro statement needs a block of its own")
        }
        Some(&(Atom::Keyword(_) | Atom::Assign, at)) if !is_statement => {
            refuse!(Fault::MacroMixed, at, "a macro statement needs a block of its own")
        }
        Some(&(_, at)) => refuse!(Fault::MacroSyntax, at, "the statement cannot go on like this"),
        None => refuse!(Fault::MacroSyntax, length, "the statement is not complete"),
    }
}

/// One atom that `read` accepts, and its place in the line.
fn atom<'a, T>(
    read: impl Fn(Atom) -> Option<T> + Clone,
) -> impl Parser<'a, &'a [Placed], (T, usize), Extra> + Clone {
    chumsky::primitive::select(move |(atom, at): Placed, _| Some((read(atom)?, at)))
}

fn exactly<'a>(wanted: Atom) -> impl Parser<'a, &'a [Placed], usize, Extra> + Clone {
    atom(move |atom| (atom == wanted).then_some(())).map(|((), at)| at)
}

fn number<'a>() -> impl Parser<'a, &'a [Placed], (f64, usize), Extra> + Clone {
    atom(|atom| if let Atom::Number(value) = atom { Some(value) } else { None })
}

/// A sign or a `!`, as the function that it applies.
fn prefix<'a>() -> impl Parser<'a, &'a [Placed], (Option<Function>, usize), Extra> + Clone {
    atom(|atom| match atom {
        Atom::Binary(Operator::Add, _) => Some(None),
        Atom::Binary(Operator::Subtract, _) => Some(Some(Function::Minus)),
        Atom::Function(Function::Not) => Some(Some(Function::Not)),
        _ => None,
    })
}

fn group<'a>(expression: Rule<'a, Expression>) -> Rule<'a, Expression> {
    expression.delimited_by(exactly(Atom::Open), exactly(Atom::Close)).boxed()
}

fn variable<'a>(expression: Rule<'a, Expression>) -> Rule<'a, (Expression, usize)> {
    let index = number().map(|(value, at)| Expression::number(value, at)).or(group(expression));
    let sigil = atom(|atom| if let Atom::Sigil(mark) = atom { Some(mark) } else { None });
    sigil.then(index).map(|((mark, at), index)| (index.then(Step::Variable(mark), at), at)).boxed()
}

fn operand<'a>(expression: Rule<'a, Expression>) -> Rule<'a, Expression> {
    let group = group(expression.clone());
    let over = atom(|atom| matches!(atom, Atom::Binary(Operator::Divide, _)).then_some(()));
    let bearing = exactly(Atom::Function(Function::Bearing))
        .then(group.clone().then_ignore(over).then(group.clone()))
        .map(|(at, (rise, run))| rise.join(run, Step::Operator(Operator::Bearing), at));
    let pair = expression.clone().then_ignore(exactly(Atom::Comma)).then(expression.clone());
    let tool_offset = exactly(Atom::Function(Function::ToolOffset))
        .then(pair.delimited_by(exactly(Atom::Open), exactly(Atom::Close)))
        .map(|(at, (part, number))| part.join(number, Step::ToolOffset, at));
    let name = atom(|atom| match atom {
        Atom::Function(Function::Bearing | Function::ToolOffset | Function::Not) => None,
        Atom::Function(function) => Some(function),
        _ => None,
    });
    let constant = number().map(|(value, at)| Expression::number(value, at));
    let simple = choice((constant, variable(expression).map(|(value, _)| value), group)).boxed();
    let call =
        name.then(simple.clone()).map(|((function, at), value)| value.then(Step::Function(function), at));
    choice((simple, call, bearing, tool_offset)).boxed()
}

fn expression<'a>() -> Rule<'a, Expression> {
    recursive(|expression| {
        let signed =
            prefix().repeated().foldr(operand(expression.boxed()), |(function, at), value| match function {
                Some(function) => value.then(Step::Function(function), at),
                None => value,
            });
        let link =
            atom(
                |atom| if let Atom::Binary(operator, level) = atom { Some((operator, level)) } else { None },
            );
        let links = link.then(signed.clone()).repeated().collect::<Vec<_>>();
        signed.then(links).map(|(first, links)| first.chain(links))
    })
    .boxed()
}

fn line<'a>() -> impl Parser<'a, &'a [Placed], Statement, Extra> {
    let (expression, keyword) = (expression(), |name| exactly(Atom::Keyword(name)));
    let assign = variable(expression.clone())
        .then_ignore(exactly(Atom::Assign))
        .then(expression.clone())
        .map(|((variable, at), value)| Statement::Assign { at, variable, value });
    let jump =
        keyword("GOTO").then(expression.clone()).map(|(at, label)| Statement::Jump { at, label }).boxed();
    let simple = assign.or(jump.clone()).boxed();
    let condition = group(expression.clone());
    let branch = keyword("IF")
        .then(condition.clone())
        .then(jump.or(keyword("THEN").ignore_then(simple.clone())))
        .map(|((_, condition), then)| Statement::If { condition, then: Box::new(then) });
    let start = keyword("WHILE")
        .ignore_then(condition)
        .or_not()
        .then(keyword("DO").ignore_then(number()))
        .map(|(condition, (id, at))| Statement::While { at, condition, id });
    let end = keyword("END").ignore_then(number()).map(|(id, at)| Statement::End { at, id });

    let written =
        atom(|atom| if let Atom::Word(letter, value) = atom { Some((letter, value)) } else { None })
            .map(|((letter, value), at)| (at, letter, Value::Written(value)));
    let sign = prefix().filter(|(function, _)| *function != Some(Function::Not));
    let computed = atom(|atom| if let Atom::Letter(letter) = atom { Some(letter) } else { None })
        .then(sign.or_not().then(operand(expression)))
        .map(|((letter, at), (sign, value))| match sign {
            Some((Some(_), minus)) => (at, letter, Value::Computed(value.then(Step::Negate, minus))),
            _ => (at, letter, Value::Computed(value)),
        });
    choice((simple, branch, start, end, written.or(computed).repeated().collect().map(Statement::Words)))
}
