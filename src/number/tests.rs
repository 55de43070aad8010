//! Seeded property tests against Rust's own integers and floats, and against dashu in one piece.

use std::cmp::Ordering;

use dashu_base::{DivRem, Gcd, SquareRoot};
use dashu_int::{IBig, UBig};
use fastrand::Rng;

use super::Number::{Float, Small};
use super::*;
use crate::gc::Halt;

const OPERATORS: [Operator; 5] =
    [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide, Operator::Remainder];

/// Runs a check many times, each on a heap of its own.
fn repeat(times: usize, check: impl for<'gc> Fn(Ctx<'gc>, &mut Rng) -> Result<'gc, ()>) {
    let mut rng = Rng::with_seed(2026);
    for round in 0..times {
        Ctx::scratch(|cx| check(cx, &mut rng).unwrap_or_else(|e| panic!("round {round}: {e:?}")));
    }
}

/// Of any length, and often at the edge of some type's range.
fn any_long(rng: &mut Rng) -> i64 {
    match rng.bool() {
        true => rng.i64(..) >> rng.u32(..64),
        false => {
            (1i64 << rng.u32(..64)).wrapping_mul(rng.i64(-1..=1)).wrapping_add(rng.i64(-1..=1))
        }
    }
}

fn any_double(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => f64::from_bits(rng.u64(..)),
        1 => f64::from_bits(rng.u64(..) >> rng.u32(10..64)),
        2 => any_long(rng) as f64,
        _ => any_long(rng) as f64 / 1000.0,
    }
}

/// Often made of long runs of ones and zeros, which provoke carries and corrections.
fn any_big(rng: &mut Rng, most_bytes: usize) -> IBig {
    let has_runs = rng.bool();
    let mut bytes = vec![0; rng.usize(1..=most_bytes) >> rng.u32(..3)];
    for run in bytes.chunks_mut(rng.usize(1..400)) {
        if has_runs { run.fill(rng.u8(..2) * 255) } else { rng.fill(run) }
    }
    IBig::from(UBig::from_le_bytes(&bytes) + 1u8) * if rng.bool() { 1 } else { -1 }
}

fn any_rational<'gc>(cx: Ctx<'gc>, rng: &mut Rng) -> Result<'gc, Number<'gc>> {
    let denominator = if rng.bool() { IBig::ONE } else { any_big(rng, 12) };
    Number::integer(cx, any_big(rng, 12)).over(cx, Number::integer(cx, denominator))
}

fn any_exact<'gc>(cx: Ctx<'gc>, rng: &mut Rng) -> Result<'gc, Number<'gc>> {
    let imaginary = if rng.bool() { Number::ZERO } else { any_rational(cx, rng)? };
    Number::rectangular(cx, any_rational(cx, rng)?, imaginary)
}

fn written<'gc>(cx: Ctx<'gc>, value: Value<'gc>, language: Language, radix: u32) -> String {
    let mut text = String::new();
    write(cx, value, language, radix, &mut text).unwrap();
    text
}

#[track_caller]
fn assert_same<'gc>(cx: Ctx<'gc>, got: Number<'gc>, wanted: Number<'gc>) {
    let [got, wanted] = [got, wanted].map(|number| number.value(cx));
    let text = |value| written(cx, value, Language::Scheme, 10);
    assert!(eqv(got, wanted, Language::Scheme), "{} is not {}", text(got), text(wanted));
    assert_eq!(hash(got), hash(wanted));
}

/// Checks operands of two types against Rust's arithmetic in the type that they promote to.
macro_rules! promotions {
    ($($name:ident: $left:ident $l:ty, $right:ident $r:ty => $result:ident $t:ty;)+) => {$(
        #[test]
        fn $name() {
            repeat(300, |cx, rng| {
                let (m, n) = (any_long(rng), any_long(rng));
                let stored = |n, kind| Ok(Scalar::of(Scalar::long(n).cast(cx, kind)?.value(cx)));
                let a = stored(m, IntType::$left)?.unwrap();
                let b = stored(n, IntType::$right)?.unwrap();
                assert_eq!(a.compare(b), Some((m as $l as i128).cmp(&(n as $r as i128))));
                let (x, y) = (m as $l as $t, n as $r as $t);
                for (a, b, x, y) in [(a, b, x, y), (b, a, y, x)] {
                    let typed = |n: Option<$t>| n.map(|n| Scalar::Int(IntType::$result, n as i64));
                    let wanted = [
                        Some(x.wrapping_add(y)),
                        Some(x.wrapping_sub(y)),
                        Some(x.wrapping_mul(y)),
                        (y != 0).then(|| x.wrapping_div(y)),
                        (y != 0).then(|| x.wrapping_rem(y)),
                    ];
                    assert_eq!(OPERATORS.map(|op| a.arithmetic(op, b).ok()), wanted.map(typed));
                    assert_eq!(a.bitwise(Bitwise::And, b), typed(Some(x & y)));
                    assert_eq!(a.bitwise(Bitwise::Or, b), typed(Some(x | y)));
                    assert_eq!(a.bitwise(Bitwise::Xor, b), typed(Some(x ^ y)));
                    assert_eq!(a.shift_left(b), typed(Some(x.wrapping_shl(y as u32))));
                    assert_eq!(a.shift_right(b), typed(Some(x.wrapping_shr(y as u32))));
                }
                Ok(())
            });
        }
    )+};
}

promotions! {
    bytes_make_an_int: Byte u8, Byte u8 => Int i32;
    sbyte_and_ushort_make_an_int: SByte i8, UShort u16 => Int i32;
    short_and_uint_make_an_int: Short i16, UInt u32 => Int i32;
    int_and_uint_make_an_int: Int i32, UInt u32 => Int i32;
    ushort_and_uint_make_a_uint: UShort u16, UInt u32 => UInt u32;
    uint_and_long_make_a_long: UInt u32, Long i64 => Long i64;
    longs_make_a_long: Long i64, Long i64 => Long i64;
    sbyte_and_ulong_make_a_long: SByte i8, ULong u64 => Long i64;
    long_and_ulong_make_a_long: Long i64, ULong u64 => Long i64;
    byte_and_ulong_make_a_ulong: Byte u8, ULong u64 => ULong u64;
    ulongs_make_a_ulong: ULong u64, ULong u64 => ULong u64;
}

#[test]
fn floats_compute_in_single_precision() {
    repeat(2000, |_, rng| {
        let (x, y) = (f32::from_bits(rng.u32(..)), any_long(rng));
        let (a, b, y) = (Scalar::Float(x), Scalar::long(y), y as f32);
        for (operator, wanted) in OPERATORS.into_iter().zip([x + y, x - y, x * y, x / y, x % y]) {
            let got = a.arithmetic(operator, b)?;
            assert!(matches!(got, Scalar::Float(_)) && got.is_same(Scalar::Float(wanted)));
        }
        Ok(())
    });
}

#[test]
fn longs_compare_with_doubles_as_exact_numbers_do() {
    repeat(3000, |cx, rng| {
        let n = any_long(rng);
        let x = [(n as f64).next_down(), n as f64, (n as f64).next_up()][rng.usize(..3)];
        let wanted = Small(n).compare(cx, Float(x).to_exact(cx)?)?;
        assert_eq!(Small(n).compare(cx, Float(x))?, wanted);
        assert_eq!(Scalar::Double(x).compare(Scalar::long(n)), wanted.map(Ordering::reverse));
        Ok(())
    });
}

#[test]
fn exact_integers_agree_with_wide_ones() {
    repeat(3000, |cx, rng| {
        let (a, b) = (any_long(rng), any_long(rng));
        let (m, n, x, y) = (Small(a), Small(b), i128::from(a), i128::from(b));
        let check = |got, wanted: i128| assert_same(cx, got, Number::integer(cx, wanted));
        check(m.plus(cx, n)?, x + y);
        check(m.minus(cx, n)?, x - y);
        check(m.negate(cx)?, -x);
        let (product, wide, count) = (m.times(cx, n)?, x * y, rng.usize(..64));
        check(product, wide);
        check(product.bitwise(cx, Bitwise::Xor, m)?, wide ^ x);
        check(product.bitwise(cx, Bitwise::And, m)?, wide & x);
        check(product.shift_right(cx, 2 * count)?, wide >> (2 * count));
        check(m.shift_left(cx, count)?, x << count);
        assert_eq!(product.bit(2 * count), (wide >> (2 * count)) & 1 == 1);
        if b != 0 {
            let (dividend, wide) = (product.plus(cx, m)?, wide + x);
            let floor = wide / y - i128::from(wide % y * y.signum() < 0);
            check(dividend.truncate_divide(cx, n)?.0, wide / y);
            check(dividend.remainder(cx, n)?, wide % y);
            check(dividend.floor_divide(cx, n)?.0, floor);
            check(dividend.modulo(cx, n)?, wide - floor * y);
        }
        Ok(())
    });
}

#[test]
fn exact_numbers_obey_the_laws_of_a_field() {
    repeat(500, |cx, rng| {
        let (a, b, c) = (any_exact(cx, rng)?, any_exact(cx, rng)?, any_exact(cx, rng)?);
        assert_same(cx, a.plus(cx, b)?.minus(cx, b)?, a);
        assert_same(cx, a.minus(cx, a)?, Number::ZERO);
        assert_same(cx, a.times(cx, b)?.over(cx, b)?, a);
        let distributed = a.times(cx, b)?.plus(cx, a.times(cx, c)?)?;
        assert_same(cx, a.times(cx, b.plus(cx, c)?)?, distributed);
        assert_same(
            cx,
            a.expt(cx, Small(-3))?.times(cx, a)?.times(cx, a)?,
            Number::ONE.over(cx, a)?,
        );
        let principal = if a.parts().0.is_negative() { a.negate(cx)? } else { a };
        assert_same(cx, a.times(cx, a)?.sqrt(cx)?, principal);
        Ok(())
    });
}

#[test]
fn exact_arithmetic_rounds_as_the_hardware_does() {
    repeat(3000, |cx, rng| {
        let (x, y) = (any_double(rng), any_double(rng));
        if x.is_finite() && y.is_finite() && y != 0.0 {
            let (a, b) = (Float(x).to_exact(cx)?, Float(y).to_exact(cx)?);
            assert_eq!(a.plus(cx, b)?.to_f64(cx)?, x + y);
            assert_eq!(a.times(cx, b)?.to_f64(cx)?, x * y, "{x:e} * {y:e}");
            assert_eq!(a.over(cx, b)?.to_f64(cx)?, x / y, "{x:e} / {y:e}");
            for how in [Rounding::Floor, Rounding::Ceiling, Rounding::Truncate, Rounding::Nearest] {
                assert_same(cx, a.round(cx, how)?, Float(x).round(cx, how)?.to_exact(cx)?);
            }
        }
        Ok(())
    });
}

#[test]
fn numbers_read_back_as_they_were() {
    repeat(1500, |cx, rng| {
        let (x, y) = (Float(any_double(rng)), Float(any_double(rng)));
        for number in [x, Small(any_long(rng))] {
            let text = written(cx, number.value(cx), Language::Bombardo, 10);
            assert_same(cx, parse_bombardo(cx, &text)?.and_then(Number::of).expect(&text), number);
        }
        for number in [x, any_exact(cx, rng)?, Number::rectangular(cx, x, y)?] {
            let radix = if rng.u8(..8) == 0 { rng.u32(2..=18) } else { 10 };
            let text = written(cx, number.value(cx), Language::Scheme, radix);
            let back = parse_scheme(cx, &text, radix)?.and_then(Number::of).expect(&text);
            assert_same(cx, back, number);
        }
        Ok(())
    });
}

#[test]
fn any_text_is_a_number_that_can_be_written_or_is_none() {
    let pieces =
        ["0", "1", "9", "+", "-", ".", "/", "e", "i", "@", "#", "#e", "#i", "#x", "inf.0", "é"];
    repeat(20_000, |cx, rng| {
        let text: String = (0..rng.usize(..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        if let Some(value) = parse_scheme(cx, &text, 10)? {
            let back = parse_scheme(cx, &written(cx, value, Language::Scheme, 10), 10)?;
            assert!(back.is_some_and(|back| eqv(back, value, Language::Scheme)), "{text}");
        }
        if let Some(value) = parse_bombardo(cx, &text)? {
            assert_eq!(
                Scalar::of(value).map(Scalar::to_f64),
                text.replace("f.0", "f").parse().ok()
            );
        }
        Ok(())
    });
}

#[test]
fn operations_in_pieces_agree_with_whole_ones() {
    repeat(150, |cx, rng| {
        let (a, b, factor) = (any_big(rng, 3000), any_big(rng, 2000), any_big(rng, 100));
        assert_eq!(big::multiply(cx, &a, &b)?, &a * &b);
        assert_eq!(big::divide(cx, &a, &b)?, (&a).div_rem(&b));
        assert_eq!(big::divide(cx, &(&a * &b - 1), &b)?, (&a * &b - IBig::ONE).div_rem(&b));
        let (m, n) = (&a * &factor, &b * &factor);
        assert_eq!(big::gcd(cx, &m, &n)?, m.gcd(n).into());
        let near_square = &b * &b + rng.i8(-1..=1);
        assert_eq!(big::square_root(cx, &near_square)?, near_square.sqrt().into());
        let exponent = rng.usize(..60);
        assert_eq!(big::power(cx, &factor, exponent)?, factor.pow(exponent));
        let (radix, mut text) = (rng.u32(2..=36), String::new());
        big::write(cx, &a, radix, &mut text)?;
        assert_eq!(text, a.in_radix(radix as u8).to_string());
        assert_eq!(big::parse(cx, text.trim_start_matches('-'), radix)? * a.sign(), a);
        Ok(())
    });
}

#[test]
fn long_operations_notice_an_interrupt() {
    Ctx::scratch(|cx| {
        let (a, b) = (IBig::from(3).pow(200_000), IBig::from(7).pow(50_000));
        let digits = a.to_string();
        let operations: [&dyn Fn() -> Option<Halt>; 7] = [
            &|| big::multiply(cx, &a, &b).err()?.as_halt(),
            &|| big::divide(cx, &a, &b).err()?.as_halt(),
            &|| big::gcd(cx, &a, &b).err()?.as_halt(),
            &|| big::square_root(cx, &a).err()?.as_halt(),
            &|| big::power(cx, &b, 10).err()?.as_halt(),
            &|| big::write(cx, &a, 10, &mut String::new()).err()?.as_halt(),
            &|| big::parse(cx, &digits, 10).err()?.as_halt(),
        ];
        for operation in operations {
            cx.heap().signal.interrupt();
            assert_eq!(operation(), Some(Halt::Interrupt));
        }
    });
}
