//! Joins the lines of wrapped sequences, and drops rules and stray fragments.
//!
//! Only lengths decide: a way of joining is taken if the runs then match two by two.

use itertools::{Itertools, iproduct};

use super::atom::Entry;
use super::error::{Fault, Problem};
use super::run::{Break, Doubt, Form, Run, Tie};
use super::settings::Declarations;

/// Reads `- 1` as -1, unless the input also has a minus sign that stands for itself.
pub(super) fn attach_signs(runs: &mut [Run]) {
    let is_mixed = |run: &Run| {
        run.entries.iter().any(|entry| entry.is_sign()) && run.entries.contains(&Entry::ONE)
    };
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
        let fates = match length {
            _ if !is_open(&stretch[0]) => None,
            Some(length) => Some(join_to(&stretch, length)),
            None => choose(&stretch, stated)?,
        };
        let fates = fates.unwrap_or_else(|| fates_by(&stretch, Tails::None, &|_, _| false));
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

/// Which doubtful runs count, if they stand where the end of a wrapped line would.
#[derive(Clone, Copy)]
enum Tails {
    /// All but those of three or more dashes.
    Likely,
    None,
    All,
}

impl Tails {
    const IN_ORDER: [Self; 3] = [Self::Likely, Self::None, Self::All];

    fn admits(self, run: &Run) -> bool {
        match self {
            Self::Likely => run.doubt == Doubt::Short || run.len() < 3,
            Self::None => false,
            Self::All => true,
        }
    }
}

/// The sequence that is being joined, as indices into the runs.
#[derive(Clone, Copy)]
struct Joining {
    first: usize,
    last: usize,
    length: usize,
}

/// A way of joining: whether the next run goes on with the sequence so far.
type Way<'a> = &'a dyn Fn(Joining, &Run) -> bool;

fn fates_by(runs: &[Run], tails: Tails, joins: Way<'_>) -> Vec<Fate> {
    let mut so_far: Option<Joining> = None;
    let fate = |(index, next): (usize, &Run)| {
        let is_tail = so_far.is_some_and(|Joining { last, .. }| {
            last + 1 == index && runs[last].len() >= next.len() && next.before <= Break::Line
        });
        let is_first_row =
            index == 0 && runs.get(1).is_some_and(|second| second.len() == next.len());
        if next.doubt != Doubt::None && !(tails.admits(next) && (is_tail || is_first_row)) {
            return Fate::Dropped;
        }
        let joined = so_far.filter(|&so_far| next.before != Break::Text && joins(so_far, next));
        let Joining { first, length, .. } =
            joined.unwrap_or(Joining { first: index, last: index, length: 0 });
        so_far = Some(Joining { first, last: index, length: length + next.len() });
        if joined.is_some() { Fate::Joined } else { Fate::Starts }
    };
    runs.iter().enumerate().map(fate).collect()
}

/// Joins runs until each sequence has the caller's length.
fn join_to(runs: &[Run], length: usize) -> Vec<Fate> {
    let fates = |tails| fates_by(runs, tails, &|so_far, _| so_far.length % length != 0);
    let is_exact =
        |fates: &Vec<Fate>| shapes(runs, fates).iter().all(|shape| shape.0 % length == 0);
    Tails::IN_ORDER.into_iter().map(fates).find(is_exact).unwrap_or_else(|| fates(Tails::None))
}

/// The first way of joining after which the runs match two by two. The text may have `stated` a length.
fn choose(runs: &[Run], stated: Option<usize>) -> Result<Option<Vec<Fate>>, Fault> {
    let widths = line_widths(runs);
    let widest = widths.iter().copied().max().unwrap_or(0);
    let total: usize = runs.iter().filter(|run| run.doubt == Doubt::None).map(Run::len).sum();
    let is_below = |next: &Run| next.before != Break::SameLine;

    let after_names: Way<'_> =
        &|so_far, _| runs[so_far.first].label.is_name() && runs[so_far.first].before == Break::Text;
    let to_stated_length: Way<'_> = &|so_far, next| Some(so_far.length + next.len()) <= stated;
    let not_at_all: Way<'_> = &|_, _| false;
    let within_lines: Way<'_> = &|_, next| !is_below(next);
    let after_full_lines: Way<'_> =
        &|so_far, next| is_below(next) && widths[so_far.last] + 1 >= widest;
    let within_paragraphs: Way<'_> = &|_, next| next.before < Break::BlankLine;
    let up_to_text: Way<'_> = &|_, _| true;
    let after_long_lines: Way<'_> =
        &|so_far, next| is_below(next) && 4 * widths[so_far.last] >= 3 * widest;
    let in_halves: Way<'_> = &|so_far, _| 2 * so_far.length != total;
    let ways = [
        (after_names, None),
        (to_stated_length, stated),
        (not_at_all, None),
        (within_lines, None),
        (after_full_lines, None),
        (within_paragraphs, None),
        (up_to_text, None),
        (after_long_lines, None),
        (in_halves, None),
    ];
    for (tails, (way, required)) in iproduct!(Tails::IN_ORDER, ways) {
        let fates = fates_by(runs, tails, way);
        let shapes = shapes(runs, &fates);
        if match_in_twos(&shapes)
            && required.is_none_or(|length| shapes.iter().all(|shape| shape.0 == length))
        {
            if !fates.contains(&Fate::Joined) && stated.is_none() {
                check_paragraphs(runs)?;
            }
            return Ok(Some(fates));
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
