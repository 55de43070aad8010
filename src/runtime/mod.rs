//! The objects that running programs are made of, shared by both languages.

mod clock;
mod code;
mod condition;
mod context;
mod extent;
mod form;
mod global;
mod namespace;
mod op;
mod positions;
mod record;
mod settings;
mod table;
mod timers;
mod unit;
mod watch;

pub use clock::Clock;
pub use code::{
    Code, Lifetime, Mirror, Original, Patch, Pending, PendingKind, Resumption, Site, Storage,
    Waiting,
};
pub use condition::{Condition, TraceEntry};
pub use context::{AnyTable, Context, ContextHead, Key, Scope, unbound};
pub use extent::{Extent, ExtentKind, Parameter};
pub use form::{Form, FormHead, MAX_CODE_DEPTH, descend, reserve_for_pass};
pub use global::Global;
pub use namespace::Namespace;
pub use op::{CALLEE, FIRST_ARGUMENT, Feeds, NearReg, Op, Reg, Word};
pub use positions::Positions;
pub use record::{Record, RecordOperation, RecordProcedure, RecordType, Values};
pub use settings::{Capability, Settings};
pub use table::Table;
pub use timers::{Timer, Timers};
pub use unit::{Capture, Compile, Flags, Unit, procedure_name};
pub use watch::{Templates, Watchers, distrust_local_macros, set_car, set_cdr};
