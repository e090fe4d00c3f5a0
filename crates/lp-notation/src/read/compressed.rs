//! Compressed pairs of any kind, in the one form that they print in.

use lp_core::{AbelianGroup, Complex};

use super::error::{Fault, Problem, excerpt};
use crate::limits::MAX_LENGTH;

/// The quotient, if the line names one, and the entries of the two compressions.
pub type CompressedLine = (Option<AbelianGroup>, [Vec<Complex<i32>>; 2]);

/// Each line that is not blank or a comment, with the offset where it starts.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Result<(u32, CompressedLine), Fault>> {
    let offset = move |part: &str| (part.as_ptr().addr() - text.as_ptr().addr()) as u32;
    let lines = text
        .lines()
        .filter_map(|line| line.split('#').next())
        .map(|line| line.trim_matches(is_between));
    lines.filter(|line| !line.is_empty()).map(move |line| {
        let fault = |part: &str| Problem::CompressedLine(excerpt(part)).at(offset(part));
        Ok((offset(line), parse(line).map_err(fault)?))
    })
}

/// What a spreadsheet may put around and between the lists.
fn is_between(own: char) -> bool {
    own.is_whitespace() || ",;\"".contains(own)
}

/// The error is the part that does not fit.
fn parse(line: &str) -> Result<CompressedLine, &str> {
    let (name, lists) =
        line.split_once(':').map_or((None, line), |(name, rest)| (Some(name), rest));
    let quotient = |name| {
        let factors =
            str::split(name, 'x').map(|factor| factor.trim_matches(is_between).parse().ok());
        factors.collect::<Option<Vec<_>>>().and_then(|own| AbelianGroup::new(&own).ok()).ok_or(name)
    };
    let (a, rest) = list(lists)?;
    let (b, rest) = list(rest)?;
    if rest.is_empty() { Ok((name.map(quotient).transpose()?, [a, b])) } else { Err(rest) }
}

/// The list at the start of a text, and what follows it.
fn list(text: &str) -> Result<(Vec<Complex<i32>>, &str), &str> {
    let text = text.trim_start_matches(is_between);
    let (inside, rest) = text.strip_prefix('[').and_then(|own| own.split_once(']')).ok_or(text)?;
    let entry = |(index, word): (usize, _)| {
        let word = str::trim(word);
        let is_plain = index < MAX_LENGTH && !word.contains(char::is_whitespace);
        word.parse().ok().filter(|_| is_plain).ok_or(word)
    };
    Ok((
        inside.split([',', ';', '\t']).enumerate().map(entry).collect::<Result<_, _>>()?,
        rest.trim_start_matches(is_between),
    ))
}
