//! The less common halves of instructions, kept out of the dispatch loop.

use crate::gc::{
    Action, Body, Builtin, Ctx, Error, List, Ref, Result, Step, Symbol, Tag, Traits, Value,
};
use crate::runtime::{AnyTable, Condition, Context, Global, Scope, Table, Unit, unbound};

#[inline(never)]
pub fn builtin<'gc>(cx: Ctx<'gc>, number: u8, arguments: &[Value<'gc>]) -> Result<'gc> {
    let builtin = cx.heap().inlined[usize::from(number)].get().expect("the compiler numbered it");
    let Body::Plain(function) = builtin.body else {
        unreachable!("only plain built-ins are inlined")
    };
    function(cx, arguments).map_err(|error| error.within(builtin.name()))
}

#[cold]
#[inline(never)]
pub fn boxed<'gc>(cx: Ctx<'gc>, double: f64) -> Value<'gc> {
    Value::double(cx, double)
}

/// What a procedure written in Rust gave.
pub struct Called<'gc> {
    pub outcome: Result<'gc, Step<'gc>>,
    /// The heap's count of effects from before the call.
    pub effects: u64,
}

/// Calls `callee`, if it is a procedure written in Rust and not a special form.
#[inline(always)]
pub fn call_rust<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Option<Result<'gc, Step<'gc>>> {
    Some(match callee.as_builtin() {
        Some(&Builtin { body: Body::Plain(function), .. }) => {
            function(cx, arguments).map(Step::done)
        }
        Some(&Builtin { body: Body::Control(function), .. }) => function(cx, arguments),
        _ => callee.class()?.call?(cx, callee, arguments),
    })
}

/// Calls a procedure written in Rust, unless it needs its caller's context. An outcome that is more
/// than a value is parked for the machine.
#[inline(never)]
pub fn call_native<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    arguments: &[Value<'gc>],
    parked: &mut Option<Called<'gc>>,
) -> Option<Value<'gc>> {
    if callee.as_builtin().is_some_and(|builtin| builtin.traits.has_any(Traits::CONTEXT)) {
        return None;
    }
    let effects = cx.heap().effects.get();
    let outcome = call_rust(cx, callee, arguments)?;
    if let Ok(Step { action: Action::Return(value), then: None }) = outcome {
        return Some(value);
    }
    *parked = Some(Called { outcome, effects });
    None
}

/// The unit and the rest list of a closure that has one, if it is otherwise ready to be entered.
#[inline]
pub fn gather_rest<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Option<(Ref<'gc, Unit<'gc>>, Value<'gc>)> {
    let unit = Unit::of(callee.as_closure()?);
    let is_ready = unit.has_rest && !unit.flags.evaluates_result && unit.code.get().is_some();
    let rest = arguments.get(unit.required as usize..).filter(|_| is_ready)?;
    Some((unit, cx.list(rest)))
}

/// What the name of an unbound variable means further out.
#[inline(never)]
pub fn get_global<'gc>(global: Ref<'gc, Global<'gc>>) -> Result<'gc> {
    let outer = global.owner.and_then(|owner| AnyTable::Namespace(owner).lookup(global.name));
    outer.ok_or_else(|| unbound(global.name))
}

#[inline(never)]
pub fn set_global<'gc>(
    cx: Ctx<'gc>,
    global: Ref<'gc, Global<'gc>>,
    value: Value<'gc>,
    define: bool,
) -> Result<'gc, ()> {
    match global.owner {
        Some(owner) => return set_named(cx, owner.table.into(), global.name, value, define),
        None if define || global.bound_value().is_some() => global.store(cx, value),
        None => return Err(unbound(global.name).within("set!")),
    }
    Ok(())
}

#[cold]
pub fn too_early(name: Value<'_>) -> Error<'_> {
    Error::new(Tag::Unbound, "a variable is used before its definition has run").with_value(name)
}

/// A copy of an error that the compiler found, so that each raise gets a trace of its own.
#[cold]
pub fn raise_again<'gc>(cx: Ctx<'gc>, condition: Value<'gc>) -> Error<'gc> {
    let found = condition.downcast::<Condition>().expect("the compiler gives an error object");
    let mut copy =
        Condition::new(found.language, found.tag, found.message.clone(), found.irritants);
    (copy.hint, copy.origin) = (found.hint.clone(), found.origin.clone());
    Error::raised(cx.alloc(copy).into())
}

#[inline(never)]
pub fn make_context<'gc>(
    cx: Ctx<'gc>,
    scope: Ref<'gc, Scope<'gc>>,
    parent: Value<'gc>,
    given: &[Value<'gc>],
) -> Context<'gc> {
    Context::create(cx, scope, parent, |slot| given.get(slot).copied().unwrap_or(Value::UNBOUND))
}

fn table(context: Value<'_>) -> AnyTable<'_> {
    AnyTable::of(context).expect("a context is a table")
}

#[inline(never)]
pub fn get_named<'gc>(context: Value<'gc>, name: Symbol<'gc>) -> Result<'gc> {
    table(context).lookup(name).ok_or_else(|| unbound(name))
}

#[inline(never)]
pub fn set_named<'gc>(
    cx: Ctx<'gc>,
    context: Value<'gc>,
    name: Symbol<'gc>,
    value: Value<'gc>,
    define: bool,
) -> Result<'gc, ()> {
    if define {
        table(context).set(cx, name, value)
    } else {
        table(context).assign(cx, name, value)
    }
}

fn step<'gc>(table: Value<'gc>, key: Symbol<'gc>) -> Result<'gc, AnyTable<'gc>> {
    AnyTable::of(table)
        .ok_or_else(|| Error::expected(format!("a table before `.{}`", key.name()), table))
}

#[cold]
fn missing_key<'gc>(table: AnyTable<'gc>, key: Symbol<'gc>) -> Error<'gc> {
    const SHOWN: usize = 8;
    let error = Error::new(Tag::Unbound, format!("the table has no key `{}`", key.name()));
    if !(1..=SHOWN).contains(&table.len()) {
        return error;
    }
    let keys: Vec<_> = table.entries().into_iter().map(|entry| entry.0.name()).collect();
    error.hint(format!("its keys are {}", keys.join(", ")))
}

/// Gives the key's position too.
#[inline(never)]
pub fn get_field<'gc>(table: Value<'gc>, key: Symbol<'gc>) -> Result<'gc, (u32, Value<'gc>)> {
    let table = step(table, key)?;
    let found = match table {
        AnyTable::Plain(table) => table.find(key).map(|(position, value)| (position as u32, value)),
        _ => table.get(key).map(|value| (0, value)),
    };
    found.ok_or_else(|| missing_key(table, key))
}

/// Gives the key's position if the table is a plain one, whose changes cannot affect any code.
#[inline(never)]
pub fn set_field<'gc>(
    cx: Ctx<'gc>,
    table: Value<'gc>,
    key: Symbol<'gc>,
    value: Value<'gc>,
    define: bool,
) -> Result<'gc, Option<u32>> {
    match step(table, key)? {
        table if !define && table.get(key).is_none() => Err(missing_key(table, key).within("set!")),
        AnyTable::Plain(table) => Ok(Some(table.insert(cx, key, value) as u32)),
        table => table.set(cx, key, value).map(|()| None),
    }
}

#[inline(never)]
pub fn define_path<'gc>(
    cx: Ctx<'gc>,
    mut table: Value<'gc>,
    keys: Value<'gc>,
    value: Value<'gc>,
) -> Result<'gc, ()> {
    let mut keys = List(keys).items(cx);
    while let Some(pair) = keys.next_pair()? {
        let key = pair.car().as_symbol().expect("a path is made of symbols");
        let holder = step(table, key)?;
        match holder.get(key) {
            _ if pair.cdr().is_null() => holder.set(cx, key, value)?,
            Some(inner) => table = inner,
            None => {
                table = Table::new(cx).into();
                holder.set(cx, key, table)?;
            }
        }
    }
    Ok(())
}

/// The first flag of a callee that is no closure.
#[inline(never)]
pub fn evaluates_arguments(callee: Value<'_>) -> Result<'_, bool> {
    match callee.as_builtin() {
        Some(builtin) => Ok(!builtin.traits.has_any(Traits::SYNTAX)),
        None if callee.is_procedure() => Ok(true),
        None => Err(not_procedure(callee)),
    }
}

#[cold]
pub fn not_procedure(callee: Value<'_>) -> Error<'_> {
    Error::expected("a procedure to call", callee).hint(
        "a call starts with its procedure, as in (+ 1 2); a list of data needs `list` or a quote",
    )
}

#[cold]
pub fn not_boolean<'gc>(value: Value<'gc>, who: Value<'gc>) -> Error<'gc> {
    Error::expected("a boolean", value)
        .within(who.as_builtin().map_or("if", |builtin| builtin.name()))
        .hint("only `true` and `false` can be tested; compare the value, or use a predicate such as `null?`")
}

#[cold]
pub fn improper<'gc>(tail: Value<'gc>, who: Value<'gc>) -> Error<'gc> {
    Error::expected("a proper list", tail).within(who.as_builtin().map_or("each", Builtin::name))
}
