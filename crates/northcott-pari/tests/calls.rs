//! Values cross the shim intact, errors come back as errors, and threads do not disturb each other.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use northcott_pari::{Field, exponential, inverse_matrix, irreducible_factors, logarithm, roots_modulo};

fn integers(values: &[i64]) -> Vec<IBig> {
    values.iter().map(|&value| value.into()).collect()
}

#[test]
fn large_integers_of_both_signs_cross_intact() {
    let root = IBig::from(-7).pow(301);
    let factors = irreducible_factors(&[-root.pow(2), IBig::ZERO, IBig::ONE]).unwrap();
    assert_eq!(factors, [vec![root.clone(), IBig::ONE], vec![-root, IBig::ONE]]);
}

#[test]
fn an_error_is_returned_and_the_next_call_works() {
    for _ in 0..2000 {
        let error = inverse_matrix(&[integers(&[1, 2]), integers(&[2, 4])]).unwrap_err();
        assert!(error.to_string().contains("impossible inverse"), "{error}");
    }
    assert!(Field::new(&integers(&[-1, 0, 1])).unwrap_err().to_string().contains("irreducible"));
    assert_eq!(roots_modulo(&integers(&[1, 0, 1]), 13).unwrap(), [5, 8]);
}

#[test]
fn the_ring_of_integers_need_not_have_a_power_basis() {
    let field = Field::new(&integers(&[-8, -2, -1, 1])).unwrap();
    assert_eq!((field.discriminant.clone(), field.real_places), (IBig::from(-503), 1));
    assert_eq!(field.index, UBig::from(2u8));
    assert_eq!(field.primes_above(2).unwrap().len(), 3);
}

#[test]
fn real_functions_are_accurate() {
    assert_eq!(exponential(&RBig::ONE, 20).unwrap(), IBig::from(2_850_325));
    assert_eq!(logarithm(&RBig::from(2), 20).unwrap(), IBig::from(726_817));
    assert_eq!(logarithm(&RBig::ONE, 20).unwrap(), IBig::ZERO);
}

#[test]
fn the_stack_grows_on_any_thread() {
    let large = std::thread::spawn(|| logarithm(&RBig::from(3), 2_000_000).unwrap()).join().unwrap();
    assert_eq!(large >> 1_999_980, IBig::from(1_151_978));
}

#[test]
fn threads_share_a_field_and_outlive_its_maker() {
    let field = std::thread::spawn(|| Field::new(&integers(&[1, 0, 0, 0, 1])).unwrap()).join().unwrap();
    for _ in 0..5 {
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    for _ in 0..20 {
                        assert_eq!(field.primes_above(17).unwrap().len(), 4);
                        assert_eq!(field.roots_of_unity().unwrap().0, 8);
                        assert!(logarithm(&RBig::ZERO, 64).is_err());
                    }
                });
            }
        });
    }
}
