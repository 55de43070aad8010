//! The host's own data as atoms.

use std::any::{Any, type_name};
use std::cell::{self, RefCell};
use std::rc::Rc;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, GcWeak, RefLock};
use rustc_hash::FxHashMap;

use super::convert::{Atom, Converter};
use super::function::catch_panic;
use super::{FromScript, IntoScript};
use crate::gc::{self, Error, Ref, Result, Tag, kind};

/// A Rust value that scripts can hold, compare and pass to its methods, but not look into.
///
/// Clones share the value. It is dropped once the host has no clone and the collector has freed its
/// atom. A [`Value`](crate::Value) inside it is a root, so a cycle through one lasts as long as the
/// interpreter.
///
/// ```
/// use bombardo::{Interpreter, Object};
///
/// struct Counter(i64);
///
/// let mut interpreter = Interpreter::new();
/// interpreter.register("counter", || Object::new(Counter(0)));
/// interpreter.register_method("counterAdd", |counter: &mut Counter, n: i64| counter.0 += n);
/// let counter: Object<Counter> = interpreter.eval("(define $c (counter)) (counterAdd $c 5) $c")?;
/// assert_eq!(counter.borrow().0, 5);
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Debug)]
pub struct Object<T>(Rc<RefCell<T>>);

impl<T> Object<T> {
    /// Wraps a value.
    pub fn new(value: T) -> Self {
        Object(Rc::new(RefCell::new(value)))
    }

    /// Borrows the value.
    ///
    /// # Panics
    /// If it is mutably borrowed, as it is during one of its methods.
    pub fn borrow(&self) -> cell::Ref<'_, T> {
        self.0.borrow()
    }

    /// Borrows the value mutably.
    ///
    /// # Panics
    /// If it is borrowed.
    pub fn borrow_mut(&self) -> cell::RefMut<'_, T> {
        self.0.borrow_mut()
    }

    pub(super) fn lend<'gc>(&self) -> Result<'gc, cell::RefMut<'_, T>> {
        let in_use = |_| Error::new(Tag::Sealed, "the host is using this object");
        self.0.try_borrow_mut().map_err(in_use)
    }
}

impl<T> Clone for Object<T> {
    fn clone(&self) -> Self {
        Object(self.0.clone())
    }
}

/// The name of a type without its module or parameters.
fn short_name<T>() -> &'static str {
    let path = type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path)
}

#[derive(Collect)]
#[collect(require_static)]
struct Native {
    /// None only while it is dropped.
    value: Option<Rc<dyn Any>>,
    name: &'static str,
    bytes: usize,
}
kind!(Native, "an object", |this| this.bytes, describe: describe);

fn describe(object: Atom<'_>) -> String {
    object.downcast::<Native>().map_or("", |native| native.name).to_owned()
}

impl Drop for Native {
    fn drop(&mut self) {
        // A panic must not unwind through the collector, and the panic hook has reported it.
        _ = catch_panic(self.name, || drop(self.value.take()));
    }
}

/// The atom of each object by its address, so that an object given twice is `eq?` to itself.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Natives<'gc> {
    atoms: RefLock<FxHashMap<usize, GcWeak<'gc, gc::Object<Native>>>>,
}
kind!(Natives<'gc>, "the host's objects");

impl<T: 'static> IntoScript for Object<T> {
    fn into_atom<'gc>(self, converter: &Converter<'gc>) -> Result<'gc> {
        let (cx, address) = (converter.cx, Rc::as_ptr(&self.0).addr());
        let mut atoms = unlock!(cx.global::<Natives>().write(cx), Natives, atoms).borrow_mut();
        if let Some(atom) = atoms.get(&address).and_then(|&weak| Ref::upgrade(cx, weak)) {
            return Ok(atom.into());
        }
        if atoms.len() == atoms.capacity() {
            *atoms = atoms.drain().filter(|(_, atom)| !atom.is_dropped()).collect();
            let live = atoms.len();
            atoms.reserve(live);
        }
        let atom = Native { value: Some(self.0), name: short_name::<T>(), bytes: size_of::<T>() };
        let atom = cx.alloc(atom);
        atoms.insert(address, atom.downgrade());
        Ok(atom.into())
    }
}

impl<T: 'static> IntoScript for &Object<T> {
    fn into_atom<'gc>(self, converter: &Converter<'gc>) -> Result<'gc> {
        self.clone().into_atom(converter)
    }
}

impl<T: 'static> FromScript for Object<T> {
    const NAME: &'static str = "object";

    fn from_atom<'gc>(_: &Converter<'gc>, atom: Atom<'gc>) -> Result<'gc, Self> {
        let value =
            atom.downcast::<Native>().and_then(|native| native.value.clone()?.downcast().ok());
        let mismatch = || Error::expected(format!("an object of type {}", short_name::<T>()), atom);
        value.map(Object).ok_or_else(mismatch)
    }
}
