//! What Rust code returns when it fails. The machine adds the place, the built-in's name and the
//! trace, and prints the offending value in the language of the code that failed.

use std::borrow::Cow;
use std::fmt;

use super::{Span, Value};

pub type Result<'gc, T = Value<'gc>> = std::result::Result<T, Error<'gc>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Type,
    Arity,
    Unbound,
    Range,
    Arithmetic,
    Sealed,
    Syntax,
    Module,
    Io,
}

impl Tag {
    pub fn name(self) -> &'static str {
        match self {
            Tag::Type => "type",
            Tag::Arity => "arity",
            Tag::Unbound => "unbound",
            Tag::Range => "range",
            Tag::Arithmetic => "arithmetic",
            Tag::Sealed => "sealed",
            Tag::Syntax => "syntax",
            Tag::Module => "module",
            Tag::Io => "io",
        }
    }
}

/// A reason to stop that goes to the host. Scripts cannot catch it, and no cleanup runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Memory,
    Time,
    Fuel,
    Interrupt,
    /// Whoever read the output has closed the pipe.
    OutputClosed,
    Exit(i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause<'gc> {
    Tagged(Tag),
    /// A program's own object, raised as it is.
    Raised(Value<'gc>),
    Halted(Halt),
}

pub struct Detail<'gc> {
    pub cause: Cause<'gc>,
    pub message: Cow<'static, str>,
    /// The message is a noun: what `value` should have been.
    pub is_expectation: bool,
    /// Shown after the message.
    pub value: Option<Value<'gc>>,
    /// Which argument is at fault, from zero.
    pub argument: Option<usize>,
    /// The procedure that failed.
    pub who: Option<Cow<'static, str>>,
    pub hint: Option<String>,
    /// Nowhere, unless the place is not that of the running form.
    pub span: Span<'gc>,
    /// Other places that matter, each with a caption.
    pub labels: Vec<(Span<'gc>, String)>,
    /// Garbage may be holding what was lacking.
    pub may_be_garbage: bool,
}

/// One word, so that a `Result` comes back in registers.
pub struct Error<'gc>(pub Box<Detail<'gc>>);

impl<'gc> Error<'gc> {
    #[cold]
    fn caused(cause: Cause<'gc>, message: Cow<'static, str>) -> Self {
        Self(Box::new(Detail {
            cause,
            message,
            is_expectation: false,
            value: None,
            argument: None,
            who: None,
            hint: None,
            span: Span::default(),
            labels: Vec::new(),
            may_be_garbage: false,
        }))
    }

    #[cold]
    pub fn new(tag: Tag, message: impl Into<Cow<'static, str>>) -> Self {
        Self::caused(Cause::Tagged(tag), message.into())
    }

    /// A type error that reads "expected a pair, but got 5".
    #[cold]
    pub fn expected(noun: impl Into<Cow<'static, str>>, given: Value<'gc>) -> Self {
        let mut error = Self::new(Tag::Type, noun).with_value(given);
        error.0.is_expectation = true;
        error
    }

    #[cold]
    pub fn raised(value: Value<'gc>) -> Self {
        Self::caused(Cause::Raised(value), Cow::Borrowed(""))
    }

    #[cold]
    pub fn halt(halt: Halt) -> Self {
        Self::caused(Cause::Halted(halt), Cow::Borrowed(""))
    }

    pub fn tagged(mut self, tag: Tag) -> Self {
        self.0.cause = Cause::Tagged(tag);
        self
    }

    pub fn with_value(mut self, value: Value<'gc>) -> Self {
        self.0.value = Some(value);
        self
    }

    pub fn argument(mut self, index: usize) -> Self {
        self.0.argument = Some(index);
        self
    }

    /// Names the procedure, unless the error names one already.
    pub fn within(mut self, who: impl Into<Cow<'static, str>>) -> Self {
        self.0.who.get_or_insert_with(|| who.into());
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Gives the place, unless the error has one already.
    pub fn at(mut self, span: Span<'gc>) -> Self {
        self.0.span = self.0.span.or(span);
        self
    }

    pub fn label(mut self, span: Span<'gc>, caption: impl Into<String>) -> Self {
        self.0.labels.push((span, caption.into()));
        self
    }

    /// Makes the error stand only if the built-in fails again after a collection.
    pub fn unless_collected(mut self) -> Self {
        self.0.may_be_garbage = true;
        self
    }

    /// Whether the machine should collect, and call the built-in once more.
    pub fn wants_collection(&self) -> bool {
        self.0.may_be_garbage || self.as_halt() == Some(Halt::Memory)
    }

    pub fn as_halt(&self) -> Option<Halt> {
        match self.0.cause {
            Cause::Halted(halt) => Some(halt),
            _ => None,
        }
    }
}

impl fmt::Debug for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {} {:?}", self.0.cause, self.0.message, self.0.value)
    }
}
