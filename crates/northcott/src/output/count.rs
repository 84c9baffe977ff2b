//! Counts points without building them.

use dashu_int::UBig;

use super::Output;
use crate::Result;
use crate::engine::{Batch, Denominator, Selection, Signed, Table};
use crate::field::Fraction;
use crate::schedule::Chunk;

pub(crate) struct Counter {
    /// The point at infinity is no element.
    pub(crate) skips_infinity: bool,
}

/// The number `Σ_i terms[i] 2^i`. A term grows by under `2^64` at a time, so it cannot overflow.
#[derive(Default)]
pub(crate) struct Tally {
    terms: Vec<u128>,
}

impl Tally {
    fn add(&mut self, count: u64, doublings: usize) {
        if self.terms.len() <= doublings {
            self.terms.resize(doublings + 1, 0);
        }
        self.terms[doublings] += u128::from(count);
    }

    pub(crate) fn total(&self) -> UBig {
        self.terms.iter().enumerate().map(|(doublings, &term)| UBig::from(term) << doublings).sum()
    }
}

impl Chunk for Tally {
    fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.terms[..])
    }
}

impl Output for Counter {
    type Chunk = Tally;
    type Rendered = ();
    type Scratch = ();
    const LISTS_POINTS: bool = false;

    fn scratch(&self) {}

    fn point(&self, leading: &[Fraction], _: u64, tally: &mut Tally) -> Result<()> {
        tally.add(u64::from(!(leading.is_empty() && self.skips_infinity)), 0);
        Ok(())
    }

    fn elements(&self, _: &Denominator, batch: &Batch, _: &mut (), tally: &mut Tally) -> Result<()> {
        tally.add(batch.length as u64, 1);
        Ok(())
    }

    fn render(&self, _: &Denominator, _: &Table, _: &mut ()) -> Result<()> {
        Ok(())
    }

    fn render_elements(&self, _: &[Fraction], _: u64) -> Result<()> {
        Ok(())
    }

    fn tuples(&self, _: &(), prefix: &[Signed], last: &Selection, _: &mut (), tally: &mut Tally) -> Result<()> {
        tally.add(last.count(), prefix.iter().filter(|&&signed| signed > 0).count());
        Ok(())
    }

    fn entry_cost(&self, _: &(), _: usize) -> f64 {
        0.25
    }

    fn entry_bytes(&self) -> usize {
        0
    }
}
