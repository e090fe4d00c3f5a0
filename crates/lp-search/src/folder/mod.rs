//! Searches that outlast a process: folders that record the work.
//!
//! A folder holds one manifest, which names the search, and a journal for each run. Work counts as
//! done only through an intact record whose pairs are all intact too, so damage can cost time but
//! never a pair. `format.md` gives the format.

mod audit;
mod error;
mod files;
mod format_1;
mod journal;
mod layout;
mod likeness;
mod manifest;
mod open;
mod piece;
mod record;
mod recording;
mod replay;
mod status;

pub use self::audit::{Audit, Evidence, Extent, Fault, Findings};
pub use self::error::RunError;
pub use self::likeness::Likeness;
pub use self::open::RunFolder;
pub use self::piece::PieceName;
pub use self::recording::FolderKeeper;
pub use self::replay::Damage;
pub use self::status::RunStatus;
