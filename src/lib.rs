//! A Lisp runtime for Bombardo and Scheme.

#![allow(dead_code, unused_imports)]

pub mod bare;
mod builtins;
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
mod runtime;
mod threads;
