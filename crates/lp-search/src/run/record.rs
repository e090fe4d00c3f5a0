//! The lines of a journal: a checksum, a space and a record in JSON.

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

use super::manifest::json;
use crate::work::Position;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Record {
    /// Comes first. `shard` is `I/N`.
    Start {
        version: String,
        shard: Option<String>,
    },
    /// A canonical pair that this journal did not hold before.
    Pair(String),
    Done(Batch),
}

/// The work that was finished since the batch before.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Batch {
    pub(super) work: Vec<(Position, Position)>,
    pub(super) candidates: u128,
    pub(super) survivors: u128,
    pub(super) milliseconds: u64,
    pub(super) threads: u32,
    pub(super) double_checked: bool,
    /// The checksum of the journal's pairs so far. Any of them may lie in this work, so it counts
    /// only if they can all be read.
    pub(super) pairs: u32,
}

impl Record {
    /// With its line ending. `id` is that of the search.
    pub(super) fn to_line(&self, id: u32) -> String {
        let body = json(self);
        format!("{:08x} {body}\n", checksum(id, &body))
    }

    /// `None` if the line is damaged or belongs to another search.
    pub(super) fn from_line(line: &[u8], id: u32) -> Option<Self> {
        let (sum, body) = str::from_utf8(line).ok()?.trim().split_once(' ')?;
        (sum == format!("{:08x}", checksum(id, body))).then(|| serde_json::from_str(body).ok())?
    }
}

/// The CRC-32 of some text, continued from that of the text before.
pub(super) fn checksum(before: u32, text: &str) -> u32 {
    let mut hasher = Hasher::new_with_initial(before);
    hasher.update(text.as_bytes());
    hasher.finalize()
}
