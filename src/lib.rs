//! A Lisp runtime for Bombardo and Scheme.

#![allow(dead_code, unused_imports)]

mod builtins;
mod compile;
mod equality;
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
mod runtime;
mod threads;
