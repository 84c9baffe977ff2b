//! Class groups, units and Schanuel's estimate.

use crate::common::{field, gp, relative};
use northcott::{Rigour, Scale, estimate, points};

#[test]
fn schanuels_constant_has_ten_digits() {
    for f in ["x", "x^2 + 23", "x^2 - 12345", "x^3 - x + 123", "x^4 + 1", "x^5 - x - 1"] {
        for dimension in [1, 2, 3, 9] {
            let found = estimate(&field(f), dimension, relative("10"), &Rigour::proved()).unwrap();
            let error = gp(&format!(
                "use_field({f}); print(abs({} / schanuel({dimension}) - 1) < 2e-11)",
                found.schanuel_constant
            ));
            assert!(error.trim() == "1" && !found.is_approximate, "{f}, {dimension}: {found:?}");
        }
    }
}

#[test]
fn the_estimate_is_near_the_count() {
    let (field, b) = (field("x^2 - 17"), relative("300"));
    let expected = estimate(&field, 2, b.clone(), &Rigour::proved()).unwrap().expected_points.to_f64();
    assert!((points(&field, 2, b).count().unwrap().to_f64().value() / expected - 1.0).abs() < 0.02);
    assert_eq!(estimate(&field, 2, relative("1/2"), &Rigour::proved()).unwrap().expected_points.to_string(), "0");
}

#[test]
fn the_bound_on_the_search_space_is_that_of_the_paper() {
    // For Q(√17): h = 1, w = 2, Σ D_v = R = log(4 + √17), and so C = ζ_K(2) exp(2R) / R.
    let found = estimate(&field("x^2 - 17"), 1, relative("10"), &Rigour::proved()).unwrap().search_ratio_bound.unwrap();
    assert_eq!(
        gp(&format!("R = log(4 + sqrt(17)); print(abs({found} * R / lfun(x^2 - 17, 2) / exp(2*R) - 1) < 1e-10)"))
            .trim(),
        "1"
    );
}

#[test]
fn an_euler_product_prints_only_digits_that_hold() {
    for f in ["x^2 + 10^12 + 39", "x^3 - 1000003", "x^2 - 10^13 - 37"] {
        let rough = estimate(&field(f), 4, relative("10"), &Rigour::proved()).unwrap();
        let exact = estimate(&field(f), 4, relative("10"), &Rigour::assuming_grh()).unwrap();
        assert!(rough.is_approximate && rough.search_ratio_bound.is_none() && !exact.is_approximate);
        assert!((2..=3).contains(&rough.schanuel_constant.digits()));
        assert!((rough.schanuel_constant.to_f64() / exact.schanuel_constant.to_f64() - 1.0).abs() < 5e-3, "{f}");
    }
}

#[test]
fn the_units_are_those_printed_in_the_paper() {
    // A unit is fixed up to its sign and its inverse, and so is its height.
    let cases = [
        ("x^2 - 12345", "10771703481902106796084652*a - 1196823028442576899590849641"),
        ("x^3 - x + 123", "17597170123512678762361*a^2 + 1494282241689424625747666*a + 7084465262325346055314439"),
        ("x^2 - 111", "28*a + 295"),
        ("x^4 - x + 11", "a^3 + 2*a^2 + 2*a - 2"),
    ];
    for (f, printed) in cases {
        let field = field(f);
        let height =
            |unit: &str| field.element(unit).unwrap().height().unwrap().to_decimal(Scale::Relative, 80).unwrap();
        let units = field.invariants(&Rigour::proved()).unwrap().fundamental_units;
        assert_eq!(units.iter().map(|unit| height(unit)).collect::<Vec<_>>(), [height(printed)]);
    }
}

#[test]
fn a_unit_too_long_to_write_is_a_product() {
    let invariants = field("x^2 - 100000000003").invariants(&Rigour::assuming_grh()).unwrap();
    let unit = &invariants.fundamental_units[0];
    let logs = format!("[{}]", unit.replace(")^", "), ").replace(" * ", "; "));
    let script =
        format!("M = {logs}; R = abs(sum(i = 1, #M~, M[i, 2] * log(abs(subst(M[i, 1], a, sqrt(100000000003))))))");
    assert_eq!(gp(&format!("{script}; print(abs(R / {} - 1) < 1e-10)", invariants.regulator)).trim(), "1");
}
