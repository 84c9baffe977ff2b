//! The algorithm of Pethő and Schmitt for N = 1.
//!
//! If `c` is the least denominator of an element `y` of height at most B, then `c ≤ B`, and every conjugate of the
//! integer `b = c y` is at most B. So it tests every such `b / c`, on an LLL-reduced integral basis.

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicU64};

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;

use super::first_approach::LatticeInBox;
use super::representatives::Representative;
use super::setting::Setting;
use crate::Result;
use crate::field::Fraction;
use crate::height::{ExactHeight, log_of};
use crate::output::Output;
use crate::schedule::{Deliver, Outlet, Settings, for_each};
use crate::search::Effort;

/// The integers whose conjugates are all at most B.
pub(super) fn numerators(setting: &Setting) -> Result<LatticeInBox> {
    let radius = libm::exp(setting.log_bound + setting.tolerance);
    LatticeInBox::new(&setting.field, &setting.field.integral_basis(), &vec![radius; setting.field.places()])
}

pub(super) fn elements<O: Output>(
    setting: &Setting,
    class: Option<&Representative>,
    output: &O,
    settings: Settings,
    deliver: Deliver<O::Chunk>,
) -> Result<Effort> {
    if class.is_none_or(|class| class.class.iter().all(|&exponent| exponent == 0)) {
        deliver(&mut output.zero_and_infinity(&setting.field)?)?;
    }
    let (lattice, tested) = (numerators(setting)?, AtomicU64::new(0));
    let slice = |first: i64, scratch: &mut O::Scratch, out: &mut Outlet<O::Chunk>| {
        lattice.half_of_slice(first, &mut |point, least_local_norms| {
            let (b, mut norm) = (lattice.element(point), None);
            tested.fetch_add(setting.largest_norm, atomic::Ordering::Relaxed);
            for c in 1..=setting.largest_norm {
                // The height is this product times the norm of the denominator ideal, which is at least c.
                let clamped = |(place, norm): (usize, &f64)| {
                    (norm / (c as f64).powi(setting.local_degree(place) as i32)).max(1.0)
                };
                let log_room = setting.log_bound + setting.tolerance
                    - libm::log(least_local_norms.iter().enumerate().map(clamped).product());
                if libm::log(c as f64) > log_room {
                    continue;
                }
                // It is also c^n over the norm of the ideal (b, c), which divides that of b.
                let norm: &UBig = match &mut norm {
                    Some(known) => known,
                    unknown => unknown.insert(setting.field.pari().norm(&b)?.unsigned_abs()),
                };
                let power = UBig::from(c).pow(setting.field.degree());
                if log_of(&(&power / (&power).gcd(norm))) > log_room {
                    continue;
                }
                let y = Fraction::new(b.clone(), c.into());
                if *y.denominator() == c.into()
                    && let Some(ideal_norm) = ideal_norm_if_wanted(setting, class, &y)?
                {
                    output.pairs(
                        &[y],
                        u64::try_from(power / ideal_norm).unwrap_or_default(),
                        scratch,
                        &mut out.chunk,
                    )?;
                }
            }
            out.checkpoint()
        })
    };
    let (slices, cost) = lattice.slices();
    for_each((slices, cost * setting.largest_norm as f64), settings, || output.scratch(), slice, deliver)?;
    let tested = tested.into_inner();
    Ok(Effort { search_space: (2 * u128::from(tested)).into(), tested })
}

/// The norm of `(b, c)`, if `(y : 1)` is within the bound, and in the class if one was asked for.
fn ideal_norm_if_wanted(setting: &Setting, class: Option<&Representative>, y: &Fraction) -> Result<Option<UBig>> {
    let coordinates =
        vec![y.numerators().to_vec(), setting.field.integer(y.denominator().clone()).numerators().to_vec()];
    let height = ExactHeight::new(&setting.field, coordinates)?;
    if height.compare(&setting.threshold)? == Ordering::Greater {
        return Ok(None);
    }
    let own_class = || setting.group().pari.class(&setting.field.pari().ideal(&height.coordinates)?);
    let is_wanted = class.map_or(Ok(true), |class| own_class().map(|own| own == class.class))?;
    Ok(is_wanted.then_some(height.ideal_norm))
}
