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
    pub(crate) fn room(&mut self, needed: usize) -> &mut [u8] {
        let total = self.length + needed + 2 * OVERRUN;
        if self.bytes.len() < total {
            self.bytes.resize(total, 0);
        }
        &mut self.bytes[self.length..]
    }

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

    pub(crate) fn piece(&self, index: usize) -> &[u8] {
        &self.text.bytes[self.starts[index]..self.starts[index + 1]]
    }
}

impl Kernel {
    /// For each id, appends its entry, the joint, the entry's negative, and the joint again.
    pub(crate) fn join(self, table: &TextTable, ids: &[u32], joint: &mut TextBuffer, out: &mut TextBuffer) {
        joint.room(0);
        let room = out.room(2 * ids.len() * (table.longest + joint.length));
        out.length += dispatch!(self.level, _simd => join(table, ids, joint, room));
    }
}

#[inline(always)]
fn join(table: &TextTable, ids: &[u32], joint: &TextBuffer, room: &mut [u8]) -> usize {
    match (table.longest, joint.length) {
        (..=16, ..=32) => join_fixed::<16, 32>(table, ids, joint, room),
        (..=32, ..=32) => join_fixed::<32, 32>(table, ids, joint, room),
        (..=32, ..=64) => join_fixed::<32, 64>(table, ids, joint, room),
        (..=64, ..=64) => join_fixed::<64, 64>(table, ids, joint, room),
        (..=64, ..=128) => join_fixed::<64, 128>(table, ids, joint, room),
        (..=128, ..=128) => join_fixed::<128, 128>(table, ids, joint, room),
        (..=128, ..=OVERRUN) => join_fixed::<128, OVERRUN>(table, ids, joint, room),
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
    let mut at = 0;
    for &id in ids {
        for part in [table.piece(2 * id as usize), joint, table.piece(2 * id as usize + 1), joint] {
            room[at..at + part.len()].copy_from_slice(part);
            at += part.len();
        }
    }
    at
}
