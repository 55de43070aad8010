//! The system's procedures that are written in Scheme.

macro_rules! files {
    ($($heading:literal: $name:literal,)+) => {
        &[$(($heading, $name, include_str!(concat!("../../../lib/scheme/", $name)))),+]
    };
}

/// Each file's heading in the reference, its name and its text.
static FILES: &[(&str, &str, &str)] = files! {
    "Promises and streams": "syntax-support.scm",
};
