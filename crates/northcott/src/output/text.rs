//! The fast output, for lines that hold only coordinates.

use super::render::Renderer;
use super::{Notation, Output, Shape};
use crate::Result;
use crate::engine::{Batch, Denominator, Job, Selection, Signed, Table};
use crate::field::{Fraction, NumberField, write_polynomial};
use crate::kernel::{Column, Kernel, Terms, TextBuffer, TextTable};
use crate::schedule::Chunk;
use crate::tuning::BATCH;

/// The fixed text round the leading coordinates of a line.
struct Punctuation {
    opening: String,
    separator: &'static str,
    /// What follows `k` leading coordinates, to the end of the line. It is absent if such points have no line.
    endings: Vec<Option<String>>,
}

impl Punctuation {
    fn new(Notation { shape, opening, separator, closing, end, .. }: &Notation, dimension: usize) -> Self {
        let ending = |k: usize| {
            if *shape != Shape::Projective {
                return (k > 0).then(|| format!("{closing}{end}"));
            }
            let zeros = format!("{separator}0").repeat(dimension - k);
            Some(format!("{}1{zeros}{closing}{end}", if k > 0 { separator } else { "" }))
        };
        Self { opening: opening.clone(), separator, endings: (0..=dimension).map(ending).collect() }
    }

    fn ending(&self, leading: usize) -> &[u8] {
        self.endings[leading].as_deref().unwrap_or_default().as_bytes()
    }
}

pub(crate) struct Text {
    field: NumberField,
    notation: Punctuation,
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
            notation: Punctuation::new(notation, job.dimension),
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
        let Some(ending) = &self.notation.endings[leading.len()] else { return Ok(()) };
        let mut line = self.notation.opening.clone();
        for (i, y) in leading.iter().enumerate() {
            line += if i > 0 { self.notation.separator } else { "" };
            write_polynomial(
                &mut line,
                &self.field.coefficients(y.numerators(), y.denominator()),
                self.field.generator_name(),
            );
        }
        out.push((line + ending).as_bytes());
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
        let (TextScratch { terms, joint }, opening) = (scratch, self.notation.opening.as_bytes());
        joint.clear();
        joint.push(self.notation.ending(1));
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
        let (joint, ending) = (&mut scratch.joint, self.notation.ending(prefix.len() + 1));
        joint.clear();
        joint.push(ending);
        joint.push(self.notation.opening.as_bytes());
        for &signed in prefix {
            joint.push(table.piece(signed as usize));
            joint.push(self.notation.separator.as_bytes());
        }
        // Each line leaves the start of the next behind it, and the last such start is taken back.
        out.push(&joint.text()[ending.len()..]);
        if last.has_zero() {
            out.push(table.piece(0));
            out.push(joint.text());
        }
        self.kernel.join(table, last.ids(), joint, out);
        out.length -= joint.length - ending.len();
        out.lines += last.count();
        Ok(())
    }

    fn entry_cost(&self, table: &TextTable, dimension: usize) -> f64 {
        2.0 + (dimension * (table.longest + self.notation.separator.len())) as f64 / 8.0
    }

    fn entry_bytes(&self) -> usize {
        2 * (self.renderer.typical_bytes + size_of::<usize>())
    }
}
