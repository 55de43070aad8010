//! The public API, used as a host would use it.

mod embedding {
    mod conversions;
    mod depth;
    mod errors;
    mod functions;
    mod limits;
    mod memory;
    #[cfg(feature = "serde")]
    mod serde;
    mod support;
    mod tasks;
    mod top_level;
}
