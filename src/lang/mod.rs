//! The two front ends. Each lowers its atoms to the compiler's IR.

pub mod bombardo;
pub mod scheme;
