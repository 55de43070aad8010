//! The front end of Scheme.
