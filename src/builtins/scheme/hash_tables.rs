//! The procedures of SRFI 69, but for those in the prelude.

use super::hash_table::{Entry, HashTable, Keys, Native};
use super::lists::list_from;
use super::{arithmetic, chars, equivalence, strings, unicode};
use crate::gc::{
    Builtin, Ctx, Error, IntoValue, Kind, Language, Procedure, Ref, Rest, Result, State, Step, Tag,
    Value, builtins,
};
use crate::number::{self, Number};
use crate::runtime::Unit;

type Table<'gc> = Ref<'gc, HashTable<'gc>>;

/// The bound of a hash for which none is given.
const DEFAULT_BOUND: usize = 1 << 31;

builtins! {
    HASH_TABLES in Scheme;

    /// Makes a hash table whose keys are compared with `same?`, or with `equal?`. `hash` is needed
    /// only if `same?` is the program's own and accepts keys that are not `equal?`. Any further
    /// arguments are ignored.
    #[builtin("make-hash-table")]
    fn make_hash_table(
        cx, same: Option<Procedure<'gc>>, hash: Option<Procedure<'gc>>, _ignored: Rest<'_, 'gc>
    ) -> Table<'gc> {
        let same = same.map_or(equivalence::is_equal.value(), Value::from);
        let (native, usual_hash) = recognise(same);
        Ok(cx.alloc(HashTable::new(same, hash.map_or(usual_hash.value(), Value::from), native)))
    }

    /// Tells whether `value` is a hash table.
    #[builtin("hash-table?")]
    fn is_hash_table(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<HashTable>())
    }

    /// Gives the procedure that compares the keys of `table`.
    #[builtin("hash-table-equivalence-function")]
    fn equivalence_function(_cx, table: Table<'gc>) -> Value<'gc> {
        Ok(table.equivalence)
    }

    /// Gives the procedure that hashes the keys of `table`.
    #[builtin("hash-table-hash-function")]
    fn hash_function(_cx, table: Table<'gc>) -> Value<'gc> {
        Ok(table.hash_procedure)
    }

    /// Gives the value of `key`. If there is none, it calls `missing`, or else it is an error.
    ///
    ///     (hash-table-ref (make-hash-table) 'a (lambda () 'none)) ; => none
    #[builtin("hash-table-ref")]
    fn table_ref(
        cx, table: Table<'gc>, key: Value<'gc>, missing: Option<Procedure<'gc>>
    ) -> Step<'gc> {
        Access::Fetch.start(cx, table, key, missing.map_or(Value::FALSE, Value::from))
    }

    /// Gives the value of `key`, or `default` if there is none.
    #[builtin("hash-table-ref/default")]
    fn table_ref_or(cx, table: Table<'gc>, key: Value<'gc>, default: Value<'gc>) -> Step<'gc> {
        Access::FetchOr.start(cx, table, key, default)
    }

    /// Tells whether `table` has a value for `key`.
    #[builtin("hash-table-exists?")]
    fn table_has(cx, table: Table<'gc>, key: Value<'gc>) -> Step<'gc> {
        Access::Test.start(cx, table, key, Value::NULL)
    }

    /// Adds `key` with `value`, or replaces its value.
    ///
    ///     (let ((t (make-hash-table))) (hash-table-set! t "k" 1) (hash-table-ref t "k")) ; => 1
    #[builtin("hash-table-set!")]
    fn table_set(cx, table: Table<'gc>, key: Value<'gc>, value: Value<'gc>) -> Step<'gc> {
        Access::Store.start(cx, table, key, value)
    }

    /// Removes `key`, if `table` has it.
    #[builtin("hash-table-delete!")]
    fn table_delete(cx, table: Table<'gc>, key: Value<'gc>) -> Step<'gc> {
        Access::Delete.start(cx, table, key, Value::NULL)
    }

    /// Gives the number of keys in `table`.
    #[builtin("hash-table-size")]
    fn table_size(_cx, table: Table<'gc>) -> usize {
        Ok(table.entries().len())
    }

    /// Gives a list of the keys. Until one is deleted, they are in the order of their insertion.
    #[builtin("hash-table-keys")]
    fn table_keys(cx, table: Table<'gc>) -> Value<'gc> {
        list_from(cx, table.entries().iter().map(|entry| entry.key))
    }

    /// Gives a list of the values, in the order of `hash-table-keys`.
    #[builtin("hash-table-values")]
    fn table_values(cx, table: Table<'gc>) -> Value<'gc> {
        list_from(cx, table.entries().iter().map(|entry| entry.value))
    }

    /// Gives a list of pairs, each of a key and its value, in the order of `hash-table-keys`.
    #[builtin("hash-table->alist")]
    fn table_to_alist(cx, table: Table<'gc>) -> Value<'gc> {
        list_from(cx, table.entries().iter().map(|&Entry { key, value, .. }| cx.cons(key, value)))
    }

    /// Makes a table with the same procedures and entries. The copy is always mutable.
    #[builtin("hash-table-copy")]
    fn table_copy(cx, table: Table<'gc>, _mutable: Option<Value<'gc>>) -> Table<'gc> {
        cx.reserve(table.owned_bytes())?;
        Ok(cx.alloc(HashTable::clone(&table)))
    }

    /// Gives an integer below `bound` that is the same for values that are `equal?`. Like the other
    /// hashes, it differs from run to run.
    #[builtin("hash")]
    fn hash_by_contents(cx, value: Value<'gc>, bound: Option<usize>) -> usize {
        bounded_hash(cx, Native::Equal, value, bound)
    }

    /// Like `hash`, for strings only.
    #[builtin("string-hash")]
    fn string_hash(cx, string: Value<'gc>, bound: Option<usize>) -> usize {
        bounded_hash(cx, Native::String, string, bound)
    }

    /// Like `hash`, but the same for strings that are `string-ci=?`.
    #[builtin("string-ci-hash")]
    fn string_ci_hash(cx, string: Value<'gc>, bound: Option<usize>) -> usize {
        bounded_hash(cx, Native::FoldedString, string, bound)
    }

    /// Like `hash`, but the same for values that are `eq?` or `eqv?`, whatever their contents.
    #[builtin("hash-by-identity")]
    fn hash_by_identity(cx, value: Value<'gc>, bound: Option<usize>) -> usize {
        bounded_hash(cx, Native::Eqv, value, bound)
    }

    /// Like `hash`, but the same for numbers that are `=`.
    #[builtin("%number-hash")]
    fn number_hash(cx, z: Number<'gc>, bound: Option<usize>) -> usize {
        let exact = if z.has_float(|x| !x.is_finite()) { None } else { Some(z.to_exact(cx)?) };
        bounded_hash(cx, Native::Eqv, exact.into_value(cx, Language::Scheme)?, bound)
    }

    /// Like `hash`, but the same for characters that are `char-ci=?`.
    #[builtin("%char-ci-hash")]
    fn char_ci_hash(cx, char: char, bound: Option<usize>) -> usize {
        bounded_hash(cx, Native::Eq, Value::char(unicode::fold(char)), bound)
    }

    /// Raises the error for a key that a table does not have.
    #[builtin("%missing-key")]
    fn missing_key(_cx, key: Value<'gc>) -> () {
        Err(no_such_key(key))
    }
}

/// How to compare as `same` does without calling it, if that is known, and a hash that suits it.
fn recognise(same: Value<'_>) -> (Option<Native>, &'static Builtin) {
    let known = [
        (&equivalence::is_equal, Some(Native::Equal), &hash_by_contents),
        (&equivalence::is_eqv, Some(Native::Eqv), &hash_by_identity),
        (&equivalence::is_eq, Some(Native::Eq), &hash_by_identity),
        (&strings::equal, Some(Native::String), &string_hash),
        (&strings::folded_equal, Some(Native::FoldedString), &string_ci_hash),
        (&arithmetic::equal, None, &number_hash),
        (&chars::folded_equal, None, &char_ci_hash),
    ];
    let found = known.into_iter().find(|(builtin, ..)| builtin.value() == same);
    found.map_or((None, &hash_by_contents), |(_, native, hash)| (native, hash))
}

/// A service: the keys of the hashes that programs ask for.
#[derive(Default)]
struct PublicKeys(Keys);

fn bounded_hash<'gc>(
    cx: Ctx<'gc>,
    native: Native,
    value: Value<'gc>,
    bound: Option<usize>,
) -> Result<'gc, usize> {
    let hash = native.hash(cx, &cx.service::<PublicKeys>().0, value).map_err(|e| e.argument(0))?;
    (hash as usize).checked_rem(bound.unwrap_or(DEFAULT_BOUND)).ok_or_else(|| {
        Error::expected("a bound of 1 or more", Value::small(0)).tagged(Tag::Range).argument(1)
    })
}

#[cold]
fn no_such_key<'gc>(key: Value<'gc>) -> Error<'gc> {
    Error::new(Tag::Range, "the table has no such key").with_value(key)
}

/// What to do once a key has been looked for. Each takes one operand, which two of them ignore.
#[derive(Clone, Copy)]
enum Access {
    Fetch,
    FetchOr,
    Test,
    Store,
    Delete,
}

impl Access {
    /// In the order of their numbers, by which they travel in a step's state.
    const ALL: [Access; 5] = [Self::Fetch, Self::FetchOr, Self::Test, Self::Store, Self::Delete];

    #[inline(always)]
    fn start<'gc>(
        self,
        cx: Ctx<'gc>,
        table: Table<'gc>,
        key: Value<'gc>,
        operand: Value<'gc>,
    ) -> Result<'gc, Step<'gc>> {
        let Some(native) = table.native else {
            let request = cx.cons(Value::index(self as usize), operand);
            return Ok(call_hash(table, key).then(hashed, [table.into(), key, request]));
        };
        let hash = native.hash(cx, &table.keys, key).map_err(|error| error.argument(1))?;
        self.finish(cx, table, native, hash, key, operand)
    }

    #[inline(always)]
    fn finish<'gc>(
        self,
        cx: Ctx<'gc>,
        table: Table<'gc>,
        native: Native,
        hash: u64,
        key: Value<'gc>,
        operand: Value<'gc>,
    ) -> Result<'gc, Step<'gc>> {
        match (self, table.find(cx, native, hash, key)?) {
            (Self::Fetch | Self::FetchOr, Some(at)) => {
                return Ok(Step::done(table.entries()[at].value));
            }
            (Self::Fetch, None) if operand == Value::FALSE => {
                return Err(no_such_key(key).within(table_ref.name()));
            }
            (Self::Fetch, None) => return Ok(Step::call(operand, &[])),
            (Self::FetchOr, None) => return Ok(Step::done(operand)),
            (Self::Test, found) => return Ok(Step::done(Value::bool(found.is_some()))),
            (Self::Store, Some(at)) => table.replace(cx, at, operand),
            (Self::Store, None) => table.add(cx, hash, key, operand)?,
            (Self::Delete, Some(at)) => table.remove(cx, at),
            (Self::Delete, None) => {}
        }
        Ok(Step::done(Value::UNSPECIFIED))
    }
}

// With a program's own procedures, an access calls the hash procedure, and then the equivalence on
// each stored key with that hash. The key that matches is then looked up by identity, so nothing is
// assumed about the table across a call, which may have changed it.

/// Some hash procedures insist on a bound, and others take none.
fn call_hash<'gc>(table: Table<'gc>, key: Value<'gc>) -> Step<'gc> {
    let procedure = table.hash_procedure;
    let needs_bound = procedure.as_closure().is_some_and(|closure| Unit::of(closure).required == 2);
    Step::call(procedure, &[key, Value::index(DEFAULT_BOUND)][..1 + usize::from(needs_bound)])
}

/// The table in a step's state, and what it makes of the number that its hash procedure gave.
fn unpack<'gc>(table: Value<'gc>, code: Value<'gc>) -> (Table<'gc>, u64) {
    let table: Table = table.downcast().expect("the state starts with the table");
    (table, table.keys.hash_one(number::hash(code)))
}

fn hashed<'gc>(
    cx: Ctx<'gc>,
    code: Value<'gc>,
    [table, key, request, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    if !number::is_number(code, Language::Scheme) {
        return Err(Error::expected("an integer from the table's hash procedure", code));
    }
    let (found, hash) = unpack(table, code);
    compare_next(cx, [table, key, request, code, found.keys_with(cx, hash)])
}

fn compare_next<'gc>(cx: Ctx<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [table, key, _, code, candidates] = state;
    match candidates.as_pair() {
        Some(next) => {
            let same = unpack(table, code).0.equivalence;
            Ok(Step::call(same, &[key, next.car()]).then(compared, state))
        }
        None => conclude(cx, key, state),
    }
}

fn compared<'gc>(cx: Ctx<'gc>, is_same: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let [table, key, request, code, candidates] = state;
    let candidates = candidates.as_pair().expect("a candidate was compared");
    if is_same != Value::FALSE {
        return conclude(cx, candidates.car(), state);
    }
    compare_next(cx, [table, key, request, code, candidates.cdr()])
}

fn conclude<'gc>(
    cx: Ctx<'gc>,
    key: Value<'gc>,
    [table, _, request, code, _]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let (table, hash) = unpack(table, code);
    let request = request.as_pair().expect("a request is a pair");
    let access = Access::ALL[request.car().as_index().expect("an access is a number")];
    access.finish(cx, table, Native::Eq, hash, key, request.cdr())
}
