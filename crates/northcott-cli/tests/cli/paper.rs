//! The commands and options that come from the paper.

use crate::common::{assert_fails, command, run};
use serde_json::{Value, json};

fn json_of(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --format json"))).unwrap()
}

#[test]
fn field_reports_the_invariants() {
    let report = json_of("field -K x^2+21");
    assert_eq!([&report["signature"], &report["class_group"]], [&json!([0, 1]), &json!([2, 2])]);
    assert_eq!([&report["discriminant"], &report["roots_of_unity"]], [-84, 2]);
    assert!(
        run("field -K x^2-17").lines().any(|line| line.starts_with("regulator:") && line.ends_with(" 2.09471254726"))
    );
    assert_eq!(json_of("field -K x^16+1 --assume-grh")["discriminant"], "18446744073709551616");
}

#[test]
fn estimate_has_its_three_keys() {
    let report = json_of("estimate -N 1 -B 10");
    assert_eq!([&report["schanuel_constant"], &report["expected_points"]], [1.21585420371, 121.585420371]);
    assert_eq!(report["search_ratio_bound"], 3.2898681337);
    assert_eq!(json_of("estimate -N 31 -B 1e100")["expected_points"], "2.1474836475e3209");
    assert!(run("estimate -K x^2-10^30-57 -N 2 -B 10").contains("Euler product"));
}

#[test]
fn stats_go_to_standard_error() {
    let output = command("points -K x^2+1 -N 1 -B 5 --algorithm m2 --stats --count").output().unwrap();
    let stats = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.stdout, run("points -K x^2+1 -N 1 -B 5 --count").as_bytes());
    // There are 21 Gaussian integers of norm at most 5.
    for line in ["algorithm: m2\n", "search space: 441\n", "hC: 6.02681\n", "time: "] {
        assert!(stats.contains(line), "{stats}");
    }
}

#[test]
fn options_that_have_no_meaning_together_are_refused() {
    let cases = [
        ("points -N 2 -B 5 --algorithm doyle-krumm", "N = 1"),
        ("points -N 2 -B 5 --algorithm m3", "petho-schmitt"),
        ("points -N 2 -B 5 --class-orbits", "m1 or m2"),
        ("points -N 2 -B 5 --class-orbits --algorithm m2 --class 1", "--class"),
        ("points -N 2 -B 5 --class 0", "not 0"),
        ("coordinates -B 5 --algorithm lattice", "m1 or m2"),
        ("elements -K x^2-12345 -B 100 --algorithm m1", "--algorithm m2"),
        ("field -K x^2-10^30-57", "--assume-grh"),
    ];
    for (arguments, cause) in cases {
        assert_fails(command(arguments).output().unwrap(), 2, cause);
    }
}
