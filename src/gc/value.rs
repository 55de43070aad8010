//! The value word: every atom in eight bytes.
//!
//! ```text
//! …xxx0  integer of 63 bits        …0011  pair
//! …xx01  double, self-tagged       …0111  closure
//! …1111  immediate                 …1011  any other object, which starts with its class
//! ```
//!
//! A double is stored with an offset added to its exponent and its bits rotated, so that two
//! exponent bits serve as the tag. That covers zero, the infinities, NaN and all magnitudes from
//! 2⁻¹²⁷ to 2¹²⁸; the rest are boxed, as are longs that need all 64 bits.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use gc_arena::collect::Trace;
use gc_arena::{Collect, Gc};

use super::{Builtin, Class, Closure, Ctx, Kind, Object, Pair, Ref, Symbol, kind};

const TAG_MASK: u64 = 0b1111;
pub(super) const PAIR_TAG: u64 = 0b0011;
pub(super) const CLOSURE_TAG: u64 = 0b0111;
pub(super) const OBJECT_TAG: u64 = 0b1011;
const FLOAT_OFFSET: u64 = 3 << 59;

const CONSTANT: u64 = 0x0F;
const CHAR: u64 = 0x1F;
const NARROW: u64 = 0x2F;
const BUILTIN: u64 = 0x3F;
const PLACEHOLDER: u64 = 0x4F;

/// Any atom. `==` is identity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value<'gc>(u64, PhantomData<Cell<&'gc ()>>);

/// An integer that needs all 64 bits.
#[derive(Collect)]
#[collect(require_static)]
pub struct Long(pub i64);
kind!(Long, "an integer");

/// A double outside the self-tagged range.
#[derive(Collect)]
#[collect(require_static)]
pub struct Double(pub f64);
kind!(Double, "a floating-point number");

impl<'gc> Value<'gc> {
    pub const FALSE: Self = Self::immediate(CONSTANT, 0);
    pub const TRUE: Self = Self::immediate(CONSTANT, 1);
    /// Ends a list: Bombardo's `null` and Scheme's `()`.
    pub const NULL: Self = Self::immediate(CONSTANT, 2);
    /// Bombardo's `()`, which behaves as a read-only pair of two nulls.
    pub const EMPTY: Self = Self::immediate(CONSTANT, 3);
    pub const UNSPECIFIED: Self = Self::immediate(CONSTANT, 4);
    pub const EOF: Self = Self::immediate(CONSTANT, 5);
    /// Fills a variable that has no value. Programs never see it.
    pub const UNBOUND: Self = Self::immediate(CONSTANT, 6);

    const fn word(bits: u64) -> Self {
        Self(bits, PhantomData)
    }

    const fn immediate(kind: u64, payload: u64) -> Self {
        Self::word(payload << 8 | kind)
    }

    #[inline(always)]
    fn payload(self, kind: u64) -> Option<u64> {
        (self.0 as u8 == kind as u8).then_some(self.0 >> 8)
    }

    /// The word itself: an identity for hashing, stable while the value lives.
    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    /// `bits` must be the word of a live value of this arena, or be even.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Self {
        Self::word(bits)
    }

    #[inline(always)]
    pub const fn bool(flag: bool) -> Self {
        Self::immediate(CONSTANT, flag as u64)
    }

    #[inline(always)]
    pub fn as_bool(self) -> Option<bool> {
        (self.0 & !0x100 == CONSTANT).then_some(self == Self::TRUE)
    }

    #[inline(always)]
    pub fn is_null(self) -> bool {
        self == Self::NULL
    }

    /// Whether this ends a proper list: `null`, or Bombardo's `()`.
    #[inline(always)]
    pub fn ends_list(self) -> bool {
        self.0 & !0x100 == Self::NULL.0
    }

    #[inline(always)]
    pub const fn small(n: i32) -> Self {
        Self::word(((n as i64) << 1) as u64)
    }

    /// A count or an index, which always fits the word.
    #[inline(always)]
    pub const fn index(n: usize) -> Self {
        Self::word((n as u64) << 1)
    }

    #[inline(always)]
    pub fn fixnum(n: i64) -> Option<Self> {
        n.checked_add(n).map(|doubled| Self::word(doubled as u64))
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    #[inline(always)]
    pub fn as_index(self) -> Option<usize> {
        usize::try_from(self.as_fixnum()?).ok()
    }

    /// Both integers as they are stored, doubled, which keeps their sum and order.
    #[inline(always)]
    pub fn doubled_fixnums(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0 as i64, other.0 as i64))
    }

    /// A long in Bombardo and an exact integer in Scheme, boxed if it must be.
    #[inline]
    pub fn int(cx: Ctx<'gc>, n: i64) -> Self {
        Self::fixnum(n).unwrap_or_else(|| cx.alloc(Long(n)).into())
    }

    #[inline]
    pub fn as_int(self) -> Option<i64> {
        self.as_fixnum().or_else(|| self.downcast::<Long>().map(|long| long.get().0))
    }

    #[inline(always)]
    pub fn flonum(x: f64) -> Option<Self> {
        let bits = x.to_bits().wrapping_add(FLOAT_OFFSET).rotate_left(4);
        (bits & 3 == 1).then_some(Self::word(bits))
    }

    #[inline(always)]
    pub fn as_flonum(self) -> Option<f64> {
        self.flonums(self).map(|both| both.0)
    }

    /// Both doubles, by one test of their tags.
    #[inline(always)]
    pub fn flonums(self, other: Self) -> Option<(f64, f64)> {
        let untag = |bits: u64| f64::from_bits(bits.rotate_right(4).wrapping_sub(FLOAT_OFFSET));
        let tags = self.0.wrapping_sub(1) | other.0.wrapping_sub(1);
        (tags & 3 == 0).then(|| (untag(self.0), untag(other.0)))
    }

    /// A double, boxed if it must be.
    #[inline]
    pub fn double(cx: Ctx<'gc>, x: f64) -> Self {
        Self::flonum(x).unwrap_or_else(|| cx.alloc(Double(x)).into())
    }

    #[inline]
    pub fn as_double(self) -> Option<f64> {
        self.as_flonum().or_else(|| self.downcast::<Double>().map(|double| double.get().0))
    }

    #[inline(always)]
    pub const fn char(c: char) -> Self {
        Self::immediate(CHAR, c as u64)
    }

    #[inline(always)]
    pub fn is_char(self) -> bool {
        self.payload(CHAR).is_some()
    }

    #[inline(always)]
    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.payload(CHAR)? as u32)
    }

    /// One of Bombardo's narrow numbers: a type code and 32 bits, both the number module's choice.
    pub const fn narrow(code: u8, bits: u32) -> Self {
        Self::immediate(NARROW, (bits as u64) << 8 | code as u64)
    }

    #[inline]
    pub fn as_narrow(self) -> Option<(u8, u32)> {
        self.payload(NARROW).map(|payload| (payload as u8, (payload >> 8) as u32))
    }

    /// Stands, in code made by the runtime, for the value of the numbered parameter.
    pub const fn placeholder(index: usize) -> Self {
        Self::immediate(PLACEHOLDER, index as u64)
    }

    pub fn as_placeholder(self) -> Option<usize> {
        self.payload(PLACEHOLDER).map(|index| index as usize)
    }

    #[inline]
    pub fn builtin(builtin: &'static Builtin) -> Self {
        Self::immediate(BUILTIN, std::ptr::from_ref(builtin).expose_provenance() as u64)
    }

    #[inline(always)]
    pub fn as_builtin(self) -> Option<&'static Builtin> {
        let address = self.payload(BUILTIN)?;
        // SAFETY: only `Value::builtin` makes this kind, from a static whose address fits 56 bits.
        Some(unsafe { &*std::ptr::with_exposed_provenance(address as usize) })
    }

    #[inline(always)]
    pub(super) fn tagged<T>(gc: Gc<'gc, T>, tag: u64) -> Self {
        let address = Gc::as_ptr(gc).expose_provenance() as u64;
        debug_assert_eq!(address & TAG_MASK, 0);
        Self::word(address + tag)
    }

    /// # Safety
    /// The word must carry `tag` and point at an allocation that starts with a `T`.
    #[inline(always)]
    unsafe fn untagged<T>(self, tag: u64) -> Gc<'gc, T> {
        debug_assert_eq!(self.0 & TAG_MASK, tag);
        // SAFETY: the caller's promise; the address came from `tagged`.
        unsafe { Gc::from_ptr(std::ptr::with_exposed_provenance((self.0 - tag) as usize)) }
    }

    #[inline(always)]
    fn has_tag(self, tag: u64) -> bool {
        self.0.wrapping_sub(tag) & TAG_MASK == 0
    }

    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.has_tag(PAIR_TAG)
    }

    #[inline(always)]
    pub fn as_pair(self) -> Option<Pair<'gc>> {
        // SAFETY: only pairs are given this tag.
        self.is_pair().then(|| Pair(unsafe { self.untagged(PAIR_TAG) }))
    }

    #[inline(always)]
    pub fn as_closure(self) -> Option<Closure<'gc>> {
        // SAFETY: only closures are given this tag.
        self.has_tag(CLOSURE_TAG).then(|| Closure(unsafe { self.untagged(CLOSURE_TAG) }))
    }

    /// # Safety
    /// The value must be a closure.
    #[inline(always)]
    pub unsafe fn as_closure_unchecked(self) -> Closure<'gc> {
        // SAFETY: the caller's promise.
        Closure(unsafe { self.untagged(CLOSURE_TAG) })
    }

    #[inline(always)]
    pub fn class(self) -> Option<&'static Class> {
        // SAFETY: every allocation with this tag is an `Object`, which starts with its class.
        self.has_tag(OBJECT_TAG).then(|| unsafe { *self.untagged::<&'static Class>(OBJECT_TAG) })
    }

    #[inline(always)]
    pub fn is<T: Kind<'gc>>(self) -> bool {
        self.class().is_some_and(|class| std::ptr::eq(class, T::class()))
    }

    #[inline(always)]
    pub fn downcast<T: Kind<'gc>>(self) -> Option<Ref<'gc, T>> {
        // SAFETY: a class belongs to one type.
        self.is::<T>().then(|| unsafe { self.downcast_unchecked() })
    }

    /// # Safety
    /// The value must be an object of type `T`.
    #[inline(always)]
    pub unsafe fn downcast_unchecked<T: Kind<'gc>>(self) -> Ref<'gc, T> {
        debug_assert!(self.is::<T>());
        // SAFETY: the caller's promise.
        Ref(unsafe { self.untagged::<Object<T>>(OBJECT_TAG) })
    }

    #[inline(always)]
    pub fn as_symbol(self) -> Option<Symbol<'gc>> {
        self.downcast()
    }

    pub fn is_procedure(self) -> bool {
        self.as_closure().is_some()
            || self.as_builtin().is_some()
            || self.class().is_some_and(|class| class.call.is_some())
    }

    /// The allocation behind the word, if there is one.
    #[inline(always)]
    pub fn pointer(self) -> Option<Gc<'gc, ()>> {
        let tag = self.0 & TAG_MASK;
        // SAFETY: the three pointer tags all mark a `Gc`.
        (tag & 3 == 3 && tag != TAG_MASK).then(|| unsafe { self.untagged(tag) })
    }
}

impl Default for Value<'_> {
    fn default() -> Self {
        Self::NULL
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_fixnum(), self.as_symbol(), self.as_builtin()) {
            (Some(n), ..) => write!(f, "{n}"),
            (_, Some(symbol), _) => f.write_str(symbol.name()),
            (.., Some(builtin)) => write!(f, "<{}>", builtin.name()),
            _ => write!(f, "<{:#x}>", self.0),
        }
    }
}

// SAFETY: the one pointer that a word can hold is traced.
unsafe impl<'gc> Collect<'gc> for Value<'gc> {
    #[inline(always)]
    fn trace<T: Trace<'gc>>(&self, tracer: &mut T) {
        if let Some(pointer) = self.pointer() {
            tracer.trace_gc(pointer);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_one_word() {
        assert_eq!(size_of::<Value>(), 8);
    }

    #[test]
    fn ordinary_doubles_are_not_boxed() {
        for x in [0.0, -0.0, 1.0, -2.5, 1e-30, 1e38, f64::INFINITY, f64::NAN] {
            let back = Value::flonum(x).and_then(Value::as_flonum);
            assert_eq!(back.map(f64::to_bits), Some(x.to_bits()));
        }
        assert!(Value::flonum(1e100).is_none());
    }

    #[test]
    fn fixnums_have_63_bits() {
        assert_eq!(Value::fixnum(-(1 << 62)).and_then(Value::as_fixnum), Some(-(1 << 62)));
        assert!(Value::fixnum(1 << 62).is_none());
    }
}
