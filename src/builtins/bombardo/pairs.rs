//! Making pairs, taking them apart and changing them. `()` counts as a read-only pair of two nulls.

use crate::gc::{Argument, Ctx, Error, Pair, Result, Value, builtins};
use crate::runtime;

builtins! {
    PAIRS in Bombardo;

    /// Makes a pair. A missing half is `null`.
    ///
    ///     (cons `a `b) ; => (a . b)
    ///     (cons 1 `(2 3)) ; => (1 2 3)
    #[builtin("cons")]
    fn cons(cx, head: Option<Value<'gc>>, tail: Option<Value<'gc>>) -> Value<'gc> {
        Ok(cx.cons(head.unwrap_or_default(), tail.unwrap_or_default()))
    }

    /// Gives the first half of a pair, which is the first element of a list.
    ///
    ///     (car `(a b c)) ; => a
    ///     (car ()) ; => null
    #[builtin("car")]
    fn car(_cx, pair: Value<'gc>) -> Value<'gc> {
        follow("car", pair)
    }

    /// Gives the second half of a pair, which is the rest of a list.
    ///
    ///     (cdr `(a b c)) ; => (b c)
    ///     (cdr `(a)) ; => null
    #[builtin("cdr")]
    fn cdr(_cx, pair: Value<'gc>) -> Value<'gc> {
        follow("cdr", pair)
    }

    /// Replaces the first half of a pair, and gives `value`.
    ///
    ///     (define $pair `(a . b))
    ///     (set-car! $pair 1) ; => 1
    ///     $pair ; => (1 . b)
    #[builtin("set-car!")]
    fn set_car(cx, pair: MutablePair<'gc>, value: Value<'gc>) -> Value<'gc> {
        runtime::set_car(cx, pair.0, value);
        Ok(value)
    }

    /// Replaces the second half of a pair, and gives `value`.
    ///
    ///     (define $ring (list 1 2))
    ///     (set-cdr! (cdr $ring) $ring) ; => #0=(1 2 . #0#)
    #[builtin("set-cdr!")]
    fn set_cdr(cx, pair: MutablePair<'gc>, value: Value<'gc>) -> Value<'gc> {
        runtime::set_cdr(cx, pair.0, value);
        Ok(value)
    }
}

macro_rules! compositions {
    ($($function:ident $name:literal)+) => {
        builtins! {
            COMPOSITIONS in Bombardo;
            $(
                /// Takes a `car` for each `a` in its name and a `cdr` for each `d`, from right to
                /// left.
                ///
                ///     (cadr `(a b c)) ; => b
                ///     (cdar `((a b) c)) ; => (b)
                #[builtin($name)]
                fn $function(_cx, pair: Value<'gc>) -> Value<'gc> {
                    follow($name, pair)
                }
            )+
        }
    };
}

compositions! {
    caar "caar" cadr "cadr" cdar "cdar" cddr "cddr"
    caaar "caaar" caadr "caadr" cadar "cadar" caddr "caddr"
    cdaar "cdaar" cdadr "cdadr" cddar "cddar" cdddr "cdddr"
    caaaar "caaaar" caaadr "caaadr" caadar "caadar" caaddr "caaddr"
    cadaar "cadaar" cadadr "cadadr" caddar "caddar" cadddr "cadddr"
    cdaaar "cdaaar" cdaadr "cdaadr" cdadar "cdadar" cdaddr "cdaddr"
    cddaar "cddaar" cddadr "cddadr" cdddar "cdddar" cddddr "cddddr"
}

/// Does what `name`, such as `cadr`, spells.
#[inline(always)]
fn follow<'gc>(name: &'static str, start: Value<'gc>) -> Result<'gc> {
    let letters = &name.as_bytes()[1..name.len() - 1];
    letters.iter().rev().try_fold(start, |value, letter| match value.as_pair() {
        Some(pair) => Ok(if *letter == b'a' { pair.car() } else { pair.cdr() }),
        None if value == Value::EMPTY => Ok(Value::NULL),
        None => Err(no_such_part(name, start)),
    })
}

#[cold]
fn no_such_part<'gc>(name: &str, start: Value<'gc>) -> Error<'gc> {
    if start.is_pair() || start == Value::EMPTY {
        return Error::expected(format!("a pair that has a {name}"), start).argument(0);
    }
    Error::expected("a pair", start).argument(0)
}

/// Any pair but `()`.
struct MutablePair<'gc>(Pair<'gc>);

impl<'gc> Argument<'gc> for MutablePair<'gc> {
    #[inline]
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        if value == Value::EMPTY {
            return Err(Error::expected("a pair that can be changed", value)
                .hint("`()` is read-only; `(cons)` makes a new pair of two nulls"));
        }
        Pair::from_value(cx, value).map(Self)
    }
}
