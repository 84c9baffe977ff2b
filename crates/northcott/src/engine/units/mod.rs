//! Fills tables from the class group and the units, which beats the lattice at high unit rank.
//!
//! A non-zero `y` in the table of `b` generates `a b⁻¹`, for an ideal `a` in the class of `b` with norm at most B.
//! For each `a`, a search for close vectors in the unit lattice finds the logarithms of those `y`. Only the ones
//! that pass are built, by rounding their coordinates.

mod catalogue;
mod geometry;

use std::f64::consts::TAU;
use std::ops::Range;

use dashu_int::IBig;

use super::Job;
use super::ideals::Denominator;
use super::scan::{Batch, Wanted};
use crate::Result;
use crate::classes::{Class, ClassGroup};
use crate::schedule::Settings;
use crate::tuning::BATCH;
use catalogue::{Catalogue, Phases};
pub(crate) use geometry::Geometry;

pub(super) struct UnitRoute<'a> {
    job: &'a Job,
    geometry: &'a Geometry,
    catalogue: Catalogue,
}

/// Where a denominator is in the catalogue.
pub(super) struct Place {
    class: Class,
    phases: Phases,
    /// The number of ideals in its class.
    pub(super) numerators: usize,
}

/// A phase as a number from -1/2 to 1/2, to full relative precision.
fn centred(phase: u128) -> f64 {
    let high = (phase >> 64) as i64;
    // The low half matters only when the high one is short, and converting 128 bits is slow.
    let value = if high.unsigned_abs() >> 56 > 0 { high as f64 } else { phase as i128 as f64 / 2f64.powi(64) };
    value / 2f64.powi(64)
}

impl<'a> UnitRoute<'a> {
    pub(super) fn new(job: &'a Job, group: &ClassGroup, geometry: &'a Geometry, settings: Settings) -> Result<Self> {
        Ok(Self { job, geometry, catalogue: Catalogue::new(job, group, settings)? })
    }

    pub(super) fn locate(&self, ideal: &Denominator) -> Place {
        let (class, phases) = self.catalogue.locate(&ideal.factors);
        Place { numerators: self.catalogue.shelves[&class].norms.len(), class, phases }
    }

    /// Calls `accept` with the table entries whose numerators are in `range`. Returns how many vectors it visited.
    pub(super) fn scan(
        &self,
        ideal: &Denominator,
        (place, range): (&Place, Range<usize>),
        wanted: Wanted,
        batch: &mut Batch,
        accept: &mut dyn FnMut(&Batch) -> Result<()>,
    ) -> Result<u64> {
        let (job, geometry, shelf) = (self.job, self.geometry, &self.catalogue.shelves[&place.class]);
        let (places, rank, width) = (job.field.places(), job.field.places() - 1, place.phases.len());
        let (log_norm, log_room) = (libm::log(ideal.norm as f64), libm::log(job.room(ideal)));
        let real_places = job.field.signature().0;
        let shares: Vec<f64> =
            (0..places).map(|v| if v < real_places { 1.0 } else { 2.0 } / job.field.degree() as f64).collect();
        // The part of the local degrees that is not along (1, …, 1).
        let lean = shares.iter().map(|share| (share - 1.0 / places as f64).powi(2)).sum::<f64>().sqrt();

        batch.clear((1.0 + 4.0 * geometry.error) * job.tuning.extra_slack);
        let mut builder = Builder { route: self, ideal, wanted, batch, accept, axes: Vec::new(), norms: Vec::new() };
        let (mut offsets, mut logs, mut work, mut visits) = (vec![0.0; rank], vec![0.0; places], Vec::new(), 0);
        for index in range {
            let is_factor =
                |(prime, _): &(std::sync::Arc<super::primes::Prime>, usize)| shelf.primes[index].contains(&prime.key());
            let mask = ideal.factors.iter().rfold(0, |mask, factor| mask << 1 | u64::from(is_factor(factor)));
            if mask != 0 && wanted != Wanted::Table {
                continue;
            }
            let phases = &shelf.phases[index * width..][..width];
            let phase = |i: usize| centred(phases[i].wrapping_sub(place.phases[i]));
            offsets.iter_mut().enumerate().for_each(|(j, offset)| *offset = phase(j));
            let log_quotient = shelf.log_norms[index] - log_norm;

            let mut try_vector = |t: &[f64]| {
                visits += 1;
                logs.iter_mut().zip(&shares).for_each(|(log, share)| *log = share * log_quotient);
                for (t, vector) in t.iter().zip(&geometry.vectors) {
                    logs.iter_mut().zip(vector).for_each(|(log, x)| *log += t * x);
                }
                let excess = logs.iter().map(|log| log.max(0.0)).sum::<f64>() - log_room;
                if excess > geometry.error {
                    return Ok(());
                }
                let turn = |v: usize| {
                    t.iter().zip(&geometry.turns).fold(phase(rank + v), |sum, (t, turns)| sum + t * turns[v])
                };
                builder.add(&logs, turn, mask, excess < -geometry.error)
            };
            // The positive logs add up to at most P, and the negative ones to at least -Q. That polytope has the
            // vertices P e_v - Q e_w, which lie on a sphere round the point with all entries equal.
            let (p, q) = (log_room + geometry.error, log_room - log_quotient + geometry.error);
            let radius =
                (p * p + q * q - (p - q).powi(2) / places as f64).sqrt() + lean * log_quotient.abs() + geometry.error;
            match &geometry.lattice {
                Some(lattice) => lattice.for_each_translate(&offsets, radius, &mut work, &mut try_vector)?,
                None => try_vector(&[])?,
            }
        }
        builder.flush()?;
        Ok(visits)
    }
}

/// Turns logarithms into entries of a batch.
struct Builder<'a, 'b> {
    route: &'a UnitRoute<'a>,
    ideal: &'a Denominator,
    wanted: Wanted,
    batch: &'a mut Batch,
    accept: &'a mut (dyn FnMut(&Batch) -> Result<()> + 'b),
    axes: Vec<f64>,
    norms: Vec<f64>,
}

impl Builder<'_, '_> {
    /// Adds the elements with these logs, one from each pair `±y`, if they are within the bound.
    fn add(&mut self, logs: &[f64], turn: impl Fn(usize) -> f64, mask: u64, is_sure: bool) -> Result<()> {
        let (job, geometry) = (self.route.job, self.route.geometry);
        let is_sure = is_sure && job.tuning.extra_slack == 1.0;
        if is_sure && self.wanted == Wanted::Count {
            self.batch.length += geometry.roots_of_unity.len();
            return Ok(());
        }
        self.norms.clear();
        self.norms.extend(logs.iter().map(|&log| libm::exp(log)));
        for (power, root) in geometry.roots_of_unity.iter().enumerate() {
            self.embed(|place| turn(place) + root[place]);
            if power == 0 && !is_sure && !self.is_within_bound()? {
                break;
            }
            if self.wanted != Wanted::Count {
                let at = self.batch.length;
                self.batch
                    .coordinates
                    .iter_mut()
                    .zip(geometry.coordinates(&self.axes))
                    .for_each(|(column, x)| column.0[at] = x);
                self.batch.norms.iter_mut().zip(&self.norms).for_each(|(column, &norm)| column.0[at] = norm);
                self.batch.masks.push(mask);
            }
            self.batch.length += 1;
            if self.batch.length >= BATCH {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Sets the axes to those of `d y`.
    fn embed(&mut self, turn: impl Fn(usize) -> f64) {
        let (real_places, scale) = (self.route.job.field.signature().0, self.ideal.scale as f64);
        self.axes.clear();
        for (place, &norm) in self.norms.iter().enumerate() {
            if place < real_places {
                let turns = turn(place);
                let half_turns = (2.0 * turns + 0.5f64.copysign(turns)) as i64;
                self.axes.push(if half_turns % 2 == 0 { scale * norm } else { -scale * norm });
            } else {
                let ((sine, cosine), size) = (libm::sincos(TAU * turn(place)), scale * norm.sqrt());
                self.axes.extend([size * cosine, size * sine]);
            }
        }
    }

    fn is_within_bound(&self) -> Result<bool> {
        let job = self.route.job;
        let numerators = || self.route.geometry.coordinates(&self.axes).map(|x| IBig::from(x as i64)).collect();
        job.admits_by_norms(self.ideal, self.norms.iter().copied(), self.batch.slack)
            .map_or_else(|| job.admits(self.ideal, [numerators()]), Ok)
    }

    fn flush(&mut self) -> Result<()> {
        (self.accept)(self.batch)?;
        self.batch.clear(self.batch.slack);
        Ok(())
    }
}
