//! Arithmetic on large integers, within the memory limit and open to interruption.
//!
//! A call into dashu cannot be stopped, so none gets more than a fraction of a second's work.
//! Larger operands are split here, with a check of the limits before each piece. The splitting
//! recurses only as deep as the logarithm of an operand's length.

use std::fmt::Write;

use dashu_base::{Abs, BitTest, DivRem, Gcd, Sign, SquareRoot};
use dashu_int::{IBig, UBig, Word};

use crate::gc::{Ctx, Error, Result, Tag};

/// The size of the largest integer. Even adding two of them takes well under a second.
const MAX_BITS: usize = 1 << 31;
/// The largest product that dashu computes in one call. Slower operations take a part of it.
const PIECE_BITS: usize = if cfg!(test) { 1 << 13 } else { 1 << 25 };
const DIVISION_BITS: usize = PIECE_BITS / 4;
const DIGITS_BITS: usize = PIECE_BITS / 8;
const GCD_BITS: usize = PIECE_BITS / 64;
/// How many times the size of its result a multiplication or division may occupy.
const SCRATCH_FACTOR: usize = 4;

/// The number of bits in the magnitude.
#[inline]
pub fn bits(n: &IBig) -> usize {
    let words = n.as_sign_words().1;
    words.last().map_or(0, |top| words.len() * Word::BITS as usize - top.leading_zeros() as usize)
}

/// Checks that an integer of this size may be made.
#[inline]
pub fn reserve<'gc>(cx: Ctx<'gc>, bits: usize) -> Result<'gc, ()> {
    cx.reserve(bits / 8)?;
    if bits > MAX_BITS { Err(too_large()) } else { Ok(()) }
}

#[cold]
fn too_large<'gc>() -> Error<'gc> {
    let megabytes = MAX_BITS >> 23;
    Error::new(
        Tag::Range,
        format!("the number is too large: it needs over {megabytes} MB of memory"),
    )
    .hint("an exact integer has at most 2^31 bits, or about 646 million digits")
}

/// Makes room for, and charges, an operation that is about as costly as this product.
#[inline]
fn prepare<'gc>(cx: Ctx<'gc>, a_bits: usize, b_bits: usize) -> Result<'gc, ()> {
    reserve(cx, a_bits.saturating_add(b_bits))?;
    cx.reserve((a_bits + b_bits) / 8 * SCRATCH_FACTOR)?;
    cx.work(a_bits.max(b_bits) / 1024 * (a_bits.min(b_bits) / 64).min(512))
}

/// The bits from `at` up, with the sign, and those below.
fn split(n: &IBig, at: usize) -> (IBig, IBig) {
    let high = n >> at;
    let low = n - (&high << at);
    (high, low)
}

#[inline]
pub fn multiply<'gc>(cx: Ctx<'gc>, a: &IBig, b: &IBig) -> Result<'gc, IBig> {
    let (a_bits, b_bits) = (bits(a), bits(b));
    prepare(cx, a_bits, b_bits)?;
    if a_bits + b_bits <= PIECE_BITS || a_bits.min(b_bits) <= 128 {
        return Ok(a * b);
    }
    if a_bits < b_bits { multiply_halves(cx, b, a) } else { multiply_halves(cx, a, b) }
}

/// One step of Karatsuba's method.
fn multiply_halves<'gc>(cx: Ctx<'gc>, long: &IBig, short: &IBig) -> Result<'gc, IBig> {
    let half = bits(long) / 2;
    let (a1, a0) = split(long, half);
    if bits(short) <= half {
        return Ok((multiply(cx, &a1, short)? << half) + multiply(cx, &a0, short)?);
    }
    let (b1, b0) = split(short, half);
    let (high, low) = (multiply(cx, &a1, &b1)?, multiply(cx, &a0, &b0)?);
    let middle = multiply(cx, &(a1 + a0), &(b1 + b0))? - &high - &low;
    Ok((((high << half) + middle) << half) + low)
}

/// Truncating division by a number that is not zero.
pub fn divide<'gc>(cx: Ctx<'gc>, a: &IBig, b: &IBig) -> Result<'gc, (IBig, IBig)> {
    let (a_bits, b_bits) = (bits(a), bits(b));
    let quotient_bits = a_bits.saturating_sub(b_bits);
    prepare(cx, quotient_bits, b_bits)?;
    if a_bits <= DIVISION_BITS || b_bits <= 128 || quotient_bits == 0 {
        return Ok(a.div_rem(b));
    }
    if a.sign() == Sign::Negative || b.sign() == Sign::Negative {
        let (quotient, remainder) = divide(cx, &a.abs(), &b.abs())?;
        return Ok((quotient * (a.sign() * b.sign()), remainder * a.sign()));
    }
    let unneeded = b_bits.saturating_sub(quotient_bits + 64);
    if unneeded > 0 {
        // The leading bits give the quotient, or one more.
        let (quotient, _) = divide(cx, &(a >> unneeded), &(b >> unneeded))?;
        let remainder = a - multiply(cx, &quotient, b)?;
        let is_over = remainder.sign() == Sign::Negative;
        return Ok(if is_over { (quotient - 1, remainder + b) } else { (quotient, remainder) });
    }
    let half = quotient_bits / 2;
    let (high, low) = split(a, half);
    let (upper, carried) = divide(cx, &high, b)?;
    let (lower, remainder) = divide(cx, &((carried << half) + low), b)?;
    Ok(((upper << half) + lower, remainder))
}

pub fn power<'gc>(cx: Ctx<'gc>, base: &IBig, exponent: usize) -> Result<'gc, IBig> {
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let odd_bits = if bits(&odd) <= 1 { 0 } else { bits(&odd).saturating_mul(exponent) };
    reserve(cx, odd_bits.saturating_add(twos.saturating_mul(exponent)))?;
    let odd_power = if odd_bits <= PIECE_BITS || exponent == 1 {
        prepare(cx, odd_bits / 2, odd_bits / 2)?;
        odd.pow(exponent)
    } else {
        let root = power(cx, &odd, exponent / 2)?;
        let square = multiply(cx, &root, &root)?;
        if exponent % 2 == 1 { multiply(cx, &square, &odd)? } else { square }
    };
    Ok(odd_power << (twos * exponent))
}

/// The largest integer whose square is at most `n`, which is not negative.
pub fn square_root<'gc>(cx: Ctx<'gc>, n: &IBig) -> Result<'gc, IBig> {
    let n_bits = bits(n);
    prepare(cx, n_bits / 2, n_bits / 2)?;
    if n_bits <= DIVISION_BITS {
        return Ok(n.sqrt().into());
    }
    // One of Newton's steps doubles the correct bits, and never falls short of the root.
    let shift = n_bits / 4 - 2;
    let guess = square_root(cx, &(n >> (2 * shift)))? << shift;
    let root: IBig = (divide(cx, n, &guess)?.0 + guess) >> 1;
    Ok(if multiply(cx, &root, &root)? > *n { root - 1 } else { root })
}

/// The greatest common divisor of two numbers that are not both zero.
pub fn gcd<'gc>(cx: Ctx<'gc>, a: &IBig, b: &IBig) -> Result<'gc, IBig> {
    let larger = bits(a).max(bits(b));
    prepare(cx, larger / 2, bits(a).min(bits(b)) / 2)?;
    if larger <= GCD_BITS {
        return Ok(a.gcd(b).into());
    }
    let (mut a, mut b) = (a.abs(), b.abs());
    if a < b {
        (a, b) = (b, a);
    }
    while bits(&a) > GCD_BITS && !b.is_zero() {
        cx.work(bits(&a) / 64)?;
        (a, b) = match lehmer_cofactors(&a, &b) {
            [_, 0, _, _] => {
                let (_, remainder) = divide(cx, &a, &b)?;
                (b, remainder)
            }
            [p, q, r, s] => (&a * p + &b * q, a * r + b * s),
        };
    }
    Ok(a.gcd(b).into())
}

/// The matrix of as many of Euclid's steps as the leading bits decide. `a` is the larger.
fn lehmer_cofactors(a: &IBig, b: &IBig) -> [i128; 4] {
    let shift = bits(a).saturating_sub(124);
    let leading = |n: &IBig| i128::try_from(n >> shift).expect("124 bits fit");
    let (mut x, mut y) = (leading(a), leading(b));
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 && (x + p) / (y + r) == (x + q) / (y + s) {
        let quotient = (x + p) / (y + r);
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}

/// The value of a non-empty run of digits, all valid in `radix`.
pub fn parse<'gc>(cx: Ctx<'gc>, digits: &str, radix: u32) -> Result<'gc, IBig> {
    let size = (digits.len() as f64 * f64::from(radix).log2()) as usize;
    prepare(cx, size / 2, size / 2)?;
    if size <= DIGITS_BITS {
        return Ok(UBig::from_str_radix(digits, radix).expect("the digits are valid").into());
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = power(cx, &radix.into(), low.len())?;
    Ok(multiply(cx, &parse(cx, high, radix)?, &scale)? + parse(cx, low, radix)?)
}

pub fn write<'gc>(cx: Ctx<'gc>, n: &IBig, radix: u32, out: &mut String) -> Result<'gc, ()> {
    let length = digit_count(n, radix) + 2;
    cx.reserve(out.len() + length)?;
    out.reserve(length);
    if n.sign() == Sign::Negative {
        out.push('-');
    }
    write_padded(cx, n.abs(), radix, 0, out)
}

/// Correct to within one.
fn digit_count(n: &IBig, radix: u32) -> usize {
    (n.bit_len() as f64 / f64::from(radix).log2()) as usize
}

fn write_padded<'gc>(
    cx: Ctx<'gc>,
    n: IBig,
    radix: u32,
    width: usize,
    out: &mut String,
) -> Result<'gc, ()> {
    if bits(&n) <= DIGITS_BITS {
        prepare(cx, bits(&n), bits(&n))?;
        let start = out.len();
        _ = write!(out, "{}", n.in_radix(radix as u8));
        out.insert_str(start, &"0".repeat(width.saturating_sub(out.len() - start)));
        return Ok(());
    }
    let half = digit_count(&n, radix) / 2;
    let (high, low) = if radix.is_power_of_two() {
        split(&n, half * radix.ilog2() as usize)
    } else {
        divide(cx, &n, &power(cx, &radix.into(), half)?)?
    };
    drop(n);
    write_padded(cx, high, radix, width.saturating_sub(half), out)?;
    write_padded(cx, low, radix, half, out)
}
