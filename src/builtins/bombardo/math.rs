//! Mathematical functions.

use std::cmp::Ordering;

use super::arithmetic::{fold, not_an_integer};
use crate::gc::{Ctx, Rest, Result, builtins};
use crate::number::{self, Number, RandomSource, Scalar};

builtins! {
    MATH in Bombardo;

    /// Gives the least of the numbers, in the type that their sum would have.
    ///
    ///     (min 3 -1 2) ; => -1
    #[builtin("min"; PURE)]
    fn min(cx, x: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        fold(cx, x, more, |a, b| Ok(a.extreme(b, Ordering::Less)))
    }

    /// Gives the greatest of the numbers, in the type that their sum would have.
    ///
    ///     (max 3 2.5) ; => 3.0
    #[builtin("max"; PURE)]
    fn max(cx, x: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        fold(cx, x, more, |a, b| Ok(a.extreme(b, Ordering::Greater)))
    }

    /// Raises `base` to each exponent in turn. A power of integers is a long if it is whole and
    /// fits; any other is a double.
    ///
    ///     (pow 2 3 2) ; => 64
    ///     (pow 2 -1) ; => 0.5
    #[builtin("pow"; PURE)]
    fn pow(cx, base: Scalar, exponent: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        fold(cx, base.power(exponent), more, |a, b| Ok(a.power(b)))
    }

    /// Gives `x` without its sign.
    ///
    ///     (abs -2.5) ; => 2.5
    #[builtin("abs"; PURE)]
    fn abs(_cx, x: Scalar) -> Scalar {
        Ok(x.abs())
    }

    /// Gives -1 for a negative number and 1 for any other, zero included.
    ///
    ///     (sign 0) ; => 1
    #[builtin("sign"; PURE)]
    fn sign(_cx, x: Scalar) -> i64 {
        Ok(if x.to_f64() < 0.0 { -1 } else { 1 })
    }

    /// Rounds up. The result is a long if it fits one.
    ///
    ///     (ceil -1.5) ; => -1
    #[builtin("ceil"; PURE)]
    fn ceil(_cx, x: Scalar) -> Scalar {
        Ok(x.rounded(f64::ceil))
    }

    /// Rounds down. The result is a long if it fits one.
    ///
    ///     (floor -1.5) ; => -2
    #[builtin("floor"; PURE)]
    fn floor(_cx, x: Scalar) -> Scalar {
        Ok(x.rounded(f64::floor))
    }

    /// Rounds towards zero. The result is a long if it fits one.
    ///
    ///     (trunc -1.5) ; => -1
    #[builtin("trunc"; PURE)]
    fn trunc(_cx, x: Scalar) -> Scalar {
        Ok(x.rounded(f64::trunc))
    }

    /// Rounds to the nearest integer, a half away from zero. The result is a long if it fits one.
    ///
    ///     (round -2.5) ; => -3
    #[builtin("round"; PURE)]
    fn round(_cx, x: Scalar) -> Scalar {
        Ok(x.rounded(f64::round))
    }

    /// Gives the square root as a double, which is NaN for a negative number.
    ///
    ///     (sqrt 9) ; => 3.0
    #[builtin("sqrt"; PURE)]
    fn sqrt(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().sqrt())
    }

    /// Gives `#E` to the power `x`.
    ///
    ///     (exp 0) ; => 1.0
    #[builtin("exp"; PURE)]
    fn exp(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().exp())
    }

    /// Gives the natural logarithm.
    ///
    ///     (ln 1) ; => 0.0
    #[builtin("ln"; PURE)]
    fn ln(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().ln())
    }

    /// Gives the logarithm to base 10.
    ///
    ///     (ld 1000) ; => 3.0
    #[builtin("ld"; PURE)]
    fn ld(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().log10())
    }

    /// Gives the logarithm to `base`, or the natural one.
    ///
    ///     (log 8 2) ; => 3.0
    #[builtin("log"; PURE)]
    fn log(_cx, x: Scalar, base: Option<Scalar>) -> f64 {
        let x = x.to_f64();
        Ok(base.map_or_else(|| x.ln(), |base| number::logarithm(x, base.to_f64())))
    }

    /// Gives the sine of an angle in radians.
    #[builtin("sin"; PURE)]
    fn sin(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().sin())
    }

    /// Gives the cosine of an angle in radians.
    #[builtin("cos"; PURE)]
    fn cos(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().cos())
    }

    /// Gives the tangent of an angle in radians.
    #[builtin("tan"; PURE)]
    fn tan(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().tan())
    }

    /// Gives the angle in radians whose sine is `x`.
    #[builtin("asin"; PURE)]
    fn asin(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().asin())
    }

    /// Gives the angle in radians whose cosine is `x`.
    #[builtin("acos"; PURE)]
    fn acos(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().acos())
    }

    /// Gives the angle in radians whose tangent is `x`.
    #[builtin("atan"; PURE)]
    fn atan(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().atan())
    }

    /// Gives the hyperbolic sine.
    #[builtin("sinh"; PURE)]
    fn sinh(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().sinh())
    }

    /// Gives the hyperbolic cosine.
    #[builtin("cosh"; PURE)]
    fn cosh(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().cosh())
    }

    /// Gives the hyperbolic tangent.
    #[builtin("tanh"; PURE)]
    fn tanh(_cx, x: Scalar) -> f64 {
        Ok(x.to_f64().tanh())
    }

    /// Gives the angle of the point (`x`, `y`), from -π to π. With more operands, that angle
    /// is the `y` for the next.
    ///
    ///     (atan2 0 -1) ; => 3.141592653589793
    #[builtin("atan2"; PURE)]
    fn atan2(cx, y: Scalar, x: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        let angle = |y: Scalar, x: Scalar| Scalar::Double(y.to_f64().atan2(x.to_f64()));
        fold(cx, angle(y, x), more, |y, x| Ok(angle(y, x)))
    }

    /// Whether the whole number `n` is even.
    ///
    ///     (even? -4) ; => true
    #[builtin("even?"; PURE)]
    fn even(cx, n: Scalar) -> bool {
        Ok(!is_odd(cx, n)?)
    }

    /// Whether the whole number `n` is odd.
    #[builtin("odd?"; PURE)]
    fn odd(cx, n: Scalar) -> bool {
        is_odd(cx, n)
    }

    /// Gives a pseudo-random number from 0 up to but not including `limit`: an integer if the limit
    /// is one, else a double. The default limit is 1.0.
    ///
    ///     (<= 0 (random 6) 5) ; => true
    #[builtin("random")]
    fn random(cx, limit: Option<Scalar>) -> Number<'gc> {
        let limit = limit.unwrap_or(Scalar::Double(1.0));
        let whole = limit.as_integer().map(|n| Number::integer(cx, n));
        cx.global::<RandomSource>().below(cx, whole.unwrap_or(Number::Float(limit.to_f64())))
    }
}

#[inline]
fn is_odd<'gc>(cx: Ctx<'gc>, number: Scalar) -> Result<'gc, bool> {
    match (number.as_integer(), number.to_f64()) {
        (Some(n), _) => Ok(n & 1 == 1),
        (None, x) if x.fract() == 0.0 => Ok(x % 2.0 != 0.0),
        _ => Err(not_an_integer(cx, number, 0)),
    }
}
