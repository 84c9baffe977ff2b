//! From the logarithms and arguments of elements to their embeddings.

use std::f64::consts::{LOG2_E, TAU};

use fearless_simd::{Simd, dispatch, f64x8, prelude::*, u64x8};

use super::Kernel;
use super::columns::{BLOCK, Column, LANES, nearest};

/// Elements in polar form, with a column for each place.
pub(crate) struct Polar<'a> {
    pub(crate) real_places: usize,
    /// `log ‖y‖_v` on the way in, and `‖y‖_v` on the way out.
    pub(crate) sizes: &'a mut [Column],
    /// The arguments in turns. At a real place they are near a multiple of 1/2.
    pub(crate) turns: &'a [Column],
}

impl Kernel {
    /// Sets `axes` to the embedding of `scale y`. Each errs by less than `64 · 2^-53` times the size at its place.
    pub(crate) fn embed(self, polar: Polar, scale: f64, length: usize, axes: &mut [Column]) {
        dispatch!(self.level, simd => embed(simd, polar, scale, length, axes));
    }

    /// Rounds to the nearest integers, and clears the rest of the last block.
    pub(crate) fn round(self, columns: &mut [Column], length: usize) {
        dispatch!(self.level, simd => for column in columns {
            for at in (0..length).step_by(LANES) {
                column.store(at, nearest(column.load(simd, at)));
            }
            column.0[length..length + BLOCK].fill(0.0);
        });
    }
}

#[inline(always)]
fn embed<S: Simd>(simd: S, polar: Polar, scale: f64, length: usize, axes: &mut [Column]) {
    for (place, (sizes, turns)) in polar.sizes.iter_mut().zip(polar.turns).enumerate() {
        for at in (0..length).step_by(LANES) {
            let (norm, turn) = (exponential(simd, sizes.load(simd, at)), turns.load(simd, at));
            let turn = turn - nearest(turn);
            sizes.store(at, norm);
            if place < polar.real_places {
                axes[place].store(at, turn.abs().simd_gt(0.25).select(-norm, norm) * scale);
            } else {
                let (size, [cosine, sine]) = (norm.sqrt() * scale, cosine_and_sine(simd, turn));
                axes[2 * place - polar.real_places].store(at, size * cosine);
                axes[2 * place - polar.real_places + 1].store(at, size * sine);
            }
        }
    }
}

/// `Σ_{k<TERMS} x^k / (first + step k)!`.
#[inline(always)]
fn series<S: Simd, const TERMS: usize>(simd: S, x: f64x8<S>, first: usize, step: usize) -> f64x8<S> {
    const RECIPROCAL_FACTORIALS: [f64; 20] = {
        let (mut table, mut factorial, mut k) = ([1.0; 20], 1.0, 1);
        while k < 20 {
            factorial *= k as f64;
            table[k] = 1.0 / factorial;
            k += 1;
        }
        table
    };
    let mut sum = f64x8::splat(simd, 0.0);
    for k in (0..TERMS).rev() {
        sum = sum.mul_add(x, RECIPROCAL_FACTORIALS[first + step * k]);
    }
    sum
}

/// To a relative error of `4 · 2^-53`, for `|x| ≤ 700`.
#[inline(always)]
fn exponential<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    // log 2 in two parts. The first has 32 bits, so its multiples are exact.
    const LOG_2: [f64; 2] = [2_977_044_471.0 / 4_294_967_296.0, 1.908_214_929_270_587_7e-10];
    let x = x.max(-700.0).min(700.0);
    let doublings = nearest(x * LOG2_E);
    let rest = (x - doublings * LOG_2[0]) - doublings * LOG_2[1];
    let power: f64x8<S> = ((doublings + (1023 + (1u64 << 52)) as f64).bitcast::<u64x8<S>>() << 52).bitcast();
    series::<S, 14>(simd, rest, 0, 1) * power
}

/// For at most half a turn: Taylor's series at a quarter of the angle, and two doublings.
#[inline(always)]
fn cosine_and_sine<S: Simd>(simd: S, turn: f64x8<S>) -> [f64x8<S>; 2] {
    let angle = turn * (TAU / 4.0);
    let square = -(angle * angle);
    let (mut cosine, mut sine) = (series::<S, 9>(simd, square, 0, 2), angle * series::<S, 9>(simd, square, 1, 2));
    for _ in 0..2 {
        (cosine, sine) = ((cosine - sine) * (cosine + sine), (cosine + cosine) * sine);
    }
    [cosine, sine]
}
