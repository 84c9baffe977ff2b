//! The algorithms of Krumm's paper, step for step, and the two earlier ones that it compares with.
//!
//! They share the field, the exact comparison and the output with the default engine, and none of its search. So
//! each checks the other. `docs/paper.md` maps the paper to these files.

mod coordinate;
mod doyle_krumm;
mod first_approach;
mod orbits;
mod petho_schmitt;
mod polytope;
mod rank_zero;
mod representatives;
mod second_approach;
mod setting;
mod size;
mod tuples;

use dashu_int::UBig;

use crate::classes::ClassGroup;
use crate::field::{Fraction, NumberField};
use crate::height::Threshold;
use crate::output::Output;
use crate::schedule::{Deliver, Settings};
use crate::search::{Effort, Method};
use crate::{Algorithm, Result};
use coordinate::Coordinate;
use representatives::Representative;
use setting::{Setting, Torsion};

/// A job for one of these algorithms, which is known to be feasible.
pub(crate) struct Plan {
    setting: Setting,
    algorithm: Algorithm,
    dimension: usize,
    /// The classes to search. Pethő–Schmitt has none unless one was asked for.
    classes: Vec<Representative>,
    has_one_class: bool,
}

impl Plan {
    /// `dimension` is absent if only the coordinates are wanted.
    pub(crate) fn new(
        field: &NumberField,
        dimension: Option<usize>,
        bound: (&Threshold, u64),
        method: &Method,
    ) -> Result<Self> {
        let algorithm = method.algorithm;
        let needs_group = algorithm != Algorithm::PethoSchmitt || method.class.is_some();
        let group = needs_group.then(|| ClassGroup::conjectured(field, &method.rigour)).transpose()?;
        let setting = Setting::new(field, bound, group)?;
        // Representatives can be slow to find, so a job that is hopeless whatever they are is refused first.
        size::require_feasible(&setting, algorithm, dimension, &[], method.class.is_some())?;
        let classes = match &method.class {
            Some(ideal) => vec![representatives::one_class(&setting, ideal)?],
            None if !needs_group => Vec::new(),
            None if method.class_orbits => {
                representatives::class_orbits(&setting, representatives::class_representatives(&setting)?)?
            }
            None => representatives::class_representatives(&setting)?,
        };
        size::require_feasible(&setting, algorithm, dimension, &classes, method.class.is_some())?;
        if needs_group {
            setting.group().prove()?;
        }
        Ok(Self {
            setting,
            algorithm,
            dimension: dimension.unwrap_or(1),
            classes,
            has_one_class: method.class.is_some(),
        })
    }

    pub(crate) fn class_is_stable(&self, ideal: &crate::Ideal) -> Result<bool> {
        self.setting.group().is_stable(&self.setting.field, ideal)
    }

    pub(crate) fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Delivers every point of the job, in an order that depends on the job alone.
    pub(crate) fn run<O: Output>(&self, output: &O, settings: Settings, deliver: Deliver<O::Chunk>) -> Result<Effort> {
        match self.algorithm {
            _ if self.setting.largest_norm == 0 => Ok(Effort::default()),
            Algorithm::DoyleKrumm => doyle_krumm::elements(&self.setting, &self.classes, output, settings, deliver),
            Algorithm::PethoSchmitt => {
                petho_schmitt::elements(&self.setting, self.classes.first(), output, settings, deliver)
            }
            _ => self.all_classes(output, settings, deliver),
        }
    }

    /// Algorithms 5 (M1), 6 (M2) and 7, and Proposition 5.1: one set of coordinates, and then the tuples of each
    /// class.
    fn all_classes<O: Output>(&self, output: &O, settings: Settings, deliver: Deliver<O::Chunk>) -> Result<Effort> {
        let (setting, (torsion, coordinates)) = (&self.setting, self.coordinates_modulo_torsion(settings.part(0.2))?);
        let (mut effort, settings) = (Effort::default(), settings.part(0.8 / self.classes.len() as f64));
        for class in &self.classes {
            let in_class: Vec<&Coordinate> = coordinates.iter().filter(|x| class.has_coordinate(setting, x)).collect();
            effort.search_space += UBig::from(1 + torsion.order * (in_class.len() - 1)).pow(self.dimension + 1);
            let tuples = tuples::Tuples { setting, class, dimension: self.dimension, torsion: &torsion, settings };
            effort.tested += match self.algorithm {
                Algorithm::Plain => tuples.omega_plainly(&in_class, output, deliver)?,
                _ => tuples.omega_by_orbits(&in_class, output, deliver)?,
            };
        }
        Ok(effort)
    }

    /// `C(B)`, or `C(a, B)` if there is one class, modulo a group of roots of unity. Zero is first.
    fn coordinates_modulo_torsion(&self, settings: Settings) -> Result<(Torsion, Vec<Coordinate>)> {
        let (setting, classes) = (&self.setting, &self.classes[..]);
        if self.algorithm == Algorithm::M1 && setting.field.places() > 1 {
            let found = match self.has_one_class {
                true => first_approach::class_coordinates(setting, &classes[0], settings)?,
                false => first_approach::all_coordinates(setting, classes, settings)?,
            };
            return Ok((Torsion::signs(&setting.field), found));
        }
        let mut found = match (setting.field.degree(), setting.field.places()) {
            (1, _) => rank_zero::rational_coordinates(setting, &classes[0])?,
            (_, 1) => rank_zero::imaginary_quadratic_coordinates(setting, classes, settings)?,
            _ if self.has_one_class => second_approach::class_coordinates(setting, &classes[0], settings)?,
            _ => second_approach::all_coordinates(setting, classes, settings)?,
        };
        found.retain(|x| !self.has_one_class || classes[0].has_coordinate(setting, x));
        Ok((Torsion::all(&setting.field)?, found))
    }

    /// Delivers the whole of `C(B)` or `C(a, B)`, as elements.
    pub(crate) fn coordinates<O: Output>(
        &self,
        output: &O,
        settings: Settings,
        deliver: Deliver<O::Chunk>,
    ) -> Result<Effort> {
        if self.setting.largest_norm == 0 {
            return Ok(Effort::default());
        }
        let (torsion, coordinates) = self.coordinates_modulo_torsion(settings)?;
        let settings = settings.part(0.0);
        let write = |index: usize, scratch: &mut O::Scratch, out: &mut crate::schedule::Outlet<O::Chunk>| {
            let x = Fraction::new(coordinates[index].value.clone(), UBig::ONE);
            if x.is_zero() {
                output.point(&[x], 1, &mut out.chunk)
            } else {
                output.pairs(&torsion.half_orbit(&x), 1, scratch, &mut out.chunk)
            }
        };
        crate::schedule::for_each((0..coordinates.len(), 2000.0), settings, || output.scratch(), write, deliver)?;
        Ok(Effort {
            search_space: (1 + torsion.order * (coordinates.len() - 1)).into(),
            tested: coordinates.len() as u64,
        })
    }
}
