//! Lists the fibres that lie wholly on the variety.
//!
//! The solved coordinate z of such a point has height at most B, so the engine lists it. The denominators of z and
//! of the base both divide that of the point, which leaves few norms for a high base.

use std::sync::Arc;

use dashu_base::Gcd;

use super::solver::Solver;
use crate::engine::{self, Batch, Denominator, Job, Scope, Selection, Signed, Table};
use crate::field::{Fraction, least_common_multiple};
use crate::height::ExactHeight;
use crate::output::{Harvest, Output};
use crate::schedule::{Deliver, Outlet, Settings, for_each};
use crate::tuning::Tuning;
use crate::{Algorithm, Height, Result, Rigour, Scale};

/// Up to this many lines, each has all the threads. More are listed side by side, in the same order.
const FEW_LINES: usize = 32;

pub(super) fn list(
    solver: &Solver,
    bases: Vec<Vec<Fraction>>,
    settings: Settings,
    deliver: Deliver<Harvest>,
) -> Result<()> {
    if bases.is_empty() {
        return Ok(());
    }
    let outer = solver.job;
    let mut job =
        Job::new(&outer.field, 1, outer.threshold.clone(), outer.kernel, Tuning { grain: 2000.0, ..outer.tuning })?;
    job.is_integral = outer.is_integral;
    let plan = engine::Plan::new(&job, Algorithm::Lattice, None, &Rigour::proved(), 1)?;
    let list_one = |base: &[Fraction], settings: Settings, deliver: Deliver<Harvest>| {
        let common = least_common_multiple(base.iter().map(Fraction::denominator));
        let height = ExactHeight::new(&job.field, base.iter().map(|y| y.cleared_by(&common)).collect())?;
        let norm = u64::try_from(common.pow(job.field.degree()) / &height.ideal_norm).unwrap_or(1);
        // At least B over the height of the base, by which the norm of the denominator can still grow.
        let room = job.bound / Height::from(height).to_f64(Scale::Relative)? * (1.0 + 1e-9);
        let norms: Arc<dyn Fn(u64) -> bool + Send + Sync> =
            Arc::new(move |own: u64| (own / own.gcd(norm)) as f64 <= room);
        let scope = Scope { norms: Some(norms), ..Scope::default() };
        plan.run(&job, &scope, &Line { solver, base }, Settings { grain: job.tuning.grain, ..settings }, deliver)
            .map(drop)
    };
    if bases.len() <= FEW_LINES {
        return bases.iter().try_for_each(|base| list_one(base, settings, deliver));
    }
    let alone = |base: Vec<Fraction>, _: &mut (), out: &mut Outlet<Harvest>| {
        list_one(&base, Settings { threads: 1, ..settings }, &mut |harvest| {
            out.chunk.append(harvest);
            out.checkpoint()
        })
    };
    for_each((bases.into_iter(), settings.grain), settings, || (), alone, deliver)
}

/// Offers each element that the engine lists as the solved coordinate over one point of the base.
struct Line<'a> {
    solver: &'a Solver<'a>,
    base: &'a [Fraction],
}

impl Output for Line<'_> {
    type Chunk = Harvest;
    /// Indexed by id.
    type Rendered = Vec<Fraction>;
    type Scratch = ();
    const LISTS_POINTS: bool = true;

    fn scratch(&self) {}

    fn point(&self, leading: &[Fraction], _: u64, harvest: &mut Harvest) -> Result<()> {
        leading.iter().try_for_each(|z| self.solver.accept(self.base, z, harvest))
    }

    fn elements(&self, ideal: &Denominator, batch: &Batch, _: &mut (), harvest: &mut Harvest) -> Result<()> {
        (0..batch.length).try_for_each(|index| {
            let z = self.solver.element(ideal, batch.coordinates.iter().map(|column| column.0[index]));
            self.point(&[z.negated(), z], ideal.norm, harvest)
        })
    }

    fn render(&self, ideal: &Denominator, table: &Table, _: &mut ()) -> Result<Vec<Fraction>> {
        Ok((0..table.len()).map(|id| self.solver.element(ideal, table.coordinates(id).iter().copied())).collect())
    }

    fn render_elements(&self, elements: &[Fraction], _: u64) -> Result<Vec<Fraction>> {
        Ok([&[self.solver.job.field.integer(0)], elements].concat())
    }

    fn tuples(
        &self,
        table: &Vec<Fraction>,
        _: &[Signed],
        last: &Selection,
        _: &mut (),
        harvest: &mut Harvest,
    ) -> Result<()> {
        self.point(&table[..usize::from(last.has_zero())], 1, harvest)?;
        last.ids()
            .iter()
            .map(|&id| &table[id as usize])
            .try_for_each(|z| self.point(&[z.negated(), z.clone()], 1, harvest))
    }

    fn entry_cost(&self, _: &Vec<Fraction>, _: usize) -> f64 {
        10_000.0
    }

    fn entry_bytes(&self) -> usize {
        0
    }
}
