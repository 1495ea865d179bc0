//! A fingerprint of a schedule. The check on the host compiles this file too.

use core::convert::Infallible;

use chipload::steps::{Command, Log};

/// A hash of the axis, the direction and the tick of every pulse.
#[derive(Default)]
pub struct Digest(pub u64);

impl Log for Digest {
    type Error = Infallible;

    fn record(&mut self, command: &Command) -> Result<(), Infallible> {
        if let Command::Run(run) = command {
            let line = 2 * run.axis.index() as u64 + u64::from(run.direction.sign() < 0);
            for word in [line, run.start.0, run.interval.into(), run.add as u64, run.count.into()] {
                self.0 = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
            }
        }
        Ok(())
    }
}
