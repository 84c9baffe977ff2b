//! One piece of a job: its lines, and then a last line that says what it is and checks it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;

use super::{JobFolder, Manifest, failure, partial_file, sync_folder};
use crate::{Error, Natural, Result};

/// A last line is shorter than this, even with a count of 1,500 digits.
const LAST_LINE_BYTES: u64 = 4096;

/// A file is read this much at a time.
const BLOCK_BYTES: usize = 1 << 20;

pub(crate) struct Piece {
    pub(crate) path: PathBuf,
    /// How its last line starts.
    label: String,
}

pub(crate) enum State {
    Missing,
    Damaged,
    /// It has this many results, in this many bytes before its last line.
    Whole(Natural, u64),
}

impl JobFolder {
    /// Both numbers count from 0.
    pub(crate) fn piece(&self, manifest: &Manifest, shard: u64, piece: u64) -> Piece {
        let label = format!(
            "end {:08x} {}/{} {}/{} ",
            manifest.checksum(),
            shard + 1,
            manifest.shards,
            piece + 1,
            manifest.pieces
        );
        Piece { path: self.shard_path(shard).join(format!("piece-{}", piece + 1)), label }
    }
}

/// The last line of a file without its end, and where it starts.
fn last_line(file: &mut File) -> io::Result<Option<(String, u64)>> {
    let (start, mut tail) = (file.metadata()?.len().saturating_sub(LAST_LINE_BYTES), Vec::new());
    file.seek(SeekFrom::Start(start))?;
    file.read_to_end(&mut tail)?;
    let line = tail.strip_suffix(b"\n").and_then(|text| text.rsplit(|&byte| byte == b'\n').next());
    Ok(line.map(|line| (String::from_utf8_lossy(line).into_owned(), start + (tail.len() - 1 - line.len()) as u64)))
}

/// The checksum of the job that a piece claims to be of, and its numbers of shards and of pieces.
pub(super) fn origin(path: &Path) -> Option<(u32, u64, u64)> {
    let (line, _) = last_line(&mut File::open(path).ok()?).ok()??;
    let ["end", job, shard, piece, _, _] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
    let count = |part: &str| part.split_once('/')?.1.parse().ok();
    Some((u32::from_str_radix(job, 16).ok()?, count(shard)?, count(piece)?))
}

/// Passes bytes on, and keeps their checksum.
struct Summing<W>(W, Hasher);

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&written| self.1.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Piece {
    /// Reads the whole file, to see that no byte has changed.
    pub(crate) fn state(&self) -> Result<State> {
        let check = || {
            let mut file = File::open(&self.path)?;
            let Some((line, start)) = last_line(&mut file)? else { return Ok(State::Damaged) };
            let Some((results, stated)) = line.strip_prefix(&self.label).and_then(|rest| rest.split_once(' ')) else {
                return Ok(State::Damaged);
            };
            let mut summing = Summing(io::sink(), Hasher::new());
            file.rewind()?;
            io::copy(
                &mut io::BufReader::with_capacity(BLOCK_BYTES, file.take(start + (line.len() - stated.len()) as u64)),
                &mut summing,
            )?;
            let is_intact = format!("{:08x}", summing.1.finalize()) == stated;
            Ok(results
                .parse()
                .ok()
                .filter(|_| is_intact)
                .map_or(State::Damaged, |results| State::Whole(results, start)))
        };
        check().or_else(|error: io::Error| {
            if error.kind() == io::ErrorKind::NotFound { Ok(State::Missing) } else { Err(failure(&self.path)(error)) }
        })
    }

    /// Stores what `fill` writes, which returns the number of results. The file appears only once it is on the disk.
    pub(crate) fn store(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<Natural>) -> Result<State> {
        let (folder, failed) = (self.path.parent().unwrap_or(&self.path), failure(&self.path));
        let mut file = partial_file(folder).map_err(&failed)?;
        let mut summing = Summing(file.as_file_mut(), Hasher::new());
        let results =
            fill(&mut summing).map_err(|error| if let Error::Write(cause) = error { failed(cause) } else { error })?;
        let bytes = summing.0.stream_position().map_err(&failed)?;
        summing.write_all(format!("{}{results} ", self.label).as_bytes()).map_err(&failed)?;
        let last = format!("{:08x}\n", summing.1.finalize());
        file.write_all(last.as_bytes()).and_then(|()| file.as_file().sync_all()).map_err(&failed)?;
        file.persist(&self.path).map_err(|failure| failure.error).and_then(|_| sync_folder(folder)).map_err(&failed)?;
        Ok(State::Whole(results, bytes))
    }

    /// Hands on its first `bytes` bytes, in blocks of whole lines.
    pub(crate) fn read(&self, bytes: u64, accept: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut file, mut block) = (File::open(&self.path).map_err(failure(&self.path))?.take(bytes), Vec::new());
        while (&mut file).take(BLOCK_BYTES as u64).read_to_end(&mut block).map_err(failure(&self.path))? > 0 {
            let whole = block.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
            accept(&block[..whole])?;
            block.drain(..whole);
        }
        if file.limit() == 0 && block.is_empty() {
            Ok(())
        } else {
            Err(failure(&self.path)(io::ErrorKind::UnexpectedEof.into()))
        }
    }
}
