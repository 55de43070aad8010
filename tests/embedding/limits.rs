use std::io;
use std::time::Duration;

use bombardo::{Capability, ErrorKind, Interpreter, Language};

use super::support::{Capture, failure};

#[test]
fn a_limit_cannot_be_caught_and_spoils_no_later_call() {
    let builder = Interpreter::builder;
    let grow = "(define grow (lambda [] (+ 1 (grow)))) (grow)";
    for (builder, script, kind) in [
        (builder().fuel_limit(10_000), "(while true)", ErrorKind::Fuel),
        (builder().time_limit(Duration::from_millis(500)), "(while true)", ErrorKind::Time),
        (builder().time_limit(Duration::from_millis(500)), "(sleep 1000000)", ErrorKind::Time),
        (builder().memory_limit(4 << 20), grow, ErrorKind::Memory),
        (builder().memory_limit(4 << 20).incremental_collection(true), grow, ErrorKind::Memory),
    ] {
        let mut interpreter = builder.build();
        let error = failure(&mut interpreter, &format!("(try (block {script}) (catch $e 0))"));
        assert_eq!((error.kind(), error.tag()), (kind, "limit"));
        assert_eq!(interpreter.eval::<i64>("(+ 1 2)").unwrap(), 3);
    }
}

#[test]
fn another_thread_can_interrupt() {
    let mut interpreter = Interpreter::new();
    let handle = interpreter.interrupt_handle();
    let stale = handle.clone();
    interpreter.register("stopSoon", move || {
        let handle = handle.clone();
        std::thread::spawn(move || handle.interrupt());
    });
    for script in ["(stopSoon) (while true)", "(stopSoon) (sleep 1000000)"] {
        assert_eq!(failure(&mut interpreter, script).kind(), ErrorKind::Interrupted);
    }
    stale.interrupt();
    assert_eq!(interpreter.eval::<i64>("(+ 1 2)").unwrap(), 3);
}

#[test]
fn capabilities_are_off_until_allowed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data").to_string_lossy().into_owned();
    std::fs::write(&path, "").unwrap();
    for (capability, language, script) in [
        (Capability::Files, Language::Scheme, "(open-input-file path)"),
        (Capability::Environment, Language::Bombardo, r#"(getEnv "BOMBARDO_UNSET")"#),
        (Capability::Threads, Language::Bombardo, r#"(threadJoin (threadStart "M"))"#),
    ] {
        let builder =
            || Interpreter::builder().language(language).module_loader(|_| Ok(Some("1".into())));
        let [denied, allowed] = [builder(), builder().allow(capability)].map(|builder| {
            let mut interpreter = builder.build();
            interpreter.define("path", &path).unwrap();
            interpreter.eval::<()>(script)
        });
        assert!(denied.unwrap_err().message().contains("sandbox"));
        allowed.unwrap();
    }
}

#[test]
fn exit_ends_the_call_and_its_timers_but_not_the_process() {
    let output = Capture::default();
    let mut interpreter = Interpreter::builder().allow_all().output(output.clone()).build();
    let script = r#"(intervalSet 1000000 print) (try (exit 3) (finally (print "bye")))"#;
    assert_eq!(failure(&mut interpreter, script).kind(), ErrorKind::Exit(3));
    assert_eq!((&*output.text(), interpreter.next_timer()), ("bye\n", None));
    assert_eq!(failure(&mut Interpreter::new(), "(exit 3)").tag(), "io");
}

#[test]
fn the_streams_can_be_replaced() {
    let (output, errors) = (Capture::default(), Capture::default());
    let builder = Interpreter::builder().language(Language::Scheme).input(&b"(1 2) rest"[..]);
    let mut scheme = builder.output(output.clone()).error_output(errors.clone()).build();
    scheme.eval::<()>("(write (read)) (write (read) (current-error-port))").unwrap();
    assert_eq!((&*output.text(), &*errors.text()), ("(1 2)", "rest"));
}

#[test]
fn closed_output_stops_the_script() {
    for script in ["(while true (print 1))", "(print 1)"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut interpreter = Interpreter::builder().output(writer).build();
        assert_eq!(failure(&mut interpreter, script).kind(), ErrorKind::OutputClosed);
    }
}

#[test]
fn output_that_cannot_be_written_fails_the_call() {
    let mut interpreter = Interpreter::builder().output(io::Cursor::new([0; 2])).build();
    assert_eq!(failure(&mut interpreter, "(print 12345)").tag(), "io");
}

#[test]
fn interpreters_on_many_threads_share_nothing() {
    let threads = (0..8).map(|n| {
        std::thread::spawn(move || {
            let mut scheme = super::support::scheme();
            scheme.define("car", n).unwrap();
            scheme.eval::<i64>("(apply + (map (lambda (i) car) (iota 100000)))").unwrap()
        })
    });
    for (n, thread) in (0..).zip(threads.collect::<Vec<_>>()) {
        assert_eq!(thread.join().unwrap(), n * 100_000);
    }
}
