//! Conversions between Rust data and atoms.
//!
//! A conversion goes only as deep as its Rust type, and cyclic lists are found as they are walked.
//! What it copies out of the heap counts towards the memory limit, since shared structure can
//! unfold to far more than the heap holds.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::{Value, for_each_arity};
use crate::builtins::scheme::HashTable;
use crate::gc::{
    self, Argument, Array, Bytevector, Ctx, Error, IntoValue, Language, List, Pair, ParamKind,
    Result, Str, Tag, Vector,
};
use crate::number::{self, Integer, Real};
use crate::runtime::{AnyTable, Key, Table, Values};

pub(super) type Atom<'gc> = gc::Value<'gc>;

/// One conversion, in either direction.
pub struct Converter<'gc> {
    pub(super) cx: Ctx<'gc>,
    pub(super) language: Language,
    copied: Cell<usize>,
}

impl<'gc> Converter<'gc> {
    pub(super) fn new(cx: Ctx<'gc>, language: Language) -> Self {
        Converter { cx, language, copied: Cell::new(0) }
    }

    fn charge(&self, bytes: usize) -> Result<'gc, ()> {
        self.cx.reserve_beside(self.copied.replace(self.copied.get() + bytes), bytes)
    }

    pub(super) fn is_none(&self, atom: Atom<'gc>) -> bool {
        let none = if self.language == Language::Scheme { Atom::FALSE } else { Atom::NULL };
        atom == none || atom == Atom::UNSPECIFIED
    }

    /// The elements of a list, a vector, a bytevector or multiple values.
    pub(super) fn items(&self, atom: Atom<'gc>) -> Result<'gc, Vec<Atom<'gc>>> {
        let items = if let Some(vector) = atom.downcast::<Array<Vector>>() {
            vector.values().collect()
        } else if let Some(values) = atom.downcast::<Array<Values>>() {
            values.values().collect()
        } else if let Some(bytes) = atom.downcast::<Bytevector>() {
            self.cx.reserve(bytes.0.borrow().len() * size_of::<Atom>())?;
            bytes.0.borrow().iter().map(|&byte| Atom::small(byte.into())).collect()
        } else {
            List::from_value(self.cx, atom)?.to_vec(self.cx)?
        };
        self.charge(size_of::<Vec<Atom>>() + size_of_val(&items[..]))?;
        Ok(items)
    }

    /// The keys and values of a table, a hash table or an association list.
    pub(super) fn entries(&self, atom: Atom<'gc>) -> Result<'gc, Vec<(Atom<'gc>, Atom<'gc>)>> {
        let entries: Vec<_> = if let Some(table) = AnyTable::of(atom) {
            table.entries().into_iter().map(|(key, value)| (key.into(), value)).collect()
        } else if let Some(table) = atom.downcast::<HashTable>() {
            table.entries().iter().map(|entry| (entry.key, entry.value)).collect()
        } else if atom.is_pair() || atom.ends_list() {
            let pairs = List(atom).items(self.cx).map(|item| Pair::from_value(self.cx, item?));
            pairs.map(|pair| pair.map(|pair| (pair.car(), pair.cdr()))).collect::<Result<_>>()?
        } else {
            return Err(Error::expected("a table or an association list", atom));
        };
        self.charge(size_of::<Vec<Atom>>() + 2 * size_of_val(&entries[..]))?;
        Ok(entries)
    }

    pub(super) fn list(&self, items: &[Atom<'gc>]) -> Result<'gc> {
        self.cx.reserve(4 * size_of_val(items))?;
        Ok(self.cx.list(items))
    }

    /// A table in Bombardo, and an association list in Scheme.
    pub(super) fn map(&self, entries: Vec<(Atom<'gc>, Atom<'gc>)>) -> Result<'gc> {
        let cx = self.cx;
        if self.language == Language::Scheme {
            let pairs: Vec<_> =
                entries.into_iter().map(|(key, value)| cx.cons(key, value)).collect();
            return self.list(&pairs);
        }
        let table = AnyTable::Plain(Table::new(cx));
        for (key, value) in entries {
            table.set(cx, Key::from_value(cx, key)?.0, value)?;
        }
        Ok(table.value())
    }

    fn number(&self, atom: Atom<'gc>, noun: &'static str) -> Result<'gc> {
        let is_number = number::is_number(atom, self.language);
        if is_number { Ok(atom) } else { Err(Error::expected(noun, atom)) }
    }

    /// None if it does not fit.
    fn integer(&self, atom: Atom<'gc>) -> Result<'gc, Option<i128>> {
        match Integer::from_value(self.cx, self.number(atom, "an integer")?) {
            Ok(Integer(n)) => Ok(Some(n.into())),
            Err(error) if error.0.cause == gc::Cause::Tagged(Tag::Range) => {
                let mut digits = String::new();
                number::write(self.cx, atom, Language::Scheme, 10, &mut digits)?;
                Ok(digits.parse().ok())
            }
            Err(error) => Err(error),
        }
    }
}

/// Rust data that can become a script value. The crate's [guide](crate::guide) has the table.
///
/// It is sealed: a host's own types cross as an [`Object`](crate::Object), or through `Serde`.
pub trait IntoScript {
    #[doc(hidden)]
    fn into_atom<'gc>(self, converter: &Converter<'gc>) -> Result<'gc>;
}

/// Rust data that a script value can be checked against and copied to.
///
/// It is sealed, like [`IntoScript`]. `()` takes any value, and drops it.
pub trait FromScript: Sized {
    /// What a usage line calls a parameter of this type.
    #[doc(hidden)]
    const NAME: &'static str = "value";
    #[doc(hidden)]
    const KIND: ParamKind = ParamKind::Required;
    /// Whether Scheme's `#f` is a value of the type, rather than the lack of one.
    #[doc(hidden)]
    const HAS_FALSE: bool = false;

    #[doc(hidden)]
    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> Result<'gc, Self>;

    #[doc(hidden)]
    fn from_argument<'gc>(
        converter: &Converter<'gc>,
        arguments: &[Atom<'gc>],
        index: usize,
    ) -> Result<'gc, Self> {
        let atom = arguments.get(index).copied().unwrap_or(Atom::UNSPECIFIED);
        Self::from_atom(converter, atom).map_err(|error| match error.0.value {
            Some(culprit) if culprit != atom => error,
            _ => error.argument(index),
        })
    }
}

/// The arguments of a call: `()`, a tuple of up to eight [`IntoScript`] values, or a `Vec` of them.
pub trait Arguments {
    #[doc(hidden)]
    fn into_atoms<'gc>(self, converter: &Converter<'gc>) -> Result<'gc, Vec<Atom<'gc>>>;
}

/// As a host function's last parameter, all the remaining arguments.
///
/// ```
/// use bombardo::{Interpreter, Rest};
///
/// let mut interpreter = Interpreter::new();
/// interpreter.register("path", |Rest(parts): Rest<String>| parts.join("/"));
/// assert_eq!(interpreter.eval::<String>(r#"(path "a" "b" "c")"#)?, "a/b/c");
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<T: FromScript> FromScript for Rest<T> {
    const NAME: &'static str = T::NAME;
    const KIND: ParamKind = ParamKind::Rest;

    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> Result<'gc, Self> {
        Vec::from_atom(converter, atom).map(Rest)
    }

    fn from_argument<'gc>(
        converter: &Converter<'gc>,
        arguments: &[Atom<'gc>],
        first: usize,
    ) -> Result<'gc, Self> {
        let argument = |index| T::from_argument(converter, arguments, index);
        (first..arguments.len()).map(argument).collect::<Result<_>>().map(Rest)
    }
}

macro_rules! into_script {
    ($([$($generics:tt)*] $type:ty, |$this:ident, $converter:ident| $body:expr;)+) => {$(
        impl<$($generics)*> IntoScript for $type {
            fn into_atom<'gc>(self, $converter: &Converter<'gc>) -> Result<'gc> {
                let $this = self;
                $body
            }
        }
    )+};
}

macro_rules! from_script {
    ($([$($generics:tt)*] $type:ty, $name:literal, |$atom:ident, $converter:ident| $body:expr;)+) => {$(
        impl<$($generics)*> FromScript for $type {
            const NAME: &'static str = $name;

            fn from_atom<'gc>($converter: &Converter<'gc>, $atom: Atom<'gc>) -> Result<'gc, Self> {
                $body
            }
        }
    )+};
}

into_script! {
    [] (), |unit, to| unit.into_value(to.cx, to.language);
    [] bool, |flag, _to| Ok(Atom::bool(flag));
    [] char, |c, _to| Ok(Atom::char(c));
    [] f32, |x, to| f64::from(x).into_atom(to);
    [] f64, |x, to| Ok(Atom::double(to.cx, x));
    [] &str, |text, to| to.cx.string(text);
    [] &String, |text, to| to.cx.string(text);
    [] String, |text, to| to.cx.owned_string(text);
    [] Value, |value, to| value.atom(to.cx);
    [] &Value, |value, to| value.atom(to.cx);
    [T: IntoScript] Option<T>, |option, to| {
        option.map(|value| value.into_atom(to)).transpose()?.into_value(to.cx, to.language)
    };
    [T: IntoScript] Vec<T>, |items, to| to.list(&items.into_atoms(to)?);
    [T: IntoScript, const N: usize] [T; N], |items, to| Vec::from(items).into_atom(to);
    [T: IntoScript + Clone] &[T], |items, to| items.to_vec().into_atom(to);
    [K: IntoScript, V: IntoScript, S] HashMap<K, V, S>, |map, to| into_map(to, map);
    [K: IntoScript, V: IntoScript] BTreeMap<K, V>, |map, to| into_map(to, map);
}

from_script! {
    [] (), "value", |_atom, _from| Ok(());
    [] Value, "value", |atom, from| Ok(Value::root(from.cx, atom));
    [] char, "char", |atom, from| char::from_value(from.cx, atom);
    [] f32, "number", |atom, from| f64::from_atom(from, atom).map(|x| x as f32);
    [] f64, "number", |atom, from| Ok(Real::from_value(from.cx, from.number(atom, "a number")?)?.0);
    [] String, "string", |atom, from| {
        let string = atom.downcast::<Str>().map(|string| string.text().to_str().into_owned());
        let text = string.or_else(|| Some(atom.as_symbol()?.name().to_owned()));
        let text = text.ok_or_else(|| Error::expected("a string", atom))?;
        from.charge(size_of::<String>() + text.len()).map(|()| text)
    };
    [T: FromScript] Vec<T>, "list", |atom, from| {
        from.items(atom)?.into_iter().map(|item| T::from_atom(from, item)).collect()
    };
    [K: FromScript + Eq + Hash, V: FromScript, S: BuildHasher + Default] HashMap<K, V, S>, "table",
        |atom, from| from_map(from, atom);
    [K: FromScript + Ord, V: FromScript] BTreeMap<K, V>, "table", |atom, from| from_map(from, atom);
}

fn into_map<'gc>(
    to: &Converter<'gc>,
    map: impl IntoIterator<Item = (impl IntoScript, impl IntoScript)>,
) -> Result<'gc> {
    let entries =
        map.into_iter().map(|(key, value)| Ok((key.into_atom(to)?, value.into_atom(to)?)));
    to.map(entries.collect::<Result<_>>()?)
}

/// Backwards, since the first of an association list's equal keys is the one that counts.
fn from_map<'gc, K: FromScript, V: FromScript, M: FromIterator<(K, V)>>(
    from: &Converter<'gc>,
    atom: Atom<'gc>,
) -> Result<'gc, M> {
    let entry = |(key, value)| Ok((K::from_atom(from, key)?, V::from_atom(from, value)?));
    from.entries(atom)?.into_iter().rev().map(entry).collect()
}

impl FromScript for bool {
    const NAME: &'static str = "boolean";
    const HAS_FALSE: bool = true;

    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> Result<'gc, Self> {
        bool::from_value(converter.cx, atom)
    }
}

impl<T: FromScript> FromScript for Option<T> {
    const NAME: &'static str = T::NAME;
    const KIND: ParamKind = ParamKind::Optional;

    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> Result<'gc, Self> {
        let is_some = !converter.is_none(atom) || (T::HAS_FALSE && atom == Atom::FALSE);
        is_some.then(|| T::from_atom(converter, atom)).transpose()
    }
}

macro_rules! integers {
    ($($type:ty)+) => {$(
        into_script! {
            [] $type, |n, to| i128::into_atom(n as i128, to);
        }
        from_script! {
            [] $type, "integer", |atom, from| {
                from.integer(atom)?.and_then(|n| n.try_into().ok()).ok_or_else(|| {
                    let noun = format!("an integer from {} to {}", <$type>::MIN, <$type>::MAX);
                    Error::expected(noun, atom).tagged(Tag::Range)
                })
            };
        }
    )+};
}
integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

into_script! {
    [] i128, |n, to| {
        if let Ok(n) = i64::try_from(n) {
            return Ok(Atom::int(to.cx, n));
        }
        let big = number::parse_scheme(to.cx, &n.to_string(), 10)?;
        Ok(big.expect("digits are a number"))
    };
}

from_script! {
    [] i128, "integer", |atom, from| {
        let too_big = || Error::expected("an integer that fits 128 bits", atom).tagged(Tag::Range);
        from.integer(atom)?.ok_or_else(too_big)
    };
}

impl Arguments for () {
    fn into_atoms<'gc>(self, _: &Converter<'gc>) -> Result<'gc, Vec<Atom<'gc>>> {
        Ok(Vec::new())
    }
}

impl<T: IntoScript> Arguments for Vec<T> {
    fn into_atoms<'gc>(self, converter: &Converter<'gc>) -> Result<'gc, Vec<Atom<'gc>>> {
        let atom = |item: T| converter.cx.work(1).and_then(|()| item.into_atom(converter));
        self.into_iter().map(atom).collect()
    }
}

macro_rules! tuple {
    ($($T:ident $index:tt),+) => {
        impl<$($T: IntoScript),+> Arguments for ($($T,)+) {
            fn into_atoms<'gc>(self, converter: &Converter<'gc>) -> Result<'gc, Vec<Atom<'gc>>> {
                Ok(vec![$(self.$index.into_atom(converter)?),+])
            }
        }
        into_script! {
            [$($T: IntoScript),+] ($($T,)+), |tuple, to| to.list(&tuple.into_atoms(to)?);
        }
        from_script! {
            [$($T: FromScript),+] ($($T,)+), "list", |atom, from| {
                let (items, len) = (from.items(atom)?, [$($index),+].len());
                if items.len() != len {
                    return Err(Error::expected(format!("a list of length {len}"), atom));
                }
                Ok(($($T::from_atom(from, items[$index])?,)+))
            };
        }
    };
}
for_each_arity!(tuple);
