//! Worker interpreters, and the data that passes between threads.
//!
//! No atom ever leaves its heap. Data crosses as a [`Parcel`], which is a copy; the one thing that
//! threads share is a [`Queue`] of parcels.

mod parcel;
mod queue;
mod queue_atom;

pub use parcel::Parcel;
pub use queue::Queue;
pub use queue_atom::QueueAtom;
