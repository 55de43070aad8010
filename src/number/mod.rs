//! Numbers: Bombardo's eleven machine types, and Scheme's tower.
//!
//! The languages share what they can. A long is an exact integer and a double is an inexact real,
//! so neither is converted at the border. Each language sees a value through its own view,
//! [`Scalar`] or [`Number`], and an exact number has just one form: the simplest that holds it.

mod arithmetic;
mod big;
mod bits;
mod integer;
mod parse;
mod random;
mod scalar;
#[cfg(test)]
mod tests;
mod tower;
mod transcendental;
mod write;

use std::hash::{BuildHasher, Hash, Hasher};

pub use bits::{BitField, BitsBuilder};
pub use integer::Rounding;
pub use parse::{parse_bombardo, parse_scheme};
pub use random::RandomSource;
pub use scalar::{Bitwise, IntType, Operator, Scalar};
pub use tower::{ExactInteger, Number, RealNumber, WholeNumber};
pub use write::write;

use crate::gc::{Argument, Ctx, Error, Language, Result, Tag, Value};

/// Chars are numbers in Bombardo only.
#[inline]
pub fn is_number(value: Value<'_>, language: Language) -> bool {
    Number::of(value).is_some() || (language == Language::Bombardo && value.as_char().is_some())
}

/// Bombardo's `eq?` or Scheme's `eqv?`, on two numbers.
pub fn eqv<'gc>(a: Value<'gc>, b: Value<'gc>, language: Language) -> bool {
    if language == Language::Bombardo
        && let (Some(a), Some(b)) = (Scalar::of(a), Scalar::of(b))
    {
        return a.is_same(b);
    }
    Number::of(a).zip(Number::of(b)).is_some_and(|(a, b)| a.is_same(b))
}

/// Agrees with Scheme's `eqv?`. A number of one word is its own hash, for the caller to scramble.
pub fn hash(value: Value<'_>) -> u64 {
    Number::of(value).map_or(value.bits(), hash_number)
}

fn hash_number(number: Number<'_>) -> u64 {
    // Keyed at random for each process, so that colliding numbers cannot be chosen.
    let keyed = || ahash::RandomState::with_seed(0).build_hasher();
    let parts = match number {
        Number::Small(n) => return n as u64,
        Number::Float(x) => return if x.is_nan() { f64::NAN.to_bits() } else { x.to_bits() },
        Number::Big(big) => {
            let mut hasher = keyed();
            big.0.hash(&mut hasher);
            return hasher.finish();
        }
        Number::Ratio(ratio) => [ratio.numerator, ratio.denominator],
        Number::Complex(complex) => [complex.real, complex.imaginary],
    };
    let mut hasher = keyed();
    parts.map(hash_number).hash(&mut hasher);
    hasher.finish()
}

/// An argument of any integer type, chars included, whose value fits a long.
#[derive(Clone, Copy)]
pub struct Integer(pub i64);

impl<'gc> Argument<'gc> for Integer {
    #[inline]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        if let Some(n) = value.as_fixnum() {
            return Ok(Integer(n));
        }
        match (Number::of(value), value.as_char()) {
            (Some(Number::Small(n)), _) => Ok(Integer(n)),
            (_, Some(c)) => Ok(Integer(c as i64)),
            (Some(Number::Big(_)), _) => {
                Err(Error::expected("an integer that fits 64 bits", value).tagged(Tag::Range))
            }
            _ => Err(Error::expected("an integer", value)),
        }
    }
}

/// An argument that is any real number or a char, as the nearest double.
#[derive(Clone, Copy)]
pub struct Real(pub f64);

impl<'gc> Argument<'gc> for Real {
    #[inline]
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        match (Number::of(value), value.as_char()) {
            (Some(Number::Complex(_)), _) => Err(Error::expected("a real number", value)),
            (Some(number), _) => Ok(Real(number.to_f64(cx)?)),
            (_, Some(c)) => Ok(Real(f64::from(c as u32))),
            _ => Err(Error::expected("a number", value)),
        }
    }
}

#[cold]
fn division_by_zero<'gc>() -> Error<'gc> {
    Error::new(Tag::Arithmetic, "division by zero")
}

/// Compares without rounding `n`, which has at most 64 bits.
#[inline]
fn compare_with_float(n: i128, x: f64) -> Option<std::cmp::Ordering> {
    if n.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS {
        return (n as i64 as f64).partial_cmp(&x);
    }
    // A double with a fraction is nearer to zero than `n`, so truncating it keeps the order.
    (!x.is_nan()).then(|| n.cmp(&(x as i128)))
}

/// The long equal to `x`, if there is one.
#[inline]
fn whole_i64(x: f64) -> Option<i64> {
    let n = x as i64;
    (n as f64 == x && n != i64::MAX).then_some(n)
}

/// Exact for the powers of 2 and 10, where a quotient of logarithms is not.
pub fn logarithm(x: f64, base: f64) -> f64 {
    match base {
        2.0 => x.log2(),
        10.0 => x.log10(),
        _ => x.log(base),
    }
}
