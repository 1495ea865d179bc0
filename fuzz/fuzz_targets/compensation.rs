#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chipload_fuzz::compensation::check(bytes));
