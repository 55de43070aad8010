//! Pairs, and the compositions of `car` and `cdr`.

use crate::gc::{Error, Pair, Result, Value, builtins};
use crate::runtime;

builtins! {
    PAIRS in Scheme;

    /// Tells whether `value` is a pair. The empty list is not one.
    #[builtin("pair?")]
    fn is_pair(_cx, value: Value<'gc>) -> bool {
        Ok(value.is_pair())
    }

    /// Makes a pair.
    ///
    ///     (cons 1 '(2 3)) ; => (1 2 3)
    ///     (cons 1 2) ; => (1 . 2)
    #[builtin("cons")]
    fn cons(cx, first: Value<'gc>, rest: Value<'gc>) -> Pair<'gc> {
        Ok(cx.pair(first, rest))
    }

    /// Gives the first half of `pair`: the first element of a list.
    ///
    ///     (car '(a b c)) ; => a
    #[builtin("car")]
    fn car(_cx, pair: Pair<'gc>) -> Value<'gc> {
        Ok(pair.car())
    }

    /// Gives the second half of `pair`: a list without its first element.
    ///
    ///     (cdr '(a b c)) ; => (b c)
    #[builtin("cdr")]
    fn cdr(_cx, pair: Pair<'gc>) -> Value<'gc> {
        Ok(pair.cdr())
    }

    /// Replaces the first half of `pair`.
    #[builtin("set-car!")]
    fn set_car(cx, pair: Pair<'gc>, value: Value<'gc>) -> () {
        runtime::set_car(cx, pair, value);
        Ok(())
    }

    /// Replaces the second half of `pair`.
    #[builtin("set-cdr!")]
    fn set_cdr(cx, pair: Pair<'gc>, value: Value<'gc>) -> () {
        runtime::set_cdr(cx, pair, value);
        Ok(())
    }
}

/// Follows the letters between the `c` and the `r` of `name`, from right to left.
#[inline]
fn follow<'gc>(name: &'static str, start: Value<'gc>) -> Result<'gc> {
    let path = &name[1..name.len() - 1];
    path.bytes().enumerate().try_rfold(start, |value, (position, letter)| match value.as_pair() {
        Some(pair) => Ok(if letter == b'a' { pair.car() } else { pair.cdr() }),
        None => Err(too_shallow(&path[position + 1..], start)),
    })
}

#[cold]
fn too_shallow<'gc>(followed: &str, start: Value<'gc>) -> Error<'gc> {
    let noun = match followed {
        "" => "a pair".to_owned(),
        _ => format!("a pair whose c{followed}r is a pair"),
    };
    Error::expected(noun, start).argument(0)
}

macro_rules! compositions {
    ($(#[doc = $doc:literal] $function:ident $name:literal)+) => {
        builtins! {
            COMPOSITIONS in Scheme;
            $(
                #[doc = $doc]
                #[builtin($name)]
                fn $function(_cx, pair: Value<'gc>) -> Value<'gc> {
                    follow($name, pair)
                }
            )+
        }
    };
}

compositions! {
    /// Gives `(car (car pair))`.
    caar "caar"
    /// Gives `(car (cdr pair))`.
    cadr "cadr"
    /// Gives `(cdr (car pair))`.
    cdar "cdar"
    /// Gives `(cdr (cdr pair))`.
    cddr "cddr"
    /// Gives `(car (car (car pair)))`.
    caaar "caaar"
    /// Gives `(car (car (cdr pair)))`.
    caadr "caadr"
    /// Gives `(car (cdr (car pair)))`.
    cadar "cadar"
    /// Gives `(car (cdr (cdr pair)))`.
    caddr "caddr"
    /// Gives `(cdr (car (car pair)))`.
    cdaar "cdaar"
    /// Gives `(cdr (car (cdr pair)))`.
    cdadr "cdadr"
    /// Gives `(cdr (cdr (car pair)))`.
    cddar "cddar"
    /// Gives `(cdr (cdr (cdr pair)))`.
    cdddr "cdddr"
    /// Gives `(car (car (car (car pair))))`.
    caaaar "caaaar"
    /// Gives `(car (car (car (cdr pair))))`.
    caaadr "caaadr"
    /// Gives `(car (car (cdr (car pair))))`.
    caadar "caadar"
    /// Gives `(car (car (cdr (cdr pair))))`.
    caaddr "caaddr"
    /// Gives `(car (cdr (car (car pair))))`.
    cadaar "cadaar"
    /// Gives `(car (cdr (car (cdr pair))))`.
    cadadr "cadadr"
    /// Gives `(car (cdr (cdr (car pair))))`.
    caddar "caddar"
    /// Gives `(car (cdr (cdr (cdr pair))))`.
    cadddr "cadddr"
    /// Gives `(cdr (car (car (car pair))))`.
    cdaaar "cdaaar"
    /// Gives `(cdr (car (car (cdr pair))))`.
    cdaadr "cdaadr"
    /// Gives `(cdr (car (cdr (car pair))))`.
    cdadar "cdadar"
    /// Gives `(cdr (car (cdr (cdr pair))))`.
    cdaddr "cdaddr"
    /// Gives `(cdr (cdr (car (car pair))))`.
    cddaar "cddaar"
    /// Gives `(cdr (cdr (car (cdr pair))))`.
    cddadr "cddadr"
    /// Gives `(cdr (cdr (cdr (car pair))))`.
    cdddar "cdddar"
    /// Gives `(cdr (cdr (cdr (cdr pair))))`.
    cddddr "cddddr"
}
