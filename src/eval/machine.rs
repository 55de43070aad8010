//! One thread of control, and the loop that drives it: it enters the dispatch loop, and does what
//! that leaves to it, which is calls of other kinds, the steps of built-ins, and errors.

use std::time::Duration;

use gc_arena::Collect;

use super::control::Continuation;
use super::dispatch::{Exit, Start, execute};
use super::raise::Failure;
use super::slow::Called;
use super::stack::{Native, Place, Stack};
use super::{deoptimize, generator, slow};
use crate::gc::{Action, Builtin, Closure, Ctx, Error, Language, Ref, Result, Step, Traits, Value};
use crate::lang::bombardo;
use crate::runtime::{Form, Unit};

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum Next<'gc> {
    Return(Value<'gc>),
    /// Make the staged call.
    Apply,
    /// Run the body of the staged closure.
    Enter,
    /// Likewise, with arguments that fit its parameters already, any rest list included.
    Begin,
    Finished(Value<'gc>),
    Failed(Failure<'gc>),
}

/// What the machine wants of the engine before it goes on.
#[derive(Clone, Copy, PartialEq, Collect)]
#[collect(require_static)]
pub enum Request {
    Collect,
    Wait(Option<Duration>),
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Machine<'gc> {
    pub stack: Stack<'gc>,
    pub next: Next<'gc>,
    pub request: Option<Request>,
    /// The dynamic extent, while the machine is not running.
    extent: Value<'gc>,
    /// The Bombardo context of the call that is being made, if the callee may need it; else null.
    caller: Value<'gc>,
    /// Where the call that is being made comes from.
    pub origin: Place<'gc>,
    /// The built-in that is being run has already failed once for want of memory.
    is_retrying: bool,
}

/// The unit of a closure that can be entered with this many arguments as they are.
#[inline(always)]
fn direct_unit(callee: Value<'_>, argc: usize) -> Option<Ref<'_, Unit<'_>>> {
    callee.as_closure().map(Unit::of).filter(|unit| unit.direct_arity.get() as usize == argc)
}

impl<'gc> Machine<'gc> {
    pub fn new(cx: Ctx<'gc>, start: impl FnOnce() -> Result<'gc, Step<'gc>>) -> Self {
        let mut machine = Machine {
            stack: Stack::default(),
            next: Next::Finished(Value::NULL),
            request: None,
            extent: Value::NULL,
            caller: Value::NULL,
            origin: Place::default(),
            is_retrying: false,
        };
        machine.while_current(cx, |machine| {
            if let Err(error) = start().and_then(|step| machine.perform(cx, Value::NULL, step)) {
                machine.raise(cx, error);
            }
        });
        machine
    }

    fn while_current(&mut self, cx: Ctx<'gc>, work: impl FnOnce(&mut Self)) {
        cx.heap().extent.set(cx, self.extent);
        work(self);
        self.extent = cx.heap().extent.get();
        cx.heap().extent.set(cx, Value::NULL);
        cx.heap().caller.set(cx, Value::NULL);
    }

    pub fn is_over(&self) -> bool {
        matches!(self.next, Next::Finished(_) | Next::Failed(_))
    }

    /// Ends the work with this outcome, and lets go of its frames.
    pub fn end_with(&mut self, outcome: Next<'gc>) {
        self.stack.replace(None);
        (self.next, self.extent, self.caller) = (outcome, Value::NULL, Value::NULL);
    }

    /// Runs until the work is over, `fuel` is below zero, or the engine has something to do.
    pub fn run(&mut self, cx: Ctx<'gc>, fuel: &mut i64) {
        // The step that a task starts with may have asked for something already.
        if self.request.is_some() {
            return;
        }
        self.while_current(cx, |machine| {
            loop {
                let outcome = match machine.next {
                    Next::Return(value) => machine.resume(cx, value, fuel),
                    Next::Apply => machine.apply(cx),
                    Next::Enter => machine.enter(cx, false, fuel),
                    Next::Begin => machine.enter(cx, true, fuel),
                    Next::Finished(_) | Next::Failed(_) => return,
                };
                if let Err(error) = outcome {
                    machine.raise(cx, error);
                }
                *fuel -= 1;
                if *fuel < 0 || machine.request.is_some() || cx.bytes() > cx.heap().pause_at.get() {
                    return;
                }
            }
        });
    }

    #[inline(always)]
    fn resume(&mut self, cx: Ctx<'gc>, value: Value<'gc>, fuel: &mut i64) -> Result<'gc, ()> {
        let Some(frame) = self.stack.top_frame(cx) else {
            self.next = Next::Finished(value);
            return Ok(());
        };
        let start = frame.start;
        match frame.site.code {
            None if self.is_retrying => self.resume_builtin(cx, value),
            None => self.execute(cx, Start::Site(start, value), fuel),
            Some(code) if !code.is_stale() => {
                if !code.mirrors.is_empty() {
                    self.stack.refresh_mirrors();
                }
                self.execute(cx, Start::Site(start, value), fuel)
            }
            Some(_) => {
                let remainder = deoptimize::detach(cx, frame).remainder;
                self.stack.pop(start);
                self.stack.push(cx, &remainder);
                Ok(())
            }
        }
    }

    /// Returns `value` to the built-in whose frame is on top, outside the dispatch loop, which
    /// would not notice that a second try has succeeded.
    #[cold]
    fn resume_builtin(&mut self, cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        let (native, effects) = (self.waiting_builtin(), cx.heap().effects.get());
        let outcome = (native.resume)(cx, value, native.state);
        self.finish_resumption(cx, value, Called { outcome, effects })
    }

    #[inline(always)]
    fn waiting_builtin(&self) -> Native<'gc> {
        self.stack.waiting_frame().native().expect("a frame without code is a built-in's")
    }

    /// Acts on what the built-in whose frame is on top has made of `value`.
    #[inline(never)]
    fn finish_resumption(
        &mut self,
        cx: Ctx<'gc>,
        value: Value<'gc>,
        called: Called<'gc>,
    ) -> Result<'gc, ()> {
        let (native, start) = (self.waiting_builtin(), self.stack.waiting_frame().start);
        (self.caller, self.origin, self.next) = (native.caller, native.origin, Next::Return(value));
        self.stack.pop(start);
        match called.outcome {
            Ok(step) => self.perform(cx, native.builtin, step),
            Err(error) => {
                self.retry_or_fail(cx, native.builtin, error, called.effects)?;
                self.stack.push(cx, &native);
                Ok(())
            }
        }
    }

    /// Garbage may be all that fills the heap, so a built-in that found no room gets another try.
    #[cold]
    fn retry_or_fail(
        &mut self,
        cx: Ctx<'gc>,
        callee: Value<'gc>,
        error: Error<'gc>,
        effects: u64,
    ) -> Result<'gc, ()> {
        let is_repeatable =
            !std::mem::take(&mut self.is_retrying) && effects == cx.heap().effects.get();
        if error.wants_collection() && is_repeatable {
            (self.is_retrying, self.request) = (true, Some(Request::Collect));
            return Ok(());
        }
        Err(match callee.as_builtin().map(Builtin::name) {
            Some(name) if !name.starts_with('%') => error.within(name),
            _ => error,
        })
    }

    #[inline(always)]
    fn execute(&mut self, cx: Ctx<'gc>, mut start: Start<'gc>, fuel: &mut i64) -> Result<'gc, ()> {
        let parked = &mut None;
        loop {
            let exit = execute(cx, &mut self.stack, start, fuel, parked);
            let (&Exit::Call { is_tail }, Some(Called { outcome: Ok(step), .. })) =
                (&exit, &*parked)
            else {
                return self.follow(cx, exit, parked);
            };
            if step.then.is_some() || !self.transfer(cx, &step.action, is_tail) {
                return self.follow(cx, exit, parked);
            }
            *parked = None;
            *fuel -= 1;
            let must_pause = *fuel < 0 || cx.bytes() > cx.heap().pause_at.get();
            match self.next {
                _ if must_pause => return Ok(()),
                Next::Return(value) => match self.stack.top_frame(cx) {
                    Some(frame) => start = Start::Site(frame.start, value),
                    None => return Ok(()),
                },
                _ => match direct_unit(self.stack.call()[0], 1) {
                    Some(unit) => start = Start::Entry(unit),
                    None => return Ok(()),
                },
            }
        }
    }

    /// Carries out the action of the top frame's call, if all that it does is to change the stack.
    /// Generators and continuations then need nothing else of the machine.
    #[inline(always)]
    fn transfer(&mut self, cx: Ctx<'gc>, action: &Action<'gc>, is_tail: bool) -> bool {
        let callee = self.stack.call()[0];
        match *action {
            Action::Switch { .. } | Action::Reinstate { .. } => {}
            Action::Capture(receiver) if direct_unit(receiver, 1).is_some() => {}
            _ => return false,
        }
        self.stack.staged = 0;
        if is_tail {
            self.stack.pop(self.stack.waiting_frame().start);
        }
        match *action {
            Action::Switch { generator, value } => self.switch(cx, generator, value),
            Action::Reinstate { continuation, value } => self.reinstate(continuation, value),
            Action::Capture(receiver) => self.capture(cx, callee, receiver),
            _ => unreachable!("it is one of these"),
        }
        true
    }

    #[inline(always)]
    fn switch(&mut self, cx: Ctx<'gc>, generator: Value<'gc>, value: Value<'gc>) {
        generator::exchange_frames(cx, generator, &mut self.stack);
        self.next = Next::Return(value);
    }

    #[inline(always)]
    fn reinstate(&mut self, continuation: Value<'gc>, value: Value<'gc>) {
        self.stack.replace(continuation.downcast::<Continuation>().and_then(|found| found.frames));
        self.next = Next::Return(value);
    }

    /// Stages a call of `receiver` with the continuation, in the language of `builtin`.
    #[inline(always)]
    fn capture(&mut self, cx: Ctx<'gc>, builtin: Value<'gc>, receiver: Value<'gc>) {
        let language = builtin.as_builtin().map_or(Language::Scheme, |builtin| builtin.language);
        let (frames, extent) = (self.stack.capture(cx), cx.heap().extent.get());
        self.stack.stage(receiver, &[cx.alloc(Continuation { frames, extent, language }).into()]);
        self.next = Next::Apply;
    }

    #[inline]
    fn follow(
        &mut self,
        cx: Ctx<'gc>,
        exit: Exit<'gc>,
        parked: &mut Option<Called<'gc>>,
    ) -> Result<'gc, ()> {
        match exit {
            Exit::Return(value) => self.next = Next::Return(value),
            Exit::Enter => self.next = Next::Begin,
            Exit::Call { is_tail } => {
                let call = self.stack.call();
                self.leave_site(cx, is_tail, bombardo::needs_caller(call[0], &call[1..]));
                self.next = Next::Apply;
                if let Some(called) = parked.take() {
                    return self.finish_call(cx, self.stack.call()[0], called);
                }
            }
            Exit::Special(form) => return self.call_special(cx, form),
            Exit::Resumed(value) => {
                let called = parked.take().expect("the outcome is parked");
                return self.finish_resumption(cx, value, called);
            }
            Exit::Failed(error, place) => {
                self.origin = place;
                return Err(error);
            }
        }
        Ok(())
    }

    /// Notes what the staged call needs to know of the top frame, and drops that if it is done.
    fn leave_site(&mut self, cx: Ctx<'gc>, is_tail: bool, needs_caller: bool) {
        let frame = self.stack.waiting_frame();
        let start = frame.start;
        self.origin = frame.site;
        let mut replacement = None;
        self.caller = match needs_caller.then(|| deoptimize::context(frame)) {
            None => Value::NULL,
            Some(Some(context)) => context,
            Some(None) => {
                let detached = deoptimize::detach(cx, frame);
                if let Some(code) = frame.site.code {
                    code.unit.needs_context.set(true);
                    code.invalidate();
                }
                replacement = Some(detached.remainder);
                detached.context
            }
        };
        if is_tail || replacement.is_some() {
            self.stack.pop(start);
        }
        if let Some(remainder) = replacement.filter(|_| !is_tail) {
            self.stack.push(cx, &remainder);
        }
    }

    /// Calls the staged procedure with the operands of `form` as they are written.
    #[inline(never)]
    fn call_special(&mut self, cx: Ctx<'gc>, form: Form<'gc>) -> Result<'gc, ()> {
        let site = self.stack.waiting_frame().site;
        let is_tail = site.code.is_some_and(|code| code.site(site.address).is_tail);
        let callee = self.stack.call()[0];
        self.leave_site(cx, is_tail, bombardo::needs_caller(callee, &[]));
        let step = bombardo::call_unevaluated(cx, callee, form, self.caller)?;
        self.perform_rare(cx, step)
    }

    #[inline(never)]
    fn apply(&mut self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        let (&callee, arguments) = self.stack.call().split_first().expect("a call is staged");
        if let Some(closure) = callee.as_closure() {
            if Unit::of(closure).flags.evaluates_result {
                return self.perform_rare(
                    cx,
                    bombardo::expand_and_evaluate(callee, arguments, self.caller),
                );
            }
            self.check_arity(closure)?;
            self.next = Next::Enter;
            return Ok(());
        }
        let effects = cx.heap().effects.get();
        let builtin = callee.as_builtin();
        if builtin.is_some_and(|builtin| builtin.traits.has_any(Traits::CONTEXT)) {
            self.caller = bombardo::or_fresh_context(cx, self.caller);
        }
        cx.heap().caller.set(cx, self.caller);
        let outcome = slow::call_rust(cx, callee, arguments).unwrap_or_else(|| match builtin {
            Some(_) => bombardo::evaluate(cx, cx.cons(callee, cx.list(arguments)), self.caller),
            None => Err(slow::not_procedure(callee)),
        });
        self.finish_call(cx, callee, Called { outcome, effects })
    }

    fn finish_call(
        &mut self,
        cx: Ctx<'gc>,
        callee: Value<'gc>,
        called: Called<'gc>,
    ) -> Result<'gc, ()> {
        match called.outcome {
            Ok(step) => self.perform(cx, callee, step),
            Err(error) => self.retry_or_fail(cx, callee, error, called.effects),
        }
    }

    fn check_arity(&self, closure: Closure<'gc>) -> Result<'gc, ()> {
        let (unit, given) = (Unit::of(closure), self.stack.staged - 1);
        let fewest = unit.required as usize;
        let most = if unit.has_rest { usize::MAX } else { fewest };
        if unit.language == Language::Bombardo || (fewest..=most).contains(&given) {
            return Ok(());
        }
        let name = closure.name().map_or("anonymous procedure", |name| name.name());
        let error = Error::arity(fewest, most, given).within(name.to_owned());
        Err(if unit.span.is_in_user_code() {
            error.label(unit.span, "it is defined here")
        } else {
            error
        })
    }

    #[inline(always)]
    fn enter(&mut self, cx: Ctx<'gc>, is_fitted: bool, fuel: &mut i64) -> Result<'gc, ()> {
        let (&callee, arguments) = self.stack.call().split_first().expect("a call is staged");
        let unit = Unit::of(callee.as_closure().expect("only closures are entered"));
        if let Some(compile) = unit.compile.filter(|_| unit.code.get().is_none()) {
            compile(cx, unit)?;
        }
        if !is_fitted {
            let required = unit.required as usize;
            let rest =
                unit.has_rest.then(|| cx.list(arguments.get(required..).unwrap_or_default()));
            self.stack.staged = 1 + required.min(arguments.len());
            while self.stack.staged <= required {
                self.stack.stage_another(Value::NULL);
            }
            rest.inspect(|&rest| self.stack.stage_another(rest));
        }
        self.stack.spill_if_full(cx);
        self.execute(cx, Start::Entry(unit), fuel)
    }

    /// [`Self::perform`], out of line, for a step that is no built-in's.
    #[inline(never)]
    pub fn perform_rare(&mut self, cx: Ctx<'gc>, step: Step<'gc>) -> Result<'gc, ()> {
        self.perform(cx, Value::NULL, step)
    }

    /// Does what `builtin` has asked for.
    #[inline(always)]
    fn perform(&mut self, cx: Ctx<'gc>, builtin: Value<'gc>, step: Step<'gc>) -> Result<'gc, ()> {
        self.is_retrying = false;
        if let Action::Retry = step.action {
            debug_assert!(
                self.stack.staged > 0 && step.then.is_none(),
                "only a fresh call can be retried"
            );
            self.request = Some(Request::Wait(None));
            return Ok(());
        }
        self.stack.staged = 0;
        if let Action::Reinstate { continuation, value } = step.action {
            self.reinstate(continuation, value);
        }
        if let Some((resume, state)) = step.then {
            self.stack.push(
                cx,
                &Native { builtin, resume, caller: self.caller, origin: self.origin, state },
            );
        }
        self.next = match step.action {
            Action::Return(value) | Action::Reinstate { value, .. } => Next::Return(value),
            Action::Call(callee, ref arguments) => {
                self.stack.stage(callee, arguments);
                if direct_unit(callee, arguments.len()).is_some() {
                    Next::Enter
                } else {
                    Next::Apply
                }
            }
            action => return self.redirect(cx, builtin, action),
        };
        Ok(())
    }

    /// Carries out an action that is neither a plain call nor a plain return.
    fn redirect(
        &mut self,
        cx: Ctx<'gc>,
        builtin: Value<'gc>,
        action: Action<'gc>,
    ) -> Result<'gc, ()> {
        self.next = match action {
            Action::Expand(callee, arguments) => {
                self.stack.stage(callee, &arguments);
                let is_macro = |closure| Unit::of(closure).flags.evaluates_result;
                if callee.as_closure().is_some_and(is_macro) { Next::Enter } else { Next::Apply }
            }
            Action::Wait(until) => self.ask(Request::Wait(until)),
            Action::Collect => self.ask(Request::Collect),
            Action::Capture(receiver) => {
                self.capture(cx, builtin, receiver);
                self.next
            }
            Action::Unwind { extent, value } => {
                while let Some(frame) = self.stack.top_frame(cx)
                    && frame.native().is_none_or(|native| native.state[0] != extent)
                {
                    let start = frame.start;
                    self.stack.pop(start);
                }
                if self.stack.top == 0 {
                    return self.redirect(cx, builtin, Action::Fail(value));
                }
                Next::Return(value)
            }
            Action::Switch { generator, value } => {
                self.switch(cx, generator, value);
                self.next
            }
            Action::RaiseContinuable(object) => {
                let step = self.signal(cx, object, true)?;
                return self.perform_rare(cx, step);
            }
            Action::Fail(condition) => {
                let condition = condition.downcast().expect("a task fails with an error object");
                Next::Failed(Failure { halt: None, condition })
            }
            Action::Return(_) | Action::Reinstate { .. } | Action::Call(..) | Action::Retry => {
                unreachable!("`perform` has these")
            }
        };
        Ok(())
    }

    fn ask(&mut self, request: Request) -> Next<'gc> {
        self.request = Some(request);
        Next::Return(Value::NULL)
    }
}
