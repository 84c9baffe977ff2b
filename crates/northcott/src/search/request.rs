//! Everything that a user has asked of a search.

use std::num::NonZero;
use std::sync::Arc;

use super::Method;
use crate::height::Threshold;
use crate::invariants::log_rough_count;
use crate::output::{Conditions, Format, Heights, Layout, Shape};
use crate::partition::Part;
use crate::variety::Locus;
use crate::{Algorithm, Bound, Error, JobFolder, Monitor, NumberField, Result, limits, memory};

/// The set that is searched.
#[derive(Clone, Debug)]
pub(super) enum Target {
    Points(usize),
    Elements,
    Coordinates,
    Variety(Arc<Locus>),
}

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) field: NumberField,
    pub(super) target: Target,
    pub(super) bound: Bound,
    pub(super) above: Option<Bound>,
    pub(super) conditions: Conditions,
    pub(super) is_sorted: bool,
    pub(super) method: Method,
    /// Its number from 1, and the number of shards.
    pub(super) shard: Option<(u64, u64)>,
    pub(super) folder: Option<JobFolder>,
    pub(super) threads: usize,
    pub(super) monitor: Monitor,
}

/// A rough size of a listing, before it has run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The number of results.
    pub results: f64,
    /// Their size as text.
    pub bytes: f64,
}

impl Request {
    pub(super) fn new(field: &NumberField, target: Target, bound: Bound) -> Self {
        let (conditions, method, monitor) = Default::default();
        Self {
            field: field.clone(),
            target,
            bound,
            above: None,
            conditions,
            is_sorted: false,
            method,
            shard: None,
            folder: None,
            threads: 0,
            monitor,
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        NonZero::new(self.threads).map_or_else(cores, NonZero::get).min(limits::THREADS).min(memory::most_threads())
    }

    /// The N of the space in which heights are taken.
    pub(super) fn dimension(&self) -> usize {
        match &self.target {
            Target::Points(dimension) => *dimension,
            Target::Variety(locus) if !locus.is_curve() => locus.base_dimension() + 1,
            _ => 1,
        }
    }

    pub(super) fn is_whole_space(&self) -> bool {
        matches!(self.target, Target::Points(_) | Target::Elements)
    }

    pub(super) fn part(&self) -> Result<Part> {
        self.shard.map_or(Ok(Part::WHOLE), |(number, count)| Part::shard(number, count))
    }

    pub(super) fn shape(&self) -> Shape {
        match &self.target {
            Target::Variety(locus) if locus.is_curve() => Shape::Curve,
            Target::Variety(locus) if locus.is_affine() => Shape::Affine,
            Target::Points(_) | Target::Variety(_) => Shape::Projective,
            Target::Elements | Target::Coordinates => Shape::Element,
        }
    }

    pub(super) fn header(&self, layout: &Layout) -> String {
        layout.header(&match &self.target {
            Target::Points(dimension) => {
                (0..=limits::DIMENSION.min(*dimension)).map(|index| format!("x{index}")).collect()
            }
            Target::Variety(locus) => locus.variables.clone(),
            Target::Elements | Target::Coordinates => vec!["element".to_owned()],
        })
    }

    /// Refuses options that have no meaning for the target.
    pub(super) fn check(&self, layout: &Layout) -> Result<()> {
        let is_coordinates = matches!(self.target, Target::Coordinates);
        let generator = self.field.generator_name();
        let problem = if layout.format == Format::Gp
            && self.field.degree() > 1
            && !northcott_pari::is_variable_name(generator)
        {
            &format!("PARI/GP would not read {generator} as a variable. Rename the generator, as with --generator b")
        } else if layout.clear_denominators && self.shape() != Shape::Projective {
            "--clear-denominators scales projective points, and would change these results. Leave it out"
        } else if layout.format == Format::Words && (layout.with_height || layout.label.is_some()) {
            "machine words hold only coordinates, and no height or field"
        } else if is_coordinates && (self.above.is_some() || self.is_sorted || layout.with_height) {
            "coordinates are not bounded by their own heights, so --above, --sort and --with-height have no meaning"
        } else if is_coordinates && self.conditions != Conditions::default() {
            "--integral, --primitive and --up-to-galois have no meaning for coordinates"
        } else if is_coordinates && (self.shard.is_some() || self.folder.is_some()) {
            "coordinates cannot be cut into shards, or kept in a job folder"
        } else if matches!(self.target, Target::Variety(_))
            && (self.method.algorithm != Algorithm::Auto || self.method.class_orbits)
        {
            "--algorithm and --class-orbits are for points and elements. A variety is always sieved"
        } else if (self.shard.is_some() || self.folder.is_some()) && !self.method.algorithm.is_engine() {
            "--shard and --job need the default engine, which is --algorithm auto, lattice or units"
        } else {
            self.part()?;
            limits::require_dimension(self.dimension())?;
            return self.method.check((!is_coordinates).then(|| self.dimension()));
        };
        Err(Error::Input(problem.to_owned()))
    }

    /// Whether `above` plainly leaves nothing within this bound.
    pub(super) fn is_empty_range(&self, bound: &Bound) -> Result<bool> {
        let log = |bound: &Bound| bound.threshold(self.field.degree()).map(|threshold| threshold.log());
        self.above.as_ref().map_or(Ok(false), |above| Ok(above == bound || log(above)? > log(bound)? + 1e-6))
    }

    /// Whether each result must be looked at to know if it stays. The engine itself keeps to integral points.
    pub(super) fn filters_results(&self) -> bool {
        let by_engine = Conditions {
            integral: self.conditions.integral && self.method.algorithm.is_engine(),
            ..Conditions::default()
        };
        self.above.is_some() || self.conditions != by_engine || matches!(self.target, Target::Variety(_))
    }

    pub(super) fn heights(&self, layout: &Layout) -> Result<Heights> {
        let threshold = self.above.as_ref().map(|above| above.threshold(self.field.degree())).transpose()?;
        // No height is near a bound that is too large for a double.
        let rough = |threshold: &Threshold| {
            Ok::<_, Error>(if threshold.log() > 100.0 { f64::INFINITY } else { threshold.enclose(64)?.centre() })
        };
        Ok(Heights {
            field: self.field.clone(),
            above: threshold.map(|threshold| rough(&threshold).map(|low| (threshold, low))).transpose()?,
            is_sorted: self.is_sorted,
            printed: layout.with_height.then(|| self.bound.scale()),
        })
    }

    /// From Schanuel's estimate, which knows no class and no filter but `above`.
    pub(super) fn predict(&self) -> Result<Option<Prediction>> {
        let (field, dimension) = (&self.field, self.dimension());
        limits::require_dimension(dimension)?;
        if !self.is_whole_space() || self.conditions.integral || self.method.class.is_some() {
            return Ok(None);
        }
        let log = |bound: &Bound| bound.threshold(field.degree()).map(|threshold| threshold.log());
        let (top, low) = (log(&self.bound)?, self.above.as_ref().map_or(Ok(f64::NEG_INFINITY), log)?);
        if top < 0.0 || top > libm::log(limits::SEARCH_BOUND as f64) + 1e-9 {
            return Ok(None);
        }
        let results = libm::exp(log_rough_count(field, dimension, top)?)
            * -libm::expm1((dimension + 1) as f64 * (low - top).min(0.0));
        let results = results / self.part()?.count as f64;
        let term_bytes = 5.0 + 1.6 * top / std::f64::consts::LN_10;
        Ok(Some(Prediction {
            results,
            bytes: results * (4.0 + dimension as f64 * (2.0 + field.degree() as f64 * term_bytes)),
        }))
    }
}
