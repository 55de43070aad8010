//! The front end of Bombardo.
