//! List functions that call a procedure on each element.
//!
//! They check the whole list before the first call, and then follow it as it stands. A continuation
//! may resume any step a second time, so results go into a buffer that is only ever added to: a
//! step that finds more there than it left goes on in a copy of its own part.

use std::cell::Cell;

use gc_arena::Collect;

use super::sort::Sorter;
use crate::gc::{
    Array, Ctx, Error, List, Procedure, Ref, Result, State, Step, Value, array_kind, builtins,
};

/// Only `true` means anything here. Any other value is an extra argument, and so is ignored.
type Skip<'gc> = Option<Value<'gc>>;

builtins! {
    TRAVERSAL in Bombardo;

    /// Calls `procedure` on each element in turn, and gives `null`. If `skip-nulls` is `true`, it
    /// passes over elements that are `null`.
    ///
    ///     (define $sum 0)
    ///     (each `(1 null 2) (lambda [$n] (set! $sum (+ $sum $n))) true)
    ///     $sum ; => 3
    #[builtin("each")]
    fn each(cx, list: List<'gc>, procedure: Procedure<'gc>, skip_nulls: Skip<'gc>) -> Step<'gc> {
        list.len(cx)?;
        let skip_nulls = Value::bool(skip_nulls == Some(Value::TRUE));
        each_next(cx, Value::NULL, [procedure.0, list.0, skip_nulls, Value::NULL, Value::NULL])
    }

    /// Gives a list of the results of calling `procedure` on each element in turn. If `skip-nulls`
    /// is `true`, it leaves out elements and results that are `null`.
    ///
    ///     (map `(1 2 3) (lambda [$n] (* $n $n))) ; => (1 4 9)
    ///     (map `((a) null (b c)) cdr true) ; => ((c))
    #[builtin("map")]
    fn map(cx, list: List<'gc>, procedure: Procedure<'gc>, skip_nulls: Skip<'gc>) -> Step<'gc> {
        let results = Results::with_room(cx, list.len(cx)?)?;
        map_next(cx, procedure.0, list.0, results, skip_nulls == Some(Value::TRUE))
    }

    /// Gives a list of the elements for which `keep` gives `true`. If `skip-nulls` is `true`, it
    /// leaves out elements that are `null` without asking.
    ///
    ///     (filter `(a 1 b 2) symbol?) ; => (a b)
    #[builtin("filter")]
    fn filter(cx, list: List<'gc>, keep: Procedure<'gc>, skip_nulls: Skip<'gc>) -> Step<'gc> {
        let results = Results::with_room(cx, list.len(cx)?)?;
        match skip_nulls {
            Some(Value::TRUE) => filter_next::<true>(cx, keep.0, list.0, results),
            _ => filter_next::<false>(cx, keep.0, list.0, results),
        }
    }

    /// Calls `(procedure total element)` on each element in turn. The total is `initial` at first,
    /// and then the previous result.
    ///
    ///     (fold `(1 2 3) 10 -) ; => 4
    #[builtin("fold")]
    fn fold(cx, list: List<'gc>, initial: Value<'gc>, procedure: Procedure<'gc>) -> Step<'gc> {
        list.len(cx)?;
        fold_next(cx, initial, [procedure.0, list.0, Value::NULL, Value::NULL, Value::NULL])
    }

    /// Gives a new list in the order of `less`, which tells whether its first argument belongs
    /// before its second. Elements that tie keep their order.
    ///
    ///     (sort `(3 1 2) <) ; => (1 2 3)
    #[builtin("sort")]
    fn sort(cx, list: List<'gc>, less: Procedure<'gc>) -> Step<'gc> {
        Sorter::start(cx, list, less)
    }
}

// The parts of `each` and `fold` that are needed when the compiler makes a loop of one.
builtins! {
    _INTERNAL in Bombardo;

    /// Checks the list.
    #[builtin("each")]
    fn start_each(cx, list: List<'gc>) -> Value<'gc> {
        list.len(cx).map(|_| list.0)
    }

    /// Checks the list.
    #[builtin("fold")]
    fn start_fold(cx, list: List<'gc>) -> Value<'gc> {
        list.len(cx).map(|_| list.0)
    }

    /// Does the turns that are left.
    #[builtin("each")]
    fn finish_each(cx, rest: Value<'gc>, result: Value<'gc>, procedure: Value<'gc>) -> Step<'gc> {
        each_next(cx, result, [procedure, rest, Value::NULL, Value::NULL, Value::NULL])
    }

    /// Does the turns that are left.
    #[builtin("fold")]
    fn finish_fold(cx, rest: Value<'gc>, total: Value<'gc>, procedure: Value<'gc>) -> Step<'gc> {
        fold_next(cx, total, [procedure, rest, Value::NULL, Value::NULL, Value::NULL])
    }
}

/// The next element and the list after it.
#[inline(always)]
fn advance<'gc>(
    cx: Ctx<'gc>,
    list: Value<'gc>,
    skip_nulls: bool,
) -> Result<'gc, Option<(Value<'gc>, Value<'gc>)>> {
    match list.as_pair() {
        Some(pair) if !(skip_nulls && pair.car().is_null()) => Ok(Some((pair.car(), pair.cdr()))),
        None if list.ends_list() => Ok(None),
        _ => advance_past_nulls(cx, list),
    }
}

/// Also reports a list that a call has made improper.
#[cold]
fn advance_past_nulls<'gc>(
    cx: Ctx<'gc>,
    list: Value<'gc>,
) -> Result<'gc, Option<(Value<'gc>, Value<'gc>)>> {
    let mut items = List(list).items(cx);
    let item = items.find(|item| !matches!(item, Ok(Value::NULL))).transpose()?;
    Ok(item.map(|item| (item, items.rest())))
}

/// The answer of a predicate.
#[inline]
pub(super) fn verdict(answer: Value<'_>) -> Result<'_, bool> {
    answer.as_bool().ok_or_else(|| Error::expected("a boolean from the predicate", answer))
}

fn each_next<'gc>(cx: Ctx<'gc>, _: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [procedure, list, skip_nulls, ..] = state;
    Ok(match advance(cx, list, skip_nulls == Value::TRUE)? {
        Some((item, rest)) => {
            Step::call(procedure, &[item]).then(each_next, [procedure, rest, skip_nulls])
        }
        None => Step::done(Value::NULL),
    })
}

fn fold_next<'gc>(cx: Ctx<'gc>, total: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [procedure, list, ..] = state;
    Ok(match advance(cx, list, false)? {
        Some((item, rest)) => {
            Step::call(procedure, &[total, item]).then(fold_next, [procedure, rest])
        }
        None => Step::done(total),
    })
}

#[inline(always)]
fn map_next<'gc>(
    cx: Ctx<'gc>,
    procedure: Value<'gc>,
    list: Value<'gc>,
    results: Results<'gc>,
    skip_nulls: bool,
) -> Result<'gc, Step<'gc>> {
    let Some((item, rest)) = advance(cx, list, skip_nulls)? else { return results.finish(cx) };
    let [buffer, count] = results.save();
    let state = [procedure, rest, buffer, count, Value::bool(skip_nulls)];
    Ok(Step::call(procedure, &[item]).then(map_resume, state))
}

fn map_resume<'gc>(cx: Ctx<'gc>, result: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [procedure, list, buffer, count, skip_nulls] = state;
    let (mut results, skip_nulls) = (Results::restore(buffer, count), skip_nulls == Value::TRUE);
    if !(skip_nulls && result.is_null()) {
        results.push(cx, result)?;
    }
    map_next(cx, procedure, list, results, skip_nulls)
}

#[inline(always)]
fn filter_next<'gc, const SKIP_NULLS: bool>(
    cx: Ctx<'gc>,
    keep: Value<'gc>,
    list: Value<'gc>,
    results: Results<'gc>,
) -> Result<'gc, Step<'gc>> {
    let Some((item, rest)) = advance(cx, list, SKIP_NULLS)? else { return results.finish(cx) };
    let [buffer, count] = results.save();
    let state = [keep, rest, buffer, count, item];
    Ok(Step::call(keep, &[item]).then(filter_resume::<SKIP_NULLS>, state))
}

fn filter_resume<'gc, const SKIP_NULLS: bool>(
    cx: Ctx<'gc>,
    answer: Value<'gc>,
    [keep, list, buffer, count, item]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let mut results = Results::restore(buffer, count);
    if verdict(answer)? {
        results.push(cx, item)?;
    }
    filter_next::<SKIP_NULLS>(cx, keep, list, results)
}

#[derive(Collect)]
#[collect(require_static)]
struct Buffer {
    written: Cell<usize>,
}
array_kind!(Buffer, "the results of a traversal");

/// The first `count` items of a buffer, which never change.
struct Results<'gc> {
    buffer: Ref<'gc, Array<'gc, Buffer>>,
    count: usize,
}

impl<'gc> Results<'gc> {
    fn with_room(cx: Ctx<'gc>, room: usize) -> Result<'gc, Self> {
        cx.reserve(room * size_of::<Value>())?;
        let buffer = cx.array_with(Buffer { written: Cell::new(0) }, room, |_| Value::NULL);
        Ok(Results { buffer, count: 0 })
    }

    #[inline]
    fn save(&self) -> [Value<'gc>; 2] {
        [self.buffer.into(), Value::index(self.count)]
    }

    #[inline]
    fn restore(buffer: Value<'gc>, count: Value<'gc>) -> Self {
        let (buffer, count) = buffer.downcast().zip(count.as_index()).expect("saved results");
        Results { buffer, count }
    }

    #[inline]
    fn push(&mut self, cx: Ctx<'gc>, item: Value<'gc>) -> Result<'gc, ()> {
        if self.buffer.written.get() != self.count || self.count == self.buffer.items().len() {
            self.move_to_copy(cx)?;
        }
        self.buffer.items()[self.count].set(cx, item);
        self.count += 1;
        self.buffer.written.set(self.count);
        Ok(())
    }

    #[cold]
    fn move_to_copy(&mut self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        let copy = Self::with_room(cx, 2 * self.count + 1)?.buffer;
        for (field, item) in copy.items().iter().zip(self.buffer.values().take(self.count)) {
            field.set(cx, item);
        }
        self.buffer = copy;
        Ok(())
    }

    #[inline(never)]
    fn finish(self, cx: Ctx<'gc>) -> Result<'gc, Step<'gc>> {
        collect(cx, self.buffer.values().take(self.count), Ok).map(Step::done)
    }
}

/// A list of what `convert` makes of each of `items`, within the limits.
pub(super) fn collect<'gc, T>(
    cx: Ctx<'gc>,
    items: impl DoubleEndedIterator<Item = T>,
    convert: impl Fn(T) -> Result<'gc>,
) -> Result<'gc> {
    items.rev().try_fold(Value::NULL, |rest, item| {
        cx.work(1)?;
        Ok(cx.cons(convert(item)?, rest))
    })
}
