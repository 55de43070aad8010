//! The built-ins of Bombardo.

mod arithmetic;
mod math;
mod number_types;
mod data;
mod lists;
mod logic;
mod pairs;
mod sort;
mod strings;
mod tables;
mod traversal;

use crate::gc::Builtin;

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[
    ("Pairs", pairs::PAIRS),
    ("Parts of nested pairs", pairs::COMPOSITIONS),
    ("Lists", lists::LISTS),
    ("Calling a procedure on a list", traversal::TRAVERSAL),
    ("Predicates and logic", logic::LOGIC),
    ("Tables and contexts", tables::TABLES),
    ("Strings", strings::STRINGS),
    ("Symbols, and atoms as text", data::DATA),
    ("Arithmetic and comparison", arithmetic::ARITHMETIC),
    ("Mathematics", math::MATH),
    ("Types of number", number_types::NUMBER_TYPES),
];
