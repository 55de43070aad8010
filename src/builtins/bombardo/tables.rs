//! Tables and contexts.

use crate::gc::{
    Caller, Ctx, Error, List, Procedure, Ref, Rest, Result, State, Step, Value, builtins,
};
use crate::runtime::{AnyTable, Key, Table};

builtins! {
    TABLES in Bombardo;

    /// Gives the value of one of the table's own keys, or `null` if it has no such key.
    ///
    ///     (tableGet (table `(size 3)) "size") ; => 3
    #[builtin("tableGet")]
    fn table_get(_cx, table: AnyTable<'gc>, key: Key<'gc>) -> Option<Value<'gc>> {
        Ok(table.get(key.0))
    }

    /// Adds or overwrites entries, each a list of a key and a value.
    #[builtin("tableSet")]
    fn table_set(cx, table: AnyTable<'gc>, entries: Rest<'_, 'gc>) -> () {
        store(cx, table, entries)
    }

    /// Calls `procedure` with each key, as a string, and its value. It visits the entries that the
    /// table had at the start.
    #[builtin("tableEach")]
    fn table_each(cx, table: AnyTable<'gc>, procedure: Procedure<'gc>) -> Step<'gc> {
        let entry = |rest, (key, value): (crate::gc::Symbol<'gc>, _)| cx.cons(cx.cons(key.into(), value), rest);
        let entries = table.entries().into_iter().rev().fold(Value::NULL, entry);
        next_entry(cx, Value::NULL, [procedure.0, entries, Value::NULL, Value::NULL, Value::NULL])
    }

    /// Gives the current context, as a live table.
    #[builtin("getContext")]
    fn get_context(_cx, caller: Caller<'gc>) -> Value<'gc> {
        Ok(caller.0)
    }
}

fn store<'gc>(cx: Ctx<'gc>, table: AnyTable<'gc>, entries: Rest<'_, 'gc>) -> Result<'gc, ()> {
    todo!()
}

fn next_entry<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [procedure, entries, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let Some(entries) = entries.as_pair() else { return Ok(Step::done(Value::NULL)) };
    let entry = entries.car().as_pair().expect("an entry is a pair");
    let key = cx.string(entry.car().as_symbol().expect("a key is a symbol").name())?;
    Ok(Step::call(procedure, &[key, entry.cdr()]).then(next_entry, [procedure, entries.cdr()]))
}
