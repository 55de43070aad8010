//! Promises and streams.
//!
//! When a `delay-force` yields another promise, the outer one takes over its work, and the inner one
//! is left pointing at the outer. Nothing then refers to the inner one, so a chain takes no space.

use std::cell::Cell;

use gc_arena::Collect;

use crate::gc::{Ctx, Error, Field, Ref, Result, State, Step, Value, builtins, kind};

/// What the content of a promise is.
#[derive(Clone, Copy, PartialEq, Collect)]
#[collect(require_static)]
enum Stage {
    Value,
    /// A thunk that gives the value.
    Delayed,
    /// A thunk that gives another promise.
    Chained,
    /// The promise that has taken over.
    Merged,
}

#[derive(Collect)]
#[collect(no_drop)]
struct Promise<'gc> {
    stage: Cell<Stage>,
    content: Field<Value<'gc>>,
}
kind!(Promise<'gc>, "a promise");

impl<'gc> Promise<'gc> {
    fn make(cx: Ctx<'gc>, stage: Stage, content: Value<'gc>) -> Value<'gc> {
        cx.alloc(Promise { stage: Cell::new(stage), content: Field::new(content) }).into()
    }

    /// The promise that does the work of `value`, if that is a promise.
    fn behind(value: Value<'gc>) -> Option<Ref<'gc, Self>> {
        let mut promise = value.downcast::<Self>()?;
        while promise.stage.get() == Stage::Merged {
            promise = promise.content.get().downcast()?;
        }
        Some(promise)
    }

    fn set(&self, cx: Ctx<'gc>, stage: Stage, content: Value<'gc>) {
        self.stage.set(stage);
        self.content.set(cx, content);
    }
}

fn force_value(value: Value<'_>) -> Step<'_> {
    let Some(promise) = Promise::behind(value) else { return Step::done(value) };
    match promise.stage.get() {
        Stage::Value => Step::done(promise.content.get()),
        stage => Step::call(promise.content.get(), &[])
            .then(settle, [promise.into(), Value::bool(stage == Stage::Chained)]),
    }
}

fn settle<'gc>(
    cx: Ctx<'gc>,
    result: Value<'gc>,
    [forced, is_chained, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    // The thunk may have forced its own promise, and the first value to arrive stands.
    if let Some(promise) = Promise::behind(forced).filter(|it| it.stage.get() != Stage::Value) {
        match Promise::behind(result).filter(|_| is_chained == Value::TRUE) {
            Some(inner) if inner == promise => {}
            Some(inner) => {
                promise.set(cx, inner.stage.get(), inner.content.get());
                if inner.stage.get() != Stage::Value {
                    inner.set(cx, Stage::Merged, promise.into());
                }
            }
            None => promise.set(cx, Stage::Value, result),
        }
    }
    Ok(force_value(forced))
}

/// The first element of a stream, and the promise of the rest.
fn stream_parts(stream: Value<'_>) -> Result<'_, (Value<'_>, Value<'_>)> {
    let pair = stream.as_pair().filter(|pair| pair.cdr().is::<Promise>());
    let parts = pair.map(|pair| (pair.car(), pair.cdr()));
    parts.ok_or_else(|| Error::expected("a stream that is not empty", stream).argument(0))
}

builtins! {
    PROMISES in Scheme;

    /// Gives the value of a promise, computing it the first time. Anything else is given as it is.
    ///
    ///     (force (delay (* 6 7))) ; => 42
    #[builtin("force")]
    fn force(_cx, promise: Value<'gc>) -> Step<'gc> {
        Ok(force_value(promise))
    }

    /// Gives a promise that already has `value`, or `value` itself if it is a promise.
    ///
    ///     (force (make-promise 1)) ; => 1
    #[builtin("make-promise")]
    fn make_promise(cx, value: Value<'gc>) -> Value<'gc> {
        Ok(if value.is::<Promise>() { value } else { Promise::make(cx, Stage::Value, value) })
    }

    /// Tells whether `object` is a promise.
    ///
    ///     (promise? (delay 1)) ; => #t
    #[builtin("promise?")]
    fn is_promise(_cx, object: Value<'gc>) -> bool {
        Ok(object.is::<Promise>())
    }

    /// Gives the first element of a stream.
    ///
    ///     (stream-car (cons-stream 1 2)) ; => 1
    #[builtin("stream-car")]
    fn stream_car(_cx, stream: Value<'gc>) -> Value<'gc> {
        Ok(stream_parts(stream)?.0)
    }

    /// Forces and gives the rest of a stream.
    ///
    ///     (stream-cdr (cons-stream 1 (+ 1 1))) ; => 2
    #[builtin("stream-cdr")]
    fn stream_cdr(_cx, stream: Value<'gc>) -> Step<'gc> {
        Ok(force_value(stream_parts(stream)?.1))
    }

    /// Tells whether `object` is a stream that is not empty.
    ///
    ///     (stream-pair? '(1 2)) ; => #f
    #[builtin("stream-pair?")]
    fn is_stream_pair(_cx, object: Value<'gc>) -> bool {
        Ok(object.as_pair().is_some_and(|pair| pair.cdr().is::<Promise>()))
    }

    /// Tells whether `object` is the empty stream.
    ///
    ///     (stream-null? the-empty-stream) ; => #t
    #[builtin("stream-null?", "empty-stream?")]
    fn is_stream_null(_cx, object: Value<'gc>) -> bool {
        Ok(object.ends_list())
    }

    /// What `delay` expands into.
    #[builtin("%delay")]
    fn delay(cx, thunk: Value<'gc>) -> Value<'gc> {
        Ok(Promise::make(cx, Stage::Delayed, thunk))
    }

    /// What `delay-force` expands into.
    #[builtin("%delay-force")]
    fn delay_force(cx, thunk: Value<'gc>) -> Value<'gc> {
        Ok(Promise::make(cx, Stage::Chained, thunk))
    }
}
