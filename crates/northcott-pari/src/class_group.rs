//! Class groups and units. They rest on GRH until [`ClassGroup::certify`] has returned true.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::call::call;
use crate::value::Value;
use crate::{Field, Ideal, Result};

/// An element as a product of powers of others. It stays short even where the element is too large to write.
pub type Product = Vec<(Vec<RBig>, IBig)>;

/// The class group and the units of a [`Field`].
#[derive(Clone, Debug)]
pub struct ClassGroup {
    bnf: Value,
    /// The orders of the cyclic factors. Each divides the one before.
    pub orders: Vec<UBig>,
    /// A generator of each factor.
    pub generators: Vec<Ideal>,
    /// Fundamental units.
    pub units: Vec<Product>,
}

impl ClassGroup {
    /// This can take any time if the discriminant is large. The result depends on the field alone.
    pub fn new(field: &Field) -> Result<Self> {
        // PARI's least factor base can be so small that relations are slow to find. This has norms to 0.3 log² |Δ|.
        let factor_base = Value::vector([Value::rational(&RBig::from_parts(3.into(), 10u8.into()))]);
        let bnf = call(c"bnfinit", &[&field.nf, &Value::integer(1), &factor_base])?;
        let mut units = call(c"bnfunits", &[&bnf])?.item(0)?.map_items(|unit| product(field, unit))?;
        // The last is a root of unity.
        units.pop();
        Ok(Self {
            orders: call(c"_.cyc", &[&bnf])?.map_items(Value::to)?,
            generators: call(c"_.gen", &[&bnf])?.map_items(|ideal| Ok(Ideal(ideal.clone())))?,
            units,
            bnf,
        })
    }

    /// Whether the group and the units are right without GRH. This takes about `√|Δ|` steps.
    pub fn certify(&self) -> Result<bool> {
        Ok(call(c"bnfcertify", &[&self.bnf])?.to_integer()?.is_one())
    }

    /// The fundamental units, written out. They must be small enough for that.
    pub fn expanded_units(&self, field: &Field) -> Result<Vec<Vec<IBig>>> {
        call(c"_.fu", &[&self.bnf])?.map_items(|unit| field.coordinates(unit)?.to_integers())
    }

    /// The class of an ideal, as exponents of the generators, each below its order.
    pub fn class(&self, ideal: &Ideal) -> Result<Vec<u64>> {
        call(c"bnfisprincipal", &[&self.bnf, &ideal.0, &Value::integer(0)])?.map_items(Value::to)
    }

    /// The class `e`, and a generator of `ideal / ∏ generators[i]^e[i]`.
    pub fn decompose(&self, field: &Field, ideal: &Ideal) -> Result<(Vec<u64>, Product)> {
        let found = call(c"bnfisprincipal", &[&self.bnf, &ideal.0, &Value::integer(4)])?;
        Ok((found.item(0)?.map_items(Value::to)?, product(field, found.item(1)?)?))
    }

    /// The algebraic integers of this norm, one from each class modulo units of norm 1.
    pub fn integers_of_norm(&self, field: &Field, norm: i128) -> Result<Vec<Vec<IBig>>> {
        call(c"bnfisintnorm", &[&self.bnf, &Value::integer(norm)])?.map_items(|x| field.coordinates(x)?.to_integers())
    }
}

fn product(field: &Field, value: &Value) -> Result<Product> {
    let Some(columns) = value.as_matrix() else {
        return Ok(vec![(field.coordinates(value)?.to_rationals()?, IBig::ONE)]);
    };
    let [factors, exponents] = columns else { return Ok(Product::new()) };
    let pairs = factors.items()?.iter().zip(exponents.items()?);
    pairs.map(|(factor, exponent)| Ok((field.coordinates(factor)?.to_rationals()?, exponent.to_integer()?))).collect()
}
