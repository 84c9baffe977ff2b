//! The tests of the library. They are one program, which builds much faster than several.

mod algorithms;
mod common;
mod extremes;
mod input;
mod invariants;
mod properties;
mod reference;
