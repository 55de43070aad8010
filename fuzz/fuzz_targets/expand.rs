#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let forms = bombardo_fuzz::SCHEME.generate("forms", bytes, 32);
    bombardo_fuzz::show(&forms);
    bombardo::fuzzing::expand(&forms);
});
