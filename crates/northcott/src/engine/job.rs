//! What is fixed for one search: the field, the dimension and the bound.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};

use super::basis::ShortBasis;
use super::ideals::Denominator;
use super::primes::Primes;
use crate::field::NumberField;
use crate::height::{ExactHeight, Threshold};
use crate::kernel::{Kernel, Window};
use crate::lattice::ROUNDOFF;
use crate::tuning::Tuning;
use crate::{Error, Result, limits};

pub(crate) struct Job {
    pub(crate) field: NumberField,
    pub(crate) dimension: usize,
    pub(crate) threshold: Threshold,
    /// The integer part of B, which is the largest norm of a denominator.
    pub(crate) largest_norm: u64,
    /// B, to a relative error of `2^-51` if it is at least 1.
    pub(crate) bound: f64,
    /// Whether only the whole ring is wanted as a denominator.
    pub(crate) is_integral: bool,
    pub(crate) basis: ShortBasis,
    pub(crate) primes: Primes,
    pub(crate) kernel: Kernel,
    pub(crate) tuning: Tuning,
}

impl Job {
    pub(crate) fn new(
        field: &NumberField,
        dimension: usize,
        threshold: Threshold,
        kernel: Kernel,
        tuning: Tuning,
    ) -> Result<Self> {
        limits::require_dimension(dimension)?;
        let largest_norm = largest_norm(&threshold)?;
        Ok(Self {
            field: field.clone(),
            dimension,
            largest_norm,
            bound: threshold.enclose(64)?.centre(),
            threshold,
            is_integral: false,
            basis: ShortBasis::new(field, largest_norm + 1)?,
            primes: Primes::new(field, largest_norm)?,
            kernel,
            tuning,
        })
    }

    /// At least `T = B / N(b)`, and within a factor `1 + 2^-49` of it.
    pub(crate) fn room(&self, ideal: &Denominator) -> f64 {
        self.bound / ideal.norm as f64 * (1.0 + 8.0 * ROUNDOFF)
    }

    /// The test of a product against T, for products that are computed to within a factor `slack`.
    pub(crate) fn product_window(&self, ideal: &Denominator, slack: f64) -> Window {
        Window::new(0.0, self.room(ideal), slack * (1.0 + 32.0 * ROUNDOFF))
    }

    /// `N(b) ∏_v max(1, ‖y_1‖_v, …, ‖y_k‖_v)`, given the `d y_i`. It is the height if `b` is the denominator.
    pub(crate) fn height(&self, ideal: &Denominator, numerators: impl IntoIterator<Item = Vec<IBig>>) -> ExactHeight {
        let mut one = vec![IBig::ZERO; self.basis.rank];
        one[0] = ideal.scale.into();
        let ideal_norm = UBig::from(ideal.scale).pow(self.field.degree()) / ideal.norm;
        ExactHeight {
            field: self.field.clone(),
            coordinates: numerators.into_iter().chain([one]).collect(),
            ideal_norm,
        }
    }

    /// Whether [`Job::height`] is at most B, decided exactly.
    pub(crate) fn admits(&self, ideal: &Denominator, numerators: impl IntoIterator<Item = Vec<IBig>>) -> Result<bool> {
        Ok(self.height(ideal, numerators).compare(&self.threshold)? != Ordering::Greater)
    }

    /// [`Job::admits`] for one element, where its computed local norms are enough. That includes nearly all ties.
    pub(crate) fn admits_by_norms(
        &self,
        ideal: &Denominator,
        norms: impl Iterator<Item = f64> + Clone,
        slack: f64,
    ) -> Option<bool> {
        let product: f64 = norms.clone().map(|norm| norm.max(1.0)).product();
        // Inside the unit circle at every place, the height is N(b).
        if product < self.product_window(ideal, slack).sure[1] || norms.clone().all(|norm| norm + slack < 2.0) {
            return Some(true);
        }
        // Outside it at every place, the height is the integer N(b) |N(y)|, which is known if the error is small.
        let height = product * ideal.norm as f64;
        let is_known = norms.into_iter().all(|norm| norm > slack) && height * (slack - 1.0) < 0.25;
        is_known.then_some(height < self.largest_norm as f64 + 0.5)
    }
}

fn largest_norm(threshold: &Threshold) -> Result<u64> {
    let digits = threshold.log() / std::f64::consts::LN_10;
    let floor = if digits < 18.0 { u64::try_from(threshold.floor()?).ok() } else { None };
    floor.filter(|&floor| floor <= limits::SEARCH_BOUND).ok_or_else(|| {
        let size = floor.map_or_else(|| format!("about 10^{digits:.0}"), |floor| floor.to_string());
        Error::Refused(format!(
            "as a relative height the bound is {size}, and the limit is 10^{}, since a search visits every ideal up \
             to that norm. Counts for unit rank 0 go to 10^{}. Use a smaller bound",
            limits::SEARCH_BOUND.ilog10(),
            limits::COUNT_BOUND.ilog10()
        ))
    })
}
