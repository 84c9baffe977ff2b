//! The conditions that keep only some of the results.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::entry::{Entry, Marks, compare_coefficients};
use crate::Result;
use crate::field::{Fraction, NumberField, combination, dot};

/// The filters that a user asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    pub(crate) integral: bool,
    pub(crate) primitive: bool,
    pub(crate) up_to_galois: bool,
}

pub(super) struct Filter {
    field: NumberField,
    integral: bool,
    /// For each maximal subfield, linear forms that vanish just there.
    subfields: Vec<Vec<Vec<IBig>>>,
    automorphisms: Vec<Vec<Vec<IBig>>>,
}

impl Filter {
    pub(super) fn new(field: &NumberField, conditions: Conditions) -> Result<Self> {
        Ok(Self {
            field: field.clone(),
            integral: conditions.integral,
            subfields: if conditions.primitive { field.pari().maximal_subfields()? } else { Vec::new() },
            automorphisms: if conditions.up_to_galois { field.pari().automorphisms()? } else { Vec::new() },
        })
    }

    pub(super) fn marks(&self, y: &Fraction) -> Marks {
        let mut marks = Marks::default();
        for (index, forms) in self.subfields.iter().enumerate() {
            marks.subfields |= u128::from(forms.iter().all(|form| dot(form, y.numerators()).is_zero())) << index;
        }
        if self.automorphisms.len() > 1 {
            let coefficients = |numerators: &[IBig]| self.field.coefficients(numerators, y.denominator());
            let own = coefficients(y.numerators());
            for (index, automorphism) in self.automorphisms.iter().enumerate() {
                match compare_coefficients(&coefficients(&combination(automorphism, y.numerators())), &own) {
                    Ordering::Less => marks.lowered_by |= 1 << index,
                    Ordering::Greater => marks.raised_by |= 1 << index,
                    Ordering::Equal => {}
                }
            }
        }
        marks
    }

    /// Whether a result passes, given its coordinates before the last 1.
    pub(super) fn keeps<'a>(&self, leading: impl Iterator<Item = &'a Entry>) -> bool {
        let (mut subfields, mut undecided) = ((1 << self.subfields.len()) - 1, u128::MAX);
        for Entry { marks, element, .. } in leading {
            // The first coordinate that an automorphism moves decides whether the image comes earlier.
            if marks.lowered_by & undecided != 0 || (self.integral && !element.value().denominator().is_one()) {
                return false;
            }
            undecided &= !marks.raised_by;
            subfields &= marks.subfields;
        }
        subfields == 0
    }
}
