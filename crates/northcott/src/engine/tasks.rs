//! The tree of tasks: norms, their ideals, the pieces in which a table is filled, and tuples.

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::cells::Cell;
use super::class_filter::ClassFilter;
use super::forecast::Forecast;
use super::ideals::{Denominator, Factors, ideals_of_norm, ordinals};
use super::region::Region;
use super::scan::{Batch, Scanner, Wanted};
use super::table::{Part, Table};
use super::tuples::{self, Prepared, TupleScratch, TupleTask};
use super::units::{Place, UnitRoute};
use super::{Job, Scope};
use crate::Result;
use crate::lattice::LabelledLattice;
use crate::output::Output;
use crate::partition::{Holding, Portion};
use crate::schedule::{Next, Outlet, Split, Work};
use crate::tuning::{CANDIDATE_COST, SIEVE_GAIN, cell_cost};

pub(super) enum Task<R> {
    Norm(u64),
    Ideal(Factors, Option<Portion>),
    /// On the lattice route: a cell and its descendants, with a basis to start from.
    Cell(Arc<Filling>, Arc<LabelledLattice>, Cell, Vec<i64>),
    Slab(Arc<Filling>, Arc<Region>, RangeInclusive<i64>),
    /// On the units route: some of the ideals in the denominator's class.
    Numerators(Arc<Filling>, Arc<Place>, Range<usize>),
    Tuples(TupleTask<R>),
}

/// What orders the parts of a table: the cell and the start of the slab, or the first numerator.
type PartKey = (Option<Cell>, i64);

/// An ideal whose table is being filled. For N = 1 the entries go straight to the output, and nothing is kept.
pub(super) struct Filling {
    ideal: Arc<Denominator>,
    /// Present if only some of its points are wanted.
    portion: Option<Portion>,
    parts: Mutex<Vec<(PartKey, Part)>>,
    /// The tasks that fill it and have not ended. Whichever is last builds the table.
    unfinished: AtomicUsize,
    /// The progress that is kept back for its tuples.
    share: f64,
}

pub(super) struct Engine<'a, O> {
    pub(super) job: &'a Job,
    pub(super) scope: &'a Scope<'a>,
    pub(super) output: &'a O,
    pub(super) forecast: Forecast,
    /// Without this, tables are filled from the lattice.
    pub(super) units: Option<UnitRoute<'a>>,
    pub(super) class: Option<&'a ClassFilter>,
    /// The vectors visited and the tuples tested.
    pub(super) steps: AtomicU64,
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
            Task::Norm(norm) => self.norm(norm),
            Task::Ideal(factors, portion) => self.ideal(factors, portion, scratch, out),
            Task::Cell(filling, inverse, cell, basis) => self.cell(filling, inverse, cell, basis, scratch, out),
            Task::Slab(filling, region, slab) => {
                self.slab(&filling, &region, slab, scratch, out)?;
                self.end_filling_task(&filling, scratch, out)
            }
            Task::Numerators(filling, place, range) => {
                let key = || (None, range.start as i64);
                self.fill(&filling, key, scratch, out, |scanner, wanted, accept| match &self.units {
                    Some(units) => units.scan(
                        &filling.ideal,
                        (&place, range.clone()),
                        (wanted, self.wanted_cells(&filling)),
                        scanner.for_units(self.job),
                        accept,
                    ),
                    None => unreachable!("only the units route has numerators"),
                })?;
                self.end_filling_task(&filling, scratch, out)
            }
            Task::Tuples(task) => {
                let next = tuples::run(self.job, self.output, task, &mut scratch.tuples, &mut scratch.output, out)?;
                self.steps.fetch_add(std::mem::take(&mut scratch.tuples.tested), Ordering::Relaxed);
                Ok(next.map(|split| split.map(Task::Tuples)))
            }
        }
    }
}

impl<O: Output> Engine<'_, O> {
    /// How many times faster than predicted the lattice is walked.
    fn gain(&self) -> f64 {
        if self.scope.sieve.is_some() { SIEVE_GAIN } else { 1.0 }
    }

    /// For N = 1, a portion is made of cells.
    fn wanted_cells(&self, filling: &Filling) -> Option<Portion> {
        filling.portion.filter(|_| self.job.dimension == 1)
    }

    fn norm(&self, norm: u64) -> Next<Task<O::Rendered>> {
        let (ideals, partitions) = (ideals_of_norm(&self.job.primes, norm)?, &self.scope.partitions);
        let ordinals = if partitions.needs_ordinals() { ordinals(&self.job.primes, &ideals)? } else { Vec::new() };
        let cost = self.forecast.ideal_cost(norm) / self.gain();
        let task = |(index, factors)| match partitions.holding(norm, ordinals.get(index).copied().unwrap_or(0)) {
            Holding::Nothing => None,
            Holding::Some(portion) => Some((cost * portion.share(), Task::Ideal(factors, Some(portion)))),
            Holding::All => Some((cost, Task::Ideal(factors, None))),
        };
        let tasks: Vec<_> = ideals.into_iter().enumerate().filter_map(task).collect();
        let total = if tasks.len() > 1 { tasks.iter().map(|(cost, _)| cost).sum() } else { 0.0 };
        Ok(Some(Split::new(total, tasks.into_iter())))
    }

    fn ideal(
        &self,
        factors: Factors,
        portion: Option<Portion>,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Next<Task<O::Rendered>> {
        let is_ruled_out = self
            .scope
            .admits
            .is_some_and(|admits| factors.iter().any(|(prime, power)| !admits(prime.p, prime.degree, *power)));
        if is_ruled_out || !self.class.map_or(Ok(true), |class| class.admits(&factors))? {
            return Ok(None);
        }
        let ideal = Arc::new(Denominator::new(factors));
        let share = if self.job.dimension > 1 { std::mem::take(&mut out.share) } else { 0.0 };
        let filling = |tasks: usize| {
            Arc::new(Filling {
                ideal: ideal.clone(),
                portion,
                parts: Mutex::default(),
                unfinished: tasks.into(),
                share,
            })
        };
        let takes_cells = portion
            .is_some_and(|portion| self.job.dimension == 1 && self.forecast.favours_cells(ideal.norm, portion.share()));
        let Some(units) = self.units.as_ref().filter(|_| !takes_cells) else {
            let inverse = Arc::new(ideal.inverse(self.job.field.degree()));
            let basis = inverse.leading_basis(self.job.basis.rank);
            return self.cell(filling(1), inverse, Cell::root(self.job.field.places()), basis, scratch, out);
        };
        let (place, cost) = (Arc::new(units.locate(&ideal)), self.forecast.filling_cost(ideal.norm));
        let count = place.numerators;
        let size = ((count as f64 * self.job.tuning.grain / cost) as usize).clamp(1, count);
        let filling = filling(count.div_ceil(size));
        let task = move |start: usize| {
            (
                cost * size as f64 / count as f64,
                Task::Numerators(filling.clone(), place.clone(), start..count.min(start + size)),
            )
        };
        Ok(Some(Split::new(cost, (0..count).step_by(size).map(task))))
    }

    fn cell(
        &self,
        filling: Arc<Filling>,
        inverse: Arc<LabelledLattice>,
        cell: Cell,
        mut basis: Vec<i64>,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Next<Task<O::Rendered>> {
        let room = self.job.room(&filling.ideal);
        let (children, family_size) = (cell.children(room), cell.family_size(room));
        if let Some(portion) = self.wanted_cells(&filling).filter(|portion| !portion.has(cell.key())) {
            let cost = self.forecast.filling_cost(filling.ideal.norm) * portion.share()
                / self.gain()
                / Cell::root(self.job.field.places()).family_size(room);
            let child = move |cell: Cell| {
                (cost * cell.family_size(room), Task::Cell(filling.clone(), inverse.clone(), cell, basis.clone()))
            };
            return Ok(Some(Split::new(cost * family_size, children.into_iter().map(child))));
        }
        let region = Region::new(self.job, &filling.ideal, &inverse, cell, &mut basis)?;
        let scan_cost = CANDIDATE_COST * region.ellipsoid.expected_visits() / self.gain();
        let own_cost = cell_cost(self.job.field.degree()) + scan_cost;

        let outer = region.ellipsoid.outer_range();
        let (end, grain) = (*outer.end(), self.job.tuning.grain);
        let thickness = (((end + 1) as f64 * grain / scan_cost) as i64).clamp(1, end.max(0) + 1);
        let slab_count = if thickness > end { 0 } else { end / thickness + 1 };
        if slab_count == 0 {
            self.slab(&filling, &region, outer, scratch, out)?;
            if children.is_empty() {
                return self.end_filling_task(&filling, scratch, out);
            }
        }
        // The new tasks take the place of this one.
        filling.unfinished.fetch_add(slab_count as usize + children.len() - 1, Ordering::AcqRel);

        let (region, slab_filling) = (Arc::new(region), filling.clone());
        let slab = move |index: i64| {
            let slab = index * thickness..=end.min((index + 1) * thickness - 1);
            (scan_cost / slab_count as f64, Task::Slab(slab_filling.clone(), region.clone(), slab))
        };
        let child = move |cell: Cell| {
            (own_cost * cell.family_size(room), Task::Cell(filling.clone(), inverse.clone(), cell, basis.clone()))
        };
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
        let key = || (Some(region.cell.clone()), *slab.start());
        self.fill(filling, key, scratch, out, |scanner, wanted, accept| {
            scanner.scan(self.job, &filling.ideal, (region, slab.clone()), self.scope.sieve, wanted, accept)
        })
    }

    /// Sends the batches of a scan to the output for N = 1, and otherwise to a part of the table.
    fn fill(
        &self,
        filling: &Filling,
        key: impl FnOnce() -> PartKey,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
        scan: impl FnOnce(&mut Scanner, Wanted, &mut dyn FnMut(&Batch) -> Result<()>) -> Result<u64>,
    ) -> Result<()> {
        let wanted = match (self.job.dimension, O::LISTS_POINTS) {
            (1, true) => Wanted::Elements,
            (1, false) => Wanted::Count,
            _ => Wanted::Table,
        };
        let mut part = Part::default();
        let visits = scan(&mut scratch.scanner, wanted, &mut |batch| {
            if wanted == Wanted::Table {
                part.add(batch);
            } else if batch.length > 0 {
                self.output.elements(&filling.ideal, batch, &mut scratch.output, &mut out.chunk)?;
            }
            out.checkpoint()
        })?;
        self.steps.fetch_add(visits, Ordering::Relaxed);
        if !part.is_empty() {
            filling.parts.lock().unwrap_or_else(PoisonError::into_inner).push((key(), part));
        }
        Ok(())
    }

    /// The filling tasks of a table write nothing, so its points can follow whichever of them ends last.
    fn end_filling_task(
        &self,
        filling: &Filling,
        scratch: &mut Scratch<O>,
        out: &mut Outlet<O::Chunk>,
    ) -> Next<Task<O::Rendered>> {
        if self.job.dimension == 1 || filling.unfinished.fetch_sub(1, Ordering::AcqRel) > 1 {
            return Ok(None);
        }
        out.share += filling.share;
        let mut parts = std::mem::take(&mut *filling.parts.lock().unwrap_or_else(PoisonError::into_inner));
        parts.sort_by(|x, y| x.0.cmp(&y.0));
        let (table, entries) = Table::new(self.job, &filling.ideal, parts.into_iter().map(|(_, part)| part).collect())?;
        let rendered = self.output.render(&filling.ideal, &table, &mut scratch.output)?;
        let (ideal, partitions) = (filling.ideal.clone(), &self.scope.partitions);
        let ids = 0..filling.portion.map_or(0, |_| table.len());
        let fingerprints =
            ids.map(|id| partitions.fingerprint(table.coordinates(id), ideal.norm / ideal.scale)).collect();
        let prepared = Prepared { ideal, table, rendered, portion: filling.portion, fingerprints };
        Ok(Some(tuples::all_points(self.job, self.output, prepared, entries).map(Task::Tuples)))
    }
}
