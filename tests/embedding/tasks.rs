use std::sync::mpsc;
use std::time::Duration;

use bombardo::{ErrorKind, Interpreter, Language, Progress, Step};

use super::support::{scheme, stressed};

const SECOND: Duration = Duration::from_secs(1);

#[test]
fn tasks_take_turns_and_keep_their_own_dynamic_state() {
    let mut scheme = stressed(Language::Scheme);
    scheme.eval::<()>("(define p (make-parameter 0))").unwrap();
    let mut tasks = [1, 2].map(|n| {
        let sum = "(do ((i 0 (+ i 1)) (sum 0 (+ sum (p)))) ((= i 50) sum))";
        scheme.start(&format!("(parameterize ((p {n})) {sum})"))
    });
    let mut round = || tasks.each_mut().map(|task| scheme.step::<i64>(task, 5).unwrap());
    let rounds = std::iter::repeat_with(&mut round).enumerate();
    let (pauses, last) = { rounds }.find(|(_, both)| *both != [Progress::Paused; 2]).unwrap();
    assert!(pauses >= 10);
    assert_eq!(last, [Progress::Done(50), Progress::Done(100)]);
}

#[test]
fn a_suspended_task_waits_for_its_reply() {
    let (mut interpreter, (sender, replies)) = (stressed(Language::Bombardo), mpsc::channel());
    interpreter.register("ask", move || {
        let (step, reply) = Step::suspend::<Result<i64, String>>();
        sender.send(reply).unwrap();
        step.then(|n: i64| n * 2)
    });
    for (answer, expected) in [
        (Some(Ok(21)), "42"),
        (Some(Err("refused".into())), "refused"),
        (None, "the host will never reply"),
    ] {
        let mut task = interpreter.start("(try (toString (ask)) (catch $e $e.message))");
        for _ in 0..3 {
            assert_eq!(interpreter.step::<()>(&mut task, 1000).unwrap(), Progress::Waiting);
        }
        let reply = replies.try_recv().unwrap();
        match answer {
            Some(answer) => reply.send(answer),
            None => drop(reply),
        }
        assert_eq!(interpreter.step(&mut task, 1000).unwrap(), Progress::Done(expected.to_owned()));
    }
}

#[test]
fn a_task_ends_once_and_only_in_its_own_interpreter() {
    let (mut own, mut other) = (scheme(), scheme());
    let mut task = own.start("(");
    assert_eq!(other.step::<()>(&mut task, 10).unwrap_err().kind(), ErrorKind::Host);
    assert_eq!(own.step::<()>(&mut task, 10).unwrap_err().tag(), "syntax");
    assert_eq!(own.step::<()>(&mut task, 10).unwrap_err().message(), "this task is over");
}

#[test]
fn the_fuel_limit_counts_all_of_a_tasks_steps() {
    let mut interpreter = Interpreter::builder().fuel_limit(1000).build();
    let mut task = interpreter.start("(while true)");
    for _ in 0..3 {
        assert_eq!(interpreter.step::<()>(&mut task, 300).unwrap(), Progress::Paused);
    }
    assert_eq!(interpreter.step::<()>(&mut task, 300).unwrap_err().kind(), ErrorKind::Fuel);
}

#[test]
fn the_host_can_drive_the_timers() {
    let mut interpreter = Interpreter::builder().manual_timers(true).build();
    interpreter.advance_clock(Duration::ZERO);
    let script = "(define $n 0) (intervalSet 2000 (lambda [] (set! $n (+ $n 1))))";
    interpreter.eval::<()>(script).unwrap();
    assert_eq!(interpreter.next_timer(), Some(2 * SECOND));
    for (before, after) in [(0, 0), (0, 1), (1, 1), (1, 2)] {
        interpreter.advance_clock(SECOND);
        assert_eq!(interpreter.eval::<u8>("(+ $n 0)").unwrap(), before);
        interpreter.fire_due_timers().unwrap();
        assert_eq!(interpreter.get::<u8>("$n").unwrap(), after);
    }
    interpreter.cancel_timers();
    assert_eq!(interpreter.next_timer(), None);
}

#[test]
fn waiting_for_timers_is_within_the_limits() {
    let mut interpreter = Interpreter::builder().fuel_limit(10_000).build();
    interpreter.advance_clock(Duration::ZERO);
    interpreter.eval::<()>("(timeoutSet 5000 (lambda [] (error `late \"failed\")))").unwrap();
    assert_eq!(interpreter.wait_for_timers().unwrap_err().tag(), "late");
    interpreter.eval::<()>("(intervalSet 5000 (lambda [] 1))").unwrap();
    assert_eq!(interpreter.wait_for_timers().unwrap_err().kind(), ErrorKind::Fuel);
}
