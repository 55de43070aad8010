//! `:trace`: a name is bound to a procedure that reports on its way to the real one. Running code
//! notices the new binding by itself, so recursive calls are reported too.

use std::cell::Cell;

use gc_arena::Collect;

use super::{say, scope};
use crate::gc::{Argument, Body, Ctx, Error, Language, Ref, Result, State, Step, Tag, Value, kind};
use crate::lang::bombardo::needs_caller;
use crate::printer::brief;
use crate::runtime::{Flags, Unit, unbound};

/// Deeper calls are numbered instead of being indented further.
const DEEPEST_INDENT: usize = 16;
const LONGEST_VALUE: usize = 60;

#[derive(Collect)]
#[collect(no_drop)]
struct Traced<'gc> {
    name: String,
    procedure: Value<'gc>,
    language: Language,
}
kind!(Traced<'gc>, "a procedure", call: enter, describe: describe);

/// A service: how many traced calls are waiting.
#[derive(Default)]
struct Depth(Cell<usize>);

fn describe(traced: Value<'_>) -> String {
    traced.downcast::<Traced>().map_or_else(String::new, |traced| traced.name.clone())
}

fn margin(depth: usize) -> String {
    let number = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
    "│ ".repeat(depth.min(DEEPEST_INDENT)) + &number
}

fn enter<'gc>(cx: Ctx<'gc>, this: Value<'gc>, arguments: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    let (traced, waiting) = (Ref::<Traced>::from_value(cx, this)?, cx.service::<Depth>());
    let depth = waiting.0.replace(waiting.0.get() + 1);
    let mut line = format!("{}({}", margin(depth), traced.name);
    for &argument in arguments {
        line.extend([" ", &brief(cx, argument, traced.language, LONGEST_VALUE)]);
    }
    say(cx, &(line + ")"))?;
    Ok(Step::call(traced.procedure, arguments).then(leave, [this, Value::index(depth)]))
}

fn leave<'gc>(
    cx: Ctx<'gc>,
    result: Value<'gc>,
    [this, depth, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let (traced, depth) = (Ref::<Traced>::from_value(cx, this)?, depth.as_index().unwrap_or(0));
    cx.service::<Depth>().0.set(depth);
    let shown = brief(cx, result, traced.language, LONGEST_VALUE);
    say(cx, &format!("{}└ {shown}", margin(depth))).map(|()| Step::done(result))
}

/// Forgets the calls that an error has abandoned.
pub fn reset(cx: Ctx<'_>) {
    cx.service::<Depth>().0.set(0);
}

/// The procedure that `value` stands for.
pub fn untraced(value: Value<'_>) -> Value<'_> {
    value.downcast::<Traced>().map_or(value, |traced| traced.procedure)
}

pub fn start<'gc>(cx: Ctx<'gc>, language: Language, name: &str) -> Result<'gc, ()> {
    let value = scope::lookup(cx, language, name).ok_or_else(|| unbound(cx.symbol(name)))?;
    let procedure = untraced(value);
    if !procedure.is_procedure() {
        return Err(Error::expected("a procedure", procedure).within(":trace"));
    }
    let is_syntax = procedure.as_closure().is_some_and(|it| Unit::of(it).flags != Flags::LAMBDA)
        || procedure.as_builtin().is_some_and(|builtin| matches!(builtin.body, Body::Special))
        || needs_caller(procedure, &[]);
    if is_syntax {
        let message = format!("`{name}` works on its caller's code or context, so it has no trace");
        return Err(Error::new(Tag::Type, message).hint(":expand shows what a macro does"));
    }
    let traced = cx.alloc(Traced { name: name.to_owned(), procedure, language });
    scope::define(cx, language, name, traced.into())
}

pub fn stop<'gc>(cx: Ctx<'gc>, language: Language, name: &str) -> Result<'gc, ()> {
    match scope::lookup(cx, language, name).and_then(Value::downcast::<Traced>) {
        Some(traced) => scope::define(cx, language, name, traced.procedure),
        None => Err(Error::new(Tag::Type, format!("`{name}` is not being traced"))),
    }
}
