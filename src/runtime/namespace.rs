//! The contexts of Bombardo that belong to no call: the root, modules, and tables given to `eval`.

use gc_arena::Collect;

use super::{Global, Table};
use crate::gc::{Ctx, Error, Field, Ref, Result, Symbol, Tag, Value, kind};

/// The variables of a [`Table`] that serves as a context, each in a [`Global`] of its own.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Namespace<'gc> {
    /// The table that programs see.
    pub table: Ref<'gc, Table<'gc>>,
    bound: Ref<'gc, Table<'gc>>,
    /// Variables that code refers to but that have no value, and so no place in the order of keys.
    awaited: Ref<'gc, Table<'gc>>,
    /// Where a name is looked up next. Only the root has none.
    pub root: Option<Ref<'gc, Namespace<'gc>>>,
    /// A plain table sees the root when it is given to `eval`, but does not call it its parent.
    pub is_module: bool,
}
kind!(Namespace<'gc>, "a namespace");

#[derive(Default, Collect)]
#[collect(no_drop)]
struct Root<'gc>(Field<Option<Ref<'gc, Namespace<'gc>>>>);
kind!(Root<'gc>, "the root context");

impl<'gc> Namespace<'gc> {
    /// The root context, which `fill` populates when it is first asked for.
    pub fn root(cx: Ctx<'gc>, fill: impl FnOnce(Ref<'gc, Self>)) -> Ref<'gc, Self> {
        let slot = cx.global::<Root>();
        slot.0.get().unwrap_or_else(|| {
            let root = Self::adopt(cx, Table::new(cx), None, false);
            slot.0.set(cx, Some(root));
            fill(root);
            root
        })
    }

    pub fn module(cx: Ctx<'gc>, root: Ref<'gc, Self>) -> Ref<'gc, Self> {
        Self::adopt(cx, Table::new(cx), Some(root), true)
    }

    /// The namespace of `table`, made from its entries if it has none yet.
    pub fn of(cx: Ctx<'gc>, table: Ref<'gc, Table<'gc>>, root: Ref<'gc, Self>) -> Ref<'gc, Self> {
        table.namespace.get().unwrap_or_else(|| Self::adopt(cx, table, Some(root), false))
    }

    fn adopt(
        cx: Ctx<'gc>,
        table: Ref<'gc, Table<'gc>>,
        root: Option<Ref<'gc, Self>>,
        is_module: bool,
    ) -> Ref<'gc, Self> {
        let (bound, awaited) = (Table::new(cx), Table::new(cx));
        let namespace = cx.alloc(Namespace { table, bound, awaited, root, is_module });
        for (name, value) in table.entries() {
            namespace.bind(cx, name, value);
        }
        table.clear(cx);
        table.namespace.set(cx, Some(namespace));
        namespace
    }

    pub fn is_sealed(&self) -> bool {
        self.root.is_none()
    }

    pub fn check_unsealed(&self, name: Option<Symbol<'gc>>) -> Result<'gc, ()> {
        if !self.is_sealed() {
            return Ok(());
        }
        let what = name.map_or("it".to_owned(), |name| format!("`{}`", name.name()));
        Err(Error::new(Tag::Sealed, format!("the root context is sealed, so {what} cannot change"))
            .hint("`define` makes a variable of your own, which hides a built-in of the same name"))
    }

    pub fn bound_variable(&self, name: Symbol<'gc>) -> Option<Ref<'gc, Global<'gc>>> {
        self.bound.lookup(name)?.downcast()
    }

    pub fn own_value(&self, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.bound_variable(name)?.bound_value()
    }

    pub fn len(&self) -> usize {
        self.bound.len()
    }

    pub fn entries(&self) -> Vec<(Symbol<'gc>, Value<'gc>)> {
        let value = |(name, variable): (_, Value<'gc>)| {
            Some((name, variable.downcast::<Global>()?.bound_value()?))
        };
        self.bound.entries().into_iter().filter_map(value).collect()
    }
}

impl<'gc> Ref<'gc, Namespace<'gc>> {
    /// The variable of this name, bound or not.
    pub fn variable(self, cx: Ctx<'gc>, name: Symbol<'gc>) -> Ref<'gc, Global<'gc>> {
        let known = self.bound.lookup(name).or_else(|| self.awaited.lookup(name));
        known.and_then(Value::downcast).unwrap_or_else(|| {
            let variable = Global::owned(cx, name, Value::UNBOUND, Some(self));
            self.awaited.insert(cx, name, variable.into());
            variable
        })
    }

    /// Defines `name`, even in the root, as only the host may.
    pub fn bind(self, cx: Ctx<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        if let Some(variable) = self.bound_variable(name) {
            return variable.store(cx, value);
        }
        let awaited = self.awaited.remove(cx, name).and_then(Value::downcast::<Global>);
        let variable = awaited.unwrap_or_else(|| Global::owned(cx, name, value, Some(self)));
        variable.store(cx, value);
        self.bound.insert(cx, name, variable.into());
    }

    pub(super) fn unbind(self, cx: Ctx<'gc>, name: Symbol<'gc>) {
        if let Some(variable) = self.bound.remove(cx, name).and_then(Value::downcast::<Global>) {
            variable.store(cx, Value::UNBOUND);
            self.awaited.insert(cx, name, variable.into());
        }
    }
}
