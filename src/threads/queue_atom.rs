//! A queue as a program holds it.
//!
//! Until it is first sent to another thread, it keeps atoms as they are, procedures included, as
//! programs with one thread expect. From then on it stands for a shared [`Queue`] of copies.

use std::cell::OnceCell;
use std::collections::VecDeque;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, GcWeak, RefLock};
use rustc_hash::FxHashMap;

use super::{Parcel, Queue};
use crate::gc::{Ctx, Object, Ref, Result, Value, kind};

#[derive(Default, Collect)]
#[collect(no_drop)]
pub struct QueueAtom<'gc> {
    atoms: RefLock<VecDeque<Value<'gc>>>,
    #[collect(require_static)]
    shared: OnceCell<Queue>,
}
kind!(QueueAtom<'gc>, "a concurrent queue", |this| this.bytes());

type Weak<'gc> = GcWeak<'gc, Object<QueueAtom<'gc>>>;

/// The atom of each shared queue, so that a queue that comes back is still `eq?` to itself.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Known<'gc> {
    atoms: RefLock<FxHashMap<usize, Weak<'gc>>>,
}
kind!(Known<'gc>, "the shared queues");

impl<'gc> QueueAtom<'gc> {
    /// Allows for the shared queue that it may come to stand for.
    fn bytes(&self) -> usize {
        128 + self.atoms.borrow().capacity() * size_of::<Value>()
    }

    pub fn of(cx: Ctx<'gc>, queue: &Queue) -> Ref<'gc, Self> {
        let known = cx.global::<Known>().atoms.borrow().get(&queue.identity()).copied();
        known.and_then(|weak| Ref::upgrade(cx, weak)).unwrap_or_else(|| {
            let atom = cx.alloc(Self::default());
            atom.become_shared(cx, queue.clone());
            atom
        })
    }

    pub fn shared(&self) -> Option<&Queue> {
        self.shared.get()
    }

    pub(super) fn atoms(&self) -> Vec<Value<'gc>> {
        self.atoms.borrow().iter().copied().collect()
    }

    pub fn len(&self) -> usize {
        self.shared().map_or_else(|| self.atoms.borrow().len(), Queue::len)
    }
}

impl<'gc> Ref<'gc, QueueAtom<'gc>> {
    fn edit<R>(self, cx: Ctx<'gc>, change: impl FnOnce(&mut VecDeque<Value<'gc>>) -> R) -> R {
        self.resize(cx, || change(&mut unlock!(self.write(cx), QueueAtom, atoms).borrow_mut()))
    }

    /// The caller has copied the atoms to `queue`.
    pub(super) fn become_shared(self, cx: Ctx<'gc>, queue: Queue) {
        let mut known = unlock!(cx.global::<Known>().write(cx), Known, atoms).borrow_mut();
        if known.len() == known.capacity() {
            known.retain(|_, atom| !atom.is_dropped());
            let room = known.len();
            known.reserve(room);
        }
        known.insert(queue.identity(), self.downgrade());
        self.edit(cx, std::mem::take);
        self.shared.get_or_init(|| queue);
    }

    pub fn push(self, cx: Ctx<'gc>, atom: Value<'gc>) -> Result<'gc, ()> {
        if let Some(queue) = self.shared() {
            return Parcel::pack(cx, atom).map(|parcel| queue.push(parcel));
        }
        if self.len() == self.atoms.borrow().capacity() {
            cx.reserve(2 * self.bytes())?;
        }
        self.edit(cx, |atoms| atoms.push_back(atom));
        Ok(())
    }

    pub fn pop(self, cx: Ctx<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        let Some(queue) = self.shared() else { return Ok(self.edit(cx, VecDeque::pop_front)) };
        let Some(parcel) = queue.pop() else { return Ok(None) };
        parcel.unpack(cx).map(Some).inspect_err(|_| queue.put_back(parcel))
    }

    /// Has the interpreter woken when another thread adds an item.
    pub fn watch(self, cx: Ctx<'gc>) {
        if let Some(queue) = self.shared() {
            queue.watch(&cx.heap().signal);
        }
    }
}
