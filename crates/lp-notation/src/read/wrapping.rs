//! Joins the lines of wrapped sequences, and drops rules and stray fragments.
//!
//! Only lengths decide: a way of joining is taken if the runs then match two by two.

use itertools::Itertools;

use super::atom::Entry;
use super::error::{Fault, Problem};
use super::run::{Break, Doubt, Form, Run, Tie};
use super::settings::Declarations;

/// Reads `- 1` as -1, unless the input also has a minus sign that stands for itself.
pub(super) fn attach_signs(runs: &mut [Run]) {
    let is_mixed =
        |run: &Run| run.entries.contains(&Entry::Minus) && run.entries.contains(&Entry::ONE);
    let is_attached = |run: &Run| {
        let followers = run.entries.iter().skip(1).chain([&Entry::Other]);
        run.entries
            .iter()
            .zip(followers)
            .all(|(entry, &next)| !entry.is_sign() || next == Entry::ONE)
    };
    if runs.iter().filter(|run| is_mixed(run)).all(is_attached) {
        for run in runs.iter_mut().filter(|run| is_mixed(run)) {
            let signed = run.entries.iter().copied().coalesce(|sign, one| match sign {
                Entry::Minus => Ok(Entry::MINUS_ONE),
                Entry::Plus => Ok(Entry::ONE),
                _ => Err((sign, one)),
            });
            run.entries = signed.collect();
        }
    }
}

/// `length` is the caller's hint, which every run must then meet.
pub(super) fn unwrap(
    mut runs: Vec<Run>,
    length: Option<usize>,
    declarations: &Declarations,
    skipped: &mut Vec<Fault>,
) -> Result<Vec<Run>, Fault> {
    settle_doubts(&mut runs);
    let is_open = |run: &Run| run.form != Form::Closed;
    let sizes =
        runs.chunk_by(|run, next| is_open(run) == is_open(next)).map(<[Run]>::len).collect_vec();
    let mut runs = runs.into_iter();
    let mut result: Vec<Run> = Vec::new();
    for size in sizes {
        let stretch = runs.by_ref().take(size).collect_vec();
        let stated = declarations.at(stretch[stretch.len() - 1].start).length;
        let fates = if is_open(&stretch[0]) { choose(&stretch, length, stated)? } else { None };
        let fates = fates.unwrap_or_else(|| fates_by(&stretch, false, |_| false));
        for (run, fate) in stretch.into_iter().zip(fates) {
            match (fate, result.last_mut()) {
                (Fate::Joined, Some(last)) => {
                    // A line's last piece and the next line's first were no pair after all.
                    last.append(run);
                    last.tie = Tie::None;
                }
                (Fate::Dropped, last) => {
                    let is_like_last = last.is_some_and(|last| last.len() == run.len());
                    if is_like_last || run.doubt == Doubt::Short && run.len() > 2 {
                        skipped.push(Problem::Fragment.at(run.start));
                    }
                }
                _ => result.push(run),
            }
        }
    }
    length.map_or(Ok(()), |length| cut_to(&mut result, length))?;
    Ok(result)
}

/// A short run beside one of its own length is a sequence, and so is a pair of dashes among pairs.
fn settle_doubts(runs: &mut [Run]) {
    let has_longer = runs.iter().any(|run| run.len() > 2 && run.doubt != Doubt::Rule);
    for index in 1..runs.len() {
        let [earlier @ .., left, right] = &mut runs[..=index] else { continue };
        let is_match = left.len() == right.len()
            && match (left.doubt, right.doubt) {
                (Doubt::Rule, Doubt::Rule) => {
                    left.tie == Tie::Pair && left.before != Break::Text && earlier.last().is_some()
                }
                (Doubt::Rule, _) | (_, Doubt::Rule) => false,
                _ => {
                    left.len() > 2
                        || left.len() == 2
                            && (left.tie == Tie::Pair || right.label.is_name() || !has_longer)
                }
            };
        if is_match {
            (left.doubt, right.doubt) = (Doubt::None, Doubt::None);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Starts,
    Joined,
    Dropped,
}

/// A run that may go on with another: what a way of joining knows.
struct Seam<'a> {
    next: &'a Run,
    /// The first piece of the sequence so far.
    head: &'a Run,
    length_so_far: usize,
    previous_index: usize,
}

fn fates_by(runs: &[Run], keeps_doubtful: bool, joins: impl Fn(&Seam<'_>) -> bool) -> Vec<Fate> {
    let mut open: Option<(usize, usize, usize)> = None;
    let fate = |(index, next): (usize, &Run)| {
        let is_tail = || {
            let follows = open
                .is_some_and(|(_, last, _)| last + 1 == index && runs[last].len() >= next.len());
            index == 0 && runs.get(1).is_some_and(|second| second.len() == next.len())
                || follows && next.before <= Break::Line
        };
        if next.doubt != Doubt::None && !(keeps_doubtful && is_tail()) {
            return Fate::Dropped;
        }
        let joined = open.filter(|&(head, previous_index, length_so_far)| {
            next.before != Break::Text
                && joins(&Seam { next, head: &runs[head], length_so_far, previous_index })
        });
        open = Some(joined.map_or((index, index, next.len()), |(head, _, length)| {
            (head, index, length + next.len())
        }));
        if joined.is_some() { Fate::Joined } else { Fate::Starts }
    };
    runs.iter().enumerate().map(fate).collect()
}

/// The first way of joining after which the runs match two by two.
fn choose(
    runs: &[Run],
    given: Option<usize>,
    stated: Option<usize>,
) -> Result<Option<Vec<Fate>>, Fault> {
    if let Some(length) = given {
        let by_length = |keeps| fates_by(runs, keeps, |seam| seam.length_so_far % length != 0);
        let is_exact =
            |fates: &Vec<Fate>| shapes(runs, fates).iter().all(|(joined, _)| joined % length == 0);
        return Ok([false, true]
            .into_iter()
            .map(by_length)
            .find(is_exact)
            .or_else(|| Some(by_length(false))));
    }
    let widths = line_widths(runs);
    let widest = widths.iter().copied().max().unwrap_or(0);
    let total: usize = runs.iter().filter(|run| run.doubt == Doubt::None).map(Run::len).sum();
    let is_below = |seam: &Seam<'_>| seam.next.before != Break::SameLine;
    let ways: [&dyn Fn(&Seam<'_>) -> bool; 9] = [
        &|seam| seam.head.label.is_name() && seam.head.before == Break::Text,
        &|seam| stated.is_some_and(|length| seam.length_so_far + seam.next.len() <= length),
        &|_| false,
        &|seam| !is_below(seam),
        &|seam| is_below(seam) && widths[seam.previous_index] + 1 >= widest,
        &|seam| seam.next.before < Break::BlankLine,
        &|_| true,
        &|seam| is_below(seam) && 4 * widths[seam.previous_index] >= 3 * widest,
        &|seam| 2 * seam.length_so_far != total,
    ];
    for (number, way) in ways.into_iter().enumerate() {
        for keeps_doubtful in [false, true] {
            let fates = fates_by(runs, keeps_doubtful, way);
            let shapes = shapes(runs, &fates);
            let is_stated = number != 1 || shapes.iter().all(|&(length, _)| Some(length) == stated);
            if is_stated && match_in_twos(&shapes) {
                if !fates.contains(&Fate::Joined) && stated.is_none() {
                    check_paragraphs(runs)?;
                }
                return Ok(Some(fates));
            }
        }
    }
    Ok(None)
}

/// For each run, how many symbols its line has.
fn line_widths(runs: &[Run]) -> Vec<usize> {
    let lines = runs.chunk_by(|_, next| next.before == Break::SameLine);
    let width = |line: &[Run]| {
        let data = line.iter().filter(|run| run.doubt != Doubt::Rule || line.len() > 1);
        std::iter::repeat_n(
            data.map(|run| run.len() + 1).sum::<usize>().saturating_sub(1),
            line.len(),
        )
    };
    lines.flat_map(width).collect()
}

/// The length of each joined run, and whether it is quaternary.
fn shapes(runs: &[Run], fates: &[Fate]) -> Vec<(usize, bool)> {
    let mut shapes: Vec<(usize, bool)> = Vec::new();
    for (run, fate) in runs.iter().zip(fates) {
        match (fate, shapes.last_mut()) {
            (Fate::Dropped, _) => {}
            (Fate::Joined, Some(last)) => {
                *last = (last.0 + run.len(), last.1 || run.is_quaternary())
            }
            _ => shapes.push((run.len(), run.is_quaternary())),
        }
    }
    shapes
}

/// Whether these are the shapes of pairs and square matrices.
fn match_in_twos(shapes: &[(usize, bool)]) -> bool {
    shapes.chunk_by(|left, right| left.0 == right.0).all(|same| {
        let length = same[0].0;
        let is_quaternary = same.iter().any(|shape| shape.1);
        same.len() % if length % 2 == 1 || is_quaternary { 2 } else { length } == 0
    })
}

/// Two paragraphs of three lines each may be one wrapped pair, or three pairs.
fn check_paragraphs(runs: &[Run]) -> Result<(), Fault> {
    let paragraphs = runs.chunk_by(|_, next| next.before < Break::BlankLine).map(<[Run]>::len);
    let is_odd =
        paragraphs.clone().all_equal_value().is_ok_and(|lines| lines >= 3 && lines % 2 == 1);
    let is_uniform = runs
        .iter()
        .all(|run| run.len() == runs[0].len() && run.tie == Tie::None && run.doubt == Doubt::None);
    if is_odd && is_uniform && runs[0].len() % 2 == 1 && runs[0].len() >= 15 {
        return Err(Problem::WrappedOrShort.at(runs[0].start));
    }
    Ok(())
}

/// Cuts each run into sequences of the given length.
fn cut_to(runs: &mut Vec<Run>, expected: usize) -> Result<(), Fault> {
    for run in std::mem::take(runs) {
        if run.len() == expected {
            runs.push(run);
        } else if run.len() % expected == 0 && (run.len() / expected).is_multiple_of(2) {
            runs.extend(run.entries.chunks(expected).map(|part| run.with_entries(part.to_vec())));
        } else {
            return Err(Problem::NotTheGivenLength { found: run.len(), expected }.at(run.start));
        }
    }
    Ok(())
}
