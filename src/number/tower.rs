//! Scheme's view of a number, and conversion between exact and inexact.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{FloatEncoding, Sign};
use dashu_int::IBig;
use gc_arena::Collect;

use super::{Scalar, big, whole_i64};
use crate::gc::{Argument, Ctx, Error, IntoValue, Language, Ref, Result, Tag, Value, kind};

/// An integer that does not fit a long.
#[derive(Collect)]
#[collect(require_static)]
pub struct Big(pub(super) IBig);
kind!(Big, "an integer", |this| size_of_val(this.0.as_sign_words().1));

/// Two exact integers in lowest terms. The denominator is more than 1.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Ratio<'gc> {
    pub(super) numerator: Number<'gc>,
    pub(super) denominator: Number<'gc>,
}
kind!(Ratio<'gc>, "a rational number");

/// Two reals, both exact or both inexact. The imaginary part is not an exact zero.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Complex<'gc> {
    pub(super) real: Number<'gc>,
    pub(super) imaginary: Number<'gc>,
}
kind!(Complex<'gc>, "a complex number");

/// Any number of the tower, unpacked.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum Number<'gc> {
    Small(i64),
    Float(f64),
    Big(Ref<'gc, Big>),
    Ratio(Ref<'gc, Ratio<'gc>>),
    Complex(Ref<'gc, Complex<'gc>>),
}

impl<'gc> Number<'gc> {
    pub const ZERO: Self = Number::Small(0);
    pub const ONE: Self = Number::Small(1);

    #[inline(always)]
    pub fn of(value: Value<'gc>) -> Option<Self> {
        let unboxed = value.as_fixnum().map(Number::Small).or(value.as_flonum().map(Number::Float));
        unboxed.or_else(|| value.downcast().map(Number::Big)).or_else(|| Self::of_rare(value))
    }

    /// The size of the largest integer in the number, which bounds the cost of printing it.
    pub fn size_in_bits(self) -> usize {
        match self {
            Number::Small(_) | Number::Float(_) => 64,
            Number::Big(n) => big::bits(&n.0),
            Number::Ratio(q) => q.numerator.size_in_bits().max(q.denominator.size_in_bits()),
            Number::Complex(z) => z.real.size_in_bits().max(z.imaginary.size_in_bits()),
        }
    }

    fn of_rare(value: Value<'gc>) -> Option<Self> {
        match Scalar::of(value) {
            Some(_) if value.as_char().is_some() => None,
            Some(Scalar::Int(_, n)) => Some(Number::Small(n)),
            Some(floating) => Some(Number::Float(floating.to_f64())),
            None => value.downcast().map(Number::Ratio).or(value.downcast().map(Number::Complex)),
        }
    }

    #[inline]
    pub fn value(self, cx: Ctx<'gc>) -> Value<'gc> {
        match self {
            Number::Small(n) => Value::int(cx, n),
            Number::Float(x) => Value::double(cx, x),
            Number::Big(big) => big.into(),
            Number::Ratio(ratio) => ratio.into(),
            Number::Complex(complex) => complex.into(),
        }
    }

    #[inline]
    pub fn integer(cx: Ctx<'gc>, n: impl Into<IBig>) -> Self {
        let n = n.into();
        i64::try_from(&n).map_or_else(|_| Number::Big(cx.alloc(Big(n))), Number::Small)
    }

    /// For parts in lowest terms, with a positive denominator.
    pub(super) fn reduced(cx: Ctx<'gc>, numerator: Self, denominator: Self) -> Self {
        match denominator {
            Number::Small(1) => numerator,
            _ => Number::Ratio(cx.alloc(Ratio { numerator, denominator })),
        }
    }

    /// The number with these real and imaginary parts.
    pub fn rectangular(cx: Ctx<'gc>, real: Self, imaginary: Self) -> Result<'gc, Self> {
        let (real, imaginary) = match imaginary {
            Number::Small(0) => return Ok(real),
            _ if real.is_exact() == imaginary.is_exact() => (real, imaginary),
            _ => (real.to_inexact(cx)?, imaginary.to_inexact(cx)?),
        };
        Ok(Number::Complex(cx.alloc(Complex { real, imaginary })))
    }

    /// For an exact integer. A small one is made on the stack.
    #[inline]
    pub(super) fn as_big(self) -> Cow<'gc, IBig> {
        match self {
            Number::Small(n) => Cow::Owned(n.into()),
            Number::Big(big) => Cow::Borrowed(&big.get().0),
            _ => unreachable!("the caller has checked for an exact integer"),
        }
    }

    /// The numerator and denominator of an exact real.
    #[inline]
    pub fn fraction(self) -> (Self, Self) {
        match self {
            Number::Ratio(ratio) => (ratio.numerator, ratio.denominator),
            _ => (self, Self::ONE),
        }
    }

    /// The real and imaginary parts.
    pub fn parts(self) -> (Self, Self) {
        match self {
            Number::Complex(complex) => (complex.real, complex.imaginary),
            _ => (self, Self::ZERO),
        }
    }

    #[inline]
    pub fn is_exact(self) -> bool {
        !matches!(self.parts().0, Number::Float(_))
    }

    #[inline]
    pub fn is_real(self) -> bool {
        !matches!(self, Number::Complex(_))
    }

    pub fn is_rational(self) -> bool {
        self.is_real() && !self.has_float(|x| !x.is_finite())
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self.is_exact_integer() || matches!(self, Number::Float(x) if x.fract() == 0.0)
    }

    #[inline]
    pub fn is_exact_integer(self) -> bool {
        matches!(self, Number::Small(_) | Number::Big(_))
    }

    /// Whether either part is a double that passes `test`.
    pub fn has_float(self, test: fn(f64) -> bool) -> bool {
        let (real, imaginary) = self.parts();
        [real, imaginary].into_iter().any(|part| matches!(part, Number::Float(x) if test(x)))
    }

    /// How the number compares with zero. NaN does not, nor does a complex number other than zero.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        match self {
            Number::Small(n) => Some(n.cmp(&0)),
            Number::Float(x) => x.partial_cmp(&0.0),
            Number::Big(big) if big.0.sign() == Sign::Negative => Some(Ordering::Less),
            Number::Big(_) => Some(Ordering::Greater),
            Number::Ratio(ratio) => ratio.numerator.sign(),
            Number::Complex(z) => {
                (z.real.is_zero() && z.imaginary.is_zero()).then_some(Ordering::Equal)
            }
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// Scheme's `eqv?`.
    pub(super) fn is_same(self, other: Self) -> bool {
        let both = |a: (Self, Self), b: (Self, Self)| a.0.is_same(b.0) && a.1.is_same(b.1);
        match (self, other) {
            (Number::Small(a), Number::Small(b)) => a == b,
            (Number::Float(x), Number::Float(y)) => {
                x.to_bits() == y.to_bits() || (x.is_nan() && y.is_nan())
            }
            (Number::Big(a), Number::Big(b)) => a.0 == b.0,
            (Number::Ratio(_), Number::Ratio(_)) => both(self.fraction(), other.fraction()),
            (Number::Complex(_), Number::Complex(_)) => both(self.parts(), other.parts()),
            _ => false,
        }
    }

    /// The double nearest to the real part.
    #[inline]
    pub fn to_f64(self, cx: Ctx<'gc>) -> Result<'gc, f64> {
        match self {
            Number::Small(n) => Ok(n as f64),
            Number::Float(x) => Ok(x),
            Number::Big(big) => Ok(big.0.to_f64().value()),
            Number::Ratio(ratio) => nearest_double(cx, ratio.numerator, ratio.denominator),
            Number::Complex(complex) => complex.real.to_f64(cx),
        }
    }

    #[inline]
    pub fn to_inexact(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Number::Complex(z) => Self::rectangular(cx, z.real.to_inexact(cx)?, z.imaginary),
            _ => self.to_f64(cx).map(Number::Float),
        }
    }

    /// The number made inexact, unless `is_exact`.
    #[inline]
    pub fn inexact_unless(self, cx: Ctx<'gc>, is_exact: bool) -> Result<'gc, Self> {
        if is_exact { Ok(self) } else { self.to_inexact(cx) }
    }

    #[inline]
    pub fn to_exact(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Number::Float(x) => whole_i64(x).map_or_else(|| exact(cx, x), |n| Ok(Number::Small(n))),
            Number::Complex(z) => {
                Self::rectangular(cx, z.real.to_exact(cx)?, z.imaginary.to_exact(cx)?)
            }
            _ => Ok(self),
        }
    }
}

fn exact<'gc>(cx: Ctx<'gc>, x: f64) -> Result<'gc, Number<'gc>> {
    let Ok((mantissa, exponent)) = x.decode() else {
        return Err(Error::expected("a finite number", Value::double(cx, x)).tagged(Tag::Range));
    };
    let twos = mantissa.trailing_zeros();
    let (odd, exponent) = (mantissa >> twos, i32::from(exponent) + twos as i32);
    let scaled = |n: i64| Number::integer(cx, IBig::from(n) << exponent.unsigned_abs() as usize);
    Ok(if exponent >= 0 { scaled(odd) } else { Number::reduced(cx, Number::Small(odd), scaled(1)) })
}

/// The quotient of two exact integers, the second positive, rounded once.
pub(super) fn nearest_double<'gc>(
    cx: Ctx<'gc>,
    numerator: Number<'gc>,
    denominator: Number<'gc>,
) -> Result<'gc, f64> {
    if let (Number::Small(n), Number::Small(d)) = (numerator, denominator)
        && n.unsigned_abs().max(d.unsigned_abs()) <= 1 << f64::MANTISSA_DIGITS
    {
        return Ok(n as f64 / d as f64);
    }
    let sign = if numerator.is_negative() { -1.0 } else { 1.0 };
    let (n, d) = (numerator.as_big(), denominator.as_big());
    let exponent = big::bits(&n) as i64 - big::bits(&d) as i64;
    if exponent.abs() > 1100 {
        return Ok(sign * if exponent > 0 { f64::INFINITY } else { 0.0 });
    }
    // A quotient of about 60 bits, the last of which records whether anything was left over.
    let shift = 60 - exponent;
    let (up, down) = (shift.max(0) as usize, (-shift).max(0) as usize);
    let (quotient, remainder) = big::divide(cx, &(&*n << up), &(&*d << down))?;
    let quotient = i64::try_from(quotient).expect("61 bits fit").abs();
    Ok(sign * f64::encode(quotient | i64::from(!remainder.is_zero()), -shift as i16).value())
}

impl<'gc> IntoValue<'gc> for Number<'gc> {
    #[inline(always)]
    fn into_value(self, cx: Ctx<'gc>, _: Language) -> Result<'gc> {
        Ok(self.value(cx))
    }
}

impl<'gc> Argument<'gc> for Number<'gc> {
    #[inline(always)]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Number::of(value).ok_or_else(|| Error::expected("a number", value))
    }
}

macro_rules! subsets {
    ($($name:ident, $noun:literal, $test:ident;)+) => {$(
        #[doc = concat!("An argument that is ", $noun, ".")]
        #[derive(Clone, Copy)]
        pub struct $name<'gc>(pub Number<'gc>);

        impl<'gc> Argument<'gc> for $name<'gc> {
            #[inline(always)]
            fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
                let number = Number::of(value).filter(|number| number.$test());
                number.map($name).ok_or_else(|| Error::expected($noun, value))
            }
        }
    )+};
}

subsets! {
    RealNumber, "a real number", is_real;
    WholeNumber, "an integer", is_integer;
    ExactInteger, "an exact integer", is_exact_integer;
}
