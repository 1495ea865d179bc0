//! Saved state is refused with a cause, or a program can run from it and what it leaves reads back.

use chipload::{Saved, ToolPath};

const PROGRAM: &[u8] = b"G01 X1 Z-1 F900\nG55 X2\nM30\n";

/// Reads `bytes` as a state file.
pub fn check(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let saved = match Saved::from_toml(text) {
        Ok(saved) => saved,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for [factory, _] in crate::machines() {
        let Ok(machine) = factory.clone().restored(&saved) else { continue };
        assert_eq!(machine.dialect().name, saved.dialect);
        assert!(crate::tool_path::end_of(&machine, PROGRAM).is_some());
        let left = ToolPath::new(&machine, PROGRAM).saved();
        let read_back = Saved::from_toml(&left.to_toml().unwrap()).unwrap();
        assert_eq!(read_back, left);
        assert_eq!(ToolPath::new(&factory.clone().restored(&read_back).unwrap(), PROGRAM).saved(), left);
    }
}
