//! Handles that keep atoms alive while the host holds them.

use std::fmt;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, DynamicRoot, DynamicRootSet, Gc, RefLock, Rootable};

use crate::gc::{self, Ctx, Tag, kind};

/// Any script value, kept alive for as long as this handle or a clone of it is.
///
/// It belongs to the interpreter that made it; giving it to another is an error.
///
/// ```
/// use bombardo::{Interpreter, Value};
///
/// let mut interpreter = Interpreter::new();
/// let square: Value = interpreter.eval("(lambda [$x] (* $x $x))")?;
/// interpreter.collect();
/// assert_eq!(interpreter.apply::<i64>(&square, (7,))?, 49);
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(DynamicRoot<Rootable![gc::Value<'_>]>);

#[derive(Default, Collect)]
#[collect(no_drop)]
struct Roots<'gc> {
    set: RefLock<Option<DynamicRootSet<'gc>>>,
}
kind!(Roots<'gc>, "the host's values");

fn roots(cx: Ctx<'_>) -> DynamicRootSet<'_> {
    let mut set = unlock!(cx.global::<Roots>().write(cx), Roots, set).borrow_mut();
    *set.get_or_insert_with(|| DynamicRootSet::new(cx.mutation()))
}

impl Value {
    pub(crate) fn root<'gc>(cx: Ctx<'gc>, atom: gc::Value<'gc>) -> Self {
        let cell = Gc::new(cx.mutation(), atom);
        Value(roots(cx).stash::<Rootable![gc::Value<'_>]>(cx.mutation(), cell))
    }

    pub(crate) fn atom<'gc>(&self, cx: Ctx<'gc>) -> gc::Result<'gc> {
        let foreign = |_| gc::Error::new(Tag::Type, "this value belongs to another interpreter");
        roots(cx).try_fetch(&self.0).map(|cell| *cell).map_err(foreign)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Value").finish_non_exhaustive()
    }
}
