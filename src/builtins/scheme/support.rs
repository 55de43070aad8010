//! What the procedures in `lib/scheme` use to check their arguments and to walk several lists at
//! once. Each takes the name of the procedure to blame, so that a report never names a helper.

use crate::gc::{
    Argument, Body, Ctx, Error, List, ListBuilder, Pair, Ref, Rest, Result, Str, Symbol, Value,
    builtins,
};

builtins! {
    SUPPORT in Scheme;

    /// Raises a type error: `who` expected what `noun` says, but got `value`.
    #[builtin("%expected")]
    fn expected(_cx, who: Symbol<'gc>, noun: Ref<'gc, Str>, value: Value<'gc>) -> () {
        Err(blame(who, Error::expected(noun.text().to_str().into_owned(), value)))
    }

    /// Calls a built-in that calls nothing itself, and blames `who` for its errors.
    #[builtin("%as")]
    fn call_as(cx, who: Symbol<'gc>, builtin: Value<'gc>, operands: Rest<'_, 'gc>) -> Value<'gc> {
        let Some(Body::Plain(body)) = builtin.as_builtin().map(|builtin| builtin.body) else {
            return Err(Error::expected("a plain built-in", builtin));
        };
        body(cx, &operands).map_err(|error| blame(who, error))
    }

    /// Gives the empty list if `tail`, where a walk of `list` stopped, is a proper end.
    #[builtin("%end")]
    fn end(_cx, who: Symbol<'gc>, tail: Value<'gc>, list: Value<'gc>) -> Value<'gc> {
        check_end(who, tail, list).map(|()| Value::NULL)
    }

    /// Checks that `count` is an exact integer, 0 or more.
    #[builtin("%check-count")]
    fn check_count(cx, who: Symbol<'gc>, count: Value<'gc>) -> usize {
        usize::from_value(cx, count).map_err(|error| blame(who, error))
    }

    /// Checks that `options`, which follow `required` arguments, are at most `allowed`.
    #[builtin("%check-options")]
    fn check_options(
        cx, who: Symbol<'gc>, required: usize, allowed: usize, options: List<'gc>
    ) -> () {
        limit_options(cx, who, required, allowed, options)
    }

    /// Gives the one optional argument that may follow `required` others, or `default`.
    #[builtin("%option")]
    fn option(
        cx, who: Symbol<'gc>, required: usize, options: List<'gc>, default: Value<'gc>
    ) -> Value<'gc> {
        limit_options(cx, who, required, 1, options)?;
        Ok(options.0.as_pair().map_or(default, Pair::car))
    }

    /// Gives the first element of each of `lists`, and then `last`; or `#f` if a list has ended.
    #[builtin("%cars")]
    fn cars(cx, who: Symbol<'gc>, lists: List<'gc>, last: Option<Value<'gc>>) -> Value<'gc> {
        let (mut items, mut has_ended) = (ListBuilder::default(), false);
        for list in lists.items(cx) {
            let list = list?;
            match list.as_pair() {
                Some(pair) => _ = items.push(cx, pair.car()),
                None => has_ended = check_end(who, list, list).map(|()| true)?,
            }
        }
        Ok(if has_ended { Value::FALSE } else { items.finish_with(cx, cx.list(last.as_slice())) })
    }

    /// Gives the cdr of each of `lists`.
    #[builtin("%cdrs")]
    fn cdrs(cx, lists: List<'gc>) -> Value<'gc> {
        let mut tails = ListBuilder::default();
        for list in lists.items(cx) {
            tails.push(cx, Pair::from_value(cx, list?)?.cdr());
        }
        Ok(tails.finish())
    }
}

#[cold]
fn blame<'gc>(who: Symbol<'gc>, mut error: Error<'gc>) -> Error<'gc> {
    // The position was among the helper's arguments, which the user has not seen.
    error.0.argument = None;
    error.within(who.name().to_owned())
}

fn check_end<'gc>(who: Symbol<'gc>, tail: Value<'gc>, list: Value<'gc>) -> Result<'gc, ()> {
    if tail.ends_list() {
        return Ok(());
    }
    Err(blame(who, Error::expected(if list.is_pair() { "a proper list" } else { "a list" }, list)))
}

fn limit_options<'gc>(
    cx: Ctx<'gc>,
    who: Symbol<'gc>,
    required: usize,
    allowed: usize,
    options: List<'gc>,
) -> Result<'gc, ()> {
    let given = options.len(cx)?;
    if given > allowed {
        return Err(blame(who, Error::arity(required, required + allowed, required + given)));
    }
    Ok(())
}
