use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io};

use bombardo::{Capability, Interpreter, Language};

use super::support::{Capture, failure, written};

#[test]
fn each_language_keeps_its_own_definitions() {
    let mut interpreter = Interpreter::new();
    interpreter.eval::<()>("(define x 1)").unwrap();
    interpreter.set_language(Language::Scheme);
    assert_eq!(interpreter.get::<i64>("x").unwrap_err().tag(), "unbound");
    interpreter.eval::<()>("(define (next) (+ x 1))").unwrap();
    interpreter.define("x", 10).unwrap();
    assert_eq!(interpreter.call::<i64>("next", ()).unwrap(), 11);
    interpreter.set_language(Language::Bombardo);
    assert_eq!(interpreter.call::<i64>("+", vec![1, 2, 3]).unwrap(), 6);
    assert_eq!(interpreter.get::<i64>("x").unwrap(), 1);
}

#[test]
fn a_file_runs_at_the_top_level_and_finds_its_neighbours() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("main.brd"), r#"(require "Part") (define $sum (+ $given Part (length #args)))"#)
        .unwrap();
    fs::write(path("Part.brd"), "(define module 20)").unwrap();
    let builder = Interpreter::builder().allow(Capability::Files).arguments(["main", "a", "b"]);
    let mut interpreter = builder.build();
    interpreter.define("$given", 100).unwrap();
    interpreter.run_file(path("main.brd")).unwrap();
    assert_eq!(interpreter.get::<i64>("$sum").unwrap(), 122);

    let error = interpreter.run_file(path("absent.brd")).unwrap_err();
    assert!(error.message().ends_with("absent.brd: no such file or folder"), "{error}");
}

#[test]
fn a_scheme_program_sees_host_functions_and_needs_no_capability() {
    let folder = tempfile::tempdir().unwrap();
    let (path, output) = (folder.path().join("main.scm"), Capture::default());
    fs::write(&path, b"(import (scheme base)) (define word \"\xE4\xE0\") (size word)").unwrap();
    let builder = Interpreter::builder().encoding("windows-1251").unwrap().echo(true);
    let mut interpreter = builder.output(output.clone()).build();
    interpreter.register("size", |text: String| text.len());
    interpreter.run_file(&path).unwrap();
    assert_eq!((interpreter.language(), &*output.text()), (Language::Scheme, "4\n"));
    assert_eq!(interpreter.get::<String>("word").unwrap(), "да");
}

#[test]
fn the_loader_supplies_modules_in_both_languages() {
    let requests = Arc::new(AtomicUsize::new(0));
    let counter = requests.clone();
    let loader = move |name: &str| {
        counter.fetch_add(1, Ordering::Relaxed);
        match name {
            "Shapes" => Ok(Some("(define module.sides 4)".into())),
            "half.scm" => Ok(Some("(define (half n) (/ n 2))".into())),
            "Broken" => Err(io::Error::other("the archive is damaged")),
            _ => Ok(None),
        }
    };
    let mut interpreter = Interpreter::builder().module_loader(loader).build();
    let script = r#"(require "Shapes") (require "Shapes" import sides)
                    (require "half.scm" import half) (half sides)"#;
    assert_eq!(written(&mut interpreter, script), "2");
    assert_eq!(requests.load(Ordering::Relaxed), 2);
    interpreter.eval::<()>(r#"(require "BaseLang")"#).unwrap();
    let error = failure(&mut interpreter, r#"(require "Broken")"#);
    assert!(error.message().ends_with("`Broken` could not be loaded: the archive is damaged"));
}
