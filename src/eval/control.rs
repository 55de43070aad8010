//! Continuations, and leaving and entering dynamic extents on the way to one.

use gc_arena::Collect;
use rustc_hash::FxHashSet;

use super::generator;
use super::stack::Link;
use crate::gc::{Action, Ctx, Error, Halt, Language, Ref, Result, State, Step, Value, kind};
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
            let mut inner =
                ancestors(continuation.extent).take_while(|extent| extent.value() != common);
            let entering = inner.try_fold(Value::NULL, |list, extent| {
                if let ExtentKind::Generator(generator) = extent.kind {
                    generator::check_reentry(generator)?;
                }
                Ok(cx.cons(extent.into(), list))
            });
            (continuation.into(), common, entering?)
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
            // What is outside a generator runs on the frames of whoever resumed it.
            ExtentKind::Generator(generator) => {
                let frames = generator::leave(cx, generator, destination.is::<Continuation>());
                let caller =
                    Continuation { frames, extent: Value::NULL, language: Language::Bombardo };
                let action =
                    Action::Reinstate { continuation: cx.alloc(caller).into(), value: Value::NULL };
                return Ok(Step::from(action).then(set_out_again, state));
            }
            _ => {}
        }
    }
    match (destination, state[3]) {
        (Value::TRUE, status) => {
            Err(Error::halt(Halt::Exit(status.as_fixnum().unwrap_or(0) as i32)))
        }
        (Value::FALSE, condition) => Ok(Action::Fail(condition).into()),
        (extent, value) if extent.is::<Extent>() => {
            Extent::leave(cx, extent);
            Ok(Action::Unwind { extent, value }.into())
        }
        (continuation, value) => {
            Ok(Step::from(Action::Reinstate { continuation, value })
                .then(enter, [state[0], common]))
        }
    }
}

/// A cleanup may have yielded, and then the generator has another caller than when the way was planned.
fn set_out_again<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [_, _, destination, value, _]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    match destination.downcast() {
        Some(continuation) => travel(cx, Destination::Continuation(continuation), value),
        None if destination == Value::TRUE => travel(cx, Destination::Exit, value),
        None => Err(Error::raised(value)),
    }
}

/// Enters the extents of a list, from the one that has been `reached`, on the frames that they belong to.
fn enter<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    [mut entering, reached, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    cx.heap().extent.set(cx, reached);
    while let Some(first) = entering.as_pair() {
        entering = first.cdr();
        match first.car().downcast::<Extent>().map(|extent| extent.kind) {
            Some(ExtentKind::Wind { before, .. }) if !before.is_null() => {
                let state = [entering, first.car(), value];
                return Ok(
                    Step::call(before, &[]).then(|cx, _, state| enter(cx, state[2], state), state)
                );
            }
            Some(ExtentKind::Generator(generator)) => generator::reenter(generator),
            _ => {}
        }
        cx.heap().extent.set(cx, first.car());
    }
    Ok(Step::done(value))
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
