//! Bombardo's tables: symbols to values, in insertion order.
//!
//! A small table is searched linearly and a larger one through an index. Compiled code remembers
//! the position at which it last found a key, so tables built alike need no search at all.

use std::hash::BuildHasher;

use gc_arena::barrier::unlock;
use gc_arena::collect::Trace;
use gc_arena::{Collect, RefLock};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Namespace;
use crate::gc::{Ctx, Field, Ref, Symbol, Value, kind};

const LINEAR_LIMIT: usize = 8;

#[derive(Default)]
struct Entries<'gc> {
    /// A removed entry has no key, until there are enough of them to be worth closing up.
    list: Vec<(Option<Symbol<'gc>>, Value<'gc>)>,
    index: Option<Box<Index>>,
}

struct Index {
    positions: HashTable<u32>,
    removed: usize,
}

// SAFETY: all keys and values are traced.
unsafe impl<'gc> Collect<'gc> for Entries<'gc> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&self.list);
    }
}

/// Addresses are hashed, and outside text cannot choose those.
fn hash(key: Option<Symbol>) -> u64 {
    FxBuildHasher.hash_one(key)
}

impl<'gc> Entries<'gc> {
    #[inline(always)]
    fn position(&self, key: Symbol<'gc>) -> Option<usize> {
        let Some(index) = &self.index else {
            return self.list.iter().position(|entry| entry.0 == Some(key));
        };
        let is_there =
            |&i: &u32| self.list.get(i as usize).is_some_and(|entry| entry.0 == Some(key));
        if !is_there(&key.last_position.get()) {
            key.last_position.set(*index.positions.find(hash(Some(key)), is_there)?);
        }
        Some(key.last_position.get() as usize)
    }

    #[inline]
    fn push(&mut self, key: Symbol<'gc>, value: Value<'gc>) {
        let position = self.list.len() as u32;
        self.list.push((Some(key), value));
        if let Some(index) = &mut self.index {
            let rehash = |&i: &u32| hash(self.list[i as usize].0);
            index.positions.insert_unique(hash(Some(key)), position, rehash);
        } else if self.list.len() > LINEAR_LIMIT {
            self.rebuild();
        }
    }

    fn remove(&mut self, key: Symbol<'gc>) -> Option<Value<'gc>> {
        let position = self.position(key)?;
        let Some(index) = &mut self.index else { return Some(self.list.remove(position).1) };
        let entry = index.positions.find_entry(hash(Some(key)), |&i| i as usize == position);
        entry.ok()?.remove();
        index.removed += 1;
        let (_, value) = std::mem::take(&mut self.list[position]);
        if index.removed > self.list.len() / 2 {
            self.list.retain(|entry| entry.0.is_some());
            self.list.shrink_to(2 * self.list.len());
            self.rebuild();
        }
        Some(value)
    }

    fn rebuild(&mut self) {
        self.index = (self.list.len() > LINEAR_LIMIT).then(|| {
            let mut positions = HashTable::with_capacity(self.list.len());
            for (i, entry) in self.list.iter().enumerate() {
                positions
                    .insert_unique(hash(entry.0), i as u32, |&i| hash(self.list[i as usize].0));
            }
            Box::new(Index { positions, removed: 0 })
        });
    }

    #[inline]
    fn bytes(&self) -> usize {
        let index = self.index.as_ref().map_or(0, |index| index.positions.allocation_size());
        self.list.capacity() * 2 * size_of::<Value>() + index
    }
}

/// The methods here see a table's plain entries only. A table that a program can reach may have
/// become a namespace, so built-ins go through [`AnyTable`](super::AnyTable).
#[derive(Default, Collect)]
#[collect(no_drop)]
pub struct Table<'gc> {
    entries: RefLock<Entries<'gc>>,
    /// Set once code has been compiled against the table. Its entries have then moved there.
    pub namespace: Field<Option<Ref<'gc, Namespace<'gc>>>>,
}
kind!(Table<'gc>, "a table", |this| this.entries.borrow().bytes());

impl<'gc> Table<'gc> {
    pub fn new(cx: Ctx<'gc>) -> Ref<'gc, Self> {
        cx.alloc(Table::default())
    }

    #[inline]
    pub fn find(&self, key: Symbol<'gc>) -> Option<(usize, Value<'gc>)> {
        let entries = self.entries.borrow();
        entries.position(key).map(|position| (position, entries.list[position].1))
    }

    #[inline]
    pub fn lookup(&self, key: Symbol<'gc>) -> Option<Value<'gc>> {
        self.find(key).map(|found| found.1)
    }

    /// The value of `key`, if that is the key at `position`.
    #[inline(always)]
    pub fn at(&self, position: usize, key: Symbol<'gc>) -> Option<Value<'gc>> {
        let entry = *self.entries.try_borrow().ok()?.list.get(position)?;
        (entry.0 == Some(key)).then_some(entry.1)
    }

    pub fn key_at(&self, position: usize) -> Option<Symbol<'gc>> {
        self.entries.borrow().list.get(position)?.0
    }

    pub fn len(&self) -> usize {
        let entries = self.entries.borrow();
        entries.list.len() - entries.index.as_ref().map_or(0, |index| index.removed)
    }

    pub fn entries(&self) -> Vec<(Symbol<'gc>, Value<'gc>)> {
        self.entries.borrow().list.iter().filter_map(|entry| Some((entry.0?, entry.1))).collect()
    }

    /// What the next new key will cost, if it makes the table grow.
    pub fn growth(&self) -> usize {
        let entries = self.entries.borrow();
        if entries.list.len() == entries.list.capacity() { entries.bytes() } else { 0 }
    }
}

impl<'gc> Ref<'gc, Table<'gc>> {
    #[inline]
    fn edit<R>(self, cx: Ctx<'gc>, change: impl FnOnce(&mut Entries<'gc>) -> R) -> R {
        self.resize(cx, || change(&mut unlock!(self.write(cx), Table, entries).borrow_mut()))
    }

    /// Replaces the value of `key`, if that is the key at `position`.
    #[inline(always)]
    pub fn set_at(
        self,
        cx: Ctx<'gc>,
        position: usize,
        key: Symbol<'gc>,
        value: Value<'gc>,
    ) -> bool {
        let mut entries = unlock!(self.write(cx), Table, entries).borrow_mut();
        let entry = entries.list.get_mut(position).filter(|entry| entry.0 == Some(key));
        entry.map(|entry| entry.1 = value).is_some()
    }

    /// Gives the key's position.
    #[inline]
    pub fn insert(self, cx: Ctx<'gc>, key: Symbol<'gc>, value: Value<'gc>) -> usize {
        let mut entries = unlock!(self.write(cx), Table, entries).borrow_mut();
        if let Some(position) = entries.position(key) {
            entries.list[position].1 = value;
            return position;
        }
        let (position, before) = (entries.list.len(), entries.bytes());
        entries.push(key, value);
        cx.recharge(before, entries.bytes());
        position
    }

    pub fn remove(self, cx: Ctx<'gc>, key: Symbol<'gc>) -> Option<Value<'gc>> {
        self.edit(cx, |entries| entries.remove(key))
    }

    pub fn clear(self, cx: Ctx<'gc>) {
        self.edit(cx, |entries| *entries = Entries::default());
    }
}
