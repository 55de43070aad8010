#![no_main]

use bombardo::{Interpreter, Language};
use bombardo_fuzz::{BOMBARDO, SCHEME, run};

const FUEL: u64 = 20_000;

// The first byte chooses the language, the kind of collection and whether to make mistakes.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choices, bytes)) = bytes.split_first() else { return };
    let is_set = |bit: u8| choices >> bit & 1 == 1;
    let (language, grammar) =
        if is_set(0) { (Language::Scheme, &SCHEME) } else { (Language::Bombardo, &BOMBARDO) };
    let program = grammar.generate("program", bytes, if is_set(1) { 8 } else { 0 });
    bombardo_fuzz::show(&program);

    let builder = || Interpreter::builder().language(language);
    let Some(plain) = run(builder(), &program, FUEL) else { return };
    let stress = builder().gc_stress(true).incremental_collection(is_set(2));
    if let Some(stressed) = run(stress, &program, FUEL) {
        assert_eq!(plain, stressed, "collecting changes what this does:\n{program}");
    }
});
