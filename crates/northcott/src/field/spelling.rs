//! The many ways to write a field. Reading one factors nothing, so it is quick whatever the text.

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Polynomial;
use super::names::Name;
use super::pasted::without_program_text;
use crate::parse::{
    Budget, Expression, Fault, Form, FreePolynomials, Problem, evaluate, excerpt, parse, parse_list, rational,
};
use crate::primes::prime_powers;
use crate::{Error, Result, limits};

pub(super) enum Spelling {
    /// A polynomial of positive degree, and its variable.
    Polynomial(Polynomial, String),
    /// One number or more that generate the field.
    Generators(Vec<Name>),
    /// The LMFDB's polynomial for a quadratic field, and the discriminant that the label claims.
    Label(Polynomial, IBig),
}

/// The spelling, and the name for the generator if the text gives one, as in `K.<b> = NumberField(x^2 - 17)`.
pub(super) fn read(text: &str) -> Result<(Spelling, Option<&str>)> {
    let (text, generator) = without_program_text(text);
    let text = &*text;
    if let Some(label) = label(text) {
        return Ok((label?, generator));
    }
    let budget = &mut Budget::default();
    let spelling = match parse_list(text, &[]) {
        Ok(items) if items.len() > 1 || text.starts_with('[') => coefficients(&items, budget),
        _ => parse(text, &[])
            .and_then(|expression| named(&expression, budget).unwrap_or_else(|| polynomial(&expression, budget))),
    };
    let what = if text.contains(['Q', 'ℚ']) || text.contains("Field") { "field" } else { "polynomial" };
    match spelling.map_err(|fault| fault.explain(what, text))? {
        Spelling::Polynomial(polynomial, _) if polynomial.degree() == 0 => Err(Error::Input(format!(
            "the polynomial '{}' is constant. Give one of degree 1 or more, such as x^2 - 17",
            excerpt(text, 60)
        ))),
        // Such a name is more likely a field or a lost `^` than the variable of a polynomial that gives Q.
        Spelling::Polynomial(polynomial, name)
            if polynomial.degree() == 1 && (name.chars().count() > 1 || Name::from_word(&name).is_some()) =>
        {
            Err(Error::Input(format!(
                "'{}' reads as a polynomial of degree 1 in {}. Write a power as x^2, and a named field as Q(i), Q(sqrt(2)) \
             or Q(zeta8)",
                excerpt(text, 60),
                excerpt(&name, 20)
            )))
        }
        spelling => Ok((spelling, generator)),
    }
}

/// Reads `degree.real places.|discriminant|.index`, if the text has that form.
fn label(text: &str) -> Option<Result<Spelling>> {
    let parts: Vec<&str> = text.splitn(5, '.').collect();
    if parts.len() != 4
        || !parts
            .iter()
            .all(|part| !part.is_empty() && part.len() < 1000 && part.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return None;
    }
    if parts[0] != "2" {
        return Some(Err(Error::Input(format!(
            "only the LMFDB labels of quadratic fields are known, and {} is not one. Paste the polynomial from its page",
            excerpt(text, 60)
        ))));
    }
    let discriminant =
        IBig::from_parts(if parts[1] == "0" { Sign::Negative } else { Sign::Positive }, parts[2].parse().ok()?);
    let trace = IBig::from((&discriminant).unsigned_abs() % 2u8);
    let polynomial = Polynomial::new(vec![(&trace - &discriminant) / 4, -&trace, IBig::ONE], UBig::ONE);
    let is_possible = matches!(parts[1], "0" | "2") && parts[3] == "1" && (&trace - &discriminant) % 4 == 0;
    Some(if is_possible { Ok(Spelling::Label(polynomial, discriminant)) } else { Err(no_such_label(text)) })
}

pub(super) fn no_such_label(text: &str) -> Error {
    Error::Input(format!(
        "no quadratic field has the LMFDB label {}. Check it, or paste the polynomial",
        excerpt(text, 60)
    ))
}

type Read = std::result::Result<Spelling, Fault>;

fn coefficients(items: &[Expression], budget: &mut Budget) -> Read {
    if let Some(extra) = items.get(limits::DEGREE + 1) {
        return Err(too_high_degree().at(extra.at));
    }
    let values =
        items.iter().map(|item| rational(item, "a coefficient", budget)).collect::<std::result::Result<Vec<_>, _>>()?;
    // The common denominator can be as long as all the others together.
    let bits = values.iter().map(|value| dashu_base::BitTest::bit_len(value.denominator())).sum();
    budget.charge(values.len(), bits, 0).map_err(|problem| problem.at(0))?;
    Ok(Spelling::Polynomial(Polynomial::from_coefficients(&values), "x".to_owned()))
}

fn polynomial(expression: &Expression, budget: &mut Budget) -> Read {
    let mut ring = FreePolynomials::default();
    let polynomial = match &expression.form {
        Form::Equation(left, right) => {
            evaluate(left, &mut ring, budget)?.plus(&evaluate(right, &mut ring, budget)?.negated())
        }
        _ => evaluate(expression, &mut ring, budget)?,
    };
    Ok(Spelling::Polynomial(polynomial, ring.variable.unwrap_or_default()))
}

fn too_high_degree() -> Problem {
    Problem::PastLimit(format!("its degree is past the limit of {}", limits::DEGREE))
}

/// Reads `Q`, `Q(…)` or a function that makes a field, if the expression is one.
fn named(expression: &Expression, budget: &mut Budget) -> Option<Read> {
    let (head, arguments) = match &expression.form {
        Form::Product(factors) => (&factors[0], &factors[1..]),
        _ => (expression, &[][..]),
    };
    let Form::Name(head) = &head.form else { return None };
    let mut one_argument = |name: fn(RBig) -> Option<Name>, role: &str| match arguments {
        [argument] => {
            let name = name(rational(argument, "the argument", budget)?)
                .ok_or_else(|| Problem::wrong(format!("the argument must be {role}")).at(argument.at))?;
            Ok(Spelling::Generators(vec![within_limits(name).map_err(|problem| problem.at(argument.at))?]))
        }
        _ => Err(Problem::wrong(format!("{head} takes one number")).at(expression.at)),
    };
    let order = |n: RBig| {
        Some(Name::Zeta(usize::try_from(n.numerator()).unwrap_or(usize::MAX))).filter(|_| n.is_int() && n > RBig::ZERO)
    };
    Some(match head.to_lowercase().as_str() {
        "q" | "qq" | "ℚ" if arguments.is_empty() => Ok(Spelling::Polynomial(Polynomial::variable(), "x".to_owned())),
        "q" | "qq" | "ℚ" => {
            let items = arguments.iter().flat_map(|argument| {
                if let Form::List(items) = &argument.form { &items[..] } else { std::slice::from_ref(argument) }
            });
            if let Some(extra) = items.clone().nth(limits::GENERATORS) {
                return Some(Err(Problem::PastLimit(format!(
                    "it is past the limit of {} generators",
                    limits::GENERATORS
                ))
                .at(extra.at)));
            }
            items.map(|item| generator(item, budget)).collect::<std::result::Result<_, _>>().map(Spelling::Generators)
        }
        "quadraticfield" => {
            one_argument(|d| (!d.is_zero()).then_some(Name::Radical(d, 2)), "a number that is not a square")
        }
        "cyclotomicfield" | "polcyclo" => one_argument(order, "a whole number, 1 or more"),
        _ => return None,
    })
}

fn generator(expression: &Expression, budget: &mut Budget) -> std::result::Result<Name, Fault> {
    let name = match &expression.form {
        Form::Name(word) => Name::from_word(word),
        Form::Power(base, exponent) => {
            let (base, exponent) =
                (rational(base, "the number under a root", budget)?, rational(exponent, "an exponent", budget)?);
            let index = usize::try_from(exponent.denominator()).unwrap_or(usize::MAX);
            (exponent.numerator().is_one() && index > 1 && !base.is_zero()).then_some(Name::Radical(base, index))
        }
        _ => None,
    };
    let unknown =
        || Problem::wrong("a generator must be written as i, sqrt(2), 2^(1/3) or zeta8; otherwise give a polynomial");
    name.ok_or_else(unknown).and_then(within_limits).map_err(|problem| problem.at(expression.at))
}

fn within_limits(name: Name) -> std::result::Result<Name, Problem> {
    let degree = match &name {
        Name::Radical(radicand, index) => {
            // Clearing the denominator raises it to this power.
            let bits = dashu_base::BitTest::bit_len(radicand.denominator()).saturating_mul(*index.min(&limits::DEGREE));
            Budget::default().charge(1, bits, 0)?;
            *index
        }
        // Euler's φ(n) is at least √(n / 2).
        Name::Zeta(order) if *order > 2 * limits::DEGREE.pow(2) => usize::MAX,
        Name::Zeta(order) => {
            prime_powers(*order as u64).map(|(p, exponent)| p.pow(exponent - 1) * (p - 1)).product::<u64>() as usize
        }
    };
    if degree > limits::DEGREE { Err(too_high_degree()) } else { Ok(name) }
}
