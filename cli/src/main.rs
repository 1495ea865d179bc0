//! The chipload command: trace, check and simulate CNC part programs.
fn main() {}
