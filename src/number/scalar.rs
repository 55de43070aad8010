//! Bombardo's view of a number: one of eleven machine types, with promotion and wrapping.
//!
//! Types of up to 32 bits live in the value word. So does a small ulong; a larger one is boxed,
//! and one beyond a long's range is the same object as Scheme's integer of that value.

use std::cmp::Ordering;

use gc_arena::Collect;

use super::tower::Big;
use super::{Number, compare_with_float, division_by_zero, whole_i64};
use crate::gc::{Argument, Ctx, Error, IntoValue, Language, Result, Tag, Value, kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntType {
    Byte,
    SByte,
    Short,
    UShort,
    Int,
    UInt,
    Long,
    ULong,
    Char,
}

/// By their codes in a narrow value. The next code is that of a float.
const NARROW_TYPES: [IntType; 8] = {
    use IntType::*;
    [Byte, SByte, Short, UShort, Int, UInt, Long, ULong]
};
const FLOAT_CODE: u8 = NARROW_TYPES.len() as u8;

impl IntType {
    #[inline]
    fn is_signed(self) -> bool {
        matches!(self, IntType::SByte | IntType::Short | IntType::Int | IntType::Long)
    }

    /// The type of the result of an operation.
    #[inline]
    fn promote(self, other: Self) -> Self {
        let either = |kind| self == kind || other == kind;
        let is_unsigned = !self.is_signed() && !other.is_signed();
        match (either(IntType::Long) || either(IntType::ULong), is_unsigned) {
            (true, true) => IntType::ULong,
            (true, false) => IntType::Long,
            (false, true) if either(IntType::UInt) => IntType::UInt,
            (false, _) => IntType::Int,
        }
    }

    /// The low bits of `n` that the type keeps, extended by its sign or by zeros.
    #[inline]
    fn wrap(self, n: i64) -> i64 {
        match self {
            IntType::Byte => (n as u8).into(),
            IntType::SByte => (n as i8).into(),
            IntType::Short => (n as i16).into(),
            IntType::UShort => (n as u16).into(),
            IntType::Int => (n as i32).into(),
            IntType::UInt | IntType::Char => (n as u32).into(),
            IntType::Long | IntType::ULong => n,
        }
    }

    /// The value that wrapped bits stand for.
    #[inline]
    fn widen(self, n: i64) -> i128 {
        if self == IntType::ULong { (n as u64).into() } else { n.into() }
    }
}

/// A ulong of 33 to 63 bits.
#[derive(Collect)]
#[collect(require_static)]
struct ULong(i64);
kind!(ULong, "an integer");

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

impl Bitwise {
    #[inline(always)]
    pub(super) fn apply(self, a: i64, b: i64) -> i64 {
        match self {
            Bitwise::And => a & b,
            Bitwise::Or => a | b,
            Bitwise::Xor => a ^ b,
        }
    }
}

impl Operator {
    #[inline(always)]
    fn on_floats(self, x: f64, y: f64) -> f64 {
        match self {
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply => x * y,
            Operator::Divide => x / y,
            Operator::Remainder => x % y,
        }
    }

    #[inline(always)]
    fn on_integers<'gc>(self, kind: IntType, a: i64, b: i64) -> Result<'gc, i64> {
        Ok(match self {
            Operator::Add => a.wrapping_add(b),
            Operator::Subtract => a.wrapping_sub(b),
            Operator::Multiply => a.wrapping_mul(b),
            _ if b == 0 => return Err(division_by_zero()),
            Operator::Divide if kind.is_signed() => a.wrapping_div(b),
            Operator::Remainder if kind.is_signed() => a.wrapping_rem(b),
            Operator::Divide => (a as u64 / b as u64) as i64,
            Operator::Remainder => (a as u64 % b as u64) as i64,
        })
    }
}

/// Any of Bombardo's numbers, unpacked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// The bits are wrapped to the type, and those of a char are a Unicode scalar.
    Int(IntType, i64),
    Float(f32),
    Double(f64),
}

impl Scalar {
    #[inline(always)]
    pub const fn long(n: i64) -> Self {
        Scalar::Int(IntType::Long, n)
    }

    #[inline(always)]
    pub fn of(value: Value<'_>) -> Option<Self> {
        (value.as_int().map(Scalar::long))
            .or_else(|| value.as_double().map(Scalar::Double))
            .or_else(|| value.as_char().map(|c| Scalar::Int(IntType::Char, c as i64)))
            .or_else(|| Self::of_rare(value))
    }

    fn of_rare(value: Value<'_>) -> Option<Self> {
        if let Some((code, bits)) = value.as_narrow() {
            return Some(match NARROW_TYPES.get(usize::from(code)) {
                Some(&kind) => Scalar::Int(kind, kind.wrap(bits.into())),
                None => Scalar::Float(f32::from_bits(bits)),
            });
        }
        let bits = match value.downcast::<ULong>() {
            Some(ulong) => ulong.get().0,
            None => u64::try_from(&value.downcast::<Big>()?.get().0).ok()? as i64,
        };
        Some(Scalar::Int(IntType::ULong, bits))
    }

    #[inline(always)]
    pub fn value(self, cx: Ctx<'_>) -> Value<'_> {
        match self {
            Scalar::Int(IntType::Long, n) => Value::int(cx, n),
            Scalar::Double(x) => Value::double(cx, x),
            _ => self.rare_value(cx),
        }
    }

    fn rare_value(self, cx: Ctx<'_>) -> Value<'_> {
        match self {
            Scalar::Int(IntType::Char, n) => {
                Value::char(char::from_u32(n as u32).expect("the cast has checked the code"))
            }
            Scalar::Int(IntType::ULong, n) if n < 0 => Number::integer(cx, n as u64).value(cx),
            Scalar::Int(IntType::ULong, n) if n >> 32 != 0 => cx.alloc(ULong(n)).into(),
            Scalar::Int(kind, n) => Value::narrow(kind as u8, n as u32),
            _ => Value::narrow(FLOAT_CODE, self.to_f32().to_bits()),
        }
    }

    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        match self {
            Scalar::Int(IntType::ULong, n) => n as u64 as f64,
            Scalar::Int(_, n) => n as f64,
            Scalar::Float(x) => x.into(),
            Scalar::Double(x) => x,
        }
    }

    pub fn to_f32(self) -> f32 {
        match self {
            Scalar::Int(IntType::ULong, n) => n as u64 as f32,
            Scalar::Int(_, n) => n as f32,
            Scalar::Float(x) => x,
            Scalar::Double(x) => x as f32,
        }
    }

    /// The value of an integer of any type.
    #[inline(always)]
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Scalar::Int(kind, n) => Some(kind.widen(n)),
            _ => None,
        }
    }

    /// Truncates, and wraps to `kind`. A char does not wrap: its code must be a Unicode scalar.
    pub fn cast<'gc>(self, cx: Ctx<'gc>, kind: IntType) -> Result<'gc, Self> {
        let refusal = |noun| Error::expected(noun, self.value(cx)).tagged(Tag::Range).argument(0);
        let whole = match (self.as_integer(), self.to_f64()) {
            (Some(n), _) => n,
            (None, x) if !x.is_finite() => return Err(refusal("a finite number")),
            (None, x) if kind == IntType::Char => x as i128,
            (None, x) => (x % 2f64.powi(64)) as i128,
        };
        if kind == IntType::Char && u32::try_from(whole).ok().and_then(char::from_u32).is_none() {
            let hint = "the codes are 0 to 0xD7FF and 0xE000 to 0x10FFFF";
            return Err(refusal("the code of a Unicode character").hint(hint));
        }
        Ok(Scalar::Int(kind, kind.wrap(whole as i64)))
    }

    #[inline(always)]
    pub fn arithmetic<'gc>(self, operator: Operator, other: Self) -> Result<'gc, Self> {
        Ok(match (self, other) {
            (Scalar::Int(IntType::Long, a), Scalar::Int(_, b))
            | (Scalar::Int(_, a), Scalar::Int(IntType::Long, b)) => {
                Scalar::long(operator.on_integers(IntType::Long, a, b)?)
            }
            (Scalar::Int(left, a), Scalar::Int(right, b)) => {
                let kind = left.promote(right);
                Scalar::Int(
                    kind,
                    kind.wrap(operator.on_integers(kind, kind.wrap(a), kind.wrap(b))?),
                )
            }
            (Scalar::Double(_), _) | (_, Scalar::Double(_)) => {
                Scalar::Double(operator.on_floats(self.to_f64(), other.to_f64()))
            }
            // A double has enough spare bits that rounding twice gives the same float as once.
            _ => {
                let (x, y) = (self.to_f32(), other.to_f32());
                Scalar::Float(operator.on_floats(x.into(), y.into()) as f32)
            }
        })
    }

    /// `None` unless both are integers. `operation` gets the type of the result.
    #[inline(always)]
    fn on_bits(self, other: Self, operation: impl Fn(IntType, i64, i64) -> i64) -> Option<Self> {
        let (Scalar::Int(left, a), Scalar::Int(right, b)) = (self, other) else { return None };
        if left == IntType::Long {
            return Some(Scalar::long(operation(left, a, b)));
        }
        let kind = left.promote(right);
        Some(Scalar::Int(kind, kind.wrap(operation(kind, kind.wrap(a), b))))
    }

    #[inline(always)]
    pub fn bitwise(self, operation: Bitwise, other: Self) -> Option<Self> {
        self.on_bits(other, |_, a, b| operation.apply(a, b))
    }

    #[inline(always)]
    pub fn shift_left(self, count: Self) -> Option<Self> {
        self.on_bits(count, |kind, n, count| n << masked(kind, count))
    }

    #[inline(always)]
    pub fn shift_right(self, count: Self) -> Option<Self> {
        self.on_bits(count, |kind, n, count| match kind.is_signed() {
            true => n >> masked(kind, count),
            false => (n as u64 >> masked(kind, count)) as i64,
        })
    }

    #[inline]
    pub fn negate(self) -> Self {
        match self {
            Scalar::Int(kind, n) => {
                let kind = kind.promote(kind);
                Scalar::Int(kind, kind.wrap(n.wrapping_neg()))
            }
            Scalar::Float(x) => Scalar::Float(-x),
            Scalar::Double(x) => Scalar::Double(-x),
        }
    }

    #[inline]
    pub fn abs(self) -> Self {
        if self.to_f64().is_sign_negative() { self.negate() } else { self }
    }

    /// Exact across types. `None` if either is NaN.
    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self.as_integer(), other.as_integer()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            (Some(a), None) => compare_with_float(a, other.to_f64()),
            (None, Some(b)) => compare_with_float(b, self.to_f64()).map(Ordering::reverse),
            (None, None) => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }

    /// Bombardo's `eq?`.
    pub(super) fn is_same(self, other: Self) -> bool {
        self.as_integer().is_some() == other.as_integer().is_some()
            && (self.compare(other) == Some(Ordering::Equal)
                || (self.to_f64().is_nan() && other.to_f64().is_nan()))
    }

    /// The greater if `wanted` is `Greater`, else the lesser, in the type of their sum unless that
    /// would wrap it. NaN wins either way.
    #[inline(always)]
    pub fn extreme(self, other: Self, wanted: Ordering) -> Self {
        let winner = match other.compare(self) {
            None => Scalar::Double(f64::NAN),
            Some(order) if order == wanted => other,
            Some(_) => self,
        };
        match (self, other, winner) {
            (Scalar::Int(left, _), Scalar::Int(right, _), Scalar::Int(own, n)) => {
                let kind = left.promote(right);
                if kind.widen(kind.wrap(n)) == own.widen(n) { Scalar::Int(kind, n) } else { winner }
            }
            (Scalar::Double(_), ..) | (_, Scalar::Double(_), _) => Scalar::Double(winner.to_f64()),
            _ => Scalar::Float(winner.to_f32()),
        }
    }

    /// Rounds a floating number with `round`. The result is a long if it fits one.
    #[inline(always)]
    pub fn rounded(self, round: impl Fn(f64) -> f64) -> Self {
        match self {
            Scalar::Int(IntType::ULong, n) if n < 0 => self,
            Scalar::Int(_, n) => Scalar::long(n),
            // What does not fit has no fraction to lose.
            _ => whole_i64(round(self.to_f64())).map_or(self, Scalar::long),
        }
    }

    /// A long if both are integers and the power is a whole number that fits; else a double.
    pub fn power(self, exponent: Self) -> Self {
        let whole = |base: i128, exponent: i128| {
            // Past 64, only 0, 1 and -1 fit, and their powers repeat.
            let exponent = u32::try_from(exponent.min(64 + (exponent & 1))).ok()?;
            i64::try_from(base.checked_pow(exponent)?).ok()
        };
        let power = self.as_integer().zip(exponent.as_integer()).and_then(|(b, e)| whole(b, e));
        power.map_or_else(|| Scalar::Double(self.to_f64().powf(exponent.to_f64())), Scalar::long)
    }
}

#[inline(always)]
fn masked(kind: IntType, count: i64) -> i64 {
    count & if matches!(kind, IntType::Long | IntType::ULong) { 63 } else { 31 }
}

impl<'gc> IntoValue<'gc> for Scalar {
    #[inline(always)]
    fn into_value(self, cx: Ctx<'gc>, _: Language) -> Result<'gc> {
        Ok(self.value(cx))
    }
}

impl<'gc> Argument<'gc> for Scalar {
    #[inline(always)]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Scalar::of(value).ok_or_else(|| not_a_scalar(value))
    }
}

#[cold]
fn not_a_scalar(value: Value<'_>) -> Error<'_> {
    match Number::of(value) {
        None => Error::expected("a number", value),
        Some(_) => Error::expected("a number of one of Bombardo's types", value).hint(
            "big integers, fractions and complex numbers are Scheme's alone; \
             `double:` converts a real one",
        ),
    }
}
