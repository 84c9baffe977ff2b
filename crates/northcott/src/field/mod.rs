//! Number fields, their elements and their points.
//!
//! Inside the crate an element is a [`Fraction`] of coordinates on an LLL-reduced integral basis that starts with
//! 1, so that cost depends on the field and not on how its polynomial was written. The user's generator appears
//! only in reading and printing.

mod arithmetic;
mod define;
mod element;
mod embedding;
mod fraction;
mod ideal;
mod names;
mod pasted;
mod polynomial;
mod read;
mod spelling;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use northcott_pari as pari;

pub use element::{AffinePoint, Element, Point};
pub(crate) use embedding::Embedding;
pub(crate) use fraction::{Fraction, combination, dot, largest_bits, least_common_multiple};
pub use ideal::Ideal;
pub(crate) use polynomial::{Polynomial, write_polynomial};
pub(crate) use read::Elements;

use crate::{Error, Result};

/// A number field `K = Q(a)`, where `a` is a root of an irreducible polynomial over Q.
///
/// Cloning is cheap. Two fields are equal if their polynomials are multiples of each other and their generators
/// have the same name.
///
/// # Examples
/// ```
/// let field = northcott::NumberField::parse("2*x^3 - 3*x + 7")?;
/// assert_eq!(field.degree(), 3);
/// assert_eq!(field.element("a^3")?.to_string(), "3/2*a - 7/2");
/// # Ok::<(), northcott::Error>(())
/// ```
#[derive(Clone)]
pub struct NumberField(Arc<FieldData>);

#[derive(Clone)]
struct FieldData {
    /// The user's polynomial, made primitive.
    polynomial: Polynomial,
    generator_name: String,
    pari: pari::Field,
    /// The leading coefficient `c` of the polynomial. `c a` is an algebraic integer.
    leading: UBig,
    /// The coordinates of the powers of `c a`.
    powers: Vec<Vec<IBig>>,
    /// Row `i` is the linear form that takes coordinates to the coefficient of `a^i`.
    coefficient_forms: Vec<Fraction>,
    /// The numbers by which the field was given.
    named: Vec<names::Named>,
    embeddings: Arc<embedding::Cache>,
    products: OnceLock<arithmetic::Products>,
}

impl NumberField {
    /// Reads a field in any of the spellings that the command takes.
    ///
    /// - A polynomial such as `x^2 - 17`, which need be neither monic nor integral, or its coefficients `[-17, 0, 1]`.
    /// - `Q`, `Q(i)`, `Q(sqrt(17))`, `Q(2^(1/3))`, `Q(zeta8)`, `Q(i, sqrt(2))`, `QuadraticField(17)` or
    ///   `CyclotomicField(8)`.
    /// - The LMFDB label of a quadratic field, such as `2.2.17.1`.
    ///
    /// The generator is named after the variable, or `a` if that is `x` or there is none.
    ///
    /// # Errors
    /// [`Error::Input`] if the text is unreadable, constant or reducible.
    ///
    /// # Cost
    /// About a millisecond, unless the discriminant is hard to factor.
    pub fn parse(text: &str) -> Result<Self> {
        define::field(text)
    }

    /// The same field, with another name for its generator.
    ///
    /// # Errors
    /// [`Error::Input`] if the name is not a word, or already means another element.
    pub fn with_generator_name(&self, name: &str) -> Result<Self> {
        define::require_generator_name(self, name)?;
        Ok(Self(Arc::new(FieldData { generator_name: name.to_owned(), ..FieldData::clone(&self.0) })))
    }

    /// The numbers by which the field was given, such as `i` and `sqrt(2)`, each with its value.
    ///
    /// # Errors
    /// [`Error::Failed`] if PARI has no memory.
    pub fn named_generators(&self) -> Result<Vec<(String, Element)>> {
        self.0.named.iter().map(|named| Ok((named.name.to_string(), self.element(&named.name.to_string())?))).collect()
    }

    /// The field Q.
    ///
    /// # Errors
    /// [`Error::Failed`] if PARI has no memory.
    pub fn rationals() -> Result<Self> {
        Self::parse("x")
    }

    fn new(polynomial: &Polynomial, generator_name: &str, named: Vec<names::Named>) -> Result<Self> {
        let polynomial = polynomial.primitive();
        let degree = polynomial.degree();
        let leading = (&polynomial.numerators()[degree]).unsigned_abs();
        let scaled = |(i, c): (usize, &IBig)| c * leading.pow(degree - i) / &leading;
        let monic: Vec<IBig> = polynomial.numerators().iter().enumerate().map(scaled).collect();
        let pari = pari::Field::new(&monic)?;

        let powers = pari.powers(Fraction::from_rationals(&pari.generator).numerators(), degree)?;
        let inverse = pari::inverse_matrix(&powers)?;
        let form = |i: usize| inverse.iter().map(|column| &column[i] * leading.pow(i)).collect::<Vec<RBig>>();
        let coefficient_forms = (0..degree).map(|i| Fraction::from_rationals(&form(i))).collect();
        let embeddings = Arc::default();
        Ok(Self(Arc::new(FieldData {
            polynomial,
            generator_name: generator_name.to_owned(),
            named,
            pari,
            leading,
            powers,
            coefficient_forms,
            embeddings,
            products: OnceLock::new(),
        })))
    }

    /// The degree `n = [K : Q]`.
    pub fn degree(&self) -> usize {
        self.0.polynomial.degree()
    }

    /// The numbers `(r₁, r₂)` of real and of complex places.
    pub fn signature(&self) -> (usize, usize) {
        let real = self.0.pari.real_places;
        (real, (self.degree() - real) / 2)
    }

    /// The name under which the generator is read and printed.
    pub fn generator_name(&self) -> &str {
        &self.0.generator_name
    }

    /// Reads an element, written in the generator, such as `(a + 1)/2`.
    ///
    /// # Errors
    /// [`Error::Input`] if the text is unreadable, uses another name or divides by zero.
    pub fn element(&self, text: &str) -> Result<Element> {
        Ok(Element::new(self.clone(), read::element(self, text)?))
    }

    /// A rational number, as an element.
    pub fn rational(&self, value: &RBig) -> Element {
        let numerators = self.integer(value.numerator().clone()).numerators().to_vec();
        Element::new(self.clone(), Fraction::new(numerators, value.denominator().clone()))
    }

    /// Reads a point, as `(a : 2 : 1)` or `[a, 2, 1]`, in the generator or the names that the field was given by.
    ///
    /// A lone element `y` stands for `(y : 1)`.
    ///
    /// # Errors
    /// [`Error::Input`] if a coordinate is unreadable, or if all are zero.
    pub fn point(&self, text: &str) -> Result<Point> {
        Point::normalised(self, &read::coordinates(self, text)?)
    }

    pub(crate) fn pari(&self) -> &pari::Field {
        &self.0.pari
    }

    /// The number of infinite places, which is the unit rank plus 1.
    pub(crate) fn places(&self) -> usize {
        let (real, complex) = self.signature();
        real + complex
    }

    /// `log |Δ|`.
    pub(crate) fn log_discriminant(&self) -> f64 {
        crate::height::log_of(&(&self.0.pari.discriminant).unsigned_abs())
    }

    /// The logarithm of `2^r₁ (2π)^r₂ / √|Δ|`: the number of algebraic integers in the unit circles, by volume.
    pub(crate) fn log_density(&self) -> f64 {
        let (real, complex) = self.signature();
        real as f64 * std::f64::consts::LN_2 + complex as f64 * libm::log(std::f64::consts::TAU)
            - self.log_discriminant() / 2.0
    }

    /// The coordinates of `c a`, or for Q of 1.
    pub(crate) fn integral_generator(&self) -> &[IBig] {
        self.0.powers.get(1).unwrap_or(&self.0.powers[0])
    }

    /// The numerators of [`Self::coefficient_forms`] over their least common denominator, and that. The rule for shards
    /// is defined by them.
    pub(crate) fn cleared_coefficient_forms(&self) -> (Vec<Vec<IBig>>, UBig) {
        let common = least_common_multiple(self.coefficient_forms().iter().map(Fraction::denominator));
        (self.coefficient_forms().iter().map(|form| form.cleared_by(&common)).collect(), common)
    }

    pub(crate) fn coefficient_forms(&self) -> &[Fraction] {
        &self.0.coefficient_forms
    }

    /// The embeddings of the integral basis, to at least `bits` bits after the point.
    pub(crate) fn embedding(&self, bits: usize) -> Result<Arc<Embedding>> {
        self.0.embeddings.get(&self.0.pari, bits)
    }

    pub(crate) fn integer(&self, value: impl Into<IBig>) -> Fraction {
        Fraction::integer(value, self.degree())
    }

    /// The coefficients of `numerators / denominator` on the powers of the generator.
    pub(crate) fn coefficients(&self, numerators: &[IBig], denominator: &UBig) -> Vec<RBig> {
        let value =
            |form: &Fraction| RBig::from_parts(dot(form.numerators(), numerators), form.denominator() * denominator);
        self.0.coefficient_forms.iter().map(value).collect()
    }

    /// The coordinates of a polynomial in the generator, of degree below that of the field.
    pub(crate) fn coordinates(&self, element: &Polynomial) -> Fraction {
        let (leading, top) = (&self.0.leading, element.degree());
        let weights: Vec<IBig> =
            element.numerators().iter().enumerate().map(|(i, c)| c * leading.pow(top - i)).collect();
        Fraction::new(combination(&self.0.powers, &weights), element.denominator() * leading.pow(top))
    }

    /// `x / y`, for a non-zero `y`.
    pub(crate) fn divide(&self, x: &Fraction, y: &Fraction) -> Result<Fraction> {
        if y.numerators()[1..].iter().all(IBig::is_zero) {
            let factor = IBig::from_parts(y.numerators()[0].sign(), y.denominator().clone());
            return Ok(Fraction::new(
                x.numerators().iter().map(|c| c * &factor).collect(),
                x.denominator() * (&y.numerators()[0]).unsigned_abs(),
            ));
        }
        let common = least_common_multiple([x.denominator(), y.denominator()]);
        Ok(Fraction::from_rationals(&self.0.pari.divide(&x.cleared_by(&common), &y.cleared_by(&common))?))
    }
}

impl FromStr for NumberField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl PartialEq for NumberField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.polynomial == other.0.polynomial && self.generator_name() == other.generator_name())
    }
}

impl Eq for NumberField {}

/// The polynomial that the generator satisfies, with coprime integer coefficients: `a^2 - 17`.
impl fmt::Display for NumberField {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.0.polynomial.display(self.generator_name()))
    }
}

impl fmt::Debug for NumberField {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "NumberField({self})")
    }
}

#[cfg(fuzzing)]
pub(crate) fn read_text(text: &str) -> Result<()> {
    spelling::read(text).map(drop)
}
