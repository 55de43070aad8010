#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bombardo::fuzzing::chunks(bytes));
