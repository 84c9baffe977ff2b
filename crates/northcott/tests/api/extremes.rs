//! Ties, huge numbers, and searches that are stopped.

use crate::common::{field, relative, sorted_lines};
use northcott::{AbsoluteBound, Error, LogBound, RelativeBound, Scale, elements, points};

fn count(polynomial: &str, dimension: usize, bound: &str) -> u64 {
    points(&field(polynomial), dimension, relative(bound)).count().unwrap().try_into().unwrap()
}

fn heights(polynomial: &str, point: &str) -> [String; 3] {
    let height = field(polynomial).point(point).unwrap().height().unwrap();
    [Scale::Relative, Scale::Absolute, Scale::Logarithmic].map(|scale| height.to_decimal(scale, 12).unwrap())
}

#[test]
fn ties_are_in_at_the_bound_and_out_just_below() {
    let cases =
        [("x^4 - x^2 + 1", 9), ("x^4 + 2*x^2 + 2", 8), ("x^2 - 2", 9), ("x^6 + 3", 9), ("x^4 - x^3 - x^2 - x + 1", 9)];
    for (polynomial, b) in cases {
        let printed = |point: northcott::Point| point.height().unwrap().to_decimal(Scale::Relative, 9).unwrap();
        let heights =
            points(&field(polynomial), 2, relative(&format!("{b}.5"))).iter().unwrap().map(|p| printed(p.unwrap()));
        let ties = heights.filter(|height| *height == b.to_string()).count() as u64;
        assert!(ties > 0, "{polynomial}");
        let [below, at, above] =
            ["- 10^-200", "", "+ 10^-200"].map(|step| count(polynomial, 2, &format!("{b} {step}")));
        assert_eq!((below + ties, above), (at, at), "{polynomial}");
    }
}

#[test]
fn roots_of_unity_of_high_degree_are_ties() {
    assert_eq!(count("x^32 + 1", 1, "1"), 66);
    assert_eq!(heights("x^64 + 1", "(a : a^5 : 1)"), ["1", "1", "0"]);
}

#[test]
fn a_logarithmic_bound_falls_on_one_side_of_a_tie() {
    // log(25)/4 = 0.80471895621705018730037966661309381976280067713425886...
    let count = |bound: &str| points(&field("x^4 - x^2 + 1"), 1, bound.parse::<LogBound>().unwrap()).count().unwrap();
    assert_eq!(count("0.80471895621705018730037966661309381976280067713425"), 1190u32.into());
    assert_eq!(count("0.80471895621705018730037966661309381976280067713426"), 1502u32.into());
    assert_eq!(count("0"), 14u32.into());
    assert_eq!(count("-1e-30"), 0u32.into());
}

#[test]
fn heights_are_integers_exactly_when_they_should_be() {
    assert_eq!(heights("x", "(6 : 10 : 15)"), ["15", "15", "2.70805020110"]);
    assert_eq!(heights("x^2 + 1", "(3 + 4*a)/5"), ["5", "2.23606797750", "0.804718956217"]);
    assert_eq!(heights("x^4 + 1", "(a : 1 : 0)"), ["1", "1", "0"]);
    assert_eq!(heights("x^2 - x - 1", "a"), ["1.61803398875", "1.27201964951", "0.240605912530"]);
    // Lehmer's number is on the unit circle at all places but two.
    assert_eq!(heights("x^10 + x^9 - x^7 - x^6 - x^5 - x^4 - x^3 + x + 1", "a")[0], "1.17628081826");
    let huge = heights("x^4 + 1", "(10^300*a : 10^300 : 1)");
    assert_eq!(huge[..2], [format!("1{}", "0".repeat(1200)), format!("1{}", "0".repeat(300))]);
    // This is 10^-30 short of an integer.
    assert_eq!(heights("x^2 - 10^30*x + 1", "a")[0], "1.00000000000e30");
}

#[test]
fn a_field_costs_the_same_however_it_is_written() {
    for polynomial in ["x^2/3 - 17/12", "(x - 10^1000)^2 - 17", "10^600*x^2 - 17", "(7^400*x + 3^500)^2 - 17*5^600"] {
        assert_eq!(sorted_lines(&points(&field(polynomial), 2, relative("20"))).len(), 20_401, "{polynomial}");
    }
    assert_eq!(count("3*x - 10^100", 2, "10"), 3745);
}

#[test]
fn a_huge_discriminant_leaves_the_points_of_a_subfield() {
    // Doubles cannot hold the integral basis of the first. The last is Q(√2, √p).
    assert_eq!(
        sorted_lines(&elements(&field("x^2 - (2^2203 - 1)"), relative("1000"))),
        sorted_lines(&elements(&field("x"), relative("31")))
    );
    assert_eq!(count("x^5 - (2^127 - 1)", 2, "10^5"), 3745);
    assert_eq!(count("(x^2 + 2 - (2^127 - 1))^2 - 8*x^2", 2, "400"), count("x^2 - 2", 2, "20"));
}

#[test]
fn close_roots_are_parted() {
    // Two real roots differ by about 10^-45. The minimal polynomial is irreducible, so the height is its measure.
    assert_eq!(heights("x^4 - 2*(2^50*x - 1)^2", "a")[0], "2.53530120046e30");
}

#[test]
fn the_largest_bound_starts_at_once_and_is_exact() {
    for polynomial in ["x", "x^2 - 17", "x^3 - 2", "x^4 + 1"] {
        let bound = RelativeBound::from(1_000_000_000_000);
        for y in elements(&field(polynomial), bound.clone()).iter().unwrap().take(20_000).step_by(97) {
            assert!(y.unwrap().height().unwrap().is_at_most(bound.clone()).unwrap());
        }
    }
}

#[test]
fn jobs_past_the_limits_are_refused() {
    let refusal = |search: northcott::Search<_>| match search.iter() {
        Err(Error::Refused(message)) => message,
        other => panic!("{other:?}"),
    };
    let field = field("x^2 - 17");
    assert!(refusal(points(&field, 1, relative("1e40"))).contains("10^40"));
    assert!(refusal(points(&field, 1, relative("1e12 + 1"))).contains("1000000000001"));
    assert!(refusal(points(&field, 1, AbsoluteBound::from(1_000_001))).contains("limit"));
    assert!(refusal(points(&field, 1, LogBound::from(u64::MAX))).contains("digits"));
    assert!(refusal(points(&field, 1_000_000_000, relative("2"))).contains("dimension"));
    assert!(refusal(points(&field, 2, relative("1e12"))).contains("PB of memory"));
}

#[test]
fn a_panic_in_a_visitor_reaches_the_caller_and_stops_the_threads() {
    let search = points(&field("x^2 - 17"), 2, relative("1000")).threads(4);
    let seen = std::sync::atomic::AtomicU32::new(0);
    let visit = |_| assert!(seen.fetch_add(1, std::sync::atomic::Ordering::Relaxed) != 100_000, "planned");
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| search.for_each(visit))).is_err());
}
