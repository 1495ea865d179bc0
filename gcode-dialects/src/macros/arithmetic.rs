//! What the functions and the operators compute.

use gcode_ir::{Fault, Figure};

use crate::angle::within_turn;
use crate::finding::{Checked, refuse};
use crate::{Bearings, Dialect, Function, Operator};

/// The control holds no result beyond this.
const LARGEST: f64 = 1e15;

fn checked(result: f64, at: usize) -> Checked<f64> {
    if result.is_nan() {
        refuse!(Fault::Arithmetic, at, "this is not defined for that value");
    }
    if result.abs() > LARGEST {
        refuse!(Fault::Arithmetic, at, "the result is too large");
    }
    Ok(result)
}

impl Function {
    pub(crate) fn apply(self, value: f64, dialect: &Dialect, at: usize) -> Checked<f64> {
        let radians = || within_turn(value).to_radians();
        let result = match self {
            Self::Tan if matches!(within_turn(value.abs()), 90.0 | 270.0) => {
                refuse!(Fault::Tangent, at, "{value} degrees has no tangent", value = Figure(value))
            }
            Self::Ln if value <= 0.0 => {
                refuse!(Fault::Logarithm, at, "{value} has no logarithm", value = Figure(value))
            }
            Self::Sqrt if value < 0.0 => {
                refuse!(Fault::Root, at, "{value} has no square root", value = Figure(value))
            }
            Self::Asin | Self::Acos if value.abs() > 1.0 => {
                refuse!(
                    Fault::InverseSine,
                    at,
                    "no angle has {value} as its sine or its cosine",
                    value = Figure(value)
                )
            }
            Self::Exp if libm::exp(value) > dialect.language.largest_exponential => f64::NAN,
            Self::Minus => -value,
            Self::Not => f64::from(value == 0.0),
            Self::Sin => libm::sin(radians()),
            Self::Cos => libm::cos(radians()),
            Self::Tan => libm::tan(radians()),
            Self::Asin if dialect.setup.bearings == Bearings::Left => 180.0 - libm::asin(value).to_degrees(),
            Self::Asin => libm::asin(value).to_degrees(),
            Self::Acos => libm::acos(value).to_degrees(),
            Self::Atan => libm::atan(value).to_degrees(),
            Self::Sqrt => libm::sqrt(value),
            Self::Abs => value.abs(),
            Self::Ln => libm::log(value),
            Self::Exp => libm::exp(value),
            Self::Round => libm::round(value),
            Self::AwayFromZero => libm::ceil(as_decimal(value).abs()).copysign(value),
            Self::TowardZero => whole_part(value),
            Self::FromBcd => recode(value, 16, 10),
            Self::ToBcd => recode(value, 10, 16),
            Self::Bearing | Self::ToolOffset => {
                refuse!(Fault::MacroSyntax, at, "this function needs two values")
            }
        };
        checked(result, at)
    }
}

pub(crate) fn whole_part(value: f64) -> f64 {
    libm::trunc(as_decimal(value))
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
    pub(crate) fn apply(
        self,
        left: Option<f64>,
        right: Option<f64>,
        dialect: &Dialect,
        at: usize,
    ) -> Checked<f64> {
        let alike = left.is_some() == right.is_some();
        let [left, right] = [left, right].map(Option::unwrap_or_default);
        // Ten steps of 0.1 make 1, as they do for the program's author.
        let same = (left - right).abs() <= 1e-14 * left.abs().max(right.abs()).max(100.0);
        let whole = || [left, right].map(|value| whole_part(value) as i64);
        let bits = |join: fn(i64, i64) -> i64| join(whole()[0], whole()[1]) as f64;
        let result = match self {
            Self::Divide if right == 0.0 => refuse!(Fault::DivisionByZero, at, "division by zero"),
            Self::Remainder if whole()[1] == 0 => refuse!(Fault::DivisionByZero, at, "division by zero"),
            Self::BitAnd | Self::BitOr | Self::BitXor
                if dialect.language.whole_bits && [left, right] != whole().map(|whole| whole as f64) =>
            {
                refuse!(Fault::Bits, at, "bits can be taken only of whole numbers")
            }
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => bits(i64::wrapping_rem),
            Self::BitAnd => bits(|left, right| left & right),
            Self::BitOr => bits(|left, right| left | right),
            Self::BitXor => bits(|left, right| left ^ right),
            Self::And => f64::from(left != 0.0 && right != 0.0),
            Self::Or => f64::from(left != 0.0 || right != 0.0),
            Self::Equal => f64::from(alike && same),
            Self::Unequal => f64::from(!(alike && same)),
            Self::Less => f64::from(left < right && !same),
            Self::AtMost => f64::from(left < right || same),
            Self::Greater => f64::from(left > right && !same),
            Self::AtLeast => f64::from(left > right || same),
            Self::Hypotenuse => libm::hypot(left, right),
            Self::Bearing => match (dialect.setup.bearings, libm::atan2(left, right).to_degrees()) {
                (Bearings::Full, angle) if angle < 0.0 => angle + 360.0,
                (Bearings::Full, angle) => angle,
                (Bearings::Right, _) => libm::atan(left / right).to_degrees(),
                (Bearings::Left, _) => 180.0 + libm::atan(left / right).to_degrees(),
            },
        };
        checked(result, at)
    }
}
