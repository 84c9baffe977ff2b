//! How far a job has got.

use std::path::PathBuf;

use super::{JobFolder, State};
use crate::{Error, Natural, Result};

/// What [`JobFolder::status`] finds. Shards are numbered from 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobStatus {
    /// The search that the folder belongs to, as names and values.
    pub search: Vec<(String, String)>,
    /// The number of shards.
    pub shards: u64,
    /// The number of pieces in all shards.
    pub pieces: u64,
    /// How many of those are finished and whole.
    pub finished_pieces: u64,
    /// The results in them.
    pub results: Natural,
    /// The shards that lack a piece. The job is complete if there are none.
    pub missing_shards: Vec<u64>,
    /// Those of them that some process is working on.
    pub running_shards: Vec<u64>,
    /// The files of pieces that fail their check.
    pub damaged: Vec<PathBuf>,
}

impl JobFolder {
    /// How far the job has got. This reads and checks every finished piece.
    ///
    /// # Errors
    /// [`Error::Input`] if this is no job folder, or if its manifest is damaged.
    pub fn status(&self) -> Result<JobStatus> {
        let manifest = self
            .manifest()?
            .ok_or_else(|| Error::Input(format!("{} is not a job folder: it has no job.json", self.path.display())))?;
        let mut status = JobStatus {
            search: manifest
                .search
                .iter()
                .map(|(key, value)| (key.clone(), value.as_str().unwrap_or_default().to_owned()))
                .collect(),
            shards: manifest.shards,
            pieces: manifest.shards * manifest.pieces,
            finished_pieces: 0,
            results: Natural::ZERO,
            missing_shards: Vec::new(),
            running_shards: Vec::new(),
            damaged: Vec::new(),
        };
        for shard in 0..manifest.shards {
            let (before, has_started) = (status.finished_pieces, self.shard_path(shard).exists());
            for piece in
                (0..if has_started { manifest.pieces } else { 0 }).map(|piece| self.piece(&manifest, shard, piece))
            {
                match piece.state()? {
                    State::Whole(results, _) => {
                        (status.finished_pieces, status.results) =
                            (status.finished_pieces + 1, results + &status.results)
                    }
                    State::Damaged => status.damaged.push(piece.path),
                    State::Missing => {}
                }
            }
            if status.finished_pieces - before < manifest.pieces {
                status.missing_shards.push(shard + 1);
                status.running_shards.extend(self.is_running(shard).then_some(shard + 1));
            }
        }
        Ok(status)
    }
}
