//! Elements as machine words, for [`Format::Words`](super::Format::Words).

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use crate::engine::Denominator;
use crate::field::{Fraction, NumberField};
use crate::kernel::{Column, TextBuffer};
use crate::{Error, Result};

/// The linear forms that give the coefficients over one denominator, if they fit 31 bits.
pub(super) struct Words {
    field: NumberField,
    narrow: Option<(Vec<Vec<i64>>, u64)>,
}

impl Words {
    pub(super) fn new(field: &NumberField) -> Self {
        let (forms, common) = field.cleared_coefficient_forms();
        let narrow = |x: IBig| i32::try_from(x).ok().map(i64::from);
        let forms = forms.into_iter().map(|form| form.into_iter().map(narrow).collect()).collect::<Option<_>>();
        Self { field: field.clone(), narrow: forms.zip(narrow(common.into()).map(i64::unsigned_abs)) }
    }

    /// As [`Renderer::write_pairs`](super::render::Renderer::write_pairs).
    pub(super) fn write_pairs(
        &self,
        ideal: &Denominator,
        (elements, length): (&[Column], usize),
        joint: &[u8],
        out: &mut TextBuffer,
        mut mark: impl FnMut(usize),
    ) -> Result<()> {
        let mut words = Vec::new();
        for index in 0..length {
            let coordinates = elements.iter().map(|column| column.0[index]);
            if self.in_words(ideal.scale, coordinates.clone(), &mut words).is_none() {
                words = of(&self.field, &ideal.element(self.field.degree(), coordinates))?;
            }
            write_pair(&words, joint, out, &mut mark);
        }
        Ok(())
    }

    /// Products have at most 82 bits, and the results are checked.
    fn in_words(&self, scale: u64, coordinates: impl Iterator<Item = f64> + Clone, words: &mut Vec<i64>) -> Option<()> {
        let (forms, denominator) = self.narrow.as_ref()?;
        words.clear();
        for form in forms {
            let sum: i128 =
                form.iter().zip(coordinates.clone()).map(|(&c, x)| i128::from(c) * i128::from(x as i64)).sum();
            words.push(i64::try_from(sum).ok().filter(|&word| word != i64::MIN)?);
        }
        words.push(i64::try_from(scale.checked_mul(*denominator)?).ok()?);
        let common = words
            .iter()
            .rev()
            .fold(0, |common: u64, word| if common == 1 { 1 } else { common.gcd(word.unsigned_abs()) });
        if common > 1 {
            words.iter_mut().for_each(|word| *word /= common as i64);
        }
        Some(())
    }
}

/// The numerators of the coefficients, and then their least common denominator.
pub(super) fn of(field: &NumberField, y: &Fraction) -> Result<Vec<i64>> {
    let coefficients = Fraction::from_rationals(&field.coefficients(y.numerators(), y.denominator()));
    let denominator = IBig::from(UBig::clone(coefficients.denominator()));
    let word = |x: &IBig| i64::try_from(x).ok().filter(|&word| word != i64::MIN);
    let too_large = || {
        Error::Refused(
            "a coefficient does not fit 64 bits, so the results are incomplete. Use another format".to_owned(),
        )
    };
    coefficients.numerators().iter().chain([&denominator]).map(word).collect::<Option<_>>().ok_or_else(too_large)
}

pub(super) fn write(words: &[i64], sign: i64, out: &mut TextBuffer) {
    for (index, (word, bytes)) in words.iter().zip(out.room(8 * words.len()).chunks_exact_mut(8)).enumerate() {
        bytes.copy_from_slice(&(if index + 1 < words.len() { sign * word } else { *word }).to_le_bytes());
    }
    out.length += 8 * words.len();
}

pub(super) fn write_pair(words: &[i64], joint: &[u8], out: &mut TextBuffer, mut mark: impl FnMut(usize)) {
    for sign in [1, -1] {
        write(words, sign, out);
        out.push(joint);
        mark(out.length);
    }
}
