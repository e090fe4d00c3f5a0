//! The file that says which search a folder holds. It is written once and never changed.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::extent::Extent;
use super::stored_problem::StoredProblem;
use super::{RunError, files, layout};
use crate::plan::{Goal, Plan, Recipe};
use crate::problem::Problem;

pub(super) const FILE_NAME: &str = "search.json";

/// The version of the folder's format. Every format keeps it in the same field of the same file.
pub(super) const FORMAT: u64 = 1;

#[derive(Clone, Debug)]
pub(super) struct Manifest {
    pub(super) problem: Problem,
    pub(super) goal: Goal,
    pub(super) recipe: Recipe,
    pub(super) layout: u32,
    pub(super) extent: Extent,
    /// A checksum of all the above. That of every journal record starts from it, so a record
    /// counts for no other search.
    pub(super) id: u32,
}

#[derive(Deserialize)]
struct Version {
    format: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u64,
    id: u32,
    problem: StoredProblem,
    recipe: Recipe,
    layout: u32,
    tasks: Extent,
}

impl Stored {
    fn checksum(&self) -> u32 {
        crc32fast::hash(json(&(&self.problem, &self.recipe, self.layout, &self.tasks)).as_bytes())
    }

    /// JSON with one field on each line.
    fn text(&self) -> String {
        let Self { format, id, problem, recipe, layout, tasks } = self;
        let (problem, recipe, tasks) = (json(problem), json(recipe), json(tasks));
        format!(
            "{{\n  \"format\": {format},\n  \"id\": {id},\n  \"problem\": {problem},\n  \
             \"recipe\": {recipe},\n  \"layout\": {layout},\n  \"tasks\": {tasks}\n}}\n"
        )
    }
}

pub(super) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain data has a JSON form")
}

impl Manifest {
    /// Makes the folder one for this plan, unless another process has been quicker.
    pub(super) fn create(folder: &Path, plan: &Plan) -> Result<(), RunError> {
        let mut stored = Stored {
            format: FORMAT,
            id: 0,
            problem: StoredProblem::new(&plan.problem, plan.goal),
            recipe: plan.recipe.clone(),
            layout: layout::digest(plan),
            tasks: Extent::of(plan),
        };
        stored.id = stored.checksum();
        fs::create_dir_all(folder).map_err(RunError::writing(folder))?;
        files::publish(folder, FILE_NAME, &stored.text())
            .map_err(RunError::writing(&folder.join(FILE_NAME)))
    }

    pub(super) fn read(folder: &Path) -> Result<Self, RunError> {
        let path = folder.join(FILE_NAME);
        let bytes = fs::read(&path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => RunError::NoSearch { folder: folder.to_owned() },
            _ => RunError::Read { path: path.clone(), cause },
        })?;
        let bytes = files::without_mark(&bytes);
        let damaged = |cause: String| RunError::DamagedSearch { path: path.clone(), cause };
        let unparsed = |error: serde_json::Error| damaged(error.to_string());

        let Version { format } = serde_json::from_slice(bytes).map_err(unparsed)?;
        if format > FORMAT {
            return Err(RunError::NewerFormat { folder: folder.to_owned(), format });
        }
        let stored: Stored = serde_json::from_slice(bytes).map_err(unparsed)?;
        if format != FORMAT || stored.id != stored.checksum() || !stored.tasks.is_valid() {
            return Err(damaged("its id does not match its content".to_owned()));
        }
        Ok(Self {
            problem: stored.problem.problem().map_err(|error| damaged(error.to_string()))?,
            goal: stored.problem.goal(),
            recipe: stored.recipe,
            layout: stored.layout,
            extent: stored.tasks,
            id: stored.id,
        })
    }
}
