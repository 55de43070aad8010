//! Identifiers: symbols, and the aliases that macros put in their place.
//!
//! Each use of a macro renames every identifier of its template to a fresh alias. A binding form
//! binds the alias itself, so it captures nothing of the user's. An alias that nothing has bound
//! means what the original meant where the macro was defined. Programs never see an alias.

use gc_arena::Collect;
use rustc_hash::FxHashMap;

use super::environment::Environment;
use crate::gc::{Array, Ctx, Field, Ref, Result, Symbol, Value, Vector, kind};

/// A place in the code being expanded: the top level, and how many of the open scopes lie around it.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Scope<'gc> {
    pub environment: Ref<'gc, Environment<'gc>>,
    pub level: usize,
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Alias<'gc> {
    /// A symbol or another alias.
    pub original: Value<'gc>,
    pub name: Symbol<'gc>,
    pub scope: Scope<'gc>,
    /// What a top-level definition has bound it to, as an entry of an environment.
    pub definition: Field<Option<Value<'gc>>>,
}
kind!(Alias<'gc>, "an identifier", describe: describe);

fn describe(alias: Value<'_>) -> String {
    name_of(alias).map_or_else(String::new, |name| name.name().to_owned())
}

/// An identifier, together with the symbol that it was written as.
#[derive(Clone, Copy, PartialEq, Collect)]
#[collect(no_drop)]
pub struct Identifier<'gc> {
    pub value: Value<'gc>,
    pub name: Symbol<'gc>,
}

impl<'gc> Identifier<'gc> {
    pub fn of(value: Value<'gc>) -> Option<Self> {
        name_of(value).map(|name| Identifier { value, name })
    }

    pub fn renamed(self, cx: Ctx<'gc>, scope: Scope<'gc>) -> Ref<'gc, Alias<'gc>> {
        let definition = Field::new(None);
        cx.alloc(Alias { original: self.value, name: self.name, scope, definition })
    }
}

pub fn name_of(value: Value<'_>) -> Option<Symbol<'_>> {
    value.as_symbol().or_else(|| value.downcast::<Alias>().map(|alias| alias.name))
}

pub fn as_vector<'gc>(value: Value<'gc>) -> Option<Ref<'gc, Array<'gc, Vector>>> {
    value.downcast()
}

/// `datum` with symbols for its aliases.
pub fn strip<'gc>(cx: Ctx<'gc>, datum: Value<'gc>) -> Result<'gc> {
    replace_atoms(cx, datum, |atom| atom.downcast::<Alias>().map_or(atom, |a| a.name.into()))
}

/// Copies just the parts of `datum` in which `replace` changes an atom. The way back into a cycle
/// is left as it is, which loses no alias, since templates make no cycles.
pub fn replace_atoms<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    replace: impl Fn(Value<'gc>) -> Value<'gc>,
) -> Result<'gc> {
    let is_compound = |value: Value<'gc>| value.is_pair() || as_vector(value).is_some();
    if !is_compound(datum) {
        return Ok(replace(datum));
    }
    let mut copies = FxHashMap::default();
    let mut pending = vec![(datum, false)];
    while let Some((value, parts_are_done)) = pending.pop() {
        cx.work(1)?;
        if parts_are_done {
            let new = |part| if is_compound(part) { copies[&part] } else { replace(part) };
            let copy = rebuild(cx, value, new)?;
            copies.insert(value, copy);
        } else if !copies.contains_key(&value) {
            if copies.len() == copies.capacity() {
                cx.reserve(copies.len() * 8 * size_of::<Value>())?;
            }
            copies.insert(value, value);
            pending.push((value, true));
            let halves = value.as_pair().into_iter().flat_map(|pair| [pair.cdr(), pair.car()]);
            let items = as_vector(value).into_iter().flat_map(|vector| vector.get().values());
            pending
                .extend(halves.chain(items).filter(|&part| is_compound(part)).map(|p| (p, false)));
        }
    }
    Ok(copies[&datum])
}

/// A pair or a vector with `new` applied to its parts; the same object if that changes none.
fn rebuild<'gc>(
    cx: Ctx<'gc>,
    compound: Value<'gc>,
    new: impl Fn(Value<'gc>) -> Value<'gc>,
) -> Result<'gc> {
    if let Some(pair) = compound.as_pair() {
        let (car, cdr) = (new(pair.car()), new(pair.cdr()));
        return Ok(if (car, cdr) == (pair.car(), pair.cdr()) {
            compound
        } else {
            cx.cons(car, cdr)
        });
    }
    match as_vector(compound).filter(|vector| vector.values().any(|item| new(item) != item)) {
        Some(old) => Ok(cx.vector_with(old.items().len(), |i| new(old.items()[i].get()))?.into()),
        None => Ok(compound),
    }
}
