//! Integer division, divisors, and rounding reals to integers.

use std::cmp::Ordering;

use dashu_base::{BitTest, Gcd};

use super::Number::{self, Big, Float, Ratio, Small};
use super::{big, division_by_zero};
use crate::gc::{Ctx, Result};

/// Which integer stands for a number that lies between two.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// A tie goes to the even one.
    Nearest,
}

impl<'gc> Number<'gc> {
    /// The quotient of two integers, rounded towards zero, and the remainder.
    #[inline(always)]
    pub fn truncate_divide(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, (Self, Self)> {
        match (self, divisor) {
            (Small(a), Small(b)) if b != 0 && a != i64::MIN => Ok((Small(a / b), Small(a % b))),
            _ => self.long_divide(cx, divisor),
        }
    }

    fn long_divide(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, (Self, Self)> {
        if divisor.is_zero() {
            return Err(division_by_zero());
        }
        if !(self.is_exact() && divisor.is_exact()) {
            let (quotient, rest) = self.to_exact(cx)?.truncate_divide(cx, divisor.to_exact(cx)?)?;
            return Ok((quotient.to_inexact(cx)?, rest.to_inexact(cx)?));
        }
        let (quotient, remainder) = big::divide(cx, &self.as_big(), &divisor.as_big())?;
        Ok((Self::integer(cx, quotient), Self::integer(cx, remainder)))
    }

    /// The quotient of two integers, rounded down, and the remainder.
    #[inline(always)]
    pub fn floor_divide(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, (Self, Self)> {
        let (quotient, remainder) = self.truncate_divide(cx, divisor)?;
        if remainder.is_zero() || remainder.is_negative() == divisor.is_negative() {
            return Ok((quotient, remainder));
        }
        Ok((quotient.minus(cx, Self::ONE)?, remainder.plus(cx, divisor)?))
    }

    /// The remainder that has the sign of the dividend.
    #[inline(always)]
    pub fn remainder(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, Self> {
        match (self, divisor) {
            // No quotient is built.
            (Big(a), Small(b)) if b != 0 => {
                cx.work(big::bits(&a.0) / 512)?;
                Ok(Self::integer(cx, &a.0 % &*divisor.as_big()))
            }
            _ => Ok(self.truncate_divide(cx, divisor)?.1),
        }
    }

    /// The remainder that has the sign of the divisor.
    #[inline(always)]
    pub fn modulo(self, cx: Ctx<'gc>, divisor: Self) -> Result<'gc, Self> {
        let remainder = self.remainder(cx, divisor)?;
        let is_right = remainder.is_zero() || remainder.is_negative() == divisor.is_negative();
        if is_right { Ok(remainder) } else { remainder.plus(cx, divisor) }
    }

    /// Divides an integer by one of its factors.
    #[inline]
    pub(super) fn without(self, cx: Ctx<'gc>, factor: Self) -> Result<'gc, Self> {
        if matches!(factor, Small(1)) { Ok(self) } else { Ok(self.truncate_divide(cx, factor)?.0) }
    }

    /// For two integers.
    pub fn gcd(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        match (self, other) {
            (Float(_), _) | (_, Float(_)) => {
                self.to_exact(cx)?.gcd(cx, other.to_exact(cx)?)?.to_inexact(cx)
            }
            (Small(0), n) | (n, Small(0)) => n.abs(cx),
            (Small(1), _) | (_, Small(1)) => Ok(Self::ONE),
            (Small(a), Small(b)) => Ok(Self::integer(cx, a.unsigned_abs().gcd(b.unsigned_abs()))),
            _ => Ok(Self::integer(cx, big::gcd(cx, &self.as_big(), &other.as_big())?)),
        }
    }

    /// For two integers.
    pub fn lcm(self, cx: Ctx<'gc>, other: Self) -> Result<'gc, Self> {
        let common = self.gcd(cx, other)?;
        if common.is_zero() {
            return Ok(common);
        }
        self.without(cx, common)?.times(cx, other)?.abs(cx)
    }

    /// For an integer.
    #[inline]
    pub fn is_odd(self) -> bool {
        match self {
            Small(n) => n & 1 == 1,
            Float(x) => x % 2.0 != 0.0,
            _ => self.as_big().bit(0),
        }
    }

    /// The whole part of the square root of an exact integer that is not negative, and how far its
    /// square falls short.
    pub fn integer_sqrt(self, cx: Ctx<'gc>) -> Result<'gc, (Self, Self)> {
        let root = match self {
            Small(n) => Small(n.isqrt()),
            _ => Self::integer(cx, big::square_root(cx, &self.as_big())?),
        };
        Ok((root, self.minus(cx, root.times(cx, root)?)?))
    }

    /// For a real number, whose exactness is kept.
    #[inline(always)]
    pub fn round(self, cx: Ctx<'gc>, rounding: Rounding) -> Result<'gc, Self> {
        match (self, rounding) {
            (Float(x), Rounding::Floor) => Ok(Float(x.floor())),
            (Float(x), Rounding::Ceiling) => Ok(Float(x.ceil())),
            (Float(x), Rounding::Truncate) => Ok(Float(x.trunc())),
            (Float(x), Rounding::Nearest) => Ok(Float(x.round_ties_even())),
            (Ratio(_), _) => self.round_ratio(cx, rounding),
            _ => Ok(self),
        }
    }

    fn round_ratio(self, cx: Ctx<'gc>, rounding: Rounding) -> Result<'gc, Self> {
        let (numerator, denominator) = self.fraction();
        let (floor, excess) = numerator.floor_divide(cx, denominator)?;
        let goes_up = match rounding {
            Rounding::Floor => false,
            Rounding::Ceiling => true,
            Rounding::Truncate => self.is_negative(),
            Rounding::Nearest => match excess.plus(cx, excess)?.compare(cx, denominator)? {
                Some(Ordering::Equal) => floor.is_odd(),
                order => order == Some(Ordering::Greater),
            },
        };
        if goes_up { floor.plus(cx, Self::ONE) } else { Ok(floor) }
    }

    /// The simplest rational within `tolerance` of a real number.
    pub fn rationalize(self, cx: Ctx<'gc>, tolerance: Self) -> Result<'gc, Self> {
        match (self.is_rational(), tolerance.is_rational()) {
            (true, true) => {}
            (false, true) => return Ok(self),
            (true, false) if !tolerance.has_float(f64::is_nan) => return Ok(Float(0.0)),
            _ => return Ok(Float(f64::NAN)),
        }
        let (middle, reach) = (self.to_exact(cx)?.abs(cx)?, tolerance.to_exact(cx)?.abs(cx)?);
        let (low, high) = (middle.minus(cx, reach)?, middle.plus(cx, reach)?);
        let simplest =
            if low.is_negative() { Self::ZERO } else { simplest_between(cx, low, high)? };
        let signed = if self.is_negative() { simplest.negate(cx)? } else { simplest };
        signed.inexact_unless(cx, self.is_exact() && tolerance.is_exact())
    }
}

/// Follows the continued fractions of two bounds, neither negative, until an integer lies between.
fn simplest_between<'gc>(
    cx: Ctx<'gc>,
    low: Number<'gc>,
    high: Number<'gc>,
) -> Result<'gc, Number<'gc>> {
    let (mut low, mut high) = (low.fraction(), high.fraction());
    let (mut before, mut last) = ((Number::ZERO, Number::ONE), (Number::ONE, Number::ZERO));
    loop {
        cx.work(16)?;
        let (low_whole, low_rest) = low.0.truncate_divide(cx, low.1)?;
        let (high_whole, high_rest) = high.0.truncate_divide(cx, high.1)?;
        let steps_up = !low_rest.is_zero() && !low_whole.is_same(high_whole);
        let term = low_whole.plus(cx, Small(steps_up.into()))?;
        let next = |last, before| term.times(cx, last)?.plus(cx, before);
        (before, last) = (last, (next(last.0, before.0)?, next(last.1, before.1)?));
        if steps_up || low_rest.is_zero() {
            return Ok(Number::reduced(cx, last.0, last.1));
        }
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
    }
}
