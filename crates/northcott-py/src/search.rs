//! A search with its options, and the calls that run it to its end.

use std::io::Write;
use std::path::PathBuf;

use northcott::{Error, Format, Found, JobFolder, Layout};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{self, raise};
use crate::field::{NumberField, rigour};
use crate::results::Stream;
use crate::waiting::Watch;

/// The keyword arguments of a search. The package has checked their names, and gives them all.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options<'py> {
    absolute: bool,
    log: bool,
    above: Option<Bound<'py, PyAny>>,
    integral: bool,
    primitive: bool,
    up_to_galois: bool,
    sort: bool,
    ideal_class: Option<String>,
    algorithm: Option<String>,
    class_orbits: bool,
    assume_grh: bool,
    threads: Option<usize>,
    shard: Option<(u64, u64)>,
    job: Option<PathBuf>,
}

#[derive(Clone)]
pub enum Typed {
    Points(northcott::Search<northcott::Point>),
    Affine(northcott::Search<northcott::AffinePoint>),
    Elements(northcott::Search<northcott::Element>),
}

/// Evaluates an expression for the search, whatever it finds.
macro_rules! with_search {
    ($typed:expr, $search:ident => $body:expr) => {
        match $typed {
            Typed::Points($search) => $body,
            Typed::Affine($search) => $body,
            Typed::Elements($search) => $body,
        }
    };
}

#[pyclass(frozen, module = "northcott._native")]
pub struct Search(Typed);

impl Options<'_> {
    fn apply<T: Found>(
        &self,
        field: &northcott::NumberField,
        mut search: northcott::Search<T>,
    ) -> PyResult<northcott::Search<T>> {
        use northcott::Search as S;
        search = search.threads(self.threads.unwrap_or(0)).rigour(&rigour(self.assume_grh));
        if let Some(above) = &self.above {
            search = search.above(convert::bound(above, convert::scale(self.absolute, self.log))?);
        }
        if let Some(ideal) = &self.ideal_class {
            search = search.class(&field.ideal(ideal).map_err(raise)?);
        }
        if let Some(name) = &self.algorithm {
            search = search.algorithm(name.parse().map_err(raise)?);
        }
        if let Some((number, count)) = self.shard {
            search = search.shard(number, count);
        }
        if let Some(path) = &self.job {
            let warn = |message: &str| drop(writeln!(std::io::stderr(), "warning: {message}"));
            search = search.job(&JobFolder::new(path).on_damage(warn));
        }
        let flags = [self.class_orbits, self.integral, self.primitive, self.up_to_galois, self.sort];
        let settings = flags.into_iter().zip([S::class_orbits, S::integral, S::primitive, S::up_to_galois, S::sorted]);
        search = settings.filter(|(is_set, _)| *is_set).fold(search, |search, (_, set)| set(search));
        search.header(&Layout::default()).map_err(raise)?;
        Ok(search)
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        kind: &str,
        field: &NumberField,
        bound: &Bound<PyAny>,
        space: (usize, Vec<String>, Vec<String>),
        options: Options,
    ) -> PyResult<Self> {
        let (field, bound) = (&field.field, convert::bound(bound, convert::scale(options.absolute, options.log))?);
        let [variables, equations] =
            [&space.1, &space.2].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
        Ok(Self(match kind {
            "points" => Typed::Points(options.apply(field, northcott::points(field, space.0, bound))?),
            "elements" => Typed::Elements(options.apply(field, northcott::elements(field, bound))?),
            "coordinates" => Typed::Elements(options.apply(field, northcott::coordinates(field, bound))?),
            "projective" => Typed::Points(
                options.apply(field, northcott::search(field, &variables, &equations, bound).map_err(raise)?)?,
            ),
            "affine" => Typed::Affine(
                options.apply(field, northcott::search_affine(field, &variables, &equations, bound).map_err(raise)?)?,
            ),
            _ => Typed::Affine(
                options.apply(field, northcott::hyperelliptic(field, &equations.concat(), bound).map_err(raise)?)?,
            ),
        }))
    }

    fn count<'py>(&self, py: Python<'py>, progress: Option<Py<PyAny>>) -> PyResult<Bound<'py, PyAny>> {
        let (watch, typed) = self.watched(progress);
        let count = watch.run(py, move || with_search!(typed, search => search.count()))?;
        watch.look(py, true)?;
        convert::integer(py, &count.into())
    }

    fn counts<'py>(
        &self,
        py: Python<'py>,
        bounds: Vec<Bound<PyAny>>,
        scale: (bool, bool),
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let bounds: Vec<_> = bounds
            .iter()
            .map(|bound| convert::bound(bound, convert::scale(scale.0, scale.1)))
            .collect::<PyResult<_>>()?;
        let (watch, typed) = self.watched(progress);
        let counts = watch.run(py, move || with_search!(typed, search => search.counts(&bounds)))?;
        watch.look(py, true)?;
        counts.into_iter().map(|(count, _)| convert::integer(py, &count.into())).collect()
    }

    fn objects(&self, py: Python, progress: Option<Py<PyAny>>) -> PyResult<Stream> {
        let (watch, typed) = self.watched(progress);
        Stream::of_objects(py, watch, typed)
    }

    /// The bytes of the results, in blocks of whole results.
    fn blocks(
        &self,
        format: &str,
        with_height: bool,
        clear_denominators: bool,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Stream> {
        let mut layout = Layout::default();
        (layout.with_height, layout.clear_denominators) = (with_height, clear_denominators);
        layout.format = match format {
            "text" => Format::Text,
            "gp" => Format::Gp,
            "csv" => Format::Csv,
            "jsonl" => Format::Jsonl,
            "words" => Format::Words,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "there is no format '{format}'. Choose from text, gp, csv, jsonl"
                )));
            }
        };
        let (watch, typed) = self.watched(progress);
        Stream::of_bytes(watch, move |writer| -> Result<(), Error> {
            with_search!(typed, search => search.write_with(writer, &layout).map(drop))
        })
    }
}

impl Search {
    fn watched(&self, progress: Option<Py<PyAny>>) -> (Watch, Typed) {
        let watch = Watch { progress, ..Watch::default() };
        let typed = match self.0.clone() {
            Typed::Points(search) => Typed::Points(search.monitor(&watch.monitor)),
            Typed::Affine(search) => Typed::Affine(search.monitor(&watch.monitor)),
            Typed::Elements(search) => Typed::Elements(search.monitor(&watch.monitor)),
        };
        (watch, typed)
    }
}
