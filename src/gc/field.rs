//! A mutable word of a heap object, with its write barrier built in.

use std::cell::Cell;

use gc_arena::collect::Trace;
use gc_arena::{Collect, Gc};

use super::{Ctx, Ref, Value};

/// Something that holds at most one pointer.
pub trait Shade<'gc>: Copy + Collect<'gc> {
    fn pointer(self) -> Option<Gc<'gc, ()>>;
}

impl<'gc> Shade<'gc> for Value<'gc> {
    #[inline(always)]
    fn pointer(self) -> Option<Gc<'gc, ()>> {
        Value::pointer(self)
    }
}

impl<'gc, T: 'gc> Shade<'gc> for Ref<'gc, T> {
    #[inline(always)]
    fn pointer(self) -> Option<Gc<'gc, ()>> {
        Some(Gc::erase(self.0))
    }
}

impl<'gc, T: Shade<'gc>> Shade<'gc> for Option<T> {
    #[inline(always)]
    fn pointer(self) -> Option<Gc<'gc, ()>> {
        self.and_then(T::pointer)
    }
}

/// A `Cell` that marks what is stored in it while an incremental collection is under way. That
/// barrier needs no pointer to the owner, so a field can sit anywhere in any object.
#[derive(Default)]
#[repr(transparent)]
pub struct Field<T>(Cell<T>);

impl<T: Copy> Field<T> {
    #[inline(always)]
    pub const fn new(value: T) -> Self {
        Self(Cell::new(value))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.0.get()
    }

    #[inline(always)]
    pub fn set<'gc>(&self, cx: Ctx<'gc>, value: T)
    where
        T: Shade<'gc>,
    {
        self.0.set(value);
        if cx.is_marking() {
            shade(cx, value);
        }
    }

    /// A store without the barrier, into an object allocated since the last collector step.
    #[inline(always)]
    pub(super) fn initialize(&self, value: T) {
        self.0.set(value);
    }
}

impl<T> Field<Option<T>> {
    /// Dropping a pointer needs no barrier.
    pub fn clear(&self) {
        self.0.set(None);
    }
}

#[cold]
#[inline(never)]
fn shade<'gc>(cx: Ctx<'gc>, value: impl Shade<'gc>) {
    if let Some(pointer) = value.pointer() {
        cx.mutation().forward_barrier(None, pointer);
    }
}

// SAFETY: the contents are traced, and `set` runs a barrier on every pointer that it adopts.
unsafe impl<'gc, T: Shade<'gc>> Collect<'gc> for Field<T> {
    #[inline(always)]
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&self.get());
    }
}
