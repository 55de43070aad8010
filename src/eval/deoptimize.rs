//! Takes a waiting Bombardo frame out of its code.
//!
//! That is needed when an assumption of the code fails, when a callee wants the frame's context
//! though its variables are in registers, and when a continuation may resume the frame twice. The
//! variables move into contexts on the heap, and what the frame has left to do is written out as
//! source forms, which are compiled like any others, under the assumptions that hold now.

use smallvec::SmallVec;

use super::stack::{Frame, Native};
use crate::gc::{Action, Arguments, Ctx, List, Result, State, Step, Value};
use crate::lang::bombardo::remainder;
use crate::runtime::{CALLEE, Context, Pending, Reg, Storage, Unit, Waiting};

pub struct Detached<'gc> {
    /// Takes the frame's place.
    pub remainder: Native<'gc>,
    /// The innermost context.
    pub context: Value<'gc>,
}

/// A context on the heap has all those around it there too, so the innermost decides.
fn innermost_storage(frame: Frame) -> Option<Storage> {
    let code = frame.site.code.filter(|code| !code.pending.is_empty())?;
    code.pending(code.site(frame.site.address)).find_map(|level| match level {
        Pending::Scope { storage, .. } => Some(storage),
        Pending::Form { .. } => None,
    })
}

fn closure_context<'gc>(frame: Frame<'_, 'gc>) -> Option<Value<'gc>> {
    frame.register(CALLEE)?.as_closure()?.context()
}

/// The frame's context unless that is in registers, or null if the frame is not Bombardo's.
pub fn context<'gc>(frame: Frame<'_, 'gc>) -> Option<Value<'gc>> {
    match innermost_storage(frame) {
        Some(Storage::Registers(_)) => None,
        Some(Storage::Heap(register)) => frame.register(register),
        None => Some(closure_context(frame).unwrap_or(Value::NULL)),
    }
}

pub fn detach<'gc>(cx: Ctx<'gc>, frame: Frame<'_, 'gc>) -> Detached<'gc> {
    let code = frame.site.code.expect("only frames of compiled code are detached").get();
    let site = code.site(frame.site.address);
    let register = |register: Reg| frame.register(register).unwrap_or(Value::UNBOUND);
    let levels: SmallVec<[_; 8]> = code.pending(site).collect();
    if site.remainder.get().is_null() {
        site.remainder.set(cx, remainder::units(cx, &levels, code.unit.outer));
    }

    // From the outside in, each context gets a job if any form is pending in it.
    let mut units = site.remainder.get();
    let mut operands: SmallVec<[_; 8]> = code.waiting(site).collect();
    let mut context = closure_context(frame).expect("a Bombardo frame keeps its closure");
    let mut jobs = Value::NULL;
    let scopes = levels.iter().rev().filter_map(|level| match *level {
        Pending::Scope { scope, storage } => Some(Some((scope, storage))),
        Pending::Form { .. } => None,
    });
    for inner in scopes.chain([None]) {
        let first = units.as_pair().expect("there is an entry for each context");
        units = first.cdr();
        if let Some(unit) = first.car().downcast::<Unit>() {
            let own = operands.drain(operands.len() + 1 - unit.required as usize..);
            let arguments = own.fold(Value::NULL, |later, operand| match operand {
                Waiting::Register(source) => cx.cons(register(source), later),
                Waiting::Constant(value) => cx.cons(value, later),
            });
            jobs = cx.cons(cx.cons(unit.close_over(cx, context), arguments), jobs);
        }
        context = match inner {
            None => context,
            Some((_, Storage::Heap(source))) => register(source),
            Some((scope, Storage::Registers(first))) => {
                Context::create(cx, scope, context, |slot| register(first + slot as Reg)).into()
            }
        };
    }
    Detached { remainder: Native::anonymous(go_on, jobs, frame.site), context }
}

/// Each job is a procedure and its first arguments. Its last is the result of the job before.
fn go_on<'gc>(cx: Ctx<'gc>, value: Value<'gc>, [jobs, ..]: State<'gc>) -> Result<'gc, Step<'gc>> {
    let Some(jobs) = jobs.as_pair() else { return Ok(Step::done(value)) };
    let job = jobs.car().as_pair().expect("a job is a list");
    let arguments: Result<Arguments> = List(job.cdr()).items(cx).chain([Ok(value)]).collect();
    let step = Step::from(Action::Call(job.car(), arguments?));
    Ok(if jobs.cdr().is_null() { step } else { step.then(go_on, [jobs.cdr()]) })
}
