//! Tables, and contexts, which are tables with a parent.

use super::traversal::collect;
use crate::gc::{
    Argument, Array, Caller, Ctx, Error, List, Procedure, Ref, Rest, Result, State, Step, Tag,
    Value, Vector, builtins,
};
use crate::runtime::{AnyTable, Key, Table};

builtins! {
    TABLES in Bombardo;

    /// Makes a table. Each entry is a list of a key, which is a symbol or a string, and a value.
    ///
    ///     (define $point (table `(x 1) (list "y" 2)))
    ///     (+ $point.x $point.y) ; => 3
    #[builtin("table")]
    fn table_of(cx, entries: Rest<'_, 'gc>) -> Value<'gc> {
        let table = Table::new(cx);
        store(cx, AnyTable::Plain(table), entries)?;
        Ok(table.into())
    }

    /// Tells whether `atom` is a table. A context is one.
    ///
    ///     (table? (getContext)) ; => true
    #[builtin("table?"; PURE)]
    fn is_table(_cx, atom: Value<'gc>) -> bool {
        Ok(AnyTable::of(atom).is_some())
    }

    /// Gives the value of one of the table's own keys, or `null` if it has no such key.
    ///
    ///     (tableGet (table `(size 3)) "size") ; => 3
    #[builtin("tableGet")]
    fn table_get(_cx, table: AnyTable<'gc>, key: Key<'gc>) -> Option<Value<'gc>> {
        Ok(table.get(key.0))
    }

    /// Tells whether `key` is one of the table's own keys, even if its value is `null`.
    ///
    ///     (tableHas? (table `(size null)) `size) ; => true
    #[builtin("tableHas?")]
    fn table_has(_cx, table: AnyTable<'gc>, key: Key<'gc>) -> bool {
        Ok(table.get(key.0).is_some())
    }

    /// Adds or overwrites entries, each a list of a key and a value.
    ///
    ///     (define $point (table `(x 1)))
    ///     (tableSet $point `(x 5) `(y 6))
    ///     (tableValues $point) ; => (5 6)
    #[builtin("tableSet")]
    fn table_set(cx, table: AnyTable<'gc>, entries: Rest<'_, 'gc>) -> () {
        store(cx, table, entries)
    }

    /// Removes `key` from the table, if it is there.
    ///
    ///     (define $point (table `(x 1) `(y 2)))
    ///     (tableRemove $point `x)
    ///     (tableKeys $point) ; => ("y")
    #[builtin("tableRemove")]
    fn table_remove(cx, table: AnyTable<'gc>, key: Key<'gc>) -> () {
        table.remove(cx, key.0)
    }

    /// Removes every key from the table.
    ///
    ///     (define $point (table `(x 1)))
    ///     (tableClear $point)
    ///     (tableCount $point) ; => 0
    #[builtin("tableClear")]
    fn table_clear(cx, table: AnyTable<'gc>) -> () {
        table.clear(cx)
    }

    /// Gives the number of the table's own keys.
    ///
    ///     (tableCount (table `(x 1) `(y 2))) ; => 2
    #[builtin("tableCount")]
    fn table_count(_cx, table: AnyTable<'gc>) -> usize {
        Ok(table.len())
    }

    /// Gives the table's own keys as strings, in the order in which they were added.
    ///
    ///     (tableKeys (table `(y 1) `(x 2))) ; => ("y" "x")
    #[builtin("tableKeys")]
    fn table_keys(cx, table: AnyTable<'gc>) -> Value<'gc> {
        collect(cx, table.entries().into_iter(), |(key, _)| cx.string(key.name()))
    }

    /// Gives the table's values, in the order of its keys.
    ///
    ///     (tableValues (table `(y 1) `(x 2))) ; => (1 2)
    #[builtin("tableValues")]
    fn table_values(cx, table: AnyTable<'gc>) -> Value<'gc> {
        collect(cx, table.entries().into_iter(), |(_, value)| Ok(value))
    }

    /// Calls `procedure` with each key, as a string, and its value. It visits the entries that the
    /// table had at the start, so the procedure may change the table.
    ///
    ///     (define $text "")
    ///     (tableEach (table `(x 1) `(y 2)) (lambda [$k $v] (set! $text (strConcat $text $k $v))))
    ///     $text ; => "x1y2"
    #[builtin("tableEach")]
    fn table_each(cx, table: AnyTable<'gc>, procedure: Procedure<'gc>) -> Step<'gc> {
        let entries = table.entries();
        let flat = cx.vector_with(2 * entries.len(), |i| match entries[i / 2] {
            (key, _) if i % 2 == 0 => key.into(),
            (_, value) => value,
        })?;
        visit(cx, procedure.0, flat, 0)
    }

    /// Defines each key in the current context, with the value that it has in the table. The keys
    /// may also come in a list. A key that the table lacks is an error.
    ///
    ///     (tableImport (table `(width 3) `(height 4)) `width "height")
    ///     (* width height) ; => 12
    #[builtin("tableImport")]
    fn table_import(
        cx,
        caller: Caller<'gc>,
        table: AnyTable<'gc>,
        key: Keys<'gc>,
        more: Rest<'_, 'gc>,
    ) -> () {
        let context = AnyTable::from_value(cx, caller.0)?;
        for keys in std::iter::once(Ok(key)).chain(more.typed::<Keys>(cx)) {
            keys?.0.into_iter().try_for_each(|key| import(cx, context, table, key))?;
        }
        Ok(())
    }

    /// Defines every key of the table in the current context.
    ///
    ///     (tableImportAll (table `(width 3) `(height 4)))
    ///     (* width height) ; => 12
    #[builtin("tableImportAll")]
    fn table_import_all(cx, caller: Caller<'gc>, table: AnyTable<'gc>) -> () {
        let context = AnyTable::from_value(cx, caller.0)?;
        table.entries().into_iter().try_for_each(|(key, value)| {
            cx.work(1)?;
            context.set(cx, key, value)
        })
    }

    /// Gives the current context as a live table: running code sees changes to it, and it shows
    /// the changes that code makes.
    ///
    ///     ((lambda [$a] (tableSet (getContext) `($a 2)) $a) 1) ; => 2
    #[builtin("getContext")]
    fn get_context(_cx, caller: Caller<'gc>) -> Value<'gc> {
        Ok(caller.0)
    }

    /// Gives the parent of `context`, or of the current one. The root and a plain table have
    /// `null`.
    ///
    ///     (same? (getContext) ((lambda [] (getContextParent)))) ; => true
    ///     (getContextParent (getContextParent)) ; => null
    #[builtin("getContextParent")]
    fn get_context_parent(
        _cx,
        caller: Caller<'gc>,
        context: Option<AnyTable<'gc>>,
    ) -> Option<Value<'gc>> {
        let context = context.or_else(|| AnyTable::of(caller.0));
        Ok(context.and_then(AnyTable::parent).map(AnyTable::value))
    }
}

builtins! {
    _INTERNAL in Bombardo;

    /// What `(tableSet table (list key value))` is compiled to, which makes no list.
    #[builtin("tableSet")]
    fn table_set_one(cx, table: AnyTable<'gc>, key: Key<'gc>, value: Value<'gc>) -> () {
        table.set(cx, key.0, value)
    }
}

/// A key and its value, given as a list of the two.
struct Entry<'gc>(Key<'gc>, Value<'gc>);

impl<'gc> Argument<'gc> for Entry<'gc> {
    #[inline]
    fn from_value(cx: Ctx<'gc>, entry: Value<'gc>) -> Result<'gc, Self> {
        let pairs = entry.as_pair().and_then(|first| Some((first, first.cdr().as_pair()?)));
        match pairs {
            Some((first, second)) if second.cdr().ends_list() => {
                Ok(Entry(Key::from_value(cx, first.car())?, second.car()))
            }
            _ => Err(Error::expected("a list of a key and a value", entry)
                .hint("write an entry as `(key 1), or as (list $key $value) to compute it")),
        }
    }
}

/// A key, or a list of keys.
struct Keys<'gc>(Vec<Key<'gc>>);

impl<'gc> Argument<'gc> for Keys<'gc> {
    fn from_value(cx: Ctx<'gc>, keys: Value<'gc>) -> Result<'gc, Self> {
        if !keys.is_pair() && !keys.ends_list() {
            return Ok(Keys(vec![Key::from_value(cx, keys)?]));
        }
        List(keys).items(cx).map(|key| Key::from_value(cx, key?)).collect::<Result<_>>().map(Keys)
    }
}

#[inline]
fn store<'gc>(cx: Ctx<'gc>, table: AnyTable<'gc>, entries: Rest<'_, 'gc>) -> Result<'gc, ()> {
    entries.typed(cx).try_for_each(|entry| {
        let Entry(Key(key), value) = entry?;
        table.set(cx, key, value)
    })
}

fn import<'gc>(
    cx: Ctx<'gc>,
    context: AnyTable<'gc>,
    table: AnyTable<'gc>,
    Key(key): Key<'gc>,
) -> Result<'gc, ()> {
    let missing = || Error::new(Tag::Unbound, "the table has no such key").with_value(key.into());
    context.set(cx, key, table.get(key).ok_or_else(missing)?)
}

/// `entries` has keys and values by turns.
fn visit<'gc>(
    cx: Ctx<'gc>,
    procedure: Value<'gc>,
    entries: Ref<'gc, Array<'gc, Vector>>,
    next: usize,
) -> Result<'gc, Step<'gc>> {
    let [key, value, ..] = &entries.items()[next..] else { return Ok(Step::done(Value::NULL)) };
    let key = cx.string(key.get().as_symbol().expect("a key is a symbol").name())?;
    let state = [procedure, entries.into(), Value::index(next + 2)];
    Ok(Step::call(procedure, &[key, value.get()]).then(visit_next, state))
}

fn visit_next<'gc>(cx: Ctx<'gc>, _: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let (entries, next) = state[1].downcast().zip(state[2].as_index()).expect("a saved visit");
    visit(cx, state[0], entries, next)
}
