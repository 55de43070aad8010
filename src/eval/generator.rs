//! Generators: a second stack that trades places with the caller's. Neither is ever resumed twice,
//! so nothing is copied and no variable has to leave its register.

use std::cell::Cell;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, RefLock};

use super::control;
use super::stack::{Link, Native, Place, Stack};
use crate::gc::{Action, Ctx, Error, Field, Ref, Result, State, Step, Tag, Value, kind};
use crate::runtime::{Extent, ExtentKind};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Fresh,
    Running,
    Suspended,
    /// A continuation has jumped out of it, and may yet jump back.
    Left,
    Done,
}

/// Called, it gives the next item, and then null.
#[derive(Collect)]
#[collect(no_drop)]
struct Generator<'gc> {
    body: Field<Value<'gc>>,
    /// The frames that are not running: its own, or those of its caller.
    parked: RefLock<Stack<'gc>>,
    /// Its outermost extent, and its innermost while it is suspended.
    root: Field<Value<'gc>>,
    inner: Field<Value<'gc>>,
    #[collect(require_static)]
    phase: Cell<Phase>,
}
kind!(Generator<'gc>, "a generator", |this| this.parked.borrow().bytes(), call: next, describe: |_| "generator".into());

#[derive(Collect)]
#[collect(no_drop)]
struct Yield<'gc>(Ref<'gc, Generator<'gc>>);
kind!(Yield<'gc>, "a procedure", call: suspend, describe: |_| "yield".into());

/// A generator that runs `body`, a procedure of the `yield` procedure.
pub fn new<'gc>(cx: Ctx<'gc>, body: Value<'gc>) -> Value<'gc> {
    let (parked, root, inner) = Default::default();
    cx.alloc(Generator {
        body: Field::new(body),
        parked,
        root,
        inner,
        phase: Cell::new(Phase::Fresh),
    })
    .into()
}

fn this<'gc>(generator: Value<'gc>) -> Ref<'gc, Generator<'gc>> {
    generator.downcast().expect("it is a generator")
}

#[inline(always)]
fn with_parked<'gc, R>(
    cx: Ctx<'gc>,
    this: Ref<'gc, Generator<'gc>>,
    change: impl FnOnce(&mut Stack<'gc>) -> R,
) -> R {
    this.resize(cx, || change(&mut unlock!(this.write(cx), Generator, parked).borrow_mut()))
}

fn reparent<'gc>(cx: Ctx<'gc>, extent: Value<'gc>, parent: Value<'gc>) {
    extent.downcast::<Extent>().expect("it is an extent").parent.set(cx, parent);
}

fn next<'gc>(cx: Ctx<'gc>, generator: Value<'gc>, _: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    let this = this(generator);
    match this.phase.get() {
        Phase::Running => return Err(Error::new(Tag::Type, "the generator is running already")),
        Phase::Left | Phase::Done => return Ok(Step::done(Value::NULL)),
        Phase::Suspended => {
            reparent(cx, this.root.get(), cx.heap().extent.get());
            cx.heap().extent.set(cx, this.inner.get());
        }
        Phase::Fresh => {
            this.root.set(cx, Extent::enter(cx, ExtentKind::Generator(generator)));
            let first = Native::anonymous(start, generator, Place::default());
            with_parked(cx, this, |parked| parked.push(cx, &first));
        }
    }
    this.phase.set(Phase::Running);
    Ok(Action::Switch { generator, value: Value::NULL }.into())
}

fn start<'gc>(cx: Ctx<'gc>, _: Value<'gc>, [generator, ..]: State<'gc>) -> Result<'gc, Step<'gc>> {
    let body = this(generator).body.get();
    this(generator).body.set(cx, Value::NULL);
    Ok(Step::call(body, &[cx.alloc(Yield(this(generator))).into()]).then(
        |cx, _, [generator, ..]| hand_back(cx, this(generator), Phase::Done, Value::NULL),
        [generator],
    ))
}

fn suspend<'gc>(
    cx: Ctx<'gc>,
    this: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Result<'gc, Step<'gc>> {
    let generator = this.downcast::<Yield>().expect("it is a yield").get().0;
    hand_back(cx, generator, Phase::Suspended, arguments.first().copied().unwrap_or(Value::NULL))
}

fn hand_back<'gc>(
    cx: Ctx<'gc>,
    this: Ref<'gc, Generator<'gc>>,
    phase: Phase,
    value: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    if this.phase.get() != Phase::Running || !control::is_inside(cx, this.root.get()) {
        return Err(Error::new(Tag::Type, "`yield` is called outside its generator"));
    }
    this.phase.set(phase);
    this.inner.set(cx, cx.heap().extent.get());
    Extent::leave(cx, this.root.get());
    reparent(cx, this.root.get(), Value::NULL);
    Ok(Action::Switch { generator: this.into(), value }.into())
}

pub(super) fn exchange_frames<'gc>(cx: Ctx<'gc>, generator: Value<'gc>, stack: &mut Stack<'gc>) {
    let this = this(generator);
    with_parked(cx, this, |parked| {
        stack.exchange(cx, parked);
        match this.phase.get() {
            Phase::Done => *parked = Stack::default(),
            Phase::Suspended => parked.trim(),
            _ => {}
        }
    });
}

/// Gives the frames of the generator's caller, and keeps them too if control `may_return`.
pub(super) fn leave<'gc>(cx: Ctx<'gc>, generator: Value<'gc>, may_return: bool) -> Link<'gc> {
    let this = this(generator);
    this.phase.set(if may_return { Phase::Left } else { Phase::Done });
    with_parked(cx, this, |parked| match may_return {
        true => parked.capture(cx),
        false => std::mem::take(parked).freeze_all(cx),
    })
}

pub(super) fn check_reentry(generator: Value<'_>) -> Result<'_, ()> {
    if this(generator).phase.get() == Phase::Left {
        return Ok(());
    }
    Err(Error::new(
        Tag::Type,
        "a continuation cannot go back into a generator that has yielded or ended",
    ))
}

pub(super) fn reenter(generator: Value<'_>) {
    this(generator).phase.set(Phase::Running);
}
