//! Expressions in postfix order, so that a long one needs no recursion to evaluate or to drop.

use alloc::vec;
use alloc::vec::Vec;

use gcode_ir::{Fault, Figure};

use super::whole_part;
use crate::finding::{Checked, refuse};
use crate::{Dialect, Function, Operator, VariableName};

/// The most values that can wait for their operator.
const MOST_PENDING: usize = 48;

/// An operator with its level, and its place in the line.
type Link = ((Operator, u8), usize);

/// What an expression can read.
pub(crate) trait Memory {
    fn dialect(&self) -> &Dialect;

    fn read(&mut self, name: VariableName, at: usize) -> Checked<Option<f64>>;

    fn tool_offset(&self, part: f64, number: f64, at: usize) -> Checked<f64>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Number(f64),
    /// Replaces a number by the variable that it names after this sigil.
    Variable(u8),
    /// A word's sign. It leaves an empty value empty, so that `X-#1` is dropped as `X#1` is.
    Negate,
    Function(Function),
    Operator(Operator),
    ToolOffset,
}

/// Steps, each with the byte of the line that it came from.
#[derive(Clone, Debug)]
pub(crate) struct Expression(Vec<(Step, usize)>);

impl Expression {
    pub(super) fn number(value: f64, at: usize) -> Self {
        Self(vec![(Step::Number(value), at)])
    }

    pub(super) fn then(mut self, step: Step, at: usize) -> Self {
        self.0.push((step, at));
        self
    }

    pub(super) fn join(mut self, right: Self, step: Step, at: usize) -> Self {
        self.0.extend(right.0);
        self.then(step, at)
    }

    /// Joins further operands to this one. Higher levels bind first, and equal ones from the left.
    pub(super) fn chain(mut self, links: Vec<(Link, Self)>) -> Self {
        let mut waiting: Vec<Link> = Vec::new();
        for (link @ ((_, level), _), operand) in links {
            while let Some(((operator, _), at)) = waiting.pop_if(|((_, earlier), _)| *earlier >= level) {
                self.0.push((Step::Operator(operator), at));
            }
            waiting.push(link);
            self.0.extend(operand.0);
        }
        waiting
            .into_iter()
            .rev()
            .fold(self, |all, ((operator, _), at)| all.then(Step::Operator(operator), at))
    }

    /// Its value, or `None` if it is just an empty variable. In arithmetic an empty one counts as 0.
    pub(crate) fn evaluate(&self, memory: &mut dyn Memory) -> Checked<Option<f64>> {
        run(&self.0, memory)
    }

    /// The variable that it is, if it is just one.
    pub(crate) fn name(&self, memory: &mut dyn Memory) -> Checked<Option<VariableName>> {
        let Some((&(Step::Variable(sigil), at), number)) = self.0.split_last() else { return Ok(None) };
        name_of(sigil, run(number, memory)?, at).map(Some)
    }
}

fn name_of(sigil: u8, number: Option<f64>, at: usize) -> Checked<VariableName> {
    match whole_part(number.unwrap_or(0.0)) {
        number @ 0.0..=1e9 => Ok(VariableName::new(sigil, number as u32)),
        number => {
            refuse!(Fault::BadVariable, at, "there is no variable {}{}", char::from(sigil), Figure(number))
        }
    }
}

fn run(steps: &[(Step, usize)], memory: &mut dyn Memory) -> Checked<Option<f64>> {
    let mut stack = heapless::Vec::<Option<f64>, MOST_PENDING>::new();
    for &(step, at) in steps {
        let mut operand = || stack.pop().flatten();
        let result = match step {
            Step::Number(value) => Some(value),
            Step::Variable(sigil) => memory.read(name_of(sigil, operand(), at)?, at)?,
            Step::Negate => operand().map(|value| -value),
            Step::Function(function) => {
                Some(function.apply(operand().unwrap_or(0.0), memory.dialect(), at)?)
            }
            Step::Operator(operator) => {
                let [right, left] = [operand(), operand()];
                Some(operator.apply(left, right, memory.dialect(), at)?)
            }
            Step::ToolOffset => {
                let [number, part] = [operand(), operand()].map(Option::unwrap_or_default);
                Some(memory.tool_offset(part, number, at)?)
            }
        };
        if stack.push(result).is_err() {
            refuse!(Fault::BracketDepth, at, "this expression nests too deeply");
        }
    }
    Ok(stack.pop().flatten())
}
