//! Powers, logarithms, trigonometry and complex numbers.

use crate::gc::{Error, builtins};
use crate::number::{Number, RandomSource, RealNumber};

builtins! {
    MATH in Scheme;

    /// Gives the principal square root, which is exact if `z` is the square of an exact number.
    ///
    ///     (sqrt 1/4) ; => 1/2
    ///     (sqrt -9) ; => +3i
    #[builtin("sqrt"; PURE)]
    fn sqrt(cx, z: Number<'gc>) -> Number<'gc> {
        z.sqrt(cx)
    }

    /// Raises `base` to a power. An exact base to an exact integer gives an exact result.
    ///
    ///     (expt 2 70) ; => 1180591620717411303424
    ///     (expt 2 -2) ; => 1/4
    #[builtin("expt"; PURE)]
    fn expt(cx, base: Number<'gc>, exponent: Number<'gc>) -> Number<'gc> {
        base.expt(cx, exponent)
    }

    /// Gives e to the power `z`.
    #[builtin("exp"; PURE)]
    fn exp(cx, z: Number<'gc>) -> Number<'gc> {
        z.exp(cx)
    }

    /// Gives the logarithm to `base`, or the natural one.
    ///
    ///     (log 1000 10) ; => 3.0
    #[builtin("log"; PURE)]
    fn log(cx, z: Number<'gc>, base: Option<Number<'gc>>) -> Number<'gc> {
        base.map_or_else(|| z.ln(cx), |base| z.log(cx, base))
    }

    /// Gives the sine of an angle in radians.
    #[builtin("sin"; PURE)]
    fn sin(cx, z: Number<'gc>) -> Number<'gc> {
        z.sin(cx)
    }

    /// Gives the cosine of an angle in radians.
    #[builtin("cos"; PURE)]
    fn cos(cx, z: Number<'gc>) -> Number<'gc> {
        z.cos(cx)
    }

    /// Gives the tangent of an angle in radians.
    #[builtin("tan"; PURE)]
    fn tan(cx, z: Number<'gc>) -> Number<'gc> {
        z.tan(cx)
    }

    /// Gives the angle whose sine is `z`, which is complex unless `z` is from -1 to 1.
    #[builtin("asin"; PURE)]
    fn asin(cx, z: Number<'gc>) -> Number<'gc> {
        z.asin(cx)
    }

    /// Gives the angle whose cosine is `z`, which is complex unless `z` is from -1 to 1.
    #[builtin("acos"; PURE)]
    fn acos(cx, z: Number<'gc>) -> Number<'gc> {
        z.acos(cx)
    }

    /// Gives the angle whose tangent is `y`, or the angle of the point (`x`, `y`), from -π to π.
    ///
    ///     (atan 0 -1) ; => 3.141592653589793
    #[builtin("atan"; PURE)]
    fn atan(cx, y: Number<'gc>, x: Option<RealNumber<'gc>>) -> Number<'gc> {
        match x {
            None => y.atan(cx),
            Some(RealNumber(x)) if y.is_real() => y.atan2(cx, x),
            Some(_) => Err(Error::expected("a real number", y.value(cx)).argument(0)),
        }
    }

    /// Gives the number with these parts. Both are inexact if either is.
    ///
    ///     (make-rectangular 1 -1/2) ; => 1-1/2i
    #[builtin("make-rectangular"; PURE)]
    fn make_rectangular(cx, real: RealNumber<'gc>, imaginary: RealNumber<'gc>) -> Number<'gc> {
        Number::rectangular(cx, real.0, imaginary.0)
    }

    /// Gives the number with this magnitude and angle.
    #[builtin("make-polar"; PURE)]
    fn make_polar(cx, length: RealNumber<'gc>, radians: RealNumber<'gc>) -> Number<'gc> {
        Number::polar(cx, length.0, radians.0)
    }

    /// Gives the real part of `z`.
    #[builtin("real-part"; PURE)]
    fn real_part(_cx, z: Number<'gc>) -> Number<'gc> {
        Ok(z.parts().0)
    }

    /// Gives the imaginary part of `z`, which is an exact zero for a real number.
    #[builtin("imag-part"; PURE)]
    fn imag_part(_cx, z: Number<'gc>) -> Number<'gc> {
        Ok(z.parts().1)
    }

    /// Gives the distance of `z` from zero.
    ///
    ///     (magnitude 3+4i) ; => 5
    #[builtin("magnitude"; PURE)]
    fn magnitude(cx, z: Number<'gc>) -> Number<'gc> {
        z.magnitude(cx)
    }

    /// Gives the angle of `z`, from -π to π.
    #[builtin("angle"; PURE)]
    fn angle(cx, z: Number<'gc>) -> Number<'gc> {
        z.angle(cx)
    }

    /// Gives a pseudo-random number from 0 up to but not including `limit`: an exact integer if
    /// the limit is one, else an inexact real. The default limit is 1.0.
    ///
    ///     (<= 0 (random 6) 5) ; => #t
    #[builtin("random")]
    fn random(cx, limit: Option<RealNumber<'gc>>) -> Number<'gc> {
        cx.global::<RandomSource>().below(cx, limit.map_or(Number::Float(1.0), |limit| limit.0))
    }
}
