//! The machine. Its continuation is data: a stack of frames that the collector traces, and that can
//! be frozen onto the heap. Nothing here calls the machine from within the machine.

mod arithmetic;
mod collector;
pub mod control;
mod deoptimize;
mod dispatch;
mod engine;
pub mod generator;
mod lanes;
mod machine;
mod onward;
mod raise;
mod slow;
mod stack;

pub use collector::{Collection, GcStats};
pub use engine::{Engine, Status, TaskId, wait_for_timers};
pub use raise::{Failure, condition_text};
