//! The common cases of arithmetic, for the dispatch loop. `None` leaves a case to the built-in.

use crate::gc::Value;
use crate::runtime::{Feeds, Op, Reg, Word};

/// Both numbers as doubles, if one is and the other loses nothing by it. An exact zero is special
/// in Scheme's arithmetic, though not in comparisons.
#[inline(always)]
pub fn floats<'gc>(a: Value<'gc>, b: Value<'gc>, allow_zero: bool) -> Option<(f64, f64)> {
    if let Some(both) = a.flonums(b) {
        return Some(both);
    }
    std::hint::cold_path();
    match a.as_flonum() {
        Some(a) => Some((a, integer_as_double(b, allow_zero)?)),
        None => Some((integer_as_double(a, allow_zero)?, b.as_flonum()?)),
    }
}

#[inline(always)]
fn integer_as_double(value: Value, allow_zero: bool) -> Option<f64> {
    let n = value.as_fixnum()?;
    ((allow_zero || n != 0) && n.unsigned_abs() < 1 << 53).then_some(n as f64)
}

/// Carries out `op` on a double that the instruction before it has fed, as its operand `side`.
/// Gives the result, its register and what it feeds; or nothing, if `op` must run the usual way.
#[inline(always)]
pub fn take_fed<'gc>(
    op: &Op,
    fed: f64,
    side: Feeds,
    register: impl Fn(Reg) -> Value<'gc>,
    constant: impl Fn(Word) -> Value<'gc>,
) -> Option<(f64, Reg, Feeds)> {
    let double = |value: Value| value.as_flonum().or_else(|| integer_as_double(value, false));
    let other = |a, b| double(register(if side == Feeds::A { b } else { a }));
    let ordered = |other, is_second| if is_second { (other, fed) } else { (fed, other) };
    let (difference, ratio) = (|(x, y): (f64, f64)| x - y, |(x, y): (f64, f64)| x / y);
    Some(match *op {
        Op::Add { feeds, dst, a, b, .. } => (fed + other(a, b)?, dst, feeds),
        Op::Mul { feeds, dst, a, b, .. } => (fed * other(a, b)?, dst, feeds),
        Op::Sub { feeds, dst, a, b, .. } => {
            (difference(ordered(other(a, b)?, side == Feeds::B)), dst, feeds)
        }
        Op::Div { feeds, dst, a, b, .. } => {
            (ratio(ordered(other(a, b)?, side == Feeds::B)), dst, feeds)
        }
        Op::AddConst { feeds, dst, b, .. } => (fed + double(constant(b))?, dst.into(), feeds),
        Op::MulConst { feeds, dst, b, .. } => (fed * double(constant(b))?, dst.into(), feeds),
        Op::SubConst { feeds, flipped, dst, b, .. } => {
            (difference(ordered(double(constant(b))?, flipped)), dst.into(), feeds)
        }
        Op::DivConst { feeds, flipped, dst, b, .. } => {
            (ratio(ordered(double(constant(b))?, flipped)), dst.into(), feeds)
        }
        _ => return None,
    })
}

/// Like [`take_fed`], for a product and the sum or difference that follows it.
#[inline(always)]
pub fn take_fed_past_product<'gc>(
    ops: &[Op; 2],
    fed: f64,
    register: impl Fn(Reg) -> Value<'gc>,
) -> Option<(f64, Reg, Feeds)> {
    let Op::Mul { a, b, .. } = ops[0] else { return None };
    let (x, y) = register(a).flonums(register(b))?;
    match ops[1] {
        Op::Add { feeds, dst, .. } => Some((fed + x * y, dst, feeds)),
        Op::Sub { feeds, dst, .. } => Some((fed - x * y, dst, feeds)),
        _ => None,
    }
}

/// Does the test `op` of a doubled integer. Gives its outcome, and the jump's `when` and `to`.
#[inline(always)]
pub fn test_count<'gc>(
    op: &Op,
    count: i64,
    register: impl Fn(Reg) -> Value<'gc>,
) -> Option<(bool, bool, i32)> {
    let bound = |b| register(b).as_fixnum().map(|bound| bound << 1);
    Some(match *op {
        Op::JumpIfLe { when, b, to, .. } => (count <= bound(b)?, when, to),
        Op::JumpIfLt { when, b, to, .. } => (count < bound(b)?, when, to),
        Op::JumpIfLeInt { when, b, to, .. } => (count <= b.into(), when, to),
        Op::JumpIfLtInt { when, b, to, .. } => (count < b.into(), when, to),
        _ => return None,
    })
}

// These take and give integers as they are stored, doubled.

pub fn product(x: i64, y: i64) -> Option<i64> {
    x.checked_mul(y >> 1)
}

pub fn quotient(x: i64, y: i64) -> Option<i64> {
    x.checked_div(y)?.checked_mul(2)
}

pub fn exact_quotient(x: i64, y: i64) -> Option<i64> {
    if x.checked_rem(y)? == 0 { quotient(x, y) } else { None }
}

pub fn modulo(x: i64, y: i64) -> Option<i64> {
    x.checked_rem(y).map(|rest| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest })
}

// These three have a divisor above zero, and need not divide if it is a power of two.

fn is_power_of_two(y: i64) -> bool {
    y & (y - 1) == 0
}

pub fn positive_quotient(x: i64, y: i64) -> Option<i64> {
    if x >= 0 && is_power_of_two(y) { Some(x >> y.trailing_zeros() << 1) } else { quotient(x, y) }
}

pub fn positive_remainder(x: i64, y: i64) -> Option<i64> {
    if x >= 0 && is_power_of_two(y) { Some(x & (y - 1)) } else { x.checked_rem(y) }
}

pub fn positive_modulo(x: i64, y: i64) -> Option<i64> {
    if is_power_of_two(y) { Some(x & (y - 1)) } else { modulo(x, y) }
}

pub fn shift_left(x: i64, count: i64) -> Option<i64> {
    ((x >> 1) << ((count >> 1) & 63)).checked_mul(2)
}

pub fn shift_right(x: i64, count: i64) -> Option<i64> {
    Some((x >> ((count >> 1) & 63)) & !1)
}
