//! What the firmware may use, and what it must reach.

use crate::Result;

/// The whole stack with one dialect. RAM counts the high-water marks of the stack and the heap.
pub const FLASH_KIB: f64 = 384.0;
pub const RAM_KIB: f64 = 96.0;
/// The planner and the step generator alone, with the stack.
pub const BARE_RAM_KIB: f64 = 48.0;
/// In each second: so many blocks and pulses in so many million instructions, which is half of a 168 MHz core.
pub const BLOCKS: f64 = 500.0;
pub const PULSES: f64 = 100_000.0;
pub const MILLIONS: f64 = 84.0;
/// The instructions of all the timers' interrupts, for each pulse.
pub const A_PULSE: f64 = 60.0;
/// The instructions of one poll: half of the 50 ms that the queue holds.
pub const POLL: f64 = MILLIONS * 1e6 * 0.025;

/// The budgets that have been missed. They are kept to the end, so that every figure is printed.
#[derive(Default)]
pub struct Budgets(Vec<String>);

impl Budgets {
    pub fn at_most(&mut self, what: &str, figure: f64, most: f64) {
        self.expect(figure <= most, format!("{what}: {figure:.1} is over {most}"));
    }

    pub fn at_least(&mut self, what: &str, figure: f64, least: f64) {
        self.expect(figure >= least, format!("{what}: {figure:.1} is under {least}"));
    }

    fn expect(&mut self, holds: bool, otherwise: String) {
        self.0.extend((!holds).then_some(otherwise));
    }

    pub fn verdict(&self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(self.0.join("; ").into()) }
    }
}
