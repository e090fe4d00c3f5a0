//! Where tasks come from: a list that is held whole, or a stream of numbered batches.

mod admissible;
mod key_form;
mod keys;
mod known_lists;
mod list;
mod listing;
mod lists;
mod pattern_moves;
mod pattern_pairs;
mod patterns;
mod source;
mod stream;
mod stream_forecast;

pub(crate) use self::admissible::Admissible;
pub(crate) use self::key_form::KeyForm;
pub(crate) use self::known_lists::{KnownLists, ListLabel};
pub(crate) use self::list::TaskList;
pub(crate) use self::listing::{Listing, MEMBER_BYTES};
pub(crate) use self::lists::Lists;
pub(crate) use self::pattern_moves::PatternMoves;
pub(crate) use self::pattern_pairs::{KeyPatterns, PatternPairs};
pub(crate) use self::source::{HeldTasks, SampledTask, TaskSource};
pub(crate) use self::stream::{Stream, StreamCuts};
