//! The context of a Bombardo call once it is on the heap, and the view of contexts and tables alike
//! as tables.

use gc_arena::Collect;

use super::{Namespace, Table, Unit, Watchers, distrust_local_macros};
use crate::gc::{
    Argument, Array, Ctx, Error, Field, Ref, Result, Str, Symbol, Tag, Value, array_kind, kind,
};

/// What the contexts of one `lambda` have in common: the names that its text binds.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Scope<'gc> {
    /// Each name to its slot, in the order of the slots.
    pub slots: Ref<'gc, Table<'gc>>,
    /// Another scope, or the table of a namespace.
    pub parent: Value<'gc>,
    pub namespace: Ref<'gc, Namespace<'gc>>,
    /// Keeps the names that have been added to these contexts while they ran.
    pub unit: Ref<'gc, Unit<'gc>>,
}
kind!(Scope<'gc>, "a scope");

impl<'gc> Scope<'gc> {
    pub fn slot(&self, name: Symbol<'gc>) -> Option<usize> {
        self.slots.lookup(name)?.as_index()
    }

    pub fn name(&self, slot: usize) -> Symbol<'gc> {
        self.slots.key_at(slot).expect("every slot has a name")
    }

    /// `scope` and those around it, innermost first.
    pub fn chain(scope: Value<'gc>) -> impl Iterator<Item = Ref<'gc, Self>> {
        std::iter::successors(scope.downcast::<Self>(), |scope| scope.parent.downcast())
    }
}

/// The dispatch loop relies on the parent coming first.
#[derive(Collect)]
#[collect(no_drop)]
#[repr(C)]
pub struct ContextHead<'gc> {
    pub parent: Value<'gc>,
    pub scope: Ref<'gc, Scope<'gc>>,
    /// Every key in order, once the slots alone no longer tell: some name was added, removed or
    /// defined out of turn. A key that has a slot is `UNBOUND` here.
    pub keys: Field<Option<Ref<'gc, Table<'gc>>>>,
}
array_kind!(ContextHead<'gc>, "a table");

/// Its items are the slots. One whose `define` has not run is `UNBOUND`.
pub type Context<'gc> = Ref<'gc, Array<'gc, ContextHead<'gc>>>;

impl<'gc> Context<'gc> {
    #[inline]
    pub fn create(
        cx: Ctx<'gc>,
        scope: Ref<'gc, Scope<'gc>>,
        parent: Value<'gc>,
        slot: impl FnMut(usize) -> Value<'gc>,
    ) -> Self {
        cx.array_with(
            ContextHead { parent, scope, keys: Field::new(None) },
            scope.slots.len(),
            slot,
        )
    }

    fn own_value(self, name: Symbol<'gc>) -> Option<Value<'gc>> {
        let value = match self.scope.slot(name) {
            Some(slot) => self.items()[slot].get(),
            None => self.keys.get()?.lookup(name)?,
        };
        (value != Value::UNBOUND).then_some(value)
    }

    fn own_entries(self) -> Vec<(Symbol<'gc>, Value<'gc>)> {
        let names = self.keys.get().unwrap_or(self.scope.slots).entries();
        names.into_iter().filter_map(|(name, _)| Some((name, self.own_value(name)?))).collect()
    }

    fn listed_keys(self, cx: Ctx<'gc>) -> Ref<'gc, Table<'gc>> {
        self.keys.get().unwrap_or_else(|| {
            let keys = Table::new(cx);
            for (name, _) in self.own_entries() {
                keys.insert(cx, name, Value::UNBOUND);
            }
            self.keys.set(cx, Some(keys));
            keys
        })
    }

    pub fn bind(self, cx: Ctx<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        let Some(slot) = self.scope.slot(name) else {
            self.listed_keys(cx).insert(cx, name, value);
            return self.announce_late_name(cx, name);
        };
        distrust_local_macros(cx, name);
        // Compiled code takes it that slots after its own are unbound unless the keys are listed.
        if self.items()[slot].get() == Value::UNBOUND {
            self.listed_keys(cx);
        }
        self.bind_slot(cx, slot, value);
    }

    #[inline(never)]
    pub fn bind_slot(self, cx: Ctx<'gc>, slot: usize, value: Value<'gc>) {
        const LOOK_AHEAD: usize = 16;
        let (field, later) = (&self.items()[slot], &self.items()[slot + 1..]);
        let is_in_turn = self.keys.get().is_none()
            && self.items()[..slot].last().is_none_or(|before| before.get() != Value::UNBOUND)
            && later.len() < LOOK_AHEAD
            && later.iter().all(|later| later.get() == Value::UNBOUND);
        if field.get() == Value::UNBOUND && !is_in_turn {
            self.listed_keys(cx).insert(cx, self.scope.name(slot), Value::UNBOUND);
        }
        field.set(cx, value);
    }

    /// Discards the code that looked past contexts like this one for `name`.
    fn announce_late_name(self, cx: Ctx<'gc>, name: Symbol<'gc>) {
        let unit = self.scope.unit;
        if !unit.add_late_name(cx, name) {
            return;
        }
        Watchers::retain(cx, &name.watchers, |code| {
            let affected = code.unit == unit || code.unit.scopes().any(|scope| scope.unit == unit);
            if affected {
                code.invalidate();
            }
            !affected
        });
    }

    fn unbind(self, cx: Ctx<'gc>, name: Symbol<'gc>) {
        distrust_local_macros(cx, name);
        self.listed_keys(cx).remove(cx, name);
        if let Some(slot) = self.scope.slot(name) {
            self.items()[slot].set(cx, Value::UNBOUND);
        }
    }
}

#[cold]
pub fn unbound<'gc>(name: Symbol<'gc>) -> Error<'gc> {
    Error::new(Tag::Unbound, "unbound name").with_value(name.into())
}

/// Whatever Bombardo calls a table.
#[derive(Clone, Copy)]
pub enum AnyTable<'gc> {
    Plain(Ref<'gc, Table<'gc>>),
    Namespace(Ref<'gc, Namespace<'gc>>),
    Context(Context<'gc>),
}

impl<'gc> AnyTable<'gc> {
    #[inline]
    pub fn of(value: Value<'gc>) -> Option<Self> {
        match value.downcast::<Table>() {
            Some(table) => Some(table.namespace.get().map_or(Self::Plain(table), Self::Namespace)),
            None => value.downcast().map(Self::Context),
        }
    }

    pub fn value(self) -> Value<'gc> {
        match self {
            Self::Plain(table) => table.into(),
            Self::Namespace(namespace) => namespace.table.into(),
            Self::Context(context) => context.into(),
        }
    }

    /// The value of one of the table's own keys.
    #[inline]
    pub fn get(self, key: Symbol<'gc>) -> Option<Value<'gc>> {
        match self {
            Self::Plain(table) => table.lookup(key),
            Self::Namespace(namespace) => namespace.own_value(key),
            Self::Context(context) => context.own_value(key),
        }
    }

    #[inline]
    pub fn set(self, cx: Ctx<'gc>, key: Symbol<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        match self {
            Self::Plain(table) => {
                cx.reserve(table.growth())?;
                table.insert(cx, key, value);
            }
            Self::Namespace(namespace) => {
                namespace.check_unsealed(Some(key))?;
                namespace.bind(cx, key, value);
            }
            Self::Context(context) => context.bind(cx, key, value),
        }
        Ok(())
    }

    pub fn remove(self, cx: Ctx<'gc>, key: Symbol<'gc>) -> Result<'gc, ()> {
        if !matches!(self, Self::Plain(_)) && !key.was_removed.replace(true) {
            Watchers::retire_all(cx, &key.watchers);
        }
        match self {
            Self::Plain(table) => _ = table.remove(cx, key),
            Self::Namespace(namespace) => {
                namespace.check_unsealed(Some(key))?;
                namespace.unbind(cx, key);
            }
            Self::Context(context) => context.unbind(cx, key),
        }
        Ok(())
    }

    pub fn clear(self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        if let Self::Plain(table) = self {
            table.clear(cx);
        }
        self.entries().into_iter().try_for_each(|(key, _)| self.remove(cx, key))
    }

    pub fn len(self) -> usize {
        match self {
            Self::Plain(table) => table.len(),
            Self::Namespace(namespace) => namespace.len(),
            Self::Context(context) => context.own_entries().len(),
        }
    }

    /// A copy of the table's own entries, in the order of their insertion.
    pub fn entries(self) -> Vec<(Symbol<'gc>, Value<'gc>)> {
        match self {
            Self::Plain(table) => table.entries(),
            Self::Namespace(namespace) => namespace.entries(),
            Self::Context(context) => context.own_entries(),
        }
    }

    /// What `getContextParent` gives.
    pub fn parent(self) -> Option<Self> {
        match self {
            Self::Namespace(namespace) if !namespace.is_module => None,
            _ => self.outer(),
        }
    }

    fn outer(self) -> Option<Self> {
        match self {
            Self::Plain(_) => None,
            Self::Namespace(namespace) => namespace.root.map(Self::Namespace),
            Self::Context(context) => Self::of(context.parent),
        }
    }

    /// This context and those in which a name is looked up after it.
    pub fn chain(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |table| table.outer())
    }

    /// What `name` means in this context.
    pub fn lookup(self, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.chain().find_map(|table| table.get(name))
    }

    /// Changes the nearest binding, as `set!` does.
    pub fn assign(self, cx: Ctx<'gc>, name: Symbol<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
        let owner = self.chain().find(|table| table.get(name).is_some());
        owner.ok_or_else(|| unbound(name).within("set!"))?.set(cx, name, value)
    }
}

impl<'gc> Argument<'gc> for AnyTable<'gc> {
    #[inline]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Self::of(value).ok_or_else(|| Error::expected("a table", value))
    }
}

/// A table key: a symbol, or a string that stands for the symbol of that name.
#[derive(Clone, Copy)]
pub struct Key<'gc>(pub Symbol<'gc>);

impl<'gc> Argument<'gc> for Key<'gc> {
    #[inline]
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let from_string = || value.downcast::<Str>().map(|name| cx.symbol(&name.text().to_str()));
        let symbol = value.as_symbol().or_else(from_string);
        symbol.map(Key).ok_or_else(|| Error::expected("a symbol or a string", value))
    }
}
