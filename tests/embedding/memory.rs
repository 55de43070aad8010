use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use bombardo::{Interpreter, Language, Object, Value};

use super::support::{live_objects, scheme};

thread_local! {
    /// What this thread has allocated and not freed, so that other tests do not disturb the count.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get() + layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Leaves cycles, a root that the heap itself holds, a timer and an unfinished task behind.
fn use_an_interpreter(round: usize) {
    let mut interpreter = Interpreter::new();
    let ring: Value = interpreter.eval("(define r (list 1 2)) (set-cdr! (cdr r) r) r").unwrap();
    interpreter.define("holder", Object::new(ring.clone())).unwrap();
    interpreter.register("ring", move || ring.clone());
    let mut task = interpreter.start("(timeoutSet 1000000 ring) (while true)");
    interpreter.step::<()>(&mut task, 50).unwrap();
    if round.is_multiple_of(10) {
        interpreter.set_language(Language::Scheme);
        interpreter.eval::<()>("(define (f) f) (map (lambda (n) (expt n 99)) '(2 3))").unwrap();
    }
}

#[test]
fn ten_thousand_interpreters_leak_nothing() {
    // The standard library and the hashers set some things up once.
    use_an_interpreter(0);
    let before = HELD.get();
    let kept = Interpreter::new();
    assert!(HELD.get() > before, "the allocator counts");
    drop(kept);
    (0..10_000).for_each(use_an_interpreter);
    assert_eq!(HELD.get(), before);
}

/// `make` is a procedure that gives a cycle.
fn cycles_are_freed(mut interpreter: Interpreter, make: &str) {
    let make: Value = interpreter.eval(make).unwrap();
    let cycles = |interpreter: &mut Interpreter| -> Vec<Value> {
        (0..1000).map(|_| interpreter.apply(&make, ()).unwrap()).collect()
    };
    cycles(&mut interpreter);
    let before = live_objects(&mut interpreter);
    let held = cycles(&mut interpreter);
    assert!(live_objects(&mut interpreter) >= before + 2 * held.len());
    drop(held);
    assert_eq!(live_objects(&mut interpreter), before);
}

#[test]
fn rings_are_freed() {
    cycles_are_freed(
        Interpreter::new(),
        "(lambda [] (define r (list 1 2)) (set-cdr! (cdr r) r) r)",
    );
    cycles_are_freed(scheme(), "(lambda () (define r (list 1 2)) (set-cdr! (cdr r) r) r)");
}

#[test]
fn closures_that_refer_to_themselves_are_freed() {
    cycles_are_freed(Interpreter::new(), "(lambda [] (define me (lambda [] me)) me)");
    cycles_are_freed(scheme(), "(lambda () (define me #f) (set! me (lambda () me)) me)");
}

#[test]
fn a_dropped_task_is_freed() {
    let mut scheme = scheme();
    let grow: Value = scheme.eval("(define (grow l) (grow (cons 1 l))) grow").unwrap();
    let mut task = scheme.start_call(&grow, (0,));
    scheme.step::<()>(&mut task, 100_000).unwrap();
    let held = live_objects(&mut scheme);
    drop(task);
    assert!(live_objects(&mut scheme) < held - 90_000);
}

#[test]
fn a_host_that_only_defines_does_not_fill_the_heap() {
    let mut interpreter = Interpreter::builder().memory_limit(2 << 20).build();
    let text = "x".repeat(100_000);
    (0..500).for_each(|_| interpreter.define("text", &text).unwrap());
    assert!(interpreter.gc_stats().peak_bytes <= 2 << 20);
}
