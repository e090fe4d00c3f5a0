//! The calls that run a search without a folder.

use std::ops::ControlFlow;

use lp_core::{AnyPair, LegendrePair};
use lp_journal::Shard;

use super::{Ending, Event, Ledger, Outcome, execute};
use crate::claim::Claim;
use crate::error::SearchError;
use crate::plan::Plan;
use crate::problem::{AnyProblem, Goal, Problem};
use crate::settings::Settings;

impl Plan {
    /// Runs the search. `on_event` is called on the calling thread, and stops the search by
    /// returning [`ControlFlow::Break`].
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use lp_core::Length;
    /// use lp_groups::Subgroup;
    /// use lp_search::{Ending, Event, Goal, Plan, Problem, Settings};
    ///
    /// let problem = Problem::new(Subgroup::trivial(Length::new(13)?))?.with_twist(2)?;
    /// let settings = Settings::default();
    /// let plan = Plan::new(&problem, Goal::AllClasses, &settings)?;
    /// let outcome = plan.run(&settings, |event| {
    ///     if let Event::Class(pair) = event {
    ///         println!("{pair}");
    ///     }
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!((outcome.ending, outcome.classes.len()), (Ending::Exhausted, 2));
    /// assert_eq!(
    ///     plan.claim(&outcome, None, &settings).to_string(),
    ///     "length 13, no multiplier, twist 2; classes with reversal; exhaustive: 2 classes; not double-checked"
    /// );
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(
        &self,
        settings: &Settings,
        on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, SearchError> {
        self.run_shard(None, settings, on_event)
    }

    /// Runs one shard of the search, or with `None` the whole, like [`Plan::run`]. To have the shards' results
    /// merged and checked for gaps, run them in a [`RunFolder`](crate::RunFolder) instead.
    pub fn run_shard(
        &self,
        shard: impl Into<Option<Shard>>,
        settings: &Settings,
        mut on_event: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Outcome, SearchError> {
        self.check_size()?;
        let mut ledger = Ledger::new(self, shard.into());
        execute(self, settings, &ledger.missing(), &mut |report| {
            ledger.enter(report, &mut on_event)
        })?;
        Ok(ledger.close())
    }

    /// What an outcome of this plan shows, if it ran with this shard and these settings.
    pub fn claim(&self, outcome: &Outcome, shard: Option<Shard>, settings: &Settings) -> Claim {
        let coverage = outcome.ending.coverage(self.goal, self.refuting_length(), shard);
        Claim::new(&self.problem, coverage, outcome.classes.len(), settings.double_check)
    }
}

/// Every class of a problem of the paper, with the default settings. The [front page](crate) has an example.
pub fn classify(problem: &Problem) -> Result<Vec<LegendrePair>, SearchError> {
    let typed = |pair: AnyPair| pair.to_legendre().expect("such a problem has no other pairs");
    Ok(classify_any(problem)?.into_iter().map(typed).collect())
}

/// Every class of a problem of any kind, with the default settings.
pub fn classify_any(problem: &AnyProblem) -> Result<Vec<AnyPair>, SearchError> {
    let settings = Settings::default();
    let plan = Plan::new(problem, Goal::AllClasses, &settings)?;
    let outcome = plan.run(&settings, |_| ControlFlow::Continue(()))?;
    assert_eq!(outcome.ending, Ending::Exhausted, "nothing stops this search");
    Ok(outcome.classes)
}
