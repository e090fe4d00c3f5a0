//! The file that says which search a folder holds. It is written once and never changed.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use itertools::Itertools;
use lp_journal::{Weights, Workload};
use serde::{Deserialize, Serialize};

use super::files::{CONTINUED_FILE_NAME, FILE_NAME, FORMAT, json, parsed};
use super::format_1::{self, Continuation, Recipe};
use super::{RunError, layout};
use crate::plan::{Plan, Route};
use crate::problem::stored::StoredProblem;
use crate::problem::{AnyProblem, Goal};
use crate::settings::Settings;

#[derive(Clone, Debug)]
pub(super) struct Manifest {
    pub(super) format: u64,
    pub(super) problem: AnyProblem,
    pub(super) goal: Goal,
    pub(super) numbering: Numbering,
    pub(super) refuting_length: Option<usize>,
    pub(super) weights: Workload,
    /// A checksum of all the above but the format. That of every journal record starts from it, so a record
    /// counts for no other search.
    pub(super) id: u32,
}

/// What the positions stand for.
#[derive(Clone, Debug)]
pub(super) enum Numbering {
    Format1(Recipe),
    /// The later formats have a route for each form of the problem.
    Routes {
        routes: Vec<Route>,
        layout: u32,
        continues: Option<Continuation>,
    },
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
    /// Absent if the problem has one form. The `route` and the `work` are those of the first.
    further_forms: Option<FurtherForms>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FurtherForms {
    routes: Vec<Route>,
    work: Vec<Weights>,
    /// The weight of each form, the first included.
    shares: Weights,
}

impl Stored {
    /// The fields besides the format and the id, each with its name.
    fn fields(&self) -> impl Iterator<Item = (&str, String)> {
        let further = self.further_forms.iter().map(|forms| ("further_forms", json(forms)));
        [
            ("problem", json(&self.problem)),
            ("route", json(&self.route)),
            ("layout", json(&self.layout)),
            ("refuted_at_length", json(&self.refuted_at_length)),
            ("work", json(&self.work)),
            ("continues", json(&self.continues)),
        ]
        .into_iter()
        .chain(further)
    }

    fn checksum(&self) -> u32 {
        lp_journal::checksum(0, &format!("[{}]", self.fields().map(|field| field.1).join(",")))
    }

    /// The manifest as JSON, with one field on each line.
    fn text(&self) -> String {
        let fields =
            self.fields().map(|(name, value)| format!(",\n  \"{name}\": {value}")).join("");
        format!("{{\n  \"format\": {FORMAT},\n  \"id\": {}{fields}\n}}\n", self.checksum())
    }
}

impl Manifest {
    /// Makes the folder one for this plan, unless another process has been quicker. Returns the id of
    /// the plan's manifest. A hopeless plan is refused.
    pub(super) fn create(
        folder: &Path,
        plan: &Plan,
        continues: Option<Continuation>,
    ) -> Result<u32, RunError> {
        plan.check_size()?;
        let name = if continues.is_some() { CONTINUED_FILE_NAME } else { FILE_NAME };
        let (mut routes, Workload { parts: mut work, shares }) =
            (plan.routes(), plan.weights.clone());
        let stored = Stored {
            format: FORMAT,
            id: 0,
            problem: StoredProblem::new(&plan.problem, plan.goal),
            route: routes.remove(0),
            layout: layout::digest(plan),
            refuted_at_length: plan.refuting_length(),
            work: work.remove(0),
            continues,
            further_forms: (!routes.is_empty()).then_some(FurtherForms { routes, work, shares }),
        };
        fs::create_dir_all(folder).map_err(RunError::writing(folder))?;
        lp_journal::publish(folder, name, &stored.text())
            .map_err(RunError::writing(&folder.join(name)))?;
        Ok(stored.checksum())
    }

    /// The folder's manifest. Of two, it is the one that new work is recorded under.
    pub(super) fn read(folder: &Path) -> Result<Self, RunError> {
        let first = Self::read_file(folder, FILE_NAME)?;
        let first = first.ok_or_else(|| RunError::NoSearch { folder: folder.to_owned() })?;
        if first.routes().is_some() {
            return Ok(first);
        }
        match Self::read_file(folder, CONTINUED_FILE_NAME)? {
            Some(second) if second.continues().is_none_or(|older| older.id != first.id) => {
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
        match parsed::<Version>(&bytes).map_err(damaged)?.format {
            0 => Err(damaged("there is no format 0".to_owned())),
            format @ 1..=FORMAT => Self::parse(&bytes, format).map(Some).map_err(damaged),
            format => Err(RunError::NewerFormat { folder: folder.to_owned(), format }),
        }
    }

    fn parse(bytes: &[u8], format: u64) -> Result<Self, String> {
        let (checksum, id, (refuting_length, weights), problem, numbering) = if format == 1 {
            let (old, checksum) = format_1::Stored::read(bytes)?;
            let (refuting_length, weights) = old.work();
            (
                checksum,
                old.id,
                (refuting_length, weights.into()),
                old.problem,
                Numbering::Format1(old.recipe),
            )
        } else {
            let stored: Stored = parsed(bytes)?;
            let checksum = stored.checksum();
            let Stored {
                id,
                problem,
                route,
                layout,
                refuted_at_length,
                work,
                continues,
                further_forms,
                ..
            } = stored;
            let (mut routes, mut work) = (vec![route], Workload::from(work));
            if let Some(further) = further_forms {
                routes.extend(further.routes);
                work.parts.extend(further.work);
                work.shares = further.shares;
            }
            (
                checksum,
                id,
                (refuted_at_length, work),
                problem,
                Numbering::Routes { routes, layout, continues },
            )
        };
        let (problem, goal) =
            (problem.problem().map_err(|error| error.to_string())?, problem.goal());
        if id != checksum || !weights.is_valid() {
            return Err("its id does not match its content".to_owned());
        }
        Ok(Self { format, problem, goal, numbering, refuting_length, weights, id })
    }

    /// The plan that numbers the work as the journals in `folder` do, with today's weights. For format 1 it has
    /// just the same tasks. A plan that is at hand is taken if it has the right routes.
    pub(super) fn plan(
        &self,
        folder: &Path,
        at_hand: Option<Plan>,
        settings: &Settings,
    ) -> Result<Plan, RunError> {
        let (problem, goal) = (&self.problem, self.goal);
        let is_refuted_alike = |plan: &Plan| plan.refuting_length() == self.refuting_length;
        let plan = match &self.numbering {
            Numbering::Format1(recipe) => recipe.plan(problem, goal, settings)?.filter(|plan| {
                recipe.is_sampled() || plan.weights == self.weights && is_refuted_alike(plan)
            }),
            Numbering::Routes { routes, layout, .. } => {
                let plan = match at_hand.filter(|plan| plan.routes() == *routes) {
                    Some(plan) => Some(plan),
                    None => Plan::from_routes(problem, goal, routes, settings)?,
                };
                let items = |work: &Workload| work.parts.iter().map(Weights::items).collect_vec();
                plan.filter(|plan| {
                    items(&plan.weights) == items(&self.weights)
                        && is_refuted_alike(plan)
                        && layout::digest(plan) == *layout
                })
            }
        };
        let mut plan = plan.ok_or_else(|| RunError::OtherLayout { folder: folder.to_owned() })?;
        plan.redo = self.continues().map(Continuation::redo).unwrap_or_default();
        Ok(plan)
    }

    /// How the folder's work of format 1 counts, if this manifest continues such a folder.
    pub(super) fn continues(&self) -> Option<&Continuation> {
        let Numbering::Routes { continues, .. } = &self.numbering else { return None };
        continues.as_ref()
    }

    /// The route of each form, unless the manifest is of format 1.
    pub(super) fn routes(&self) -> Option<&[Route]> {
        if let Numbering::Routes { routes, .. } = &self.numbering { Some(routes) } else { None }
    }

    /// Whether it is of format 1, and draws its tasks at random without end.
    pub(super) fn is_sampled(&self) -> bool {
        matches!(&self.numbering, Numbering::Format1(recipe) if recipe.is_sampled())
    }
}
