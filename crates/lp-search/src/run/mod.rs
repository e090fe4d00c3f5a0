//! Searches that outlast a process: shards, and folders that record the work.
//!
//! A folder holds one manifest, which names the search, and a journal for each run. Work counts as
//! done only through an intact record whose pairs are all intact too, so damage can cost time but
//! never a pair. `docs/long-runs.md` gives the format.

mod error;
mod extent;
mod files;
mod folder;
mod journal;
mod layout;
mod manifest;
mod record;
mod replay;
mod shard;
mod status;
mod stored_problem;

use std::ops::ControlFlow;

pub use self::error::RunError;
pub use self::folder::RunFolder;
pub use self::replay::Damage;
pub use self::shard::{Shard, ShardError};
pub use self::status::RunStatus;

use self::extent::Extent;
use crate::error::SearchError;
use crate::plan::Plan;
use crate::search::{Event, Ledger, Outcome};
use crate::settings::Settings;

impl Plan {
    /// Runs one shard of the search, like [`Plan::run`]. To have the shards' results merged and
    /// checked for gaps, run them in a [`RunFolder`] instead.
    pub fn run_shard(
        &self,
        shard: Shard,
        settings: &Settings,
        on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, SearchError> {
        Ledger::new(self, Some(Extent::of(self).shard(shard))).run(settings, on_event)
    }
}
