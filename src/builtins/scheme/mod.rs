//! The built-ins of Scheme.

mod arithmetic;
mod bitwise;
mod bounds;
mod bytevectors;
mod chars;
mod control;
mod datum;
mod equivalence;
mod evaluation;
mod hash_table;
mod hash_tables;
mod input;
mod integers;
mod list_library;
mod lists;
mod math;
mod output;
mod pairs;
mod port;
mod ports;
mod process;
mod promises;
mod random;
mod strings;
mod support;
mod unicode;
mod vectors;

pub use hash_table::HashTable;
pub use port::Current;

use crate::gc::Builtin;

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[
    ("Equivalence, booleans and symbols", equivalence::EQUIVALENCE),
    ("Pairs", pairs::PAIRS),
    ("Compositions of car and cdr", pairs::COMPOSITIONS),
    ("Lists", lists::LISTS),
    ("Characters", chars::CHARS),
    ("Strings", strings::STRINGS),
    ("Vectors", vectors::VECTORS),
    ("Bytevectors", bytevectors::BYTEVECTORS),
    ("Control", control::CONTROL),
    ("Exceptions", control::EXCEPTIONS),
    ("Promises and streams", promises::PROMISES),
    ("Evaluation", evaluation::EVALUATION),
    ("Ports", ports::PORTS),
    ("Input", input::INPUT),
    ("Output", output::OUTPUT),
    ("The process and the time", process::PROCESS),
    ("Arithmetic and comparison", arithmetic::ARITHMETIC),
    ("Division, rounding and conversion of numbers", integers::INTEGERS),
    ("Mathematics", math::MATH),
    ("SRFI 1: parts of lists", list_library::LIST_LIBRARY),
    ("SRFI 27: random numbers", random::SRFI_27),
    ("SRFI 69: hash tables", hash_tables::HASH_TABLES),
    ("SRFI 151: bits", bitwise::SRFI_151),
    ("Support for the prelude", support::SUPPORT),
];
