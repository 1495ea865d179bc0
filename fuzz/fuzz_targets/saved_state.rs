#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| chipload_fuzz::saved_state::check(bytes));
