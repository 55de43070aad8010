//! A tree-walking interpreter for the core of Bombardo, written to be obviously right. It shares no
//! code with the real one, assumes nothing and caches nothing.
//!
//! Where the language leaves a result open, such as the wording of a message, it gives no verdict.

mod data;
mod eval;
mod generators;
mod primitives;
mod special;

/// All that can be seen of a run.
#[derive(Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub output: String,
    /// It ended with an uncaught error.
    pub failed: bool,
}

/// Gives `None` if the program runs long, or does something whose result is left open.
pub fn run(source: &str) -> Option<Behaviour> {
    eval::Machine::run(source)
}
