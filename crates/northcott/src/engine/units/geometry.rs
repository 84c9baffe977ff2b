//! The unit lattice in doubles, and the way back from logarithms to coordinates.

use std::f64::consts::TAU;

use crate::classes::{ClassGroup, to_f64};
use crate::engine::Job;
use crate::field::Fraction;
use crate::height::refine;
use crate::lattice::{Ellipsoid, ROUNDOFF, dot};
use crate::{Error, Result};

pub(crate) struct Geometry {
    /// `Λ(ε_j)`, and the arguments of `ε_j` in turns, for each unit.
    pub(super) vectors: Vec<Vec<f64>>,
    pub(super) turns: Vec<Vec<f64>>,
    /// The lattice of the `Λ(ε_j)`. There is none for rank 0.
    pub(super) lattice: Option<Ellipsoid>,
    /// The arguments of one root of unity from each pair `±ζ`.
    pub(super) roots_of_unity: Vec<Vec<f64>>,
    /// For each element of the short basis, the linear form on the axes that gives its coordinate.
    coordinate_forms: Vec<Vec<f64>>,
    /// A bound on the sum of the errors of an element's logarithms and arguments.
    pub(super) error: f64,
}

impl Geometry {
    pub(crate) fn new(job: &Job, group: &ClassGroup) -> Result<Self> {
        let (field, places) = (&job.field, job.field.places());
        let vectors = group.units.vectors();
        let turns: Vec<Vec<f64>> =
            group.units.logs.iter().map(|logs| logs[places..].iter().map(to_f64).collect()).collect();
        let lengths: Vec<f64> = vectors.iter().map(|vector| dot(vector, vector).sqrt()).collect();
        let errors: Vec<f64> = lengths.iter().map(|length| 4.0 * ROUNDOFF * length).collect();
        let too_inexact = || {
            Error::Refused("the bound is too large for --algorithm units, which builds elements from doubles. Use --algorithm lattice".to_owned())
        };
        let lattice = (places > 1)
            .then(|| Ellipsoid::new(&vectors.concat(), &errors, 0.0).ok_or_else(too_inexact))
            .transpose()?;

        let (order, generator) = field.pari().roots_of_unity()?;
        let logs = group.logarithms.of(&vec![(generator.into_iter().map(Into::into).collect(), 1.into())])?;
        let root = |power: usize| logs[places..].iter().map(|turn| to_f64(&(turn * power)).fract()).collect();

        // No vector that is visited is longer than this, so `reach` bounds its coordinates.
        let longest = 3.0 * (libm::log(job.bound.max(1.0)) + 1.0);
        let reach = lattice.as_ref().map_or(&[][..], |lattice| &lattice.reach);
        let terms = reach.iter().zip(&lengths).zip(&turns).map(|((reach, length), turns)| {
            longest * reach * (length + TAU * turns.iter().fold(0.0, |largest, turn| turn.abs().max(largest)))
        });
        let error = (4 * places * (places + 8)) as f64
            * ROUNDOFF
            * (terms.sum::<f64>() + longest + 16.0)
            * job.tuning.extra_slack;

        let dual = field.pari().dual_basis()?;
        let coordinate_forms: Vec<Vec<f64>> = dual[..job.basis.rank]
            .iter()
            .map(|dual| trace_form(job, &Fraction::from_rationals(dual)))
            .collect::<Result<_>>()?;
        let largest = coordinate_forms.iter().map(|form| form.iter().map(|x| x.abs()).sum()).fold(0.0, f64::max);
        if largest * job.bound * 2.0 * error > 0.25 {
            return Err(too_inexact());
        }
        Ok(Self {
            vectors,
            turns,
            lattice,
            roots_of_unity: (0..order / 2).map(root).collect(),
            coordinate_forms,
            error,
        })
    }

    /// The coordinates of the integral element that has these axes to a relative error of `error`.
    pub(super) fn coordinates(&self, axes: &[f64]) -> impl Iterator<Item = f64> {
        self.coordinate_forms.iter().map(|form| dot(form, axes)).map(|x| (x + 0.5f64.copysign(x)) as i64 as f64)
    }
}

/// `x ↦ Tr(x dual)`, as a linear form on the axes, to a relative error of `2^-51` in its largest coefficient.
fn trace_form(job: &Job, dual: &Fraction) -> Result<Vec<f64>> {
    let real_places = job.field.signature().0;
    let weight = |axis: usize| axis.checked_sub(real_places).map_or(1.0, |complex| [2.0, -2.0][complex % 2]);
    refine(|bits| {
        let embedding = job.field.embedding(bits)?;
        let axes: Vec<_> = (0..job.field.degree())
            .map(|axis| embedding.coordinate(dual.numerators(), axis).divided_by(dual.denominator()))
            .collect();
        let is_accurate = axes.iter().any(|axis| axis.width() * 1e18 < axis.centre().abs());
        Ok(is_accurate.then(|| axes.iter().enumerate().map(|(index, axis)| weight(index) * axis.centre()).collect()))
    })
}
