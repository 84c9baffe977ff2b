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

#[derive(Default)]
pub(crate) struct Tally(pub(crate) UBig);

impl Tally {
    fn add(&mut self, count: u64, doublings: usize) {
        self.0 += UBig::from(count) << doublings;
    }
}

impl Chunk for Tally {
    fn is_empty(&self) -> bool {
        self.0.is_zero()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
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
        match &last.arrangements {
            Some(count) => tally.0 += count,
            None => tally.add(last.count(), prefix.iter().filter(|&&signed| signed > 0).count()),
        }
        Ok(())
    }

    fn entry_cost(&self, _: &(), _: usize) -> f64 {
        0.25
    }

    fn entry_bytes(&self) -> usize {
        0
    }
}
