//! Predicts sizes from the signature and the discriminant alone, the same on every machine.

use std::f64::consts::{LN_2, PI};

use super::Job;
use super::cells::cell_count;
use crate::tuning::{CANDIDATE_COST, cell_cost};

#[derive(Clone, Copy)]
pub(crate) struct Forecast {
    degree: usize,
    unit_rank: usize,
    dimension: usize,
    bound: f64,
    /// `2^r₁ (2π)^r₂ / √|Δ|`: the number of algebraic integers in the unit circles, by volume.
    density: f64,
}

impl Forecast {
    pub(crate) fn new(job: &Job) -> Self {
        let (real, complex) = job.field.signature();
        let log_density =
            real as f64 * LN_2 + complex as f64 * libm::log(2.0 * PI) - job.field.log_discriminant() / 2.0;
        let (degree, unit_rank) = (job.field.degree(), real + complex - 1);
        Self { degree, unit_rank, dimension: job.dimension, bound: job.bound, density: libm::exp(log_density) }
    }

    /// The number of elements in the table of an ideal of this norm. It is largest for norm 1.
    ///
    /// The cross has `T Σ_i C(r, i) (log T)^i / i!` times the volume of the unit circles.
    pub(crate) fn table_size(&self, norm: u64) -> f64 {
        let log_room = libm::log(self.bound / norm as f64).max(0.0);
        let (mut term, mut sum) = (1.0, 1.0);
        for i in 1..=self.unit_rank {
            term *= log_room * (self.unit_rank + 1 - i) as f64 / (i * i) as f64;
            sum += term;
        }
        self.density * self.bound * sum
    }

    /// The cost of all work for one ideal of this norm.
    pub(crate) fn ideal_cost(&self, norm: u64) -> f64 {
        let size = self.table_size(norm);
        let tuples = if self.dimension > 1 { (self.density * self.bound).powi(self.dimension as i32) } else { 0.0 };
        cell_count(self.unit_rank, self.bound / norm as f64) * cell_cost(self.degree)
            + 2.0 * CANDIDATE_COST * size
            + tuples
    }
}
