//! The fast output, for lines that hold only coordinates.

use super::render::Renderer;
use super::words::{self, Words};
use super::{Format, Notation, Output, Shape};
use crate::Result;
use crate::engine::{Batch, Denominator, Job, Selection, Signed, Table};
use crate::field::{Element, Fraction, NumberField};
use crate::kernel::{Column, Kernel, Run, Terms, TextBuffer, TextTable};
use crate::schedule::Chunk;
use crate::tuning::{BATCH, BYTE_COST};

pub(crate) struct Text {
    field: NumberField,
    kernel: Kernel,
    rank: usize,
    renderer: Renderer,
    /// Present if elements are written as machine words.
    words: Option<Words>,
    opening: TextBuffer,
    separator: TextBuffer,
    /// What follows `k` leading coordinates, to the end of the line.
    endings: Vec<TextBuffer>,
    /// Whether the point at infinity has a line.
    is_projective: bool,
}

pub(crate) struct TextScratch {
    terms: Terms,
    /// The end of one line and the start of the next, which all lines of a run share.
    joint: TextBuffer,
}

impl Text {
    pub(crate) fn new(job: &Job, notation: &Notation) -> Result<Self> {
        let mut text = Self {
            field: job.field.clone(),
            kernel: job.kernel,
            rank: job.basis.rank,
            renderer: Renderer::new(job),
            words: (notation.layout.format == Format::Words).then(|| Words::new(&job.field)),
            opening: TextBuffer::padded(&notation.opening),
            separator: TextBuffer::padded(notation.separator),
            endings: Vec::new(),
            is_projective: notation.shape == Shape::Projective,
        };
        for k in 0..=job.dimension {
            let mut ending = TextBuffer::default();
            for position in (k..=job.dimension).filter(|_| text.is_projective) {
                ending.push(if position > 0 { notation.separator.as_bytes() } else { b"" });
                text.write_plainly(&job.field.integer(u8::from(position == k)), &mut ending)?;
            }
            ending.push([notation.closing, notation.end].concat().as_bytes());
            text.endings.push(ending);
        }
        Ok(text)
    }

    fn write_plainly(&self, y: &Fraction, out: &mut TextBuffer) -> Result<()> {
        match self.words {
            Some(_) => words::write(&words::of(&self.field, y)?, 1, out),
            None => out.push(Element::new(self.field.clone(), y.clone()).to_string().as_bytes()),
        }
        Ok(())
    }

    fn write_pairs(
        &self,
        ideal: &Denominator,
        elements: (&[Column], usize),
        joint: &[u8],
        terms: &mut Terms,
        out: &mut TextBuffer,
        mark: impl FnMut(usize),
    ) -> Result<()> {
        match &self.words {
            Some(words) => words.write_pairs(ideal, elements, joint, out, mark)?,
            None => self.renderer.write_pairs(ideal, elements, joint, terms, out, mark),
        }
        Ok(())
    }

    /// The text and the starts of a table that has only its first entry so far.
    fn table_of_zero(&self, entries: usize) -> (TextBuffer, Vec<usize>) {
        let (mut text, mut starts) = (TextBuffer::default(), Vec::with_capacity(2 * entries + 1));
        match self.words {
            Some(_) => words::write_pair(&[&vec![0; self.field.degree()][..], &[1]].concat(), b"", &mut text, |_| ()),
            None => text.push(b"00"),
        }
        starts.extend([0, text.length / 2, text.length]);
        (text, starts)
    }
}

impl Chunk for TextBuffer {
    fn is_empty(&self) -> bool {
        self.length == 0
    }

    fn bytes(&self) -> usize {
        self.length
    }

    fn footprint(&self) -> usize {
        self.capacity()
    }

    fn clear(&mut self) {
        (self.length, self.lines) = (0, 0);
    }
}

impl Output for Text {
    type Chunk = TextBuffer;
    type Rendered = TextTable;
    type Scratch = TextScratch;
    const LISTS_POINTS: bool = true;

    fn scratch(&self) -> TextScratch {
        TextScratch { terms: self.renderer.scratch(), joint: TextBuffer::default() }
    }

    fn point(&self, leading: &[Fraction], _: u64, out: &mut TextBuffer) -> Result<()> {
        if leading.is_empty() && !self.is_projective {
            return Ok(());
        }
        out.push(self.opening.text());
        for (index, y) in leading.iter().enumerate() {
            out.push(if index > 0 { self.separator.text() } else { b"" });
            self.write_plainly(y, out)?;
        }
        out.push(self.endings[leading.len()].text());
        out.lines += 1;
        Ok(())
    }

    fn elements(
        &self,
        ideal: &Denominator,
        batch: &Batch,
        scratch: &mut TextScratch,
        out: &mut TextBuffer,
    ) -> Result<()> {
        let (TextScratch { terms, joint }, opening) = (scratch, self.opening.text());
        joint.clear();
        joint.push(self.endings[1].text());
        joint.push(opening);
        out.push(opening);
        self.write_pairs(ideal, (&batch.coordinates, batch.length), joint.text(), terms, out, |_| ())?;
        out.length -= opening.len();
        out.lines += 2 * batch.length as u64;
        Ok(())
    }

    fn render(&self, ideal: &Denominator, table: &Table, scratch: &mut TextScratch) -> Result<TextTable> {
        let (mut text, mut starts) = self.table_of_zero(table.len());
        let mut columns = Column::zeros(self.rank);
        for first in (1..table.len()).step_by(BATCH) {
            let length = BATCH.min(table.len() - first);
            for index in 0..length {
                columns.iter_mut().zip(table.coordinates(first + index)).for_each(|(column, &x)| column.0[index] = x);
            }
            self.write_pairs(ideal, (&columns, length), b"", &mut scratch.terms, &mut text, |end| starts.push(end))?;
        }
        Ok(TextTable::new(text, starts))
    }

    fn render_elements(&self, elements: &[Fraction], _: u64) -> Result<TextTable> {
        let (mut text, mut starts) = self.table_of_zero(elements.len() + 1);
        for y in elements {
            match self.words {
                Some(_) => words::write_pair(&words::of(&self.field, y)?, b"", &mut text, |end| starts.push(end)),
                None => self
                    .renderer
                    .write_pair_plainly(y.numerators(), y.denominator(), b"", &mut text, |end| starts.push(end)),
            }
        }
        Ok(TextTable::new(text, starts))
    }

    fn tuples(
        &self,
        table: &TextTable,
        prefix: &[Signed],
        last: &Selection,
        scratch: &mut TextScratch,
        out: &mut TextBuffer,
    ) -> Result<()> {
        let Self { opening, separator, endings, .. } = self;
        let (has_zero, ids, ending) = (last.has_zero(), last.ids(), &endings[prefix.len() + 1]);
        self.kernel.lines(&Run { table, opening, prefix, separator, has_zero, ids, ending }, &mut scratch.joint, out);
        out.lines += 2 * ids.len() as u64 + u64::from(has_zero);
        Ok(())
    }

    fn entry_cost(&self, table: &TextTable, dimension: usize) -> f64 {
        (dimension * (table.longest + self.separator.length) + 16) as f64 * BYTE_COST
    }

    fn entry_bytes(&self) -> usize {
        2 * (self.renderer.typical_bytes + size_of::<usize>())
    }
}
