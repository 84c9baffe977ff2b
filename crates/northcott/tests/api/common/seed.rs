//! The settings of every property test.

use proptest::test_runner::{Config, RngSeed};

/// A fixed seed, so that every run tries the same cases. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` override it.
pub fn seeded(cases: u32) -> Config {
    let settings = Config {
        cases,
        rng_seed: RngSeed::Fixed(1949),
        failure_persistence: None,
        max_shrink_iters: 64,
        max_global_rejects: 100_000,
        ..Config::default()
    };
    proptest::test_runner::contextualize_config(settings)
}
