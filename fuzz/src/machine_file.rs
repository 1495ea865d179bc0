//! A machine file is refused with a cause, or it gives a machine that can run a program.

use chipload::Machine;

const PROGRAM: &[u8] = b"G01 X1 Z-1 F900\nG02 X2 Y1 R1\nG00 X0 Z0\nM30\n";

/// Reads `bytes` as a machine file.
pub fn check(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    match Machine::from_toml(text) {
        Ok(machine) => crate::pulses::run(&machine, PROGRAM),
        Err(error) => {
            assert!(!error.to_string().is_empty());
            assert!(error.line_in(text).is_none_or(|line| line <= text.split(['\r', '\n']).count()));
        }
    }
}
