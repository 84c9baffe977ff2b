//! Positive real numbers of any size, each with its accuracy.

use std::f64::consts::LN_10;
use std::fmt;

/// No more digits than this are printed.
const MOST_DIGITS: usize = 12;

/// A real number that is not negative. It prints with the digits that are known, at most 12, and may be far beyond
/// the range of a double.
#[derive(Clone, Copy, Debug)]
pub struct Approximation {
    log: f64,
    /// A bound on the error of the logarithm.
    error: f64,
}

impl Approximation {
    pub(crate) fn from_log(log: f64, error: f64) -> Self {
        Self { log, error: error + if log.is_finite() { 4.0 * f64::EPSILON * (log.abs() + 1.0) } else { 0.0 } }
    }

    pub(crate) fn times(self, other: Self) -> Self {
        Self::from_log(self.log + other.log, self.error + other.error)
    }

    pub(crate) fn power(self, exponent: f64) -> Self {
        Self::from_log(self.log * exponent, self.error * exponent.abs())
    }

    /// The number as a double, which is infinite or 0 if it is out of range.
    pub fn to_f64(self) -> f64 {
        libm::exp(self.log)
    }

    /// The significant digits that are printed. The last may be off by one.
    pub fn digits(self) -> usize {
        let mantissa = if self.log.is_finite() { libm::exp(self.log.rem_euclid(LN_10)) } else { 1.0 };
        ((1.0 - libm::log10(2.0 * mantissa * self.error)) as usize).clamp(1, MOST_DIGITS)
    }
}

impl fmt::Display for Approximation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.log == f64::NEG_INFINITY {
            return formatter.write_str("0");
        }
        let digits = formatter.precision().map_or(self.digits(), |wanted| wanted.clamp(1, self.digits()));
        let mut exponent = (self.log / LN_10).floor();
        // The mantissa can round up to 10, which the exponent of this text then shows.
        let text = format!("{:.*e}", digits - 1, libm::exp(self.log - exponent * LN_10));
        let (mantissa, carry) = text.split_once('e').unwrap_or((&text, "0"));
        exponent += carry.parse::<f64>().unwrap_or(0.0);
        if !(-5.0..digits as f64).contains(&exponent) {
            return write!(formatter, "{mantissa}e{exponent}");
        }
        let value: f64 = format!("{mantissa}e{exponent}").parse().unwrap_or(f64::NAN);
        write!(formatter, "{value:.*}", (digits as f64 - 1.0 - exponent) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_digits_are_printed() {
        let text = |value: f64, error| Approximation::from_log(value.ln(), error).to_string();
        assert_eq!(text(1.0, 0.0), "1.00000000000");
        assert_eq!(text(1234.5, 1e-2), "1.2e3");
        assert_eq!(text(1234.4, 1e-4), "1234");
        assert_eq!(text(0.009996, 1e-4), "0.0100");
        assert_eq!(text(0.0, 0.0), "0");
        assert_eq!(Approximation::from_log(1e6, 0.0).to_string(), "3.03321540e434294");
    }
}
