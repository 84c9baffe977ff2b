//! No kernel, thread count, tuning or fall-back changes a byte.

use std::sync::atomic::AtomicBool;

use proptest::prelude::*;

use super::cells::Cell;
use super::*;
use crate::kernel::{Kernel, TextBuffer};
use crate::output::{Layout, Notation, Shape, Text};
use crate::schedule::Settings;
use crate::seed::seeded;
use crate::tuning::Tuning;
use crate::{Algorithm, Bound, Monitor, NumberField, Rigour, Scale};

const JOBS: [(&str, usize, &str); 12] = [
    ("x", 4, "3"),
    ("x", 1, "150"),
    ("x^2 + 23", 2, "12"),
    ("x^2 - 17", 3, "6"),
    ("x^2 - 12345", 1, "300"),
    ("2*x^3 - 3*x + 7", 2, "16"),
    ("x^3 - x^2 - 2*x - 8", 1, "64"),
    ("x^4 - x^2 + 1", 2, "9"),
    ("x^4 + 2*x^2 + 2", 2, "8"),
    ("x^4 - x^3 - x^2 - x + 1", 2, "7"),
    ("x^6 + x^3 + 1", 1, "27"),
    ("x^4 - 2*(10^9 + 3)*x^2 + (10^9 - 1)^2", 1, "100"),
];

fn listing((field, dimension, bound): (&str, usize, &str), kernel: Kernel, tuning: Tuning, threads: usize) -> Vec<u8> {
    let field = NumberField::parse(field).unwrap();
    let threshold = Bound::parse(bound, Scale::Relative).unwrap().threshold(field.degree()).unwrap();
    let job = Job::new(&field, dimension, threshold, kernel, tuning).unwrap();
    let mut text = Vec::new();
    let mut keep = |chunk: &mut TextBuffer| {
        text.extend(chunk.text());
        Ok(())
    };
    let settings = Settings {
        threads,
        grain: tuning.grain,
        stop: &AtomicBool::new(false),
        monitor: &Monitor::default(),
        share: 1.0,
    };
    let has_units_route = field.log_discriminant() < 20.0;
    for algorithm in [Algorithm::Lattice, Algorithm::Units].into_iter().take(1 + usize::from(has_units_route)) {
        let plan = Plan::new(&job, algorithm, None, &Rigour::proved(), 1).unwrap();
        plan.run(
            &job,
            &Scope::default(),
            &Text::new(&job, &Notation::new(&Layout::default(), Shape::Projective, &field)).unwrap(),
            settings,
            &mut keep,
        )
        .unwrap();
    }
    text
}

fn assert_changes_nothing(kernel: Kernel, tuning: Tuning, threads: usize) {
    let scalar = *Kernel::available().last().unwrap();
    for job in JOBS {
        let expected = listing(job, scalar, Tuning::default(), 1);
        assert!(expected.len() > 100);
        assert!(listing(job, kernel, tuning, threads) == expected, "{job:?}, {}, {tuning:?}, {threads}", kernel.name);
    }
}

#[test]
fn every_kernel_prints_the_bytes_of_the_scalar_one() {
    for kernel in Kernel::available() {
        assert_changes_nothing(kernel, Tuning::default(), 1);
    }
}

#[test]
fn any_way_to_share_the_work_prints_the_same_bytes() {
    for (grain, threads) in [(1.0, 1), (1.0, 5), (300.0, 3), (10_000.0, 16), (1e15, 2)] {
        assert_changes_nothing(Kernel::available()[0], Tuning { grain, ..Tuning::default() }, threads);
    }
}

#[test]
fn the_wide_fall_backs_print_the_same_bytes() {
    assert_changes_nothing(Kernel::available()[0], Tuning { always_wide: true, ..Tuning::default() }, 2);
}

#[test]
fn exact_arithmetic_agrees_with_the_filter() {
    for extra_slack in [1.001, 1.05, 2.5] {
        assert_changes_nothing(Kernel::available()[0], Tuning { extra_slack, ..Tuning::default() }, 2);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// Shares of 0 and norms at the ends of cells are likely, since the extremes are there.
    #[test]
    fn a_point_of_the_cross_is_in_one_cell_and_in_its_ellipsoid(
        shares in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..3.0], 1..6),
        real_places in 0usize..6,
        log_room in prop_oneof![0.0f64..7.0, (1u8..7).prop_map(f64::from)],
    ) {
        let (room, total) = (log_room.exp2(), shares.iter().sum::<f64>().max(1e-9));
        let norms: Vec<f64> = shares.iter().map(|share| room.powf(share / total)).collect();
        let real_places = real_places.min(norms.len());
        let (mut cells, mut owners) = (vec![Cell::root(norms.len())], Vec::new());
        while let Some(cell) = cells.pop() {
            cells.extend(cell.children(room));
            if cell.ranges().zip(&norms).all(|((low, high), norm)| (low..high).contains(norm)) {
                owners.push(cell);
            }
        }
        prop_assert_eq!(owners.len(), 1);
        let enclosure = owners[0].enclosure(real_places, room);
        let term = |(place, norm): (usize, &f64)| match place.checked_sub(real_places) {
            None => (enclosure.scales[place] * norm).powi(2),
            Some(complex) => enclosure.scales[real_places + 2 * complex].powi(2) * norm,
        };
        prop_assert!(norms.iter().enumerate().map(term).sum::<f64>().sqrt() <= enclosure.radius);
    }
}
