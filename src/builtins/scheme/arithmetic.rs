//! Arithmetic, comparison and the numeric predicates.

use std::cmp::Ordering;

use crate::gc::{Argument, Ctx, Rest, Result, Value, builtins};
use crate::number::{Number, RealNumber, WholeNumber};

builtins! {
    ARITHMETIC in Scheme;

    /// Adds. As everywhere, one inexact operand makes the result inexact.
    ///
    ///     (+ 1/2 1/3) ; => 5/6
    ///     (+ 1/2 0.25) ; => 0.75
    #[builtin("+"; PURE)]
    fn add(cx, numbers: Rest<'_, 'gc>) -> Number<'gc> {
        fold(cx, Number::ZERO, numbers, |z: Number<'gc>| z, |a, b| a.plus(cx, b))
    }

    /// Multiplies.
    ///
    ///     (* 4294967296 4294967296) ; => 18446744073709551616
    #[builtin("*"; PURE)]
    fn multiply(cx, numbers: Rest<'_, 'gc>) -> Number<'gc> {
        fold(cx, Number::ONE, numbers, |z: Number<'gc>| z, |a, b| a.times(cx, b))
    }

    /// Subtracts the others from `z`, or negates `z` if it is alone.
    ///
    ///     (- 10 1 2) ; => 7
    #[builtin("-"; PURE)]
    fn subtract(cx, z: Number<'gc>, more: Rest<'_, 'gc>) -> Number<'gc> {
        match more.is_empty() {
            true => z.negate(cx),
            false => fold_onto(z, more.typed(cx), |a, b| a.minus(cx, b)),
        }
    }

    /// Divides `z` by the others, or inverts `z` if it is alone. Dividing by an exact zero is an
    /// error.
    ///
    ///     (/ 10 4) ; => 5/2
    ///     (/ 1 0.0) ; => +inf.0
    #[builtin("/"; PURE)]
    fn divide(cx, z: Number<'gc>, more: Rest<'_, 'gc>) -> Number<'gc> {
        match more.is_empty() {
            true => Number::ONE.over(cx, z),
            false => fold_onto(z, more.typed(cx), |a, b| a.over(cx, b)),
        }
    }

    /// Adds 1.
    #[builtin("1+", "inc"; PURE)]
    fn increment(cx, z: Number<'gc>) -> Number<'gc> {
        z.plus(cx, Number::ONE)
    }

    /// Subtracts 1.
    #[builtin("1-", "-1+", "dec"; PURE)]
    fn decrement(cx, z: Number<'gc>) -> Number<'gc> {
        z.minus(cx, Number::ONE)
    }

    /// Multiplies `z` by itself.
    ///
    ///     (square 2/3) ; => 4/9
    #[builtin("square"; PURE)]
    fn square(cx, z: Number<'gc>) -> Number<'gc> {
        z.times(cx, z)
    }

    /// Gives `x` without its sign.
    #[builtin("abs"; PURE)]
    fn abs(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.abs(cx)
    }

    /// Gives the least of the numbers, inexact if any of them is.
    ///
    ///     (min 1 2.0) ; => 1.0
    #[builtin("min"; PURE)]
    fn min(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> Number<'gc> {
        fold_onto(x.0, more.typed(cx), |a, RealNumber(b)| a.extreme(cx, b, Ordering::Less))
    }

    /// Gives the greatest of the numbers, inexact if any of them is.
    #[builtin("max"; PURE)]
    fn max(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> Number<'gc> {
        fold_onto(x.0, more.typed(cx), |a, RealNumber(b)| a.extreme(cx, b, Ordering::Greater))
    }

    /// Whether the numbers are equal in value. No comparison rounds its operands.
    ///
    ///     (= 1/2 0.5) ; => #t
    ///     (= 1/10 0.1) ; => #f
    #[builtin("="; PURE)]
    fn equal(cx, z: Number<'gc>, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, z, more.typed(cx), Ordering::is_eq)
    }

    /// Whether each number is less than the next.
    #[builtin("<"; PURE)]
    fn less(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, x.0, reals(cx, more), Ordering::is_lt)
    }

    /// Whether each number is greater than the next.
    #[builtin(">"; PURE)]
    fn greater(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, x.0, reals(cx, more), Ordering::is_gt)
    }

    /// Whether each number is at most the next.
    #[builtin("<="; PURE)]
    fn at_most(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, x.0, reals(cx, more), Ordering::is_le)
    }

    /// Whether each number is at least the next.
    #[builtin(">="; PURE)]
    fn at_least(cx, x: RealNumber<'gc>, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, x.0, reals(cx, more), Ordering::is_ge)
    }

    /// Whether `object` is a number.
    #[builtin("number?", "complex?"; PURE)]
    fn is_number(_cx, object: Value<'gc>) -> bool {
        Ok(Number::of(object).is_some())
    }

    /// Whether `object` is a number whose imaginary part is an exact zero.
    ///
    ///     (real? 1+0.0i) ; => #f
    #[builtin("real?"; PURE)]
    fn is_real(_cx, object: Value<'gc>) -> bool {
        Ok(Number::of(object).is_some_and(Number::is_real))
    }

    /// Whether `object` is a real number other than an infinity or NaN.
    #[builtin("rational?"; PURE)]
    fn is_rational(_cx, object: Value<'gc>) -> bool {
        Ok(Number::of(object).is_some_and(Number::is_rational))
    }

    /// Whether `object` is a whole number, exact or not.
    ///
    ///     (integer? 2.0) ; => #t
    #[builtin("integer?"; PURE)]
    fn is_integer(_cx, object: Value<'gc>) -> bool {
        Ok(Number::of(object).is_some_and(Number::is_integer))
    }

    /// Whether `object` is a whole number and exact.
    #[builtin("exact-integer?"; PURE)]
    fn is_exact_integer(_cx, object: Value<'gc>) -> bool {
        Ok(Number::of(object).is_some_and(Number::is_exact_integer))
    }

    /// Whether `z` is exact.
    #[builtin("exact?"; PURE)]
    fn is_exact(_cx, z: Number<'gc>) -> bool {
        Ok(z.is_exact())
    }

    /// Whether `z` is made of floating-point numbers.
    #[builtin("inexact?"; PURE)]
    fn is_inexact(_cx, z: Number<'gc>) -> bool {
        Ok(!z.is_exact())
    }

    /// Whether neither part of `z` is an infinity or NaN.
    #[builtin("finite?"; PURE)]
    fn is_finite(_cx, z: Number<'gc>) -> bool {
        Ok(!z.has_float(|x| !x.is_finite()))
    }

    /// Whether either part of `z` is an infinity.
    #[builtin("infinite?"; PURE)]
    fn is_infinite(_cx, z: Number<'gc>) -> bool {
        Ok(z.has_float(f64::is_infinite))
    }

    /// Whether either part of `z` is NaN.
    #[builtin("nan?"; PURE)]
    fn is_nan(_cx, z: Number<'gc>) -> bool {
        Ok(z.has_float(f64::is_nan))
    }

    /// Whether `z` equals zero.
    #[builtin("zero?"; PURE)]
    fn is_zero(_cx, z: Number<'gc>) -> bool {
        Ok(z.is_zero())
    }

    /// Whether `x` is above zero.
    #[builtin("positive?"; PURE)]
    fn is_positive(_cx, x: RealNumber<'gc>) -> bool {
        Ok(x.0.sign() == Some(Ordering::Greater))
    }

    /// Whether `x` is below zero.
    #[builtin("negative?"; PURE)]
    fn is_negative(_cx, x: RealNumber<'gc>) -> bool {
        Ok(x.0.is_negative())
    }

    /// Whether `n` is odd.
    #[builtin("odd?"; PURE)]
    fn is_odd(_cx, n: WholeNumber<'gc>) -> bool {
        Ok(n.0.is_odd())
    }

    /// Whether `n` is even.
    #[builtin("even?"; PURE)]
    fn is_even(_cx, n: WholeNumber<'gc>) -> bool {
        Ok(!n.0.is_odd())
    }
}

/// Combines from the left. The identity stands only for no operands, since adding it would cost a
/// copy of a large integer, and the sign of `-0.0`.
#[inline(always)]
pub fn fold<'gc, T: Argument<'gc>>(
    cx: Ctx<'gc>,
    identity: Number<'gc>,
    operands: Rest<'_, 'gc>,
    unwrap: impl Fn(T) -> Number<'gc>,
    combine: impl Fn(Number<'gc>, Number<'gc>) -> Result<'gc, Number<'gc>>,
) -> Result<'gc, Number<'gc>> {
    let mut operands = operands.typed(cx);
    let Some(first) = operands.next() else { return Ok(identity) };
    fold_onto(unwrap(first?), operands, |a, b| combine(a, unwrap(b)))
}

#[inline(always)]
pub fn fold_onto<'gc, T>(
    mut result: Number<'gc>,
    operands: impl Iterator<Item = Result<'gc, T>>,
    combine: impl Fn(Number<'gc>, T) -> Result<'gc, Number<'gc>>,
) -> Result<'gc, Number<'gc>> {
    for operand in operands {
        result = combine(result, operand?)?;
    }
    Ok(result)
}

#[inline(always)]
fn reals<'gc>(
    cx: Ctx<'gc>,
    operands: Rest<'_, 'gc>,
) -> impl Iterator<Item = Result<'gc, Number<'gc>>> {
    operands.typed(cx).map(|operand| operand.map(|RealNumber(x)| x))
}

/// Checks the type of every operand, even once the answer is known.
#[inline(always)]
fn ordered<'gc>(
    cx: Ctx<'gc>,
    mut last: Number<'gc>,
    operands: impl Iterator<Item = Result<'gc, Number<'gc>>>,
    holds: impl Fn(Ordering) -> bool,
) -> Result<'gc, bool> {
    let mut so_far = true;
    for next in operands {
        let next = next?;
        so_far = so_far && last.compare(cx, next)?.is_some_and(&holds);
        last = next;
    }
    Ok(so_far)
}
