//! The two front ends. Each lowers its atoms to the compiler's IR.

pub mod bombardo;
pub mod scheme;

use std::path::Path;

use crate::gc::Language;

/// The language that a file's extension stands for, in any letter case.
pub fn language_of(path: &Path) -> Option<Language> {
    match &*path.extension()?.to_str()?.to_ascii_lowercase() {
        "brd" => Some(Language::Bombardo),
        "scm" | "ss" | "sld" | "sls" | "rkt" => Some(Language::Scheme),
        _ => None,
    }
}
