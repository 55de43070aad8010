//! Comparing and hashing by structure, without recursion, on data that may be cyclic or shared.
//!
//! The comparison follows Adams and Dybvig (2008). It takes turns between comparing plainly, which
//! is all that small data sees, and merging the objects that it compares into classes. Two objects
//! of one class are taken to be equal, which cuts off both cycles and repeated parts. A turn of
//! merging ends only after a run of new merges, and there are fewer merges than objects, so the
//! whole is linear.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::gc::{Array, Bytevector, Ctx, Field, Language, Result, Str, Value, Vector};
use crate::number;

/// The work in a turn of plain comparing, and the new merges in a row that end a turn of merging.
const PLAIN_WORK: usize = 1000;
const MERGES: usize = 16;
/// How much of a string or bytevector is as much work as one pair.
const BYTES_PER_UNIT: usize = 64;
/// How much of a structure [`hash`] looks at.
const HASH_WORK: usize = 2048;

/// Scheme's `eqv?`.
#[inline]
pub fn eqv<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    a == b || same_number(a, b, Language::Scheme)
}

#[inline]
fn same_number<'gc>(a: Value<'gc>, b: Value<'gc>, language: Language) -> bool {
    a.doubled_fixnums(b).is_none()
        && number::is_number(a, language)
        && number::is_number(b, language)
        && number::eqv(a, b, language)
}

/// Bombardo's `eq?`, or Scheme's `equal?`.
#[inline]
pub fn equal<'gc>(
    cx: Ctx<'gc>,
    a: Value<'gc>,
    b: Value<'gc>,
    language: Language,
) -> Result<'gc, bool> {
    if a == b {
        return Ok(true);
    }
    if a.pointer().is_none() || b.pointer().is_none() {
        return Ok(same_number(a, b, language));
    }
    if a.as_symbol().is_some() {
        return Ok(false);
    }
    let (pending, parents) = Default::default();
    Comparison { cx, language, pending, parents, plain_work: PLAIN_WORK, merges: 0 }.run(a, b)
}

type Items<'gc> = &'gc [Field<Value<'gc>>];

enum Pending<'gc> {
    Tails(Value<'gc>, Value<'gc>),
    /// Of the same length, which is not zero.
    Items(Items<'gc>, Items<'gc>),
}

struct Comparison<'gc> {
    cx: Ctx<'gc>,
    language: Language,
    pending: SmallVec<[Pending<'gc>; 8]>,
    /// A union-find forest, in which a root has no entry.
    parents: FxHashMap<Value<'gc>, Value<'gc>>,
    /// What is left of this turn of plain comparing.
    plain_work: usize,
    merges: usize,
}

impl<'gc> Comparison<'gc> {
    fn run(&mut self, mut a: Value<'gc>, mut b: Value<'gc>) -> Result<'gc, bool> {
        loop {
            if a != b {
                match a.as_pair().zip(b.as_pair()) {
                    Some(_) if self.is_assumed(a, b, 1)? => {}
                    Some((x, y)) => {
                        let tails_match =
                            x.cdr() == y.cdr() || x.cdr().ends_list() && y.cdr().ends_list();
                        if x.car() == y.car() && !tails_match {
                            (a, b) = (x.cdr(), y.cdr());
                            continue;
                        }
                        if !tails_match {
                            self.defer(Pending::Tails(x.cdr(), y.cdr()))?;
                        }
                        (a, b) = (x.car(), y.car());
                        continue;
                    }
                    None if self.objects_match(a, b)? => {}
                    None => return Ok(false),
                }
            }
            (a, b) = match self.pending.pop() {
                None => return Ok(true),
                Some(Pending::Tails(a, b)) => (a, b),
                Some(Pending::Items(a, b)) => {
                    if a.len() > 1 {
                        self.pending.push(Pending::Items(&a[1..], &b[1..]));
                    }
                    (a[0].get(), b[0].get())
                }
            };
        }
    }

    /// Compares anything but two pairs. The items of vectors are left pending.
    fn objects_match(&mut self, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, bool> {
        if let Some((x, y)) = a.downcast::<Str>().zip(b.downcast::<Str>()) {
            let (x, y) = (x.text(), y.text());
            return Ok(x.len() == y.len()
                && (self.is_assumed(a, b, x.len() / BYTES_PER_UNIT)? || *x == *y));
        }
        if let Some((x, y)) = a.downcast::<Array<Vector>>().zip(b.downcast::<Array<Vector>>()) {
            let (x, y) = (x.get().items(), y.get().items());
            if x.len() == y.len() && !x.is_empty() && !self.is_assumed(a, b, x.len())? {
                self.defer(Pending::Items(x, y))?;
            }
            return Ok(x.len() == y.len());
        }
        if let Some((x, y)) = a.downcast::<Bytevector>().zip(b.downcast::<Bytevector>()) {
            let (x, y) = (x.get().0.borrow(), y.get().0.borrow());
            return Ok(x.len() == y.len()
                && (self.is_assumed(a, b, x.len() / BYTES_PER_UNIT)? || *x == *y));
        }
        Ok(same_number(a, b, self.language))
    }

    #[inline]
    fn defer(&mut self, pending: Pending<'gc>) -> Result<'gc, ()> {
        if self.pending.len() == self.pending.capacity() {
            self.cx.reserve(3 * size_of_val(&self.pending[..]))?;
        }
        self.pending.push(pending);
        Ok(())
    }

    /// Whether `a` and `b`, which would take `work` to compare, may be taken as equal already.
    #[inline]
    fn is_assumed(&mut self, a: Value<'gc>, b: Value<'gc>, work: usize) -> Result<'gc, bool> {
        match self.plain_work.checked_sub(work) {
            Some(left) => {
                self.plain_work = left;
                self.cx.work(work).map(|()| false)
            }
            None => self.merge(a, b, work),
        }
    }

    fn merge(&mut self, a: Value<'gc>, b: Value<'gc>, work: usize) -> Result<'gc, bool> {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            self.merges = 0;
            return self.cx.work(1).map(|()| true);
        }
        if self.parents.len() == self.parents.capacity() {
            self.cx.reserve(4 * self.parents.len() * size_of::<(Value, Value)>())?;
        }
        self.parents.insert(a, b);
        self.merges += 1;
        if self.merges == MERGES {
            (self.merges, self.plain_work) = (0, PLAIN_WORK);
        }
        self.cx.work(work).map(|()| false)
    }

    /// Halves the path as it goes.
    fn root(&mut self, mut object: Value<'gc>) -> Value<'gc> {
        while let Some(&parent) = self.parents.get(&object) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(object, grandparent);
            object = grandparent;
        }
        object
    }
}

/// A service: the interpreter's random keys.
#[derive(Default)]
struct HashKeys(ahash::RandomState);

/// A hash that agrees with Scheme's `equal?`. It covers the start of the tree that `value` unfolds
/// to, which is the same for equal data however it is shared, and finite on cycles.
pub fn hash<'gc>(cx: Ctx<'gc>, value: Value<'gc>) -> u64 {
    let mut hasher = cx.service::<HashKeys>().0.build_hasher();
    let mut pending = SmallVec::<[Value; 16]>::new();
    let mut budget = HASH_WORK;
    let mut next = Some(value);
    while let Some(value) = next.filter(|_| budget > 0) {
        let mut work = 1;
        if let Some(pair) = value.as_pair() {
            hasher.write_u8(b'(');
            pending.extend([pair.cdr(), pair.car()]);
        } else if let Some(string) = value.downcast::<Str>() {
            string.text().to_str().hash(&mut hasher);
            work += string.text().len() / BYTES_PER_UNIT;
        } else if let Some(vector) = value.downcast::<Array<Vector>>() {
            hasher.write_usize(vector.items().len());
            pending.extend(vector.values().take(budget.saturating_sub(pending.len())).rev());
        } else if let Some(bytes) = value.downcast::<Bytevector>() {
            let bytes = bytes.get().0.borrow();
            bytes.hash(&mut hasher);
            work += bytes.len() / BYTES_PER_UNIT;
        } else if number::is_number(value, Language::Scheme) {
            hasher.write_u64(number::hash(value));
        } else {
            hasher.write_u64(if value.ends_list() { Value::NULL } else { value }.bits());
        }
        budget = budget.saturating_sub(work);
        next = pending.pop();
    }
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gc::Language::{Bombardo, Scheme};
    use crate::reader::Reader;

    fn are_equal(a: &str, b: &str, language: Language) -> bool {
        Ctx::scratch(|cx| {
            let read = |text| Reader::new(text, language).read(cx, None).unwrap().unwrap().0;
            let (a, b) = (read(a), read(b));
            let result = equal(cx, a, b, language).unwrap();
            assert!(language == Bombardo || result == (hash(cx, a) == hash(cx, b)));
            result
        })
    }

    #[test]
    fn the_empty_pair_equals_null_only_as_a_tail() {
        assert!(are_equal("(1 . ())", "(1)", Bombardo));
        assert!(!are_equal("()", "null", Bombardo));
        assert!(!are_equal("()", "(null)", Bombardo));
        assert!(!are_equal("(())", "(null)", Bombardo));
    }

    #[test]
    fn cycles_are_equal_if_they_unfold_alike() {
        assert!(are_equal("#0=(a b . #0#)", "(a . #0=(b a b a . #0#))", Scheme));
        assert!(are_equal("#0=#(1 #0#)", "#0=#(1 #(1 #0#))", Scheme));
        assert!(!are_equal("#0=(a b . #0#)", "#0=(a b a . #0#)", Scheme));
    }

    #[test]
    fn atoms_compare_by_content_and_exactness() {
        assert!(are_equal(r#"("я" #u8(1) 1e300 1/2)"#, r#"("я" #u8(1) 1e300 2/4)"#, Scheme));
        assert!(!are_equal("(1)", "(1.0)", Scheme));
        assert!(!are_equal("#(1 2)", "#(1 2 3)", Scheme));
    }

    #[test]
    fn shared_parts_are_compared_about_once() {
        const SIZE: usize = 2000;
        Ctx::scratch(|cx| {
            let build = |last| {
                let twins = (0..SIZE).fold(Value::TRUE, |half, _| cx.cons(half, half));
                let row = cx.vector_with(SIZE, |_| twins).unwrap().value();
                cx.cons(cx.vector_with(SIZE, |_| row).unwrap().value(), last)
            };
            assert!(equal(cx, build(Value::TRUE), build(Value::TRUE), Scheme).unwrap());
            assert!(!equal(cx, build(Value::TRUE), build(Value::FALSE), Scheme).unwrap());
            assert!(cx.heap().unpaid_work.get() < 200 * SIZE);
        });
    }
}
