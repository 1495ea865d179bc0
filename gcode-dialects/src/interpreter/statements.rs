//! Runs a parsed macro statement, or fills the block with computed words.

use gcode_ir::Fault;
use gcode_lex::Decimal;

use super::control::Control;
use crate::block::{Computed, Word};
use crate::finding::{Checked, Finding, refuse};
use crate::length::power_of_ten;
use crate::macros::{Expression, Statement, Value};
use crate::program::Flow;

impl Control {
    pub(super) fn run_statement(&mut self, statement: &Statement) -> Checked<()> {
        if let Statement::Words(words) = statement {
            words.iter().try_for_each(|(at, letter, value)| self.insert_word(*at, *letter, value))?;
            return self.run_block();
        }
        self.read_labels()?;
        if let Some(word) = self.block.contents().find(|word| word.letter != b'N') {
            refuse!(Fault::MacroMixed, word.at, "{word} cannot share a block with a macro statement");
        }
        self.started = true;
        self.dialect.rules.lathe.map_or(Ok(()), |lathe| (lathe.statement)(self))?;
        self.execute(statement)?;
        if self.ops.is_empty() { Ok(()) } else { self.finish_block() }
    }

    fn execute(&mut self, statement: &Statement) -> Checked<()> {
        match *statement {
            Statement::Assign { at, ref variable, ref value } => {
                let (name, value) = (variable.name(self)?, value.evaluate(self)?);
                name.map_or(Ok(()), |name| self.write(name, value, at))
            }
            Statement::Jump { at, ref label } => label.evaluate(self).and_then(|label| self.jump(label, at)),
            Statement::If { ref condition, ref then } if self.holds(condition)? => self.execute(then),
            Statement::While { at, ref condition, id } => {
                let id = self.loop_number(id, at)?;
                let holds = condition.as_ref().map_or(Ok(true), |condition| self.holds(condition))?;
                self.go(Flow::LoopStart { id, holds }, at)
            }
            Statement::End { at, id } => self.go(Flow::LoopEnd(self.loop_number(id, at)?), at),
            Statement::If { .. } | Statement::Words(_) => Ok(()),
        }
    }

    fn holds(&mut self, condition: &Expression) -> Checked<bool> {
        Ok(condition.evaluate(self)?.is_some_and(|value| value != 0.0))
    }

    fn loop_number(&self, id: f64, at: usize) -> Checked<u32> {
        let highest = self.dialect.language.highest_loop;
        if f64::from(id as u32) != id || !(1..=highest).contains(&(id as u32)) {
            refuse!(Fault::LoopNumber, at, "a loop's number must be from 1 to {highest}");
        }
        Ok(id as u32)
    }

    pub(super) fn jump(&mut self, label: Option<f64>, at: usize) -> Checked<()> {
        let highest = self.dialect.rules.highest_number;
        match label.map(libm::round).filter(|label| (0.0..=highest.into()).contains(label)) {
            Some(label) => self.go(Flow::Jump(label as u32), at),
            None => refuse!(Fault::MissingLabel, at, "a jump needs a block number from 0 to {highest}"),
        }
    }

    /// Raises the program's own alarm, whose number is `base` and `number`.
    pub(super) fn raise(&self, base: u32, number: Option<f64>, at: usize) -> Checked<()> {
        let (number, highest) = (libm::round(number.unwrap_or(0.0)), self.dialect.language.highest_alarm);
        let number = highest.map_or(number.abs() as u32, |highest| (number as u32).min(highest));
        let mut finding =
            Finding::new(Fault::MacroAlarm, at, format_args!("the program raises its own alarm {number}"));
        finding.number = Some(base.saturating_add(number));
        Err(finding)
    }

    fn insert_word(&mut self, at: usize, letter: u8, value: &Value) -> Checked<()> {
        let value = match value {
            Value::Written(value) => *value,
            Value::Computed(_) if matches!(letter, b'N' | b'O') => {
                refuse!(Fault::BadVariable, at, "{} takes a plain number", char::from(letter))
            }
            Value::Computed(expression) => {
                let name = if letter == b'P' { expression.name(self)? } else { None };
                let value = expression.evaluate(self)?;
                self.block.computed.push(Computed { letter, at, value, name });
                // An empty variable drops the word that it fills.
                let Some(value) = value else { return Ok(()) };
                rounded(value, self.dialect.setup.decimals.saturating_add(self.modes.inches.into()))
            }
        };
        self.block.insert(Word::new(letter, value, at), &self.dialect, &mut self.warnings)
    }
}

/// `value` with `decimals` decimals, or with fewer if it is too large for any word anyway.
fn rounded(value: f64, decimals: u8) -> Decimal {
    let with = |decimals: u8| Decimal::new(libm::round(value * power_of_ten(decimals)) as i64, decimals);
    with(decimals).or_else(|| with(1)).unwrap_or_default()
}
