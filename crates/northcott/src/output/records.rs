//! The general output, which looks at each result: it filters, measures, and makes lines or objects.

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_int::UBig;

use super::entry::{Entry, cells, compare_coefficients};
use super::filter::{Conditions, Filter};
use super::heights::{Heights, Measured, Memo};
use super::layout::{Format, Notation, Shape};
use super::{Output, words};
use crate::Result;
use crate::engine::{Batch, Denominator, Selection, Signed, Table};
use crate::field::{Element, Fraction, NumberField, least_common_multiple};
use crate::kernel::TextBuffer;
use crate::schedule::Chunk;

/// A result that is kept takes about this much memory, with its share of its coordinates.
pub(crate) const ROW_BYTES: usize = 256;

/// What becomes of a result that passes the filters.
pub(crate) enum Sink<'a> {
    Count,
    Lines,
    /// It is kept in the chunk, to be sorted.
    Rows,
    /// Its coordinates are kept in the chunk.
    Objects,
    /// Its coordinates are handed over, on the thread that found it.
    Visit(&'a (dyn Fn(Vec<Element>) + Sync)),
}

pub(crate) struct Row {
    coordinates: Vec<Arc<Entry>>,
    height: Option<Arc<Measured>>,
}

impl Row {
    /// By height, and then by the coordinates from left to right.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let [x, y] = [self, other].map(|row| row.height.as_ref().map(|height| &height.key));
        let pairs = self.coordinates.iter().zip(&other.coordinates).filter(|(x, y)| !Arc::ptr_eq(x, y));
        let mut orders = pairs.map(|(x, y)| compare_coefficients(x.coefficients(), y.coefficients()));
        x.cmp(&y).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
    }
}

#[derive(Default)]
pub(crate) struct Harvest {
    /// Its count of lines counts the results, whatever the sink.
    pub(crate) text: TextBuffer,
    pub(crate) rows: Vec<Row>,
    pub(crate) objects: Vec<Vec<Element>>,
}

impl Harvest {
    pub(crate) fn append(&mut self, other: &mut Self) {
        self.text.push(other.text.text());
        self.text.lines += other.text.lines;
        self.rows.append(&mut other.rows);
        self.objects.append(&mut other.objects);
    }
}

impl Chunk for Harvest {
    fn is_empty(&self) -> bool {
        self.text.lines == 0
    }

    fn bytes(&self) -> usize {
        self.text.length + (self.rows.len() + self.objects.len()) * ROW_BYTES
    }

    fn clear(&mut self) {
        self.text.clear();
        self.rows.clear();
        self.objects.clear();
    }
}

pub(crate) struct Records {
    field: NumberField,
    notation: Notation,
    filter: Filter,
    heights: Heights,
    /// For projective points `1, 0, …, 0` with N zeros, and otherwise nothing.
    tail: Vec<Arc<Entry>>,
}

/// The entries of a table, indexed by [`Signed`], and the norm of its ideal.
pub(crate) struct Entries(Vec<Arc<Entry>>, u64);

impl Records {
    pub(crate) fn new(dimension: usize, notation: Notation, conditions: Conditions, heights: Heights) -> Result<Self> {
        let field = heights.field.clone();
        let mut records = Self { filter: Filter::new(&field, conditions)?, field, notation, heights, tail: Vec::new() };
        if records.notation.shape == Shape::Projective {
            let [one, zero] = [1, 0].map(|value| records.pair(records.field.integer(value)));
            records.tail =
                [one?[0].clone()].into_iter().chain(std::iter::repeat_n(zero?[0].clone(), dimension)).collect();
        }
        Ok(records)
    }

    pub(crate) fn with<'a>(&'a self, sink: Sink<'a>) -> Recorder<'a> {
        Recorder { records: self, sink }
    }

    /// The entries of `y` and `-y`.
    fn pair(&self, y: Fraction) -> Result<[Arc<Entry>; 2]> {
        let (norms, marks, negative) = (self.heights.norms(&y)?, self.filter.marks(&y), y.negated());
        let opposite = super::entry::Marks { lowered_by: marks.raised_by, raised_by: marks.lowered_by, ..marks };
        let entry = |value, norms, marks| Arc::new(Entry::new(Element::new(self.field.clone(), value), norms, marks));
        Ok([entry(y, norms.clone(), marks), entry(negative, norms, opposite)])
    }

    /// The same from the coordinates of `d y` on the short basis.
    fn pair_in(&self, ideal: &Denominator, coordinates: impl Iterator<Item = f64>) -> Result<[Arc<Entry>; 2]> {
        self.pair(ideal.element(self.field.degree(), coordinates))
    }

    fn write_line<'a>(
        &self,
        coordinates: impl Iterator<Item = &'a Arc<Entry>> + Clone,
        height: Option<&Measured>,
        out: &mut TextBuffer,
    ) -> Result<()> {
        let Notation { layout, .. } = &self.notation;
        let denominators = coordinates.clone().map(|entry| entry.element.value().denominator());
        let multiple = if layout.clear_denominators { least_common_multiple(denominators) } else { UBig::ONE };
        if layout.format == Format::Words {
            for y in coordinates.map(|entry| entry.element.value()) {
                let scaled =
                    Fraction::new(y.numerators().iter().map(|c| c * &multiple).collect(), y.denominator().clone());
                words::write(&words::of(&self.field, &scaled)?, 1, out);
            }
            return Ok(());
        }
        if multiple.is_one() {
            self.write_cells(coordinates.map(|entry| entry.cells(layout.format)), height, out);
            return Ok(());
        }
        let scaled = |entry: &Arc<Entry>| {
            let coefficients = self.field.coefficients(&entry.element.value().cleared_by(&multiple), &UBig::ONE);
            cells(&coefficients, self.field.generator_name(), layout.format)
        };
        self.write_cells(coordinates.map(scaled).collect::<Vec<_>>().iter(), height, out);
        Ok(())
    }

    fn write_cells<'a>(
        &self,
        cells: impl Iterator<Item = &'a [String; 2]> + Clone,
        height: Option<&Measured>,
        out: &mut TextBuffer,
    ) {
        let notation = &self.notation;
        let mut list = |part: usize, [opening, separator, closing]: [&str; 3]| {
            for (index, cell) in cells.clone().enumerate() {
                out.push(if index == 0 { opening } else { separator }.as_bytes());
                out.push(cell[part].as_bytes());
            }
            out.push(closing.as_bytes());
        };
        list(0, [&notation.opening, notation.separator, notation.closing]);
        match (notation.layout.format, notation.shape) {
            (Format::Jsonl, Shape::Element) => list(1, [",\"coefficients\":", "", ""]),
            (Format::Jsonl, _) => list(1, [",\"coefficients\":[", ",", "]"]),
            _ => {}
        }
        if let Some(height) = height.filter(|_| notation.layout.with_height) {
            [notation.round_height[0], &height.text, notation.round_height[1]]
                .iter()
                .for_each(|text| out.push(text.as_bytes()));
        }
        out.push(notation.end.as_bytes());
    }
}

/// [`Records`] with a sink, which makes them an [`Output`].
pub(crate) struct Recorder<'a> {
    records: &'a Records,
    sink: Sink<'a>,
}

impl Recorder<'_> {
    /// One result, from its coordinates before the last 1 and the norm of their denominator.
    fn take(&self, leading: &[&Arc<Entry>], norm: u64, memo: &mut Memo, chunk: &mut Harvest) -> Result<()> {
        let Records { notation, filter, heights, tail, .. } = self.records;
        if (leading.is_empty() && notation.shape == Shape::Element)
            || !filter.keeps(leading.iter().map(|entry| &***entry))
        {
            return Ok(());
        }
        let measured = if notation.shape == Shape::Curve { &leading[..1] } else { leading };
        let height = if heights.are_needed() { heights.measure(measured, norm, memo)? } else { None };
        if heights.are_needed() && height.is_none() {
            return Ok(());
        }
        self.keep(leading.iter().copied().chain(&tail[..tail.len().saturating_sub(leading.len())]), height, chunk)
    }

    fn keep<'a>(
        &self,
        coordinates: impl Iterator<Item = &'a Arc<Entry>> + Clone,
        height: Option<Arc<Measured>>,
        chunk: &mut Harvest,
    ) -> Result<()> {
        chunk.text.lines += 1;
        match self.sink {
            Sink::Count => {}
            Sink::Lines => self.records.write_line(coordinates, height.as_deref(), &mut chunk.text)?,
            Sink::Rows => chunk.rows.push(Row { coordinates: coordinates.cloned().collect(), height }),
            Sink::Objects => chunk.objects.push(coordinates.map(|entry| entry.element.clone()).collect()),
            Sink::Visit(visit) => visit(coordinates.map(|entry| entry.element.clone()).collect()),
        }
        Ok(())
    }

    /// Sends a row that has been sorted to the sink.
    pub(crate) fn replay(&self, row: Row, chunk: &mut Harvest) -> Result<()> {
        self.keep(row.coordinates.iter(), row.height, chunk)
    }
}

impl Output for Recorder<'_> {
    type Chunk = Harvest;
    type Rendered = Entries;
    type Scratch = Memo;
    const LISTS_POINTS: bool = true;

    fn scratch(&self) -> Memo {
        Memo::default()
    }

    fn point(&self, leading: &[Fraction], norm: u64, chunk: &mut Harvest) -> Result<()> {
        let pairs: Vec<_> = leading.iter().map(|y| self.records.pair(y.clone())).collect::<Result<_>>()?;
        self.take(&pairs.iter().map(|pair| &pair[0]).collect::<Vec<_>>(), norm, &mut Memo::default(), chunk)
    }

    fn elements(&self, ideal: &Denominator, batch: &Batch, memo: &mut Memo, chunk: &mut Harvest) -> Result<()> {
        for index in 0..batch.length {
            for y in &self.records.pair_in(ideal, batch.coordinates.iter().map(|column| column.0[index]))? {
                self.take(&[y], ideal.norm, memo, chunk)?;
            }
        }
        Ok(())
    }

    fn render(&self, ideal: &Denominator, table: &Table, _: &mut Memo) -> Result<Entries> {
        let pairs = (0..table.len()).map(|id| self.records.pair_in(ideal, table.coordinates(id).iter().copied()));
        Ok(Entries(pairs.collect::<Result<Vec<_>>>()?.into_flattened(), ideal.norm))
    }

    fn render_elements(&self, elements: &[Fraction], norm: u64) -> Result<Entries> {
        let pairs =
            [self.records.field.integer(0)].into_iter().chain(elements.iter().cloned()).map(|y| self.records.pair(y));
        Ok(Entries(pairs.collect::<Result<Vec<_>>>()?.into_flattened(), norm))
    }

    fn tuples(
        &self,
        Entries(table, norm): &Entries,
        prefix: &[Signed],
        last: &Selection,
        memo: &mut Memo,
        chunk: &mut Harvest,
    ) -> Result<()> {
        let mut leading: Vec<&Arc<Entry>> = prefix.iter().chain(&[0]).map(|&signed| &table[signed as usize]).collect();
        for y in last.has_zero().then_some(0).into_iter().chain(last.ids().iter().flat_map(|id| [2 * id, 2 * id + 1])) {
            leading[prefix.len()] = &table[y as usize];
            self.take(&leading, *norm, memo, chunk)?;
        }
        Ok(())
    }

    fn entry_cost(&self, _: &Entries, dimension: usize) -> f64 {
        20.0 * (dimension + 2) as f64 + if self.records.heights.are_needed() { 2000.0 } else { 0.0 }
    }

    fn entry_bytes(&self) -> usize {
        2 * (350 + 100 * self.records.field.degree())
    }
}
