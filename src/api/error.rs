//! Errors as plain data, which outlive the interpreter and cross threads.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::hints;
use crate::eval::{Failure, condition_text};
use crate::gc::{self, Cause, Ctx, Halt, Language, Span};
use crate::runtime::{Condition, TraceEntry};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Only [`Script`](Self::Script) errors can be caught by a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script raised an error that it did not catch, or could not be read.
    Script,
    /// The host asked for what cannot be done, such as a string from a number.
    Host,
    /// The script passed [the memory limit](crate::Builder::memory_limit).
    Memory,
    /// The script passed [the fuel limit](crate::Builder::fuel_limit).
    Fuel,
    /// The script passed [the time limit](crate::Builder::time_limit).
    Time,
    /// An [`InterruptHandle`](crate::InterruptHandle) stopped the script.
    Interrupted,
    /// The script called `exit` with this status.
    Exit(i32),
    /// Whoever read the script's output has closed the pipe.
    OutputClosed,
}

/// A failure, with its cause and its place. The interpreter stays usable after any of them.
///
/// ```
/// let mut interpreter = bombardo::Interpreter::new();
/// let error = interpreter.eval_named::<()>("sum.brd", "(+ 1\n   (car 5))").unwrap_err();
/// assert_eq!(error.tag(), "type");
/// assert_eq!(error.position().unwrap().to_string(), "sum.brd:2:4");
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    kind: ErrorKind,
    tag: String,
    message: String,
    hint: Option<String>,
    position: Option<Position>,
    labels: Vec<(Position, String)>,
    trace: Vec<Frame>,
}

impl Error {
    /// An error for a host function to return. A script that catches it sees this tag.
    pub fn new(tag: impl Into<String>, message: impl Into<String>) -> Self {
        let (hint, position, labels, trace) = Default::default();
        let (kind, tag, message) = (ErrorKind::Host, tag.into(), message.into());
        Error(Box::new(Report { kind, tag, message, hint, position, labels, trace }))
    }

    /// Tells a script's own errors from limits, interrupts and `exit`.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What `catch` sees as the tag, such as `type`, `unbound` or `syntax`. The kinds that cannot be
    /// caught have the tags `limit`, `interrupt`, `exit` and `io`.
    pub fn tag(&self) -> &str {
        &self.0.tag
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// A way out, if one is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The form that failed.
    pub fn position(&self) -> Option<&Position> {
        self.0.position.as_ref()
    }

    /// Other places that matter, each with a caption.
    pub fn labels(&self) -> &[(Position, String)] {
        &self.0.labels
    }

    /// The calls that were under way, innermost first.
    pub fn trace(&self) -> &[Frame] {
        &self.0.trace
    }

    fn of_halt(halt: Halt) -> Self {
        let limit = |kind, name| (kind, "limit", format!("the {name} limit was exceeded"));
        let (kind, tag, message) = match halt {
            Halt::Memory => limit(ErrorKind::Memory, "memory"),
            Halt::Time => limit(ErrorKind::Time, "time"),
            Halt::Fuel => limit(ErrorKind::Fuel, "fuel"),
            Halt::Interrupt => (ErrorKind::Interrupted, "interrupt", "interrupted".into()),
            Halt::OutputClosed => (ErrorKind::OutputClosed, "io", "the output was closed".into()),
            Halt::Exit(status) => {
                (ErrorKind::Exit(status), "exit", format!("the script exited with status {status}"))
            }
        };
        let mut error = Error::new(tag, message);
        error.0.kind = kind;
        error
    }

    fn of_condition<'gc>(cx: Ctx<'gc>, condition: &Condition<'gc>) -> Self {
        let mut error = Error::new(condition.tag.name(), condition_text(cx, condition));
        error.0.kind = ErrorKind::Script;
        error.0.hint = condition.hint.clone().or_else(|| hints::for_unbound(cx, condition));
        error.located(condition)
    }

    fn located(mut self, condition: &Condition<'_>) -> Self {
        let label =
            |(span, caption): &(Span, String)| Some((Position::of(*span)?, caption.clone()));
        self.0.position = Position::of(*condition.origin.borrow());
        self.0.labels = condition.labels.iter().filter_map(label).collect();
        self.0.trace = condition.trace.borrow().iter().flatten().map(Frame::of).collect();
        self
    }

    pub(super) fn of_failure<'gc>(cx: Ctx<'gc>, failure: Failure<'gc>) -> Self {
        match failure.halt {
            Some(halt) => Self::of_halt(halt).located(&failure.condition),
            None => Self::of_condition(cx, &failure.condition),
        }
    }

    /// For a failure outside the machine, in something that the host asked for.
    pub(super) fn of_request<'gc>(cx: Ctx<'gc>, error: gc::Error<'gc>, language: Language) -> Self {
        let raised = match error.0.cause {
            Cause::Halted(halt) => return Self::of_halt(halt),
            Cause::Raised(object) => object.downcast::<Condition>(),
            Cause::Tagged(_) => None,
        };
        let condition = raised.unwrap_or_else(|| cx.alloc(error.into_condition(cx, language)));
        let mut error = Self::of_condition(cx, &condition);
        error.0.kind = ErrorKind::Host;
        error
    }

    /// The error object that a script sees.
    pub(super) fn raise<'gc>(self, cx: Ctx<'gc>, language: Language) -> gc::Error<'gc> {
        let Report { tag, message, hint, .. } = *self.0;
        let mut condition = Condition::new(language, cx.symbol(&tag), message, gc::Value::NULL);
        condition.hint = hint;
        gc::Error::raised(cx.alloc(condition).into())
    }

    /// Keeps an [`Error`] as it is, and gives any other the tag `error`.
    pub(super) fn of_foreign(error: Box<dyn std::error::Error + Send + Sync>) -> Self {
        error.downcast().map_or_else(|other| Error::new("error", other.to_string()), |own| *own)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position() {
            Some(position) => write!(f, "{position}: {}", self.message()),
            None => f.write_str(self.message()),
        }
    }
}

impl std::error::Error for Error {}

/// A stretch of source text. It is displayed as `name:line:column`.
#[derive(Clone, PartialEq, Eq)]
pub struct Position {
    name: Arc<str>,
    text: Arc<str>,
    range: Range<usize>,
    line: usize,
    column: usize,
}

impl Position {
    fn of(span: Span<'_>) -> Option<Self> {
        let source = span.source?;
        let boundary = |offset: u32| source.text.floor_char_boundary(offset as usize);
        let range = boundary(span.start)..boundary(span.end);
        let (line, column) = source.line_and_column(range.start);
        Some(Position { name: source.name.clone(), text: source.text.clone(), range, line, column })
    }

    /// The file's path, or the name that the text was given.
    pub fn source_name(&self) -> &str {
        &self.name
    }

    /// The whole text, decoded and with `\n` line ends.
    pub fn source_text(&self) -> &str {
        &self.text
    }

    /// The bytes of [`source_text`](Self::source_text) that are meant.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The first line, counted from one.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The first column, in characters, counted from one.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.name, self.line, self.column)
    }
}

impl fmt::Debug for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A call in a trace, or a run of identical ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    procedure: String,
    position: Option<Position>,
    count: usize,
}

impl Frame {
    fn of(entry: &TraceEntry<'_>) -> Self {
        let procedure = match entry.procedure.as_symbol() {
            Some(name) => name.name(),
            None if entry.procedure.is_null() => "top level",
            None => "λ",
        };
        Frame {
            procedure: procedure.into(),
            position: Position::of(entry.span),
            count: entry.count,
        }
    }

    /// The name of the procedure that was running, `λ` if it has none, or `top level`.
    pub fn procedure(&self) -> &str {
        &self.procedure
    }

    /// Where it had got to. A frame with no position stands for the middle of a long trace.
    pub fn position(&self) -> Option<&Position> {
        self.position.as_ref()
    }

    /// How many calls the frame stands for.
    pub fn count(&self) -> usize {
        self.count
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.position, self.count) {
            (None, count) => write!(f, "{count} more calls"),
            (Some(position), 1) => write!(f, "{} at {position}", self.procedure),
            (Some(position), count) => {
                write!(f, "{} at {position} ({count} times)", self.procedure)
            }
        }
    }
}
