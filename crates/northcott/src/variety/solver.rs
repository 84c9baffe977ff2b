//! Takes the points of the base from the engine, sieves them, and solves the fibres that are left.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};

use super::Plan;
use super::locus::Kind;
use crate::Result;
use crate::engine::{Batch, Denominator, Job, Selection, Signed, Table};
use crate::field::{Fraction, least_common_multiple};
use crate::height::ExactHeight;
use crate::output::{Harvest, Output, Recorder};
use crate::schedule::Chunk;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) harvest: Harvest,
    /// The points of the base whose whole fibre is on the variety.
    pub(super) lines: Vec<Vec<Fraction>>,
}

impl Chunk for Findings {
    fn is_empty(&self) -> bool {
        self.harvest.is_empty() && self.lines.is_empty()
    }

    fn bytes(&self) -> usize {
        self.harvest.bytes() + self.lines.bytes()
    }
}

pub(super) struct Solver<'a> {
    pub(super) job: &'a Job,
    pub(super) plan: &'a Plan,
    pub(super) recorder: &'a Recorder<'a>,
}

/// The entries of a table, indexed by [`Signed`].
pub(super) struct Entries {
    values: Vec<Fraction>,
    /// The primes that do not divide the denominator, each with the residues of all entries.
    residues: Vec<(usize, Vec<u16>)>,
}

impl Solver<'_> {
    /// The centre of the projection, and the only fibre if the base is a point.
    pub(super) fn points_off_the_base(&self) -> Result<Findings> {
        let (locus, field, mut findings) = (&self.plan.locus, &self.job.field, Findings::default());
        let is_pure = |monomial: &Vec<usize>| monomial[locus.solved] == monomial.iter().sum::<usize>();
        if !locus.is_affine() && !locus.equations.iter().any(|equation| equation.0.keys().any(is_pure)) {
            self.accept(&vec![field.integer(0); locus.base_dimension() + 1], &field.integer(1), &mut findings.harvest)?;
        }
        if locus.base_dimension() == 0 {
            self.solve(Vec::new(), &mut findings)?;
        }
        Ok(findings)
    }

    /// Solves the fibre over `(leading : 1 : 0 : … : 0)`.
    pub(super) fn solve(&self, mut base: Vec<Fraction>, findings: &mut Findings) -> Result<()> {
        let (locus, field) = (&self.plan.locus, &self.job.field);
        if locus.is_affine() && base.len() < locus.base_dimension() {
            return Ok(());
        }
        base.push(field.integer(1));
        base.resize(locus.base_dimension() + 1, field.integer(0));
        let fibre = locus.fibre(field, &base)?;
        let Some(lowest) = fibre.iter().filter(|f| !f.is_empty()).min_by_key(|f| f.len()) else {
            findings.lines.push(base);
            return Ok(());
        };
        'roots: for root in self.roots(lowest)? {
            for other in fibre.iter().filter(|f| !std::ptr::eq(*f, lowest)) {
                let step = |sum: Fraction, c: &Vec<IBig>| {
                    field.multiply(&sum, &root).map(|product| product.plus(&Fraction::new(c.clone(), UBig::ONE)))
                };
                if !other.iter().try_rfold(field.integer(0), step)?.is_zero() {
                    continue 'roots;
                }
            }
            self.accept(&base, &root, &mut findings.harvest)?;
        }
        Ok(())
    }

    /// The distinct roots in the field of a polynomial whose last coefficient is not zero, in a fixed order.
    fn roots(&self, polynomial: &[Vec<IBig>]) -> Result<Vec<Fraction>> {
        let (field, whole) = (&self.job.field, |c: &Vec<IBig>| Fraction::new(c.clone(), UBig::ONE));
        let mut roots = match polynomial {
            [_] => Vec::new(),
            [constant, slope] => vec![field.divide(&whole(constant).negated(), &whole(slope))?],
            _ => field.pari().roots(polynomial)?.iter().map(|root| Fraction::from_rationals(root)).collect(),
        };
        roots.sort_by(|x, y| (x.denominator(), x.numerators()).cmp(&(y.denominator(), y.numerators())));
        Ok(roots)
    }

    /// Records the point with this base and this solved coordinate, if it is within the bound.
    pub(super) fn accept(&self, base: &[Fraction], solved: &Fraction, harvest: &mut Harvest) -> Result<()> {
        let (Job { field, threshold, largest_norm, .. }, locus) = (self.job, &self.plan.locus);
        // The least integer in the denominator ideal is at most its norm.
        if !locus.is_curve() && *solved.denominator() > (*largest_norm).into() {
            return Ok(());
        }
        let mut point = [&base[..locus.solved], std::slice::from_ref(solved), &base[locus.solved..]].concat();
        let last = point.iter().rposition(|x| !x.is_zero()).unwrap_or(0);
        if point[last] != field.integer(1) {
            let inverse = field.divide(&field.integer(1), &point[last])?;
            point = point.iter().map(|x| field.multiply(x, &inverse)).collect::<Result<_>>()?;
        }
        let measured = if let Kind::Curve(_) = locus.kind { base } else { &point[..=last] };
        let common = least_common_multiple(measured.iter().map(Fraction::denominator));
        let height = ExactHeight::new(field, measured.iter().map(|x| x.cleared_by(&common)).collect())?;
        if height.compare(threshold)? == Ordering::Greater {
            return Ok(());
        }
        if let Some((group, class)) = &self.plan.class
            && group.pari.class(&field.pari().ideal(&height.coordinates)?)? != *class
        {
            return Ok(());
        }
        let norm = u64::try_from(common.pow(field.degree()) / height.ideal_norm).unwrap_or_default();
        self.recorder.point(&point[..last], norm, harvest)
    }

    /// The element `y`, from the coordinates of `d y` on the short basis.
    pub(super) fn element(&self, ideal: &Denominator, coordinates: impl Iterator<Item = f64>) -> Fraction {
        ideal.element(self.job.field.degree(), coordinates)
    }
}

impl Output for Solver<'_> {
    type Chunk = Findings;
    type Rendered = Entries;
    /// The last coordinates that have passed so far.
    type Scratch = Vec<Signed>;
    const LISTS_POINTS: bool = true;

    fn scratch(&self) -> Vec<Signed> {
        Vec::new()
    }

    fn point(&self, leading: &[Fraction], _: u64, findings: &mut Findings) -> Result<()> {
        self.solve(leading.to_vec(), findings)
    }

    fn elements(&self, ideal: &Denominator, batch: &Batch, _: &mut Vec<Signed>, findings: &mut Findings) -> Result<()> {
        for (index, sign) in (0..batch.length).flat_map(|index| [(index, 1.0), (index, -1.0)]) {
            let coordinates = || batch.coordinates.iter().map(move |column| sign * column.0[index]);
            let passes = self.plan.sieve.primes.iter().all(|prime| {
                let inverse = u64::from(prime.inverses[prime.modulus.reduce(ideal.scale) as usize]);
                inverse == 0
                    || prime.passes(&[prime.modulus.times(prime.residue(coordinates().map(|x| x as i64)), inverse)])
            });
            if passes {
                self.solve(vec![self.element(ideal, coordinates())], findings)?;
            }
        }
        Ok(())
    }

    fn render(&self, ideal: &Denominator, table: &Table, _: &mut Vec<Signed>) -> Result<Entries> {
        let values = (0..table.len())
            .map(|id| self.element(ideal, table.coordinates(id).iter().copied()))
            .flat_map(|y| [y.clone(), y.negated()]);
        let mut residues = Vec::new();
        for (index, prime) in self.plan.sieve.primes.iter().enumerate() {
            let (modulus, inverse) =
                (prime.modulus, u64::from(prime.inverses[prime.modulus.reduce(ideal.scale) as usize]));
            let residue =
                |id: usize| modulus.times(prime.residue(table.coordinates(id).iter().map(|&x| x as i64)), inverse);
            if inverse != 0 {
                residues.push((
                    index,
                    (0..table.len())
                        .map(residue)
                        .flat_map(|x| [x as u16, modulus.reduce(modulus.p - x) as u16])
                        .collect(),
                ));
            }
        }
        Ok(Entries { values: values.collect(), residues })
    }

    fn render_elements(&self, elements: &[Fraction], _: u64) -> Result<Entries> {
        let values =
            [&self.job.field.integer(0)].into_iter().chain(elements).flat_map(|y| [y.clone(), y.negated()]).collect();
        Ok(Entries { values, residues: Vec::new() })
    }

    fn tuples(
        &self,
        entries: &Entries,
        prefix: &[Signed],
        last: &Selection,
        passing: &mut Vec<Signed>,
        findings: &mut Findings,
    ) -> Result<()> {
        let (locus, at) = (&self.plan.locus, prefix.len());
        let is_at_infinity = at + 1 < locus.base_dimension();
        if is_at_infinity && locus.is_affine() {
            return Ok(());
        }
        passing.clear();
        passing.extend(
            last.has_zero().then_some(0).into_iter().chain(last.ids().iter().flat_map(|id| [2 * id, 2 * id + 1])),
        );
        let mut base = vec![0; if is_at_infinity { locus.base_dimension() + 1 } else { at + 1 }];
        base.iter_mut().skip(at + 1).take(1).for_each(|one| *one = 1);
        for (index, residues) in &entries.residues {
            let (prime, mut kept) = (&self.plan.sieve.primes[*index], 0);
            base.iter_mut().zip(prefix).for_each(|(digit, &signed)| *digit = residues[signed as usize].into());
            for position in 0..passing.len() {
                (passing[kept], base[at]) = (passing[position], residues[passing[position] as usize].into());
                kept += usize::from(if is_at_infinity { prime.has_point(&base) } else { prime.passes(&base) });
            }
            passing.truncate(kept);
            if kept == 0 {
                return Ok(());
            }
        }
        passing.iter().try_for_each(|last| {
            self.solve(
                prefix.iter().chain([last]).map(|&signed| entries.values[signed as usize].clone()).collect(),
                findings,
            )
        })
    }

    fn entry_cost(&self, entries: &Entries, _: usize) -> f64 {
        if entries.residues.len() > 8 { 15.0 } else { 5000.0 }
    }

    fn entry_bytes(&self) -> usize {
        2 * (80 + size_of::<IBig>() * self.job.field.degree() + 2 * self.plan.sieve.primes.len())
    }
}
