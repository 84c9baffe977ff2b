//! Assembles lines of output from text that was rendered once.
//!
//! A copy of a fixed size is one or two vector moves, so pieces are copied with a tail of rubbish that the next
//! piece overwrites.

use fearless_simd::dispatch;

use super::Kernel;

/// The largest fixed size of a copy.
const OVERRUN: usize = 256;

/// Text, followed by room that can be written without being cleared first.
#[derive(Default)]
pub(crate) struct TextBuffer {
    bytes: Vec<u8>,
    pub(crate) length: usize,
    /// The results in the text, as counted by whoever wrote them.
    pub(crate) lines: u64,
}

impl TextBuffer {
    pub(crate) fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub(crate) fn capacity(&self) -> usize {
        self.bytes.len()
    }

    /// The bytes after the text: `needed` of them, and enough more for a copy to overrun.
    #[inline]
    pub(crate) fn room(&mut self, needed: usize) -> &mut [u8] {
        let total = self.length + needed + 2 * OVERRUN;
        if self.bytes.len() < total {
            self.grow(total);
        }
        &mut self.bytes[self.length..]
    }

    #[cold]
    fn grow(&mut self, total: usize) {
        self.bytes.resize(total, 0);
    }

    /// A text that [`Kernel::lines`] can copy from.
    pub(crate) fn padded(text: &str) -> Self {
        let mut buffer = Self::default();
        buffer.push(text.as_bytes());
        buffer
    }

    /// Appends `length` bytes of a text that has room after them.
    #[inline(always)]
    fn push_roughly(&mut self, padded: &[u8], length: usize) {
        let room = self.room(length);
        room[..32].copy_from_slice(&padded[..32]);
        for at in (32..length).step_by(32) {
            room[at..at + 32].copy_from_slice(&padded[at..at + 32]);
        }
        self.length += length;
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        self.room(text.len())[..text.len()].copy_from_slice(text);
        self.length += text.len();
    }
}

/// The texts of a table. Entry `id` is piece `2 id`, and its negative is piece `2 id + 1`.
pub(crate) struct TextTable {
    text: TextBuffer,
    /// Where each piece starts, and where the last ends.
    starts: Vec<usize>,
    pub(crate) longest: usize,
}

impl TextTable {
    pub(crate) fn new(mut text: TextBuffer, starts: Vec<usize>) -> Self {
        text.room(0);
        let longest = starts.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        Self { text, starts, longest }
    }

    #[inline(always)]
    fn append(&self, index: usize, out: &mut TextBuffer) {
        out.push_roughly(&self.text.bytes[self.starts[index]..], self.starts[index + 1] - self.starts[index]);
    }
}

/// Lines that differ only in their last piece.
pub(crate) struct Run<'a> {
    pub(crate) table: &'a TextTable,
    pub(crate) opening: &'a TextBuffer,
    /// The pieces before the last. A separator follows each.
    pub(crate) prefix: &'a [u32],
    pub(crate) separator: &'a TextBuffer,
    /// The last piece is zero first if this is set, and then each entry and its negative.
    pub(crate) has_zero: bool,
    pub(crate) ids: &'a [u32],
    pub(crate) ending: &'a TextBuffer,
}

impl Kernel {
    /// Appends the lines. `joint` is scratch space, for the end of one line and the start of the next.
    pub(crate) fn lines(self, run: &Run, joint: &mut TextBuffer, out: &mut TextBuffer) {
        dispatch!(self.level, _simd => lines(run, joint, out));
    }
}

#[inline(always)]
fn lines(run: &Run, joint: &mut TextBuffer, out: &mut TextBuffer) {
    joint.length = 0;
    joint.push_roughly(&run.ending.bytes, run.ending.length);
    joint.push_roughly(&run.opening.bytes, run.opening.length);
    for &piece in run.prefix {
        run.table.append(piece as usize, joint);
        joint.push_roughly(&run.separator.bytes, run.separator.length);
    }
    // Each line leaves the start of the next behind it, and the last such start is taken back.
    let start = joint.length - run.ending.length;
    out.push_roughly(&joint.bytes[run.ending.length..], start);
    if run.has_zero {
        run.table.append(0, out);
        out.push_roughly(&joint.bytes, joint.length);
    }
    let room = out.room(2 * run.ids.len() * (run.table.longest + joint.length));
    out.length += match run.table.longest {
        ..=16 => join::<16>(run.table, run.ids, joint, room),
        17..=32 => join::<32>(run.table, run.ids, joint, room),
        33..=64 => join::<64>(run.table, run.ids, joint, room),
        65..=128 => join::<128>(run.table, run.ids, joint, room),
        _ => join_plainly(run.table, run.ids, joint.text(), room),
    };
    out.length -= start;
}

#[inline(always)]
fn join<const PIECE: usize>(table: &TextTable, ids: &[u32], joint: &TextBuffer, room: &mut [u8]) -> usize {
    match joint.length {
        length if length <= 32 && PIECE <= 64 => join_fixed::<PIECE, 32>(table, ids, joint, room),
        length if length <= 64 => join_fixed::<PIECE, 64>(table, ids, joint, room),
        length if length <= 96 && PIECE > 16 => join_fixed::<PIECE, 96>(table, ids, joint, room),
        length if length <= 128 => join_fixed::<PIECE, 128>(table, ids, joint, room),
        length if length <= OVERRUN && PIECE > 32 => join_fixed::<PIECE, OVERRUN>(table, ids, joint, room),
        _ => join_plainly(table, ids, joint.text(), room),
    }
}

#[inline(always)]
fn join_fixed<const PIECE: usize, const JOINT: usize>(
    table: &TextTable,
    ids: &[u32],
    joint: &TextBuffer,
    room: &mut [u8],
) -> usize {
    let (mut joint_bytes, joint_length) = ([0; JOINT], joint.length.min(JOINT));
    joint_bytes.copy_from_slice(&joint.bytes[..JOINT]);
    let (text, all_starts) = (&table.text.bytes[..], &table.starts[..]);
    let mut at = 0;
    for &id in ids {
        let starts = &all_starts[2 * id as usize..][..3];
        for sign in 0..2 {
            let length = (starts[sign + 1] - starts[sign]).min(PIECE);
            let line = &mut room[at..][..PIECE + JOINT];
            line[..PIECE].copy_from_slice(&text[starts[sign]..][..PIECE]);
            line[length..length + JOINT].copy_from_slice(&joint_bytes);
            at += length + joint_length;
        }
    }
    at
}

fn join_plainly(table: &TextTable, ids: &[u32], joint: &[u8], room: &mut [u8]) -> usize {
    let (piece, mut at) = (|index: usize| &table.text.bytes[table.starts[index]..table.starts[index + 1]], 0);
    for &id in ids {
        for part in [piece(2 * id as usize), joint, piece(2 * id as usize + 1), joint] {
            room[at..at + part.len()].copy_from_slice(part);
            at += part.len();
        }
    }
    at
}
