#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chipload_fuzz::tool_path::check("gsk980tdc", bytes));
