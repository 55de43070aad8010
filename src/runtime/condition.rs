//! An error as an object: what Scheme's handlers receive, what Bombardo's `catch` makes a table of,
//! and what reaches the host if nothing catches it.

use gc_arena::{Collect, RefLock};

use super::Unit;
use crate::gc::{Language, Ref, Span, Symbol, Value, kind};

/// A call that was waiting for a result, or a run of identical ones.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct TraceEntry<'gc> {
    /// The procedure that was running: a symbol, `TRUE` if it has no name, `NULL` at top level, or
    /// `UNSPECIFIED` if the entry stands for `count` assorted calls that are left out.
    pub procedure: Value<'gc>,
    /// Where it had got to.
    pub span: Span<'gc>,
    pub count: usize,
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Condition<'gc> {
    /// A built-in tag such as `type`, a program's own, `error` for none, or `raise` if `payload` is set.
    pub tag: Symbol<'gc>,
    pub message: String,
    /// A list of values to show after the message.
    pub irritants: Value<'gc>,
    /// The object of an uncaught `raise`, or the name that was unbound; else `UNBOUND`.
    pub payload: Value<'gc>,
    pub hint: Option<String>,
    pub labels: Vec<(Span<'gc>, String)>,
    pub language: Language,
    /// Set when the condition is first raised, unless the error came with a place.
    pub origin: RefLock<Span<'gc>>,
    /// Innermost first, without bundled code. Set when the condition is first raised.
    pub trace: RefLock<Option<Vec<TraceEntry<'gc>>>>,
    /// The code in which a name was unbound, for suggestions.
    pub unit: Option<Ref<'gc, Unit<'gc>>>,
}
kind!(Condition<'gc>, "an error object", |this| this.bytes(), describe: describe);

fn describe(condition: Value<'_>) -> String {
    condition.downcast::<Condition>().map_or_else(String::new, |found| found.message.clone())
}

impl<'gc> Condition<'gc> {
    fn bytes(&self) -> usize {
        let trace = self.trace.borrow().as_ref().map_or(0, Vec::capacity) * size_of::<TraceEntry>();
        self.message.capacity() + self.hint.as_ref().map_or(0, String::capacity) + trace
    }

    /// The object of a `raise` that this stands for, if it is no error object itself.
    pub fn raised_object(&self) -> Option<Value<'gc>> {
        Some(self.payload).filter(|&object| object != Value::UNBOUND && self.tag.name() == "raise")
    }

    pub fn new(
        language: Language,
        tag: Symbol<'gc>,
        message: String,
        irritants: Value<'gc>,
    ) -> Self {
        Condition {
            tag,
            message,
            irritants,
            payload: Value::UNBOUND,
            hint: None,
            labels: Vec::new(),
            language,
            origin: RefLock::default(),
            trace: RefLock::default(),
            unit: None,
        }
    }
}
