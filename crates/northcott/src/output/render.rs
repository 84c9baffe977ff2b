//! Writes elements as polynomials in the user's generator: in doubles where they are exact, and otherwise in big
//! integers.

use dashu_int::{IBig, UBig};

use crate::engine::{Denominator, Job};
use crate::field::{Fraction, NumberField, largest_bits, write_polynomial};
use crate::kernel::{Coefficient, Column, EXACT_BELOW, Kernel, Terms, TextBuffer};
use crate::primes::prime_powers;

/// A larger common denominator would be slow to factor, and leaves too few bits for the ideal's.
const DENOMINATOR_BITS: usize = 36;

pub(super) struct Renderer {
    field: NumberField,
    kernel: Kernel,
    /// Highest power first. Absent if the field's polynomial makes them too large for doubles.
    powers: Option<Vec<Power>>,
    /// The text of an element is about this long, at most.
    pub(super) typical_bytes: usize,
}

/// How to find the coefficient of one power of the generator.
struct Power {
    form: Vec<f64>,
    denominator: f64,
    primes: Vec<f64>,
    suffix: String,
}

impl Power {
    fn new(form: &Fraction, exponent: usize, generator: &str) -> Option<Self> {
        if largest_bits(form.numerators()) > 50 || form.denominator() >> DENOMINATOR_BITS > UBig::ZERO {
            return None;
        }
        let denominator = u64::try_from(form.denominator()).ok()?;
        Some(Self {
            form: form.numerators().iter().map(|c| c.to_f64().value()).collect(),
            denominator: denominator as f64,
            primes: prime_powers(denominator).flat_map(|(p, count)| (0..count).map(move |_| p as f64)).collect(),
            suffix: match exponent {
                0 => String::new(),
                1 => format!("*{generator}"),
                _ => format!("*{generator}^{exponent}"),
            },
        })
    }
}

impl Renderer {
    pub(super) fn new(job: &Job) -> Self {
        let (field, generator) = (&job.field, job.field.generator_name());
        let on_short_basis =
            |form: &Fraction| Fraction::new(form.numerators()[..job.basis.rank].to_vec(), form.denominator().clone());
        let forms: Vec<Fraction> = field.coefficient_forms().iter().map(on_short_basis).collect();
        let powers = forms.iter().enumerate().rev().map(|(exponent, form)| Power::new(form, exponent, generator));
        let bound_bits = (job.largest_norm + 1).ilog2() as usize;
        Self {
            field: field.clone(),
            kernel: job.kernel,
            powers: powers.collect::<Option<_>>().filter(|_| !job.tuning.always_wide),
            typical_bytes: forms.iter().map(|form| 8 + generator.len() + (form.bits() + bound_bits) * 6 / 10).sum(),
        }
    }

    pub(super) fn scratch(&self) -> Terms {
        Terms::new(self.field.degree())
    }

    /// Appends `y` and `-y` for each non-zero `y`, given as `d y` on the short basis. After each comes the joint,
    /// and a call of `mark` with the length of the text.
    pub(super) fn write_pairs(
        &self,
        ideal: &Denominator,
        (elements, length): (&[Column], usize),
        joint: &[u8],
        terms: &mut Terms,
        out: &mut TextBuffer,
        mut mark: impl FnMut(usize),
    ) {
        if self.render_terms(ideal, elements, length, terms) {
            return self.kernel.write_elements(terms, length, joint, out, mark);
        }
        let scale = UBig::from(ideal.scale);
        for index in 0..length {
            let numerators: Vec<IBig> = elements.iter().map(|column| IBig::from(column.0[index] as i64)).collect();
            self.write_pair_plainly(&numerators, &scale, joint, out, &mut mark);
        }
    }

    /// The same for one element, in big integers.
    pub(super) fn write_pair_plainly(
        &self,
        numerators: &[IBig],
        denominator: &UBig,
        joint: &[u8],
        out: &mut TextBuffer,
        mut mark: impl FnMut(usize),
    ) {
        let (mut coefficients, mut text) = (self.field.coefficients(numerators, denominator), String::new());
        for _ in 0..2 {
            text.clear();
            write_polynomial(&mut text, &coefficients, self.field.generator_name());
            out.push(text.as_bytes());
            out.push(joint);
            mark(out.length);
            coefficients.iter_mut().for_each(|c| *c = -std::mem::take(c));
        }
    }

    /// Returns false, and does nothing, if the numbers are too large for the kernel.
    fn render_terms(&self, ideal: &Denominator, elements: &[Column], length: usize, terms: &mut Terms) -> bool {
        let Some(powers) = &self.powers else { return false };
        let largest: Vec<f64> = elements.iter().map(|column| self.kernel.largest(column, length)).collect();
        let numerator = |power: &Power| power.form.iter().zip(&largest).map(|(c, x)| c.abs() * x).sum::<f64>();
        let numerator = powers.iter().map(numerator).fold(0.0, f64::max);
        let denominator = powers.iter().map(|power| power.denominator).fold(0.0, f64::max) * ideal.scale as f64;
        if numerator.max(denominator) >= EXACT_BELOW / 2.0
            || !terms.start(numerator, denominator, powers[0].suffix.len())
        {
            return false;
        }
        for Power { form, denominator, primes, suffix } in powers {
            let (denominator, primes) = (denominator * ideal.scale as f64, [&primes[..], &ideal.scale_primes]);
            self.kernel.add_terms(
                terms,
                &Coefficient { form, denominator, primes, suffix: suffix.as_bytes() },
                elements,
                length,
            );
        }
        true
    }
}
