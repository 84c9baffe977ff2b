//! Chooses the coordinates of points from a table, one at a time, shrinking the list of entries as it goes.
//!
//! For a prefix, the order is: the points that end with one more entry, and then all that follows each entry. A
//! count chooses entries in increasing order and with one sign, and weights each choice by its arrangements.

use std::ops::Range;
use std::sync::Arc;

use dashu_int::UBig;

use super::Job;
use super::ideals::Denominator;
use super::table::Table;
use crate::Result;
use crate::kernel::{Entries, Query, ones};
use crate::output::Output;
use crate::partition::{Portion, extend};
use crate::schedule::{Next, Outlet, Split};

/// An entry of a table with a sign: twice its id, plus 1 for the negative. Zero is 0, and 1 is not used.
pub(crate) type Signed = u32;

/// A finished table, with what the output has made of it.
pub(crate) struct Prepared<R> {
    pub(crate) ideal: Arc<Denominator>,
    pub(crate) table: Table,
    pub(crate) rendered: R,
    /// Present if only some of the tuples are wanted. Each entry then has a fingerprint.
    pub(crate) portion: Option<Portion>,
    pub(crate) fingerprints: Vec<u64>,
}

impl<R> Prepared<R> {
    fn key(&self, prefix: &[Signed]) -> u64 {
        prefix.iter().fold(0, |key, &signed| extend(key, self.fingerprints[signed as usize / 2]))
    }

    /// Whether the points that end with one entry after this prefix are in the part.
    fn has_endings(&self, prefix: &[Signed]) -> bool {
        self.portion.is_none_or(|portion| prefix.len() >= portion.depth || portion.has(self.key(prefix)))
    }

    /// The positions with which this prefix goes on in the part, if the next entry completes the key.
    fn continuations(&self, prefix: &[Signed], entries: &Entries) -> Option<Vec<usize>> {
        let portion = self.portion.filter(|portion| prefix.len() + 1 == portion.depth)?;
        let (key, ids) = (self.key(prefix), entries.ids());
        Some((0..ids.len()).filter(|&at| portion.has(extend(key, self.fingerprints[ids[at] as usize]))).collect())
    }

    /// The share of the tuples that is in the part, among those that start with this many given entries.
    fn share_after(&self, chosen: usize) -> f64 {
        self.portion.filter(|portion| chosen < portion.depth).map_or(1.0, |portion| portion.share())
    }

    /// Whether a count may take each set of entries once. A part of a table is not closed under permutations.
    fn counts_sets<O: Output>(&self) -> bool {
        !O::LISTS_POINTS && self.portion.is_none()
    }

    /// The first position from which the entry after the one at `position` is chosen.
    fn first_after<O: Output>(&self, position: usize) -> usize {
        if self.counts_sets::<O>() { position } else { 0 }
    }
}

/// The first coordinates of a point. They are known to be within the bound.
#[derive(Clone)]
struct Prefix {
    chosen: Vec<Signed>,
    /// The largest norm at each place, for the prefix and each shorter one.
    tops: Vec<f64>,
    /// The AND of the masks, for the prefix and each shorter one.
    masks: Vec<u64>,
}

impl Prefix {
    fn mask(&self) -> u64 {
        self.masks[self.chosen.len()]
    }

    fn push(&mut self, entries: &Entries, position: usize) {
        self.masks.push(self.mask() & entries.mask(position));
        self.chosen.push(2 * entries.ids()[position]);
        for norm in entries.norms(position) {
            self.tops.push(self.tops[self.tops.len() - entries.places()].max(norm));
        }
    }

    fn pop(&mut self, places: usize) {
        self.masks.pop();
        self.chosen.pop();
        self.tops.truncate(self.tops.len() - places);
    }

    /// The points that come from these entries and one more, in any order and with any signs. The last is the
    /// same as the one before in `repeats` cases, or zero if there is none before, and is a later entry in `others`.
    fn arrangements(&self, repeats: u64, others: u64) -> UBig {
        let (mut orders, mut run) = (UBig::ONE, 0);
        for (index, &signed) in self.chosen.iter().enumerate() {
            run = if index > 0 && self.chosen[index - 1] == signed { run + 1 } else { 1 };
            orders *= (index as u64 + 1) << u32::from(signed > 0);
            if run > 1 {
                orders /= run;
            }
        }
        orders *= self.chosen.len() + 1;
        let signs = if self.chosen.last().is_some_and(|&signed| signed > 0) { 2 } else { 1 };
        orders * (2 * others * (run + 1) + repeats * signs) / (run + 1)
    }

    fn negate_last(&mut self) {
        if let Some(last) = self.chosen.last_mut() {
            *last ^= 1;
        }
    }
}

/// A prefix, with the entries that keep it within the bound. The first is zero, or in a count the last one chosen.
pub(crate) struct Node<R> {
    prepared: Arc<Prepared<R>>,
    prefix: Prefix,
    entries: Entries,
    /// The positions to go on with, if not all.
    continuations: Option<Vec<usize>>,
}

impl<R> Node<R> {
    fn new(prepared: Arc<Prepared<R>>, prefix: Prefix, entries: Entries) -> Self {
        Self { continuations: prepared.continuations(&prefix.chosen, &entries), prepared, prefix, entries }
    }

    fn position(&self, continuation: usize) -> usize {
        self.continuations.as_ref().map_or(continuation, |positions| positions[continuation])
    }
}

pub(crate) enum TupleTask<R> {
    /// The points that end with one of these entries.
    Finish(Arc<Node<R>>, Range<usize>),
    /// All longer points that go on with one of these continuations.
    Extend(Arc<Node<R>>, Range<usize>),
    /// The same for one entry and one sign, where that is too much for one task.
    Branch { node: Arc<Node<R>>, position: usize, is_negative: bool },
}

/// The entries that a query let through.
#[derive(Default)]
pub(crate) struct Selection {
    start: usize,
    words: Vec<u64>,
    doubtful: Vec<usize>,
    ids: Vec<u32>,
    /// In a count by the engine, the number of points that this stands for.
    pub(crate) arrangements: Option<UBig>,
}

impl Selection {
    /// These entries of a table.
    pub(crate) fn of(ids: Range<usize>) -> Self {
        let words = ids.clone().step_by(64).map(|first| u64::MAX >> (64 - (ids.end - first).min(64))).collect();
        Self {
            start: ids.start,
            words,
            doubtful: Vec::new(),
            ids: ids.map(|id| id as u32).collect(),
            arrangements: None,
        }
    }

    fn positions(&self) -> impl Iterator<Item = usize> {
        self.words.iter().enumerate().flat_map(move |(i, &word)| ones(word).map(move |bit| self.start + 64 * i + bit))
    }

    pub(crate) fn has_zero(&self) -> bool {
        self.start == 0 && self.words[0] & 1 == 1
    }

    /// The number of elements, with both signs.
    pub(crate) fn count(&self) -> u64 {
        2 * self.words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() - u64::from(self.has_zero())
    }

    /// The ids other than zero. They are there only if the output lists points.
    pub(crate) fn ids(&self) -> &[u32] {
        &self.ids[usize::from(self.has_zero())..]
    }
}

#[derive(Default)]
pub(crate) struct TupleScratch {
    selection: Selection,
    lists: Vec<Entries>,
    /// The tuples that have been tested, up to signs.
    pub(super) tested: u64,
}

/// The tasks that list every point with this denominator.
pub(crate) fn all_points<O: Output>(
    job: &Job,
    output: &O,
    prepared: Prepared<O::Rendered>,
    entries: Entries,
) -> Split<TupleTask<O::Rendered>> {
    let prefix =
        Prefix { chosen: Vec::new(), tops: vec![1.0; entries.places()], masks: vec![prepared.ideal.full_mask()] };
    split(job, output, Node::new(Arc::new(prepared), prefix, entries))
}

/// The signs that the entry at a position is chosen with. A count takes one, and doubles it.
fn signs<O: Output>(position: usize) -> usize {
    if O::LISTS_POINTS && position > 0 { 2 } else { 1 }
}

fn split<O: Output>(job: &Job, output: &O, node: Node<O::Rendered>) -> Split<TupleTask<O::Rendered>> {
    let (length, grain) = (node.entries.ids().len(), job.tuning.grain);
    let left = job.dimension - node.prefix.chosen.len();
    let entry_cost = output.entry_cost(&node.prepared.rendered, job.dimension);
    let endings = if node.prepared.has_endings(&node.prefix.chosen) { length } else { 0 };
    let continuations = node.continuations.as_ref().map_or(length, Vec::len);
    let ranges = |end: usize, size: usize| (0..end).step_by(size).map(move |start| start..end.min(start + size));
    // These costs suppose that no list shrinks.
    let extension_cost = if left > 1 {
        let share = node.prepared.share_after(node.prefix.chosen.len() + 1);
        entry_cost * (((signs::<O>(1) * length) as f64).powi(left as i32 - 1) * share).max(length as f64)
    } else {
        0.0
    };
    let node = Arc::new(node);

    let finished = node.clone();
    let finish = ranges(endings, ((grain / entry_cost) as usize).max(1).next_multiple_of(64))
        .map(move |range| (entry_cost * range.len() as f64, TupleTask::Finish(finished.clone(), range)));
    let total = entry_cost * endings as f64 + extension_cost * continuations as f64;
    if left == 1 {
        Split::new(total, finish)
    } else if extension_cost <= grain {
        let extend =
            move |range: Range<usize>| (extension_cost * range.len() as f64, TupleTask::Extend(node.clone(), range));
        Split::new(total, finish.chain(ranges(continuations, (grain / extension_cost) as usize).map(extend)))
    } else {
        let branches = move |continuation| {
            let (node, position) = (node.clone(), node.position(continuation));
            (0..signs::<O>(position)).map(move |sign| {
                (extension_cost, TupleTask::Branch { node: node.clone(), position, is_negative: sign == 1 })
            })
        };
        Split::new(total, finish.chain((0..continuations).flat_map(branches)))
    }
}

pub(crate) fn run<O: Output>(
    job: &Job,
    output: &O,
    task: TupleTask<O::Rendered>,
    scratch: &mut TupleScratch,
    output_scratch: &mut O::Scratch,
    out: &mut Outlet<O::Chunk>,
) -> Next<TupleTask<O::Rendered>> {
    let (TupleTask::Finish(node, _) | TupleTask::Extend(node, _) | TupleTask::Branch { node, .. }) = &task;
    let mut chooser =
        Chooser { job, output, prepared: &node.prepared, prefix: node.prefix.clone(), scratch, output_scratch, out };
    match &task {
        TupleTask::Finish(_, range) => {
            chooser.select_last(&node.entries, range.clone(), 0, false)?;
            chooser.emit()?;
        }
        TupleTask::Extend(_, range) => {
            range.clone().try_for_each(|continuation| chooser.extend(&node.entries, node.position(continuation)))?
        }
        TupleTask::Branch { position, is_negative, .. } => {
            chooser.prefix.push(&node.entries, *position);
            if *is_negative {
                chooser.prefix.negate_last();
            }
            let entries =
                chooser.shrink(&node.entries, node.prepared.first_after::<O>(*position), Entries::default())?;
            let child = Node::new(node.prepared.clone(), chooser.prefix, entries);
            return Ok(Some(split(job, output, child)));
        }
    }
    Ok(None)
}

struct Chooser<'a, 'o, O: Output> {
    job: &'a Job,
    output: &'a O,
    prepared: &'a Prepared<O::Rendered>,
    prefix: Prefix,
    scratch: &'a mut TupleScratch,
    output_scratch: &'a mut O::Scratch,
    out: &'a mut Outlet<'o, O::Chunk>,
}

impl<O: Output> Chooser<'_, '_, O> {
    /// Writes every point that goes on with the entry at `position`, of either sign, and one entry or more.
    fn extend(&mut self, entries: &Entries, position: usize) -> Result<()> {
        self.prefix.push(entries, position);
        let first = self.prepared.first_after::<O>(position);
        if self.prefix.chosen.len() + 1 == self.job.dimension {
            self.select_last(entries, first..entries.ids().len(), first, true)?;
            for _ in 0..signs::<O>(position) {
                self.emit()?;
                self.prefix.negate_last();
            }
        } else {
            let spare = self.scratch.lists.pop().unwrap_or_default();
            let shrunk = self.shrink(entries, first, spare)?;
            let has_endings = self.prepared.has_endings(&self.prefix.chosen);
            let continuations = self.prepared.continuations(&self.prefix.chosen, &shrunk);
            for _ in 0..signs::<O>(position) {
                if has_endings {
                    self.select_last(&shrunk, 0..shrunk.ids().len(), 0, false)?;
                    self.emit()?;
                }
                match &continuations {
                    Some(positions) => positions.iter().try_for_each(|&next| self.extend(&shrunk, next))?,
                    None => (0..shrunk.ids().len()).try_for_each(|next| self.extend(&shrunk, next))?,
                }
                self.prefix.negate_last();
            }
            self.scratch.lists.push(shrunk);
            self.out.checkpoint()?;
        }
        self.prefix.pop(entries.places());
        Ok(())
    }

    /// Fills `shrunk` with the entries that keep the prefix within the bound.
    fn shrink(&mut self, entries: &Entries, first: usize, mut shrunk: Entries) -> Result<Entries> {
        self.select(entries, first..entries.ids().len(), true, 0)?;
        shrunk.reset(entries.places());
        for position in self.scratch.selection.positions() {
            shrunk.push(entries.ids()[position], entries.mask(position), entries.norms(position));
        }
        Ok(shrunk)
    }

    /// Selects the entries that complete the prefix to a point with exactly this denominator. In a count, `repeated`
    /// is the position of the last entry of the prefix.
    fn select_last(
        &mut self,
        entries: &Entries,
        range: Range<usize>,
        repeated: usize,
        tests_norms: bool,
    ) -> Result<()> {
        self.select(entries, range.clone(), tests_norms, self.prefix.mask())?;
        if O::LISTS_POINTS {
            let Selection { words, ids, .. } = &mut self.scratch.selection;
            self.job.kernel.pick(words, &entries.ids()[range], ids);
        } else if !self.prepared.counts_sets::<O>() {
            self.scratch.selection.arrangements = None;
        } else {
            let selection = &mut self.scratch.selection;
            let repeats = u64::from(range.start == repeated) & selection.words[0] >> (repeated % 64);
            let all: u64 = selection.words.iter().map(|word| u64::from(word.count_ones())).sum();
            selection.arrangements = Some(self.prefix.arrangements(repeats, all - repeats));
        }
        Ok(())
    }

    fn select(&mut self, entries: &Entries, range: Range<usize>, tests_norms: bool, forbidden: u64) -> Result<()> {
        let Prepared { ideal, table, .. } = self.prepared;
        let Selection { start, words, doubtful, .. } = &mut self.scratch.selection;
        let top = &self.prefix.tops[self.prefix.tops.len() - if tests_norms { entries.places() } else { 0 }..];
        let query = Query { top, product: table.product, separation: table.separation, forbidden };
        *start = range.start / 64 * 64;
        self.scratch.tested += range.len() as u64;
        self.job.kernel.select(entries, *start..range.end, &query, words, doubtful);
        words[0] &= u64::MAX << (range.start % 64);

        let chosen = || self.prefix.chosen.iter().map(|&signed| signed as usize / 2);
        for &position in doubtful.iter().filter(|&&position| position >= range.start) {
            let id = entries.ids()[position] as usize;
            let changes_nothing = id == 0 || chosen().any(|other| table.are_known_to_have_equal_norms(id, other));
            if changes_nothing || self.job.admits(ideal, chosen().chain([id]).map(|id| table.numerators(id)))? {
                words[(position - *start) / 64] |= 1 << (position % 64);
            }
        }
        Ok(())
    }

    fn emit(&mut self) -> Result<()> {
        let (rendered, selection) = (&self.prepared.rendered, &self.scratch.selection);
        self.output.tuples(rendered, &self.prefix.chosen, selection, self.output_scratch, &mut self.out.chunk)?;
        self.out.checkpoint()
    }
}
