//! Keeps the denominators whose points lie in one ideal class.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::ideals::Factors;
use super::primes::Prime;
use crate::Result;
use crate::classes::{Class, ClassGroup};
use crate::field::NumberField;

pub(crate) struct ClassFilter {
    field: NumberField,
    pub(super) group: Arc<ClassGroup>,
    wanted: Class,
    /// The classes of the primes that are small enough to come up often.
    known: Mutex<HashMap<(u64, usize), Class>>,
}

impl ClassFilter {
    pub(crate) fn new(field: &NumberField, group: Arc<ClassGroup>, wanted: Class) -> Self {
        Self { field: field.clone(), group, wanted, known: Mutex::default() }
    }

    /// The coordinates of a point generate the inverse of its denominator. So the denominator times an ideal of the
    /// wanted class must be principal.
    pub(super) fn admits(&self, denominator: &Factors) -> Result<bool> {
        let mut sum: Vec<u128> = self.wanted.iter().map(|&exponent| exponent.into()).collect();
        for (prime, power) in denominator.iter().filter(|_| !self.wanted.is_empty()) {
            sum.iter_mut()
                .zip(self.class_of(prime)?)
                .for_each(|(sum, exponent)| *sum += u128::from(exponent) * *power as u128);
        }
        Ok(sum.iter().zip(&self.group.orders).all(|(sum, &order)| sum.is_multiple_of(order.into())))
    }

    fn class_of(&self, prime: &Prime) -> Result<Class> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(class) = known().get(&prime.key()) {
            return Ok(class.clone());
        }
        let class = self.group.pari.class(&prime.ideal(&self.field)?)?;
        if prime.p < crate::tuning::CACHED_PRIMES_BELOW {
            known().insert(prime.key(), class.clone());
        }
        Ok(class)
    }
}
