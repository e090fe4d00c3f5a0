//! Lists that the problems of one survey share.
//!
//! Many groups of multipliers act alike on a short compression, and then have the same list.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::{Lists, TaskList};
use crate::model::Signature;

/// All that decides a list, among problems that differ only in their multipliers and twists.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Label {
    level: Signature,
    /// The least that gives the same PAFs.
    twist: Option<usize>,
    /// A stream may part the members of a task.
    is_streamed: bool,
}

pub(crate) struct Shelf {
    /// `None` for a list that was too long.
    lists: Mutex<FxHashMap<Label, Option<Arc<TaskList>>>>,
    most_bytes: usize,
}

impl Label {
    /// `None` if given pairs have a part in the list.
    pub(crate) fn new(lists: &Lists, length: usize, is_streamed: bool) -> Option<Self> {
        let level = lists.level(length);
        let least =
            |twist: usize| level.paf_preserving_units.iter().map(|own| own * twist % level.n).min();
        let twist = lists.problem.twist().and_then(least);
        lists.problem.given().is_none().then(|| Self {
            level: level.signature(),
            twist,
            is_streamed,
        })
    }
}

impl Shelf {
    pub(crate) fn new(most_bytes: usize) -> Self {
        Self { lists: Mutex::default(), most_bytes }
    }

    /// Takes the list from the shelf, or makes it and keeps it if there is room.
    pub(crate) fn list<Error>(
        &self,
        label: Label,
        make: impl FnOnce() -> Result<Option<Arc<TaskList>>, Error>,
    ) -> Result<Option<Arc<TaskList>>, Error> {
        let lists = || self.lists.lock().expect("no thread panics");
        if let Some(known) = lists().get(&label) {
            return Ok(known.clone());
        }
        let (list, mut lists) = (make()?, lists());
        let bytes: usize = lists.values().chain([&list]).flatten().map(|own| own.bytes()).sum();
        if bytes <= self.most_bytes {
            lists.insert(label, list.clone());
        }
        Ok(list)
    }
}
