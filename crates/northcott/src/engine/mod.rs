//! The default engine, which lists points by their denominator ideal. `docs/method.md` explains it.
//!
//! A point is `(y_1 : … : y_k : 1 : 0 : … : 0)`, where `(1, y_1, …, y_k)` is the inverse of one integral ideal `b`.
//! For each `b` of norm at most B, the engine fills a table of the possible `y_i`, and then chooses tuples from it.

mod basis;
mod cells;
mod forecast;
mod ideals;
mod job;
mod primes;
mod region;
mod scan;
mod table;
mod tasks;
#[cfg(test)]
mod tests;
mod tuples;

use std::sync::atomic::AtomicBool;

pub(crate) use ideals::{Denominator, prime_powers};
pub(crate) use job::Job;
pub(crate) use scan::Batch;
pub(crate) use table::Table;
pub(crate) use tuples::{Selection, Signed};

use crate::field::Fraction;
use crate::schedule::{self, Chunk, Deliver, Settings, Split};
use crate::{Error, Result, memory};
use forecast::Forecast;
use tasks::{Engine, Task};

/// What becomes of the points: text, objects or a count.
pub(crate) trait Output: Sync {
    type Chunk: Chunk;
    /// What is made once for each table.
    type Rendered: Send + Sync + 'static;
    type Scratch;
    /// If not, the engine gives each prefix with one sign only, and builds no elements for N = 1.
    const LISTS_POINTS: bool;

    fn scratch(&self) -> Self::Scratch;

    /// The point `(y_1 : … : y_k : 1 : 0 : … : 0)`.
    fn point(&self, leading: &[Fraction], chunk: &mut Self::Chunk) -> Result<()>;

    /// For N = 1: the points `(y : 1)` and `(-y : 1)`, for each `y` of a batch.
    fn elements(
        &self,
        ideal: &Denominator,
        batch: &Batch,
        scratch: &mut Self::Scratch,
        chunk: &mut Self::Chunk,
    ) -> Result<()>;

    fn render(&self, ideal: &Denominator, table: &Table, scratch: &mut Self::Scratch) -> Result<Self::Rendered>;

    /// The points `(prefix : y : 1 : 0 : … : 0)`: for zero if it is selected, and then for `y` and `-y` of each id.
    fn tuples(
        &self,
        rendered: &Self::Rendered,
        prefix: &[Signed],
        last: &Selection,
        scratch: &mut Self::Scratch,
        chunk: &mut Self::Chunk,
    ) -> Result<()>;

    /// The cost of one last entry of [`Output::tuples`].
    fn entry_cost(&self, rendered: &Self::Rendered, dimension: usize) -> f64;

    /// The memory that [`Output::render`] takes for one entry, roughly.
    fn entry_bytes(&self) -> usize;
}

/// How many of `threads` can work at once, each on a table of its own, within the memory of this machine.
///
/// # Errors
/// [`Error::Refused`] if not even one table fits.
pub(crate) fn threads_that_fit(job: &Job, output: &impl Output, threads: usize) -> Result<usize> {
    if job.dimension == 1 {
        return Ok(threads);
    }
    let entries = Forecast::new(job).table_size(1) / 2.0;
    let listed = 8 * job.field.places() + 12;
    // While a table is built it is there twice. Later there is a list of entries for each coordinate.
    let entry_bytes = 2 * (8 * job.basis.rank + listed) + job.dimension * listed + output.entry_bytes();
    let table_bytes = entries * entry_bytes as f64;
    let fitting = memory::shortage(table_bytes * threads as f64).map_or(threads, |free| (free / table_bytes) as usize);
    if fitting > 0 && entries < table::LARGEST_TABLE as f64 {
        return Ok(fitting);
    }
    let obstacle = match memory::shortage(table_bytes) {
        Some(free) => format!("only {} is free", memory::describe(free)),
        None => "a table can hold only 4e9".to_owned(),
    };
    Err(Error::Refused(format!(
        "this job needs about {} of memory for a table of {:.1e} coordinates, and {obstacle}. Use a smaller bound",
        memory::describe(table_bytes),
        2.0 * entries
    )))
}

/// Lists every point of the job, and delivers the chunks in an order that depends on the job alone.
pub(crate) fn run<O: Output>(
    job: &Job,
    output: &O,
    threads: usize,
    stop: &AtomicBool,
    deliver: Deliver<O::Chunk>,
) -> Result<()> {
    let settings = Settings { threads: threads_that_fit(job, output, threads)?, grain: job.tuning.grain, stop };
    let engine = Engine { job, output, forecast: Forecast::new(job) };
    schedule::run(&engine, Split::new(0.0, [(0.0, Task::Start)].into_iter()), settings, deliver)
}
