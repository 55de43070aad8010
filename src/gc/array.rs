//! Objects that end in a run of values whose length is fixed at birth.
//!
//! gc-arena allocates sized types only, so a short run lives in one of a few inline size classes,
//! and a long one in a box of its own. Either way the object points at its items.

use std::cell::Cell;
use std::ops::Deref;

use gc_arena::collect::Trace;
use gc_arena::{Collect, Gc};

use super::heap::{note_freed, surplus};
use super::{Class, Ctx, Field, Kind, Object, Ref, Result, Value, array_kind};

/// The fixed fields of a kind of array.
///
/// # Safety
/// No two types may give the same class. The [`array_kind!`] macro sees to that.
pub unsafe trait Head<'gc>: Collect<'gc> + Sized + 'gc {
    fn class() -> &'static Class;
}

#[repr(C)]
pub struct Array<'gc, H> {
    head: H,
    len: usize,
    items: Cell<*const Field<Value<'gc>>>,
}

/// A Scheme vector is `Ref<Array<Vector>>`.
#[derive(Collect)]
#[collect(require_static)]
pub struct Vector;
array_kind!(Vector, "a vector");

impl<'gc, H> Array<'gc, H> {
    #[inline(always)]
    pub fn items(&self) -> &[Field<Value<'gc>>] {
        // SAFETY: `allocate` pointed `items` at `len` fields that the same allocation owns.
        unsafe { std::slice::from_raw_parts(self.items.get(), self.len) }
    }

    pub fn values(
        &self,
    ) -> impl DoubleEndedIterator<Item = Value<'gc>> + ExactSizeIterator + Clone + use<'_, 'gc, H>
    {
        self.items().iter().map(Field::get)
    }
}

impl<H> Deref for Array<'_, H> {
    type Target = H;

    #[inline(always)]
    fn deref(&self) -> &H {
        &self.head
    }
}

// SAFETY: the head and every item are traced.
unsafe impl<'gc, H: Head<'gc>> Collect<'gc> for Array<'gc, H> {
    #[inline]
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&self.head);
        // The collector works last in, first out, so the first item is visited first.
        self.items().iter().rev().for_each(|item| tracer.trace(item));
    }
}

// SAFETY: the class is unique to the head, and so to this array type.
unsafe impl<'gc, H: Head<'gc>> Kind<'gc> for Array<'gc, H> {
    #[inline(always)]
    fn class() -> &'static Class {
        H::class()
    }
}

trait Storage<'gc>: AsRef<[Field<Value<'gc>>]> + 'gc {
    fn boxed_bytes(&self) -> usize {
        0
    }
}

impl<'gc, const N: usize> Storage<'gc> for [Field<Value<'gc>>; N] {}

impl<'gc> Storage<'gc> for Box<[Field<Value<'gc>>]> {
    fn boxed_bytes(&self) -> usize {
        size_of_val(&**self)
    }
}

#[repr(C)]
struct Stored<'gc, H, S: Storage<'gc>> {
    object: Object<Array<'gc, H>>,
    storage: S,
}

impl<'gc, H, S: Storage<'gc>> Drop for Stored<'gc, H, S> {
    fn drop(&mut self) {
        note_freed(surplus::<Self>() + self.storage.boxed_bytes());
    }
}

// SAFETY: the array traces the part of the storage that is in use, and `drop` follows no `Gc`.
unsafe impl<'gc, H: Head<'gc>, S: Storage<'gc>> Collect<'gc> for Stored<'gc, H, S> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        self.object.body().trace(tracer);
    }
}

#[inline(always)]
fn allocate<'gc, H: Head<'gc>, S: Storage<'gc>>(
    cx: Ctx<'gc>,
    head: H,
    len: usize,
    storage: S,
) -> Ref<'gc, Array<'gc, H>> {
    assert!(len <= storage.as_ref().len());
    cx.charge(surplus::<Stored<H, S>>() + storage.boxed_bytes());
    let array = Array { head, len, items: Cell::new(std::ptr::null()) };
    let stored = Gc::new(cx.mutation(), Stored { object: Object::new(H::class(), array), storage });
    stored.object.body().items.set(stored.storage.as_ref().as_ptr());
    // SAFETY: `Stored` starts with the object.
    Ref(unsafe { Gc::cast(stored) })
}

impl<'gc> Ctx<'gc> {
    /// An array whose items come from `item`, in order. Use [`Ctx::reserve`] first if a program
    /// chose `len`.
    #[inline]
    pub fn array_with<H: Head<'gc>>(
        self,
        head: H,
        len: usize,
        mut item: impl FnMut(usize) -> Value<'gc>,
    ) -> Ref<'gc, Array<'gc, H>> {
        let mut field = |i| Field::new(if i < len { item(i) } else { Value::NULL });
        match len {
            0..=2 => allocate::<H, [_; 2]>(self, head, len, std::array::from_fn(&mut field)),
            3..=4 => allocate::<H, [_; 4]>(self, head, len, std::array::from_fn(&mut field)),
            5..=8 => allocate::<H, [_; 8]>(self, head, len, std::array::from_fn(&mut field)),
            _ => allocate::<H, Box<[_]>>(self, head, len, (0..len).map(field).collect()),
        }
    }

    pub fn array<H: Head<'gc>>(self, head: H, items: &[Value<'gc>]) -> Ref<'gc, Array<'gc, H>> {
        self.array_with(head, items.len(), |i| items[i])
    }

    /// A vector of a size that a program chose, within the memory limit.
    pub fn vector_with(
        self,
        len: usize,
        item: impl FnMut(usize) -> Value<'gc>,
    ) -> Result<'gc, Ref<'gc, Array<'gc, Vector>>> {
        self.reserve(len.saturating_mul(size_of::<Value>()))?;
        Ok(self.array_with(Vector, len, item))
    }

    pub fn vector(self, items: &[Value<'gc>]) -> Result<'gc, Ref<'gc, Array<'gc, Vector>>> {
        self.vector_with(items.len(), |i| items[i])
    }
}
