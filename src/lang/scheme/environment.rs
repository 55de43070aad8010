//! Top-level environments: what each name of a program, a library or an `eval` means.
//!
//! An environment starts empty. The first mention of a system procedure copies it into a variable
//! of the environment's own, so redefining `car` reaches the program's earlier code and nothing else.

use std::cell::Cell;

use gc_arena::Collect;

use super::exports::View;
use super::keywords::Keyword;
use super::rules::Macro;
use super::system;
use crate::gc::{Ctx, Ref, Symbol, Value, kind};
use crate::runtime::{Global, Table};

/// What a name is bound to at top level.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry<'gc> {
    Variable(Ref<'gc, Global<'gc>>),
    Keyword(Keyword),
    Macro(Ref<'gc, Macro<'gc>>),
    /// The system's value of this name, which has not been copied into a variable.
    System(Symbol<'gc>),
}

impl<'gc> Entry<'gc> {
    /// What the system means by `name`.
    pub fn system(name: Symbol<'gc>) -> Self {
        Keyword::named(name.name()).map_or(Entry::System(name), Entry::Keyword)
    }

    pub fn pack(self) -> Value<'gc> {
        match self {
            Entry::Variable(global) => global.into(),
            Entry::Keyword(keyword) => Value::index(keyword as usize),
            Entry::Macro(transformer) => transformer.into(),
            Entry::System(name) => name.into(),
        }
    }

    pub fn unpack(value: Value<'gc>) -> Option<Self> {
        (value.downcast().map(Entry::Variable))
            .or_else(|| value.as_index().map(|index| Entry::Keyword(Keyword::ALL[index])))
            .or_else(|| value.downcast().map(Entry::Macro))
            .or_else(|| value.as_symbol().map(Entry::System))
    }
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Environment<'gc> {
    entries: Ref<'gc, Table<'gc>>,
    /// The variables that belong to a library, and that a definition here must leave alone.
    borrowed: Ref<'gc, Table<'gc>>,
    /// The variables that have been defined here, in order.
    defined: Ref<'gc, Table<'gc>>,
    /// Which of the system's names it sees without importing them.
    #[collect(require_static)]
    pub view: Cell<View>,
}
kind!(Environment<'gc>, "an environment");

impl<'gc> Environment<'gc> {
    pub fn new(cx: Ctx<'gc>, view: View) -> Ref<'gc, Self> {
        let [entries, borrowed, defined] = std::array::from_fn(|_| Table::new(cx));
        cx.alloc(Environment { entries, borrowed, defined, view: Cell::new(view) })
    }

    fn stored(&self, name: Symbol<'gc>) -> Option<Entry<'gc>> {
        self.entries.lookup(name).and_then(Entry::unpack)
    }

    /// What `name` means, without making a variable for it.
    pub fn find(&self, cx: Ctx<'gc>, name: Symbol<'gc>) -> Option<Entry<'gc>> {
        let seen = || self.view.get().shows(cx, name.name()).then(|| Entry::system(name));
        self.stored(name).or_else(seen)
    }

    /// What `name` means to code. A name that means nothing yet becomes an unbound variable. Only
    /// the prelude, whose references are constants, gets [`Entry::System`].
    pub fn resolve(&self, cx: Ctx<'gc>, name: Symbol<'gc>) -> Entry<'gc> {
        let variable = |value| Entry::Variable(Global::new(cx, name, value));
        let entry = match self.stored(name) {
            Some(Entry::System(original)) => Some(Entry::System(original)),
            Some(entry) => return entry,
            None => self.find(cx, name),
        };
        let entry = match entry {
            Some(Entry::System(original)) if self.view.get() != View::Everything => {
                variable(system::value(cx, original.name()).unwrap_or(Value::UNBOUND))
            }
            Some(entry) => entry,
            None => variable(Value::UNBOUND),
        };
        self.entries.insert(cx, name, entry.pack());
        entry
    }

    /// The variable that a definition of `name` stores into.
    pub fn declare(&self, cx: Ctx<'gc>, name: Symbol<'gc>) -> Ref<'gc, Global<'gc>> {
        let global = match self.resolve(cx, name) {
            Entry::Variable(global) if self.borrowed.lookup(name).is_none() => global,
            Entry::Variable(imported) => Global::new(cx, name, imported.content()),
            _ => Global::new(cx, name, Value::UNBOUND),
        };
        self.bind(cx, name, Entry::Variable(global));
        self.defined.insert(cx, name, global.into());
        global
    }

    pub fn bind(&self, cx: Ctx<'gc>, name: Symbol<'gc>, entry: Entry<'gc>) {
        self.entries.insert(cx, name, entry.pack());
        self.borrowed.remove(cx, name);
    }

    pub fn import(&self, cx: Ctx<'gc>, name: Symbol<'gc>, entry: Entry<'gc>) {
        // Code that mentioned the name before the import holds the old variable.
        if let Some(Entry::Variable(old)) = self.stored(name)
            && self.borrowed.lookup(name).is_none()
            && let Some(value) = value_of(cx, entry)
            && [Value::UNBOUND, value].contains(&old.content())
        {
            old.store(cx, value);
            if matches!(entry, Entry::System(_)) {
                return;
            }
        }
        self.bind(cx, name, entry);
        if let Entry::Variable(global) = entry {
            self.borrowed.insert(cx, name, global.into());
        }
    }

    pub fn value_named(&self, cx: Ctx<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        value_of(cx, self.find(cx, name)?)
    }

    /// The variables that have been defined here, and their values.
    pub fn definitions(&self) -> impl Iterator<Item = (Symbol<'gc>, Value<'gc>)> {
        let variables = self.defined.entries().into_iter();
        variables.filter_map(|(name, it)| Some((name, it.downcast::<Global>()?.bound_value()?)))
    }

    /// Every name that has a meaning, sorted.
    pub fn names(&self) -> Vec<String> {
        let is_bound = |entry: Value<'gc>| {
            entry.downcast::<Global>().is_none_or(|global| global.bound_value().is_some())
        };
        let stored = self.entries.entries().into_iter().filter(|&(_, entry)| is_bound(entry));
        let mut names: Vec<String> = stored.map(|(name, _)| name.name().to_owned()).collect();
        names.extend(self.view.get().names().map(str::to_owned));
        names.sort_unstable();
        names.dedup();
        names
    }
}

fn value_of<'gc>(cx: Ctx<'gc>, entry: Entry<'gc>) -> Option<Value<'gc>> {
    match entry {
        Entry::Variable(global) => global.bound_value(),
        Entry::System(name) => system::value(cx, name.name()),
        Entry::Keyword(_) | Entry::Macro(_) => None,
    }
}
