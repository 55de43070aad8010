//! Numerals of both languages. A text that is no number gives `None`, and is read as a symbol.

use dashu_int::IBig;

use super::Number::{self, Float, Small};
use super::big;
use super::tower::nearest_double;
use crate::gc::{Ctx, Error, Result, Tag, Value};

/// Whether the text starts with a minus, and the text after either sign.
fn strip_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// The leading digits, and the rest.
#[inline]
fn take_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count())
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && take_digits(text, radix).1.is_empty()
}

/// An infinity or NaN, which must have its sign.
fn non_finite(text: &str) -> Option<f64> {
    let names = [
        ("+inf.0", f64::INFINITY),
        ("-inf.0", f64::NEG_INFINITY),
        ("+nan.0", f64::NAN),
        ("-nan.0", f64::NAN),
    ];
    names.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, x)| x)
}

/// A long or a double. An integer that does not fit is an error.
#[inline]
pub fn parse_bombardo<'gc>(cx: Ctx<'gc>, text: &str) -> Result<'gc, Option<Value<'gc>>> {
    if !matches!(text.as_bytes().first(), Some(b'0'..=b'9' | b'+' | b'-' | b'.')) {
        return Ok(None);
    }
    if let Ok(n) = text.parse() {
        return Ok(Some(Value::int(cx, n)));
    }
    let (is_negative, unsigned) = strip_sign(text);
    let (radix, digits) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &unsigned[2..]),
        [b'0', b'b' | b'B', ..] => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    if !is_digits(digits, radix) {
        return Ok(bombardo_double(text).map(|x| Value::double(cx, x)));
    }
    match u64::from_str_radix(digits, radix).map(u64::cast_signed) {
        Ok(n) if radix != 10 => {
            Ok(Some(Value::int(cx, if is_negative { n.wrapping_neg() } else { n })))
        }
        _ => Err(Error::new(Tag::Syntax, "this integer does not fit a long").hint(match radix {
            10 => "a long is from -9223372036854775808 to 9223372036854775807; add .0 for a double",
            _ => "a long has 64 bits",
        })),
    }
}

fn bombardo_double(text: &str) -> Option<f64> {
    let (whole, rest) = take_digits(strip_sign(text).1, 10);
    match rest.as_bytes() {
        [b'.', b'0'..=b'9', ..] => text.parse().ok(),
        _ if whole.is_empty() => non_finite(text).filter(|_| rest == "inf.0" || rest == "nan.0"),
        [b',', b'0'..=b'9', ..] => text.replacen(',', ".", 1).parse().ok(),
        [b'e' | b'E', ..] => text.parse().ok(),
        _ => None,
    }
}

/// Any number of the tower. A prefix in the text overrides `radix`, which is from 2 to 36.
#[inline]
pub fn parse_scheme<'gc>(cx: Ctx<'gc>, text: &str, radix: u32) -> Result<'gc, Option<Value<'gc>>> {
    let may_start = |c: char| c.is_digit(radix) || matches!(c, '+' | '-' | '.' | '#');
    if !text.starts_with(may_start) {
        return Ok(None);
    }
    if let Ok(n) = i64::from_str_radix(text, radix) {
        return Ok(Some(Value::int(cx, n)));
    }
    let Some((syntax, body)) = Syntax::from_prefixes(text, radix) else { return Ok(None) };
    Ok(syntax.number(cx, body)?.map(|number| number.value(cx)))
}

/// What a numeral's prefixes say.
#[derive(Clone, Copy)]
struct Syntax {
    radix: u32,
    is_exact: Option<bool>,
}

/// A real numeral that has been checked but not evaluated.
#[derive(Clone, Copy)]
struct Numeral<'a> {
    /// With its sign.
    text: &'a str,
    form: Form<'a>,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    NonFinite(f64),
    /// A sign alone, as in `+i`.
    Unit,
    Fraction {
        numerator: &'a str,
        denominator: &'a str,
    },
    Positional {
        whole: &'a str,
        fraction: Option<&'a str>,
        exponent: Option<&'a str>,
    },
}

impl Syntax {
    fn from_prefixes(mut text: &str, default_radix: u32) -> Option<(Self, &str)> {
        let (mut radix, mut is_exact) = (None, None);
        while let [b'#', letter, ..] = text.as_bytes() {
            let is_repeated = match letter.to_ascii_lowercase() {
                b'b' => radix.replace(2).is_some(),
                b'o' => radix.replace(8).is_some(),
                b'd' => radix.replace(10).is_some(),
                b'x' => radix.replace(16).is_some(),
                b'e' => is_exact.replace(true).is_some(),
                b'i' => is_exact.replace(false).is_some(),
                _ => return None,
            };
            text = text.get(2..).filter(|_| !is_repeated)?;
        }
        Some((Syntax { radix: radix.unwrap_or(default_radix), is_exact }, text))
    }

    fn number<'gc>(self, cx: Ctx<'gc>, text: &str) -> Result<'gc, Option<Number<'gc>>> {
        let Some((first, rest)) = self.scan(text) else { return Ok(None) };
        let is_real = |numeral: Numeral| !matches!(numeral.form, Form::Unit);
        let is_imaginary = |numeral: Numeral, rest| {
            numeral.text.starts_with(['+', '-']) && matches!(rest, "i" | "I")
        };
        if rest.is_empty() && is_real(first) {
            return self.evaluate(cx, first);
        }
        if is_imaginary(first, rest) {
            let imaginary = self.evaluate(cx, first)?;
            return imaginary.map(|part| Number::rectangular(cx, Number::ZERO, part)).transpose();
        }
        let angle = rest.strip_prefix('@');
        let Some((second, rest)) = self.scan(angle.unwrap_or(rest)) else { return Ok(None) };
        let ends_well = match angle {
            Some(_) => rest.is_empty() && is_real(second),
            None => is_imaginary(second, rest),
        };
        if !ends_well || !is_real(first) {
            return Ok(None);
        }
        let Some((a, b)) = self.evaluate(cx, first)?.zip(self.evaluate(cx, second)?) else {
            return Ok(None);
        };
        let z =
            if angle.is_some() { Number::polar(cx, a, b)? } else { Number::rectangular(cx, a, b)? };
        match self.is_exact {
            Some(true) if z.has_float(|x| !x.is_finite()) => Ok(None),
            Some(true) => z.to_exact(cx).map(Some),
            _ => Ok(Some(z)),
        }
    }

    /// Digits, and after them any `#` that stand for unknown ones, as R5RS allows.
    fn take_places(self, text: &str) -> (&str, &str) {
        let (digits, rest) = take_digits(text, self.radix);
        let rest = if digits.is_empty() { rest } else { rest.trim_start_matches('#') };
        text.split_at(text.len() - rest.len())
    }

    /// The real numeral at the start of the text, and what follows it.
    fn scan(self, text: &str) -> Option<(Numeral<'_>, &str)> {
        let (form, rest) = match text.get(..6).and_then(non_finite) {
            Some(x) => (Form::NonFinite(x), &text[6..]),
            None => self.scan_unsigned(strip_sign(text).1)?,
        };
        Some((Numeral { text: &text[..text.len() - rest.len()], form }, rest))
    }

    fn scan_unsigned(self, text: &str) -> Option<(Form<'_>, &str)> {
        let (whole, mut rest) = self.take_places(text);
        if let Some(after) = rest.strip_prefix('/') {
            let (denominator, rest) = self.take_places(after);
            let form = Form::Fraction { numerator: whole, denominator };
            return (!whole.is_empty() && !denominator.is_empty()).then_some((form, rest));
        }
        let mut fraction = None;
        if let Some(after) = rest.strip_prefix('.') {
            let digits = if whole.ends_with('#') { "" } else { take_digits(after, self.radix).0 };
            (fraction, rest) = (Some(digits), after[digits.len()..].trim_start_matches('#'));
        }
        if whole.is_empty() && fraction.is_none_or(str::is_empty) {
            return fraction.is_none().then_some((Form::Unit, rest));
        }
        let mut exponent = None;
        let is_marker = |c: char| matches!(c.to_ascii_lowercase(), 'e' | 's' | 'f' | 'd' | 'l');
        if let Some(after) = rest.strip_prefix(is_marker).filter(|_| self.radix == 10) {
            let (digits, tail) = take_digits(strip_sign(after).1, 10);
            exponent =
                Some(Some(&after[..after.len() - tail.len()]).filter(|_| !digits.is_empty())?);
            rest = tail;
        }
        Some((Form::Positional { whole, fraction, exponent }, rest))
    }

    /// `None` if the numeral has no value of the exactness asked for, as `1/0` and `#e+inf.0`.
    fn evaluate<'gc>(self, cx: Ctx<'gc>, numeral: Numeral) -> Result<'gc, Option<Number<'gc>>> {
        let (is_negative, unsigned) = strip_sign(numeral.text);
        let has_point = matches!(
            numeral.form,
            Form::Positional { fraction: Some(_), .. } | Form::Positional { exponent: Some(_), .. }
        );
        let is_exact = self.is_exact.unwrap_or(!has_point && !unsigned.contains('#'));
        let (numerator, denominator) = match numeral.form {
            Form::NonFinite(x) => return Ok((self.is_exact != Some(true)).then_some(Float(x))),
            Form::Positional { whole, fraction, exponent } if !is_exact && self.radix == 10 => {
                let x = numeral.text.parse().or_else(|_| {
                    let sign = if is_negative { "-" } else { "" };
                    let (fraction, exponent) = (fraction.unwrap_or(""), exponent.unwrap_or("0"));
                    format!("{sign}{whole}.{fraction}e{exponent}").replace('#', "0").parse()
                });
                return Ok(x.ok().map(Float));
            }
            Form::Positional { whole, fraction, exponent } => {
                self.positional(cx, whole, fraction.unwrap_or(""), exponent.unwrap_or("0"))?
            }
            Form::Fraction { numerator, denominator } => {
                (self.integer(cx, numerator)?, self.integer(cx, denominator)?)
            }
            Form::Unit => (Number::ONE, Number::ONE),
        };
        let magnitude = match (is_exact, denominator.is_zero()) {
            (true, true) => return Ok(None),
            (true, false) => numerator.over(cx, denominator)?,
            (false, true) => numerator.over(cx, Float(0.0))?,
            (false, false) => Float(nearest_double(cx, numerator, denominator)?),
        };
        Ok(Some(if is_negative { magnitude.negate(cx)? } else { magnitude }))
    }

    /// The exact value, as a numerator and a denominator.
    fn positional<'gc>(
        self,
        cx: Ctx<'gc>,
        whole: &str,
        fraction: &str,
        exponent: &str,
    ) -> Result<'gc, (Number<'gc>, Number<'gc>)> {
        let digits = self.integer(cx, &[whole, fraction].concat())?;
        if digits.is_zero() {
            return Ok((digits, Number::ONE));
        }
        let endless = if exponent.starts_with('-') { i64::MIN } else { i64::MAX };
        let shift = exponent.parse().unwrap_or(endless).saturating_sub(fraction.len() as i64);
        let count = usize::try_from(shift.unsigned_abs()).unwrap_or(usize::MAX);
        let scale = Number::integer(cx, big::power(cx, &IBig::from(self.radix), count)?);
        Ok(if shift < 0 { (digits, scale) } else { (digits.times(cx, scale)?, Number::ONE) })
    }

    fn integer<'gc>(self, cx: Ctx<'gc>, places: &str) -> Result<'gc, Number<'gc>> {
        match i64::from_str_radix(places, self.radix) {
            Ok(n) => Ok(Small(n)),
            Err(_) => {
                Ok(Number::integer(cx, big::parse(cx, &places.replace('#', "0"), self.radix)?))
            }
        }
    }
}
