//! The built-ins of Bombardo.

mod arithmetic;
mod console;
mod control;
mod data;
mod files;
mod folders;
mod lists;
mod logic;
mod math;
mod number_types;
mod pairs;
mod sort;
mod streams;
mod strings;
mod tables;
mod threads;
mod timers;
mod traversal;

pub use control::attempt;
pub use lists::list_of;
pub use logic::is_same;
pub use tables::{table_set, table_set_one};
pub use traversal::{each, finish_each, finish_fold, fold, start_each, start_fold};

use crate::gc::Builtin;
use crate::lang::bombardo::{MODULES, SPECIAL_FORMS};

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[
    ("Special forms", SPECIAL_FORMS),
    ("Evaluation, errors and control", control::CONTROL),
    ("Modules", MODULES),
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
    ("The console", console::CONSOLE),
    ("Whole files", files::FILES),
    ("Streams", streams::STREAMS),
    ("Folders and paths", folders::FOLDERS),
    ("Timers", timers::TIMERS),
    ("Queues and threads", threads::THREADS),
];
