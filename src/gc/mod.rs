//! Atoms and the heap they live on.
//!
//! Collection happens only between slices of the machine. Rust code may therefore keep a
//! [`Value`] in a local without rooting it, but whatever it needs after returning must be stored
//! on the heap or travel in its [`Step`].

mod array;
mod builtin;
mod closure;
mod convert;
mod error;
mod field;
mod heap;
mod list;
mod object;
mod pool;
mod source;
mod step;
mod symbol;
mod text;
mod value;

pub use array::{Array, Head, Vector};
pub(crate) use builtin::builtins;
pub use builtin::{Body, Builtin, Language, Param, ParamKind, Traits};
pub use closure::{Closure, MAX_CAPTURES};
pub use convert::{Argument, Caller, IntoValue, Outcome, Parameter, Procedure, Rest};
pub use error::{Cause, Error, Halt, Result, Tag};
pub use field::Field;
pub use heap::{Ctx, Heap, Held, Signal, measure_freed};
pub use list::{List, ListBuilder, Pair};
pub use object::{Class, Kind, Object, Ref};
pub(crate) use object::{array_kind, kind};
pub use pool::Claim;
pub use source::{Source, Span, line_ends};
pub use step::{Action, Arguments, Resume, STATE_WORDS, State, Step};
pub use symbol::{LocalMacro, Symbol};
pub use text::{Bytevector, Str, Text};
pub use value::Value;
