//! Scripts that the host runs a slice at a time.

use std::cell::RefCell;
use std::rc::Rc;

use super::convert::Converter;
use super::interpreter::{UNNAMED, call_step, run_text};
use super::{Arguments, Error, FromScript, Interpreter, Result, Value};
use crate::eval::{Status, TaskId};
use crate::gc::{self, Ctx, Halt, Language, Step};

/// The tasks that were dropped unfinished. It also tells one interpreter from another.
pub(super) type Abandoned = Rc<RefCell<Vec<TaskId>>>;

/// A computation that runs only during [`Interpreter::step`], and can pause anywhere.
///
/// An interpreter may have any number, and they share its top level. Dropping one abandons it
/// without running its cleanup clauses.
///
/// ```
/// use bombardo::{Interpreter, Language, Progress};
///
/// let mut interpreter = Interpreter::builder().language(Language::Scheme).build();
/// let mut task = interpreter.start("(do ((i 0 (+ i 1))) ((= i 10000) i))");
/// let mut pauses = 0;
/// let count: i64 = loop {
///     match interpreter.step(&mut task, 1000)? {
///         Progress::Done(count) => break count,
///         _ => pauses += 1,
///     }
/// };
/// assert!(count == 10000 && pauses >= 9);
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "a task does nothing until it is stepped"]
pub struct Task {
    /// None once it is over.
    id: Option<TaskId>,
    language: Language,
    /// What is left of the fuel limit.
    fuel: u64,
    abandoned: Abandoned,
}

impl Drop for Task {
    fn drop(&mut self) {
        self.abandoned.borrow_mut().extend(self.id);
    }
}

/// How far a step has taken a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress<T> {
    /// It is over, with this value.
    Done(T),
    /// It has used the step's fuel, and has more to do.
    Paused,
    /// It waits for a [`Reply`](crate::Reply), input, a queue or the clock.
    Waiting,
}

impl Interpreter {
    /// Makes a task that evaluates `text`. Any error, even in its syntax, comes from a step.
    pub fn start(&mut self, text: &str) -> Task {
        let language = self.language;
        self.start_step(|cx| run_text(cx, language, UNNAMED, text))
    }

    /// Makes a task that calls a procedure.
    pub fn start_call(&mut self, procedure: &Value, arguments: impl Arguments) -> Task {
        let language = self.language;
        self.start_step(|cx| {
            call_step(&Converter::new(cx, language), procedure.atom(cx)?, arguments)
        })
    }

    /// Runs a task until it is over, waits, or has used about `fuel`. It does not block.
    ///
    /// The fuel limit counts all of a task's steps, and the time limit each step by itself.
    ///
    /// # Errors
    /// The task's own, which ends it; or one of kind [`Host`](crate::ErrorKind::Host) if it is over
    /// already or belongs to another interpreter.
    pub fn step<T: FromScript>(&mut self, task: &mut Task, fuel: u64) -> Result<Progress<T>> {
        if !Rc::ptr_eq(&task.abandoned, &self.abandoned) {
            return Err(Error::new("type", "this task belongs to another interpreter"));
        }
        let id = task.id.ok_or_else(|| Error::new("range", "this task is over"))?;
        self.begin(self.limits.time);
        let given = fuel.min(task.fuel);
        let mut left = given;
        let status = self.engine.run(id, &mut left);
        task.fuel -= given - left;
        match status {
            Status::Waiting(_) => return Ok(Progress::Waiting),
            Status::OutOfFuel if task.fuel > 0 => return Ok(Progress::Paused),
            Status::OutOfFuel => self.engine.halt(id, Halt::Fuel),
            Status::Over => {}
        }
        task.id = None;
        self.finish(id, task.language).map(Progress::Done)
    }

    fn start_step(
        &mut self,
        step: impl for<'gc> FnOnce(Ctx<'gc>) -> gc::Result<'gc, Step<'gc>>,
    ) -> Task {
        self.begin(self.limits.time);
        let (id, abandoned) = (Some(self.engine.start(step)), self.abandoned.clone());
        Task { id, language: self.language, fuel: self.limits.fuel, abandoned }
    }

    pub(super) fn discard_abandoned(&mut self) {
        self.abandoned.take().into_iter().for_each(|id| self.engine.discard(id));
    }
}
