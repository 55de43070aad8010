//! A procedure's code together with the values that it captured, in one allocation.

use gc_arena::collect::Trace;
use gc_arena::{Collect, Gc};

use super::heap::{note_freed, surplus};
use super::value::CLOSURE_TAG;
use super::{Ctx, Field, Value};

/// The compiler moves any captures beyond this many into a vector.
pub const MAX_CAPTURES: usize = 31;

#[repr(C, align(16))]
pub(super) struct Layout<'gc, const N: usize> {
    unit: Value<'gc>,
    captures: [Field<Value<'gc>>; N],
}

impl<const N: usize> Drop for Layout<'_, N> {
    fn drop(&mut self) {
        note_freed(surplus::<Self>());
    }
}

// SAFETY: every word is traced, and `drop` follows no `Gc`.
unsafe impl<'gc, const N: usize> Collect<'gc> for Layout<'gc, N> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&self.unit);
        self.captures.iter().for_each(|capture| tracer.trace(capture));
    }
}

/// A closure does not record its size: its unit's code knows how many captures it has.
#[derive(Clone, Copy)]
pub struct Closure<'gc>(pub(super) Gc<'gc, Layout<'gc, 1>>);

impl<'gc> Closure<'gc> {
    /// `unit` is the compiled `lambda`; this layer does not know its type.
    #[inline(always)]
    pub fn new(
        cx: Ctx<'gc>,
        unit: Value<'gc>,
        count: usize,
        capture: impl Fn(usize) -> Value<'gc>,
    ) -> Self {
        match count {
            0..=1 => Self::sized::<1>(cx, unit, count, capture),
            2..=3 => Self::sized::<3>(cx, unit, count, capture),
            4..=5 => Self::sized::<5>(cx, unit, count, capture),
            6..=9 => Self::sized::<9>(cx, unit, count, capture),
            _ => Self::sized::<MAX_CAPTURES>(cx, unit, count, capture),
        }
    }

    #[inline(always)]
    fn sized<const N: usize>(
        cx: Ctx<'gc>,
        unit: Value<'gc>,
        count: usize,
        capture: impl Fn(usize) -> Value<'gc>,
    ) -> Self {
        assert!(count <= N);
        cx.charge(surplus::<Layout<N>>());
        let captures = [const { Field::new(Value::NULL) }; N];
        let closure = Gc::new(cx.mutation(), Layout { unit, captures });
        for (i, field) in closure.captures[..count].iter().enumerate() {
            field.initialize(capture(i));
        }
        // SAFETY: every size class starts with the smallest.
        Self(unsafe { Gc::cast(closure) })
    }

    #[inline(always)]
    pub fn unit(self) -> Value<'gc> {
        self.0.unit
    }

    /// # Safety
    /// `index` must be below the count that the closure was made with.
    #[inline(always)]
    pub unsafe fn capture(self, index: usize) -> &'gc Field<Value<'gc>> {
        // SAFETY: the captures follow the unit, and the caller keeps within them.
        unsafe { &*Gc::as_ptr(self.0).cast::<Field<Value>>().add(1 + index) }
    }
}

impl<'gc> From<Closure<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(closure: Closure<'gc>) -> Self {
        Value::tagged(closure.0, CLOSURE_TAG)
    }
}
