//! The default engine, which lists points by their denominator ideal. `docs/method.md` explains it.
//!
//! A point is `(y_1 : … : y_k : 1 : 0 : … : 0)`, where `(1, y_1, …, y_k)` is the inverse of one integral ideal `b`.
//! For each `b` of norm at most B, the engine fills a table of the possible `y_i`, and then chooses tuples from it.

mod basis;
mod cells;
mod class_filter;
mod forecast;
mod ideals;
mod job;
mod plan;
mod primes;
mod region;
mod scan;
mod table;
mod tasks;
#[cfg(test)]
mod tests;
mod tuples;
mod units;

pub(crate) use forecast::counting_cost;
pub(crate) use ideals::Denominator;
pub(crate) use job::Job;
pub(crate) use plan::{Plan, Scope};
pub(crate) use scan::Batch;
pub(crate) use table::Table;
pub(crate) use tuples::{Selection, Signed};
