//! What compiled code takes for granted, and has to be retired for if it changes.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::gc::{Ctx, Ref, Symbol, Value};
use crate::runtime::{Code, Global, Namespace, Templates, Watchers};

#[derive(Default)]
pub struct Assumptions<'gc> {
    globals: SmallSet<Ref<'gc, Global<'gc>>>,
    /// Names that no context on the way to their binding has.
    pub names: SmallSet<Symbol<'gc>>,
    pub template_pairs: Vec<Value<'gc>>,
}

impl<'gc> Assumptions<'gc> {
    /// The value of `name` in `namespace`, if it passes `accept` and can be relied on.
    pub fn constant(
        &mut self,
        cx: Ctx<'gc>,
        namespace: Ref<'gc, Namespace<'gc>>,
        name: Symbol<'gc>,
        accept: impl Fn(Value<'gc>) -> bool,
    ) -> Option<Value<'gc>> {
        let own = namespace.variable(cx, name);
        let holder =
            if own.bound_value().is_some() { own } else { namespace.root?.bound_variable(name)? };
        let is_root = holder.owner.is_some_and(|owner| owner.is_sealed());
        let value = holder
            .bound_value()
            .filter(|&value| !holder.is_volatile() && (is_root || accept(value)))?;
        self.globals.insert(own);
        self.globals.insert(holder);
        Some(value)
    }

    pub fn watch(&self, cx: Ctx<'gc>, code: Ref<'gc, Code<'gc>>) {
        self.globals.iter().for_each(|global| global.watch(cx, code));
        self.names.iter().for_each(|name| Watchers::add(cx, &name.watchers, code));
        if !self.template_pairs.is_empty() {
            Templates::watch(cx, &self.template_pairs, code);
        }
    }
}

/// A set that allocates nothing while it is small, as it is for most of what `eval` is given.
pub struct SmallSet<T> {
    first: SmallVec<[T; 16]>,
    others: FxHashSet<T>,
}

impl<T> Default for SmallSet<T> {
    fn default() -> Self {
        SmallSet { first: SmallVec::new(), others: FxHashSet::default() }
    }
}

impl<T: Eq + Hash> SmallSet<T> {
    pub fn insert(&mut self, item: T) {
        match self.first.contains(&item) {
            true => {}
            false if self.first.len() < self.first.inline_size() => self.first.push(item),
            false => _ = self.others.insert(item),
        }
    }

    fn iter(&self) -> impl Iterator<Item = &T> {
        self.first.iter().chain(&self.others)
    }
}
