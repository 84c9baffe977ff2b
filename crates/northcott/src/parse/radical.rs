//! Rational powers of rational numbers, which are the values of bounds.

use dashu_base::{Abs, BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::lexer::too_many_digits;
use super::{Algebra, Budget, Problem, excerpt};
use crate::limits;

/// The real number `sign(base) |base|^(1/root)`, with the least possible root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Radical {
    pub(crate) base: RBig,
    pub(crate) root: usize,
}

impl From<RBig> for Radical {
    fn from(base: RBig) -> Self {
        Self { base, root: 1 }
    }
}

impl Radical {
    pub(crate) fn into_rational(self) -> Option<RBig> {
        (self.root == 1).then_some(self.base)
    }

    fn simplified(magnitude: RBig, sign: Sign, mut root: usize, budget: &mut Budget) -> Result<Self, Problem> {
        if root > limits::ROOT {
            return Err(root_too_high());
        }
        let mut base = magnitude;
        let largest_index = root;
        for index in 2..=largest_index {
            while root.is_multiple_of(index) {
                budget.charge(16, bits(&base) / 2, bits(&base) / 2)?;
                let exact_root = |n: &UBig| Some(floor_root(n, index)).filter(|r| &r.pow(index) == n);
                let Some(numerator) = exact_root(&base.numerator().unsigned_abs()) else { break };
                let Some(denominator) = exact_root(base.denominator()) else { break };
                (base, root) = (RBig::from_parts(numerator.into(), denominator), root / index);
            }
        }
        Ok(Self { base: base * sign, root })
    }

    /// This number to an integer power.
    pub(crate) fn pow(&self, exponent: usize, budget: &mut Budget) -> Result<Self, Problem> {
        Radicals { rule: "" }.power(self.clone(), &exponent.into(), budget)
    }

    /// `floor(2^bits |self|)`.
    pub(crate) fn scaled_magnitude(&self, bits: usize) -> UBig {
        let scaled = (self.base.numerator().unsigned_abs() << (bits * self.root)) / self.base.denominator();
        floor_root(&scaled, self.root)
    }
}

/// `floor(n^(1/index))`, by Newton's method from the root of the leading half.
///
/// The library's own routine starts from a power of two, and then takes about `index` steps.
pub(crate) fn floor_root(n: &UBig, index: usize) -> UBig {
    let root_bits = n.bit_len().div_ceil(index);
    if index == 1 || n.is_zero() {
        return n.clone();
    }
    if root_bits <= 32 {
        let bit =
            |root: UBig, bit: usize| Some(&root | (UBig::ONE << bit)).filter(|r| &r.pow(index) <= n).unwrap_or(root);
        return (0..root_bits).rev().fold(UBig::ZERO, bit);
    }
    let dropped = root_bits / 2;
    let mut root = (floor_root(&(n >> (dropped * index)), index) + UBig::ONE) << dropped;
    loop {
        let next = (&root * (index - 1) + n / root.pow(index - 1)) / index;
        if next >= root {
            return root;
        }
        root = next;
    }
}

pub(super) fn bits(number: &RBig) -> usize {
    number.numerator().unsigned_abs().bit_len().max(number.denominator().bit_len())
}

/// A rational number to an integer power.
pub(super) fn rational_power(base: &RBig, exponent: &IBig, budget: &mut Budget) -> Result<RBig, Problem> {
    if base.is_zero() && exponent.sign() == Sign::Negative {
        return Err(division_by_zero());
    }
    if bits(base) == 1 {
        // Powers of 0, 1 and -1 depend only on the parity of the exponent, and on whether it is 0.
        return Ok(base.pow(if exponent.is_zero() { 0 } else { 2 - isize::from(exponent.bit(0)) }));
    }
    let exponent = i32::try_from(exponent).map_err(|_| too_many_digits())? as isize;
    let log2 = |n: &UBig| dashu_base::EstimatedLog2::log2_bounds(n).1;
    let size = log2(&base.numerator().unsigned_abs()).max(log2(base.denominator())) * exponent.abs() as f32;
    budget.charge(1, size as usize / 2, size as usize / 2)?;
    Ok(base.pow(exponent))
}

fn division_by_zero() -> Problem {
    Problem::wrong("it divides by zero")
}

fn root_too_high() -> Problem {
    Problem::PastLimit(format!("the index of a root is past the limit of {}", limits::ROOT))
}

/// The algebra of [`Radical`]s.
pub(crate) struct Radicals<'a> {
    /// What to tell a user whose expression has no such value.
    pub(crate) rule: &'a str,
}

impl Algebra for Radicals<'_> {
    type Value = Radical;

    fn number(&mut self, number: RBig) -> Radical {
        number.into()
    }

    fn name(&mut self, name: &str) -> Result<Radical, Problem> {
        Err(Problem::wrong(format!("'{}' is not a number; {}", excerpt(name, 20), self.rule)))
    }

    fn negative(&mut self, x: Radical) -> Radical {
        Radical { base: -x.base, root: x.root }
    }

    fn add(&mut self, x: Radical, y: Radical, budget: &mut Budget) -> Result<Radical, Problem> {
        let (x, y) = x.into_rational().zip(y.into_rational()).ok_or_else(|| Problem::wrong(self.rule))?;
        budget.charge(4, bits(&x), bits(&y))?;
        Ok((x + y).into())
    }

    fn multiply(&mut self, x: Radical, y: Radical, budget: &mut Budget) -> Result<Radical, Problem> {
        let root = x.root / x.root.gcd(y.root) * y.root;
        let sign = x.base.sign() * y.base.sign();
        let x = rational_power(&x.base.abs(), &(root / x.root).into(), budget)?;
        let y = rational_power(&y.base.abs(), &(root / y.root).into(), budget)?;
        budget.charge(4, bits(&x), bits(&y))?;
        Radical::simplified(x * y, sign, root, budget)
    }

    fn power(&mut self, x: Radical, exponent: &RBig, budget: &mut Budget) -> Result<Radical, Problem> {
        if x.base.sign() == Sign::Negative && !exponent.denominator().bit(0) {
            return Err(Problem::wrong(format!("an even root of a negative number is not real; {}", self.rule)));
        }
        let sign = if exponent.numerator().bit(0) { x.base.sign() } else { Sign::Positive };
        let exponent = exponent / RBig::from(x.root);
        let root = usize::try_from(exponent.denominator()).map_err(|_| root_too_high())?;
        let magnitude = rational_power(&x.base.abs(), exponent.numerator(), budget)?;
        Radical::simplified(magnitude, sign, root, budget)
    }
}
