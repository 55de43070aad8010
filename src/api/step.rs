//! How a host function has the machine call a procedure, or wait, on its behalf.

use std::cell::Cell;
use std::sync::{Arc, Mutex};
use std::task::Poll;

use gc_arena::Collect;

use super::convert::{Atom, Converter};
use super::function::guarded;
use super::interpreter::call_step;
use super::{Arguments, Error, FromScript, IntoScript, Value};
use crate::gc::{self, Action, Ctx, Language, Signal, State, Tag, kind};
use crate::io::lock;

type Outcome<'gc> = gc::Result<'gc, gc::Step<'gc>>;

/// What a host function may return: an [`IntoScript`] value, a [`Step`], or a `Result` of either.
///
/// The error may be a string or any standard error. An [`Error`] keeps its tag.
pub trait HostResult {
    #[doc(hidden)]
    fn into_step<'gc>(self, converter: &Converter<'gc>) -> Outcome<'gc>;
}

impl<T: IntoScript> HostResult for T {
    fn into_step<'gc>(self, converter: &Converter<'gc>) -> Outcome<'gc> {
        self.into_atom(converter).map(gc::Step::done)
    }
}

impl<T: HostResult, E: Into<Box<dyn std::error::Error + Send + Sync>>> HostResult for Result<T, E> {
    fn into_step<'gc>(self, converter: &Converter<'gc>) -> Outcome<'gc> {
        let raise =
            |error: E| Error::of_foreign(error.into()).raise(converter.cx, converter.language);
        self.map_err(raise)?.into_step(converter)
    }
}

/// A stage of a step. It gets the result of the stage before it.
type Stage = Box<dyn for<'gc> FnOnce(&Converter<'gc>, Atom<'gc>) -> Outcome<'gc>>;

/// What a host function wants done before its result is known.
///
/// The machine makes the call, so script and host can call each other to any depth without using
/// the Rust stack, and a task can pause in between.
///
/// ```
/// use bombardo::{Interpreter, Step, Value};
///
/// let mut interpreter = Interpreter::new();
/// interpreter.register("twice", |f: Value, x: i64| {
///     Step::call(&f, (x,)).then(move |y: i64| Step::call(&f, (y,)))
/// });
/// assert_eq!(interpreter.eval::<i64>("(twice (lambda [$n] (* $n $n)) 3)")?, 81);
/// # Ok::<(), bombardo::Error>(())
/// ```
#[must_use = "a step does nothing unless a host function returns it"]
pub struct Step(Vec<Stage>);

impl Step {
    fn and(
        mut self,
        stage: impl for<'gc> FnOnce(&Converter<'gc>, Atom<'gc>) -> Outcome<'gc> + 'static,
    ) -> Self {
        self.0.push(Box::new(stage));
        self
    }

    /// Gives `result` at once, for a function that needs a step only sometimes.
    pub fn done(result: impl HostResult + 'static) -> Self {
        Step(Vec::new()).and(|converter, _| result.into_step(converter))
    }

    /// Calls a script's procedure. With nothing after it, this is a tail call.
    pub fn call(procedure: &Value, arguments: impl Arguments + 'static) -> Self {
        let procedure = procedure.clone();
        Step(Vec::new()).and(move |to, _| call_step(to, procedure.atom(to.cx)?, arguments))
    }

    /// Makes the script wait until the [`Reply`] is sent. Meanwhile its task is
    /// [`Waiting`](crate::Progress::Waiting), or its call blocks.
    pub fn suspend<T: HostResult + 'static>() -> (Self, Reply<T>) {
        let mailbox = Arc::new(Mutex::new(Mailbox { result: Poll::Pending, reader: None }));
        (Self::await_reply(mailbox.clone()), Reply(mailbox))
    }

    fn await_reply<T: HostResult + 'static>(shared: Arc<Mutex<Mailbox<T>>>) -> Self {
        Step(Vec::new()).and(move |converter, _| {
            let result = {
                let mut mailbox = lock(&shared);
                mailbox.reader = Some(converter.cx.heap().signal.clone());
                std::mem::replace(&mut mailbox.result, Poll::Pending)
            };
            match result {
                Poll::Ready(Some(result)) => result.into_step(converter),
                Poll::Ready(None) => Err(gc::Error::new(Tag::Io, "the host will never reply")),
                Poll::Pending => {
                    let again = pending(converter, Self::await_reply(shared).0);
                    Ok(gc::Step::from(Action::Wait(None)).then(resume, [again]))
                }
            }
        })
    }

    /// Passes this step's result to `next`, whose own result is the function's.
    ///
    /// An error skips `next`. If a continuation returns to it a second time, that is an error.
    pub fn then<T: FromScript, R: HostResult>(self, next: impl FnOnce(T) -> R + 'static) -> Self {
        self.and(|converter, result| next(T::from_atom(converter, result)?).into_step(converter))
    }
}

impl HostResult for Step {
    fn into_step<'gc>(self, converter: &Converter<'gc>) -> Outcome<'gc> {
        Ok(gc::Step::done(Atom::NULL).then(resume, [pending(converter, self.0)]))
    }
}

/// A stage that waits in a frame.
#[derive(Collect)]
#[collect(require_static)]
struct Pending {
    stage: Cell<Option<Stage>>,
    language: Language,
}
kind!(Pending, "a host function's call");

/// A list of the stages.
fn pending<'gc>(converter: &Converter<'gc>, stages: Vec<Stage>) -> Atom<'gc> {
    let Converter { cx, language, .. } = *converter;
    stages.into_iter().rev().fold(Atom::NULL, |rest, stage| {
        cx.cons(cx.alloc(Pending { stage: Cell::new(Some(stage)), language }).into(), rest)
    })
}

fn resume<'gc>(cx: Ctx<'gc>, result: Atom<'gc>, [stages, ..]: State<'gc>) -> Outcome<'gc> {
    let stages = stages.as_pair().expect("a step has a stage");
    if stages.cdr().is_pair() {
        // The later stages get a frame of their own, under whatever the first one does.
        let first = gc::Step::done(result).then(resume, [cx.list(&[stages.car()])]);
        return Ok(first.and_then(cx, resume, [stages.cdr()]));
    }
    let pending = stages.car().downcast::<Pending>().expect("the list holds stages");
    let spent = || gc::Error::new(Tag::Range, "a host function cannot be resumed a second time");
    let stage = pending.stage.take().ok_or_else(spent)?;
    cx.note_effect();
    let converter = Converter::new(cx, pending.language);
    guarded(&converter, "a host function", || stage(&converter, result))
}

struct Mailbox<T> {
    /// Ready with nothing if the reply was dropped.
    result: Poll<Option<T>>,
    reader: Option<Arc<Signal>>,
}

/// The means to end a [`Step::suspend`], from any thread if `T` is `Send`.
///
/// Dropping it unsent raises an `io` error in the script.
///
/// ```
/// use bombardo::{Interpreter, Step};
///
/// let mut interpreter = Interpreter::new();
/// interpreter.register("lookUp", |key: String| {
///     let (step, reply) = Step::suspend();
///     std::thread::spawn(move || reply.send(key.len()));
///     step
/// });
/// assert_eq!(interpreter.eval::<usize>(r#"(+ 1 (lookUp "four"))"#)?, 5);
/// # Ok::<(), bombardo::Error>(())
/// ```
pub struct Reply<T>(Arc<Mutex<Mailbox<T>>>);

impl<T> Reply<T> {
    /// Supplies the function's result, which may be an `Err`.
    pub fn send(self, result: T) {
        self.settle(Some(result));
    }

    fn settle(&self, result: Option<T>) {
        let mut mailbox = lock(&self.0);
        if mailbox.result.is_pending() {
            mailbox.result = Poll::Ready(result);
        }
        mailbox.reader.iter().for_each(|signal| signal.raise());
    }
}

impl<T> Drop for Reply<T> {
    fn drop(&mut self) {
        self.settle(None);
    }
}
