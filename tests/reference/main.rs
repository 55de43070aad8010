//! Compares the compiled machine with a plain tree-walking interpreter, on generated programs.
//!
//! `BOMBARDO_TEST_SEEDS=FIRST..END` chooses other programs. A mismatch is shrunk and shown.

mod generator;
mod interpreter;
mod shrink;

use std::io::Write;
use std::ops::Range;
use std::process::Command;

use interpreter::Behaviour;

const MISMATCHES_SHOWN: usize = 5;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("BOMBARDO_TEST_SEEDS") else { return 0..600 };
    let (first, end) = range.split_once("..").expect("seeds are given as FIRST..END");
    first.parse().expect("a first seed")..end.parse().expect("an end of the seeds")
}

fn generate(seed: u64) -> String {
    let mut bytes = vec![0; 8192];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    generator::program(&bytes)
}

/// Some programs run under GC stress, but none of those that recurse deep.
fn options(seed: u64, program: &str) -> &'static [&'static str] {
    match seed % 32 {
        _ if program.contains("Down") => &[],
        0 => &["--gc-stress"],
        1 => &["--gc-stress", "--gc-incremental"],
        _ => &[],
    }
}

/// What the binary does, or how it crashed. It is a process of its own so that a crash shrinks too.
fn run_compiled(program: &str, options: &[&str]) -> Result<Behaviour, String> {
    let mut file = tempfile::Builder::new().suffix(".brd").tempfile().expect("a scratch file");
    file.write_all(program.as_bytes()).expect("room for the program");
    let mut command = Command::new(env!("CARGO_BIN_EXE_bombardo"));
    command.args(options).args(["--timeout", "60"]).arg(file.path());
    let run = command.output().expect("the binary runs");
    let output = String::from_utf8_lossy(&run.stdout).into_owned();
    match run.status.code() {
        Some(status @ (0 | 1)) => Ok(Behaviour { output, failed: status == 1 }),
        _ => Err(format!("{}: {}", run.status, String::from_utf8_lossy(&run.stderr))),
    }
}

/// `None` if the reference gives no verdict.
fn agrees(program: &str, options: &[&str]) -> Option<bool> {
    let expected = interpreter::run(program)?;
    Some(run_compiled(program, options) == Ok(expected))
}

#[test]
fn the_machine_agrees_with_the_reference() {
    let (mut compared, mut mismatches) = (0, 0);
    for seed in seeds() {
        let program = generate(seed);
        let options = options(seed, &program);
        let Some(agreed) = agrees(&program, options) else { continue };
        compared += 1;
        if !agreed {
            let small = shrink::shrink(program, |smaller| agrees(smaller, options) == Some(false));
            let (expected, actual) = (interpreter::run(&small), run_compiled(&small, options));
            eprintln!("seed {seed} {options:?}:\n{small}");
            eprintln!("reference: {expected:?}\n  machine: {actual:?}\n");
            mismatches += 1;
            assert!(mismatches < MISMATCHES_SHOWN, "too many mismatches to go on");
        }
    }
    assert_eq!(mismatches, 0);
    assert!(compared >= seeds().count() * 3 / 4, "only {compared} programs got a verdict");
    println!("compared {compared} programs");
}

#[test]
fn shrinking_keeps_only_what_matters() {
    let program = "(define $a 1)\n(print (+ 2 (car (list $a (/ 7 0)))))\n".to_owned();
    let divides_by_zero = |candidate: &str| {
        let caught = format!("(try {candidate} (catch $e (print $e.tag)))");
        interpreter::run(&caught).is_some_and(|run| run.output == "arithmetic\n")
    };
    assert_eq!(shrink::shrink(program, divides_by_zero), "(/ 7 0)\n");
}
