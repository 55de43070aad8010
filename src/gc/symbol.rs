//! Symbols, interned in a weak table so that generated ones are collected.

use std::cell::Cell;

use compact_str::CompactString;
use gc_arena::collect::Trace;
use gc_arena::{Collect, GcWeak};
use hashbrown::HashTable;

use super::{Ctx, Field, Object, Ref, Value, kind};

pub type Symbol<'gc> = Ref<'gc, SymbolData<'gc>>;

/// Whether a local variable of some name can be relied on to keep the macro that it was given.
#[derive(Clone, Copy, PartialEq)]
pub enum LocalMacro {
    Unknown,
    ReliedOn,
    /// Some local variable of the name may be changed.
    Unreliable,
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct SymbolData<'gc> {
    #[collect(require_static)]
    name: CompactString,
    /// The compiled code that has assumed what this name means.
    pub watchers: Field<Value<'gc>>,
    /// Until some Bombardo procedure binds the name, resolving it can skip every scope.
    pub is_local_somewhere: Cell<bool>,
    /// Until a variable of this name is removed from its context, one that is bound stays so.
    pub was_removed: Cell<bool>,
    pub as_local_macro: Cell<LocalMacro>,
    /// Only then can it be a path.
    pub has_dot: bool,
    /// Where a table last had this key, which saves the search if there is just one such table.
    pub last_position: Cell<u32>,
}
kind!(SymbolData<'gc>, "a symbol", |this| super::text::spilled_bytes(&this.name));

impl<'gc> Symbol<'gc> {
    #[inline]
    pub fn name(self) -> &'gc str {
        &self.get().name
    }
}

type Entry<'gc> = (u64, GcWeak<'gc, Object<SymbolData<'gc>>>);

/// The hasher is keyed at random, since names come from outside text.
#[derive(Default)]
pub(super) struct SymbolTable<'gc> {
    entries: HashTable<Entry<'gc>>,
    hasher: ahash::RandomState,
}

impl<'gc> SymbolTable<'gc> {
    #[inline]
    fn find(&self, cx: Ctx<'gc>, hash: u64, name: &str) -> Option<Symbol<'gc>> {
        let candidates = self.entries.iter_hash(hash).filter(|entry| entry.0 == hash);
        candidates.filter_map(|entry| Ref::upgrade(cx, entry.1)).find(|found| found.name() == name)
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.allocation_size()
    }

    pub(super) fn forget_dead(&mut self) {
        self.entries.retain(|entry| !entry.1.is_dropped());
        if self.entries.capacity() > 8 * self.entries.len().max(1024) {
            self.entries.shrink_to(2 * self.entries.len(), |entry| entry.0);
        }
    }
}

// SAFETY: every weak pointer is traced.
unsafe impl<'gc> Collect<'gc> for SymbolTable<'gc> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        self.entries.iter().for_each(|entry| tracer.trace(&entry.1));
    }
}

impl<'gc> Ctx<'gc> {
    pub fn symbol(self, name: &str) -> Symbol<'gc> {
        let mut table = self.heap().symbols.borrow_mut();
        let hash = table.hasher.hash_one(name);
        table.find(self, hash, name).unwrap_or_else(|| {
            let data = SymbolData {
                name: name.into(),
                watchers: Field::default(),
                is_local_somewhere: Cell::new(false),
                was_removed: Cell::new(false),
                as_local_macro: Cell::new(LocalMacro::Unknown),
                has_dot: name.bytes().any(|byte| byte == b'.'),
                last_position: Cell::new(0),
            };
            let symbol = self.alloc(data);
            let before = table.bytes();
            table.entries.insert_unique(hash, (hash, symbol.downgrade()), |entry| entry.0);
            self.recharge(before, table.bytes());
            symbol
        })
    }

    /// The symbol of this name, if there is one already.
    pub fn existing_symbol(self, name: &str) -> Option<Symbol<'gc>> {
        let table = self.heap().symbols.borrow();
        table.find(self, table.hasher.hash_one(name), name)
    }
}
