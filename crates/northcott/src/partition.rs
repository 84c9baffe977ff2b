//! The rule that deals points out to shards, and to the pieces of a job folder.
//!
//! This is a stored format: `docs/shards.md` defines version 1, and no constant here may change within it. It uses
//! only integers that belong to the point and the job, so no route, CPU or rounding can move a point.

use std::sync::Arc;

use dashu_base::RemEuclid;
use dashu_int::IBig;

use crate::field::NumberField;
use crate::{Error, Result};

/// Fingerprints are residues modulo this prime.
const PRIME: u64 = (1 << 61) - 1;

/// The fractional parts of the golden ratio and of √2, times `2^64`: one for shards and one for pieces.
const ROTATIONS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0x6a09_e667_f3bc_c909];

/// The most shards, and the most pieces of one.
pub(crate) const MOST_PARTS: u64 = 1_000_000;

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Shard `number` of `count`, from 1.
    pub(crate) fn shard(number: u64, count: u64) -> Result<Self> {
        if !(1..=count).contains(&number) || count > MOST_PARTS {
            return Err(Error::Input(format!("the shard {number}/{count} must have 1 <= i <= k <= {MOST_PARTS}")));
        }
        Ok(Self { index: number - 1, count })
    }
}

/// The finishing step of the generator SplitMix64.
pub(crate) fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// The key of a list, from the key of all but its last item. That of the empty list is 0.
pub(crate) fn extend(key: u64, item: u64) -> u64 {
    mix(key.wrapping_add(item).wrapping_add(ROTATIONS[0]))
}

/// A shard and a piece of it. The default is the whole job.
#[derive(Clone, Default)]
pub(crate) struct Partitions(Option<Arc<Rule>>);

struct Rule {
    parts: [Part; 2],
    dimension: usize,
    largest_norm: u64,
    unit_rank: u64,
    is_integral: bool,
    /// The fingerprint of each element of the integral basis.
    fingerprints: Vec<u64>,
}

impl Partitions {
    /// `dimension` and `largest_norm` are those of the space that the engine lists.
    pub(crate) fn new(
        field: &NumberField,
        parts: [Part; 2],
        dimension: usize,
        largest_norm: u64,
        is_integral: bool,
    ) -> Self {
        if parts == [Part::WHOLE; 2] {
            return Self(None);
        }
        let residue = |x: &IBig| u64::try_from(x.rem_euclid(IBig::from(PRIME))).unwrap_or_default();
        let forms = field.coefficient_forms();
        // The coefficients in the generator, cleared by their common denominator, each with a fixed weight.
        let common = crate::field::least_common_multiple(forms.iter().map(|form| form.denominator()));
        let cleared: Vec<_> = forms.iter().map(|form| form.cleared_by(&common)).collect();
        let fingerprint = |j: usize| residue(&cleared.iter().zip(1..).map(|(form, i)| &form[j] * mix(i)).sum());
        let fingerprints = (0..field.degree()).map(fingerprint).collect();
        Self(Some(Arc::new(Rule {
            parts,
            dimension,
            largest_norm,
            unit_rank: field.places() as u64 - 1,
            is_integral,
            fingerprints,
        })))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.0.is_none()
    }

    /// The number of parts that the job is cut into.
    pub(crate) fn count(&self) -> u64 {
        self.0.as_ref().map_or(1, |rule| rule.parts[0].count * rule.parts[1].count)
    }

    /// Whether this part has the few points that come from no table.
    pub(crate) fn has_first_points(&self) -> bool {
        self.0.as_ref().is_none_or(|rule| rule.parts.iter().all(|part| part.index == 0))
    }

    /// Whether any point with a denominator of this norm can be in this part.
    pub(crate) fn has_norm(&self, norm: u64) -> bool {
        self.0.as_ref().is_none_or(|rule| (0..2).all(|level| rule.offset(level, norm) < rule.spread(level, norm)))
    }

    /// Whether only some of them are.
    pub(crate) fn splits_norm(&self, norm: u64) -> bool {
        self.0.as_ref().is_some_and(|rule| (0..2).any(|level| rule.spread(level, norm) > 1))
    }

    /// The share of them that is.
    pub(crate) fn share_of_norm(&self, norm: u64) -> f64 {
        self.0.as_ref().map_or(1.0, |rule| 1.0 / (rule.spread(0, norm) * rule.spread(1, norm)) as f64)
    }

    /// Whether the points with this norm and key are in this part. For N = 1 the key is that of the exponents of
    /// their cell, and otherwise that of the fingerprints of their first coordinates.
    pub(crate) fn has(&self, norm: u64, key: u64) -> bool {
        self.0.as_ref().is_none_or(|rule| {
            (0..2).all(|level| {
                extend(key, 2 * norm + level as u64) % rule.spread(level, norm) == rule.offset(level, norm)
            })
        })
    }

    /// How many of the first coordinates make the key, for N above 1. The last before the 1 never does.
    pub(crate) fn depth(&self) -> usize {
        self.0
            .as_ref()
            .map_or(0, |rule| (rule.dimension - 1).min(16usize.div_ceil(rule.largest_norm.max(1).ilog2() as usize + 1)))
    }

    /// The fingerprint of `±y`, from the coordinates of the algebraic integer `N(b) y / multiplier`. Those are below
    /// `2^51`, so that the sum fits.
    pub(crate) fn fingerprint(&self, coordinates: &[f64], multiplier: u64) -> u64 {
        let Some(rule) = &self.0 else { return 0 };
        let sum: i128 = coordinates
            .iter()
            .zip(&rule.fingerprints)
            .map(|(&x, &weight)| i128::from(x as i64) * i128::from(weight))
            .sum();
        let residue = (sum.unsigned_abs() % u128::from(PRIME) * u128::from(multiplier) % u128::from(PRIME)) as u64;
        residue.min(PRIME - residue)
    }
}

impl Rule {
    /// The number of parts over which the points of one norm are spread.
    fn spread(&self, level: usize, norm: u64) -> u64 {
        let count = self.parts[level].count;
        // Small norms have more points, and the more so the higher the rank.
        let by_size = (self.largest_norm * self.unit_rank.pow(2)).div_ceil(64 * norm);
        // A small bound has too few norms to go round.
        let by_bound = if self.dimension > 1 { (4096 + 32 * count).div_ceil(self.largest_norm.max(1)) } else { 1 };
        if self.is_integral && (self.dimension > 1 || self.unit_rank > 0) {
            count
        } else {
            by_size.max(by_bound).min(count)
        }
    }

    /// How far this part is after the first of those.
    fn offset(&self, level: usize, norm: u64) -> u64 {
        let Part { index, count } = self.parts[level];
        let first = ((u128::from(norm.wrapping_mul(ROTATIONS[level])) * u128::from(count)) >> 64) as u64;
        if index >= first { index - first } else { index + count - first }
    }
}
