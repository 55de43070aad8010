use bombardo::{Error, ErrorKind, Interpreter};

use super::support::{failure, scheme};

#[test]
fn an_error_has_its_place_and_a_folded_trace() {
    let script =
        "(define (down n)\r\n  (if (= n 0) (car 'é) (+ 1 (down (- n 1)))))\r\n(+ 1 (down 500))";
    let error = scheme().eval_named::<()>("down.scm", script).unwrap_err();
    assert_eq!((error.kind(), error.tag()), (ErrorKind::Script, "type"));
    assert!(error.to_string().starts_with("down.scm:2:15: car: expected a pair"), "{error}");
    let position = error.position().unwrap();
    assert_eq!(&position.source_text()[position.range()], "(car 'é)");
    let trace: Vec<_> = error.trace().iter().map(ToString::to_string).collect();
    let expected =
        ["down at down.scm:2:15", "down at down.scm:2:29 (500 times)", "top level at down.scm:3:6"];
    assert_eq!(trace, expected);
}

#[test]
fn an_error_crosses_threads_and_outlives_its_interpreter() {
    let thread = std::thread::spawn(|| -> Box<dyn std::error::Error + Send + Sync> {
        failure(&mut Interpreter::new(), r#"(error `mine "failed")"#).into()
    });
    let error = thread.join().unwrap().downcast::<Error>().unwrap();
    assert_eq!((error.tag(), error.message()), ("mine", "failed"));
}

#[test]
fn a_label_points_at_the_definition() {
    let error = failure(&mut scheme(), "(define (one x) x)\n(one 1 2)");
    let [(position, caption)] = error.labels() else { panic!("{error:?}") };
    assert_eq!((position.line(), &**caption), (1, "it is defined here"));
}

#[test]
fn an_unbound_name_gets_a_hint() {
    let hint = |mut interpreter: Interpreter, text| {
        failure(&mut interpreter, text).hint().unwrap_or_default().to_owned()
    };
    for (text, expected) in [
        ("(pritn 1)", "did you mean `print`?"),
        ("((lambda [$total] total) 1)", "did you mean `$total`?"),
        ("(inc! x)", r#"`inc!` comes from (require "BaseLang" importAll)"#),
        ("(call-with-values 1)", "`call-with-values` belongs to Scheme, and this code is Bombardo"),
        ("(list 'a 'b)", "in Bombardo ' starts a string; quote with a backquote, as in `b"),
        ("qqqqqqq", ""),
    ] {
        assert_eq!(hint(Interpreter::new(), text), expected);
    }
    for (text, expected) in [
        ("(lenght '())", "did you mean `length`?"),
        ("(define (f total) (+ total totl)) (f 1)", "did you mean `total`?"),
        ("(tableKeys 1)", "`tableKeys` belongs to Bombardo, and this code is Scheme"),
        (
            "(eval '(sin 1) (environment '(scheme base)))",
            "`sin` comes from (import (scheme inexact))",
        ),
    ] {
        assert_eq!(hint(scheme(), text), expected);
    }
}

#[test]
fn an_unknown_encoding_is_refused() {
    let error = Interpreter::builder().encoding("klingon").err().unwrap();
    assert_eq!(error.message(), "`klingon` is not a known encoding");
}
