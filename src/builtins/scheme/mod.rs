//! The built-ins of Scheme.

use crate::gc::Builtin;

/// Each group under its heading in the reference, in the order of that page.
pub static GROUPS: &[(&str, &[&Builtin])] = &[];
