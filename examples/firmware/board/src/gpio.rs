//! The pins.
//!
//! | Port | Bits |
//! | --- | --- |
//! | GPIO 0, out | 2n step and 2n + 1 direction of drive n; 8 and 9 spindle clockwise and counter-clockwise; 10 coolant |
//! | GPIO 1, in | 0 emergency stop; 1 probe; from 2, the plus limit, the minus limit and the home switch of X, Y and Z |
//!
//! An input is high when its switch is reached, so a broken wire to a normally closed contact stops the machine.

use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};
use gcode_ir::{Axis, Turn};
use step_gen::{Direction, Switch, Switches};

use crate::Register;

const OUTPUTS: usize = 0x4001_0000;
const INPUTS: Register = Register(0x4001_1000);
/// A write here changes only the bits that its address names.
const LOW_BYTE: usize = OUTPUTS + 0x400;
const HIGH_BYTE: usize = OUTPUTS + 0x800;

/// A step or a direction line.
pub struct Pin(Register);

impl ErrorType for Pin {
    type Error = Infallible;
}

impl OutputPin for Pin {
    #[inline(always)]
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.write(0);
        Ok(())
    }

    #[inline(always)]
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.write(0xff);
        Ok(())
    }
}

pub(crate) fn drive_pins<const N: usize>() -> [(Pin, Pin); N] {
    Register(OUTPUTS + 0x10).write(0x7ff);
    let pin = |bit: usize| Pin(Register(LOW_BYTE + (4 << bit)));
    core::array::from_fn(|drive| (pin(2 * drive), pin(2 * drive + 1)))
}

/// Runs the spindle, or stops it.
pub fn set_spindle(turn: Option<Turn>) {
    Register(HIGH_BYTE + (0b011 << 2))
        .write(turn.map_or(0, |turn| if turn == Turn::Cw { 1 << 8 } else { 1 << 9 }));
}

/// Switches the coolant pump.
pub fn set_coolant(is_on: bool) {
    Register(HIGH_BYTE + (0b100 << 2)).write(u32::from(is_on) << 10);
}

/// Switches the spindle and the coolant off.
pub fn switch_off() {
    set_spindle(None);
    set_coolant(false);
}

#[inline(always)]
pub(crate) fn switches() -> Switches {
    match INPUTS.read() {
        0 => Switches::NONE,
        levels => closed(levels),
    }
}

#[cold]
#[inline(never)]
fn closed(levels: u32) -> Switches {
    let of_axis = |axis| {
        [
            Switch::Limit(axis, Direction::Forward),
            Switch::Limit(axis, Direction::Backward),
            Switch::Home(axis),
        ]
    };
    let all = [Switch::EmergencyStop, Switch::Probe]
        .into_iter()
        .chain([Axis::X, Axis::Y, Axis::Z].into_iter().flat_map(of_axis));
    all.zip(0..).fold(Switches::NONE, |closed, (switch, bit)| closed.with(switch, levels >> bit & 1 == 1))
}
