//! The built-ins of Scheme.

mod arithmetic;
mod bitwise;
mod integers;
mod math;
mod random;

use crate::gc::Builtin;

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[
    ("Arithmetic and comparison", arithmetic::ARITHMETIC),
    ("Division, rounding and conversion of numbers", integers::INTEGERS),
    ("Mathematics", math::MATH),
    ("SRFI 27: random numbers", random::SRFI_27),
    ("SRFI 151: bits", bitwise::SRFI_151),
];
