#![no_main]

#[path = "../../tests/reference/generator/mod.rs"]
mod generator;
#[path = "../../tests/reference/interpreter/mod.rs"]
mod interpreter;

use bombardo::Interpreter;
use interpreter::Behaviour;

/// Far more than any program needs that the reference is willing to finish.
const FUEL: u64 = 100_000_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generator::program(bytes);
    bombardo_fuzz::show(&program);
    let Some(expected) = interpreter::run(&program) else { return };
    let Some(run) = bombardo_fuzz::run(Interpreter::builder(), &program, FUEL) else { return };
    let actual = Behaviour { output: run.output, failed: run.error.is_some() };
    assert_eq!(actual, expected, "the machine and the reference differ on:\n{program}");
});
