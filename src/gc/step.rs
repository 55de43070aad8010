//! How a built-in asks the machine for a call, instead of making one on the Rust stack.

use std::time::Duration;

use gc_arena::Collect;
use smallvec::SmallVec;

use super::{Ctx, Result, Value, kind};

pub const STATE_WORDS: usize = 5;

/// What a built-in keeps across a call. It lives in a frame, so a continuation that is resumed
/// twice gives the same state twice: what it points at must not be updated in place.
pub type State<'gc> = [Value<'gc>; STATE_WORDS];

/// The rest of a built-in. It gets the result of the action, and the state padded with nulls.
pub type Resume = for<'gc> fn(Ctx<'gc>, Value<'gc>, State<'gc>) -> Result<'gc, Step<'gc>>;

pub type Arguments<'gc> = SmallVec<[Value<'gc>; 3]>;

pub enum Action<'gc> {
    Return(Value<'gc>),
    /// The arguments are passed as they are, whatever the procedure's flags.
    Call(Value<'gc>, Arguments<'gc>),
    /// Calls a macro, and does not evaluate what it gives.
    Expand(Value<'gc>, Arguments<'gc>),
    /// Lets timers and the host run until the interpreter's signal is raised or the clock reaches
    /// the time, if any. It may end early, so the built-in looks again at what it waits for.
    Wait(Option<Duration>),
    /// Waits likewise, then calls the same built-in again with the same arguments.
    Retry,
    /// Runs a whole collection.
    Collect,
    /// Calls a procedure with the current continuation.
    Capture(Value<'gc>),
    /// Drops the stack for the frames of a continuation, and returns a value to them. Whatever
    /// the step goes on with runs on top of the new frames.
    Reinstate {
        continuation: Value<'gc>,
        value: Value<'gc>,
    },
    /// Drops frames down to the one of this `try`, and returns a value to it.
    Unwind {
        extent: Value<'gc>,
        value: Value<'gc>,
    },
    /// Trades the stack for the one that a generator holds, and returns a value to that.
    Switch {
        generator: Value<'gc>,
        value: Value<'gc>,
    },
    /// Hands an object to the current handler, whose result is the result.
    RaiseContinuable(Value<'gc>),
    /// Ends the task with this error object. The cleanups have run.
    Fail(Value<'gc>),
}

/// An action, and what to do with its result. Without the latter, a call is a tail call.
pub struct Step<'gc> {
    pub action: Action<'gc>,
    pub then: Option<(Resume, State<'gc>)>,
}

impl<'gc> Step<'gc> {
    #[inline]
    pub fn done(value: impl Into<Value<'gc>>) -> Self {
        Action::Return(value.into()).into()
    }

    #[inline]
    pub fn call(procedure: impl Into<Value<'gc>>, arguments: &[Value<'gc>]) -> Self {
        Action::Call(procedure.into(), SmallVec::from_slice(arguments)).into()
    }

    #[inline]
    pub fn then<const N: usize>(mut self, resume: Resume, state: [Value<'gc>; N]) -> Self {
        const { assert!(N <= STATE_WORDS) };
        debug_assert!(self.then.is_none(), "a step has one continuation");
        let padded = std::array::from_fn(|i| if i < N { state[i] } else { Value::NULL });
        self.then = Some((resume, padded));
        self
    }
}

/// A step kept as a procedure of no arguments, so that another can wait for it.
#[derive(Collect)]
#[collect(no_drop)]
struct Deferred<'gc> {
    /// The callee, or else the value to go on with, is first.
    call: Vec<Value<'gc>>,
    is_call: bool,
    #[collect(require_static)]
    resume: Resume,
    state: State<'gc>,
}
kind!(Deferred<'gc>, "a procedure", call: |_, this, _| {
    let this = this.downcast::<Deferred>().expect("the class belongs to deferred steps");
    let first = if this.is_call { Step::call(this.call[0], &this.call[1..]) } else { Step::done(this.call[0]) };
    Ok(first.then(this.resume, this.state))
});

impl<'gc> Step<'gc> {
    /// Like [`Step::then`], for a call or a return that may have a continuation already.
    pub fn and_then<const N: usize>(
        self,
        cx: Ctx<'gc>,
        resume: Resume,
        state: [Value<'gc>; N],
    ) -> Self {
        let Some((inner, inner_state)) = self.then else { return self.then(resume, state) };
        let (call, is_call) = match self.action {
            Action::Call(callee, arguments) => {
                (std::iter::once(callee).chain(arguments).collect(), true)
            }
            Action::Return(value) => (vec![value], false),
            _ => unreachable!("only calls and returns are chained"),
        };
        Step::call(cx.alloc(Deferred { call, is_call, resume: inner, state: inner_state }), &[])
            .then(resume, state)
    }
}

impl<'gc> From<Action<'gc>> for Step<'gc> {
    #[inline]
    fn from(action: Action<'gc>) -> Self {
        Step { action, then: None }
    }
}
