//! The built-ins of Bombardo.

mod arithmetic;
mod math;
mod number_types;
mod tables;

use crate::gc::Builtin;

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[
    ("Tables and contexts", tables::TABLES),
    ("Arithmetic and comparison", arithmetic::ARITHMETIC),
    ("Mathematics", math::MATH),
    ("Types of number", number_types::NUMBER_TYPES),
];
