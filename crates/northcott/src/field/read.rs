//! Reads the polynomial of a field, and the elements of one.

use dashu_int::UBig;

use super::{Fraction, NumberField, Polynomial};
use crate::parse::{
    Budget, Expression, Fault, Form, FreePolynomials, PolynomialRing, Problem, evaluate, excerpt, parse, parse_list,
};
use crate::{Error, Result};

/// A polynomial of positive degree, and its variable.
pub(super) fn polynomial(text: &str) -> Result<(Polynomial, String)> {
    let mut ring = FreePolynomials::default();
    let budget = &mut Budget::default();
    let mut read = || match parse(text)? {
        Expression { form: Form::Equation(left, right), .. } => {
            Ok(evaluate(&left, &mut ring, budget)?.plus(&evaluate(&right, &mut ring, budget)?.negated()))
        }
        expression => evaluate(&expression, &mut ring, budget),
    };
    let polynomial = read().map_err(|fault: Fault| fault.explain("polynomial", text))?;
    match ring.variable {
        // Such a name is more likely a field or a lost `^` than the variable of a polynomial that gives Q.
        Some(name) if polynomial.degree() == 1 && !is_plain_variable(&name) => Err(Error::Input(format!(
            "'{}' reads as a polynomial of degree 1 in {}. Write a power as x^2, and a named field as Q(i), Q(sqrt(2)) \
             or Q(zeta8)",
            excerpt(text, 60),
            excerpt(&name, 20)
        ))),
        Some(variable) if polynomial.degree() > 0 => Ok((polynomial, variable)),
        _ => Err(Error::Input(format!(
            "the polynomial '{}' is constant. Give one of degree 1 or more, such as x^2 - 17",
            excerpt(text, 60)
        ))),
    }
}

fn is_plain_variable(name: &str) -> bool {
    name == "QQ" || (name.chars().count() == 1 && !name.eq_ignore_ascii_case("i"))
}

pub(super) fn element(field: &NumberField, text: &str) -> Result<Fraction> {
    let read = || value(field, &parse(text)?, &mut Budget::default());
    read().map_err(|fault| fault.explain("element", text))
}

/// The coordinates of a point, or of `(y : 1)` for a lone element `y`.
pub(super) fn coordinates(field: &NumberField, text: &str) -> Result<Vec<Fraction>> {
    let budget = &mut Budget::default();
    let mut read = || match parse(text)? {
        Expression { form: Form::List(items), at } if items.len() < 2 => {
            Err(Problem::wrong("a point needs two coordinates or more").at(at))
        }
        Expression { form: Form::List(items), .. } => items.iter().map(|item| value(field, item, budget)).collect(),
        expression => Ok(vec![value(field, &expression, budget)?, field.integer(1)]),
    };
    read().map_err(|fault| fault.explain("point", text))
}

pub(super) fn generators(field: &NumberField, text: &str) -> Result<Vec<Fraction>> {
    let budget = &mut Budget::default();
    let read = parse_list(text).and_then(|items| items.iter().map(|item| value(field, item, budget)).collect());
    read.map_err(|fault| fault.explain("ideal", text))
}

fn value(field: &NumberField, expression: &Expression, budget: &mut Budget) -> std::result::Result<Fraction, Fault> {
    Ok(field.coordinates(&evaluate(expression, &mut Elements(field), budget)?))
}

/// The field, as polynomials in its generator of degree below its own.
struct Elements<'a>(&'a NumberField);

type Evaluated = std::result::Result<Polynomial, Problem>;

impl PolynomialRing for Elements<'_> {
    fn named(&mut self, name: &str) -> Evaluated {
        let generator = self.0.generator_name();
        if name != generator {
            return Err(Problem::wrong(format!("'{}' is unknown; the generator is {generator}", excerpt(name, 20))));
        }
        self.reduce(Polynomial::variable(), &mut Budget::default())
    }

    fn reduce(&self, mut x: Polynomial, budget: &mut Budget) -> Evaluated {
        let modulus = &self.0.0.polynomial;
        while x.degree() >= modulus.degree() {
            budget.charge(8 * x.numerators().len(), x.bits(), modulus.bits())?;
            x = x.without_leading_term(modulus);
        }
        Ok(x)
    }

    fn invert(&self, x: &Polynomial, budget: &mut Budget) -> Evaluated {
        let (field, x) = (self.0, self.0.coordinates(x));
        // The inverse has a denominator about as large as the norm.
        let inverse_bits = x.bits().saturating_mul(field.degree());
        budget.charge(4 * field.degree(), inverse_bits / 2, inverse_bits / 2)?;
        budget.charge(field.degree().pow(3) + 100, 0, 0)?;
        let inverse = field.divide(&field.integer(1), &x)?;
        Ok(Polynomial::from_coefficients(&field.coefficients(inverse.numerators(), inverse.denominator())))
    }

    fn root(&self, _: &Polynomial, _: &UBig) -> Evaluated {
        Err(Problem::wrong(format!("roots are not known here; write it in the generator {}", self.0.generator_name())))
    }
}
