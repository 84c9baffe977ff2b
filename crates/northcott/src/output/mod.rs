//! What becomes of the points: lines of text, objects, or a count.

mod count;
mod objects;
mod render;
mod text;

pub(crate) use count::{Counter, Tally};
pub use objects::Found;
pub(crate) use objects::Objects;
pub(crate) use text::{Notation, Text};
