//! What a host program sees. The crate's root exports it.
//!
//! No heap lifetime leaves this module: atoms cross as Rust data or as rooted [`Value`]s. The
//! conversion traits have hidden methods whose types a host cannot name, which seals them.

mod builder;
mod convert;
mod error;
mod function;
mod hints;
mod interpreter;
mod object;
mod programs;
mod queue;
#[cfg(feature = "serde")]
mod serde;
mod step;
mod task;
mod value;

#[cfg(feature = "serde")]
pub use self::serde::Serde;
pub use builder::Builder;
pub use convert::{Arguments, FromScript, IntoScript, Rest};
pub use error::{Error, ErrorKind, Frame, Position, Result};
#[cfg(feature = "cli")]
pub(crate) use function::host_doc;
pub use function::{HostFunction, HostMethod, Registered};
pub(crate) use interpreter::top_level;
pub use interpreter::{Interpreter, InterruptHandle};
pub use object::Object;
pub use queue::Queue;
pub use step::{HostResult, Reply, Step};
pub use task::{Progress, Task};
pub use value::Value;

/// Calls `$implement!` with each number of parameters that tuples and host functions may have.
macro_rules! for_each_arity {
    ($implement:ident) => {
        $implement!(A 0);
        $implement!(A 0, B 1);
        $implement!(A 0, B 1, C 2);
        $implement!(A 0, B 1, C 2, D 3);
        $implement!(A 0, B 1, C 2, D 3, E 4);
        $implement!(A 0, B 1, C 2, D 3, E 4, F 5);
        $implement!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
        $implement!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
    };
}
use for_each_arity;
