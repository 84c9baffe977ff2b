//! LLL reduction of an integer basis, guided by doubles.
//!
//! The doubles only choose which unimodular steps to take, so rounding can make a basis poor but never wrong.
//! There is no fused multiply-add here, so every CPU takes the same steps.

use super::dot;
use crate::tuning::LLL_QUALITY;

/// Entries stay below this, so that they can be negated and added.
const LARGEST_ENTRY: u64 = 1 << 62;

/// Size reduction gains about 40 bits a pass. More passes than this mean that rounding has taken over.
const PASSES: usize = 8;

/// Reduces the rows of a square `basis`, where the integer vector `x` stands for `Σ x_j embedding_j`.
///
/// It stops early, with a basis of the same lattice, if a step would overflow.
pub(crate) fn reduce(basis: &mut [i64], rank: usize, embedding: &[f64]) {
    let axes = embedding.len() / rank;
    let mut floats = vec![0.0; rank * (axes + rank + 2)];
    let (vectors, rest) = floats.split_at_mut(rank * axes);
    let (mu, rest) = rest.split_at_mut(rank * rank);
    let (squares, products) = rest.split_at_mut(rank);
    let mut state = Reduction { basis, rank, axes, embedding, vectors, mu, squares, products };
    (0..rank).for_each(|row| state.embed(row));

    let mut row = 0;
    // Exact LLL needs fewer steps than this for entries of one word.
    for _ in 0..1000 * rank * rank {
        if row == rank || !state.size_reduce(row) {
            return;
        }
        if row > 0 && state.is_out_of_order(row) {
            state.swap_with_previous(row);
            row -= 1;
        } else {
            row += 1;
        }
    }
}

struct Reduction<'a> {
    basis: &'a mut [i64],
    rank: usize,
    axes: usize,
    embedding: &'a [f64],
    vectors: &'a mut [f64],
    /// Gram–Schmidt coefficients, and the squared lengths of the orthogonal vectors.
    mu: &'a mut [f64],
    squares: &'a mut [f64],
    /// The products of the current row with the orthogonal vectors.
    products: &'a mut [f64],
}

impl Reduction<'_> {
    fn embed(&mut self, row: usize) {
        let vector = &mut self.vectors[row * self.axes..][..self.axes];
        vector.fill(0.0);
        for (&x, image) in self.basis[row * self.rank..][..self.rank].iter().zip(self.embedding.chunks_exact(self.axes))
        {
            vector.iter_mut().zip(image).for_each(|(sum, term)| *sum += x as f64 * term);
        }
    }

    /// Returns the squared length of the row.
    fn orthogonalise(&mut self, row: usize) -> f64 {
        let vector = &self.vectors[row * self.axes..][..self.axes];
        for (j, earlier) in self.vectors.chunks_exact(self.axes).take(row).enumerate() {
            self.products[j] = dot(vector, earlier) - dot(&self.mu[j * self.rank..][..j], self.products);
            self.mu[row * self.rank + j] = self.products[j] / self.squares[j];
        }
        let square = dot(vector, vector);
        // Cancellation can leave nothing of a short component; such a row is about to be swapped.
        self.squares[row] = (square - dot(&self.mu[row * self.rank..][..row], self.products)).max(square * 1e-30);
        square
    }

    /// Returns false on overflow.
    fn size_reduce(&mut self, row: usize) -> bool {
        let rank = self.rank;
        for _ in 0..PASSES {
            let square = self.orthogonalise(row);
            let (earlier, current) = self.basis.split_at_mut(row * rank);
            let (earlier_mu, mu) = self.mu.split_at_mut(row * rank);
            let mut changed = false;
            for j in (0..row).rev() {
                // A component far shorter than the row is mostly rounding error, and does no harm.
                if mu[j].abs() <= 0.51 || mu[j] * mu[j] * self.squares[j] < square * 1e-26 {
                    continue;
                }
                let times = (mu[j] + 0.5f64.copysign(mu[j])) as i64;
                if !subtract(&mut current[..rank], &earlier[j * rank..][..rank], times) {
                    return false;
                }
                mu.iter_mut().zip(&earlier_mu[j * rank..][..j]).for_each(|(x, y)| *x -= times as f64 * y);
                changed = true;
            }
            if !changed {
                return true;
            }
            self.embed(row);
        }
        self.orthogonalise(row);
        true
    }

    fn is_out_of_order(&self, row: usize) -> bool {
        let mu = self.mu[row * self.rank + row - 1];
        self.squares[row] < (LLL_QUALITY - mu * mu) * self.squares[row - 1]
    }

    fn swap_with_previous(&mut self, row: usize) {
        let (previous, current) = self.basis[(row - 1) * self.rank..][..2 * self.rank].split_at_mut(self.rank);
        previous.swap_with_slice(current);
        let (previous, current) = self.vectors[(row - 1) * self.axes..][..2 * self.axes].split_at_mut(self.axes);
        previous.swap_with_slice(current);
    }
}

/// Subtracts `times * other` from `row`, unless that would overflow.
fn subtract(row: &mut [i64], other: &[i64], times: i64) -> bool {
    let difference = |x: i64, y: i64| x as i128 - times as i128 * y as i128;
    let fits = row.iter().zip(other).all(|(&x, &y)| difference(x, y).unsigned_abs() < LARGEST_ENTRY.into());
    if fits {
        row.iter_mut().zip(other).for_each(|(x, &y)| *x = difference(*x, y) as i64);
    }
    fits
}
