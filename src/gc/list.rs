//! Pairs, and walking and building lists of them without recursion.

use gc_arena::{Collect, Gc};

use super::value::PAIR_TAG;
use super::{Ctx, Error, Field, Result, Tag, Value};

#[derive(Collect)]
#[collect(no_drop)]
#[repr(C, align(16))]
pub(super) struct Cons<'gc> {
    // The collector works last in, first out. Tracing the cdr first has it finish each element
    // before moving on, which keeps its queue short on long lists.
    cdr: Field<Value<'gc>>,
    car: Field<Value<'gc>>,
}

#[derive(Clone, Copy)]
pub struct Pair<'gc>(pub(super) Gc<'gc, Cons<'gc>>);

impl<'gc> Pair<'gc> {
    #[inline(always)]
    pub fn car(self) -> Value<'gc> {
        self.0.car.get()
    }

    #[inline(always)]
    pub fn cdr(self) -> Value<'gc> {
        self.0.cdr.get()
    }

    /// For a pair that the caller made. One that a program has seen may be part of a macro's
    /// template, and is changed through `runtime::set_car`.
    #[inline(always)]
    pub fn set_car(self, cx: Ctx<'gc>, value: Value<'gc>) {
        self.0.car.set(cx, value);
    }

    /// See [`Pair::set_car`].
    #[inline(always)]
    pub fn set_cdr(self, cx: Ctx<'gc>, value: Value<'gc>) {
        self.0.cdr.set(cx, value);
    }

    #[inline(always)]
    pub fn value(self) -> Value<'gc> {
        Value::tagged(self.0, PAIR_TAG)
    }
}

impl<'gc> Value<'gc> {
    /// From the lowest bit of `path` up to a final 1, takes a car for a 1 and a cdr for a 0.
    #[inline(always)]
    pub fn follow(mut self, mut path: u8) -> Option<Self> {
        while path > 1 {
            let pair = self.as_pair()?;
            self = if path & 1 == 1 { pair.car() } else { pair.cdr() };
            path >>= 1;
        }
        Some(self)
    }
}

impl<'gc> From<Pair<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(pair: Pair<'gc>) -> Self {
        pair.value()
    }
}

impl<'gc> Ctx<'gc> {
    #[inline(always)]
    pub fn pair(self, car: Value<'gc>, cdr: Value<'gc>) -> Pair<'gc> {
        Pair(Gc::new(self.mutation(), Cons { car: Field::new(car), cdr: Field::new(cdr) }))
    }

    /// A loop of these must call [`Ctx::work`], which enforces the memory limit.
    #[inline(always)]
    pub fn cons(self, car: Value<'gc>, cdr: Value<'gc>) -> Value<'gc> {
        self.pair(car, cdr).value()
    }

    pub fn list(self, items: &[Value<'gc>]) -> Value<'gc> {
        self.list_onto(items, Value::NULL)
    }

    pub fn list_onto(self, items: &[Value<'gc>], tail: Value<'gc>) -> Value<'gc> {
        items.iter().rev().fold(tail, |tail, &item| self.cons(item, tail))
    }
}

/// An argument that starts as a list. Whether it also ends as one is found out by walking it.
#[derive(Clone, Copy)]
pub struct List<'gc>(pub Value<'gc>);

impl<'gc> List<'gc> {
    /// The elements, then an error if the list is improper or cyclic, or a limit is passed.
    #[inline]
    pub fn items(self, cx: Ctx<'gc>) -> Items<'gc> {
        Items { cx, list: self.0, rest: self.0, landmark: Value::NULL, steps: 0 }
    }

    pub fn len(self, cx: Ctx<'gc>) -> Result<'gc, usize> {
        self.items(cx).try_fold(0, |count, item| item.map(|_| count + 1))
    }

    pub fn to_vec(self, cx: Ctx<'gc>) -> Result<'gc, Vec<Value<'gc>>> {
        const SHORT: usize = 1024;
        let mut values = Vec::new();
        for item in self.items(cx) {
            values.push(item?);
            if values.len() == SHORT {
                // Doubling would take up to four times the memory, unchecked.
                let len = self.len(cx)?;
                cx.reserve(len * size_of::<Value>())?;
                values.reserve_exact(len - SHORT);
            }
        }
        Ok(values)
    }

    pub fn reversed(self, cx: Ctx<'gc>) -> Result<'gc, Value<'gc>> {
        self.items(cx).try_fold(Value::NULL, |done, item| Ok(cx.cons(item?, done)))
    }
}

/// Finds cycles as Brent does: it meets a landmark again, which moves at each power of two.
pub struct Items<'gc> {
    cx: Ctx<'gc>,
    list: Value<'gc>,
    rest: Value<'gc>,
    landmark: Value<'gc>,
    steps: usize,
}

impl<'gc> Items<'gc> {
    /// The part of the list that has not been given yet.
    pub fn rest(&self) -> Value<'gc> {
        self.rest
    }

    /// The next pair, or `None` at any tail, proper or not.
    #[inline]
    pub fn next_pair(&mut self) -> Result<'gc, Option<Pair<'gc>>> {
        let Some(pair) = self.rest.as_pair() else { return Ok(None) };
        if self.rest == self.landmark {
            return Err(Error::new(Tag::Type, "the list is cyclic").with_value(self.list));
        }
        self.steps += 1;
        if self.steps & (self.steps - 1) == 0 {
            self.landmark = self.rest;
        }
        if self.steps.is_multiple_of(64) {
            self.cx.work(64)?;
        }
        self.rest = pair.cdr();
        Ok(Some(pair))
    }
}

impl<'gc> Iterator for Items<'gc> {
    type Item = Result<'gc, Value<'gc>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let error = match self.next_pair() {
            Ok(Some(pair)) => return Some(Ok(pair.car())),
            Ok(None) if self.rest.ends_list() => return None,
            Ok(None) => Error::expected("a proper list", self.list),
            Err(error) => error,
        };
        self.rest = Value::NULL;
        Some(Err(error))
    }
}

/// Builds a list from front to back.
#[derive(Default)]
pub struct ListBuilder<'gc> {
    first: Value<'gc>,
    last: Option<Pair<'gc>>,
}

impl<'gc> ListBuilder<'gc> {
    #[inline]
    pub fn push(&mut self, cx: Ctx<'gc>, item: Value<'gc>) -> Pair<'gc> {
        let pair = cx.pair(item, Value::NULL);
        match self.last.replace(pair) {
            Some(last) => last.set_cdr(cx, pair.value()),
            None => self.first = pair.value(),
        }
        pair
    }

    pub fn finish(self) -> Value<'gc> {
        self.first
    }

    pub fn finish_with(self, cx: Ctx<'gc>, tail: Value<'gc>) -> Value<'gc> {
        let Some(last) = self.last else { return tail };
        last.set_cdr(cx, tail);
        self.first
    }
}
