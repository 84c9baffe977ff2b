//! Renders a batch of elements, each followed by its negative.
//!
//! The work goes one power of the generator at a time: cancel the fractions, and write each term to a slot of its
//! own. A last pass strings the slots together, once for each sign.

use fearless_simd::{Simd, dispatch, f64x8, prelude::*};

use super::columns::{Column, LANES, blocks, linear_form, nearest};
use super::{Kernel, TextBuffer};
use crate::tuning::BATCH;

/// A slot starts with `" + "`.
const SIGN_BYTES: usize = 3;
const SUFFIX_BYTES: usize = 16;

/// Any offset that fits a byte, and a suffix after it. Writing into this much needs no further bounds checks.
const SLOT_WINDOW: usize = 256 + SUFFIX_BYTES;

/// The coefficient of one power of the generator: `form · x / denominator`, for coordinates `x`.
pub(crate) struct Coefficient<'a> {
    /// Its values, like the denominator, are below `EXACT_BELOW`.
    pub(crate) form: &'a [f64],
    pub(crate) denominator: f64,
    /// The prime factors of the denominator, with repeats, in two lists.
    pub(crate) primes: [&'a [f64]; 2],
    /// Such as `*a^2`, and empty for the constant term.
    pub(crate) suffix: &'a [u8],
}

/// The rendered terms of a batch, highest power first.
pub(crate) struct Terms {
    stride: usize,
    powers: usize,
    slots: Vec<u8>,
    /// For each power and element: the bytes in the slot, or 0 for a zero term, and whether it is negative.
    shapes: Vec<[(u8, bool); BATCH]>,
    fractions: Vec<Column>,
}

impl Terms {
    pub(crate) fn new(degree: usize) -> Self {
        let slots = vec![0; degree * BATCH * 64 + SLOT_WINDOW];
        Self { stride: 64, powers: 0, slots, shapes: vec![[(0, false); BATCH]; degree], fractions: Column::zeros(2) }
    }

    /// Starts a batch with these largest parts. Returns false if its terms might not fit the slots.
    pub(crate) fn start(&mut self, numerator: f64, denominator: f64, suffix: usize) -> bool {
        let digits = |number: f64| (number as u64).max(1).ilog10() as usize + 1;
        let longest = SIGN_BYTES + digits(numerator) + 1 + digits(denominator) + suffix;
        (self.stride, self.powers) = (if longest <= 32 { 32 } else { 64 }, 0);
        suffix <= SUFFIX_BYTES && longest <= 64
    }
}

impl Kernel {
    /// Renders the next lower power's term of each element.
    pub(crate) fn add_terms(self, terms: &mut Terms, coefficient: &Coefficient, elements: &[Column], length: usize) {
        dispatch!(self.level, simd => {
            cancel(simd, coefficient, elements, length, &mut terms.fractions);
            write_slots(terms, coefficient.suffix, length);
        });
        terms.powers += 1;
    }

    /// Appends each element, none of which is zero, and its negative. After each comes the joint, and a call of
    /// `mark` with the length of the text.
    pub(crate) fn write_elements(
        self,
        terms: &Terms,
        length: usize,
        joint: &[u8],
        out: &mut TextBuffer,
        mut mark: impl FnMut(usize),
    ) {
        let before = out.length;
        let room = out.room(2 * length * (terms.powers * terms.stride + joint.len()));
        let mark = |at| mark(before + at);
        out.length += dispatch!(self.level, _simd => match terms.stride {
            32 => string_together::<32>(terms, length, joint, room, mark),
            _ => string_together::<64>(terms, length, joint, room, mark),
        });
    }
}

/// Leaves numerators and denominators in lowest terms in `fractions`.
#[inline(always)]
fn cancel<S: Simd>(simd: S, coefficient: &Coefficient, elements: &[Column], length: usize, fractions: &mut [Column]) {
    for at in blocks(length) {
        let mut numerators = linear_form(simd, coefficient.form, elements, at);
        let mut denominators = [f64x8::splat(simd, coefficient.denominator); 4];
        for primes in coefficient.primes {
            for &prime in primes {
                let inverse = 1.0 / prime;
                for (numerator, denominator) in numerators.iter_mut().zip(&mut denominators) {
                    let quotient = nearest(*numerator * inverse);
                    let divides = (quotient * prime).simd_eq(*numerator);
                    *numerator = divides.select(quotient, *numerator);
                    *denominator = divides.select(nearest(*denominator * inverse), *denominator);
                }
            }
        }
        for (part, (numerator, denominator)) in numerators.into_iter().zip(denominators).enumerate() {
            fractions[0].store(at + part * LANES, numerator);
            fractions[1].store(at + part * LANES, denominator);
        }
    }
}

#[inline(always)]
fn write_slots(terms: &mut Terms, suffix: &[u8], length: usize) {
    // After a coefficient of 1, which is not written, the suffix loses its `*`.
    let mut suffixes = [[0; SUFFIX_BYTES]; 2];
    suffixes[0][..suffix.len()].copy_from_slice(suffix);
    suffixes[1][..suffix.len().saturating_sub(1)].copy_from_slice(suffix.get(1..).unwrap_or_default());
    let (stride, has_suffix) = (terms.stride, !suffix.is_empty());
    let slots = &mut terms.slots[terms.powers * BATCH * stride..];
    let fractions = terms.fractions[0].0.iter().zip(&terms.fractions[1].0);
    for (i, ((&numerator, &denominator), shape)) in
        fractions.zip(&mut terms.shapes[terms.powers]).take(length).enumerate()
    {
        let slot = &mut slots[i * stride..][..SLOT_WINDOW];
        let (top, bottom) = (magnitude(numerator), magnitude(denominator));
        slot[..4].copy_from_slice(b" +  ");
        let is_implied = has_suffix & (top == 1) & (bottom == 1);
        let mut end = write_number(slot, SIGN_BYTES as u8, top) - u8::from(is_implied);
        slot[usize::from(end)] = b'/';
        end = std::hint::select_unpredictable(bottom == 1, end, write_number(slot, end + 1, bottom));
        slot[usize::from(end)..][..SUFFIX_BYTES].copy_from_slice(&suffixes[usize::from(is_implied)]);
        end += suffix.len() as u8 - u8::from(is_implied);
        *shape = (std::hint::select_unpredictable(top == 0, 0, end), numerator < 0.0);
    }
}

/// The absolute value of an integer below `2^52`, read off the mantissa. A cast would also check for overflow.
#[inline(always)]
fn magnitude(integer: f64) -> u64 {
    (integer.abs() + (1u64 << 52) as f64).to_bits() & ((1 << 52) - 1)
}

/// The four digits of each number below 10,000, as bytes from 0 to 9, first digit lowest.
static DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

/// Writes a number below `10^16`, and up to seven bytes of rubbish. Returns where the number ends.
#[inline(always)]
fn write_number(slot: &mut [u8], at: u8, number: u64) -> u8 {
    const ASCII: u64 = u64::from_le_bytes([b'0'; 8]);
    let eight_digits =
        |n: u64| u64::from(DIGITS[(n / 10_000) as usize]) | u64::from(DIGITS[(n % 10_000) as usize]) << 32;
    let mut write_leading = |digits: u64| {
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        slot[usize::from(at)..][..8].copy_from_slice(&(digits >> (8 * zeros) | ASCII).to_le_bytes());
        at + 8 - zeros as u8
    };
    if number < 100_000_000 {
        return write_leading(eight_digits(number));
    }
    let at = write_leading(eight_digits(number / 100_000_000));
    slot[usize::from(at)..][..8].copy_from_slice(&(eight_digits(number % 100_000_000) | ASCII).to_le_bytes());
    at + 8
}

#[inline(always)]
fn string_together<const STRIDE: usize>(
    terms: &Terms,
    length: usize,
    joint: &[u8],
    room: &mut [u8],
    mut mark: impl FnMut(usize),
) -> usize {
    let mut short_joint = [0; 16];
    short_joint.iter_mut().zip(joint).for_each(|(copy, &byte)| *copy = byte);
    let (shapes, slots) = (&terms.shapes[..terms.powers], &terms.slots[..]);
    let mut at = 0;
    for i in 0..length.min(BATCH) {
        let leading = shapes.iter().position(|shape| shape[i].0 != 0).unwrap_or(0);
        for is_negated in [false, true] {
            let (bytes, is_negative) = shapes[leading][i];
            room[at] = b'-';
            at += usize::from(is_negative != is_negated);
            room[at..][..STRIDE].copy_from_slice(&slots[(leading * BATCH + i) * STRIDE + SIGN_BYTES..][..STRIDE]);
            at += usize::from(bytes) - SIGN_BYTES;
            for (power, shape) in shapes.iter().enumerate().skip(leading + 1) {
                let (bytes, is_negative) = shape[i];
                let term = &mut room[at..][..STRIDE];
                term.copy_from_slice(&slots[(power * BATCH + i) * STRIDE..][..STRIDE]);
                term[1] = b'+' + (b'-' - b'+') * u8::from(is_negative != is_negated);
                at += usize::from(bytes);
            }
            if joint.len() <= short_joint.len() {
                room[at..][..short_joint.len()].copy_from_slice(&short_joint);
            } else {
                room[at..][..joint.len()].copy_from_slice(joint);
            }
            at += joint.len();
            mark(at);
        }
    }
    at
}
