//! The fast output, for lines that hold only coordinates.

use super::render::Renderer;
use super::{Notation, Output, Shape};
use crate::Result;
use crate::engine::{Batch, Denominator, Job, Selection, Signed, Table};
use crate::field::{Element, Fraction, NumberField};
use crate::kernel::{Column, Kernel, Run, Terms, TextBuffer, TextTable};
use crate::schedule::Chunk;
use crate::tuning::{BATCH, BYTE_COST};

/// The fixed text round the leading coordinates of a line.
struct Punctuation {
    opening: TextBuffer,
    separator: TextBuffer,
    /// What follows `k` leading coordinates, to the end of the line. It is empty if such points have no line.
    endings: Vec<TextBuffer>,
}

impl Punctuation {
    fn new(Notation { shape, opening, separator, closing, end, .. }: &Notation, dimension: usize) -> Self {
        let ending = |k: usize| {
            if *shape != Shape::Projective {
                return if k > 0 { format!("{closing}{end}") } else { String::new() };
            }
            let zeros = format!("{separator}0").repeat(dimension - k);
            format!("{}1{zeros}{closing}{end}", if k > 0 { separator } else { "" })
        };
        let endings = (0..=dimension).map(|k| TextBuffer::padded(&ending(k))).collect();
        Self { opening: TextBuffer::padded(opening), separator: TextBuffer::padded(separator), endings }
    }
}

pub(crate) struct Text {
    field: NumberField,
    punctuation: Punctuation,
    renderer: Renderer,
    kernel: Kernel,
    rank: usize,
}

pub(crate) struct TextScratch {
    terms: Terms,
    /// The end of one line and the start of the next, which all lines of a run share.
    joint: TextBuffer,
}

impl Text {
    pub(crate) fn new(job: &Job, notation: &Notation) -> Self {
        Self {
            field: job.field.clone(),
            punctuation: Punctuation::new(notation, job.dimension),
            renderer: Renderer::new(job),
            kernel: job.kernel,
            rank: job.basis.rank,
        }
    }
}

/// The text and the starts of a table that has only its first entry so far.
fn table_of_zero(entries: usize) -> (TextBuffer, Vec<usize>) {
    let (mut text, mut starts) = (TextBuffer::default(), Vec::with_capacity(2 * entries + 1));
    text.push(b"00");
    starts.extend([0, 1, 2]);
    (text, starts)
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
        let Punctuation { opening, separator, endings } = &self.punctuation;
        if endings[leading.len()].length == 0 {
            return Ok(());
        }
        out.push(opening.text());
        for (index, y) in leading.iter().enumerate() {
            out.push(if index > 0 { separator.text() } else { b"" });
            out.push(Element::new(self.field.clone(), y.clone()).to_string().as_bytes());
        }
        out.push(endings[leading.len()].text());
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
        let (TextScratch { terms, joint }, opening) = (scratch, self.punctuation.opening.text());
        joint.clear();
        joint.push(self.punctuation.endings[1].text());
        joint.push(opening);
        out.push(opening);
        self.renderer.write_pairs(ideal, (&batch.coordinates, batch.length), joint.text(), terms, out, |_| ());
        out.length -= opening.len();
        out.lines += 2 * batch.length as u64;
        Ok(())
    }

    fn render(&self, ideal: &Denominator, table: &Table, scratch: &mut TextScratch) -> Result<TextTable> {
        let (mut text, mut starts) = table_of_zero(table.len());
        let mut columns = Column::zeros(self.rank);
        for first in (1..table.len()).step_by(BATCH) {
            let length = BATCH.min(table.len() - first);
            for index in 0..length {
                columns.iter_mut().zip(table.coordinates(first + index)).for_each(|(column, &x)| column.0[index] = x);
            }
            self.renderer
                .write_pairs(ideal, (&columns, length), b"", &mut scratch.terms, &mut text, |end| starts.push(end));
        }
        Ok(TextTable::new(text, starts))
    }

    fn render_elements(&self, elements: &[Fraction], _: u64) -> Result<TextTable> {
        let (mut text, mut starts) = table_of_zero(elements.len() + 1);
        for y in elements {
            self.renderer.write_pair_plainly(y.numerators(), y.denominator(), b"", &mut text, |end| starts.push(end));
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
        let Punctuation { opening, separator, endings } = &self.punctuation;
        let (has_zero, ids, ending) = (last.has_zero(), last.ids(), &endings[prefix.len() + 1]);
        self.kernel.lines(&Run { table, opening, prefix, separator, has_zero, ids, ending }, &mut scratch.joint, out);
        out.lines += 2 * ids.len() as u64 + u64::from(has_zero);
        Ok(())
    }

    fn entry_cost(&self, table: &TextTable, dimension: usize) -> f64 {
        (dimension * (table.longest + self.punctuation.separator.length) + 16) as f64 * BYTE_COST
    }

    fn entry_bytes(&self) -> usize {
        2 * (self.renderer.typical_bytes + size_of::<usize>())
    }
}
