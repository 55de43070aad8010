//! Heap objects other than pairs and closures. Any module can declare a kind with [`kind!`].

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use gc_arena::barrier::Write;
use gc_arena::collect::Trace;
use gc_arena::{Collect, Gc, GcWeak};

use super::heap::{note_freed, surplus};
use super::value::OBJECT_TAG;
use super::{Ctx, Result, Step, Value};

type Call = for<'gc> fn(Ctx<'gc>, Value<'gc>, &[Value<'gc>]) -> Result<'gc, Step<'gc>>;

/// What all objects of one kind share. Its address identifies the Rust type.
pub struct Class {
    /// The kind as an error message names it, with its article: "a vector".
    pub noun: &'static str,
    /// Makes the objects procedures. It gets the object and the evaluated arguments.
    pub call: Option<Call>,
    /// The name of such a procedure, or what else is printed between an object's brackets.
    pub describe: Option<for<'gc> fn(Value<'gc>) -> String>,
}

impl Class {
    pub const PLAIN: Class = Class { noun: "", call: None, describe: None };
}

/// A type that a [`Value`] can hold.
///
/// # Safety
/// No two types may give the same class. The [`kind!`] macro sees to that.
pub unsafe trait Kind<'gc>: Collect<'gc> + Sized + 'gc {
    fn class() -> &'static Class;

    /// Bytes owned outside the object. Whatever changes it goes through [`Ref::resize`].
    fn owned_bytes(&self) -> usize {
        0
    }
}

/// Declares a kind of object: `kind!(Timer<'gc>, "a timer")`. It may go on with
/// `|this| …` for [`Kind::owned_bytes`], and then with fields of [`Class`], as `call: f`.
macro_rules! kind {
    ($type:ty, $noun:literal $(, |$this:ident| $bytes:expr)? $(, $field:ident: $value:expr)* $(,)?) => {
        // SAFETY: the class is a static of this impl alone.
        unsafe impl<'gc> $crate::gc::Kind<'gc> for $type {
            #[inline(always)]
            fn class() -> &'static $crate::gc::Class {
                #[allow(clippy::needless_update)]
                static CLASS: $crate::gc::Class = $crate::gc::Class {
                    noun: $noun,
                    $($field: Some($value),)*
                    ..$crate::gc::Class::PLAIN
                };
                &CLASS
            }
            $(fn owned_bytes(&self) -> usize {
                let $this = self;
                $bytes
            })?
        }
    };
}
pub(crate) use kind;

/// Declares the head of a kind of [`Array`](super::Array).
macro_rules! array_kind {
    ($type:ty, $noun:literal $(, $field:ident: $value:expr)* $(,)?) => {
        // SAFETY: the class is a static of this impl alone.
        unsafe impl<'gc> $crate::gc::Head<'gc> for $type {
            #[inline(always)]
            fn class() -> &'static $crate::gc::Class {
                #[allow(clippy::needless_update)]
                static CLASS: $crate::gc::Class = $crate::gc::Class {
                    noun: $noun,
                    $($field: Some($value),)*
                    ..$crate::gc::Class::PLAIN
                };
                &CLASS
            }
        }
    };
}
pub(crate) use array_kind;

/// The layout of an object. The alignment frees four bits of its address for the tag.
#[repr(C, align(16))]
pub struct Object<T> {
    class: &'static Class,
    body: T,
}

/// An object together with the duty to report its bytes when it is freed.
#[repr(transparent)]
struct Counted<'gc, T: Kind<'gc>>(Object<T>, std::marker::PhantomData<Value<'gc>>);

impl<'gc, T: Kind<'gc>> Counted<'gc, T> {
    fn bytes(&self) -> usize {
        surplus::<Self>() + self.0.body.owned_bytes()
    }
}

impl<'gc, T: Kind<'gc>> Drop for Counted<'gc, T> {
    fn drop(&mut self) {
        note_freed(self.bytes());
    }
}

// SAFETY: the body is traced. `owned_bytes`, which `drop` calls, follows no `Gc`.
unsafe impl<'gc, T: Kind<'gc>> Collect<'gc> for Counted<'gc, T> {
    const NEEDS_TRACE: bool = T::NEEDS_TRACE;

    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&self.0.body);
    }
}

impl<'gc> Ctx<'gc> {
    /// Allocates without checking the memory limit; [`Ctx::reserve`] first if `body` is large.
    #[inline]
    pub fn alloc<T: Kind<'gc>>(self, body: T) -> Ref<'gc, T> {
        let counted = Counted(Object { class: T::class(), body }, std::marker::PhantomData);
        self.charge(counted.bytes());
        // SAFETY: `Counted` is a transparent wrapper of the object.
        Ref(unsafe { Gc::cast(Gc::new(self.mutation(), counted)) })
    }
}

/// A pointer to an object of a known kind. `==` is identity.
#[repr(transparent)]
pub struct Ref<'gc, T: 'gc>(pub(super) Gc<'gc, Object<T>>);

impl<'gc, T: 'gc> Ref<'gc, T> {
    #[inline(always)]
    pub fn get(self) -> &'gc T {
        &self.0.as_ref().body
    }

    #[inline(always)]
    pub fn value(self) -> Value<'gc> {
        Value::tagged(self.0, OBJECT_TAG)
    }

    /// Runs the write barrier, for `gc_arena::barrier::unlock!` to open a `RefLock` field.
    #[inline]
    pub fn write(self, cx: Ctx<'gc>) -> &'gc Write<T> {
        cx.mutation().backward_barrier(Gc::erase(self.0), None);
        // SAFETY: the barrier has just run on the allocation that holds the body.
        unsafe { Write::assume(self.get()) }
    }

    /// Runs `change`, and accounts for its effect on the bytes that the object owns.
    #[inline]
    pub fn resize<R>(self, cx: Ctx<'gc>, change: impl FnOnce() -> R) -> R
    where
        T: Kind<'gc>,
    {
        let before = self.owned_bytes();
        let result = change();
        cx.recharge(before, self.owned_bytes());
        result
    }

    pub fn downgrade(self) -> GcWeak<'gc, Object<T>> {
        Gc::downgrade(self.0)
    }

    pub fn upgrade(cx: Ctx<'gc>, weak: GcWeak<'gc, Object<T>>) -> Option<Self> {
        weak.upgrade(cx.mutation()).map(Ref)
    }
}

impl<'gc, T: 'gc> Deref for Ref<'gc, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.get()
    }
}

impl<T> Clone for Ref<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<'_, T> {}

impl<T> PartialEq for Ref<'_, T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        Gc::ptr_eq(self.0, other.0)
    }
}

impl<T> Eq for Ref<'_, T> {}

impl<T> Hash for Ref<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Gc::as_ptr(self.0).hash(state);
    }
}

impl<'gc, T> From<Ref<'gc, T>> for Value<'gc> {
    #[inline(always)]
    fn from(object: Ref<'gc, T>) -> Self {
        object.value()
    }
}

// SAFETY: the pointer is traced.
unsafe impl<'gc, T: 'gc> Collect<'gc> for Ref<'gc, T> {
    #[inline]
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace_gc(Gc::erase(self.0));
    }
}

impl<T> Object<T> {
    pub(super) fn new(class: &'static Class, body: T) -> Self {
        Self { class, body }
    }

    pub(super) fn body(&self) -> &T {
        &self.body
    }
}
