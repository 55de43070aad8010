//! Untrusted scripts, which can neither reach outside nor run away.

use std::io;
use std::time::Duration;

use bombardo::{ErrorKind, Interpreter, Language};

fn run_untrusted(script: &str) -> bombardo::Result<i64> {
    // No capability is granted, so there are no files, environment, threads or `exit`.
    let mut sandbox = Interpreter::builder()
        .language(Language::Scheme)
        .memory_limit(8 << 20)
        .fuel_limit(5_000_000)
        .time_limit(Duration::from_secs(30))
        .input(io::empty())
        .output(io::sink())
        .error_output(io::sink())
        .build();
    sandbox.eval_named("untrusted", script)
}

fn main() -> bombardo::Result<()> {
    assert_eq!(run_untrusted("(apply + (iota 101))")?, 5050);
    for (script, expected) in [
        ("(let loop () (loop))", ErrorKind::Fuel),
        ("(define (deeper) (+ 1 (deeper))) (deeper)", ErrorKind::Memory),
        ("(guard (e (#t 0)) (make-vector 100000000 0))", ErrorKind::Memory),
        (r#"(open-input-file "Cargo.toml")"#, ErrorKind::Script),
        ("(exit 1)", ErrorKind::Script),
    ] {
        let error = run_untrusted(script).expect_err("the sandbox stops it");
        println!("{script}\n    {error}");
        assert_eq!(error.kind(), expected);
    }
    Ok(())
}
