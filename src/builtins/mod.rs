//! Every procedure written in Rust, by language and subject.

pub mod bombardo;
pub mod scheme;
#[cfg(test)]
mod tests;
