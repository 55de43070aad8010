//! Type predicates, equality and the logic functions that evaluate all their operands.

use crate::gc::{Language, List, Rest, Str, Value, builtins};
use crate::{equality, number};

builtins! {
    LOGIC in Bombardo;

    /// Tells whether `atom` is `null`, which `()` is not.
    ///
    ///     (null? (cdr `(a))) ; => true
    ///     (null? ()) ; => false
    #[builtin("null?"; PURE)]
    fn is_null(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.is_null())
    }

    /// Tells whether `atom` is `null`, `()` or another pair of two nulls.
    ///
    ///     (map (list null () (cons) `(a)) empty?) ; => (true true true false)
    #[builtin("empty?"; PURE)]
    fn is_empty(_cx, atom: Value<'gc>) -> bool {
        Ok(match atom.as_pair() {
            Some(pair) => pair.car().is_null() && pair.cdr().ends_list(),
            None => atom.ends_list(),
        })
    }

    /// Tells whether `atom` is a pair. `()` is one, and `null` is not.
    ///
    ///     (map (list `(a . b) () null) pair?) ; => (true true false)
    #[builtin("pair?"; PURE)]
    fn is_pair(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.is_pair() || atom == Value::EMPTY)
    }

    /// Tells whether `atom` is `()`, or a chain of pairs that ends as a list does.
    ///
    ///     (map (list `(a b) () `(a . b) null) list?) ; => (true true false false)
    #[builtin("list?"; PURE)]
    fn is_list(cx, atom: Value<'gc>) -> bool {
        if !atom.is_pair() {
            return Ok(atom == Value::EMPTY);
        }
        match List(atom).len(cx) {
            Err(error) if error.as_halt().is_some() => Err(error),
            length => Ok(length.is_ok()),
        }
    }

    /// Tells whether `atom` is a symbol.
    ///
    ///     (symbol? `word) ; => true
    #[builtin("symbol?"; PURE)]
    fn is_symbol(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.as_symbol().is_some())
    }

    /// Tells whether `atom` is a string.
    ///
    ///     (string? 'word') ; => true
    #[builtin("string?"; PURE)]
    fn is_string(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.is::<Str>())
    }

    /// Tells whether `atom` is `true` or `false`.
    ///
    ///     (bool? null) ; => false
    #[builtin("bool?"; PURE)]
    fn is_bool(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.as_bool().is_some())
    }

    /// Tells whether `atom` can be called: a function, a macro, a built-in or a continuation.
    ///
    ///     (map (list car if `car) proc?) ; => (true true false)
    #[builtin("proc?"; PURE)]
    fn is_procedure(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.is_procedure())
    }

    /// Tells whether two atoms have the same structure. Numbers must be equal, and both integers or
    /// both floating. It finishes on cyclic data.
    ///
    ///     (eq? `(1 "a") (list 1 "a")) ; => true
    ///     (eq? 1 1.0) ; => false
    #[builtin("eq?"; PURE)]
    fn is_equal(cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        equality::equal(cx, a, b, Language::Bombardo)
    }

    /// The opposite of `eq?`.
    ///
    ///     (neq? `a `b) ; => true
    #[builtin("neq?"; PURE)]
    fn is_unequal(cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        Ok(!equality::equal(cx, a, b, Language::Bombardo)?)
    }

    /// Tells whether two atoms are one and the same. Numbers are if type and value agree.
    ///
    ///     (define $list `(a))
    ///     (same? $list $list) ; => true
    ///     (same? $list `(a)) ; => false
    #[builtin("same?"; PURE)]
    fn is_same(_cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        let boxed_alike = a.class().zip(b.class()).is_some_and(|(a, b)| std::ptr::eq(a, b));
        let language = Language::Bombardo;
        Ok(a == b || boxed_alike && number::is_number(a, language) && number::eqv(a, b, language))
    }

    /// Gives the opposite of a boolean.
    ///
    ///     (not false) ; => true
    #[builtin("not"; PURE)]
    fn not(_cx, flag: bool) -> bool {
        Ok(!flag)
    }

    /// Tells whether an odd number of the booleans are `true`.
    ///
    ///     (xor true false) ; => true
    ///     (xor true true) ; => false
    #[builtin("xor"; PURE)]
    fn xor(cx, a: bool, b: bool, more: Rest<'_, 'gc>) -> bool {
        more.typed::<bool>(cx).try_fold(a ^ b, |odd, next| Ok(odd ^ next?))
    }

    /// Implication, which is false only when `a` is `true` and `b` is `false`. With more booleans,
    /// each result in turn implies the next.
    ///
    ///     (imp true false) ; => false
    ///     (imp true false false) ; => true
    #[builtin("imp"; PURE)]
    fn imp(cx, a: bool, b: bool, more: Rest<'_, 'gc>) -> bool {
        more.typed::<bool>(cx).try_fold(!a | b, |premise, next| Ok(!premise | next?))
    }
}
