//! Numbers as text that reads back as the same number, with the fewest digits that do.

use std::fmt::{LowerExp, Write};

use compact_str::format_compact;

use super::tower::nearest_double;
use super::{Number, Rounding, Scalar, big};
use crate::gc::{Ctx, Error, Language, Result, Value};

/// The powers of ten at which a number is written without an exponent.
const POSITIONAL: std::ops::Range<i32> = -4..21;

/// Appends a number other than a char. `radix` is from 2 to 36.
#[inline]
pub fn write<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    language: Language,
    radix: u32,
    out: &mut String,
) -> Result<'gc, ()> {
    if language == Language::Bombardo
        && let Some(Scalar::Float(x)) = Scalar::of(value)
        && x.is_finite()
    {
        write_decimal(x, language, out);
        return Ok(());
    }
    let number = Number::of(value).ok_or_else(|| Error::expected("a number", value))?;
    write_number(cx, number, language, radix, out)
}

fn write_number<'gc>(
    cx: Ctx<'gc>,
    number: Number<'gc>,
    language: Language,
    radix: u32,
    out: &mut String,
) -> Result<'gc, ()> {
    match number {
        Number::Small(n) if radix == 10 => out.push_str(itoa::Buffer::new().format(n)),
        Number::Small(_) | Number::Big(_) => big::write(cx, &number.as_big(), radix, out)?,
        Number::Float(x) if x.is_nan() => out.push_str("+nan.0"),
        Number::Float(f64::INFINITY) => out.push_str("+inf.0"),
        Number::Float(f64::NEG_INFINITY) => out.push_str("-inf.0"),
        Number::Float(x) if radix == 10 => write_decimal(x, language, out),
        Number::Float(x) => write_in_radix(cx, x, radix, out)?,
        Number::Ratio(ratio) => {
            write_number(cx, ratio.numerator, language, radix, out)?;
            out.push('/');
            write_number(cx, ratio.denominator, language, radix, out)?;
        }
        Number::Complex(z) => {
            if !matches!(z.real, Number::Small(0)) {
                write_number(cx, z.real, language, radix, out)?;
            }
            let start = out.len();
            match z.imaginary {
                Number::Small(1) => {}
                Number::Small(-1) => out.push('-'),
                imaginary => write_number(cx, imaginary, language, radix, out)?,
            }
            if !out[start..].starts_with(['+', '-']) {
                out.insert(start, '+');
            }
            out.push('i');
        }
    }
    Ok(())
}

/// Lays out the shortest digits of a finite float or double.
fn write_decimal(x: impl LowerExp, language: Language, out: &mut String) {
    let scientific = format_compact!("{x:e}");
    let (mantissa, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let exponent: i32 = exponent.parse().expect("the exponent is a small integer");
    let (leading, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (sign, first) = leading.split_at(leading.len() - 1);
    let places = exponent.unsigned_abs() as usize;
    _ = match (POSITIONAL.contains(&exponent), language) {
        (false, Language::Bombardo) => out.write_str(&scientific),
        // R7RS asks for a decimal point wherever one can be given.
        (false, _) => write!(out, "{leading}.{}e{exponent:+}", or_zero(fraction)),
        (true, _) if exponent < 0 => write!(out, "{sign}0.{first:0>places$}{fraction}"),
        (true, _) => {
            let (whole, fraction) = fraction.split_at(places.min(fraction.len()));
            write!(out, "{leading}{whole:0<places$}.{}", or_zero(fraction))
        }
    };
}

fn or_zero(digits: &str) -> &str {
    if digits.is_empty() { "0" } else { digits }
}

/// Adds places after the point until the numeral is nearest to `x`, which is finite.
fn write_in_radix<'gc>(cx: Ctx<'gc>, x: f64, radix: u32, out: &mut String) -> Result<'gc, ()> {
    let exact = Number::Float(x.abs()).to_exact(cx)?;
    let (mut scale, mut places) = (Number::ONE, 0);
    let digits = loop {
        (scale, places) = (scale.times(cx, Number::Small(radix.into()))?, places + 1);
        let digits = exact.times(cx, scale)?.round(cx, Rounding::Nearest)?;
        if nearest_double(cx, digits, scale)? == x.abs() {
            break digits;
        }
    };
    let sign = if x.is_sign_negative() { "-" } else { "" };
    let digits = digits.as_big().in_radix(radix as u8).to_string();
    _ = write!(out, "{sign}{digits:0>width$}", width = places + 1);
    out.insert(out.len() - places, '.');
    Ok(())
}
