//! Worker interpreters, and the data that passes between threads.
//!
//! No atom ever leaves its heap. Data crosses as a [`Parcel`], which is a copy; the one thing that
//! threads share is a [`Queue`] of parcels.

mod ending;
mod parcel;
mod queue;
mod queue_atom;
mod worker;

pub use parcel::Parcel;
pub use queue::Queue;
pub use queue_atom::QueueAtom;
pub use worker::{Worker, stop_workers};
