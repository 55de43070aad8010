//! Powers, roots, logarithms and trigonometry across Scheme's tower.
//!
//! A result is exact where that is cheap to see, real where the argument is in the function's real
//! domain, and otherwise the principal complex value.

use std::f64::consts::{LN_2, PI};

use num_complex::Complex64;

use super::Number::{self, Big, Complex, Float, Ratio, Small};
use super::{big, logarithm};
use crate::gc::{Ctx, Error, Result, Tag};

impl<'gc> Number<'gc> {
    fn to_complex(self, cx: Ctx<'gc>) -> Result<'gc, Complex64> {
        let (real, imaginary) = self.parts();
        Ok(Complex64::new(real.to_f64(cx)?, imaginary.to_f64(cx)?))
    }

    fn from_complex(cx: Ctx<'gc>, z: Complex64) -> Result<'gc, Self> {
        Self::rectangular(cx, Float(z.re), Float(z.im))
    }

    /// The number with this real magnitude and angle.
    pub fn polar(cx: Ctx<'gc>, magnitude: Self, angle: Self) -> Result<'gc, Self> {
        if matches!(magnitude, Small(0)) || matches!(angle, Small(0)) {
            return Ok(magnitude);
        }
        Self::from_complex(cx, Complex64::from_polar(magnitude.to_f64(cx)?, angle.to_f64(cx)?))
    }

    pub fn magnitude(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self.parts() {
            (real, Small(0)) => real.abs(cx),
            (Float(x), Float(y)) => Ok(Float(x.hypot(y))),
            (a, b) => a.times(cx, a)?.plus(cx, b.times(cx, b)?)?.sqrt(cx),
        }
    }

    pub fn angle(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        let (real, imaginary) = self.parts();
        imaginary.atan2(cx, real)
    }

    /// The angle of the point whose height is `self`. Both are real.
    pub fn atan2(self, cx: Ctx<'gc>, x: Self) -> Result<'gc, Self> {
        if !(self.is_exact() && x.is_exact()) || matches!(x, Small(0)) && !self.is_zero() {
            return Ok(Float(self.to_f64(cx)?.atan2(x.to_f64(cx)?)));
        }
        if self.is_zero() {
            return Ok(if x.is_negative() { Float(PI) } else { Self::ZERO });
        }
        let point = (self.to_f64(cx)?, x.to_f64(cx)?);
        if point.0.is_normal() && point.1.is_normal() {
            return Ok(Float(point.0.atan2(point.1)));
        }
        // The slope may fit a double although a coordinate does not.
        Ok(Float(self.over(cx, x.abs(cx)?)?.to_f64(cx)?.atan2(1f64.copysign(point.1))))
    }

    /// A function that maps `exact.0` to `exact.1`, and is real where `real` does not give NaN.
    #[inline(always)]
    fn analytic(
        self,
        cx: Ctx<'gc>,
        exact: (i64, i64),
        real: impl Fn(f64) -> f64,
        complex: impl Fn(Complex64) -> Complex64,
    ) -> Result<'gc, Self> {
        if matches!(self, Small(n) if n == exact.0) {
            return Ok(Small(exact.1));
        }
        if self.is_real() {
            let x = self.to_f64(cx)?;
            let y = real(x);
            if !y.is_nan() || !x.is_finite() {
                return Ok(Float(y));
            }
        }
        Self::from_complex(cx, complex(self.to_complex(cx)?))
    }

    pub fn exp(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        self.analytic(cx, (0, 1), f64::exp, Complex64::exp)
    }

    pub fn sin(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        self.analytic(cx, (0, 0), f64::sin, Complex64::sin)
    }

    pub fn cos(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        self.analytic(cx, (0, 1), f64::cos, Complex64::cos)
    }

    pub fn tan(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        // Far from the real axis the usual formula divides one infinity by another.
        let tan = |z: Complex64| match z.im.abs() > 300.0 {
            true => Complex64::new(0.0, z.im.signum()),
            false => z.tan(),
        };
        self.analytic(cx, (0, 0), f64::tan, tan)
    }

    pub fn asin(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        self.analytic(cx, (0, 0), f64::asin, |z| self.inverse_sine_and_cosine(z).0)
    }

    pub fn acos(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        self.analytic(cx, (1, 0), f64::acos, |z| self.inverse_sine_and_cosine(z).1)
    }

    /// Kahan's formulas, which keep their precision for large arguments.
    fn inverse_sine_and_cosine(self, z: Complex64) -> (Complex64, Complex64) {
        // A real beyond 1 belongs to the lower side of the branch cut.
        let height = if self.is_real() && z.re > 0.0 { -0.0 } else { z.im };
        let below = Complex64::new(1.0 - z.re, -height).sqrt();
        let above = Complex64::new(1.0 + z.re, height).sqrt();
        let imaginary = (below.conj() * above).im.asinh();
        let sine = Complex64::new(z.re.atan2((below * above).re), imaginary);
        (sine, Complex64::new(2.0 * below.re.atan2(above.re), -imaginary))
    }

    pub fn atan(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        if matches!(self.parts(), (Small(0), Small(1 | -1))) {
            return Err(Error::new(Tag::Arithmetic, "undefined for").with_value(self.value(cx)));
        }
        self.analytic(cx, (0, 0), f64::atan, Complex64::atan)
    }

    pub fn ln(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Small(1) => Ok(Self::ZERO),
            Complex(_) => Self::rectangular(cx, self.magnitude(cx)?.ln(cx)?, self.angle(cx)?),
            _ if self.is_negative() => Self::rectangular(cx, self.abs(cx)?.ln(cx)?, Float(PI)),
            _ => {
                let (x, twos) = self.scaled(cx)?;
                Ok(Float(x.ln() + twos as f64 * LN_2))
            }
        }
    }

    pub fn log(self, cx: Ctx<'gc>, base: Self) -> Result<'gc, Self> {
        let is_plain = |n: Self| matches!(n, Small(_) | Float(_)) && !n.is_negative();
        if is_plain(self) && is_plain(base) {
            return Ok(Float(logarithm(self.to_f64(cx)?, base.to_f64(cx)?)));
        }
        self.ln(cx)?.over(cx, base.ln(cx)?)
    }

    /// A real as a double times an even power of two, which is 0 unless a double is too narrow.
    #[inline]
    fn scaled(self, cx: Ctx<'gc>) -> Result<'gc, (f64, i64)> {
        let x = self.to_f64(cx)?;
        if x.is_normal() || matches!(self, Small(_) | Float(_)) {
            return Ok((x, 0));
        }
        let (numerator, denominator) = self.fraction();
        let twos = (numerator.bit_length(cx)? as i64 - denominator.bit_length(cx)? as i64) & !1;
        let numerator = numerator.shift_left(cx, (-twos).max(0) as usize)?;
        let denominator = denominator.shift_left(cx, twos.max(0) as usize)?;
        Ok((super::tower::nearest_double(cx, numerator, denominator)?, twos))
    }

    #[inline]
    pub fn sqrt(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        match self {
            Float(x) if x >= 0.0 => Ok(Float(x.sqrt())),
            _ => self.general_sqrt(cx),
        }
    }

    fn general_sqrt(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        if self.is_negative() {
            return Self::rectangular(cx, Self::ZERO, self.negate(cx)?.sqrt(cx)?);
        }
        if let Some(root) = self.exact_sqrt(cx)? {
            return Ok(root);
        }
        if !self.is_real() {
            return Self::from_complex(cx, complex_sqrt(self.to_complex(cx)?));
        }
        let (x, twos) = self.scaled(cx)?;
        // In two steps, since the whole scale may overflow where the result does not.
        let (first, second) = (twos / 4, twos / 2 - twos / 4);
        Ok(Float(x.sqrt() * (first as f64).exp2() * (second as f64).exp2()))
    }

    /// For a number that is not a negative real.
    fn exact_sqrt(self, cx: Ctx<'gc>) -> Result<'gc, Option<Self>> {
        match self {
            Float(_) => Ok(None),
            Small(_) | Big(_) => {
                let (root, rest) = self.integer_sqrt(cx)?;
                Ok(rest.is_zero().then_some(root))
            }
            Ratio(ratio) => {
                let roots = ratio.numerator.exact_sqrt(cx)?.zip(ratio.denominator.exact_sqrt(cx)?);
                Ok(roots.map(|(numerator, denominator)| Self::reduced(cx, numerator, denominator)))
            }
            Complex(z) => {
                let square = self.magnitude(cx)?.plus(cx, z.real)?.over(cx, Small(2))?;
                let Some(real) = square.exact_sqrt(cx)? else { return Ok(None) };
                Self::rectangular(cx, real, z.imaginary.over(cx, real.plus(cx, real)?)?).map(Some)
            }
        }
    }

    #[inline]
    pub fn expt(self, cx: Ctx<'gc>, exponent: Self) -> Result<'gc, Self> {
        if let (Small(base), Small(exponent)) = (self, exponent)
            && let Some(power) = u32::try_from(exponent).ok().and_then(|n| base.checked_pow(n))
        {
            return Ok(Small(power));
        }
        self.general_expt(cx, exponent)
    }

    fn general_expt(self, cx: Ctx<'gc>, exponent: Self) -> Result<'gc, Self> {
        match (self, exponent) {
            (Float(x), Small(_) | Big(_)) => {
                // The exponent's parity may not survive as a double.
                let size = x.abs().powf(exponent.to_f64(cx)?);
                return Ok(Float(if exponent.is_odd() { size.copysign(x) } else { size }));
            }
            (_, Small(_) | Big(_)) if self.is_exact() => return self.exact_power(cx, exponent),
            (_, Small(n)) if n < 0 => {
                return Self::ONE.over(cx, self.repeated_product(cx, n.unsigned_abs())?);
            }
            (_, Small(n)) => return self.repeated_product(cx, n as u64)?.to_inexact(cx),
            (_, Ratio(ratio)) if self.is_exact() && matches!(ratio.denominator, Small(2)) => {
                let root = self.sqrt(cx)?;
                if root.is_exact() {
                    return root.exact_power(cx, ratio.numerator);
                }
            }
            _ => {}
        }
        let is_exact = self.is_exact() && exponent.is_exact();
        if self.is_zero() && exponent.parts().0.sign().is_some_and(|sign| sign.is_gt()) {
            return Self::ZERO.inexact_unless(cx, is_exact);
        }
        if self.is_real() && exponent.is_real() {
            let ((x, twos), y) = (self.scaled(cx)?, exponent.to_f64(cx)?);
            if twos == 0 && (!self.is_negative() || y.fract() == 0.0 || !y.is_finite()) {
                return Ok(Float(x.powf(y)));
            }
        }
        if exponent.is_zero() {
            return Ok(Float(1.0));
        }
        self.ln(cx)?.times(cx, exponent)?.exp(cx)?.to_inexact(cx)
    }

    fn exact_power(self, cx: Ctx<'gc>, exponent: Self) -> Result<'gc, Self> {
        if exponent.is_negative() {
            return Self::ONE.over(cx, self)?.exact_power(cx, exponent.negate(cx)?);
        }
        // The powers of zero and of the four units repeat, whatever the exponent's size.
        let repeats = matches!(self.parts(), (Small(-1..=1), Small(0)) | (Small(0), Small(-1..=1)));
        let count = match exponent {
            Small(0) => 0,
            _ if repeats => 4 + usize::from(exponent.bit(0)) + 2 * usize::from(exponent.bit(1)),
            Small(n) => usize::try_from(n).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        if self.is_real() {
            let (numerator, denominator) = self.fraction();
            let power = |n: Self| Ok(Self::integer(cx, big::power(cx, &n.as_big(), count)?));
            return Ok(Self::reduced(cx, power(numerator)?, power(denominator)?));
        }
        let (real, imaginary) = self.parts();
        let terms = [real.fraction(), imaginary.fraction()].into_iter().flat_map(<[_; 2]>::from);
        let longest = terms.map(|term| big::bits(&term.as_big())).max().unwrap_or(0);
        big::reserve(cx, longest.saturating_mul(count))?;
        self.repeated_product(cx, count as u64)
    }

    fn repeated_product(self, cx: Ctx<'gc>, count: u64) -> Result<'gc, Self> {
        (0..u64::BITS - count.leading_zeros()).rev().try_fold(Self::ONE, |power, bit| {
            let square = power.times(cx, power)?;
            if count >> bit & 1 == 1 { square.times(cx, self) } else { Ok(square) }
        })
    }
}

/// By algebra rather than angles, so that a perfect square gives its root with no rounding.
fn complex_sqrt(z: Complex64) -> Complex64 {
    let larger = (z.re.abs() / 2.0 + z.norm() / 2.0).sqrt();
    if !larger.is_normal() {
        return z.sqrt();
    }
    let smaller = z.im.abs() / (2.0 * larger);
    let (real, imaginary) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex64::new(real, imaginary.copysign(z.im))
}
