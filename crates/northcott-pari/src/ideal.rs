//! Integral ideals.

use dashu_int::{IBig, UBig};

use crate::call::call;
use crate::value::Value;
use crate::{Field, Matrix, Result};

/// A non-zero integral ideal of a [`Field`].
#[derive(Clone, Debug)]
pub struct Ideal(pub(crate) Value);

/// A prime ideal of a [`Field`].
#[derive(Clone, Debug)]
pub struct PrimeIdeal {
    value: Value,
    /// The degree of the residue field.
    pub degree: u32,
    /// With the rational prime, this generates the ideal.
    pub generator: Vec<IBig>,
}

impl Field {
    /// The ideal that integral elements, not all zero, generate.
    pub fn ideal(&self, generators: &[Vec<IBig>]) -> Result<Ideal> {
        let mut ideal = Value::integer(0);
        for generator in generators {
            ideal = call(c"idealadd", &[&self.nf, &ideal, &Value::column(generator)])?;
        }
        Ok(Ideal(ideal))
    }

    /// The norm of an ideal.
    pub fn ideal_norm(&self, ideal: &Ideal) -> Result<UBig> {
        call(c"idealnorm", &[&self.nf, &ideal.0])?.to()
    }

    /// A power of an ideal.
    pub fn ideal_power(&self, ideal: &Ideal, exponent: &UBig) -> Result<Ideal> {
        call(c"idealpow", &[&self.nf, &ideal.0, &Value::integer(exponent.clone())]).map(Ideal)
    }

    /// The product of two ideals.
    pub fn ideal_product(&self, x: &Ideal, y: &Ideal) -> Result<Ideal> {
        call(c"idealmul", &[&self.nf, &x.0, &y.0]).map(Ideal)
    }

    /// A prime ideal, as an ideal like any other.
    pub fn ideal_of_prime(&self, prime: &PrimeIdeal) -> Result<Ideal> {
        call(c"idealhnf", &[&self.nf, &prime.value]).map(Ideal)
    }

    /// An ideal of the same class and of small norm.
    pub fn reduced_ideal(&self, ideal: &Ideal) -> Result<Ideal> {
        call(c"idealred", &[&self.nf, &ideal.0]).map(Ideal)
    }

    /// The columns of the upper triangular Hermite form.
    pub fn ideal_basis(&self, ideal: &Ideal) -> Result<Vec<Vec<IBig>>> {
        call(c"idealhnf", &[&self.nf, &ideal.0])?.map_items(Value::to_integers)
    }

    /// Every ideal of norm at most `bound`, by increasing norm.
    pub fn ideals_up_to(&self, bound: u64) -> Result<Vec<Ideal>> {
        let by_norm = call(c"ideallist", &[&self.nf, &Value::integer(bound)])?;
        Ok(by_norm.map_items(|ideals| ideals.map_items(|ideal| Ok(Ideal(ideal.clone()))))?.concat())
    }

    /// The prime ideals above a rational prime.
    pub fn primes_above(&self, prime: u64) -> Result<Vec<PrimeIdeal>> {
        call(c"idealprimedec", &[&self.nf, &Value::integer(prime)])?.map_items(|value| {
            let generator = self.coordinates(value.item(1)?)?.to_integers()?;
            Ok(PrimeIdeal { value: value.clone(), degree: value.item(3)?.to()?, generator })
        })
    }

    /// The residue degrees of the prime ideals above a rational prime.
    pub fn residue_degrees(&self, prime: u64) -> Result<Vec<u32>> {
        if &self.index % prime == 0 {
            return Ok(self.primes_above(prime)?.iter().map(|ideal| ideal.degree).collect());
        }
        let arguments = [&Value::polynomial(&self.polynomial), &Value::integer(prime), &Value::integer(1)];
        call(c"factormod", &arguments)?.item(0)?.map_items(Value::to)
    }

    /// The columns of the upper triangular Hermite form of a power of a prime ideal.
    pub fn prime_power(&self, prime: &PrimeIdeal, exponent: i64) -> Result<Matrix> {
        let power = call(c"idealpow", &[&self.nf, &prime.value, &Value::integer(exponent)])?;
        call(c"idealhnf", &[&self.nf, &power])?.to_columns()
    }
}
