//! List functions that call no procedure. All take `null` and `()` as lists of no elements, and
//! all but `list` give `null` for one.

use crate::equality;
use crate::gc::{Ctx, Error, Language, List, ListBuilder, Rest, Result, Tag, Value, builtins};
use crate::number::Integer;

builtins! {
    LISTS in Bombardo;

    /// Makes a list of its arguments. With none it gives `()`.
    ///
    ///     (list 1 `b "c") ; => (1 b "c")
    ///     (list) ; => ()
    #[builtin("list")]
    fn list_of(cx, items: Rest<'_, 'gc>) -> Value<'gc> {
        cx.work(items.len())?;
        Ok(if items.is_empty() { Value::EMPTY } else { cx.list(&items) })
    }

    /// Gives the number of elements of `list`.
    ///
    ///     (length `(a b c)) ; => 3
    ///     (length null) ; => 0
    #[builtin("length")]
    fn length(cx, list: List<'gc>) -> usize {
        list.len(cx)
    }

    /// Gives the element at `index`, counting from zero. The index comes first.
    ///
    ///     (get 1 `(a b c)) ; => b
    #[builtin("get")]
    fn get(cx, index: Integer, list: List<'gc>) -> Value<'gc> {
        element(cx, list, index.0)
    }

    /// Gives the last pair of `list`, not its last element.
    ///
    ///     (last `(a b c)) ; => (c)
    #[builtin("last")]
    fn last(cx, list: List<'gc>) -> Value<'gc> {
        let (mut items, mut found) = (list.items(cx), Value::NULL);
        while let Some(pair) = items.next_pair()? {
            found = pair.value();
        }
        Ok(found)
    }

    /// Gives a new list of the elements of all the `lists`. It shares no pair with them.
    ///
    ///     (append `(a) null `(b c)) ; => (a b c)
    #[builtin("append")]
    fn append(cx, lists: Rest<'_, 'gc>) -> Value<'gc> {
        let mut joined = ListBuilder::default();
        for list in lists.typed::<List>(cx) {
            for item in list?.items(cx) {
                joined.push(cx, item?);
            }
            cx.work(16)?;
        }
        Ok(joined.finish())
    }

    /// Gives a new list of the same elements, last to first.
    ///
    ///     (reverse `(a b c)) ; => (c b a)
    #[builtin("reverse")]
    fn reverse(cx, list: List<'gc>) -> Value<'gc> {
        list.reversed(cx)
    }

    /// Tells whether some element of `list` is `eq?` to `item`.
    ///
    ///     (contains? `(a (b c)) `(b c)) ; => true
    #[builtin("contains?")]
    fn contains(cx, list: List<'gc>, item: Value<'gc>) -> bool {
        for candidate in list.items(cx) {
            if equality::equal(cx, candidate?, item, Language::Bombardo)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A cyclic list has every index, so whole turns of its ring are skipped.
fn element<'gc>(cx: Ctx<'gc>, list: List<'gc>, index: i64) -> Result<'gc> {
    let Ok(mut remaining) = u64::try_from(index) else {
        return Err(Error::new(Tag::Range, format!("index {index} is negative")));
    };
    let (mut rest, mut walked) = (list.0, 0_u64);
    let (mut landmark, mut landmark_at) = (Value::NULL, 0);
    while let Some(pair) = rest.as_pair() {
        if rest == landmark {
            remaining %= walked - landmark_at;
        }
        if remaining == 0 {
            return Ok(pair.car());
        }
        if walked.is_power_of_two() {
            (landmark, landmark_at) = (rest, walked);
        }
        if walked % 64 == 63 {
            cx.work(64)?;
        }
        (rest, walked, remaining) = (pair.cdr(), walked + 1, remaining - 1);
    }
    Err(Error::new(Tag::Range, format!("index {index} is past the end of a {walked}-element list"))
        .hint("indices start at 0, so the last is one less than the length"))
}
