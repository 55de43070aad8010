use std::cell::Cell;
use std::rc::Rc;

use bombardo::{Error, ErrorKind, Interpreter, Language, Object, Rest, Step, Value};

use super::support::{LANGUAGES, failure, scheme, stressed, written};

#[test]
fn arity_and_types_are_checked() {
    for language in LANGUAGES {
        let mut interpreter = stressed(language);
        let repeat = |text: String, times: Option<usize>| text.repeat(times.unwrap_or(2));
        interpreter.register("echo", repeat).doc("Repeats a text.");
        assert_eq!(
            written(&mut interpreter, r#"(list (echo "a") (echo "b" 3))"#),
            r#"("aa" "bbb")"#
        );
        assert_eq!(interpreter.help("echo").unwrap(), "(echo string [integer])\nRepeats a text.");

        let error = failure(&mut interpreter, "(echo)");
        assert_eq!(error.message(), "echo: expected 1 to 2 arguments, but got 0");
        assert_eq!(error.hint(), Some("usage: (echo string [integer])"));
        let error = failure(&mut interpreter, r#"(echo "a" "b")"#);
        assert_eq!(error.message(), r#"echo: expected an integer as argument 2, but got "b""#);
        assert_eq!(error.position().unwrap().column(), 1);
    }
}

#[test]
fn a_closure_keeps_state_and_takes_any_number_of_arguments() {
    let (mut scheme, mut total) = (scheme(), 0);
    scheme.register("add!", move |Rest(terms): Rest<i64>| {
        total += terms.iter().sum::<i64>();
        total
    });
    assert_eq!(scheme.eval::<i64>("(add!) (add! 1 2) (apply add! '(3 4))").unwrap(), 10);
    assert!(failure(&mut scheme, "(add! 1 2 'x)").message().contains("argument 3"));
}

#[test]
fn an_err_can_be_caught() {
    let mut interpreter = Interpreter::new();
    interpreter.register("plain", || Err::<(), _>("no luck"));
    interpreter.register("tagged", || Err::<(), _>(Error::new("custom", "denied")));
    let caught = |name| format!("(try ({name}) (catch $e (list $e.tag $e.message)))");
    assert_eq!(written(&mut interpreter, &caught("plain")), r#"(error "no luck")"#);
    assert_eq!(written(&mut interpreter, &caught("tagged")), r#"(custom "denied")"#);
    interpreter.set_language(Language::Scheme);
    let guarded = "(guard (e ((error? e) (error-object-message e))) (plain))";
    assert_eq!(interpreter.eval::<String>(guarded).unwrap(), "no luck");
}

#[test]
fn a_panic_leaves_the_interpreter_sound() {
    let mut interpreter = stressed(Language::Bombardo);
    interpreter.define("$items", Object::new(vec![7u8])).unwrap();
    interpreter.register_method("at", |items: &mut Vec<u8>, index: usize| items[index]);
    interpreter.register("later", || Step::done(0).then(|n: u8| 1 / n));
    for (text, start) in [("(at $items 5)", "at panicked: index"), ("(later)", "a host function")] {
        let error = failure(&mut interpreter, text);
        assert_eq!((error.kind(), error.tag()), (ErrorKind::Script, "panic"));
        assert!(error.message().starts_with(start), "{error}");
    }
    assert_eq!(interpreter.eval::<u8>("(try (at $items 1) (catch $e (at $items 0)))").unwrap(), 7);
}

#[test]
fn the_stages_of_a_step_run_in_order() {
    let mut scheme = stressed(Language::Scheme);
    scheme.register("pipe", |f: Value, g: Value| {
        Step::call(&f, (1,))
            .then(move |n: i64| Step::call(&g, (n,)).then(|n: i64| n + 100))
            .then(|n: i64| n.to_string())
    });
    assert_eq!(scheme.eval::<String>("(pipe - (lambda (n) (* n 5)))").unwrap(), "95");
    assert_eq!(scheme.eval::<i64>("(call/cc (lambda (k) (pipe k car)))").unwrap(), 1);
    assert_eq!(failure(&mut scheme, "(pipe list car)").tag(), "type");
    let twice = "(define k #f) (pipe (lambda (n) (call/cc (lambda (c) (set! k c) n))) -) (k 1)";
    assert!(failure(&mut scheme, twice).message().contains("a second time"));
}

#[test]
fn modules_see_host_functions() {
    let loader = |name: &str| Ok((name == "M").then(|| "(define module (answer))".into()));
    let mut interpreter = Interpreter::builder().module_loader(loader).build();
    interpreter.register("answer", || 42);
    assert_eq!(interpreter.eval::<i64>(r#"(require "M")"#).unwrap(), 42);
}

struct Tracked(Rc<Cell<usize>>);

impl Drop for Tracked {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
    }
}

#[test]
fn an_object_is_dropped_when_it_is_collected() {
    let (mut scheme, drops) = (scheme(), Rc::new(Cell::new(0)));
    let counter = drops.clone();
    scheme.register("tracked", move || Object::new(Tracked(counter.clone())));
    scheme
        .eval::<()>("(define kept (tracked)) (do ((i 0 (+ i 1))) ((= i 100)) (tracked))")
        .unwrap();
    scheme.collect();
    assert_eq!(drops.get(), 100);
    drop(scheme);
    assert_eq!(drops.get(), 101);
}

#[test]
fn an_object_has_one_identity_and_one_type() {
    let (mut scheme, object) = (stressed(Language::Scheme), Object::new(String::new()));
    scheme.define("a", &object).unwrap();
    scheme.define("b", &object).unwrap();
    assert!(scheme.eval::<bool>("(eq? a b)").unwrap());
    scheme.register_method("bump", |n: &mut u32| *n += 1);
    let expected = "bump: expected an object of type u32 as argument 1, but got #<object String>";
    assert_eq!(failure(&mut scheme, "(bump a)").message(), expected);
    scheme.register_method("clear", String::clear);
    let _borrowed = object.borrow();
    assert_eq!(failure(&mut scheme, "(clear a)").message(), "clear: the host is using this object");
}

#[test]
fn a_panic_in_an_objects_drop_stays_out_of_the_collector() {
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("a faulty destructor");
        }
    }
    let mut interpreter = stressed(Language::Bombardo);
    interpreter.register("bomb", || Object::new(Bomb));
    assert_eq!(interpreter.eval::<i64>("(bomb) (gcCollect) (+ 1 2)").unwrap(), 3);
}
