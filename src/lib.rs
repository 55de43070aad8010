//! A Lisp runtime for Bombardo and Scheme, whose scripts can pause anywhere and never overflow the
//! Rust stack.
//!
//! ```
//! let mut interpreter = bombardo::Interpreter::new();
//! interpreter.register("greet", |name: String| format!("Hello, {name}!"));
//! let greeting: String = interpreter.eval(r#"(greet "world")"#)?;
//! assert_eq!(greeting, "Hello, world!");
//! # Ok::<(), bombardo::Error>(())
//! ```
//!
//! Start with [`Interpreter`], or read the [`guide`].

#![warn(missing_docs)]
// Some of the front ends and the console serves only the REPL.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod builtins;
#[cfg(feature = "cli")]
mod cli;
mod compile;
mod equality;
mod eval;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;
mod gc;
mod io;
mod lang;
mod number;
mod printer;
mod reader;
#[cfg(test)]
mod reference_pages;
mod runtime;
mod threads;

#[cfg(feature = "serde")]
pub use api::Serde;
pub use api::{
    Arguments, Builder, Error, ErrorKind, Frame, FromScript, HostFunction, HostMethod, HostResult,
    Interpreter, InterruptHandle, IntoScript, Object, Position, Progress, Queue, Registered, Reply,
    Rest, Result, Step, Task, Value,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use eval::GcStats;
pub use gc::Language;
pub use runtime::Capability;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/embedding.md")]
pub mod guide {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
