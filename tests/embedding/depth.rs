//! Depth is paid for on the heap, so all of this runs on a thread with a small stack.

use bombardo::{Interpreter, Step, Value};

use super::support::{scheme, written};

const MILLION: usize = 1_000_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

/// `step` gives what `(count $m)` does, by some way round.
fn count_down(depth: usize, step: &'static str) {
    on_small_stack(move || {
        let mut bombardo = Interpreter::new();
        bombardo.register("viaHost", |f: Value, n: i64| Step::call(&f, (n,)).then(|n: i64| n));
        let script = format!(
            "(define again (macros [$k] (list `count $k)))
             (define count (lambda [$n] (define $m (- $n 1)) (if [== $n 0] 0 (+ 1 {step}))))"
        );
        bombardo.eval::<()>(&script).unwrap();
        assert_eq!(bombardo.call::<usize>("count", (depth,)).unwrap(), depth);
    });
}

#[test]
fn ten_million_waiting_calls() {
    count_down(10 * MILLION, "(count $m)");
}

#[test]
fn recursion_through_map() {
    count_down(MILLION, "(car (map (list $m) count))");
}

#[test]
fn recursion_through_eval() {
    count_down(30_000, "(eval (list `count $m))");
}

#[test]
fn recursion_through_a_macro() {
    count_down(100_000, "(again $m)");
}

#[test]
fn recursion_through_a_host_function() {
    count_down(100_000, "(viaHost count $m)");
}

#[test]
fn recursion_in_scheme() {
    on_small_stack(|| {
        for (depth, step) in [
            (MILLION, "(count m)"),
            (MILLION, "(car (map count (list m)))"),
            (20_000, "(eval (list 'count m) (interaction-environment))"),
        ] {
            let script =
                format!("(define (count n) (define m (- n 1)) (if (= n 0) 0 (+ 1 {step})))");
            let mut scheme = scheme();
            scheme.eval::<()>(&script).unwrap();
            assert_eq!(scheme.call::<usize>("count", (depth,)).unwrap(), depth);
        }
    });
}

#[test]
fn data_a_million_deep_is_read_printed_compared_and_freed() {
    on_small_stack(|| {
        let nest = |leaf| format!("{}{leaf}{}", "(".repeat(MILLION), ")".repeat(MILLION));
        for (mut interpreter, equal) in [(Interpreter::new(), "eq?"), (scheme(), "equal?")] {
            for (name, leaf) in [("a", 1), ("b", 1), ("c", 2)] {
                interpreter.eval::<()>(&format!("(define {name} (quote {}))", nest(leaf))).unwrap();
            }
            assert!(written(&mut interpreter, "a") == nest(1));
            let comparisons = format!("(list ({equal} a b) ({equal} a c))");
            assert_eq!(interpreter.eval::<(bool, bool)>(&comparisons).unwrap(), (true, false));
        }
    });
}
