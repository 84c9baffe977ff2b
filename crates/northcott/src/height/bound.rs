//! Bounds on the height, on its three scales.

use std::cmp::Ordering;
use std::str::FromStr;

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Interval, log_of, refine};
use crate::parse::{Budget, Radical, Radicals, evaluate, parse};
use crate::{Error, Result, limits};

/// A way to measure the height of a point over a field of degree `n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scale {
    /// `H_K`, as in Krumm's paper. It depends on the field.
    Relative,
    /// `H = H_K^(1/n)`, which does not depend on the field.
    Absolute,
    /// `log H`.
    Logarithmic,
}

impl Scale {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Relative => "relative",
            Self::Absolute => "absolute",
            Self::Logarithmic => "logarithmic",
        }
    }
}

/// An inclusive, exact bound on the height, together with its [`Scale`].
///
/// No bare number converts to it, so a bound always says which height it means: make one from a
/// [`RelativeBound`], an [`AbsoluteBound`] or a [`LogBound`].
///
/// ```compile_fail
/// # let field = northcott::NumberField::rationals().unwrap();
/// northcott::points(&field, 2, 20);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    scale: Scale,
    value: Radical,
}

macro_rules! scaled_bound {
    ($(#[$doc:meta])* $name:ident, $scale:expr) => {
        $(#[$doc])*
        ///
        /// It comes from an integer, from a [`Rational`](crate::Rational), or from text that is a rational number
        /// or a rational power of one: `19.5`, `39/2`, `1e6`, `5^(1/3)`, `sqrt(2)`. A decimal is exact.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(Bound);

        impl From<u64> for $name {
            fn from(value: u64) -> Self {
                RBig::from(value).into()
            }
        }

        impl From<RBig> for $name {
            fn from(value: RBig) -> Self {
                Self(Bound { scale: $scale, value: value.into() })
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Bound::parse(text, $scale).map(Self)
            }
        }

        impl From<$name> for Bound {
            fn from(bound: $name) -> Self {
                bound.0
            }
        }
    };
}

scaled_bound!(
    /// An inclusive bound on the relative height `H_K`.
    RelativeBound,
    Scale::Relative
);
scaled_bound!(
    /// An inclusive bound on the absolute height `H = H_K^(1/n)`.
    AbsoluteBound,
    Scale::Absolute
);
scaled_bound!(
    /// An inclusive bound on the absolute logarithmic height `log H`.
    LogBound,
    Scale::Logarithmic
);

impl Bound {
    /// Reads a bound whose scale is known only at run time.
    ///
    /// # Errors
    /// [`Error::Input`] unless the text is a rational number or a rational power of one.
    pub fn parse(text: &str, scale: Scale) -> Result<Self> {
        let rule = "a bound is a rational number or a rational power of one, such as 20, 19.5, 1e6 or 5^(1/3)";
        let is_logarithmic = ["log", "ln", "exp", "e^"].iter().any(|word| text.contains(word));
        let rule = if is_logarithmic {
            "for log H <= log(10) give 10 with --absolute, and for H <= exp(3) give 3 with --log"
        } else {
            rule
        };
        let read = || evaluate(&parse(text, &[])?, &mut Radicals { rule }, &mut Budget::default());
        Ok(Self { scale, value: read().map_err(|fault| fault.explain("bound", text))? })
    }

    /// The scale on which it was given.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The same bound on any scale, to about 14 digits, over a field of this degree. A negative one counts as 0.
    ///
    /// # Errors
    /// [`Error::Refused`] if, as a relative height, it has over 100,000 digits.
    pub fn to_f64(&self, degree: usize, scale: Scale) -> Result<f64> {
        let log = self.threshold(degree)?.log();
        Ok(match scale {
            Scale::Relative => libm::exp(log),
            Scale::Absolute => libm::exp(log / degree as f64),
            Scale::Logarithmic => log / degree as f64,
        })
    }

    /// The bound on `H_K` over a field of this degree.
    pub(crate) fn threshold(&self, degree: usize) -> Result<Threshold> {
        let too_large =
            || Error::Refused(format!("as a relative height, the bound has over {} digits", limits::DIGITS));
        let (sign, is_zero) = (self.value.base.sign(), self.value.base.is_zero());
        let form = match self.scale {
            _ if sign == Sign::Negative => Form::Radical(RBig::ZERO.into()),
            Scale::Relative => Form::Radical(self.value.clone()),
            Scale::Absolute => Form::Radical(self.value.pow(degree, &mut Budget::default()).map_err(|_| too_large())?),
            Scale::Logarithmic if is_zero => Form::Radical(RBig::ONE.into()),
            Scale::Logarithmic if self.value.scaled_magnitude(0) * degree > UBig::from(limits::DIGITS * 2) => {
                return Err(too_large());
            }
            Scale::Logarithmic => Form::Exponential { log: self.value.clone(), degree },
        };
        Ok(Threshold(form))
    }
}

/// A bound on `H_K` over a particular field: a real number that is never negative.
///
/// Either some power of it is rational, or it is transcendental (Lindemann). So it can equal a height only if it
/// is an integer; see `docs/exactness.md`.
#[derive(Clone, Debug)]
pub(crate) struct Threshold(Form);

#[derive(Clone, Debug)]
enum Form {
    Radical(Radical),
    /// `exp(degree log)`, for a positive `log`.
    Exponential {
        log: Radical,
        degree: usize,
    },
}

/// Equal numbers have the same text, which job folders rely on.
impl std::fmt::Display for Threshold {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let text = |Radical { base, root }: &Radical| {
            if *root == 1 { base.to_string() } else { format!("({base})^(1/{root})") }
        };
        match &self.0 {
            Form::Radical(radical) => formatter.write_str(&text(radical)),
            Form::Exponential { log, degree } => write!(formatter, "exp({degree}*{})", text(log)),
        }
    }
}

impl Threshold {
    pub(crate) fn enclose(&self, bits: usize) -> Result<Interval> {
        let enclose = |radical: &Radical| {
            let low = IBig::from(radical.scaled_magnitude(bits));
            Interval { high: &low + 1, low, bits }
        };
        match &self.0 {
            Form::Radical(radical) => Ok(enclose(radical)),
            Form::Exponential { log, degree } => enclose(log).times(&Interval::exactly(*degree)).exp(),
        }
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(&self.0, Form::Radical(radical) if radical.root == 1 && radical.base.is_int())
    }

    pub(crate) fn floor(&self) -> Result<UBig> {
        match &self.0 {
            Form::Radical(radical) => Ok(radical.scaled_magnitude(0)),
            Form::Exponential { .. } => refine(|bits| Ok(self.enclose(bits)?.floor().map(UnsignedAbs::unsigned_abs))),
        }
    }

    /// The logarithm, roughly, at little cost however large the number is.
    pub(crate) fn log(&self) -> f64 {
        let log =
            |x: &Radical| (log_of(&x.base.numerator().unsigned_abs()) - log_of(x.base.denominator())) / x.root as f64;
        match &self.0 {
            Form::Radical(radical) => log(radical),
            Form::Exponential { log: exponent, degree } => libm::exp(log(exponent)) * *degree as f64,
        }
    }

    /// How an integer compares with the threshold.
    pub(crate) fn compare_integer(&self, integer: &UBig) -> Result<Ordering> {
        let tie = if self.is_integer() { Ordering::Equal } else { Ordering::Less };
        Ok(integer.cmp(&self.floor()?).then(tie))
    }
}
