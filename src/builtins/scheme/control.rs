//! Calls, continuations, multiple values, exceptions and parameters.

use crate::eval::control::{self, Destination};
use crate::gc::{
    Action, Argument, Arguments, Array, Ctx, Error, Field, Halt, Language, List, Procedure, Ref,
    Rest, Result, State, Step, Str, Tag, Value, builtins,
};
use crate::printer::{self, Style};
use crate::runtime::{Capability, Condition, Extent, ExtentKind, Parameter, Values};

builtins! {
    CONTROL in Scheme;

    /// Gives whether `object` can be called.
    ///
    ///     (procedure? car) ; => #t
    #[builtin("procedure?")]
    fn is_procedure(_cx, object: Value<'gc>) -> bool {
        Ok(object.is_procedure())
    }

    /// Calls `procedure` with the arguments, of which the last is a list of further ones.
    ///
    ///     (apply + 1 2 '(3 4)) ; => 10
    #[builtin("apply")]
    fn apply(cx, procedure: Procedure<'gc>, arguments: Rest<'_, 'gc>) -> Step<'gc> {
        let Some((&last, first)) = arguments.split_last() else {
            return Err(Error::arity(2, usize::MAX, 1));
        };
        let mut all = Arguments::from_slice(first);
        for argument in List(last).items(cx) {
            all.push(argument.map_err(|error| error.argument(arguments.len()))?);
        }
        Ok(Action::Call(procedure.0, all).into())
    }

    /// Calls `procedure` with the current continuation, which may be resumed any number of times.
    ///
    ///     (+ 1 (call/cc (lambda (return) (return 41) 0))) ; => 42
    #[builtin("call-with-current-continuation", "call/cc")]
    fn call_cc(_cx, procedure: Procedure<'gc>) -> Step<'gc> {
        Ok(Action::Capture(procedure.0).into())
    }

    /// Calls `thunk`, with `before` called each time that control enters it and `after` each time
    /// that control leaves.
    ///
    ///     (dynamic-wind list (lambda () 'inside) list) ; => inside
    #[builtin("dynamic-wind")]
    fn dynamic_wind(
        _cx,
        before: Procedure<'gc>,
        thunk: Procedure<'gc>,
        after: Procedure<'gc>,
    ) -> Step<'gc> {
        Ok(Step::call(before, &[]).then(wind, [before.0, thunk.0, after.0]))
    }

    /// Returns all its arguments to its continuation.
    ///
    ///     (call-with-values (lambda () (values 1 2)) list) ; => (1 2)
    #[builtin("values")]
    fn values(cx, objects: Rest<'_, 'gc>) -> Value<'gc> {
        Ok(control::values(cx, &objects))
    }

    /// Calls `consumer` with the values that `producer` returns.
    ///
    ///     (call-with-values (lambda () (values 6 7)) *) ; => 42
    #[builtin("call-with-values")]
    fn call_with_values(_cx, producer: Procedure<'gc>, consumer: Procedure<'gc>) -> Step<'gc> {
        Ok(Step::call(producer, &[]).then(consume, [consumer.0]))
    }

    /// Makes a parameter object. `converter` is applied to `value`, and to those of `parameterize`.
    ///
    ///     ((make-parameter 3 -)) ; => -3
    #[builtin("make-parameter")]
    fn make_parameter(_cx, value: Value<'gc>, converter: Option<Procedure<'gc>>) -> Step<'gc> {
        let converter = converter.map_or(Value::FALSE, Value::from);
        Ok(convert(converter, value).then(new_parameter, [converter]))
    }

    /// Calls `thunk` with the parameters bound to the values, each converted.
    #[builtin("%parameterize")]
    fn parameterize(cx, parameters: List<'gc>, objects: List<'gc>, thunk: Value<'gc>) -> Step<'gc> {
        bind_next(cx, [parameters.0, objects.0, thunk, Value::NULL])
    }

    /// Runs the pending `dynamic-wind` cleanups, and ends the program. The status is 0 for `#t` or
    /// by default, and 1 for `#f`.
    #[builtin("exit")]
    fn exit(cx, status: Option<Value<'gc>>) -> Step<'gc> {
        control::travel(cx, Destination::Exit, Value::small(exit_status(cx, status)?))
    }

    /// Ends the program as `exit` does, but runs no cleanups.
    #[builtin("emergency-exit")]
    fn emergency_exit(cx, status: Option<Value<'gc>>) -> () {
        Err(Error::halt(Halt::Exit(exit_status(cx, status)?)))
    }
}

builtins! {
    EXCEPTIONS in Scheme;

    /// Calls `thunk` with `handler` installed for whatever is raised meanwhile.
    ///
    ///     (with-exception-handler - (lambda () (raise-continuable 5))) ; => -5
    #[builtin("with-exception-handler")]
    fn with_exception_handler(cx, handler: Procedure<'gc>, thunk: Procedure<'gc>) -> Step<'gc> {
        Ok(Extent::call_within(Extent::enter(cx, ExtentKind::Handler(handler.0)), thunk.0, &[]))
    }

    /// Hands `object` to the current handler, which must not return.
    ///
    ///     (guard (e (#t e)) (raise 'oops)) ; => oops
    #[builtin("raise")]
    fn raise(_cx, object: Value<'gc>) -> () {
        Err(Error::raised(object))
    }

    /// Hands `object` to the current handler, and returns what that returns.
    #[builtin("raise-continuable")]
    fn raise_continuable(_cx, object: Value<'gc>) -> Step<'gc> {
        Ok(Action::RaiseContinuable(object).into())
    }

    /// Raises a new error object. A symbol before the message names the procedure at fault.
    ///
    ///     (guard (e (#t (error-object-irritants e))) (error "bad:" 1 2)) ; => (1 2)
    #[builtin("error")]
    fn raise_error(cx, message: Value<'gc>, irritants: Rest<'_, 'gc>) -> () {
        Err(Error::raised(error_object(cx, message, &irritants)?))
    }

    /// Gives whether `object` was made by `error`, or is a built-in's error.
    #[builtin("error-object?", "error?")]
    fn is_error_object(_cx, object: Value<'gc>) -> bool {
        Ok(object.is::<Condition>())
    }

    /// Gives the message of an error object.
    ///
    ///     (guard (e (#t (error-object-message e))) (error "bad:" 1)) ; => "bad:"
    #[builtin("error-object-message")]
    fn error_object_message(cx, object: Ref<'gc, Condition<'gc>>) -> Value<'gc> {
        cx.string(&object.message)
    }

    /// Gives the list of the irritants of an error object.
    #[builtin("error-object-irritants")]
    fn error_object_irritants(_cx, object: Ref<'gc, Condition<'gc>>) -> Value<'gc> {
        Ok(object.irritants)
    }

    /// Gives whether `object` is an error about malformed text or code.
    #[builtin("read-error?")]
    fn is_read_error(_cx, object: Value<'gc>) -> bool {
        Ok(has_tag(object, Tag::Syntax))
    }

    /// Gives whether `object` is an error about a file.
    #[builtin("file-error?")]
    fn is_file_error(_cx, object: Value<'gc>) -> bool {
        Ok(has_tag(object, Tag::Io))
    }
}

fn wind<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [before, thunk, after, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(control::wind(cx, before, Step::call(thunk, &[]), after))
}

fn consume<'gc>(
    _: Ctx<'gc>,
    result: Value<'gc>,
    [consumer, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(match result.downcast::<Array<Values>>() {
        Some(several) => Action::Call(consumer, several.values().collect()).into(),
        None => Step::call(consumer, &[result]),
    })
}

fn convert<'gc>(converter: Value<'gc>, value: Value<'gc>) -> Step<'gc> {
    if converter == Value::FALSE { Step::done(value) } else { Step::call(converter, &[value]) }
}

fn new_parameter<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    [converter, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(Step::done(cx.alloc(Parameter { initial: Field::new(value), converter })))
}

/// `bound` holds the parameters that have been converted so far, each paired with its value.
fn bind_next<'gc>(
    cx: Ctx<'gc>,
    [parameters, objects, thunk, bound]: [Value<'gc>; 4],
) -> Result<'gc, Step<'gc>> {
    let parameter = |value| {
        Ref::<Parameter>::from_value(cx, value).map_err(|error| error.within("parameterize"))
    };
    let Some((parameters, objects)) = parameters.as_pair().zip(objects.as_pair()) else {
        let pairs = List(bound).to_vec(cx)?.into_iter().filter_map(Value::as_pair);
        let bindings: Result<Vec<_>> =
            pairs.map(|pair| Ok((parameter(pair.car())?, pair.cdr()))).collect();
        return Ok(Parameter::bind(cx, &bindings?, thunk));
    };
    Ok(convert(parameter(parameters.car())?.converter, objects.car()).then(
        |cx, value, [parameter, parameters, objects, thunk, bound]| {
            bind_next(cx, [parameters, objects, thunk, cx.cons(cx.cons(parameter, value), bound)])
        },
        [parameters.car(), parameters.cdr(), objects.cdr(), thunk, bound],
    ))
}

fn exit_status<'gc>(cx: Ctx<'gc>, status: Option<Value<'gc>>) -> Result<'gc, i32> {
    Capability::Exit.require(cx)?;
    Ok(match status {
        Some(Value::FALSE) => 1,
        status => status.and_then(Value::as_fixnum).map_or(0, |status| status as i32),
    })
}

fn has_tag(object: Value<'_>, tag: Tag) -> bool {
    object.downcast::<Condition>().is_some_and(|condition| condition.tag.name() == tag.name())
}

fn error_object<'gc>(cx: Ctx<'gc>, first: Value<'gc>, mut irritants: &[Value<'gc>]) -> Result<'gc> {
    let mut message = String::new();
    printer::print(cx, first, Language::Scheme, Style::Display, &mut message)?;
    if let (Some(_), [text, rest @ ..]) = (first.as_symbol(), irritants)
        && let Some(text) = text.downcast::<Str>()
    {
        let colon = if message.ends_with(':') { " " } else { ": " };
        (message, irritants) = (message + colon + &text.text().to_str(), rest);
    }
    Ok(cx
        .alloc(Condition::new(Language::Scheme, cx.symbol("error"), message, cx.list(irritants)))
        .into())
}
