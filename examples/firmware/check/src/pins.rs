//! Pulses as the drives see them, from a schedule or from the emulator's log of the port.

use std::convert::Infallible;

use chipload::Axis;
use chipload::steps::{Command, Log};

use crate::digest::Digest;

/// For each drive, the signed number of pulses between one reversal and the next.
#[derive(Debug, Default, PartialEq)]
pub struct Strokes([Vec<i64>; 3]);

impl Strokes {
    fn add(&mut self, drive: usize, pulses: i64) {
        match self.0[drive].last_mut() {
            Some(last) if last.signum() == pulses.signum() => *last += pulses,
            _ => self.0[drive].push(pulses),
        }
    }

    pub fn pulses(&self) -> u64 {
        self.0.iter().flatten().map(|stroke| stroke.unsigned_abs()).sum()
    }

    pub fn ends(&self) -> [i64; 3] {
        self.0.each_ref().map(|strokes| strokes.iter().sum())
    }
}

/// What the host keeps of a schedule.
#[derive(Default)]
pub struct Schedule {
    pub axes: Vec<Axis>,
    pub strokes: Strokes,
    pub digest: Digest,
}

impl Log for Schedule {
    type Error = Infallible;

    fn record(&mut self, command: &Command) -> Result<(), Infallible> {
        if let Command::Run(run) = command {
            let drive = self.axes.iter().take_while(|&&axis| axis != run.axis).count();
            self.strokes.add(drive, i64::from(run.count) * i64::from(run.direction.sign()));
        }
        self.digest.record(command)
    }
}

/// The step and direction lines. QEMU does not model the port, but logs each write to it.
#[derive(Default)]
pub struct Port {
    levels: u32,
    pub strokes: Strokes,
}

impl Port {
    /// Follows a line of the log. `false` if it is not about a port.
    pub fn follow(&mut self, line: &str) -> bool {
        let Some(access) = line.strip_prefix("cmsdk-ahb-gpio: unimplemented device ") else { return false };
        let field =
            |name: &str| u32::from_str_radix(access.split_once(name)?.1.split([',', ')']).next()?, 16).ok();
        if let (Some(offset @ 0x400..0x800), Some(value)) = (field("offset 0x"), field("value 0x")) {
            let mask = (offset - 0x400) >> 2;
            let risen = value & mask & !self.levels;
            self.levels = self.levels & !mask | value & mask;
            for drive in (0..3).filter(|drive| risen >> (2 * drive) & 1 == 1) {
                self.strokes.add(drive, if self.levels >> (2 * drive + 1) & 1 == 1 { 1 } else { -1 });
            }
        }
        true
    }
}
