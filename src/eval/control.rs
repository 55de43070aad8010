//! Continuations, and leaving and entering dynamic extents on the way to one.

use gc_arena::Collect;
use rustc_hash::FxHashSet;

use super::generator;
use super::stack::Link;
use crate::gc::{Action, Ctx, Error, Halt, Language, List, Ref, Result, State, Step, Value, kind};
use crate::runtime::{Extent, ExtentKind, Values};

#[derive(Collect)]
#[collect(no_drop)]
pub struct Continuation<'gc> {
    pub(super) frames: Link<'gc>,
    pub(super) extent: Value<'gc>,
    /// A Bombardo continuation takes one value, and a Scheme one any number.
    pub(super) language: Language,
}
kind!(Continuation<'gc>, "a continuation", call: throw, describe: |_| "continuation".into());

/// Any number of results as one value.
pub fn values<'gc>(cx: Ctx<'gc>, results: &[Value<'gc>]) -> Value<'gc> {
    if let &[only] = results { only } else { cx.array(Values, results).into() }
}

fn throw<'gc>(cx: Ctx<'gc>, this: Value<'gc>, results: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    let continuation = this.downcast::<Continuation>().expect("the class belongs to continuations");
    let value = match continuation.language {
        Language::Bombardo => results.first().copied().unwrap_or_default(),
        Language::Scheme => values(cx, results),
    };
    travel(cx, Destination::Continuation(continuation), value)
}

#[derive(Clone, Copy)]
pub enum Destination<'gc> {
    Continuation(Ref<'gc, Continuation<'gc>>),
    /// The value is the error object for the `try` of this extent.
    Catch(Ref<'gc, Extent<'gc>>),
    /// The value is the error object that ends the task.
    Failure,
    /// The value is the exit status.
    Exit,
}

fn ancestors<'gc>(extent: Value<'gc>) -> impl Iterator<Item = Ref<'gc, Extent<'gc>>> {
    std::iter::successors(extent.downcast::<Extent>(), |extent| extent.parent.get().downcast())
}

pub fn is_inside<'gc>(cx: Ctx<'gc>, extent: Value<'gc>) -> bool {
    ancestors(cx.heap().extent.get()).any(|ancestor| ancestor.value() == extent)
}

/// Climbs from both in turn, so that the cost is that of the way between them.
fn common_ancestor<'gc>(a: Value<'gc>, b: Value<'gc>) -> Value<'gc> {
    if b.is_null() || ancestors(a).take(4).any(|extent| extent.value() == b) {
        return b;
    }
    let (mut seen, mut climbers) = (FxHashSet::default(), [Some(a), Some(b)]);
    loop {
        for climber in &mut climbers {
            let Some(extent) = *climber else { continue };
            if !seen.insert(extent) {
                return extent;
            }
            *climber = extent.downcast::<Extent>().map(|extent| extent.parent.get());
        }
    }
}

/// Leaves and enters extents, running their cleanups and preludes, and then delivers `value`.
#[inline]
pub fn travel<'gc>(
    cx: Ctx<'gc>,
    destination: Destination<'gc>,
    value: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    let here = cx.heap().extent.get();
    let (destination, common, entering) = match destination {
        Destination::Continuation(continuation) if continuation.extent == here => {
            return Ok(Action::Reinstate { continuation: continuation.into(), value }.into());
        }
        Destination::Continuation(continuation) => {
            let common = common_ancestor(here, continuation.extent);
            let inner =
                ancestors(continuation.extent).take_while(|extent| extent.value() != common);
            (
                continuation.into(),
                common,
                inner.fold(Value::NULL, |list, extent| cx.cons(extent.into(), list)),
            )
        }
        Destination::Catch(extent) => (extent.into(), extent.into(), Value::NULL),
        Destination::Failure => (Value::FALSE, Value::NULL, Value::NULL),
        Destination::Exit => (Value::TRUE, Value::NULL, Value::NULL),
    };
    leave(cx, Value::NULL, [entering, common, destination, value, Value::NULL])
}

fn leave<'gc>(cx: Ctx<'gc>, _: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [_, common, destination, ..] = state;
    while let Some(extent) =
        cx.heap().extent.get().downcast::<Extent>().filter(|here| here.value() != common)
    {
        Extent::leave(cx, extent.into());
        match extent.kind {
            ExtentKind::Wind { after, .. } => return Ok(Step::call(after, &[]).then(leave, state)),
            // The frame of the `try` is among those of whoever resumed the generator.
            ExtentKind::Generator(generator) if destination.is::<Extent>() => {
                return Ok(generator::abandon(generator, cx.list(&state)));
            }
            ExtentKind::Generator(generator) => generator::leave(generator),
            _ => {}
        }
    }
    enter(cx, Value::NULL, state)
}

/// Goes on to a `catch`, now that the frames are those of the generator's caller.
pub(super) fn leave_again<'gc>(cx: Ctx<'gc>, state: Value<'gc>) -> Result<'gc, Step<'gc>> {
    let state = List(state).to_vec(cx)?;
    leave(cx, Value::NULL, std::array::from_fn(|i| state[i]))
}

fn enter<'gc>(cx: Ctx<'gc>, _: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [mut entering, reached, destination, value, _] = state;
    cx.heap().extent.set(cx, reached);
    while let Some(first) = entering.as_pair() {
        entering = first.cdr();
        match first.car().downcast::<Extent>().map(|extent| extent.kind) {
            Some(ExtentKind::Wind { before, .. }) if !before.is_null() => {
                return Ok(Step::call(before, &[])
                    .then(enter, [entering, first.car(), destination, value]));
            }
            Some(ExtentKind::Generator(generator)) => generator::reenter(generator)?,
            _ => {}
        }
        cx.heap().extent.set(cx, first.car());
    }
    Ok(Step::from(match destination {
        Value::TRUE => return Err(Error::halt(Halt::Exit(value.as_fixnum().unwrap_or(0) as i32))),
        Value::FALSE => Action::Fail(value),
        extent if extent.is::<Extent>() => {
            Extent::leave(cx, extent);
            Action::Unwind { extent, value }
        }
        continuation => Action::Reinstate { continuation, value },
    }))
}

/// Takes the step `body`, with `after` called whenever control leaves it and `before`, unless it
/// is null, whenever a continuation comes back in.
pub fn wind<'gc>(
    cx: Ctx<'gc>,
    before: Value<'gc>,
    body: Step<'gc>,
    after: Value<'gc>,
) -> Step<'gc> {
    let extent = Extent::enter(cx, ExtentKind::Wind { before, after });
    body.then(
        |cx, result, [extent, after, ..]| {
            Extent::leave(cx, extent);
            Ok(Step::call(after, &[]).then(|_, _, [result, ..]| Ok(Step::done(result)), [result]))
        },
        [extent, after],
    )
}

/// Calls the thunk `body`. If it raises, the frames above this one are dropped, and `handler` is
/// called with the error as a table. The frame is known by the extent that its state starts with.
pub fn catch<'gc>(cx: Ctx<'gc>, body: Value<'gc>, handler: Value<'gc>) -> Step<'gc> {
    let extent = Extent::enter(cx, ExtentKind::Catch);
    Step::call(body, &[]).then(
        |cx, result, [extent, handler, ..]| {
            // An error has left the extent on its way here, and a result has not.
            if cx.heap().extent.get() != extent {
                return Ok(Step::call(handler, &[crate::lang::bombardo::error_table(cx, result)?]));
            }
            Extent::leave(cx, extent);
            Ok(Step::done(result))
        },
        [extent, handler],
    )
}
