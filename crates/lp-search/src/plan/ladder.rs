//! The lists of couples that planning has built, and the stages that can start from them.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::expectation::log_chance;
use super::stage::Stage;
use crate::couple::Couple;
use crate::level::Level;
use crate::lift::{Lift, Secondary};
use crate::problem::{Given, Problem};

/// A list with more images than this under the symmetries is not used as a second compression.
const MAX_SECONDARY_IMAGES: usize = 1 << 14;

/// Which lists a level is lifted from, by their lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Route {
    pub(crate) length: usize,
    pub(crate) primary: usize,
    pub(crate) secondary: Option<usize>,
}

pub(crate) struct Ladder<'a> {
    pub(crate) problem: &'a Problem,
    levels: BTreeMap<usize, Arc<Level>>,
    /// For each length, one couple from each class: all of them, or at multiples of the given
    /// pairs' length all that lie above those.
    pub(crate) lists: BTreeMap<usize, Vec<Couple>>,
}

impl<'a> Ladder<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let level = |n| (n, Arc::new(Level::new(problem.subgroup(), n)));
        let levels: BTreeMap<_, _> = problem.length().divisors().into_iter().map(level).collect();
        let mut lists = BTreeMap::from([(1, vec![Couple::root()])]);
        if let Some(given) = problem.given() {
            lists.insert(given.length, given_couples(problem, given, &levels[&given.length]));
        }
        Self { problem, levels, lists }
    }

    pub(crate) fn level(&self, length: usize) -> &Arc<Level> {
        &self.levels[&length]
    }

    /// The ways to reach a level from the lists there are.
    pub(crate) fn routes(&self, length: usize) -> Vec<Route> {
        let given = self.problem.given().map_or(1, |given| given.length);
        let below = self.lists.keys().copied().filter(|&d| length.is_multiple_of(d)).collect_vec();
        let primaries =
            below.iter().filter(|d| d.is_multiple_of(given) || !length.is_multiple_of(given));
        let mut routes = Vec::new();
        for &primary in primaries {
            routes.push(Route { length, primary, secondary: None });
            let is_whole_list = |d: usize| given == 1 || !d.is_multiple_of(given);
            let is_new = |d: usize| !primary.is_multiple_of(d) && !d.is_multiple_of(primary);
            // The longer compression goes first, unless the other has to: it has fewer states.
            let seconds = below
                .iter()
                .filter(|&&d| is_whole_list(d) && is_new(d) && (d < primary || given > 1));
            routes.extend(seconds.map(|&d| Route { length, primary, secondary: Some(d) }));
        }
        routes
    }

    /// `None` if the second compression is too unwieldy.
    pub(crate) fn stage(&self, route: Route) -> Option<Stage> {
        let level = self.level(route.length);
        let secondary = match route.secondary {
            Some(length) => {
                let (second, couples) = (self.level(length), self.lists.get(&length)?);
                if 2 * couples.len() * second.decimations.len() > MAX_SECONDARY_IMAGES {
                    return None;
                }
                let common = self.level(num_integer::gcd(route.primary, length));
                Some(Secondary::new(level, second.clone(), common.clone(), couples))
            }
            None => None,
        };
        let lift =
            Lift::new(self.problem, level.clone(), self.level(route.primary).clone(), secondary)?;
        Some(Stage::new(Arc::new(lift), self.lists.get(&route.primary)?, self.log_chance(route)))
    }

    /// Of a match between two candidates whose first compressions are complementary.
    pub(crate) fn log_chance(&self, route: Route) -> f64 {
        let top = self.level(self.problem.length().get());
        let at = |length: usize| log_chance(self.level(length), top, self.problem.twist());
        (at(route.length) - at(route.primary)).min(0.0)
    }
}

/// A centred sequence is fixed by its multipliers, so its compression is too: a given pair that is
/// not invariant has nothing above it.
fn given_couples(problem: &Problem, given: &Given, level: &Level) -> Vec<Couple> {
    let is_invariant = |vector: &[i16]| {
        level.orbits.iter().all(|orbit| orbit.residues.iter().map(|&r| vector[r]).all_equal())
    };
    let invariant = given.pairs.iter().filter(|pair| pair.iter().all(|side| is_invariant(side)));
    let couples = invariant.flat_map(|pair| Couple::grouped([pair.clone()], level.l));
    let allowed = couples.filter(|couple| problem.allows(&couple.excess));
    allowed.map(|couple| couple.canonical(level)).sorted().dedup().collect()
}
