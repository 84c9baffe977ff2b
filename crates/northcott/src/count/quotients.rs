//! The distinct values of `⌊B/d⌋`, in increasing order.

use std::ops::Range;

/// There are about `2√B`: every integer up to the root, and then `B/d` for each small `d`.
#[derive(Clone, Copy)]
pub(super) struct Quotients {
    bound: u64,
    root: u64,
    length: usize,
}

/// `⌊x / y⌋` for `x < 2^53`, where doubles give it exactly and faster than words do.
#[inline]
pub(super) fn divide(x: u64, y: u64) -> u64 {
    (x as i64 as f64 / y as i64 as f64) as i64 as u64
}

impl Quotients {
    pub(super) fn new(bound: u64) -> Self {
        let root = bound.isqrt();
        Self { bound, root, length: (root + bound / (root + 1)) as usize }
    }

    pub(super) fn len(self) -> usize {
        self.length
    }

    pub(super) fn value(self, index: usize) -> u64 {
        if index < self.root as usize { index as u64 + 1 } else { divide(self.bound, (self.length - index) as u64) }
    }

    /// The index of the least quotient that is at least `x`, for `1 ≤ x ≤ B`.
    #[inline]
    pub(super) fn index(self, x: u64) -> usize {
        if x <= self.root { x as usize - 1 } else { self.length - divide(self.bound, x) as usize }
    }

    pub(super) fn has(self, x: u64) -> bool {
        x <= self.bound && self.value(self.index(x)) == x
    }

    /// The number of quotients that are close enough together to be reached by visiting every integer: those up to
    /// about `B^(2/3)`.
    pub(super) fn dense(self) -> usize {
        self.index((2 * libm::cbrt(self.bound as f64).powi(2) as u64).clamp(self.root, self.bound)) + 1
    }

    /// The dense quotients in blocks, each of which spans about `span` integers.
    pub(super) fn dense_blocks(self, span: u64) -> Vec<Range<usize>> {
        let (dense, mut blocks, mut start) = (self.dense(), Vec::new(), 0);
        while start < dense {
            let end = (self.index((self.value(start) + span).min(self.bound)) + 1).min(dense);
            blocks.push(std::mem::replace(&mut start, end)..end);
        }
        blocks
    }

    /// The quotient before this index, or 0.
    pub(super) fn before(self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |index| self.value(index))
    }
}
