//! The file that says which search a folder holds. It is written once and never changed.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use lp_journal::Weights;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::format_1::{self, Continuation, Recipe};
use super::stored_problem::StoredProblem;
use super::{RunError, layout};
use crate::any_problem::AnyProblem;
use crate::plan::{Goal, Route};
use crate::run::Course;

pub(super) const FILE_NAME: &str = "search.json";

/// The manifest of format 2 with which a folder of format 1 is continued.
pub(super) const CONTINUED_FILE_NAME: &str = "search-2.json";

/// The version of the folder's format. Every format keeps it in the same field of the same file.
pub(super) const FORMAT: u64 = 2;

#[derive(Clone, Debug)]
pub(super) struct Manifest {
    pub(super) problem: AnyProblem,
    pub(super) goal: Goal,
    pub(super) numbering: Numbering,
    pub(super) refuting_length: Option<usize>,
    pub(super) weights: Weights,
    /// A checksum of all the above. That of every journal record starts from it, so a record
    /// counts for no other search.
    pub(super) id: u32,
}

/// What the positions stand for.
#[derive(Clone, Debug)]
pub(super) enum Numbering {
    Format1(Recipe),
    Format2 { route: Route, layout: u32, continues: Option<Continuation> },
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
    route: Route,
    layout: u32,
    refuted_at_length: Option<usize>,
    work: Weights,
    continues: Option<Continuation>,
}

impl Stored {
    /// All but the format and the id, each with its name.
    fn fields(&self) -> [(&str, String); 6] {
        [
            ("problem", json(&self.problem)),
            ("route", json(&self.route)),
            ("layout", json(&self.layout)),
            ("refuted_at_length", json(&self.refuted_at_length)),
            ("work", json(&self.work)),
            ("continues", json(&self.continues)),
        ]
    }

    fn checksum(&self) -> u32 {
        lp_journal::checksum(0, &format!("[{}]", self.fields().map(|field| field.1).join(",")))
    }

    /// JSON with one field on each line.
    fn text(&self) -> String {
        let fields =
            self.fields().map(|(name, value)| format!(",\n  \"{name}\": {value}")).concat();
        format!("{{\n  \"format\": {FORMAT},\n  \"id\": {}{fields}\n}}\n", self.checksum())
    }
}

pub(super) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("plain data has a JSON form")
}

pub(super) fn parsed<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    serde_json::from_slice(lp_journal::without_mark(bytes)).map_err(|error| error.to_string())
}

impl Manifest {
    /// Makes the folder one for this plan, unless another process has been quicker. Returns the id of
    /// the plan's manifest.
    pub(super) fn create(
        folder: &Path,
        plan: &Course,
        continues: Option<Continuation>,
    ) -> Result<u32, RunError> {
        let name = if continues.is_some() { CONTINUED_FILE_NAME } else { FILE_NAME };
        let stored = Stored {
            format: FORMAT,
            id: 0,
            problem: StoredProblem::new(&plan.problem, plan.goal),
            route: plan.route.clone(),
            layout: layout::digest(plan),
            refuted_at_length: plan.refuting_length(),
            work: plan.weights.clone(),
            continues,
        };
        fs::create_dir_all(folder).map_err(RunError::writing(folder))?;
        lp_journal::publish(folder, name, &stored.text())
            .map_err(RunError::writing(&folder.join(name)))?;
        Ok(stored.checksum())
    }

    /// The one that new work is recorded under, if the folder has two.
    pub(super) fn read(folder: &Path) -> Result<Self, RunError> {
        let first = Self::read_file(folder, FILE_NAME)?;
        let first = first.ok_or_else(|| RunError::NoSearch { folder: folder.to_owned() })?;
        if matches!(first.numbering, Numbering::Format2 { .. }) {
            return Ok(first);
        }
        match Self::read_file(folder, CONTINUED_FILE_NAME)? {
            Some(second) if second.continues().is_none_or(|own| own.id != first.id) => {
                let cause = format!("it does not continue this {FILE_NAME}");
                Err(RunError::DamagedSearch { path: folder.join(CONTINUED_FILE_NAME), cause })
            }
            second => Ok(second.unwrap_or(first)),
        }
    }

    fn read_file(folder: &Path, name: &str) -> Result<Option<Self>, RunError> {
        let path = folder.join(name);
        let bytes = match fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(RunError::reading(&path))?,
        };
        let damaged = |cause: String| RunError::DamagedSearch { path: path.clone(), cause };
        let (manifest, checksum) = match parsed::<Version>(&bytes).map_err(damaged)?.format {
            0 => Err("there is no format 0".to_owned()),
            1 => format_1::read(&bytes),
            FORMAT => Self::parse(&bytes),
            format => return Err(RunError::NewerFormat { folder: folder.to_owned(), format }),
        }
        .map_err(damaged)?;
        let is_whole = manifest.id == checksum && manifest.weights.is_valid();
        if is_whole {
            Ok(Some(manifest))
        } else {
            Err(damaged("its id does not match its content".to_owned()))
        }
    }

    /// With the checksum of its content.
    fn parse(bytes: &[u8]) -> Result<(Self, u32), String> {
        let stored: Stored = parsed(bytes)?;
        let checksum = stored.checksum();
        let Stored { id, problem, route, layout, refuted_at_length, work, continues, .. } = stored;
        let numbering = Numbering::Format2 { route, layout, continues };
        let (problem, goal) =
            (problem.problem().map_err(|error| error.to_string())?, problem.goal());
        Ok((
            Self {
                problem,
                goal,
                numbering,
                refuting_length: refuted_at_length,
                weights: work,
                id,
            },
            checksum,
        ))
    }

    pub(super) fn continues(&self) -> Option<&Continuation> {
        if let Numbering::Format2 { continues, .. } = &self.numbering {
            continues.as_ref()
        } else {
            None
        }
    }

    /// Whether it is of format 1, and draws its tasks at random without end.
    pub(super) fn is_sampled(&self) -> bool {
        matches!(&self.numbering, Numbering::Format1(recipe) if recipe.is_sampled())
    }
}
