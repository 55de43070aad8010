//! Procedures written in Rust. One declaration gives the names, the arity, the type checks, the
//! help text and the reference page.

use super::{Ctx, Error, Result, Step, Tag, Value};

/// One of the two languages that the machine runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Bombardo, whose macros and scopes are run-time values.
    #[default]
    Bombardo,
    /// Scheme: R5RS and R7RS-small.
    Scheme,
}
gc_arena::static_collect!(Language);

#[derive(Clone, Copy)]
pub enum Body {
    /// Computes a value. The dispatch loop calls it directly.
    Plain(for<'gc> fn(Ctx<'gc>, &[Value<'gc>]) -> Result<'gc>),
    /// Tells the machine what to do next.
    Control(for<'gc> fn(Ctx<'gc>, &[Value<'gc>]) -> Result<'gc, Step<'gc>>),
    /// A form of Bombardo that the compiler knows by name, such as `if`.
    Special,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Traits(u8);

impl Traits {
    pub const NONE: Traits = Traits(0);
    /// Given atoms other than pairs and tables, it has no effect and always gives the same result.
    pub const PURE: Traits = Traits(1);
    /// Its operands are passed unevaluated.
    pub const SYNTAX: Traits = Traits(2);
    /// It has a [`Caller`](super::Caller) parameter.
    pub const CONTEXT: Traits = Traits(4);

    pub const fn with(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }

    #[inline(always)]
    pub const fn has_any(self, other: Traits) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParamKind {
    Required,
    Optional,
    Rest,
    /// Supplied by the machine.
    Caller,
}

pub struct Param {
    pub name: &'static str,
    pub kind: ParamKind,
}

pub struct Builtin {
    /// The first is the one that is printed.
    pub names: &'static [&'static str],
    pub language: Language,
    /// As in the doc comment: each line starts with a space, and examples are indented by four more.
    pub doc: &'static str,
    pub params: &'static [Param],
    pub traits: Traits,
    pub body: Body,
}

impl Builtin {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub fn value<'gc>(&'static self) -> Value<'gc> {
        Value::builtin(self)
    }

    pub const fn count(params: &[Param], kind: ParamKind) -> usize {
        match params {
            [] => 0,
            [first, rest @ ..] => {
                (first.kind as u8 == kind as u8) as usize + Self::count(rest, kind)
            }
        }
    }

    /// The fewest and the most arguments. Bombardo ignores extra ones.
    pub const fn arity(params: &[Param], language: Language) -> (usize, usize) {
        let required = Self::count(params, ParamKind::Required);
        if matches!(language, Language::Bombardo) || Self::count(params, ParamKind::Rest) > 0 {
            return (required, usize::MAX);
        }
        (required, required + Self::count(params, ParamKind::Optional))
    }

    /// How to call it, as in `(substring string start [end])`.
    pub fn usage(&self, name: &str) -> String {
        let mut usage = format!("({name}");
        for param in self.params {
            let name = param.name.trim_start_matches("r#").trim_matches('_').replace('_', "-");
            match param.kind {
                ParamKind::Required => usage += &format!(" {name}"),
                ParamKind::Optional => usage += &format!(" [{name}]"),
                ParamKind::Rest => usage += &format!(" {name}…"),
                ParamKind::Caller => {}
            }
        }
        usage + ")"
    }

    #[cold]
    pub fn arity_error<'gc>(&self, given: usize) -> Error<'gc> {
        let (fewest, most) = Self::arity(self.params, Language::Scheme);
        Error::arity(fewest, most, given).hint(format!("usage: {}", self.usage(self.name())))
    }
}

impl Error<'_> {
    /// `most` is `usize::MAX` if there is no bound.
    #[cold]
    pub fn arity(fewest: usize, most: usize, given: usize) -> Self {
        let (count, last) = match most {
            usize::MAX => (format!("at least {fewest}"), fewest),
            _ if most == fewest => (fewest.to_string(), fewest),
            _ => (format!("{fewest} to {most}"), 2),
        };
        let plural = if last == 1 { "" } else { "s" };
        Error::new(Tag::Arity, format!("expected {count} argument{plural}, but got {given}"))
    }
}

/// Declares a group of built-ins, and a static for each under its Rust name.
///
/// ```text
/// builtins! {
///     LISTS in Bombardo;
///
///     /// Gives the number of elements of `list`.
///     ///
///     ///     (length `(a b)) ; => 2
///     #[builtin("length", "size"; PURE)]
///     fn length(cx, list: List<'gc>) -> usize {
///         list.len(cx)
///     }
/// }
/// ```
///
/// Parameters are [`Argument`](super::Argument)s. The body gives a `Result` of the declared type,
/// which is a [`Step`] or any [`IntoValue`](super::IntoValue). [`Traits`] follow the semicolon.
macro_rules! builtins {
    (
        $group:ident in $language:ident;
        $(
            $(#[doc = $doc:literal])+
            #[builtin($($name:literal),+ $(; $($trait:ident),+)?)]
            fn $function:ident($cx:ident $(, $param:ident: $type:ty)* $(,)?) -> $output:ty $body:block
        )+
    ) => {
        pub static $group: &[&$crate::gc::Builtin] = &[$(&$function),+];
        $(
            #[allow(non_upper_case_globals)]
            pub static $function: $crate::gc::Builtin = {
                use $crate::gc as gc;

                struct Declared<'gc>(std::marker::PhantomData<gc::Value<'gc>>);

                impl<'gc> Declared<'gc> {
                    const PARAMS: &'static [gc::Param] = &[$(gc::Param {
                        name: stringify!($param),
                        kind: <$type as gc::Parameter<'_, 'gc>>::KIND,
                    }),*];
                    const ARITY: (usize, usize) =
                        gc::Builtin::arity(Self::PARAMS, gc::Language::$language);
                    const IS_STEP: bool = <$output as gc::Outcome<'gc>>::IS_STEP;

                    #[inline(always)]
                    fn run(
                        $cx: gc::Ctx<'gc>,
                        arguments: &[gc::Value<'gc>],
                    ) -> gc::Result<'gc, $output> {
                        if !(Self::ARITY.0..=Self::ARITY.1).contains(&arguments.len()) {
                            return Err($function.arity_error(arguments.len()));
                        }
                        let _next = &mut 0;
                        $(let $param: $type = gc::Parameter::take($cx, arguments, _next)?;)*
                        $body
                    }
                }

                gc::Builtin {
                    names: &[$($name),+],
                    language: gc::Language::$language,
                    doc: concat!($($doc, "\n"),+),
                    params: Declared::PARAMS,
                    traits: match gc::Builtin::count(Declared::PARAMS, gc::ParamKind::Caller) {
                        0 => gc::Traits::NONE,
                        _ => gc::Traits::CONTEXT,
                    }$($(.with(gc::Traits::$trait))+)?,
                    body: if Declared::IS_STEP {
                        gc::Body::Control(|cx, arguments| {
                            gc::Outcome::into_step(Declared::run(cx, arguments)?, cx, gc::Language::$language)
                        })
                    } else {
                        gc::Body::Plain(|cx, arguments| {
                            gc::Outcome::into_plain(Declared::run(cx, arguments)?, cx, gc::Language::$language)
                        })
                    },
                }
            };
        )+
    };
}
pub(crate) use builtins;
