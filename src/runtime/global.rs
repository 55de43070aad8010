//! A top-level variable of either language. Compiled code points straight at it.

use std::cell::Cell;

use gc_arena::Collect;

use super::{Code, Namespace, Watchers};
use crate::gc::{Ctx, Field, Ref, Symbol, Value, kind};

#[derive(Collect)]
#[collect(no_drop)]
pub struct Global<'gc> {
    value: Field<Value<'gc>>,
    pub name: Symbol<'gc>,
    /// The Bombardo namespace that it belongs to.
    pub owner: Option<Ref<'gc, Namespace<'gc>>>,
    watchers: Field<Value<'gc>>,
    /// Whether a store needs more than storing, since the variable is unbound or watched.
    guarded: Cell<bool>,
    /// How often it has changed under code that assumed its value.
    upsets: Cell<u8>,
}
kind!(Global<'gc>, "a variable");

impl<'gc> Global<'gc> {
    /// A variable of a Scheme environment. `value` may be [`Value::UNBOUND`].
    pub fn new(cx: Ctx<'gc>, name: Symbol<'gc>, value: Value<'gc>) -> Ref<'gc, Self> {
        Self::owned(cx, name, value, None)
    }

    pub(super) fn owned(
        cx: Ctx<'gc>,
        name: Symbol<'gc>,
        value: Value<'gc>,
        owner: Option<Ref<'gc, Namespace<'gc>>>,
    ) -> Ref<'gc, Self> {
        cx.alloc(Global {
            value: Field::new(value),
            name,
            owner,
            watchers: Field::default(),
            guarded: Cell::new(value == Value::UNBOUND),
            upsets: Cell::new(0),
        })
    }

    #[inline(always)]
    pub fn bound_value(&self) -> Option<Value<'gc>> {
        Some(self.value.get()).filter(|&value| value != Value::UNBOUND)
    }

    /// The value, which may be [`Value::UNBOUND`].
    #[inline(always)]
    pub fn content(&self) -> Value<'gc> {
        self.value.get()
    }

    /// Stores `value` if the variable is bound and no code has assumed anything of it.
    #[inline(always)]
    pub fn try_store(&self, cx: Ctx<'gc>, value: Value<'gc>) -> bool {
        let plain = !self.guarded.get();
        if plain {
            self.value.set(cx, value);
        }
        plain
    }

    /// Whether it changes too often to be worth assuming. A few redefinitions in a session do not.
    pub fn is_volatile(&self) -> bool {
        self.upsets.get() > 4
    }

    /// Has `code` told of the next change.
    pub fn watch(&self, cx: Ctx<'gc>, code: Ref<'gc, Code<'gc>>) {
        Watchers::add(cx, &self.watchers, code);
        self.guarded.set(true);
    }
}

impl<'gc> Ref<'gc, Global<'gc>> {
    /// Stores `value`, which may be [`Value::UNBOUND`], and repairs the code that assumed otherwise.
    pub fn store(self, cx: Ctx<'gc>, value: Value<'gc>) {
        let old = self.content();
        if old == value {
            return;
        }
        self.value.set(cx, value);
        if old != Value::UNBOUND && !self.watchers.get().is_null() {
            self.upsets.update(|upsets| upsets.saturating_add(1));
        }
        Watchers::retain(cx, &self.watchers, |code| code.notice_change(self));
        self.guarded.set(value == Value::UNBOUND || !self.watchers.get().is_null());
    }
}
