//! Plans every search of a subject.

use anyhow::Context;
use itertools::Itertools;
use lp_search::{AnyProblem, Goal, Plan, Prospect, Scope, Settings, Verdict};

use super::cluster;
use super::entries::{Entries, Entry, State};
use super::subjects::Subject;

/// Each comes after all that it is a special case of.
pub(super) fn survey(
    subject: &Subject,
    scope: Scope,
    settled: &[AnyProblem],
) -> anyhow::Result<Vec<Prospect<AnyProblem>>> {
    let mut prospects =
        lp_search::survey_any(&subject.problem()?, scope, settled, &Settings::default())?;
    prospects.sort_by_cached_key(|Prospect { problem, .. }| {
        let tables = problem.multipliers().map(|own| own.tables().flatten().copied().collect_vec());
        (tables[0].len() * tables[1].len(), tables, problem.twist())
    });
    Ok(prospects)
}

/// Renews the refutations and the estimates. A finished search keeps the forecast that was made before it.
pub(super) fn chart(subject: &Subject, entries: &mut Entries) -> anyhow::Result<()> {
    let prospects = survey(subject, Scope::LargerClosely, &entries.settled(subject)?)?;
    let (mut old, mut new) = (entries.of(subject).to_vec(), Vec::<(AnyProblem, Entry)>::new());
    for prospect in prospects {
        let (problem, fresh) = (prospect.problem.clone(), Entry::new(&prospect.problem));
        let own =
            old.iter().position(|own| own.command == fresh.command).map(|place| old.remove(place));
        let covers = |(other, entry): &&mut (AnyProblem, Entry)| {
            entry.state != State::Open && problem.is_special_case_of(other)
        };
        let is_kept =
            own.as_ref().is_some_and(|own| own.state == State::Searched || own.record.is_some());
        if let Some((_, wider)) = new.iter_mut().find(covers).filter(|_| !is_kept) {
            wider.special_cases += 1;
            continue;
        }
        let entry = match (own.unwrap_or(fresh), &prospect.verdict) {
            (own, _) if own.state == State::Searched && own.rough.is_some() => own,
            (own, Verdict::Open(_)) if own.state == State::Refuted => own,
            (own, Verdict::Open(estimate)) => closely(own.with_estimate(estimate), &problem)?,
            (own, _) if is_kept => own,
            (_, &Verdict::Refuted(length)) => Entry::refuted(&problem, length),
            (_, verdict) => {
                anyhow::bail!("{problem} is {verdict:?}, but no earlier entry settles it")
            }
        };
        new.push((problem, Entry { special_cases: 0, ..entry }));
    }
    let lost = old.iter().find(|own| own.state == State::Searched || own.record.is_some());
    lost.is_none().then_some(()).with_context(|| format!("the survey lacks {lost:?}"))?;
    *entries.of_mut(subject) = new.into_iter().map(|(_, entry)| entry).collect();
    Ok(())
}

/// Nobody should book a cluster on a rough figure.
fn closely(entry: Entry, problem: &AnyProblem) -> anyhow::Result<Entry> {
    if entry.rough != Some(true) || !cluster::suits(&entry) {
        return Ok(entry);
    }
    Ok(entry.with_plan(&Plan::new_any(problem, Goal::AllClasses, &Settings::default())?))
}
