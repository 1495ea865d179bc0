//! Macro operations: arithmetic, jumps and alarms written as `G65 H P Q R`.

use gcode_ir::Fault;

use super::control::Control;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::macros::Memory;
use crate::{Operation, Operator};

impl Control {
    pub(super) fn run_operation(&mut self, code: Word) -> Checked<()> {
        self.operate(code).map_err(|mut finding| {
            let own =
                self.dialect.language.operation_faults.iter().find(|(fault, _)| *fault == finding.fault);
            finding.number = finding.number.or(own.map(|&(_, number)| number));
            finding
        })
    }

    fn require_operands(&self, operation: Operation, code: Word) -> Checked<()> {
        let letters: &[u8] = match operation {
            _ if self.dialect.language.operands_default => b"",
            Operation::Jump(None) | Operation::Alarm => b"P",
            Operation::Copy | Operation::Apply(_) => b"PQ",
            _ => b"PQR",
        };
        let is_missing =
            |&&letter: &&u8| self.block.get(letter).is_none() && self.block.computed(letter).is_none();
        if let Some(&letter) = letters.iter().find(is_missing) {
            refuse!(Fault::OperationWord(letter), code.at, "{code} needs {}", char::from(letter));
        }
        Ok(())
    }

    fn operate(&mut self, code: Word) -> Checked<()> {
        let number = self.block.take_whole(b'H', u32::MAX, Fault::UnknownFunction)?;
        let Some(&(_, operation)) =
            self.dialect.language.operations.iter().find(|(own, _)| Some(*own) == number)
        else {
            refuse!(
                Fault::UnknownFunction,
                code.at,
                "{code} is no operation, and H cannot be an argument on this control"
            )
        };
        self.require_operands(operation, code)?;
        let [p, q, r] = [b'P', b'Q', b'R'].map(|letter| match self.block.take(letter) {
            Some(word) => Some(self.block.exact(&word)),
            // An empty variable stays empty, and a word that is left out is zero.
            None => self.block.computed(letter).is_none().then_some(0.0).filter(|_| letter != b'P'),
        });
        let at = code.at;
        let name = self.block.computed(b'P').and_then(|computed| computed.name);
        let value = match (operation, name) {
            (Operation::Jump(_) | Operation::Alarm, _) if p.is_none() => {
                refuse!(Fault::OperationWord(b'P'), at, "{code} needs P")
            }
            (Operation::Jump(Some(comparison)), _) if comparison.apply(q, r, &self.dialect, at)? == 0.0 => {
                return Ok(());
            }
            (Operation::Jump(_), _) => return self.jump(p, at),
            (Operation::Alarm, _) => return self.raise(self.dialect.language.operation_alarms, p, at),
            (_, None) => {
                refuse!(Fault::OperationResult, at, "{code} needs a variable after P, for its result")
            }
            (Operation::Copy, _) => q,
            (Operation::Apply(function), _) => Some(function.apply(q.unwrap_or(0.0), &self.dialect, at)?),
            (Operation::Join(operator), _) => Some(operator.apply(q, r, &self.dialect, at)?),
            (Operation::Times(function), _) => {
                let factor = function.apply(r.unwrap_or(0.0), &self.dialect, at)?;
                Some(Operator::Multiply.apply(q, Some(factor), &self.dialect, at)?)
            }
            (Operation::Scale, Some(name)) => {
                let product = Operator::Multiply.apply(self.read(name, at)?, q, &self.dialect, at)?;
                Some(Operator::Divide.apply(Some(product), r, &self.dialect, at)?)
            }
        };
        name.map_or(Ok(()), |name| self.write(name, value, at))
    }
}
