//! Who has assumed what. Compiled code has no guards: whatever breaks an assumption finds the code
//! that made it here, and repairs that code before it runs again.

use gc_arena::barrier::unlock;
use gc_arena::{Collect, GcWeak, RefLock};
use rustc_hash::FxHashSet;
use std::cell::RefCell;

use super::Code;
use crate::gc::{Ctx, Field, LocalMacro, Object, Pair, Ref, Symbol, Value, kind};

/// A weak list of code, kept in a field that is null while the list is empty.
#[derive(Default, Collect)]
#[collect(no_drop)]
pub struct Watchers<'gc> {
    list: RefLock<Vec<GcWeak<'gc, Object<Code<'gc>>>>>,
}
kind!(Watchers<'gc>, "a list of watchers");

impl<'gc> Watchers<'gc> {
    pub fn add(cx: Ctx<'gc>, field: &Field<Value<'gc>>, code: Ref<'gc, Code<'gc>>) {
        let watchers = field.get().downcast::<Self>().unwrap_or_else(|| cx.alloc(Self::default()));
        field.set(cx, watchers.into());
        let mut list = unlock!(watchers.write(cx), Watchers, list).borrow_mut();
        if list.len() == list.capacity() {
            list.retain(|code| !code.is_dropped());
            let room = list.len();
            list.reserve(room);
        }
        list.push(code.downgrade());
    }

    pub fn retire_all(cx: Ctx<'gc>, field: &Field<Value<'gc>>) {
        Self::retain(cx, field, |code| {
            code.invalidate();
            false
        });
    }

    /// Calls `keep` on each piece of code that is still alive and current.
    pub fn retain(
        cx: Ctx<'gc>,
        field: &Field<Value<'gc>>,
        mut keep: impl FnMut(Ref<'gc, Code<'gc>>) -> bool,
    ) {
        let Some(watchers) = field.get().downcast::<Self>() else { return };
        let mut list = unlock!(watchers.write(cx), Watchers, list).borrow_mut();
        list.retain(|&code| {
            Ref::upgrade(cx, code).is_some_and(|code| !code.is_stale() && keep(code))
        });
        if list.is_empty() {
            field.set(cx, Value::NULL);
        }
    }
}

/// Says that a local variable called `name` may change. Gives whether any code has assumed not.
pub fn distrust_local_macros<'gc>(cx: Ctx<'gc>, name: Symbol<'gc>) -> bool {
    let was_relied_on = name.as_local_macro.replace(LocalMacro::Unreliable) == LocalMacro::ReliedOn;
    if was_relied_on {
        Watchers::retire_all(cx, &name.watchers);
    }
    was_relied_on
}

/// The quoted pairs that macros read while they were expanded ahead of time. Quoted lists are
/// mutable, so changing one discards those expansions. An address that outlives its pair costs at
/// most one needless recompilation.
#[derive(Default, Collect)]
#[collect(no_drop)]
pub struct Templates<'gc> {
    #[collect(require_static)]
    pairs: RefCell<FxHashSet<u64>>,
    watchers: Field<Value<'gc>>,
}
kind!(Templates<'gc>, "the macro templates");

impl<'gc> Templates<'gc> {
    pub fn watch(cx: Ctx<'gc>, pairs: &[Value<'gc>], code: Ref<'gc, Code<'gc>>) {
        let templates = cx.global::<Self>();
        for &pair in pairs {
            cx.heap().pair_filter(pair).set(true);
            templates.pairs.borrow_mut().insert(pair.bits());
        }
        Watchers::add(cx, &templates.watchers, code);
    }

    #[inline]
    fn notice_change(cx: Ctx<'gc>, pair: Pair<'gc>) {
        if !cx.heap().pair_filter(pair.value()).get() {
            return;
        }
        let templates = cx.global::<Self>();
        if templates.pairs.borrow().contains(&pair.value().bits()) {
            templates.pairs.take();
            cx.heap().clear_pair_filter();
            Watchers::retire_all(cx, &templates.watchers);
        }
    }
}

/// Changes a pair that a program has seen.
#[inline]
pub fn set_car<'gc>(cx: Ctx<'gc>, pair: Pair<'gc>, value: Value<'gc>) {
    Templates::notice_change(cx, pair);
    pair.set_car(cx, value);
}

/// Changes a pair that a program has seen.
#[inline]
pub fn set_cdr<'gc>(cx: Ctx<'gc>, pair: Pair<'gc>, value: Value<'gc>) {
    Templates::notice_change(cx, pair);
    pair.set_cdr(cx, value);
}
