//! The procedures of SRFI 1 that call no others. The rest are in the prelude.

use super::bounds::Bounds;
use super::lists::{Spine, join, pair_at, skip};
use crate::gc::{Argument, Ctx, Error, List, ListBuilder, Pair, Rest, Result, Value, builtins};
use crate::runtime::{self, Values};

builtins! {
    LIST_LIBRARY in Scheme;

    /// Like `cons`, with its arguments the other way round.
    #[builtin("xcons")]
    fn xcons(cx, rest: Value<'gc>, item: Value<'gc>) -> Pair<'gc> {
        Ok(cx.pair(item, rest))
    }

    /// Like `list`, but the last argument is the tail.
    ///
    ///     (cons* 1 2 '(3)) ; => (1 2 3)
    #[builtin("cons*")]
    fn cons_all(cx, item: Value<'gc>, others: Rest<'_, 'gc>) -> Value<'gc> {
        let Some((&tail, middle)) = others.split_last() else { return Ok(item) };
        cx.work(middle.len())?;
        Ok(cx.cons(item, cx.list_onto(middle, tail)))
    }

    /// Makes a ring of its arguments.
    ///
    ///     (circular-list 'a 'b) ; => #0=(a b . #0#)
    #[builtin("circular-list")]
    fn circular_list(cx, items: Rest<'_, 'gc>) -> Value<'gc> {
        let Some((&item, others)) = items.split_first() else { return Ok(Value::NULL) };
        cx.work(others.len())?;
        let ring = cx.pair(item, Value::NULL);
        ring.set_cdr(cx, cx.list_onto(others, ring.into()));
        Ok(ring.into())
    }

    /// Tells whether following the cdrs of `value` never ends.
    #[builtin("circular-list?")]
    fn is_circular(cx, value: Value<'gc>) -> bool {
        Ok(Spine::of(cx, value)?.is_none())
    }

    /// Tells whether following the cdrs of `value` ends in something other than the empty list.
    ///
    ///     (dotted-list? '(a . b)) ; => #t
    #[builtin("dotted-list?")]
    fn is_dotted(cx, value: Value<'gc>) -> bool {
        Ok(Spine::of(cx, value)?.is_some_and(|spine| !spine.tail.ends_list()))
    }

    /// Tells whether `value` is anything but a pair.
    #[builtin("not-pair?")]
    fn is_not_pair(_cx, value: Value<'gc>) -> bool {
        Ok(!value.is_pair())
    }

    /// Like `null?`, but anything other than a pair or the empty list is an error.
    #[builtin("null-list?")]
    fn is_null_list(_cx, list: List<'gc>) -> bool {
        Ok(!list.0.is_pair())
    }

    /// Like `length`, but gives `#f` for a circular list.
    #[builtin("length+")]
    fn length_if_finite(cx, list: List<'gc>) -> Option<usize> {
        Spine::of(cx, list.0)?.map(|_| list.len(cx)).transpose()
    }

    /// Gives the first element of `list`.
    #[builtin("first")]
    fn first(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 0)?.car())
    }

    /// Gives the second element of `list`.
    #[builtin("second")]
    fn second(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 1)?.car())
    }

    /// Gives the third element of `list`.
    #[builtin("third")]
    fn third(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 2)?.car())
    }

    /// Gives the fourth element of `list`.
    #[builtin("fourth")]
    fn fourth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 3)?.car())
    }

    /// Gives the fifth element of `list`.
    #[builtin("fifth")]
    fn fifth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 4)?.car())
    }

    /// Gives the sixth element of `list`.
    #[builtin("sixth")]
    fn sixth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 5)?.car())
    }

    /// Gives the seventh element of `list`.
    #[builtin("seventh")]
    fn seventh(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 6)?.car())
    }

    /// Gives the eighth element of `list`.
    #[builtin("eighth")]
    fn eighth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 7)?.car())
    }

    /// Gives the ninth element of `list`.
    #[builtin("ninth")]
    fn ninth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 8)?.car())
    }

    /// Gives the tenth element of `list`.
    #[builtin("tenth")]
    fn tenth(cx, list: List<'gc>) -> Value<'gc> {
        Ok(pair_at(cx, list, 9)?.car())
    }

    /// Gives two values: the car and the cdr of `pair`.
    #[builtin("car+cdr")]
    fn car_and_cdr(cx, pair: Pair<'gc>) -> Value<'gc> {
        Ok(both(cx, pair.car(), pair.cdr()))
    }

    /// Makes a list of the first `count` elements of `list`.
    ///
    ///     (take '(a b c) 2) ; => (a b)
    #[builtin("take")]
    fn take(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        Ok(split(cx, list, count)?.0)
    }

    /// Gives what follows the first `count` elements of `list`.
    ///
    ///     (drop '(a b c) 2) ; => (c)
    #[builtin("drop")]
    fn drop_front(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        skip(cx, list, count)
    }

    /// Gives the last `count` elements of `list`.
    ///
    ///     (take-right '(a b c) 2) ; => (b c)
    #[builtin("take-right")]
    fn take_right(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        skip(cx, list, all_but(cx, list, count)?)
    }

    /// Makes a list of all but the last `count` elements of `list`.
    ///
    ///     (drop-right '(a b c) 2) ; => (a)
    #[builtin("drop-right")]
    fn drop_right(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        Ok(split(cx, list, all_but(cx, list, count)?)?.0)
    }

    /// Gives two values: what `take` gives, and what `drop` gives.
    #[builtin("split-at")]
    fn split_at(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        split(cx, list, count).map(|(front, back)| both(cx, front, back))
    }

    /// Like `take`, but cuts `list` itself short.
    #[builtin("take!")]
    fn take_in_place(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        Ok(cut(cx, list, count)?.0)
    }

    /// Like `drop-right`, but cuts `list` itself short.
    #[builtin("drop-right!")]
    fn drop_right_in_place(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        Ok(cut(cx, list, all_but(cx, list, count)?)?.0)
    }

    /// Like `split-at`, but cuts `list` itself in two.
    #[builtin("split-at!")]
    fn split_at_in_place(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        cut(cx, list, count).map(|(front, back)| both(cx, front, back))
    }

    /// Gives the last element of `list`.
    ///
    ///     (last '(a b c)) ; => c
    #[builtin("last")]
    fn last(cx, list: Pair<'gc>) -> Value<'gc> {
        Ok(final_pair(cx, list)?.car())
    }

    /// Gives the last pair of `list`.
    ///
    ///     (last-pair '(a b c)) ; => (c)
    #[builtin("last-pair")]
    fn last_pair(cx, list: Pair<'gc>) -> Pair<'gc> {
        final_pair(cx, list)
    }

    /// Like `append`, but links the lists themselves by changing their last pairs.
    #[builtin("append!")]
    fn append_in_place(cx, lists: Rest<'_, 'gc>) -> Value<'gc> {
        link(cx, &lists)
    }

    /// Appends the elements of `lists`.
    ///
    ///     (concatenate '((a) (b c) ())) ; => (a b c)
    #[builtin("concatenate")]
    fn concatenate(cx, lists: List<'gc>) -> Value<'gc> {
        join(cx, &lists.to_vec(cx)?).map_err(|error| error.argument(0))
    }

    /// Like `concatenate`, but links the lists themselves by changing their last pairs.
    #[builtin("concatenate!")]
    fn concatenate_in_place(cx, lists: List<'gc>) -> Value<'gc> {
        link(cx, &lists.to_vec(cx)?)
    }

    /// Like `reverse`, but reuses the pairs of `list`.
    #[builtin("reverse!")]
    fn reverse_in_place(cx, list: List<'gc>) -> Value<'gc> {
        turn_around(cx, list, Value::NULL)
    }

    /// Puts the elements of `list` before `tail`, in the opposite order.
    ///
    ///     (append-reverse '(2 1) '(3 4)) ; => (1 2 3 4)
    #[builtin("append-reverse")]
    fn append_reverse(cx, list: List<'gc>, tail: Value<'gc>) -> Value<'gc> {
        list.items(cx).try_fold(tail, |done, item| Ok(cx.cons(item?, done)))
    }

    /// Like `append-reverse`, but reuses the pairs of `list`.
    #[builtin("append-reverse!")]
    fn append_reverse_in_place(cx, list: List<'gc>, tail: Value<'gc>) -> Value<'gc> {
        turn_around(cx, list, tail)
    }

    /// Puts a pair of `key` and `value` before `alist`.
    ///
    ///     (alist-cons 'a 1 '((b . 2))) ; => ((a . 1) (b . 2))
    #[builtin("alist-cons")]
    fn alist_cons(cx, key: Value<'gc>, value: Value<'gc>, alist: Value<'gc>) -> Pair<'gc> {
        Ok(cx.pair(cx.cons(key, value), alist))
    }

    /// Copies `alist` and each pair in it.
    #[builtin("alist-copy")]
    fn alist_copy(cx, alist: List<'gc>) -> Value<'gc> {
        let mut copy = ListBuilder::default();
        for entry in alist.items(cx) {
            let entry = entry?;
            copy.push(cx, entry.as_pair().map_or(entry, |pair| cx.cons(pair.car(), pair.cdr())));
        }
        Ok(copy.finish())
    }
}

fn both<'gc>(cx: Ctx<'gc>, a: Value<'gc>, b: Value<'gc>) -> Value<'gc> {
    cx.array(Values, &[a, b]).into()
}

type Halves<'gc> = (Value<'gc>, Value<'gc>);

fn split<'gc>(cx: Ctx<'gc>, list: Value<'gc>, count: usize) -> Result<'gc, Halves<'gc>> {
    let back = skip(cx, list, count)?;
    let mut front = ListBuilder::default();
    for pair in std::iter::successors(list.as_pair(), |pair| pair.cdr().as_pair()).take(count) {
        cx.work(1)?;
        front.push(cx, pair.car());
    }
    Ok((front.finish(), back))
}

fn cut<'gc>(cx: Ctx<'gc>, list: Value<'gc>, count: usize) -> Result<'gc, Halves<'gc>> {
    let back = skip(cx, list, count)?;
    let Some(index) = count.checked_sub(1) else { return Ok((Value::NULL, back)) };
    runtime::set_cdr(cx, pair_at(cx, List(list), index)?, Value::NULL);
    Ok((list, back))
}

/// How many elements come before the last `count`.
fn all_but<'gc>(cx: Ctx<'gc>, list: Value<'gc>, count: usize) -> Result<'gc, usize> {
    let spine = Spine::of(cx, list)?.ok_or_else(|| Error::expected("a finite list", list))?;
    spine.len.checked_sub(count).ok_or_else(|| Bounds::list(spine.len).past_the_end("count", count))
}

fn final_pair<'gc>(cx: Ctx<'gc>, mut pair: Pair<'gc>) -> Result<'gc, Pair<'gc>> {
    let mut items = List(pair.into()).items(cx);
    while let Some(next) = items.next_pair()? {
        pair = next;
    }
    Ok(pair)
}

/// Finds every end before it changes any, so that a failure leaves the lists as they were.
fn link<'gc>(cx: Ctx<'gc>, lists: &[Value<'gc>]) -> Result<'gc> {
    let Some((&tail, linked)) = lists.split_last() else { return Ok(Value::NULL) };
    let mut ends = Vec::new();
    for &list in linked {
        if let Some(pair) = List::from_value(cx, list)?.0.as_pair() {
            ends.push((list, final_pair(cx, pair)?));
        }
    }
    Ok(ends.into_iter().rev().fold(tail, |joined, (list, end)| {
        runtime::set_cdr(cx, end, joined);
        list
    }))
}

fn turn_around<'gc>(cx: Ctx<'gc>, list: List<'gc>, tail: Value<'gc>) -> Result<'gc> {
    list.len(cx)?;
    let (mut rest, mut done) = (list.0, tail);
    while let Some(pair) = rest.as_pair() {
        rest = pair.cdr();
        runtime::set_cdr(cx, pair, done);
        done = pair.into();
    }
    Ok(done)
}
