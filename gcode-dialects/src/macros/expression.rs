//! Expressions in postfix order, so that a long one needs no recursion to evaluate or to drop.

use alloc::vec;
use alloc::vec::Vec;

use gcode_ir::Fault;

use super::variables::Variables;
use crate::Rules;
use crate::finding::{Checked, refuse};

/// The control holds no result beyond this.
const LARGEST: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Sqrt,
    Abs,
    Ln,
    Exp,
    Round,
    AwayFromZero,
    TowardZero,
    FromBcd,
    ToBcd,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
    Atan,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Number(f64),
    /// Replaces a number by the variable that it names.
    Variable,
    /// Leaves an empty value empty, so that `X-#1` is dropped as `X#1` is.
    Negate,
    Function(Function),
    Operator(Operator),
}

/// Steps, each with the byte of the line that it came from.
#[derive(Clone, Debug)]
pub(super) struct Expression(Vec<(Step, usize)>);

impl Expression {
    pub(super) fn number(value: f64, at: usize) -> Self {
        Self(vec![(Step::Number(value), at)])
    }

    pub(super) fn then(mut self, step: Step, at: usize) -> Self {
        self.0.push((step, at));
        self
    }

    pub(super) fn join(mut self, operator: Operator, at: usize, right: Self) -> Self {
        self.0.extend(right.0);
        self.then(Step::Operator(operator), at)
    }

    /// Its value, or `None` if it is just an empty variable. In arithmetic an empty one counts as 0.
    pub(super) fn evaluate(&self, variables: &Variables, rules: &Rules) -> Checked<Option<f64>> {
        let mut stack: Vec<Option<f64>> = Vec::new();
        for &(step, at) in &self.0 {
            let mut operand = || stack.pop().flatten();
            let result = match step {
                Step::Number(value) => Some(value),
                Step::Variable => variables.get(operand().unwrap_or(0.0), rules, at)?,
                Step::Negate => operand().map(|value| -value),
                Step::Function(function) => Some(function.apply(operand().unwrap_or(0.0), at)?),
                Step::Operator(operator) => {
                    let [right, left] = [operand(), operand()].map(|value| value.unwrap_or(0.0));
                    Some(operator.apply(left, right, at)?)
                }
            };
            match result {
                Some(value) if value.is_nan() => {
                    refuse!(Fault::Arithmetic, at, "this is not defined for that value")
                }
                Some(value) if value.abs() > LARGEST => {
                    refuse!(Fault::Arithmetic, at, "the result is too large")
                }
                _ => stack.push(result),
            }
        }
        Ok(stack.pop().flatten())
    }
}

impl Function {
    fn apply(self, value: f64, at: usize) -> Checked<f64> {
        let radians = libm::fmod(value, 360.0).to_radians();
        Ok(match self {
            Self::Tan if libm::fmod(value.abs(), 180.0) == 90.0 => {
                refuse!(Fault::DivisionByZero, at, "{value} degrees has no tangent")
            }
            Self::Ln if value <= 0.0 => f64::NAN,
            Self::Sin => libm::sin(radians),
            Self::Cos => libm::cos(radians),
            Self::Tan => libm::tan(radians),
            Self::Asin => libm::asin(value).to_degrees(),
            Self::Acos => libm::acos(value).to_degrees(),
            Self::Sqrt => libm::sqrt(value),
            Self::Abs => value.abs(),
            Self::Ln => libm::log(value),
            Self::Exp => libm::exp(value),
            Self::Round => libm::round(value),
            Self::AwayFromZero => libm::ceil(as_decimal(value).abs()).copysign(value),
            Self::TowardZero => libm::trunc(as_decimal(value)),
            Self::FromBcd => recode(value, 16, 10),
            Self::ToBcd => recode(value, 10, 16),
        })
    }
}

/// Takes out binary rounding, so that `FIX[0.3/0.1]` is the 3 that its author sees.
fn as_decimal(value: f64) -> f64 {
    let whole = libm::round(value);
    if (value - whole).abs() <= 1e-14 * whole.abs() { whole } else { value }
}

/// The digits of `value` in base `from`, read in base `to`. NaN if one of them is not decimal.
fn recode(value: f64, from: u64, to: u64) -> f64 {
    let (mut left, mut result, mut weight) = (value as u64, 0.0, 1.0);
    while left > 0 && left % from < 10 {
        result += (left % from) as f64 * weight;
        (left, weight) = (left / from, weight * to as f64);
    }
    if left > 0 || value < 0.0 { f64::NAN } else { result }
}

impl Operator {
    fn apply(self, left: f64, right: f64, at: usize) -> Checked<f64> {
        Ok(match self {
            Self::Divide if right == 0.0 => refuse!(Fault::DivisionByZero, at, "division by zero"),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::And => (left as i64 & right as i64) as f64,
            Self::Or => (left as i64 | right as i64) as f64,
            Self::Xor => (left as i64 ^ right as i64) as f64,
            Self::Atan => {
                let angle = libm::atan2(left, right).to_degrees();
                if angle < 0.0 { angle + 360.0 } else { angle }
            }
        })
    }
}
