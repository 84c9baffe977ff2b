//! What becomes of the points: lines of text, objects, or a count.

mod count;
mod entry;
mod filter;
mod heights;
mod layout;
mod records;
mod render;
mod text;
mod words;

pub(crate) use count::{Counter, Tally};
pub(crate) use filter::Conditions;
pub(crate) use heights::Heights;
pub use layout::{Format, Layout};
pub(crate) use layout::{Notation, Shape};
pub(crate) use records::{Harvest, ROW_BYTES, Recorder, Records, Row, Sink};
pub(crate) use text::Text;

use crate::Result;
use crate::engine::{Batch, Denominator, Selection, Signed, Table};
use crate::field::{Fraction, NumberField};
use crate::schedule::Chunk;

/// What becomes of the points: text, objects or a count.
pub(crate) trait Output: Sync {
    type Chunk: Chunk;
    /// What is made once for each table.
    type Rendered: Send + Sync + 'static;
    type Scratch;
    /// If not, the engine gives each prefix with one sign only, and builds no elements for N = 1.
    const LISTS_POINTS: bool;

    fn scratch(&self) -> Self::Scratch;

    /// The point `(y_1 : … : y_k : 1 : 0 : … : 0)`, whose denominator has this norm.
    fn point(&self, leading: &[Fraction], norm: u64, chunk: &mut Self::Chunk) -> Result<()>;

    /// For N = 1: the points `(y : 1)` and `(-y : 1)`, for each `y` of a batch.
    fn elements(
        &self,
        ideal: &Denominator,
        batch: &Batch,
        scratch: &mut Self::Scratch,
        chunk: &mut Self::Chunk,
    ) -> Result<()>;

    fn render(&self, ideal: &Denominator, table: &Table, scratch: &mut Self::Scratch) -> Result<Self::Rendered>;

    /// Like [`Output::render`], for zero and then these non-zero elements. Its tuples have a denominator of this
    /// norm.
    fn render_elements(&self, elements: &[Fraction], norm: u64) -> Result<Self::Rendered>;

    /// The points `(prefix : y : 1 : 0 : … : 0)`: for zero if it is selected, and then for `y` and `-y` of each id.
    fn tuples(
        &self,
        rendered: &Self::Rendered,
        prefix: &[Signed],
        last: &Selection,
        scratch: &mut Self::Scratch,
        chunk: &mut Self::Chunk,
    ) -> Result<()>;

    /// For N = 1: the points `(y : 1)` and `(-y : 1)`, for each of these non-zero elements.
    fn pairs(
        &self,
        elements: &[Fraction],
        norm: u64,
        scratch: &mut Self::Scratch,
        chunk: &mut Self::Chunk,
    ) -> Result<()> {
        self.tuples(&self.render_elements(elements, norm)?, &[], &Selection::of(1..elements.len() + 1), scratch, chunk)
    }

    /// For N = 1: the points `(1 : 0)` and `(0 : 1)`.
    fn zero_and_infinity(&self, field: &NumberField) -> Result<Self::Chunk> {
        let mut chunk = Self::Chunk::default();
        self.point(&[], 1, &mut chunk)?;
        self.point(&[field.integer(0)], 1, &mut chunk)?;
        Ok(chunk)
    }

    /// The cost of one last entry of [`Output::tuples`].
    fn entry_cost(&self, rendered: &Self::Rendered, dimension: usize) -> f64;

    /// The memory that [`Output::render`] takes for one entry, roughly.
    fn entry_bytes(&self) -> usize;
}
