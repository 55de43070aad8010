//! The front end of Bombardo.

pub mod module_docs;
