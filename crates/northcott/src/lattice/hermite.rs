//! Triangular bases of lattices between `d Z^n` and `Z^n`, which carry a homomorphism along.

use super::residue;

/// A lattice `L` that contains `d Z^n`, with homomorphisms from `L / d Z^n` to groups `Z/p`, where `p` divides `d`.
///
/// Their values are called labels, and are kept modulo `d`. Every entry lies in `[0, d]`, and `d < 2^62`, so a
/// sum of two products fits an `i128`.
pub(crate) struct LabelledLattice {
    dimension: usize,
    labels: usize,
    modulus: i64,
    /// Each row is its labels and then its coordinates, of which those after the diagonal are zero.
    rows: Vec<i64>,
}

impl LabelledLattice {
    /// `d Z^n`, on which every label is zero.
    pub(crate) fn new(dimension: usize, labels: usize, modulus: i64) -> Self {
        let mut rows = vec![0; dimension * (labels + dimension)];
        for (i, row) in rows.chunks_exact_mut(labels + dimension).enumerate() {
            row[labels + i] = modulus;
        }
        Self { dimension, labels, modulus, rows }
    }

    /// Adds a generator, given as its labels and then its coordinates. The slice is used up.
    pub(crate) fn insert(&mut self, generator: &mut [i64]) {
        let width = self.labels + self.dimension;
        for (i, row) in self.rows.chunks_exact_mut(width).enumerate().rev() {
            let pivot = self.labels + i;
            if generator[pivot] == 0 {
                continue;
            }
            let (gcd, a, b) = extended_gcd(row[pivot], generator[pivot]);
            let (c, d) = (-generator[pivot] / gcd, row[pivot] / gcd);
            // The earlier rows span the multiples of the modulus that this drops.
            for (x, y) in row[..pivot].iter_mut().zip(generator.iter_mut()) {
                let mix = |a: i64, b: i64| residue(a as i128 * *x as i128 + b as i128 * *y as i128, self.modulus);
                (*x, *y) = (mix(a, b), mix(c, d));
            }
            row[pivot] = gcd;
        }
    }

    /// The diagonal, whose product is the index in `Z^n`.
    pub(crate) fn diagonal(&self) -> impl Iterator<Item = i64> {
        (0..self.dimension).map(|i| self.rows[i * (self.labels + self.dimension + 1) + self.labels])
    }

    /// A basis of the vectors of the lattice that have only their first `rank` coordinates.
    pub(crate) fn leading_basis(&self, rank: usize) -> Vec<i64> {
        let rows = self.rows.chunks_exact(self.labels + self.dimension).take(rank);
        rows.flat_map(|row| &row[self.labels..self.labels + rank]).copied().collect()
    }

    /// Leaves the labels of a lattice vector at the start of `work`, modulo `d`.
    pub(crate) fn label(&self, vector: &[i64], work: &mut Vec<i64>) {
        work.clear();
        work.resize(self.labels, 0);
        work.extend(vector.iter().map(|x| (-x).rem_euclid(self.modulus)));
        // Adding rows until the coordinates of -vector vanish adds up the labels of the vector.
        for (i, row) in self.rows.chunks_exact(self.labels + self.dimension).enumerate().take(vector.len()).rev() {
            let pivot = self.labels + i;
            if work[pivot] != 0 {
                let times = (self.modulus - work[pivot]) / row[pivot];
                for (entry, &term) in work[..pivot].iter_mut().zip(row) {
                    *entry = residue(*entry as i128 + times as i128 * term as i128, self.modulus);
                }
            }
        }
    }
}

/// `(g, a, b)` with `g = gcd(x, y) = a x + b y`, for positive `x` and `y`. Neither `a` nor `b` exceeds them.
fn extended_gcd(x: i64, y: i64) -> (i64, i64, i64) {
    let (mut previous, mut current) = ((x, 1, 0), (y, 0, 1));
    while current.0 != 0 {
        let q = previous.0 / current.0;
        (previous, current) =
            (current, (previous.0 - q * current.0, previous.1 - q * current.1, previous.2 - q * current.2));
    }
    previous
}
