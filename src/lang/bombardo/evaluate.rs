//! Evaluating data at run time, for `eval` and for the results of macros.
//!
//! The same code tends to come again, so compiled fragments are kept in a small cache. A fragment
//! is reused only for a list of the same shape with the very same atoms and quoted data.

use std::hash::Hasher;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, RefLock};
use rustc_hash::FxHasher;

use super::procedures::{body_of, fragment, procedure_unit};
use super::snapshot::{as_form, hash_start, matches, snapshot, to_data, trace_back};
use super::special::Special;
use super::{direct, or_fresh_context, root};
use crate::gc::{Action, Arguments, Ctx, List, Ref, Result, Span, State, Step, Value, kind};
use crate::runtime::{AnyTable, Flags, Form, Namespace, Positions, Unit};

const CACHE_SIZE: usize = 256;
const HASHED_ATOMS: u32 = 48;

/// A fragment, and whether it was reused since the last collection.
type Entry<'gc> = (Ref<'gc, Unit<'gc>>, bool);

#[derive(Default, Collect)]
#[collect(no_drop)]
struct Cache<'gc> {
    entries: RefLock<Vec<Option<Entry<'gc>>>>,
}
kind!(Cache<'gc>, "a cache of code");

/// Drops the fragments that have not been reused since the last call, with all that they hold.
pub fn age_cache(cx: Ctx<'_>) {
    let Some(cache) = cx.existing_global::<Cache>() else { return };
    for entry in unlock!(cache.write(cx), Cache, entries).borrow_mut().iter_mut() {
        *entry = entry.filter(|entry| entry.1).map(|entry| (entry.0, false));
    }
}

/// The scope, or the namespace's table, that code for `context` is compiled against.
fn scope_of<'gc>(cx: Ctx<'gc>, context: Value<'gc>) -> Value<'gc> {
    match AnyTable::of(context).expect("a context is a table") {
        AnyTable::Context(context) => context.scope.into(),
        AnyTable::Plain(table) => Namespace::of(cx, table, root(cx)).table.into(),
        AnyTable::Namespace(_) => context,
    }
}

/// Evaluates `datum` in `context`, as a tail call.
pub fn evaluate<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    context: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    evaluate_result(cx, datum, [context, Value::NULL, Value::NULL, Value::NULL, Value::NULL])
}

/// If `datum` comes from a macro, the state also has the call's form and the list made of it.
fn evaluate_result<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    [context, call, given, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    if !datum.is_pair() && datum.as_symbol().is_none() {
        return Ok(Step::done(datum));
    }
    let context = or_fresh_context(cx, context);
    let (scope, span) =
        (scope_of(cx, context), as_form(call).map(|call| call.span).unwrap_or_default());
    let mut hasher = FxHasher::default();
    hasher.write_u64(
        scope.bits() ^ u64::from(span.start) ^ if datum.is_pair() { 0 } else { datum.bits() << 16 },
    );
    hash_start(datum, &mut hasher, &mut { HASHED_ATOMS });

    let mut entries = unlock!(cx.global::<Cache>().write(cx), Cache, entries).borrow_mut();
    entries.resize(CACHE_SIZE, None);
    let entry = &mut entries[hasher.finish() as usize % CACHE_SIZE];
    // A `lambda` needs no fragment to make its closure, and so is compiled once and not twice.
    let is_lambda = call.is_null() && is_lambda(datum, context);
    let is_match = |unit: Ref<'gc, Unit<'gc>>| match body_of(&unit) {
        Some((form, _)) => is_lambda && matches(datum, form.into()),
        None => matches(datum, unit.source),
    };
    let unit = match *entry {
        Some((unit, _)) if unit.outer == scope && unit.span == span && is_match(unit) => unit,
        _ => {
            let table = AnyTable::of(context).expect("a context is a table");
            if let Some(step) = direct::evaluate(cx, datum, table)? {
                return Ok(step);
            }
            let mut positions = Positions::default();
            trace_back(given, call, &mut positions);
            let code =
                snapshot(cx, datum, span, &mut Some(&positions).filter(|_| given.is_pair()))?;
            let procedure = as_form(code)
                .filter(|form| is_lambda && form.items().len() >= 2 && form.tail.is_null())
                .map(|form| procedure_unit(cx, form, 2, Flags::LAMBDA, scope));
            let procedure = procedure.transpose()?.and_then(std::result::Result::ok);
            cx.alloc(procedure.unwrap_or_else(|| fragment(code, scope, span)))
        }
    };
    // Code that is seen only once should not outlive the next collection.
    *entry = Some((unit, entry.is_some_and(|entry| entry.0 == unit)));
    let closure = unit.close_over(cx, context);
    Ok(if unit.is_fragment { Step::call(closure, &[]) } else { Step::done(closure) })
}

fn is_lambda<'gc>(datum: Value<'gc>, context: Value<'gc>) -> bool {
    let head = datum.as_pair().and_then(|form| form.car().as_symbol());
    let meaning = |name| AnyTable::of(context)?.lookup(name);
    head.filter(|name| name.name() == "lambda").and_then(meaning) == Some(Special::Lambda.value())
}

/// The unit for a form of a file or of the REPL, to be closed over `context`.
pub(super) fn top_level_unit<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    mut positions: Option<&Positions<'gc>>,
    span: Span<'gc>,
    context: Value<'gc>,
) -> Result<'gc, Ref<'gc, Unit<'gc>>> {
    let mut unit =
        fragment(snapshot(cx, datum, span, &mut positions)?, scope_of(cx, context), span);
    unit.is_top_level = true;
    Ok(cx.alloc(unit))
}

/// Evaluates a form that has just been read.
pub fn evaluate_top_level<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    positions: Option<&Positions<'gc>>,
    span: Span<'gc>,
    context: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(Step::call(
        top_level_unit(cx, datum, positions, span, context)?.close_over(cx, context),
        &[],
    ))
}

/// Calls a procedure whose result is to be evaluated in `context`.
pub fn expand_and_evaluate<'gc>(
    callee: Value<'gc>,
    arguments: &[Value<'gc>],
    context: Value<'gc>,
) -> Step<'gc> {
    Step::from(Action::Expand(callee, arguments.into())).then(evaluate_result, [context])
}

/// Calls `callee` with a copy of the operands of `form`.
pub fn call_unevaluated<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    form: Form<'gc>,
    context: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    let copy = to_data(cx, form.into())?.as_pair().expect("a form has a head");
    let state = [context, form.into(), copy.into(), Value::NULL, Value::NULL];
    if Special::of(callee).is_some() {
        copy.set_car(cx, callee);
        return evaluate_result(cx, copy.into(), state);
    }
    let operands: Arguments = List(copy.cdr()).items(cx).collect::<Result<_>>()?;
    Ok(match callee.as_closure().is_some_and(|closure| Unit::of(closure).flags.evaluates_result) {
        true => Step::from(Action::Expand(callee, operands)).then(evaluate_result, state),
        false => Action::Call(callee, operands).into(),
    })
}

/// Expands the call `datum` once. Anything but a call of a macro is given back as it is.
pub fn expand<'gc>(cx: Ctx<'gc>, datum: Value<'gc>, context: Value<'gc>) -> Result<'gc, Step<'gc>> {
    let Some(call) = datum.as_pair() else { return Ok(Step::done(datum)) };
    Ok(evaluate(cx, call.car(), context)?.then(expand_with, [datum, call.cdr(), context]))
}

fn expand_with<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    [datum, operands, context, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    match callee.as_closure().map(|closure| Unit::of(closure).flags) {
        Some(flags) if flags.evaluates_result && flags.evaluates_arguments => {
            let arguments = cx.cons(crate::builtins::bombardo::list_of.value(), operands);
            Ok(evaluate(cx, arguments, context)?
                .then(|cx, arguments, [callee, ..]| call_macro(cx, arguments, callee), [callee]))
        }
        Some(flags) if flags.evaluates_result => call_macro(cx, operands, callee),
        _ => Ok(Step::done(datum)),
    }
}

fn call_macro<'gc>(
    cx: Ctx<'gc>,
    arguments: Value<'gc>,
    callee: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    Ok(Action::Expand(callee, List(arguments).items(cx).collect::<Result<_>>()?).into())
}
