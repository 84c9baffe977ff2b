//! The tree of tasks: norms, their ideals, the cells of each, slabs of those, and tuples.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::cells::Cell;
use super::forecast::Forecast;
use super::ideals::{Denominator, Factors, ideals_of_norm};
use super::region::Region;
use super::scan::{Scanner, Wanted};
use super::table::{Part, Table};
use super::tuples::{self, Prepared, TupleScratch, TupleTask};
use super::{Job, Output};
use crate::Result;
use crate::lattice::LabelledLattice;
use crate::schedule::{Next, Outlet, Split, Work};
use crate::tuning::{CANDIDATE_COST, cell_cost};

pub(super) enum Task<R> {
    /// The points that come from no table.
    Start,
    Norm(u64),
    Ideal(Factors),
    /// A cell and its descendants, with a basis to start from.
    Cell(Arc<Filling>, Cell, Vec<i64>),
    Slab(Arc<Filling>, Arc<Region>, RangeInclusive<i64>),
    Tuples(TupleTask<R>),
}

/// An ideal whose table is being filled. For N = 1 the entries go straight to the output, and nothing is kept.
pub(super) struct Filling {
    ideal: Arc<Denominator>,
    inverse: LabelledLattice,
    /// Each with its cell and the start of its slab, which give the order.
    parts: Mutex<Vec<((Cell, i64), Part)>>,
    /// The cell and slab tasks that have not ended. Whichever is last builds the table.
    unfinished: AtomicUsize,
}

pub(super) struct Engine<'a, O> {
    pub(super) job: &'a Job,
    pub(super) output: &'a O,
    pub(super) forecast: Forecast,
}

pub(super) struct Scratch<O: Output> {
    scanner: Scanner,
    tuples: TupleScratch,
    output: O::Scratch,
}

impl<O: Output> Work for Engine<'_, O> {
    type Task = Task<O::Rendered>;
    type Chunk = O::Chunk;
    type Scratch = Scratch<O>;

    fn scratch(&self) -> Scratch<O> {
        Scratch { scanner: Scanner::new(self.job), tuples: TupleScratch::default(), output: self.output.scratch() }
    }

    fn run(
        &self,
        task: Task<O::Rendered>,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Next<Task<O::Rendered>> {
        match task {
            Task::Start => self.start(out),
            Task::Norm(norm) => {
                let (ideals, cost) = (ideals_of_norm(&self.job.primes, norm)?, self.forecast.ideal_cost(norm));
                let total = if ideals.len() > 1 { cost * ideals.len() as f64 } else { 0.0 };
                Ok(Some(Split::new(total, ideals.into_iter().map(move |factors| (cost, Task::Ideal(factors))))))
            }
            Task::Ideal(factors) => {
                let ideal = Arc::new(Denominator::new(factors));
                let inverse = ideal.inverse(self.job.field.degree());
                let basis = inverse.leading_basis(self.job.basis.rank);
                let filling = Arc::new(Filling { ideal, inverse, parts: Mutex::default(), unfinished: 1.into() });
                self.cell(filling, Cell::root(self.job.field.places()), basis, scratch, out)
            }
            Task::Cell(filling, cell, basis) => self.cell(filling, cell, basis, scratch, out),
            Task::Slab(filling, region, slab) => {
                self.slab(&filling, &region, slab, scratch, out)?;
                self.end_filling_task(&filling, scratch)
            }
            Task::Tuples(task) => {
                let next = tuples::run(self.job, self.output, task, &mut scratch.tuples, &mut scratch.output, out)?;
                Ok(next.map(|split| split.map(Task::Tuples)))
            }
        }
    }
}

impl<O: Output> Engine<'_, O> {
    fn start(&self, out: &mut Outlet<O::Chunk>) -> Next<Task<O::Rendered>> {
        if self.job.largest_norm == 0 {
            return Ok(None);
        }
        self.output.point(&[], &mut out.chunk)?;
        if self.job.dimension == 1 {
            self.output.point(&[self.job.field.integer(0)], &mut out.chunk)?;
        }
        out.flush();
        let forecast = self.forecast;
        let norms = (1..=self.job.largest_norm).map(move |norm| (forecast.ideal_cost(norm), Task::Norm(norm)));
        Ok(Some(Split::new(f64::INFINITY, norms)))
    }

    fn cell(
        &self,
        filling: Arc<Filling>,
        cell: Cell,
        mut basis: Vec<i64>,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Next<Task<O::Rendered>> {
        let room = self.job.room(&filling.ideal);
        let (children, family_size) = (cell.children(room), cell.family_size(room));
        let region = Region::new(self.job, &filling.ideal, &filling.inverse, cell, &mut basis)?;
        let scan_cost = CANDIDATE_COST * region.ellipsoid.expected_visits();
        let own_cost = cell_cost(self.job.field.degree()) + scan_cost;

        let outer = region.ellipsoid.outer_range();
        let (end, grain) = (*outer.end(), self.job.tuning.grain);
        let thickness = (((end + 1) as f64 * grain / scan_cost) as i64).clamp(1, end.max(0) + 1);
        let slab_count = if thickness > end { 0 } else { end / thickness + 1 };
        if slab_count == 0 {
            self.slab(&filling, &region, outer, scratch, out)?;
            if children.is_empty() {
                return self.end_filling_task(&filling, scratch);
            }
        }
        // The new tasks take the place of this one.
        filling.unfinished.fetch_add(slab_count as usize + children.len() - 1, Ordering::AcqRel);

        let (region, slab_filling) = (Arc::new(region), filling.clone());
        let slab = move |index: i64| {
            let slab = index * thickness..=end.min((index + 1) * thickness - 1);
            (scan_cost / slab_count as f64, Task::Slab(slab_filling.clone(), region.clone(), slab))
        };
        let child =
            move |cell: Cell| (own_cost * cell.family_size(room), Task::Cell(filling.clone(), cell, basis.clone()));
        Ok(Some(Split::new(own_cost * family_size, (0..slab_count).map(slab).chain(children.into_iter().map(child)))))
    }

    fn slab(
        &self,
        filling: &Filling,
        region: &Region,
        slab: RangeInclusive<i64>,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Result<()> {
        let (job, ideal, start) = (self.job, &filling.ideal, *slab.start());
        if job.dimension == 1 {
            let wanted = if O::LISTS_POINTS { Wanted::Elements } else { Wanted::Count };
            return scratch.scanner.scan(job, ideal, (region, slab), wanted, |batch| {
                if batch.length > 0 {
                    self.output.elements(ideal, batch, &mut scratch.output, &mut out.chunk)?;
                }
                out.checkpoint()
            });
        }
        let mut part = Part::default();
        scratch.scanner.scan(job, ideal, (region, slab), Wanted::Table, |batch| {
            part.add(batch, region.slack);
            out.checkpoint()
        })?;
        if !part.is_empty() {
            filling.parts.lock().unwrap_or_else(PoisonError::into_inner).push(((region.cell.clone(), start), part));
        }
        Ok(())
    }

    /// The filling tasks of a table write nothing, so its points can follow whichever of them ends last.
    fn end_filling_task(&self, filling: &Filling, scratch: &mut Scratch<O>) -> Next<Task<O::Rendered>> {
        if self.job.dimension == 1 || filling.unfinished.fetch_sub(1, Ordering::AcqRel) > 1 {
            return Ok(None);
        }
        let mut parts = std::mem::take(&mut *filling.parts.lock().unwrap_or_else(PoisonError::into_inner));
        parts.sort_by(|x, y| x.0.cmp(&y.0));
        let (table, entries) = Table::new(self.job, &filling.ideal, parts.into_iter().map(|(_, part)| part).collect())?;
        let rendered = self.output.render(&filling.ideal, &table, &mut scratch.output)?;
        let prepared = Prepared { ideal: filling.ideal.clone(), table, rendered };
        Ok(Some(tuples::all_points(self.job, self.output, prepared, entries).map(Task::Tuples)))
    }
}
