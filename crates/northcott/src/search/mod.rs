//! The public face of the engine.

mod iter;

use std::io::Write;
use std::marker::PhantomData;
use std::num::NonZero;
use std::sync::atomic::AtomicBool;

pub use iter::Iter;

use crate::engine::{self, Job, Output};
use crate::kernel::{Kernel, TextBuffer};
use crate::output::{Counter, Found, Notation, Objects, Tally, Text};
use crate::schedule::Deliver;
use crate::tuning::Tuning;
use crate::{Bound, Element, Error, Natural, NumberField, Point, Result, limits};

/// The points of `P^dimension(field)` whose height is at most the bound.
///
/// Nothing is computed until one of the methods of the [`Search`] asks for results.
///
/// # Examples
/// ```
/// use northcott::{AbsoluteBound, NumberField, RelativeBound, points};
///
/// let field = NumberField::parse("x^2 - 17")?;
/// assert_eq!(points(&field, 2, RelativeBound::from(20)).count()?, 20_401u32.into());
/// assert_eq!(points(&field, 2, "sqrt(20)".parse::<AbsoluteBound>()?).count()?, 20_401u32.into());
/// # Ok::<(), northcott::Error>(())
/// ```
pub fn points(field: &NumberField, dimension: usize, bound: impl Into<Bound>) -> Search<Point> {
    Search::new(field, dimension, bound.into())
}

/// The elements `y` of the field for which the height of `(y : 1)` is at most the bound.
///
/// # Examples
/// ```
/// use northcott::{NumberField, RelativeBound, elements};
///
/// let mut found = Vec::new();
/// for element in elements(&NumberField::parse("x^2 + 1")?, RelativeBound::from(1)).iter()? {
///     found.push(element?.to_string());
/// }
/// found.sort();
/// assert_eq!(found, ["-1", "-a", "0", "1", "a"]);
/// # Ok::<(), northcott::Error>(())
/// ```
pub fn elements(field: &NumberField, bound: impl Into<Bound>) -> Search<Element> {
    Search::new(field, 1, bound.into())
}

/// A set of [`points`] or [`elements`] of bounded height, which can be counted, iterated, visited or written.
///
/// Each gives every member exactly once. The order is the same for any number of threads and on any CPU, but may
/// change between versions.
///
/// # Cost
/// Time grows as the number of results, about `B^(N+1)`. Memory is constant for `N = 1`, and otherwise about
/// `B log^r B` for each thread, where `r` is the unit rank.
///
/// # Errors
/// Before it gives any result, each method checks the job: [`Error::Input`] if the dimension is 0, and
/// [`Error::Refused`] if the job is past a limit or its tables would not fit in memory. After any later error, the
/// results so far are right but incomplete.
#[derive(Clone, Debug)]
#[must_use = "a search does nothing until it is asked for results"]
pub struct Search<T> {
    field: NumberField,
    dimension: usize,
    bound: Bound,
    threads: usize,
    found: PhantomData<fn() -> T>,
}

impl<T: Found> Search<T> {
    fn new(field: &NumberField, dimension: usize, bound: Bound) -> Self {
        Self { field: field.clone(), dimension, bound, threads: 0, found: PhantomData }
    }

    /// Uses at most this many threads. The default, which 0 also gives, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The number of results. This is much faster than iterating.
    pub fn count(&self) -> Result<Natural> {
        let mut total = Natural::ZERO;
        let mut add = |tally: &mut Tally| {
            total += tally.total();
            Ok(())
        };
        self.run(&self.job()?, &Counter { skips_infinity: T::IS_ELEMENT }, &mut add)?;
        Ok(total)
    }

    /// The results in order. Other threads find them a little ahead of the reader, and stop when the iterator is
    /// dropped.
    ///
    /// # Examples
    /// ```
    /// use northcott::{NumberField, RelativeBound, points};
    ///
    /// let search = points(&NumberField::rationals()?, 1, RelativeBound::from(1_000_000_000));
    /// let first = search.iter()?.take(2).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(first[0].to_string(), "(1 : 0)");
    /// # Ok::<(), northcott::Error>(())
    /// ```
    pub fn iter(&self) -> Result<Iter<T>> {
        let job = self.job()?;
        let output = Objects::new(&self.field, self.dimension, |object: T, chunk: &mut Vec<T>| chunk.push(object));
        let threads = engine::threads_that_fit(&job, &output, self.thread_count())?;
        Iter::spawn(move |stop, deliver| engine::run(&job, &output, threads, stop, deliver))
    }

    /// Calls `visit` once with each result, from several threads at once and in no fixed order.
    ///
    /// # Examples
    /// ```
    /// use std::sync::atomic::{AtomicU32, Ordering};
    /// use northcott::{NumberField, RelativeBound, points};
    ///
    /// let on_diagonal = AtomicU32::new(0);
    /// points(&NumberField::parse("x^2 - 17")?, 2, RelativeBound::from(20)).for_each(|point| {
    ///     if point.coordinates()[0] == point.coordinates()[1] {
    ///         on_diagonal.fetch_add(1, Ordering::Relaxed);
    ///     }
    /// })?;
    /// assert_eq!(on_diagonal.into_inner(), 504);
    /// # Ok::<(), northcott::Error>(())
    /// ```
    pub fn for_each(&self, visit: impl Fn(T) + Sync) -> Result<()> {
        let job = self.job()?;
        let output = Objects::new(&self.field, self.dimension, |object: T, _: &mut Vec<T>| visit(object));
        self.run(&job, &output, &mut |_| Ok(()))
    }

    /// Writes the results in order, one a line, as they display. This is the fastest way to list them.
    ///
    /// The writer gets large blocks of whole lines, so it needs no buffer.
    ///
    /// # Errors
    /// Also [`Error::Write`], if the writer fails.
    pub fn write_to(&self, mut writer: impl Write + Send) -> Result<()> {
        let job = self.job()?;
        let notation = if T::IS_ELEMENT { Notation::elements() } else { Notation::points(self.dimension) };
        let mut write = |chunk: &mut TextBuffer| writer.write_all(chunk.text()).map_err(Error::Write);
        self.run(&job, &Text::new(&job, notation), &mut write)?;
        writer.flush().map_err(Error::Write)
    }

    fn job(&self) -> Result<Job> {
        let threshold = self.bound.threshold(self.field.degree())?;
        Job::new(&self.field, self.dimension, threshold, Kernel::chosen()?, Tuning::default())
    }

    fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        NonZero::new(self.threads).map_or_else(cores, NonZero::get).min(limits::THREADS)
    }

    fn run<O: Output>(&self, job: &Job, output: &O, deliver: Deliver<O::Chunk>) -> Result<()> {
        engine::run(job, output, self.thread_count(), &AtomicBool::new(false), deliver)
    }
}
