//! What the targets that generate programs have in common.

mod grammar;
mod sandbox;

use std::sync::LazyLock;

use bombardo::fuzzing::{bombardo_names, scheme_names};
use grammar::Grammar;
pub use sandbox::run;

pub static SCHEME: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::new(include_str!("../grammars/scheme.txt"), usable(scheme_names())));

pub static BOMBARDO: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::new(include_str!("../grammars/bombardo.txt"), usable(bombardo_names()))
});

/// Parts of the names of procedures that wait, or whose results differ from run to run.
const UNREPEATABLE: [&str; 11] = [
    "random",
    "time",
    "Time",
    "interval",
    "current-second",
    "current-jiffy",
    "sleep",
    "Wait",
    "gcStats",
    "hash",
    "-ready?",
];

fn usable(names: Vec<String>) -> Vec<&'static str> {
    let names = names.into_iter().map(|name| &*name.leak());
    names.filter(|name| !UNREPEATABLE.iter().any(|part| name.contains(part))).collect()
}

/// Prints a generated program if `SHOW_PROGRAM` is set, since the bytes of a finding say little.
pub fn show(program: &str) {
    if std::env::var_os("SHOW_PROGRAM").is_some() {
        println!("{program}");
    }
}
