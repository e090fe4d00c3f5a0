//! The records of a journal.

use lp_journal::{Position, Series};
use serde::{Deserialize, Serialize};

use crate::pool::{Counting, Digest};
use crate::provenance::{Build, Machine};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Record {
    /// Comes first. `shard` is `I/N`. Format 1 has no `build` or `machine`. Without a `counting`, that
    /// has the number of the folder's format.
    Start {
        version: String,
        shard: Option<String>,
        build: Option<Build>,
        machine: Option<Machine>,
        counting: Option<Counting>,
    },
    /// A canonical pair that this journal did not hold before.
    Pair(String),
    Done(Done),
}

/// A piece of work: the jobs that were finished since the last such record.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Done {
    pub(super) work: Vec<(Position, Position)>,
    /// More of the work. A reader moves it to `work`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) series: Vec<Series>,
    /// Older journals lack the jobs and the digest.
    pub(super) jobs: Option<u64>,
    pub(super) candidates: u128,
    pub(super) survivors: u128,
    pub(super) digest: Option<Digest>,
    pub(super) milliseconds: u64,
    pub(super) threads: u32,
    pub(super) double_checked: bool,
    /// The checksum of the journal's pairs so far. Any of them may lie in this work, so it counts
    /// only if they can all be read.
    pub(super) pairs: u32,
}
