//! The steps of built-ins that the dispatch loop takes without stopping: returning a value, and
//! calling a compiled closure or a pure built-in. They are what `map`, `sort` and `apply` mostly do.

use super::slow::{Called, gather_rest};
use super::stack::{NATIVE_FRAME, Native, Place, native_progress, set_native_progress};
use crate::gc::{Action, Body, Ctx, Halt, Step, Traits, Value};
use crate::lang::bombardo::needs_caller;
use crate::runtime::{CALLEE, FIRST_ARGUMENT, Unit};

/// Where the loop goes on. The frame starts `offset` words above where the built-in's does.
pub enum Onward<'gc> {
    /// The frame returns the value.
    Return { offset: u32, value: Value<'gc> },
    /// The frame has its callee and arguments, and starts at this instruction.
    Enter { offset: u32, argc: u32, entry: usize },
}

/// The loop's buffer from the start of a built-in's frame on.
pub struct Room<'a> {
    pub words: &'a mut [u64],
    /// The size of the largest frame that the buffer was made ready for.
    pub largest_frame: usize,
}

/// Hands `value` to the built-in whose frame starts `room`. Any other outcome is parked.
#[inline(never)]
pub fn resume<'gc>(
    cx: Ctx<'gc>,
    room: Room,
    value: Value<'gc>,
    parked: &mut Option<Called<'gc>>,
) -> Option<Onward<'gc>> {
    let ((resume, state), effects) = (native_progress(room.words), cx.heap().effects.get());
    let outcome = resume(cx, value, state);
    let onward = outcome.as_ref().ok().and_then(|step| take(cx, step, room));
    if onward.is_none() {
        *parked = Some(Called { outcome, effects });
    }
    onward
}

/// Takes the first step of a built-in, which is parked. `room` is to hold its frame.
#[inline(never)]
pub fn start<'gc>(
    cx: Ctx<'gc>,
    room: Room,
    builtin: Value<'gc>,
    origin: Place<'gc>,
    parked: &mut Option<Called<'gc>>,
) -> Option<Onward<'gc>> {
    let step = parked.as_ref()?.outcome.as_ref().ok()?;
    let Room { words, largest_frame } = room;
    let onward = take(cx, step, Room { words, largest_frame })?;
    if step.then.is_some() {
        Native::store_origin(words, builtin, Value::NULL, origin);
    }
    *parked = None;
    Some(onward)
}

/// Whether a parked call is worth giving to [`start`].
#[inline(never)]
pub fn can_start(callee: Value<'_>, arguments: &[Value<'_>], parked: &Option<Called<'_>>) -> bool {
    matches!(parked, Some(Called { outcome: Ok(Step { action: Action::Call(..), .. }), .. }))
        && !needs_caller(callee, arguments)
}

/// Writes nothing unless it succeeds.
#[inline(always)]
fn take<'gc>(cx: Ctx<'gc>, step: &Step<'gc>, room: Room) -> Option<Onward<'gc>> {
    let offset = if step.then.is_some() { NATIVE_FRAME } else { 0 };
    // The step may have compiled code with a larger frame.
    let largest = room.largest_frame;
    if cx.heap().largest_frame.get() != largest || room.words.len() < offset + largest + 2 {
        return None;
    }
    let (frame, offset) = (&mut room.words[offset..], offset as u32);
    let onward = match step.action {
        Action::Return(value) => Onward::Return { offset, value },
        Action::Call(callee, ref arguments) => match callee.as_closure().map(Unit::of) {
            Some(unit) => {
                let rest = match unit.direct_arity.get() as usize == arguments.len() {
                    true => None,
                    false => Some(gather_rest(cx, callee, arguments)?.1),
                };
                let required = &arguments[..unit.required as usize];
                let words = &mut frame[FIRST_ARGUMENT as usize..];
                for (word, argument) in words.iter_mut().zip(required) {
                    // Opaque, or the few words would be moved by a call of `memcpy`.
                    *word = std::hint::black_box(argument.bits());
                }
                rest.inspect(|rest| words[required.len()] = rest.bits());
                frame[CALLEE as usize] = callee.bits();
                let argc = unit.required + u32::from(rest.is_some());
                Onward::Enter { offset, argc, entry: unit.entry.get() }
            }
            None => Onward::Return { offset, value: call_pure(cx, callee, arguments)? },
        },
        _ => return None,
    };
    if let Some((resume, state)) = &step.then {
        set_native_progress(room.words, *resume, state);
    }
    Some(onward)
}

/// If the call fails, the machine makes it again and deals with the error.
#[inline(always)]
fn call_pure<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Option<Value<'gc>> {
    let builtin = callee.as_builtin().filter(|builtin| builtin.traits.has_any(Traits::PURE))?;
    let Body::Plain(function) = builtin.body else { return None };
    let result = function(cx, arguments);
    // An interrupt is noticed only once, so the second call would not fail by itself.
    if let Err(error) = &result
        && let Some(halt @ (Halt::Interrupt | Halt::OutputClosed)) = error.as_halt()
    {
        cx.heap().signal.halt(halt);
    }
    result.ok()
}
