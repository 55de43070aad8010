//! The system's procedures that are written in Scheme.

macro_rules! files {
    ($($heading:literal: $name:literal,)+) => {
        &[$(($heading, $name, include_str!(concat!("../../../lib/scheme/", $name)))),+]
    };
}

/// Each file's heading in the reference, its name and its text.
static FILES: &[(&str, &str, &str)] = files! {
    "Mapping": "mapping.scm",
    "SRFI 1: building and folding lists": "folding.scm",
    "SRFI 1: searching lists, and lists as sets": "searching.scm",
    "SRFI 132: sorting": "sorting.scm",
    "SRFI 69: hash tables": "hash-tables.scm",
    "Ports": "ports.scm",
    "Promises and streams": "syntax-support.scm",
};
