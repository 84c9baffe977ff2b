//! Batches of vectors, stored one coordinate to a column, and linear algebra on them.

use fearless_simd::{Simd, dispatch, f64x4, f64x8, mask64x8, prelude::*};

use super::Kernel;
use crate::lattice::Walk;
use crate::tuning::BATCH;

/// Sums of products of integers are exact in doubles, and so is a test of divisibility, while the sum of their
/// absolute values is below `2^51`.
pub(crate) const EXACT_BELOW: f64 = (1u64 << 51) as f64;

pub(super) const LANES: usize = 8;

/// Kernels take four vectors at a time, to hide the latency of each.
pub(super) const BLOCK: usize = 4 * LANES;
pub(super) type Block<S> = [f64x8<S>; 4];

/// One coordinate of up to [`BATCH`] vectors. Kernels read and write past the last of them, to the end of a block.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Column(pub(crate) [f64; BATCH + BLOCK]);

impl Column {
    pub(crate) fn zeros(count: usize) -> Vec<Self> {
        vec![Self([0.0; BATCH + BLOCK]); count]
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, at: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0[at..at + LANES])
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, at: usize, value: f64x8<S>) {
        value.store_slice(&mut self.0[at..at + LANES]);
    }
}

/// One bit for each vector of a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Bits(pub(super) [u32; BATCH / BLOCK]);

impl Bits {
    /// The bits before `length`.
    pub(crate) fn first(length: usize) -> Self {
        Self(std::array::from_fn(|block| ((1u64 << length.saturating_sub(block * BLOCK).min(BLOCK)) - 1) as u32))
    }

    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / BLOCK] >> (index % BLOCK) & 1 == 1
    }

    pub(crate) fn remove(&mut self, index: usize) {
        self.0[index / BLOCK] &= !(1 << (index % BLOCK));
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|block| self.0[block] & !other.0[block]))
    }

    pub(crate) fn within(self, other: Self) -> Self {
        Self(std::array::from_fn(|block| self.0[block] & other.0[block]))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn indices(self) -> impl Iterator<Item = usize> {
        let in_block =
            |(block, word): (usize, u32)| super::select::ones(word.into()).map(move |bit| block * BLOCK + bit);
        self.0.into_iter().enumerate().flat_map(in_block)
    }
}

/// The starts of the blocks that cover `length` vectors.
#[inline(always)]
pub(super) fn blocks(length: usize) -> impl Iterator<Item = usize> {
    (0..length.min(BATCH).div_ceil(BLOCK)).map(|block| block * BLOCK)
}

/// `Σ_j form[j] columns[j]`, for the block at `at`.
#[inline(always)]
pub(super) fn linear_form<S: Simd>(simd: S, form: &[f64], columns: &[Column], at: usize) -> Block<S> {
    let mut sums = [f64x8::splat(simd, 0.0); 4];
    for (&weight, column) in form.iter().zip(columns) {
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum = column.load(simd, at + part * LANES).mul_add(weight, *sum);
        }
    }
    sums
}

/// The integer nearest to a number below `2^51`. Adding this constant leaves no bits after the point.
#[inline(always)]
pub(super) fn nearest<S: Simd>(value: f64x8<S>) -> f64x8<S> {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (value + SHIFT) - SHIFT
}

impl Kernel {
    /// Writes the next vectors of a walk to the columns, and returns how many. Zero means that it has ended.
    pub(crate) fn fill(self, walk: &mut Walk, columns: &mut [Column]) -> usize {
        dispatch!(self.level, simd => fill(simd, walk, columns))
    }

    /// Moves the chosen vectors to the front, and clears the rest of their last block.
    pub(crate) fn compress(self, columns: &mut [Column], length: usize, chosen: &Bits) {
        dispatch!(self.level, simd => compress(simd, columns, length, chosen));
    }

    /// Sets `images[i]` to the linear form `i` of `forms` in the columns.
    pub(crate) fn transform(self, forms: &[f64], columns: &[Column], length: usize, images: &mut [Column]) {
        dispatch!(self.level, simd => transform(simd, forms, columns, length, images));
    }

    /// The largest absolute value in the blocks that cover `length` vectors.
    pub(crate) fn largest(self, column: &Column, length: usize) -> f64 {
        dispatch!(self.level, simd => largest(simd, column, length))
    }
}

#[inline(always)]
fn fill<S: Simd>(simd: S, walk: &mut Walk, columns: &mut [Column]) -> usize {
    // In high dimension most rows have one or two points.
    if columns.len() > 3 {
        fill_by::<S, f64x4<S>>(simd, walk, columns)
    } else {
        fill_by::<S, f64x8<S>>(simd, walk, columns)
    }
}

#[inline(always)]
fn fill_by<S: Simd, V: SimdFloat<S, Element = f64>>(simd: S, walk: &mut Walk, columns: &mut [Column]) -> usize {
    let steps = V::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0][..V::LEN]);
    let (first, others) = columns.split_at_mut(1);
    let mut length = 0;
    while length < BATCH && (walk.position[0] <= walk.row_end || walk.next_row()) {
        let start = walk.position[0];
        (steps + start).store_slice(&mut first[0].0[length..length + V::LEN]);
        for (column, &value) in others.iter_mut().zip(&walk.position[1..]) {
            V::splat(simd, value).store_slice(&mut column.0[length..length + V::LEN]);
        }
        let count = ((walk.row_end - start + 1.0) as i64 as usize).min(V::LEN).min(BATCH - length);
        walk.position[0] += count as f64;
        length += count;
    }
    length
}

#[inline(always)]
fn compress<S: Simd>(simd: S, columns: &mut [Column], length: usize, chosen: &Bits) {
    let mut kept = 0;
    for at in (0..length.min(BATCH)).step_by(LANES) {
        let bits = chosen.0[at / BLOCK] >> (at % BLOCK) & 0xff;
        let mask = mask64x8::from_bitmask(simd, bits.into());
        for column in columns.iter_mut() {
            column.store(kept, column.load(simd, at).compress(mask));
        }
        kept += bits.count_ones() as usize;
    }
    for column in columns {
        column.0[kept..kept + BLOCK].fill(0.0);
    }
}

#[inline(always)]
fn transform<S: Simd>(simd: S, forms: &[f64], columns: &[Column], length: usize, images: &mut [Column]) {
    for (form, image) in forms.chunks_exact(columns.len()).zip(images) {
        for at in blocks(length) {
            for (part, value) in linear_form(simd, form, columns, at).into_iter().enumerate() {
                image.store(at + part * LANES, value);
            }
        }
    }
}

#[inline(always)]
fn largest<S: Simd>(simd: S, column: &Column, length: usize) -> f64 {
    let mut largest = f64x8::splat(simd, 0.0);
    for at in (0..length.min(BATCH)).step_by(LANES) {
        largest = largest.max(column.load(simd, at).abs());
    }
    largest.reduce_max()
}
