//! Evaluation, errors, continuations and the collector.

use crate::eval::control::{self, Destination};
use crate::eval::generator;
use crate::gc::{
    Action, Argument, Caller, Ctx, Error, Language, List, Procedure, Result, Step, Value, builtins,
};
use crate::lang::bombardo;
use crate::number::Integer;
use crate::printer::{self, Style};
use crate::runtime::{AnyTable, Capability, Condition, Key, Table};

builtins! {
    CONTROL in Bombardo;

    /// Evaluates `form` in the current context, or in the given one.
    ///
    ///     (eval `(* $n 2) (table `($n 21))) ; => 42
    #[builtin("eval")]
    fn eval(cx, caller: Caller<'gc>, form: Value<'gc>, context: Option<AnyTable<'gc>>) -> Step<'gc> {
        bombardo::evaluate(cx, form, context.map_or(caller.0, AnyTable::value))
    }

    /// Calls `procedure` with the elements of `arguments`, which are not evaluated again.
    ///
    ///     (apply + `(3 5 7)) ; => 15
    #[builtin("apply")]
    fn apply(cx, procedure: Procedure<'gc>, arguments: List<'gc>) -> Step<'gc> {
        Ok(Action::Call(procedure.0, arguments.items(cx).collect::<Result<_>>()?).into())
    }

    /// Runs the macro of a call, and gives the expansion without evaluating it.
    ///
    ///     (macro-expand ((macros [$x] (list `* $x $x)) 5)) ; => (* 5 5)
    #[builtin("macro-expand"; SYNTAX)]
    fn macro_expand(cx, caller: Caller<'gc>, call: Value<'gc>) -> Step<'gc> {
        bombardo::expand(cx, call, caller.0)
    }

    /// Raises an error: `(error text)`, `(error tag text)`, or `(error $e)` for one that was caught.
    ///
    ///     (try (error `late "too late") (catch $e $e.tag)) ; => late
    #[builtin("error")]
    fn raise_error(cx, tag_or_text: Value<'gc>, text: Option<Value<'gc>>) -> () {
        Err(Error::raised(error_object(cx, tag_or_text, text)?))
    }

    /// Calls `procedure` with the current continuation: a procedure that makes this call return
    /// again, with its argument, any number of times.
    ///
    ///     (+ 1 (callCC (lambda [$return] ($return 41) 0))) ; => 42
    #[builtin("callCC")]
    fn call_cc(_cx, procedure: Procedure<'gc>) -> Step<'gc> {
        Ok(Action::Capture(procedure.0).into())
    }

    /// Gives an iterator over what `body` passes to its one argument, `yield`. Each call of the
    /// iterator runs `body` up to its next `yield`, and gives `null` once it has ended.
    ///
    ///     ((makeGenerator (lambda [yield] (yield `first) (error "never")))) ; => first
    #[builtin("makeGenerator")]
    fn make_generator(cx, body: Procedure<'gc>) -> Value<'gc> {
        Ok(generator::new(cx, body.0))
    }

    /// Runs the pending `finally` clauses, and ends the program with `status`, or else 0.
    #[builtin("exit")]
    fn exit(cx, status: Option<Integer>) -> Step<'gc> {
        Capability::Exit.require(cx)?;
        control::travel(cx, Destination::Exit, Value::small(status.map_or(0, |status| status.0 as i32)))
    }

    /// Frees all garbage now.
    #[builtin("gcCollect")]
    fn gc_collect(_cx) -> Step<'gc> {
        Ok(Action::Collect.into())
    }

    /// Gives a table of the `objects` on the heap, their `bytes`, and the `collections` so far.
    ///
    ///     (tableKeys (gcStats)) ; => ("objects" "bytes" "collections")
    #[builtin("gcStats")]
    fn gc_stats(cx) -> Value<'gc> {
        let figures = [cx.objects(), cx.bytes(), cx.heap().collections.get() as usize];
        let stats = Table::new(cx);
        for (key, figure) in ["objects", "bytes", "collections"].into_iter().zip(figures) {
            stats.insert(cx, cx.symbol(key), Value::index(figure));
        }
        Ok(stats.into())
    }
}

builtins! {
    _INTERNAL in Bombardo;

    /// What `try` compiles to. The handler and the cleanup may be null.
    #[builtin("%try")]
    fn attempt(cx, body: Value<'gc>, handler: Value<'gc>, cleanup: Value<'gc>) -> Step<'gc> {
        Ok(match (handler.is_null(), cleanup.is_null()) {
            (true, true) => Step::call(body, &[]),
            (false, true) => control::catch(cx, body, handler),
            (_, false) => {
                let inner = Step::call(attempt.value(), &[body, handler, Value::NULL]);
                control::wind(cx, Value::NULL, inner, cleanup)
            }
        })
    }
}

fn error_object<'gc>(cx: Ctx<'gc>, first: Value<'gc>, second: Option<Value<'gc>>) -> Result<'gc> {
    let (tag, text) = match (second, AnyTable::of(first)) {
        (Some(text), _) => (Some(first), text),
        (None, None) => (None, first),
        (None, Some(table)) => match bombardo::recaught(cx, table) {
            Some(raised) => return Ok(raised),
            None => (table.get(cx.symbol("tag")), table.get(cx.symbol("message")).unwrap_or(first)),
        },
    };
    let tag = tag.map_or(Ok(Key(cx.symbol("error"))), |tag| {
        Key::from_value(cx, tag).map_err(|error| error.argument(0))
    })?;
    let mut message = String::new();
    printer::print(cx, text, Language::Bombardo, Style::Display, &mut message)?;
    Ok(cx.alloc(Condition::new(Language::Bombardo, tag.0, message, Value::NULL)).into())
}
