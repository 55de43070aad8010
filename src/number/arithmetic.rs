//! The four operations and comparison, across Scheme's tower. One inexact operand makes the result
//! inexact, but comparison never rounds.
//!
//! Each operation has an inlined part for longs and doubles, and a general one.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::Number::{self, Big, Complex, Float, Ratio, Small};
use super::{big, compare_with_float, division_by_zero};
use crate::gc::{Ctx, Result};

/// The narrowest level of the tower that holds two numbers.
enum Level {
    Integer,
    Rational,
    Float,
    Complex,
}

#[inline(always)]
fn level(a: Number<'_>, b: Number<'_>) -> Level {
    match (a, b) {
        (Small(_) | Big(_), Small(_) | Big(_)) => Level::Integer,
        (Complex(_), _) | (_, Complex(_)) => Level::Complex,
        (Float(_), _) | (_, Float(_)) => Level::Float,
        _ => Level::Rational,
    }
}

impl<'gc> Number<'gc> {
    /// The result if both are longs or doubles, and an exact one fits a long.
    #[inline(always)]
    fn unboxed(
        self,
        other: Self,
        exact: impl Fn(i64, i64) -> Option<i64>,
        inexact: impl Fn(f64, f64) -> f64,
    ) -> Option<Self> {
        match (self, other) {
            (Small(a), Small(b)) => exact(a, b).map(Small),
            (Float(x), Float(y)) => Some(Float(inexact(x, y))),
            (Small(a), Float(y)) => Some(Float(inexact(a as f64, y))),
            (Float(x), Small(b)) => Some(Float(inexact(x, b as f64))),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn plus(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        let sum = self.unboxed(other, i64::checked_add, |x, y| x + y);
        sum.map_or_else(|| self.sum(cx, other, false), Ok)
    }

    #[inline(always)]
    pub fn minus(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        let difference = self.unboxed(other, i64::checked_sub, |x, y| x - y);
        difference.map_or_else(|| self.sum(cx, other, true), Ok)
    }

    fn sum(self, cx: Ctx<'gc>, other: Self, subtracts: bool) -> Result<'gc, Self> {
        let sum = |a: Self, b| if subtracts { a.minus(cx, b) } else { a.plus(cx, b) };
        match level(self, other) {
            Level::Integer => self.linear(cx, other, |a, b| if subtracts { a - b } else { a + b }),
            Level::Rational => {
                // Dividing out what the denominators share keeps the second gcd small.
                let ((a, b), (c, d)) = (self.fraction(), other.fraction());
                let shared = b.gcd(cx, d)?;
                let (b_only, d_only) = (b.without(cx, shared)?, d.without(cx, shared)?);
                let top = sum(a.times(cx, d_only)?, c.times(cx, b_only)?)?;
                let common = top.gcd(cx, shared)?;
                let bottom = b_only.times(cx, d.without(cx, common)?)?;
                Ok(Self::reduced(cx, top.without(cx, common)?, bottom))
            }
            Level::Float => sum(self.to_inexact(cx)?, other.to_inexact(cx)?),
            Level::Complex => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                Self::rectangular(cx, sum(a, c)?, sum(b, d)?)
            }
        }
    }

    /// An operation on exact integers whose result is about as long as the longer.
    #[inline]
    pub(super) fn linear(
        self,
        cx: Ctx<'gc>,
        other: Self,
        operation: impl FnOnce(&IBig, &IBig) -> IBig,
    ) -> Result<'gc, Self> {
        let (a, b) = (self.as_big(), other.as_big());
        big::reserve(cx, big::bits(&a).max(big::bits(&b)) + 1)?;
        Ok(Self::integer(cx, operation(&a, &b)))
    }

    #[inline(always)]
    pub fn times(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        let product = self.unboxed(other, i64::checked_mul, |x, y| x * y);
        product.map_or_else(|| self.product(cx, other), Ok)
    }

    fn product(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        match (self, other, level(self, other)) {
            (Small(1), n, _) | (n, Small(1), _) => Ok(n),
            (Small(a), Small(b), _) => Ok(Self::integer(cx, i128::from(a) * i128::from(b))),
            (.., Level::Integer) => {
                Ok(Self::integer(cx, big::multiply(cx, &self.as_big(), &other.as_big())?))
            }
            (.., Level::Rational) => fraction_product(cx, self.fraction(), other.fraction()),
            (.., Level::Float) => Ok(Float(self.to_f64(cx)? * other.to_f64(cx)?)),
            (Complex(_), Complex(_), _) => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                let real = a.times(cx, c)?.minus(cx, b.times(cx, d)?)?;
                Self::rectangular(cx, real, a.times(cx, d)?.plus(cx, b.times(cx, c)?)?)
            }
            (Complex(_), ..) => self.map_parts(cx, |part| part.times(cx, other)),
            _ => other.map_parts(cx, |part| part.times(cx, self)),
        }
    }

    fn map_parts(
        self,
        cx: Ctx<'gc>,
        change: impl Fn(Self) -> Result<'gc, Self>,
    ) -> Result<'gc, Self> {
        let (real, imaginary) = self.parts();
        Self::rectangular(cx, change(real)?, change(imaginary)?)
    }

    /// Dividing by an exact zero is an error, even if the dividend is inexact.
    #[inline(always)]
    pub fn over(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, Self> {
        if matches!(divisor, Small(0)) {
            return Err(division_by_zero());
        }
        let whole = |a: i64, b| (a.checked_rem(b)? == 0).then(|| a / b);
        self.unboxed(divisor, whole, |x, y| x / y).map_or_else(|| self.ratio(cx, divisor), Ok)
    }

    fn ratio(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, Self> {
        match level(self, divisor) {
            Level::Integer | Level::Rational => {
                fraction_product(cx, self.fraction(), divisor.inverse_fraction(cx)?)
            }
            Level::Float => Ok(Float(self.to_f64(cx)? / divisor.to_f64(cx)?)),
            Level::Complex if divisor.is_real() => self.map_parts(cx, |x| x.over(cx, divisor)),
            Level::Complex => {
                // Smith's method, which squares nothing and so does not overflow early.
                let ((mut a, mut b), (mut c, mut d)) = (self.parts(), divisor.parts());
                if c.abs(cx)?.compare(cx, d.abs(cx)?)? == Some(Ordering::Less) {
                    (a, b, c, d) = (b, a.negate(cx)?, d, c.negate(cx)?);
                }
                let slope = d.over(cx, c)?;
                let scale = c.plus(cx, d.times(cx, slope)?)?;
                let real = a.plus(cx, b.times(cx, slope)?)?.over(cx, scale)?;
                Self::rectangular(cx, real, b.minus(cx, a.times(cx, slope)?)?.over(cx, scale)?)
            }
        }
    }

    fn inverse_fraction(self, cx: Ctx<'gc>) -> Result<'gc, (Self, Self)> {
        let (n, d) = self.fraction();
        Ok(if n.is_negative() { (d.negate(cx)?, n.negate(cx)?) } else { (d, n) })
    }

    #[inline]
    pub fn negate(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Float(x) => Ok(Float(-x)),
            Small(_) | Big(_) => Self::ZERO.minus(cx, self),
            Ratio(ratio) => Ok(Self::reduced(cx, ratio.numerator.negate(cx)?, ratio.denominator)),
            Complex(_) => self.map_parts(cx, |part| part.negate(cx)),
        }
    }

    /// For a real number.
    #[inline]
    pub fn abs(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Float(x) => Ok(Float(x.abs())),
            _ if self.is_negative() => self.negate(cx),
            _ => Ok(self),
        }
    }

    /// `None` if either is NaN, or they are unequal and not both real.
    #[inline(always)]
    pub fn compare(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Option<Ordering>> {
        Ok(match (self, other) {
            (Small(a), Small(b)) => Some(a.cmp(&b)),
            (Float(x), Float(y)) => x.partial_cmp(&y),
            (Small(a), Float(y)) => compare_with_float(a.into(), y),
            (Float(x), Small(b)) => compare_with_float(b.into(), x).map(Ordering::reverse),
            _ => return self.compare_boxed(cx, other),
        })
    }

    fn compare_boxed(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Option<Ordering>> {
        match (self, other, level(self, other)) {
            (.., Level::Integer) => {
                let (a, b) = (self.as_big(), other.as_big());
                cx.work(big::bits(&a).min(big::bits(&b)) / 1024)?;
                Ok(Some(a.cmp(&b)))
            }
            (.., Level::Rational) => {
                let ((a, b), (c, d)) = (self.fraction(), other.fraction());
                a.times(cx, d)?.compare(cx, c.times(cx, b)?)
            }
            (.., Level::Complex) => {
                let ((a, b), (c, d)) = (self.parts(), other.parts());
                let equal = Some(Ordering::Equal);
                Ok(if a.compare(cx, c)? == equal && b.compare(cx, d)? == equal {
                    equal
                } else {
                    None
                })
            }
            (Float(x), ..) if !x.is_finite() => Ok(x.partial_cmp(&0.0)),
            (_, Float(y), _) if !y.is_finite() => Ok(0.0.partial_cmp(&y)),
            _ => self.to_exact(cx)?.compare(cx, other.to_exact(cx)?),
        }
    }

    /// The greater of two reals if `wanted` is `Greater`, else the lesser. NaN wins either way.
    #[inline(always)]
    pub fn extreme(self, cx: Ctx<'gc>, other: Self, wanted: Ordering) -> Result<'gc, Self> {
        let winner = match other.compare(cx, self)? {
            None => Float(f64::NAN),
            Some(order) if order == wanted => other,
            Some(_) => self,
        };
        winner.inexact_unless(cx, self.is_exact() && other.is_exact())
    }
}

/// Multiplies two fractions in lowest terms, cancelling first.
fn fraction_product<'gc>(
    cx: Ctx<'gc>,
    (a, b): (Number<'gc>, Number<'gc>),
    (c, d): (Number<'gc>, Number<'gc>),
) -> Result<'gc, Number<'gc>> {
    let (ad, cb) = (a.gcd(cx, d)?, c.gcd(cx, b)?);
    let numerator = a.without(cx, ad)?.times(cx, c.without(cx, cb)?)?;
    Ok(Number::reduced(cx, numerator, b.without(cx, cb)?.times(cx, d.without(cx, ad)?)?))
}
