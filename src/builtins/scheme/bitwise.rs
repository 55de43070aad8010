//! SRFI 151: exact integers as endless strings of bits in two's complement.

use std::cell::Cell;

use gc_arena::Collect;

use super::arithmetic::fold;
use crate::gc::{
    Argument, Array, Ctx, Error, List, Procedure, Ref, Rest, Result, State, Step, Tag, Value,
    Vector, builtins, kind,
};
use crate::number::Bitwise::{self, And, Or, Xor};
use crate::number::{BitField, BitsBuilder, ExactInteger, Number};

builtins! {
    SRFI_151 in Scheme;

    /// Flips every bit.
    ///
    ///     (bitwise-not 5) ; => -6
    #[builtin("bitwise-not"; PURE)]
    fn not(cx, i: ExactInteger<'gc>) -> Number<'gc> {
        i.0.complement(cx)
    }

    /// Gives the bits that all the integers have.
    ///
    ///     (bitwise-and 12 10) ; => 8
    #[builtin("bitwise-and"; PURE)]
    fn and(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        combine(cx, And, integers)
    }

    /// Gives the bits that any of the integers has.
    #[builtin("bitwise-ior"; PURE)]
    fn ior(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        combine(cx, Or, integers)
    }

    /// Gives the bits that an odd number of the integers have.
    #[builtin("bitwise-xor"; PURE)]
    fn xor(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        combine(cx, Xor, integers)
    }

    /// Gives the bits that an even number of the integers lack.
    #[builtin("bitwise-eqv"; PURE)]
    fn eqv(cx, integers: Rest<'_, 'gc>) -> Number<'gc> {
        let odd = combine(cx, Xor, integers)?;
        if integers.len() % 2 == 1 { Ok(odd) } else { odd.complement(cx) }
    }

    /// Gives the bits that `i` or `j` lacks.
    #[builtin("bitwise-nand"; PURE)]
    fn nand(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.bitwise(cx, And, j.0)?.complement(cx)
    }

    /// Gives the bits that both `i` and `j` lack.
    #[builtin("bitwise-nor"; PURE)]
    fn nor(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.bitwise(cx, Or, j.0)?.complement(cx)
    }

    /// Gives the bits that `i` lacks and `j` has.
    #[builtin("bitwise-andc1"; PURE)]
    fn andc1(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.complement(cx)?.bitwise(cx, And, j.0)
    }

    /// Gives the bits that `i` has and `j` lacks.
    #[builtin("bitwise-andc2"; PURE)]
    fn andc2(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.bitwise(cx, And, j.0.complement(cx)?)
    }

    /// Gives the bits that `i` lacks or `j` has.
    #[builtin("bitwise-orc1"; PURE)]
    fn orc1(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.complement(cx)?.bitwise(cx, Or, j.0)
    }

    /// Gives the bits that `i` has or `j` lacks.
    #[builtin("bitwise-orc2"; PURE)]
    fn orc2(cx, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> Number<'gc> {
        i.0.bitwise(cx, Or, j.0.complement(cx)?)
    }

    /// Takes each bit from `i` where `mask` has it, and otherwise from `j`.
    #[builtin("bitwise-if"; PURE)]
    fn merge(
        cx,
        mask: ExactInteger<'gc>,
        i: ExactInteger<'gc>,
        j: ExactInteger<'gc>,
    ) -> Number<'gc> {
        mask.0.select(cx, i.0, j.0)
    }

    /// Shifts left, or right if `count` is negative, which rounds down.
    ///
    ///     (arithmetic-shift -5 -1) ; => -3
    #[builtin("arithmetic-shift"; PURE)]
    fn arithmetic_shift(cx, i: ExactInteger<'gc>, count: ExactInteger<'gc>) -> Number<'gc> {
        let distance = match count.0 {
            Number::Small(n) => usize::try_from(n.unsigned_abs()).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        match count.0.is_negative() {
            true => i.0.shift_right(cx, distance),
            false => i.0.shift_left(cx, distance),
        }
    }

    /// Counts the ones of `i`, or its zeros if it is negative.
    #[builtin("bit-count"; PURE)]
    fn bit_count(cx, i: ExactInteger<'gc>) -> usize {
        i.0.bit_count(cx)
    }

    /// Gives the number of bits that `i` needs, not counting its sign.
    ///
    ///     (integer-length -256) ; => 8
    #[builtin("integer-length"; PURE)]
    fn integer_length(cx, i: ExactInteger<'gc>) -> usize {
        i.0.bit_length(cx)
    }

    /// Whether bit `index` is 1. The lowest is bit 0.
    #[builtin("bit-set?"; PURE)]
    fn is_bit_set(_cx, index: usize, i: ExactInteger<'gc>) -> bool {
        Ok(i.0.bit(index))
    }

    /// Gives `i` with bit `index` set if `bit` is true, and cleared if not.
    #[builtin("copy-bit"; PURE)]
    fn copy_bit(cx, index: usize, i: ExactInteger<'gc>, bit: bool) -> Number<'gc> {
        i.0.with_bit(cx, index, bit)
    }

    /// Gives `i` with the bits at two indices exchanged.
    #[builtin("bit-swap"; PURE)]
    fn bit_swap(cx, first: usize, second: usize, i: ExactInteger<'gc>) -> Number<'gc> {
        i.0.with_bit(cx, first, i.0.bit(second))?.with_bit(cx, second, i.0.bit(first))
    }

    /// Whether `i` has any bit of `mask`.
    #[builtin("any-bit-set?"; PURE)]
    fn any_bit_set(cx, mask: ExactInteger<'gc>, i: ExactInteger<'gc>) -> bool {
        Ok(!mask.0.bitwise(cx, And, i.0)?.is_zero())
    }

    /// Whether `i` has every bit of `mask`.
    #[builtin("every-bit-set?"; PURE)]
    fn every_bit_set(cx, mask: ExactInteger<'gc>, i: ExactInteger<'gc>) -> bool {
        Ok(mask.0.bitwise(cx, And, i.0.complement(cx)?)?.is_zero())
    }

    /// Gives the index of the lowest 1, or -1 for zero.
    #[builtin("first-set-bit"; PURE)]
    fn first_set_bit(_cx, i: ExactInteger<'gc>) -> i64 {
        Ok(i.0.lowest_set_bit().map_or(-1, |index| index as i64))
    }

    /// Gives the field of bits from `start` up to but not including `end`, shifted down.
    ///
    ///     (bit-field #b110100 2 5) ; => 5
    #[builtin("bit-field"; PURE)]
    fn bit_field(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> Number<'gc> {
        field(start, end)?.get(cx, i.0)
    }

    /// Whether any bit of the field is 1.
    #[builtin("bit-field-any?"; PURE)]
    fn field_any(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> bool {
        Ok(!field(start, end)?.get(cx, i.0)?.is_zero())
    }

    /// Whether every bit of the field is 1.
    #[builtin("bit-field-every?"; PURE)]
    fn field_every(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> bool {
        Ok(field(start, end)?.get(cx, i.0.complement(cx)?)?.is_zero())
    }

    /// Gives `i` with the field all zeros.
    #[builtin("bit-field-clear"; PURE)]
    fn field_clear(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> Number<'gc> {
        field(start, end)?.replace(cx, i.0, Number::ZERO)
    }

    /// Gives `i` with the field all ones.
    #[builtin("bit-field-set"; PURE)]
    fn field_set(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> Number<'gc> {
        field(start, end)?.replace(cx, i.0, Number::Small(-1))
    }

    /// Gives `i` with the lowest bits of `source` in the field.
    #[builtin("bit-field-replace"; PURE)]
    fn field_replace(
        cx,
        i: ExactInteger<'gc>,
        source: ExactInteger<'gc>,
        start: usize,
        end: usize,
    ) -> Number<'gc> {
        field(start, end)?.replace(cx, i.0, source.0)
    }

    /// Gives `i` with the field taken from the same place in `source`.
    #[builtin("bit-field-replace-same"; PURE)]
    fn field_replace_same(
        cx,
        i: ExactInteger<'gc>,
        source: ExactInteger<'gc>,
        start: usize,
        end: usize,
    ) -> Number<'gc> {
        field(start, end)?.replace(cx, i.0, source.0.shift_right(cx, start)?)
    }

    /// Gives `i` with the field rotated by `count` towards its high end.
    #[builtin("bit-field-rotate"; PURE)]
    fn field_rotate(
        cx,
        i: ExactInteger<'gc>,
        count: ExactInteger<'gc>,
        start: usize,
        end: usize,
    ) -> Number<'gc> {
        field(start, end)?.rotate(cx, i.0, count.0)
    }

    /// Gives `i` with the bits of the field in reverse order.
    #[builtin("bit-field-reverse"; PURE)]
    fn field_reverse(cx, i: ExactInteger<'gc>, start: usize, end: usize) -> Number<'gc> {
        field(start, end)?.reverse(cx, i.0)
    }

    /// Gives the bits as booleans, lowest first: `length` of them, or as many as `i` needs.
    ///
    ///     (bits->list 6) ; => (#f #t #t)
    #[builtin("bits->list")]
    fn bits_to_list(cx, i: ExactInteger<'gc>, length: Option<usize>) -> Value<'gc> {
        let length = length.map_or_else(|| i.0.bit_length(cx), Ok)?;
        cx.reserve(length.saturating_mul(4 * size_of::<Value>()))?;
        (0..length).rev().try_fold(Value::NULL, |list, index| {
            cx.work(1).map(|()| cx.cons(Value::bool(i.0.bit(index)), list))
        })
    }

    /// Like `bits->list`, but gives a vector.
    #[builtin("bits->vector")]
    fn bits_to_vector(cx, i: ExactInteger<'gc>, length: Option<usize>) -> Value<'gc> {
        let length = length.map_or_else(|| i.0.bit_length(cx), Ok)?;
        Ok(cx.vector_with(length, |index| Value::bool(i.0.bit(index)))?.into())
    }

    /// Gives the integer whose bits, lowest first, are the booleans of `list`.
    #[builtin("list->bits")]
    fn list_to_bits(cx, list: List<'gc>) -> Number<'gc> {
        from_booleans(cx, list.items(cx))
    }

    /// Like `list->bits`, but takes a vector.
    #[builtin("vector->bits")]
    fn vector_to_bits(cx, vector: Ref<'gc, Array<'gc, Vector>>) -> Number<'gc> {
        from_booleans(cx, vector.values().map(Ok))
    }

    /// Gives the integer whose bits, lowest first, are the arguments.
    ///
    ///     (bits #f #t #t) ; => 6
    #[builtin("bits")]
    fn bits(cx, booleans: Rest<'_, 'gc>) -> Number<'gc> {
        from_booleans(cx, booleans.iter().copied().map(Ok))
    }

    /// Calls `procedure` with each bit, as a boolean and lowest first, and the result so far.
    ///
    ///     (bitwise-fold cons '() 6) ; => (#t #t #f)
    #[builtin("bitwise-fold")]
    fn bitwise_fold(
        cx,
        procedure: Procedure<'gc>,
        seed: Value<'gc>,
        i: ExactInteger<'gc>,
    ) -> Step<'gc> {
        let length = Value::index(i.0.bit_length(cx)?);
        visit_bit(cx, seed, [procedure.0, i.0.value(cx), Value::index(0), length, Value::TRUE])
    }

    /// Calls `procedure` with each bit, as a boolean and lowest first.
    #[builtin("bitwise-for-each")]
    fn bitwise_for_each(cx, procedure: Procedure<'gc>, i: ExactInteger<'gc>) -> Step<'gc> {
        let length = Value::index(i.0.bit_length(cx)?);
        let state = [procedure.0, i.0.value(cx), Value::index(0), length, Value::FALSE];
        visit_bit(cx, Value::UNSPECIFIED, state)
    }

    /// Builds an integer from its lowest bit up. Until `stop` accepts the seed, `mapper` gives a
    /// bit from it and `successor` the next seed.
    ///
    ///     (bitwise-unfold (lambda (i) (= i 4)) odd? (lambda (i) (+ i 1)) 0) ; => 10
    #[builtin("bitwise-unfold")]
    fn bitwise_unfold(
        cx,
        stop: Procedure<'gc>,
        mapper: Procedure<'gc>,
        successor: Procedure<'gc>,
        seed: Value<'gc>,
    ) -> Step<'gc> {
        unfold_test(cx, seed, [stop.0, mapper.0, successor.0, seed, Value::NULL])
    }

    /// Gives a procedure that gives the next bit of `i` on each call, as a boolean and without end.
    #[builtin("make-bitwise-generator")]
    fn make_bitwise_generator(cx, i: ExactInteger<'gc>) -> Value<'gc> {
        Ok(cx.alloc(BitGenerator { integer: i.0, index: Cell::new(0) }).into())
    }
}

#[inline(always)]
fn combine<'gc>(cx: Ctx<'gc>, how: Bitwise, integers: Rest<'_, 'gc>) -> Result<'gc, Number<'gc>> {
    let identity = Number::Small(if matches!(how, And) { -1 } else { 0 });
    fold(cx, identity, integers, |ExactInteger(i)| i, |a, b| a.bitwise(cx, how, b))
}

fn field<'gc>(start: usize, end: usize) -> Result<'gc, BitField> {
    let backwards = || format!("the field ends at bit {end}, before its start at bit {start}");
    let width = end.checked_sub(start).ok_or_else(|| Error::new(Tag::Range, backwards()))?;
    Ok(BitField { start, width })
}

fn from_booleans<'gc>(
    cx: Ctx<'gc>,
    booleans: impl Iterator<Item = Result<'gc>>,
) -> Result<'gc, Number<'gc>> {
    let mut builder = BitsBuilder::default();
    for boolean in booleans {
        builder.push(cx, bool::from_value(cx, boolean?)?)?;
    }
    Ok(builder.finish(cx))
}

fn visit_bit<'gc>(
    cx: Ctx<'gc>,
    so_far: Value<'gc>,
    [procedure, integer, index, length, folds]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let is_fold = folds == Value::TRUE;
    if index == length {
        return Ok(Step::done(if is_fold { so_far } else { Value::UNSPECIFIED }));
    }
    let index = usize::from_value(cx, index)?;
    let arguments = [Value::bool(Number::from_value(cx, integer)?.bit(index)), so_far];
    let state = [procedure, integer, Value::index(index + 1), length, folds];
    Ok(Step::call(procedure, &arguments[..1 + usize::from(is_fold)]).then(visit_bit, state))
}

/// The state of an unfold is its three procedures, the seed, and the bits so far in reverse.
fn unfold_test<'gc>(
    _: Ctx<'gc>,
    seed: Value<'gc>,
    [stop, mapper, successor, _, done]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(Step::call(stop, &[seed]).then(unfold_map, [stop, mapper, successor, seed, done]))
}

fn unfold_map<'gc>(cx: Ctx<'gc>, stops: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [_, mapper, _, seed, done] = state;
    if stops == Value::FALSE {
        return Ok(Step::call(mapper, &[seed]).then(unfold_advance, state));
    }
    Ok(Step::done(from_booleans(cx, List(List(done).reversed(cx)?).items(cx))?.value(cx)))
}

fn unfold_advance<'gc>(
    cx: Ctx<'gc>,
    bit: Value<'gc>,
    [stop, mapper, successor, seed, done]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let done = cx.cons(Value::bool(bit != Value::FALSE), done);
    Ok(Step::call(successor, &[seed]).then(unfold_test, [stop, mapper, successor, seed, done]))
}

#[derive(Collect)]
#[collect(no_drop)]
struct BitGenerator<'gc> {
    integer: Number<'gc>,
    #[collect(require_static)]
    index: Cell<usize>,
}
kind!(BitGenerator<'gc>, "a procedure", call: next_bit);

fn next_bit<'gc>(cx: Ctx<'gc>, this: Value<'gc>, given: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    if !given.is_empty() {
        return Err(Error::arity(0, 0, given.len()));
    }
    let generator = Ref::<BitGenerator>::from_value(cx, this)?;
    let index = generator.index.replace(generator.index.get() + 1);
    Ok(Step::done(Value::bool(generator.integer.bit(index))))
}
