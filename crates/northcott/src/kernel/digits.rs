//! The decimal digits of eight numbers at once.

use fearless_simd::{Simd, f64x8, prelude::*, u16x32, u32x16, u64x8};

use super::columns::{LANES, nearest};

const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Each number as the text of its leading digits, and then perhaps eight more.
pub(super) struct Digits<S: Simd> {
    leading: [u64; LANES],
    leading_length: [u64; LANES],
    trailing: [u64; LANES],
    pub(super) length: u64x8<S>,
}

impl<S: Simd> Digits<S> {
    /// For integers from 0 to `2^51`, which are below `10^8` unless `is_long`.
    #[inline(always)]
    pub(super) fn new(simd: S, numbers: f64x8<S>, is_long: bool) -> Self {
        if !is_long {
            let (leading, length) = without_leading_zeros(simd, numbers);
            return Self { leading, leading_length: [0; LANES], trailing: [0; LANES], length };
        }
        let high = (numbers / 1e8).floor();
        let (low, has_high) = (numbers - high * 1e8, high.simd_gt(0.0));
        let (leading, length) = without_leading_zeros(simd, has_high.select(high, low));
        let trailing = (eight_digits(low) | ASCII_ZEROS).to_array();
        Self { leading, leading_length: length.to_array(), trailing, length: has_high.select(length + 8, length) }
    }

    /// Writes one of the numbers, and then rubbish, up to 24 bytes in all.
    #[inline(always)]
    pub(super) fn write(&self, lane: usize, out: &mut [u8], is_long: bool) {
        out[..8].copy_from_slice(&self.leading[lane].to_le_bytes());
        if is_long {
            out[self.leading_length[lane] as usize % 16..][..8].copy_from_slice(&self.trailing[lane].to_le_bytes());
        }
    }
}

/// The text and the length of numbers below `10^8`.
#[inline(always)]
fn without_leading_zeros<S: Simd>(simd: S, numbers: f64x8<S>) -> ([u64; LANES], u64x8<S>) {
    let digits = eight_digits(numbers);
    // The bits below the lowest set one. The last digit counts as set, so that zero keeps one.
    let marked = digits | 1 << 56;
    let zero_bits = (!marked & (marked - 1)).count_ones() & 56;
    (((digits >> zero_bits) | ASCII_ZEROS).to_array(), u64x8::splat(simd, 8) - (zero_bits >> 3))
}

/// The digits of numbers below `10^8` as bytes from 0 to 9, the first digit lowest.
///
/// Each step halves the lanes. The multipliers divide exactly: `5243 / 2^19` by 100 below 10,000, and
/// `103 / 2^10` by 10 below 100.
#[inline(always)]
fn eight_digits<S: Simd>(numbers: f64x8<S>) -> u64x8<S> {
    let high = nearest((numbers - 4999.5) * 1e-4);
    let fours: u32x16<S> = (integer_bits(high) | integer_bits(numbers - high * 1e4) << 32).bitcast();
    let hundreds = (fours * 5243) >> 19;
    let twos: u16x32<S> = (hundreds | (fours - hundreds * 100) << 16).bitcast();
    let tens = (twos * 103) >> 10;
    (tens | (twos - tens * 10) << 8).bitcast()
}

/// An integer from 0 to `2^32`, read off the mantissa. AVX2 has no instruction for this.
#[inline(always)]
fn integer_bits<S: Simd>(integers: f64x8<S>) -> u64x8<S> {
    (integers + (1u64 << 52) as f64).bitcast::<u64x8<S>>() & 0xffff_ffff
}
