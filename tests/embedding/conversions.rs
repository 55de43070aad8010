use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;

use bombardo::{ErrorKind, FromScript, Interpreter, IntoScript, Language, Queue, Value};

use super::support::{LANGUAGES, scheme, stressed, written};

#[track_caller]
fn round_trip<T: IntoScript + FromScript + Clone + PartialEq + Debug>(data: T) {
    for language in LANGUAGES {
        let mut interpreter = stressed(language);
        let value: Value = interpreter.convert(data.clone()).unwrap();
        interpreter.collect();
        assert_eq!(interpreter.convert::<T>(value).unwrap(), data);
    }
}

#[test]
fn data_comes_back_as_it_went() {
    round_trip((i64::MIN, i64::MAX, u64::MAX, i128::MIN, -1i8));
    round_trip((1e300, -0.5f32, 'ж', true, "строка\0".to_owned()));
    round_trip(vec![Some(1), None, Some(3)]);
    round_trip(Some(false));
    round_trip(vec![vec![], vec![1u8]]);
    round_trip(BTreeMap::from([("a.b".to_owned(), vec![1]), ("c".to_owned(), vec![2, 3])]));
    round_trip(HashMap::<String, i32>::new());
}

#[test]
fn each_language_gets_its_own_idiom() {
    let data = || (None::<i32>, BTreeMap::from([("k", 1)]));
    let mut interpreter = Interpreter::new();
    interpreter.define("data", data()).unwrap();
    assert_eq!(
        written(&mut interpreter, "(list (car data) (tableGet (cadr data) `k))"),
        "(null 1)"
    );
    interpreter.set_language(Language::Scheme);
    interpreter.define("data", data()).unwrap();
    assert_eq!(written(&mut interpreter, "data"), r#"(#f (("k" . 1)))"#);
}

#[test]
fn schemes_other_collections_are_accepted() {
    let mut scheme = scheme();
    assert_eq!(scheme.eval::<Vec<f64>>("(vector 1 1/2)").unwrap(), [1.0, 0.5]);
    assert_eq!(scheme.eval::<Vec<u8>>("(bytevector 1 255)").unwrap(), [1, 255]);
    assert_eq!(scheme.eval::<(i32, i32)>("(floor/ 7 2)").unwrap(), (3, 1));
    let expected = BTreeMap::from([(1, 'a')]);
    for text in [r"'((1 . #\a) (1 . #\b))", r"(import (srfi 69)) (alist->hash-table '((1 . #\a)))"]
    {
        assert_eq!(scheme.eval::<BTreeMap<i32, char>>(text).unwrap(), expected);
    }
}

#[test]
fn a_mismatch_names_what_was_wanted() {
    let mut scheme = scheme();
    let errors = [
        (scheme.eval::<u8>("256").unwrap_err(), "an integer from 0 to 255, but got 256"),
        (scheme.eval::<i64>("1.5").unwrap_err(), "an integer, but got 1.5"),
        (scheme.eval::<i64>(r"#\a").unwrap_err(), r"an integer, but got #\a"),
        (scheme.eval::<String>("5").unwrap_err(), "a string, but got 5"),
        (scheme.eval::<(u8, u8)>("'(1)").unwrap_err(), "a list of length 2, but got (1)"),
        (scheme.eval::<Vec<u8>>("'(1 . 2)").unwrap_err(), "a proper list, but got (1 . 2)"),
    ];
    for (error, message) in errors {
        assert_eq!(error.kind(), ErrorKind::Host);
        assert_eq!(error.message(), format!("expected {message}"));
    }
}

#[test]
fn a_cyclic_list_is_an_error() {
    let error = scheme().eval::<Vec<i32>>("'#0=(1 2 . #0#)").unwrap_err();
    assert!(error.message().contains("cyclic"), "{error}");
}

#[test]
fn shared_structure_cannot_unfold_past_the_memory_limit() {
    let mut scheme =
        Interpreter::builder().language(Language::Scheme).memory_limit(4 << 20).build();
    let cube = "(make-list 2000 (make-list 2000 (make-list 2000 0)))";
    assert_eq!(scheme.eval::<Vec<Vec<Vec<u64>>>>(cube).unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn a_handle_is_refused_by_another_interpreter() {
    let (mut owner, mut other) = (Interpreter::new(), Interpreter::new());
    let value: Value = owner.eval("(lambda [] 1)").unwrap();
    let leaked = value.clone();
    other.register("leak", move || leaked.clone());
    drop(owner);
    for error in [
        other.written(&value).unwrap_err(),
        other.define("x", &value).unwrap_err(),
        other.apply::<()>(&value, ()).unwrap_err(),
        other.eval::<()>("(leak)").unwrap_err(),
        Queue::new().push(&value).unwrap_err(),
    ] {
        assert!(error.message().ends_with("belongs to another interpreter"), "{error}");
    }
}

#[test]
fn a_scripts_queue_can_be_read_on_a_host_thread() {
    let script = r#"(define q (concurrentQueueCreate)) (concurrentQueueEnqueue q "text") q"#;
    let queue: Queue = Interpreter::new().eval(script).unwrap();
    let reader = std::thread::spawn(move || {
        assert_eq!(queue.pop::<i64>().unwrap_err().tag(), "type");
        assert_eq!(queue.pop::<String>().unwrap().as_deref(), Some("text"));
        assert_eq!(queue.wait::<String>(std::time::Duration::from_millis(1)).unwrap(), None);
    });
    reader.join().unwrap();
}
