//! The hash table object: entries in a vector, and an index into it.
//!
//! Hashes are keyed at random, so outside data cannot choose collisions. The order of the entries
//! does not depend on them, so a program's output is the same on every run. Each entry keeps its
//! hash, since a program's own hash procedure cannot be called while the index grows.

use gc_arena::barrier::unlock;
use gc_arena::{Collect, RefLock};

use super::lists::equals_only_itself;
use super::strings;
use crate::equality;
use crate::gc::{Argument, Ctx, Language, Ref, Result, Str, Value, kind};

/// The equivalences that need no call.
#[derive(Clone, Copy, Collect)]
#[collect(require_static)]
pub enum Native {
    Eq,
    Eqv,
    Equal,
    String,
    FoldedString,
}

impl Native {
    #[inline]
    pub fn hash<'gc>(self, cx: Ctx<'gc>, keys: &Keys, key: Value<'gc>) -> Result<'gc, u64> {
        Ok(match self {
            Native::String => equality::hash(cx, Ref::<Str>::from_value(cx, key)?.into()),
            Native::FoldedString => keys.hash_one(strings::folded(cx, Ref::from_value(cx, key)?)?),
            _ if equals_only_itself(key) => keys.hash_one(key.bits()),
            Native::Eqv if crate::number::is_number(key, Language::Scheme) => {
                equality::hash(cx, key)
            }
            Native::Eq | Native::Eqv => keys.hash_one(key.bits()),
            Native::Equal => equality::hash(cx, key),
        })
    }

    /// For two keys that are not the same object.
    fn matches<'gc>(self, cx: Ctx<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, bool> {
        let folded = |key| strings::folded(cx, Ref::from_value(cx, key)?);
        match self {
            Native::Eq => Ok(false),
            Native::Eqv => Ok(equality::eqv(a, b)),
            Native::Equal | Native::String => equality::equal(cx, a, b, Language::Scheme),
            Native::FoldedString => Ok(folded(a)? == folded(b)?),
        }
    }
}

pub type Keys = ahash::RandomState;

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Entry<'gc> {
    pub key: Value<'gc>,
    pub value: Value<'gc>,
    hash: u64,
}

#[derive(Clone, Default, Collect)]
#[collect(no_drop)]
struct Entries<'gc> {
    /// In the order of insertion, except that the last entry takes the place of a deleted one.
    list: Vec<Entry<'gc>>,
    #[collect(require_static)]
    index: hashbrown::HashTable<usize>,
}

impl Entries<'_> {
    fn bytes(&self) -> usize {
        self.list.capacity() * size_of::<Entry>() + self.index.allocation_size()
    }

    fn remove(&mut self, position: usize) {
        let Entries { list, index } = self;
        if let Ok(slot) = index.find_entry(list[position].hash, |&found| found == position) {
            slot.remove();
        }
        list.swap_remove(position);
        if let Some(moved) = list.get(position)
            && let Some(slot) = index.find_mut(moved.hash, |&found| found == list.len())
        {
            *slot = position;
        }
        if list.capacity() > 8 * list.len().max(8) {
            list.shrink_to(2 * list.len());
            index.shrink_to(2 * list.len(), |&position| list[position].hash);
        }
    }
}

#[derive(Clone, Collect)]
#[collect(no_drop)]
pub struct HashTable<'gc> {
    pub equivalence: Value<'gc>,
    pub hash_procedure: Value<'gc>,
    /// If there is none, the two procedures are called.
    pub native: Option<Native>,
    #[collect(require_static)]
    pub keys: Keys,
    entries: RefLock<Entries<'gc>>,
}
kind!(HashTable<'gc>, "a hash table", |this| this.entries.borrow().bytes());

impl<'gc> HashTable<'gc> {
    pub fn new(
        equivalence: Value<'gc>,
        hash_procedure: Value<'gc>,
        native: Option<Native>,
    ) -> Self {
        let (keys, entries) = Default::default();
        HashTable { equivalence, hash_procedure, native, keys, entries }
    }

    pub fn entries(&self) -> std::cell::Ref<'_, [Entry<'gc>]> {
        std::cell::Ref::map(self.entries.borrow(), |entries| &entries.list[..])
    }

    /// The position of the entry with this hash whose key matches.
    #[inline]
    pub fn find(
        &self,
        cx: Ctx<'gc>,
        native: Native,
        hash: u64,
        key: Value<'gc>,
    ) -> Result<'gc, Option<usize>> {
        let entries = self.entries.borrow();
        for &position in entries.index.iter_hash(hash) {
            let entry = &entries.list[position];
            if entry.hash == hash && (entry.key == key || native.matches(cx, key, entry.key)?) {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// A list of the keys that have this hash.
    pub fn keys_with(&self, cx: Ctx<'gc>, hash: u64) -> Value<'gc> {
        let entries = self.entries.borrow();
        let found = entries.index.iter_hash(hash).map(|&position| entries.list[position]);
        found.filter(|entry| entry.hash == hash).fold(Value::NULL, |keys, it| cx.cons(it.key, keys))
    }
}

impl<'gc> Ref<'gc, HashTable<'gc>> {
    #[inline]
    fn edit(self, cx: Ctx<'gc>) -> std::cell::RefMut<'gc, Entries<'gc>> {
        unlock!(self.write(cx), HashTable, entries).borrow_mut()
    }

    #[inline]
    pub fn replace(self, cx: Ctx<'gc>, position: usize, value: Value<'gc>) {
        self.edit(cx).list[position].value = value;
    }

    /// Adds a key that the table does not have.
    #[inline]
    pub fn add(
        self,
        cx: Ctx<'gc>,
        hash: u64,
        key: Value<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        let mut entries = self.edit(cx);
        let before = entries.bytes();
        let Entries { list, index } = &mut *entries;
        if list.len() == list.capacity() || index.len() == index.capacity() {
            cx.reserve(before)?;
        }
        index.insert_unique(hash, list.len(), |&position| list[position].hash);
        list.push(Entry { key, value, hash });
        cx.recharge(before, entries.bytes());
        Ok(())
    }

    pub fn remove(self, cx: Ctx<'gc>, position: usize) {
        self.resize(cx, || self.edit(cx).remove(position));
    }
}
