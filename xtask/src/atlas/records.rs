//! The run folders in `results`.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, ensure};
use itertools::Itertools;
use lp_catalog::Search;
use lp_catalog::atlas::{Entry, Figure, State};
use lp_core::AnyPair;
use lp_search::{Ending, Goal, RunStatus};

use super::entries::Entries;
use super::searches::{folder_name, search_of};
use super::subjects::Subject;
use crate::census;
use crate::document::in_workspace;

pub(super) const FOLDER: &str = "results";

/// What each run folder holds, by its name.
pub(super) struct Records(BTreeMap<String, RunStatus>);

impl Records {
    pub(super) fn read() -> anyhow::Result<Self> {
        let mut records = BTreeMap::new();
        for item in fs::read_dir(in_workspace(FOLDER))? {
            let (item, name) =
                item.map(|item| (item.path(), item.file_name().to_string_lossy().into_owned()))?;
            if item.is_dir() && item != in_workspace(census::records::RECORDS) {
                let status = RunStatus::read(item)?;
                ensure!(status.damage().is_empty(), "the record {name} is damaged");
                ensure!(
                    status.goal() == Goal::AllClasses,
                    "the record {name} is not of all classes"
                );
                records.insert(name, status);
            }
        }
        Ok(Self(records))
    }

    /// Brings the entries into line with the folders that bear their names. Returns whether that settles
    /// or reopens a search. Other folders are second opinions, and must agree.
    pub(super) fn enter(&self, subject: &Subject, entries: &mut Entries) -> anyhow::Result<bool> {
        let mut recorded = entries.of(subject).iter().filter_map(|entry| entry.record.as_ref());
        if let Some(name) = recorded.find(|name| !self.0.contains_key(*name)) {
            anyhow::bail!("the record {name} is missing");
        }
        let mut has_changed = false;
        for (name, status) in self.of(subject) {
            let (search, outcome) = (search_of(status.problem()), status.outcome());
            let usual_name = folder_name(&search);
            let is_finished = outcome.ending == Ending::Exhausted;
            if *name != usual_name {
                let first = self
                    .0
                    .get(&usual_name)
                    .with_context(|| format!("the record {name} should be {usual_name}"))?;
                let is_within =
                    outcome.classes.iter().all(|class| first.outcome().classes.contains(class));
                let is_equal = outcome.classes.len() == first.outcome().classes.len();
                ensure!(
                    is_within && (is_equal || !is_finished),
                    "the record {name} has other classes than {usual_name}"
                );
                continue;
            }
            let old = entries.of(subject).iter().find(|entry| entry.search == search);
            let entry = Entry {
                state: if is_finished { State::Searched } else { State::Open },
                classes: Some(outcome.classes.len()),
                candidates: Some(outcome.candidates.try_into()?),
                core_seconds: Some(Figure::rounded(status.thread_time().as_secs_f64())),
                double_checked: Some(status.is_double_checked()),
                record: Some(name.clone()),
                share_done: status.share_done().filter(|_| !is_finished).map(Figure::rounded),
                ..old.cloned().unwrap_or(Entry::open(search))
            };
            has_changed |= old.is_none_or(|old| old.state != entry.state);
            entries.put(subject, entry);
        }
        Ok(has_changed)
    }

    /// The folders of a search besides the one that bears its name.
    pub(super) fn second_opinions(
        &self,
        subject: &Subject,
        search: &Search,
    ) -> impl Iterator<Item = (&String, &RunStatus)> {
        self.of(subject).filter(|(name, status)| {
            search_of(status.problem()) == *search && **name != folder_name(search)
        })
    }

    /// The canonical pairs in all of a subject's folders.
    pub(super) fn classes(&self, subject: &Subject) -> Vec<AnyPair> {
        self.of(subject).flat_map(|(_, status)| status.outcome().classes).sorted().dedup().collect()
    }

    fn of(&self, subject: &Subject) -> impl Iterator<Item = (&String, &RunStatus)> {
        self.0.iter().filter(|(_, status)| {
            (status.problem().kind(), status.problem().group()) == (subject.kind, &subject.group)
        })
    }
}
