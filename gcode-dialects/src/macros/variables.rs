//! The store of numbered variables. One that was never set is empty, which is not zero.

use alloc::collections::BTreeMap;

use gcode_ir::Fault;

use crate::Rules;
use crate::finding::{Checked, refuse};

#[derive(Default)]
pub(super) struct Variables(BTreeMap<u32, f64>);

impl Variables {
    pub(super) fn get(&self, number: f64, rules: &Rules, at: usize) -> Checked<Option<f64>> {
        Ok(self.0.get(&known(number, rules, at)?).copied())
    }

    pub(super) fn set(&mut self, number: f64, value: Option<f64>, rules: &Rules, at: usize) -> Checked<()> {
        match (known(number, rules, at)?, value) {
            (0, _) => refuse!(Fault::ReadOnlyVariable, at, "#0 is always empty, and cannot be written"),
            (number, Some(value)) => self.0.insert(number, value),
            (number, None) => self.0.remove(&number),
        };
        Ok(())
    }
}

fn known(number: f64, rules: &Rules, at: usize) -> Checked<u32> {
    let whole = number as u32;
    if whole >= rules.first_system_variable {
        refuse!(Fault::Unsupported, at, "system variables such as #{whole} are not supported");
    }
    if number < 0.0 || whole != 0 && !rules.variables.iter().any(|range| range.contains(&whole)) {
        refuse!(Fault::BadVariable, at, "there is no variable #{number}");
    }
    Ok(whole)
}
