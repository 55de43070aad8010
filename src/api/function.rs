//! Rust functions as procedures.
//!
//! A host function never enters the machine, so it is never active twice and may be an `FnMut`.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use gc_arena::Collect;

use super::convert::{Atom, Converter};
use super::{Error, FromScript, HostResult, Interpreter, Object, for_each_arity, top_level};
use crate::gc::{self, Ctx, Language, Param, ParamKind, Result, Step, kind};
use crate::lang::{bombardo, scheme};

type Body = Box<dyn for<'gc> FnMut(&Converter<'gc>, &[Atom<'gc>]) -> Result<'gc, Step<'gc>>>;

/// A host function with its types erased.
pub struct Erased {
    parameters: Vec<Param>,
    body: RefCell<Body>,
}

impl Erased {
    fn new(
        parameters: Vec<Param>,
        body: impl for<'gc> FnMut(&Converter<'gc>, &[Atom<'gc>]) -> Result<'gc, Step<'gc>> + 'static,
    ) -> Self {
        Erased { parameters, body: RefCell::new(Box::new(body)) }
    }

    /// The fewest and the most arguments. Only the `Option`s at the end may be left out.
    fn arity(&self) -> (usize, usize) {
        let last_required = self.parameters.iter().rposition(|it| it.kind == ParamKind::Required);
        let has_rest = self.parameters.iter().any(|it| it.kind == ParamKind::Rest);
        let most = if has_rest { usize::MAX } else { self.parameters.len() };
        (last_required.map_or(0, |index| index + 1), most)
    }
}

/// A function or closure of up to eight [`FromScript`] parameters that gives a [`HostResult`].
///
/// `Option` parameters at the end may be left out, and a last [`Rest`](crate::Rest) takes any number.
pub trait HostFunction<Parameters>: 'static {
    #[doc(hidden)]
    fn erase(self) -> Erased;
}

/// Like a [`HostFunction`], with `&mut T` as its first parameter.
pub trait HostMethod<T, Parameters>: 'static {
    #[doc(hidden)]
    fn erase(self) -> Erased;
}

fn parameter<T: FromScript>() -> Param {
    Param { name: T::NAME, kind: T::KIND }
}

macro_rules! functions {
    ($($T:ident $index:tt),*) => {
        impl<Function, R: HostResult, $($T: FromScript),*> HostFunction<($($T,)*)> for Function
        where
            Function: FnMut($($T),*) -> R + 'static,
        {
            fn erase(mut self) -> Erased {
                Erased::new(vec![$(parameter::<$T>()),*], move |converter, _arguments| {
                    let result = self($($T::from_argument(converter, _arguments, $index)?),*);
                    converter.cx.note_effect();
                    result.into_step(converter)
                })
            }
        }

        impl<Method, T: 'static, R: HostResult, $($T: FromScript),*> HostMethod<T, ($($T,)*)> for Method
        where
            Method: FnMut(&mut T, $($T),*) -> R + 'static,
        {
            fn erase(mut self) -> Erased {
                let parameters = vec![parameter::<Object<T>>(), $(parameter::<$T>()),*];
                Erased::new(parameters, move |converter, arguments| {
                    let object = Object::<T>::from_argument(converter, arguments, 0)?;
                    let result = self(
                        &mut *object.lend()?,
                        $($T::from_argument(converter, arguments, $index + 1)?),*
                    );
                    converter.cx.note_effect();
                    result.into_step(converter)
                })
            }
        }
    };
}
functions!();
for_each_arity!(functions);

struct Definition {
    name: String,
    doc: RefCell<String>,
    function: Erased,
}

impl Definition {
    fn usage(&self) -> String {
        let (fewest, _) = self.function.arity();
        let parameters = self.function.parameters.iter().enumerate();
        let words = parameters.map(|(index, &Param { name, kind })| match kind {
            ParamKind::Rest => format!(" {name}…"),
            _ if index >= fewest => format!(" [{name}]"),
            _ => format!(" {name}"),
        });
        format!("({}{})", self.name, words.collect::<String>())
    }
}

/// Each language has its own, since results are converted differently.
#[derive(Collect)]
#[collect(require_static)]
struct Procedure {
    definition: Rc<Definition>,
    language: Language,
}
kind!(Procedure, "a procedure", call: call, describe: |this| definition(this).name.clone());

fn definition(procedure: Atom<'_>) -> &Definition {
    &procedure
        .downcast::<Procedure>()
        .expect("the class belongs to host functions")
        .get()
        .definition
}

fn call<'gc>(cx: Ctx<'gc>, this: Atom<'gc>, arguments: &[Atom<'gc>]) -> Result<'gc, Step<'gc>> {
    let this = this.downcast::<Procedure>().expect("the class belongs to host functions");
    let Definition { name, function, .. } = &*this.definition;
    let (fewest, most) = function.arity();
    let step = if (fewest..=most).contains(&arguments.len()) {
        let converter = Converter::new(cx, this.language);
        guarded(&converter, name, || function.body.borrow_mut()(&converter, arguments))
    } else {
        let usage = format!("usage: {}", this.definition.usage());
        Err(gc::Error::arity(fewest, most, arguments.len()).hint(usage))
    };
    step.map_err(|error| error.within(name.clone()))
}

/// Runs the host's code, and makes an error of a panic in it.
pub(super) fn catch_panic<R>(who: &str, work: impl FnOnce() -> R) -> super::Result<R> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let text = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
        Error::new("panic", format!("{who} panicked: {}", text.unwrap_or("no message")))
    })
}

pub(super) fn guarded<'gc>(
    converter: &Converter<'gc>,
    who: &str,
    work: impl FnOnce() -> Result<'gc, Step<'gc>>,
) -> Result<'gc, Step<'gc>> {
    catch_panic(who, work).map_err(|error| error.raise(converter.cx, converter.language))?
}

/// The usage line and the doc of a host function.
pub fn host_doc(procedure: Atom<'_>) -> Option<(String, String)> {
    let definition = &procedure.downcast::<Procedure>()?.get().definition;
    Some((definition.usage(), definition.doc.borrow().clone()))
}

/// A function that has just been registered.
pub struct Registered(Rc<Definition>);

impl Registered {
    /// Gives it the text that `:help` and [`Interpreter::help`] show.
    pub fn doc(self, text: impl Into<String>) {
        self.0.doc.replace(text.into());
    }
}

impl Interpreter {
    /// Makes a Rust function a built-in of Bombardo, which modules see too, and a variable of
    /// Scheme's top level.
    ///
    /// The number and types of the arguments are checked. An `Err` that it returns is raised in the
    /// script, which can catch it; so is a panic, with the tag `panic`.
    ///
    /// ```
    /// let mut interpreter = bombardo::Interpreter::new();
    /// interpreter.register("parse", |text: String| text.parse::<i64>()).doc("Reads an integer.");
    /// assert_eq!(interpreter.eval::<i64>(r#"(try (parse "x") (catch $e -1))"#)?, -1);
    /// # Ok::<(), bombardo::Error>(())
    /// ```
    pub fn register<P>(&mut self, name: &str, function: impl HostFunction<P>) -> Registered {
        self.bind(name, function.erase())
    }

    /// Like [`register`](Self::register), for a procedure whose first argument is an [`Object<T>`].
    pub fn register_method<T, P>(
        &mut self,
        name: &str,
        method: impl HostMethod<T, P>,
    ) -> Registered {
        self.bind(name, method.erase())
    }

    /// The usage line of a host function, and then its doc.
    pub fn help(&mut self, function: &str) -> Option<String> {
        let function = self.get::<super::Value>(function).ok()?;
        let (usage, doc) = self.enter(|cx| host_doc(function.atom(cx).ok()?))?;
        Some(format!("{usage}\n{doc}").trim_end().to_owned())
    }

    fn bind(&mut self, name: &str, function: Erased) -> Registered {
        let definition =
            Rc::new(Definition { name: name.into(), doc: RefCell::default(), function });
        self.enter(|cx| {
            let name = cx.symbol(name);
            let procedure =
                |language| cx.alloc(Procedure { definition: definition.clone(), language });
            bombardo::root(cx).bind(cx, name, procedure(Language::Bombardo).into());
            let environment = top_level(cx, Language::Scheme);
            scheme::define(cx, environment, name, procedure(Language::Scheme).into());
        });
        Registered(definition)
    }
}
