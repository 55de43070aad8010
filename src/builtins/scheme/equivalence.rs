//! Equivalence, booleans and symbols.

use crate::equality;
use crate::gc::{Argument, Ctx, Language, Ref, Rest, Result, Str, Symbol, Value, builtins};

builtins! {
    EQUIVALENCE in Scheme;

    /// Tells whether `a` and `b` are the same object. Use `eqv?` for numbers.
    ///
    ///     (eq? 'a 'a) ; => #t
    ///     (eq? (list 1) (list 1)) ; => #f
    #[builtin("eq?")]
    fn is_eq(_cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        Ok(a == b)
    }

    /// Like `eq?`, but also true of numbers that agree in value and in exactness.
    ///
    ///     (eqv? 1/3 1/3) ; => #t
    ///     (eqv? 2 2.0) ; => #f
    #[builtin("eqv?")]
    fn is_eqv(_cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        Ok(equality::eqv(a, b))
    }

    /// Compares pairs, vectors, strings and bytevectors by their contents, and all else as `eqv?`
    /// does. It finishes on cyclic data.
    ///
    ///     (equal? (list 1 "two") '(1 "two")) ; => #t
    #[builtin("equal?")]
    fn is_equal(cx, a: Value<'gc>, b: Value<'gc>) -> bool {
        equality::equal(cx, a, b, Language::Scheme)
    }

    /// Gives `#t` for `#f`, and `#f` for everything else.
    ///
    ///     (not '()) ; => #f
    #[builtin("not")]
    fn not(_cx, value: Value<'gc>) -> bool {
        Ok(value == Value::FALSE)
    }

    /// Tells whether `value` is `#t` or `#f`.
    #[builtin("boolean?")]
    fn is_boolean(_cx, value: Value<'gc>) -> bool {
        Ok(value.as_bool().is_some())
    }

    /// Tells whether the booleans are all true or all false.
    ///
    ///     (boolean=? #f #f #f) ; => #t
    #[builtin("boolean=?")]
    fn same_booleans(cx, first: bool, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a == b))
    }

    /// Tells whether `value` is a symbol.
    #[builtin("symbol?")]
    fn is_symbol(_cx, value: Value<'gc>) -> bool {
        Ok(value.as_symbol().is_some())
    }

    /// Tells whether the symbols are all the same.
    ///
    ///     (symbol=? 'a 'a 'A) ; => #f
    #[builtin("symbol=?")]
    fn same_symbols(cx, first: Symbol<'gc>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a == b))
    }

    /// Gives the name of `symbol` as a new string.
    ///
    ///     (symbol->string 'Moon) ; => "Moon"
    #[builtin("symbol->string")]
    fn symbol_to_string(cx, symbol: Symbol<'gc>) -> Value<'gc> {
        cx.string(symbol.name())
    }

    /// Gives the symbol whose name is `string`.
    ///
    ///     (string->symbol "two words") ; => |two words|
    #[builtin("string->symbol")]
    fn string_to_symbol(cx, string: Ref<'gc, Str>) -> Symbol<'gc> {
        let text = string.text();
        cx.reserve(text.bytes())?;
        Ok(cx.symbol(&text.to_str()))
    }

    /// Ignores its arguments, and gives the unspecified value, which `--echo` does not show.
    #[builtin("void")]
    fn void(_cx, _ignored: Rest<'_, 'gc>) -> () {
        Ok(())
    }
}

/// Whether `holds` is true of every two neighbours. All the arguments are checked either way.
#[inline]
pub fn chain<'gc, T: Argument<'gc> + Copy>(
    cx: Ctx<'gc>,
    mut previous: T,
    others: Rest<'_, 'gc>,
    holds: impl Fn(T, T) -> Result<'gc, bool>,
) -> Result<'gc, bool> {
    let mut all = true;
    for next in others.typed(cx) {
        let next = next?;
        all = all && holds(previous, next)?;
        previous = next;
    }
    Ok(all)
}
