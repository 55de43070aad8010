//! The typed parameters and results of built-ins.

use super::{Ctx, Error, Kind, Language, List, Pair, ParamKind, Ref, Result, Step, Tag, Value};

/// A type that one argument can be checked against.
pub trait Argument<'gc>: Sized {
    /// Fails with [`Error::expected`]; the position is added for it.
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self>;
}

/// An [`Argument`], an `Option` of one, [`Rest`] or [`Caller`].
pub trait Parameter<'a, 'gc>: Sized {
    const KIND: ParamKind;

    fn take(cx: Ctx<'gc>, arguments: &'a [Value<'gc>], next: &mut usize) -> Result<'gc, Self>;
}

impl<'gc, T: Argument<'gc>> Parameter<'_, 'gc> for T {
    const KIND: ParamKind = ParamKind::Required;

    #[inline(always)]
    fn take(cx: Ctx<'gc>, arguments: &[Value<'gc>], next: &mut usize) -> Result<'gc, Self> {
        let index = *next;
        *next += 1;
        T::from_value(cx, arguments[index]).map_err(|error| error.argument(index))
    }
}

impl<'gc, T: Argument<'gc>> Parameter<'_, 'gc> for Option<T> {
    const KIND: ParamKind = ParamKind::Optional;

    #[inline(always)]
    fn take(cx: Ctx<'gc>, arguments: &[Value<'gc>], next: &mut usize) -> Result<'gc, Self> {
        (*next < arguments.len()).then(|| T::take(cx, arguments, next)).transpose()
    }
}

/// The remaining arguments, as `Rest<'_, 'gc>`. It is a slice.
#[derive(Clone, Copy)]
pub struct Rest<'a, 'gc> {
    values: &'a [Value<'gc>],
    first: usize,
}

impl<'gc> Rest<'_, 'gc> {
    /// Each argument checked against `T`, with its position in any error.
    #[inline]
    pub fn typed<T: Argument<'gc>>(self, cx: Ctx<'gc>) -> impl Iterator<Item = Result<'gc, T>> {
        let positions = self.values.iter().zip(self.first..);
        positions.map(move |(&value, i)| T::from_value(cx, value).map_err(|e| e.argument(i)))
    }
}

impl<'gc> std::ops::Deref for Rest<'_, 'gc> {
    type Target = [Value<'gc>];

    fn deref(&self) -> &Self::Target {
        self.values
    }
}

impl<'a, 'gc> Parameter<'a, 'gc> for Rest<'a, 'gc> {
    const KIND: ParamKind = ParamKind::Rest;

    #[inline(always)]
    fn take(_: Ctx<'gc>, arguments: &'a [Value<'gc>], next: &mut usize) -> Result<'gc, Self> {
        Ok(Rest { values: &arguments[*next..], first: *next })
    }
}

/// The Bombardo context of the call. Asking for it makes the caller keep its variables there.
#[derive(Clone, Copy)]
pub struct Caller<'gc>(pub Value<'gc>);

impl<'gc> Parameter<'_, 'gc> for Caller<'gc> {
    const KIND: ParamKind = ParamKind::Caller;

    fn take(cx: Ctx<'gc>, _: &[Value<'gc>], _: &mut usize) -> Result<'gc, Self> {
        Ok(Caller(cx.heap().caller.get()))
    }
}

/// Anything that can be called.
#[derive(Clone, Copy)]
pub struct Procedure<'gc>(pub Value<'gc>);

impl<'gc> From<Procedure<'gc>> for Value<'gc> {
    fn from(procedure: Procedure<'gc>) -> Self {
        procedure.0
    }
}

macro_rules! arguments {
    ($($type:ty, $noun:literal, |$value:ident| $check:expr;)+) => {$(
        impl<'gc> Argument<'gc> for $type {
            #[inline(always)]
            fn from_value(_: Ctx<'gc>, $value: Value<'gc>) -> Result<'gc, Self> {
                $check.ok_or_else(|| Error::expected($noun, $value))
            }
        }
    )+};
}

arguments! {
    bool, "a boolean", |value| value.as_bool();
    char, "a character", |value| value.as_char();
    Pair<'gc>, "a pair", |value| value.as_pair();
    List<'gc>, "a list", |value| (value.is_pair() || value.ends_list()).then_some(List(value));
    Procedure<'gc>, "a procedure", |value| value.is_procedure().then_some(Procedure(value));
}

impl<'gc> Argument<'gc> for Value<'gc> {
    #[inline(always)]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Ok(value)
    }
}

/// A Scheme index or count.
impl<'gc> Argument<'gc> for usize {
    #[inline(always)]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        value.as_index().ok_or_else(|| {
            let tag = if value.as_int().is_some() { Tag::Range } else { Tag::Type };
            Error::expected("an exact integer, 0 or more", value).tagged(tag)
        })
    }
}

impl<'gc, T: Kind<'gc>> Argument<'gc> for Ref<'gc, T> {
    #[inline(always)]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        value.downcast().ok_or_else(|| Error::expected(T::class().noun, value))
    }
}

pub trait IntoValue<'gc> {
    fn into_value(self, cx: Ctx<'gc>, language: Language) -> Result<'gc>;
}

macro_rules! results {
    ($($type:ty, |$this:ident, $cx:pat_param| $value:expr;)+) => {$(
        impl<'gc> IntoValue<'gc> for $type {
            #[inline(always)]
            fn into_value(self, $cx: Ctx<'gc>, _: Language) -> Result<'gc> {
                let $this = self;
                $value
            }
        }
    )+};
}

results! {
    Value<'gc>, |value, _| Ok(value);
    Pair<'gc>, |pair, _| Ok(pair.value());
    bool, |flag, _| Ok(Value::bool(flag));
    char, |c, _| Ok(Value::char(c));
    usize, |n, _| Ok(Value::index(n));
    i64, |n, cx| Ok(Value::int(cx, n));
    f64, |x, cx| Ok(Value::double(cx, x));
    String, |text, cx| cx.owned_string(text);
}

impl<'gc, T> IntoValue<'gc> for Ref<'gc, T> {
    #[inline(always)]
    fn into_value(self, _: Ctx<'gc>, _: Language) -> Result<'gc> {
        Ok(self.value())
    }
}

/// `null` in Bombardo, and the unspecified value in Scheme.
impl<'gc> IntoValue<'gc> for () {
    #[inline(always)]
    fn into_value(self, _: Ctx<'gc>, language: Language) -> Result<'gc> {
        Ok(if language == Language::Scheme { Value::UNSPECIFIED } else { Value::NULL })
    }
}

/// `None` is `null` in Bombardo, and `#f` in Scheme.
impl<'gc, T: IntoValue<'gc>> IntoValue<'gc> for Option<T> {
    #[inline(always)]
    fn into_value(self, cx: Ctx<'gc>, language: Language) -> Result<'gc> {
        match self {
            Some(value) => value.into_value(cx, language),
            None => Ok(if language == Language::Scheme { Value::FALSE } else { Value::NULL }),
        }
    }
}

/// What a built-in can be declared to give: a value or a [`Step`].
pub trait Outcome<'gc>: Sized {
    const IS_STEP: bool;

    fn into_plain(self, cx: Ctx<'gc>, language: Language) -> Result<'gc>;

    fn into_step(self, cx: Ctx<'gc>, language: Language) -> Result<'gc, Step<'gc>> {
        self.into_plain(cx, language).map(Step::done)
    }
}

impl<'gc, T: IntoValue<'gc>> Outcome<'gc> for T {
    const IS_STEP: bool = false;

    #[inline(always)]
    fn into_plain(self, cx: Ctx<'gc>, language: Language) -> Result<'gc> {
        self.into_value(cx, language)
    }
}

impl<'gc> Outcome<'gc> for Step<'gc> {
    const IS_STEP: bool = true;

    fn into_plain(self, _: Ctx<'gc>, _: Language) -> Result<'gc> {
        unreachable!("a built-in that gives steps has a control body")
    }

    #[inline(always)]
    fn into_step(self, _: Ctx<'gc>, _: Language) -> Result<'gc, Step<'gc>> {
        Ok(self)
    }
}
