//! The heights of results, for `--above`, `--sort` and `--with-height`.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_int::UBig;

use super::entry::Entry;
use crate::field::{Fraction, NumberField};
use crate::height::{ExactHeight, Interval, Threshold, refine};
use crate::{Height, Result, Scale};

/// Heights are sorted by this many bits after the point, computed exactly.
///
/// Two heights differ by an algebraic integer of degree at most n!, whose conjugates are at most 2B. So for degree
/// 3 or less, and for degree 4 up to B = 250, heights that agree so far are equal.
const SORTED_BITS: usize = 208;

const PRINTED_DIGITS: usize = 15;

/// What is asked about heights.
#[derive(Clone)]
pub(crate) struct Heights {
    pub(crate) field: NumberField,
    pub(crate) above: Option<(Threshold, f64)>,
    pub(crate) is_sorted: bool,
    pub(crate) printed: Option<Scale>,
}

/// The answers for one height.
#[derive(Default)]
pub(super) struct Measured {
    pub(super) key: UBig,
    pub(super) text: String,
}

/// The last answer. A result and its negative follow each other, and so do runs with the same largest coordinates.
#[derive(Default)]
pub(crate) struct Memo {
    contenders: Vec<Arc<Entry>>,
    norm: u64,
    answer: Option<Arc<Measured>>,
}

impl Heights {
    pub(crate) fn are_needed(&self) -> bool {
        self.above.is_some() || self.is_sorted || self.printed.is_some()
    }

    /// `max(1, ‖y‖_v)` at each place.
    pub(super) fn norms(&self, y: &Fraction) -> Result<Arc<[f64]>> {
        if !self.are_needed() {
            return Ok(Arc::default());
        }
        refine(|bits| {
            let embedding = self.field.embedding(bits)?;
            let clamped = |place: usize| {
                let divisor = y.denominator().pow(if place < self.field.signature().0 { 1 } else { 2 });
                let norm = embedding.local_norm(y.numerators(), place).divided_by(&divisor).max(&Interval::exactly(1));
                ((&norm.high - &norm.low) << 60 < norm.low).then(|| norm.centre())
            };
            Ok((0..self.field.places()).map(clamped).collect())
        })
    }

    /// The answers for the point with these leading coordinates and this norm of its denominator, or nothing if it
    /// is not above the lower bound.
    pub(super) fn measure(&self, leading: &[&Arc<Entry>], norm: u64, memo: &mut Memo) -> Result<Option<Arc<Measured>>> {
        let places = self.field.places();
        let top = |place: usize| leading.iter().fold(1.0, |top, entry| entry.norms[place].max(top));
        // Each factor errs by 2^-51, and each product by 2^-53.
        let (rough, slack) =
            ((0..places).map(top).product::<f64>() * norm as f64, 1.0 + 4.0 * (places + 1) as f64 * f64::EPSILON);
        let is_surely_above = self.above.as_ref().is_none_or(|(_, low)| rough > low * slack);
        if self.above.as_ref().is_some_and(|(_, low)| rough * slack < *low) {
            return Ok(None);
        }
        let contends = |entry: &&&Arc<Entry>| (0..places).any(|place| entry.norms[place] * slack >= top(place));
        let is_same = |(x, y): (&&Arc<Entry>, &Arc<Entry>)| Arc::ptr_eq(&x.norms, &y.norms);
        let contenders = leading.iter().filter(contends);
        if memo.norm == norm
            && contenders.clone().count() == memo.contenders.len()
            && contenders.clone().zip(&memo.contenders).all(is_same)
        {
            return Ok(memo.answer.clone());
        }
        let contenders: Vec<Arc<Entry>> = contenders.map(|&entry| entry.clone()).collect();
        let answer = if is_surely_above && !self.is_sorted && self.printed.is_none() {
            Some(Arc::default())
        } else {
            self.measure_exactly(self.exact(&contenders, norm), is_surely_above)?.map(Arc::new)
        };
        *memo = Memo { contenders, norm, answer: answer.clone() };
        Ok(answer)
    }

    fn exact(&self, coordinates: &[Arc<Entry>], norm: u64) -> ExactHeight {
        let values = coordinates.iter().map(|entry| entry.element.value());
        // An ideal holds its norm.
        let common = UBig::from(norm);
        let one = self.field.integer(1);
        ExactHeight {
            field: self.field.clone(),
            coordinates: values.chain([&one]).map(|y| y.cleared_by(&common)).collect(),
            ideal_norm: common.pow(self.field.degree() - 1),
        }
    }

    fn measure_exactly(&self, exact: ExactHeight, is_surely_above: bool) -> Result<Option<Measured>> {
        if let Some((threshold, _)) = self.above.as_ref().filter(|_| !is_surely_above)
            && exact.compare(threshold)? != Ordering::Greater
        {
            return Ok(None);
        }
        let height = Height::from(exact);
        let key = if self.is_sorted { height.scaled_floor(SORTED_BITS)? } else { UBig::ZERO };
        let text = self.printed.map(|scale| height.to_decimal(scale, PRINTED_DIGITS)).transpose()?;
        Ok(Some(Measured { key, text: text.unwrap_or_default() }))
    }
}
