//! Rational primes.

/// The factorisation of a positive integer, by trial division.
pub(crate) fn prime_powers(mut number: u64) -> impl Iterator<Item = (u64, u32)> {
    let mut p = 2;
    std::iter::from_fn(move || {
        if number == 1 {
            return None;
        }
        while !number.is_multiple_of(p) {
            p = if p * p > number { number } else { p + 1 + p % 2 };
        }
        let mut exponent = 0;
        while number.is_multiple_of(p) {
            (number, exponent) = (number / p, exponent + 1);
        }
        Some((p, exponent))
    })
}

/// The primes up to a bound, by the sieve of Eratosthenes.
pub(crate) fn primes_up_to(bound: u64) -> impl Iterator<Item = u64> {
    let mut is_composite = vec![false; bound as usize + 1];
    (2..=bound).filter(move |&p| {
        let is_prime = !is_composite[p as usize];
        if is_prime && p <= bound / p {
            (p * p..=bound).step_by(p as usize).for_each(|multiple| is_composite[multiple as usize] = true);
        }
        is_prime
    })
}

/// The Kronecker symbol `(top / n)`.
pub(crate) fn kronecker(top: i64, n: u64) -> i8 {
    if n == 0 || (n.is_multiple_of(2) && top % 2 == 0) {
        return 0;
    }
    let by_two = |odd: u64, twos: u32| if twos % 2 == 1 && matches!(odd % 8, 3 | 5) { -1 } else { 1 };
    let (mut sign, mut n) = (by_two(top as u64, n.trailing_zeros()), n >> n.trailing_zeros());
    let mut top = top.rem_euclid(n as i64) as u64;
    while top != 0 {
        let odd = top >> top.trailing_zeros();
        sign *= by_two(n, top.trailing_zeros()) * if odd % 4 == 3 && n % 4 == 3 { -1 } else { 1 };
        (top, n) = (n % odd, odd);
    }
    if n == 1 { sign } else { 0 }
}
