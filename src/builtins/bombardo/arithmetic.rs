//! Arithmetic, bits and comparisons. An operation on more than two operands goes from the left.

use std::cmp::Ordering;

use crate::gc::{Ctx, Error, Rest, Result, builtins};
use crate::number::{Bitwise, Operator, Scalar};

builtins! {
    ARITHMETIC in Bombardo;

    /// Adds. With a double operand the result is a double, else with a float a float, and else an
    /// integer of the wider type, of 32 bits or more, which wraps around.
    ///
    ///     (+ 1 2 3 4) ; => 10
    ///     (+ 1 0.5) ; => 1.5
    #[builtin("+"; PURE)]
    fn add(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        compute(cx, Operator::Add, a, b, more)
    }

    /// Subtracts the others from `a`, or negates `a` if it is alone.
    ///
    ///     (- 10 1 2) ; => 7
    ///     (- 5) ; => -5
    #[builtin("-"; PURE)]
    fn subtract(cx, a: Scalar, b: Option<Scalar>, more: Rest<'_, 'gc>) -> Scalar {
        match b {
            Some(b) => compute(cx, Operator::Subtract, a, b, more),
            None => Ok(a.negate()),
        }
    }

    /// Multiplies.
    ///
    ///     (* 2 3 4) ; => 24
    #[builtin("*"; PURE)]
    fn multiply(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        compute(cx, Operator::Multiply, a, b, more)
    }

    /// Divides `a` by each of the others. Integer division truncates, and by zero is an error.
    ///
    ///     (/ -7 2) ; => -3
    ///     (/ 7 2.0) ; => 3.5
    #[builtin("/"; PURE)]
    fn divide(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        compute(cx, Operator::Divide, a, b, more)
    }

    /// Gives the remainder of a division, which has the sign of `a`.
    ///
    ///     (% -7 2) ; => -1
    #[builtin("%"; PURE)]
    fn remainder(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        compute(cx, Operator::Remainder, a, b, more)
    }

    /// Gives the bits that all the integers have.
    ///
    ///     (& 0b1100 0b1010) ; => 8
    #[builtin("&"; PURE)]
    fn bit_and(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        on_bits(cx, a, b, more, |a, b| a.bitwise(Bitwise::And, b))
    }

    /// Gives the bits that any of the integers has.
    ///
    ///     (| 0b1100 0b1010) ; => 14
    #[builtin("|"; PURE)]
    fn bit_or(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        on_bits(cx, a, b, more, |a, b| a.bitwise(Bitwise::Or, b))
    }

    /// Gives the bits that an odd number of the integers have.
    ///
    ///     (^ 0b1100 0b1010) ; => 6
    #[builtin("^"; PURE)]
    fn bit_xor(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        on_bits(cx, a, b, more, |a, b| a.bitwise(Bitwise::Xor, b))
    }

    /// Shifts `n` left. The count is taken modulo the width of the result, 32 or 64.
    ///
    ///     (<< 1 3) ; => 8
    #[builtin("<<"; PURE)]
    fn shift_left(cx, n: Scalar, count: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        on_bits(cx, n, count, more, Scalar::shift_left)
    }

    /// Shifts `n` right, keeping the sign if the result's type has one.
    ///
    ///     (>> -8 1) ; => -4
    #[builtin(">>"; PURE)]
    fn shift_right(cx, n: Scalar, count: Scalar, more: Rest<'_, 'gc>) -> Scalar {
        on_bits(cx, n, count, more, Scalar::shift_right)
    }

    /// Whether each number is less than the next. Comparisons are exact across types.
    ///
    ///     (< 3 5 7) ; => true
    #[builtin("<"; PURE)]
    fn less(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order.is_some_and(Ordering::is_lt))
    }

    /// Whether each number is greater than the next.
    #[builtin(">"; PURE)]
    fn greater(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order.is_some_and(Ordering::is_gt))
    }

    /// Whether each number is at most the next.
    #[builtin("<="; PURE)]
    fn at_most(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order.is_some_and(Ordering::is_le))
    }

    /// Whether each number is at least the next.
    #[builtin(">="; PURE)]
    fn at_least(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order.is_some_and(Ordering::is_ge))
    }

    /// Whether the numbers are equal in value, whatever their types. Other atoms take `eq?`.
    ///
    ///     (== 3 3.0) ; => true
    #[builtin("=="; PURE)]
    fn equal(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order == Some(Ordering::Equal))
    }

    /// Whether each number differs from the next.
    ///
    ///     (!= 1 2 1) ; => true
    #[builtin("!="; PURE)]
    fn unequal(cx, a: Scalar, b: Scalar, more: Rest<'_, 'gc>) -> bool {
        ordered(cx, a, b, more, |order| order != Some(Ordering::Equal))
    }
}

#[inline(always)]
pub fn fold<'gc>(
    cx: Ctx<'gc>,
    mut result: Scalar,
    more: Rest<'_, 'gc>,
    mut combine: impl FnMut(Scalar, Scalar) -> Result<'gc, Scalar>,
) -> Result<'gc, Scalar> {
    for next in more.typed(cx) {
        result = combine(result, next?)?;
    }
    Ok(result)
}

#[inline(always)]
fn compute<'gc>(
    cx: Ctx<'gc>,
    operator: Operator,
    a: Scalar,
    b: Scalar,
    more: Rest<'_, 'gc>,
) -> Result<'gc, Scalar> {
    fold(cx, a.arithmetic(operator, b)?, more, |a, b| a.arithmetic(operator, b))
}

#[inline(always)]
fn on_bits<'gc>(
    cx: Ctx<'gc>,
    a: Scalar,
    b: Scalar,
    more: Rest<'_, 'gc>,
    operation: impl Fn(Scalar, Scalar) -> Option<Scalar>,
) -> Result<'gc, Scalar> {
    let mut result = operation(a, b).ok_or_else(|| match a.as_integer() {
        None => not_an_integer(cx, a, 0),
        Some(_) => not_an_integer(cx, b, 1),
    })?;
    for (next, index) in more.typed(cx).zip(2..) {
        let next = next?;
        result = operation(result, next).ok_or_else(|| not_an_integer(cx, next, index))?;
    }
    Ok(result)
}

#[cold]
pub fn not_an_integer(cx: Ctx<'_>, number: Scalar, index: usize) -> Error<'_> {
    Error::expected("an integer", number.value(cx))
        .argument(index)
        .hint("`long:` drops the fraction of a number")
}

/// Stops at the first pair that fails, as the original does, without checking what follows.
#[inline(always)]
fn ordered<'gc>(
    cx: Ctx<'gc>,
    a: Scalar,
    mut b: Scalar,
    more: Rest<'_, 'gc>,
    holds: impl Fn(Option<Ordering>) -> bool,
) -> Result<'gc, bool> {
    let mut so_far = holds(a.compare(b));
    let mut more = more.typed(cx);
    while so_far && let Some(next) = more.next().transpose()? {
        (so_far, b) = (holds(b.compare(next)), next);
    }
    Ok(so_far)
}
