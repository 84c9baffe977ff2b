//! The public face of every algorithm.

mod iter;
mod method;
mod plan;

use std::io::Write;
use std::marker::PhantomData;
use std::num::NonZero;
use std::sync::atomic::AtomicBool;

pub use iter::Iter;
pub use method::Algorithm;
pub(crate) use method::Method;
pub(crate) use plan::Effort;
pub use plan::Summary;

use crate::kernel::TextBuffer;
use crate::output::{Counter, Found, Notation, Objects, Tally, Text};
use crate::{Bound, Element, Error, Ideal, Natural, NumberField, Point, Result, Rigour, limits, memory};
use plan::Plan;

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
    Search::new(field, Some(dimension), bound.into())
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
    Search::new(field, Some(1), bound.into())
}

/// The set `C(B)` of Krumm's paper: algebraic integers from which every point within the bound, in any dimension,
/// can take its coordinates. With [`Search::class`] it is `C(a, B)`.
///
/// It depends on the choice of fundamental units and class representatives. The algorithm is [`Algorithm::M2`],
/// unless [`Algorithm::M1`] is chosen.
pub fn coordinates(field: &NumberField, bound: impl Into<Bound>) -> Search<Element> {
    Search::new(field, None, bound.into()).algorithm(Algorithm::M2)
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
    request: Request,
    found: PhantomData<fn() -> T>,
}

#[derive(Clone, Debug)]
struct Request {
    field: NumberField,
    /// Absent for [`coordinates`].
    dimension: Option<usize>,
    bound: Bound,
    method: Method,
    threads: usize,
}

impl Request {
    fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        NonZero::new(self.threads).map_or_else(cores, NonZero::get).min(limits::THREADS).min(memory::most_threads())
    }
}

impl<T: Found> Search<T> {
    fn new(field: &NumberField, dimension: Option<usize>, bound: Bound) -> Self {
        let request = Request { field: field.clone(), dimension, bound, method: Method::default(), threads: 0 };
        Self { request, found: PhantomData }
    }

    /// Uses at most this many threads. The default, which 0 also gives, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.request.threads = threads;
        self
    }

    /// Uses this algorithm. One that could not finish the job refuses it at once.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.request.method.algorithm = algorithm;
        self
    }

    /// Keeps only the points whose coordinates generate an ideal in the class of this one.
    ///
    /// # Examples
    /// ```
    /// use northcott::{NumberField, RelativeBound, points};
    ///
    /// let field = NumberField::parse("x^2 + 5")?;
    /// let search = points(&field, 1, RelativeBound::from(2)).class(&field.ideal("2, a + 1")?);
    /// assert_eq!(search.count()?, 0u8.into());
    /// # Ok::<(), northcott::Error>(())
    /// ```
    pub fn class(mut self, ideal: &Ideal) -> Self {
        self.request.method.class = Some(ideal.clone());
        self
    }

    /// With [`Algorithm::M1`] or [`Algorithm::M2`]: searches one class from each orbit of `Aut(K)`, and maps the
    /// points to the others.
    pub fn class_orbits(mut self) -> Self {
        self.request.method.class_orbits = true;
        self
    }

    /// Sets whether the class group and the units are proved, where the algorithm or [`Search::class`] needs them.
    pub fn rigour(mut self, rigour: &Rigour) -> Self {
        self.request.method.rigour = rigour.clone();
        self
    }

    /// The number of results. This is much faster than iterating.
    pub fn count(&self) -> Result<Natural> {
        Ok(self.summary()?.results)
    }

    /// Counts the results, and reports the work that took.
    pub fn summary(&self) -> Result<Summary> {
        let (output, mut results) = (Counter { skips_infinity: T::IS_ELEMENT }, Natural::ZERO);
        let summary = Plan::new(&self.request)?.fit(&output)?.run(
            &output,
            &AtomicBool::new(false),
            &mut |tally: &mut Tally| {
                results += tally.total();
                Ok(())
            },
        )?;
        Ok(Summary { results, ..summary })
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
        let plan = Plan::new(&self.request)?;
        let output = Objects::new(&plan.job, |object: T, chunk: &mut Vec<T>| chunk.push(object));
        let plan = plan.fit(&output)?;
        Iter::spawn(move |stop, deliver| plan.run(&output, stop, deliver).map(drop))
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
        let plan = Plan::new(&self.request)?;
        let output = Objects::new(&plan.job, |object: T, _: &mut Vec<T>| visit(object));
        plan.fit(&output)?.run(&output, &AtomicBool::new(false), &mut |_| Ok(())).map(drop)
    }

    /// Writes the results in order, one a line, as they display. This is the fastest way to list them.
    ///
    /// The writer gets large blocks of whole lines, so it needs no buffer.
    ///
    /// # Errors
    /// Also [`Error::Write`], if the writer fails.
    pub fn write_to(&self, mut writer: impl Write + Send) -> Result<Summary> {
        let (plan, mut lines) = (Plan::new(&self.request)?, 0);
        let notation = if T::IS_ELEMENT { Notation::elements() } else { Notation::points(plan.job.dimension) };
        let output = Text::new(&plan.job, notation);
        let summary = plan.fit(&output)?.run(&output, &AtomicBool::new(false), &mut |chunk: &mut TextBuffer| {
            lines += chunk.lines;
            writer.write_all(chunk.text()).map_err(Error::Write)
        })?;
        writer.flush().map_err(Error::Write)?;
        Ok(Summary { results: lines.into(), ..summary })
    }
}
