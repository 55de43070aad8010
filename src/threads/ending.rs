//! How a worker ended, in a form that its parent can take onto its own heap.

use gc_arena::RefLock;

use super::Parcel;
use crate::eval::{Failure, condition_text};
use crate::gc::{Ctx, Error, Halt, Language, Result, Source, Span, Tag, Value};
use crate::runtime::Condition;

pub(super) enum Ending {
    Value(Parcel),
    Error(Box<ErrorCopy>),
    Halted(Halt),
    Stopped,
}

pub(super) struct ErrorCopy {
    tag: String,
    message: String,
    hint: Option<String>,
    place: Option<(Source, u32, u32)>,
}

impl Ending {
    pub fn pack<'gc>(cx: Ctx<'gc>, outcome: std::result::Result<Value<'gc>, Failure<'gc>>) -> Self {
        let value = match outcome {
            Ok(value) => value,
            Err(Failure { halt: Some(Halt::Exit(0)), .. }) => Value::NULL,
            Err(Failure { halt: Some(halt), .. }) => return Self::of_halt(halt),
            Err(Failure { condition, .. }) => return Self::of_condition(cx, &condition),
        };
        Parcel::pack(cx, value).map_or_else(|error| Self::of_error(cx, error), Ending::Value)
    }

    pub fn of_error<'gc>(cx: Ctx<'gc>, error: Error<'gc>) -> Self {
        match error.as_halt() {
            Some(halt) => Self::of_halt(halt),
            None => Self::of_condition(cx, &error.into_condition(cx, Language::Bombardo)),
        }
    }

    fn of_halt(halt: Halt) -> Self {
        match halt {
            Halt::Interrupt => Ending::Stopped,
            halt => Ending::Halted(halt),
        }
    }

    fn of_condition<'gc>(cx: Ctx<'gc>, condition: &Condition<'gc>) -> Self {
        let Span { source, start, end } = *condition.origin.borrow();
        Ending::Error(Box::new(ErrorCopy {
            tag: condition.tag.name().to_owned(),
            message: condition_text(cx, condition),
            hint: condition.hint.clone(),
            place: source.map(|source| (source.get().clone(), start, end)),
        }))
    }

    /// The text of the error, if that is how the worker ended.
    pub fn message(&self) -> Option<&str> {
        if let Ending::Error(error) = self { Some(&error.message) } else { None }
    }

    pub fn unpack<'gc>(&self, cx: Ctx<'gc>) -> Result<'gc> {
        Err(match self {
            Ending::Value(parcel) => return parcel.unpack(cx),
            Ending::Halted(Halt::Exit(status)) => {
                Error::new(Tag::Module, format!("the thread exited with status {status}"))
            }
            Ending::Halted(halt) => Error::halt(*halt),
            Ending::Stopped => Error::new(Tag::Module, "the thread was stopped before its end"),
            Ending::Error(error) => {
                let (tag, message) = (cx.symbol(&error.tag), error.message.clone());
                let mut condition = Condition::new(Language::Bombardo, tag, message, Value::NULL);
                condition.hint.clone_from(&error.hint);
                if let Some((source, start, end)) = error.place.clone() {
                    let source = Some(cx.alloc(source));
                    condition.origin = RefLock::new(Span { source, start, end });
                }
                Error::raised(cx.alloc(condition).into())
            }
        })
    }
}
