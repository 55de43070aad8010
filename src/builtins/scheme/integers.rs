//! Integer division, fractions, rounding, exactness, and numbers as text.

use super::arithmetic::fold_onto;
use crate::gc::{Argument, Ctx, Error, Language, Ref, Rest, Result, Str, Tag, Value, builtins};
use crate::number::{self, ExactInteger, Number, RealNumber, Rounding, WholeNumber};
use crate::runtime::Values;

builtins! {
    INTEGERS in Scheme;

    /// Divides integers, rounding towards zero.
    ///
    ///     (quotient -7 2) ; => -3
    #[builtin("quotient", "truncate-quotient"; PURE)]
    fn quotient(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Number<'gc> {
        Ok(n.0.truncate_divide(cx, divisor.0)?.0)
    }

    /// Gives what `quotient` leaves over, which has the sign of `n`.
    ///
    ///     (remainder -7 2) ; => -1
    #[builtin("remainder", "truncate-remainder"; PURE)]
    fn remainder(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Number<'gc> {
        n.0.remainder(cx, divisor.0)
    }

    /// Gives two values: the `quotient` and the `remainder`.
    #[builtin("truncate/"; PURE)]
    fn truncate_divide(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Value<'gc> {
        Ok(two_values(cx, n.0.truncate_divide(cx, divisor.0)?))
    }

    /// Divides integers, rounding down.
    ///
    ///     (floor-quotient -7 2) ; => -4
    #[builtin("floor-quotient"; PURE)]
    fn floor_quotient(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Number<'gc> {
        Ok(n.0.floor_divide(cx, divisor.0)?.0)
    }

    /// Gives what `floor-quotient` leaves over, which has the sign of `divisor`.
    ///
    ///     (modulo -7 2) ; => 1
    #[builtin("modulo", "floor-remainder"; PURE)]
    fn modulo(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Number<'gc> {
        n.0.modulo(cx, divisor.0)
    }

    /// Gives two values: the `floor-quotient` and the `modulo`.
    ///
    ///     (call-with-values (lambda () (floor/ -7 2)) list) ; => (-4 1)
    #[builtin("floor/"; PURE)]
    fn floor_divide(cx, n: WholeNumber<'gc>, divisor: WholeNumber<'gc>) -> Value<'gc> {
        Ok(two_values(cx, n.0.floor_divide(cx, divisor.0)?))
    }

    /// Gives the greatest common divisor, which is never negative.
    ///
    ///     (gcd 12 -18) ; => 6
    #[builtin("gcd"; PURE)]
    fn gcd(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        fold_onto(Number::ZERO, integers.typed(cx), |a, WholeNumber(b)| a.gcd(cx, b))
    }

    /// Gives the least common multiple, which is never negative.
    ///
    ///     (lcm 4 -6) ; => 12
    #[builtin("lcm"; PURE)]
    fn lcm(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        fold_onto(Number::ONE, integers.typed(cx), |a, WholeNumber(b)| a.lcm(cx, b))
    }

    /// Gives two values: the square root of `n` rounded down, and by how much its square falls
    /// short.
    ///
    ///     (call-with-values (lambda () (exact-integer-sqrt 30)) list) ; => (5 5)
    #[builtin("exact-integer-sqrt"; PURE)]
    fn exact_integer_sqrt(cx, n: ExactInteger<'gc>) -> Value<'gc> {
        if n.0.is_negative() {
            let error = Error::expected("an exact integer, 0 or more", n.0.value(cx));
            return Err(error.tagged(Tag::Range).argument(0));
        }
        Ok(two_values(cx, n.0.integer_sqrt(cx)?))
    }

    /// Gives the numerator of `x` in lowest terms.
    ///
    ///     (numerator -6/4) ; => -3
    #[builtin("numerator"; PURE)]
    fn numerator(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.to_exact(cx)?.fraction().0.inexact_unless(cx, x.0.is_exact())
    }

    /// Gives the denominator of `x` in lowest terms, which is positive.
    ///
    ///     (denominator 0.75) ; => 4.0
    #[builtin("denominator"; PURE)]
    fn denominator(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.to_exact(cx)?.fraction().1.inexact_unless(cx, x.0.is_exact())
    }

    /// Rounds down. An inexact number stays inexact.
    ///
    ///     (floor -1.5) ; => -2.0
    #[builtin("floor"; PURE)]
    fn floor(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.round(cx, Rounding::Floor)
    }

    /// Rounds up.
    #[builtin("ceiling"; PURE)]
    fn ceiling(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.round(cx, Rounding::Ceiling)
    }

    /// Rounds towards zero.
    #[builtin("truncate"; PURE)]
    fn truncate(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.round(cx, Rounding::Truncate)
    }

    /// Rounds to the nearest integer, and a half to the even one.
    ///
    ///     (round 5/2) ; => 2
    #[builtin("round"; PURE)]
    fn round(cx, x: RealNumber<'gc>) -> Number<'gc> {
        x.0.round(cx, Rounding::Nearest)
    }

    /// Gives the fraction with the smallest terms that is within `tolerance` of `x`.
    ///
    ///     (rationalize 314/100 1/100) ; => 22/7
    #[builtin("rationalize"; PURE)]
    fn rationalize(cx, x: RealNumber<'gc>, tolerance: RealNumber<'gc>) -> Number<'gc> {
        x.0.rationalize(cx, tolerance.0)
    }

    /// Gives the exact number equal to `z`. An infinity or NaN is an error.
    ///
    ///     (exact 0.375) ; => 3/8
    #[builtin("exact", "inexact->exact"; PURE)]
    fn exact(cx, z: Number<'gc>) -> Number<'gc> {
        z.to_exact(cx)
    }

    /// Gives the inexact number nearest to `z`.
    ///
    ///     (inexact 1/3) ; => 0.3333333333333333
    #[builtin("inexact", "exact->inexact"; PURE)]
    fn inexact(cx, z: Number<'gc>) -> Number<'gc> {
        z.to_inexact(cx)
    }

    /// Writes `z` in a radix from 2 to 36, by default 10. An inexact number gets the fewest digits
    /// that read back as the same number.
    ///
    ///     (number->string 255 16) ; => "ff"
    #[builtin("number->string")]
    fn number_to_string(cx, z: Number<'gc>, radix: Option<Radix>) -> Value<'gc> {
        if let (Number::Small(n), None | Some(Radix(10))) = (z, radix) {
            return Ok(cx.text(itoa::Buffer::new().format(n)));
        }
        let mut text = String::new();
        number::write(cx, z.value(cx), Language::Scheme, radix.map_or(10, |r| r.0), &mut text)?;
        cx.owned_string(text)
    }

    /// Reads a number, or gives `#f` if `string` is not one. A prefix such as `#x` overrides
    /// `radix`.
    ///
    ///     (string->number "1e2") ; => 100.0
    ///     (string->number "1/0") ; => #f
    #[builtin("string->number")]
    fn string_to_number(cx, string: Ref<'gc, Str>, radix: Option<Radix>) -> Option<Value<'gc>> {
        cx.work(string.text().len() / 16)?;
        number::parse_scheme(cx, &string.text().to_str(), radix.map_or(10, |r| r.0))
    }
}

fn two_values<'gc>(cx: Ctx<'gc>, (first, second): (Number<'gc>, Number<'gc>)) -> Value<'gc> {
    cx.array(Values, &[first.value(cx), second.value(cx)]).into()
}

#[derive(Clone, Copy)]
struct Radix(u32);

impl<'gc> Argument<'gc> for Radix {
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let tag = match Number::of(value) {
            Some(Number::Small(radix @ 2..=36)) => return Ok(Radix(radix as u32)),
            Some(_) => Tag::Range,
            None => Tag::Type,
        };
        Err(Error::expected("a radix from 2 to 36", value).tagged(tag))
    }
}
