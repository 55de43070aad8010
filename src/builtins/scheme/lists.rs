//! The standard's list procedures, but for `map` and `for-each`, which are in the prelude.

use super::bounds::Bounds;
use crate::equality;
use crate::gc::{
    Argument, Ctx, Error, Language, List, ListBuilder, Pair, Procedure, Rest, Result, State, Step,
    Value, builtins,
};
use crate::runtime;

builtins! {
    LISTS in Scheme;

    /// Tells whether `value` is the empty list.
    #[builtin("null?")]
    fn is_null(_cx, value: Value<'gc>) -> bool {
        Ok(value.is_null())
    }

    /// Tells whether `value` is a chain of pairs that ends in the empty list.
    ///
    ///     (list? '(a b)) ; => #t
    ///     (list? '(a . b)) ; => #f
    #[builtin("list?", "proper-list?")]
    fn is_list(cx, value: Value<'gc>) -> bool {
        Ok(Spine::of(cx, value)?.is_some_and(|spine| spine.tail.ends_list()))
    }

    /// Makes a list of its arguments.
    ///
    ///     (list 1 (+ 1 1) 'three) ; => (1 2 three)
    #[builtin("list")]
    fn list_of(cx, items: Rest<'_, 'gc>) -> Value<'gc> {
        cx.work(items.len())?;
        Ok(cx.list(&items))
    }

    /// Makes a list of `count` elements, each `fill`, or 0.
    ///
    ///     (make-list 3 'x) ; => (x x x)
    #[builtin("make-list")]
    fn make_list(cx, count: usize, fill: Option<Value<'gc>>) -> Value<'gc> {
        let fill = fill.unwrap_or(Value::small(0));
        list_from(cx, std::iter::repeat_n(fill, count))
    }

    /// Gives the number of elements of `list`.
    ///
    ///     (length '(a (b c) d)) ; => 3
    #[builtin("length")]
    fn length(cx, list: List<'gc>) -> usize {
        list.len(cx)
    }

    /// Joins lists. The last argument is shared, not copied, and need not be a list.
    ///
    ///     (append '(a) '() '(b c)) ; => (a b c)
    ///     (append '(a) 'b) ; => (a . b)
    #[builtin("append")]
    fn append(cx, lists: Rest<'_, 'gc>) -> Value<'gc> {
        join(cx, &lists)
    }

    /// Gives a new list with the elements of `list` in the opposite order.
    ///
    ///     (reverse '(1 (2 3) 4)) ; => (4 (2 3) 1)
    #[builtin("reverse")]
    fn reverse(cx, list: List<'gc>) -> Value<'gc> {
        list.reversed(cx)
    }

    /// Gives what follows the first `count` elements of `list`.
    ///
    ///     (list-tail '(a b c) 2) ; => (c)
    #[builtin("list-tail")]
    fn list_tail(cx, list: Value<'gc>, count: usize) -> Value<'gc> {
        skip(cx, list, count)
    }

    /// Gives the element of `list` at `index`, counting from zero.
    ///
    ///     (list-ref '(a b c) 1) ; => b
    #[builtin("list-ref")]
    fn list_ref(cx, list: List<'gc>, index: usize) -> Value<'gc> {
        Ok(pair_at(cx, list, index)?.car())
    }

    /// Replaces the element of `list` at `index`.
    #[builtin("list-set!")]
    fn list_set(cx, list: List<'gc>, index: usize, value: Value<'gc>) -> () {
        runtime::set_car(cx, pair_at(cx, list, index)?, value);
        Ok(())
    }

    /// Copies the pairs of `list`, and shares its elements and whatever ends it.
    ///
    ///     (list-copy '(1 2 . 3)) ; => (1 2 . 3)
    #[builtin("list-copy")]
    fn list_copy(cx, list: Value<'gc>) -> Value<'gc> {
        let (mut items, mut copy) = (List(list).items(cx), ListBuilder::default());
        while let Some(pair) = items.next_pair()? {
            copy.push(cx, pair.car());
        }
        Ok(copy.finish_with(cx, items.rest()))
    }

    /// Gives the part of `list` that starts with an element `eq?` to `item`, or `#f`.
    ///
    ///     (memq 'b '(a b c)) ; => (b c)
    #[builtin("memq")]
    fn memq(cx, item: Value<'gc>, list: List<'gc>) -> Value<'gc> {
        Search::Elements.run(cx, list, |other| Ok(item == other))
    }

    /// Like `memq`, but compares with `eqv?`.
    ///
    ///     (memv 1/2 '(0 1/2 1)) ; => (1/2 1)
    #[builtin("memv")]
    fn memv(cx, item: Value<'gc>, list: List<'gc>) -> Value<'gc> {
        Search::Elements.by_eqv(cx, item, list)
    }

    /// Like `memq`, but compares with `(same? item element)`, or with `equal?`.
    ///
    ///     (member "b" '("a" "b")) ; => ("b")
    ///     (member 2 '(1 2 3) <) ; => (3)
    #[builtin("member")]
    fn member(cx, item: Value<'gc>, list: List<'gc>, same: Option<Procedure<'gc>>) -> Step<'gc> {
        Search::Elements.by(cx, item, list, same)
    }

    /// Gives the first pair in `alist` whose car is `eq?` to `key`, or `#f`.
    ///
    ///     (assq 'b '((a 1) (b 2))) ; => (b 2)
    #[builtin("assq")]
    fn assq(cx, key: Value<'gc>, alist: List<'gc>) -> Value<'gc> {
        Search::Keys.run(cx, alist, |other| Ok(key == other))
    }

    /// Like `assq`, but compares with `eqv?`.
    ///
    ///     (assv 2.5 '((2 . a) (2.5 . b))) ; => (2.5 . b)
    #[builtin("assv")]
    fn assv(cx, key: Value<'gc>, alist: List<'gc>) -> Value<'gc> {
        Search::Keys.by_eqv(cx, key, alist)
    }

    /// Like `assq`, but compares with `(same? key car)`, or with `equal?`.
    ///
    ///     (assoc 2.0 '((1 . one) (2 . two)) =) ; => (2 . two)
    #[builtin("assoc")]
    fn assoc(cx, key: Value<'gc>, alist: List<'gc>, same: Option<Procedure<'gc>>) -> Step<'gc> {
        Search::Keys.by(cx, key, alist, same)
    }
}

/// A finite chain of pairs.
pub struct Spine<'gc> {
    pub len: usize,
    /// The first cdr that is not a pair.
    pub tail: Value<'gc>,
}

impl<'gc> Spine<'gc> {
    /// `None` if the chain is cyclic.
    pub fn of(cx: Ctx<'gc>, list: Value<'gc>) -> Result<'gc, Option<Self>> {
        let (mut items, mut len) = (List(list).items(cx), 0);
        loop {
            match items.next_pair() {
                Ok(Some(_)) => len += 1,
                Ok(None) => return Ok(Some(Spine { len, tail: items.rest() })),
                Err(error) if error.as_halt().is_some() => return Err(error),
                Err(_) => return Ok(None),
            }
        }
    }
}

/// A list of a length that a program chose.
pub fn list_from<'gc>(
    cx: Ctx<'gc>,
    items: impl DoubleEndedIterator<Item = Value<'gc>>,
) -> Result<'gc> {
    cx.reserve(items.size_hint().0.saturating_mul(4 * size_of::<Value>()))?;
    items.rev().try_fold(Value::NULL, |rest, item| cx.work(1).map(|()| cx.cons(item, rest)))
}

pub fn join<'gc>(cx: Ctx<'gc>, lists: &[Value<'gc>]) -> Result<'gc> {
    let Some((&last, copied)) = lists.split_last() else { return Ok(Value::NULL) };
    let mut joined = ListBuilder::default();
    for (position, &list) in copied.iter().enumerate() {
        let mut count = 0;
        for item in List::from_value(cx, list).map_err(|e| e.argument(position))?.items(cx) {
            joined.push(cx, item?);
            count += 1;
        }
        // A walk reports its work in batches, so many short lists would report none.
        cx.work(count % 64)?;
    }
    Ok(joined.finish_with(cx, last))
}

/// What is left after at most `count` cdrs, and how many there were.
#[inline]
fn advance<'gc>(cx: Ctx<'gc>, list: Value<'gc>, count: usize) -> Result<'gc, (Value<'gc>, usize)> {
    let mut rest = list;
    for taken in 0..count {
        let Some(pair) = rest.as_pair() else { return Ok((rest, taken)) };
        if taken % 64 == 63 {
            cx.work(64)?;
        }
        rest = pair.cdr();
    }
    Ok((rest, count))
}

/// What follows the first `count` pairs. The list may be dotted or cyclic.
pub fn skip<'gc>(cx: Ctx<'gc>, list: Value<'gc>, count: usize) -> Result<'gc> {
    let (rest, taken) = advance(cx, list, count)?;
    if taken < count {
        List::from_value(cx, list).map_err(|error| error.argument(0))?;
        return Err(Bounds::list(taken).past_the_end("position", count));
    }
    Ok(rest)
}

pub fn pair_at<'gc>(cx: Ctx<'gc>, list: List<'gc>, index: usize) -> Result<'gc, Pair<'gc>> {
    let (rest, taken) = advance(cx, list.0, index)?;
    rest.as_pair().ok_or_else(|| Bounds::list(taken).bad_index(index))
}

/// What `member` and its kin compare, and what `assoc` and its kin do.
#[derive(Clone, Copy, PartialEq)]
enum Search {
    Elements,
    Keys,
}

impl Search {
    /// The pair whose car is compared at this point of the list. It is also the result.
    #[inline(always)]
    fn candidate<'gc>(self, link: Pair<'gc>, list: Value<'gc>) -> Result<'gc, Pair<'gc>> {
        match self {
            Search::Elements => Ok(link),
            Search::Keys => link
                .car()
                .as_pair()
                .ok_or_else(|| Error::expected("a list of pairs", list).argument(1)),
        }
    }

    fn not_found<'gc>(tail: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
        if tail.ends_list() {
            return Ok(Value::FALSE);
        }
        Err(Error::expected("a proper list", list).argument(1))
    }

    #[inline(always)]
    fn run<'gc>(
        self,
        cx: Ctx<'gc>,
        list: List<'gc>,
        matches: impl Fn(Value<'gc>) -> Result<'gc, bool>,
    ) -> Result<'gc> {
        let mut items = list.items(cx);
        while let Some(link) = items.next_pair()? {
            let candidate = self.candidate(link, list.0)?;
            if matches(candidate.car())? {
                return Ok(candidate.into());
            }
        }
        Self::not_found(items.rest(), list.0)
    }

    #[inline(always)]
    fn by_eqv<'gc>(self, cx: Ctx<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        if equals_only_itself(item) {
            return self.run(cx, list, |other| Ok(item == other));
        }
        self.run(cx, list, |other| Ok(equality::eqv(item, other)))
    }

    #[inline(always)]
    fn by<'gc>(
        self,
        cx: Ctx<'gc>,
        item: Value<'gc>,
        list: List<'gc>,
        same: Option<Procedure<'gc>>,
    ) -> Result<'gc, Step<'gc>> {
        let found = match same {
            Some(same) => return self.ask(same.0, item, list.0, list.0),
            None if equals_only_itself(item) => self.run(cx, list, |other| Ok(item == other)),
            None => self.run(cx, list, |other| equality::equal(cx, item, other, Language::Scheme)),
        };
        found.map(Step::done)
    }

    /// Calls `same` on the first candidate of `rest`.
    fn ask<'gc>(
        self,
        same: Value<'gc>,
        item: Value<'gc>,
        list: Value<'gc>,
        rest: Value<'gc>,
    ) -> Result<'gc, Step<'gc>> {
        let Some(link) = rest.as_pair() else { return Self::not_found(rest, list).map(Step::done) };
        let candidate = self.candidate(link, list)?;
        let state = [same, item, list, link.cdr(), candidate.into()];
        let call = Step::call(same, &[item, candidate.car()]);
        Ok(match self {
            Search::Elements => {
                call.then(|_, is, state| Search::Elements.answered(is, state), state)
            }
            Search::Keys => call.then(|_, is, state| Search::Keys.answered(is, state), state),
        })
    }

    fn answered<'gc>(
        self,
        is_same: Value<'gc>,
        [same, item, list, rest, candidate]: State<'gc>,
    ) -> Result<'gc, Step<'gc>> {
        if is_same != Value::FALSE {
            return Ok(Step::done(candidate));
        }
        let who = if self == Search::Keys { "assoc" } else { "member" };
        self.ask(same, item, list, rest).map_err(|error| error.within(who))
    }
}

/// The common keys for which `equal?`, `eqv?` and `eq?` all agree.
#[inline(always)]
pub fn equals_only_itself(key: Value<'_>) -> bool {
    key.as_fixnum().is_some() || key.as_symbol().is_some() || key.as_char().is_some()
}
