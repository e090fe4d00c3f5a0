//! The reader.
//!
//! Bytes become [`text`], the [`lexer`]'s tokens become a [`tree`], and a [`scan`] of it collects
//! runs of entries. Those are turned ([`columns`]), joined ([`wrapping`]) and grouped
//! ([`assemble`]). No step computes a PAF, so no reading is chosen because it verifies.

mod assemble;
mod atom;
mod blocks;
mod columns;
mod compressed;
mod error;
mod grid;
mod label;
mod latex;
mod lexer;
mod line;
mod lists;
mod run;
mod scan;
mod settings;
mod text;
mod tree;
mod wrapping;

use assemble::Rows;
pub use compressed::CompressedLine;
pub use error::ReadError;
use error::{Fault, Problem};
use run::Target;
use scan::Scanner;
use settings::Declarations;
pub use settings::{Hints, Layout, Sign};
use text::Locator;
pub use text::Position;
use tree::Tree;

use crate::Candidate;
use crate::limits::MAX_LENGTH;

/// What an input holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading<Item> {
    /// The items in their order, each with the place where it starts. There is at least one.
    pub items: Vec<(Position, Item)>,
    /// Lists and rows that looked like data but were passed over, and why. Show them to the user.
    pub skipped: Vec<ReadError>,
}

/// Reads the pairs and matrices in text of any notation, without checking them.
///
/// ```
/// use lp_notation::{Hints, read};
///
/// let reading = read("A := [1, 1, 1, −1, −1];  B := [1, 1, −1, 1, −1];".as_bytes(), &Hints::default())?;
/// let (position, candidate) = reading.items[0].clone();
/// assert_eq!(position.to_string(), "line 1, column 6");
/// assert!(candidate.verify().is_ok());
///
/// let error = read(b"+++--\n++-?-", &Hints::default()).unwrap_err();
/// assert_eq!(error.to_string(), "line 2, column 4: `++-?-` looks like a sequence with a damaged entry");
/// # Ok::<(), lp_notation::ReadError>(())
/// ```
pub fn read(bytes: &[u8], hints: &Hints) -> Result<Reading<Candidate>, ReadError> {
    read_as(bytes, hints, Target::Sequences, |rows| rows.candidate())
}

/// Reads pairs of vectors of odd integers, in any notation that [`read`] takes for lists.
///
/// ```
/// let reading = lp_notation::read_compressed(b"# length 9\n[1,-1,1] [3,-1,-1]")?;
/// assert_eq!(reading.items[0].1, [vec![1, -1, 1], vec![3, -1, -1]]);
/// # Ok::<(), lp_notation::ReadError>(())
/// ```
pub fn read_compressed(bytes: &[u8]) -> Result<Reading<[Vec<i32>; 2]>, ReadError> {
    read_as(bytes, &Hints::default(), Target::Compressions, |rows| {
        let runs = rows.runs();
        Ok([assemble::integers(runs[0])?, assemble::integers(runs[1])?])
    })
}

/// Reads compressed pairs of any kind. Each line is two lists of Gaussian integers, perhaps after a
/// quotient and a colon. Anything else but a comment is refused.
///
/// ```
/// let reading = lp_notation::read_any_compressed(b"1x2: [0,0] [1+i,-2i]  # an example")?;
/// assert_eq!(reading.items[0].1.1[1][1], lp_core::Complex::new(0, -2));
/// # Ok::<(), lp_notation::ReadError>(())
/// ```
pub fn read_any_compressed(bytes: &[u8]) -> Result<Reading<CompressedLine>, ReadError> {
    let text = text::decode(bytes).map_err(|fault| fault.located(&mut Locator::new("")))?;
    let mut locator = Locator::new(&text);
    let lines =
        compressed::lines(&text).map(|line| line.map(|(at, own)| (locator.locate(at), own)));
    match lines.collect::<Result<Vec<_>, _>>() {
        Ok(items) if !items.is_empty() => Ok(Reading { items, skipped: Vec::new() }),
        other => Err(other.err().unwrap_or(Problem::Nothing.anywhere()).located(&mut locator)),
    }
}

/// The lines that start with `#`, without it, in whatever encoding [`read()`] accepts.
pub fn read_comments(bytes: &[u8]) -> Result<Vec<String>, ReadError> {
    let text = text::decode(bytes).map_err(|fault| fault.located(&mut Locator::new("")))?;
    let comments = text.split(['\n', '\r']).filter_map(|line| line.trim().strip_prefix('#'));
    Ok(comments.map(|comment| comment.trim().to_owned()).collect())
}

fn read_as<Item>(
    bytes: &[u8],
    hints: &Hints,
    target: Target,
    item: impl Fn(&Rows<'_>) -> Result<Item, Fault>,
) -> Result<Reading<Item>, ReadError> {
    let text = text::decode(bytes).map_err(|fault| fault.located(&mut Locator::new("")))?;
    let mut locator = Locator::new(&text);
    let mut attempt = || {
        let (runs, mut skipped) = whole_runs(&text, hints, target)?;
        skipped.sort_by_key(|fault| fault.offset);
        let objects = assemble::group(&runs, target, hints)?;
        if objects.is_empty() {
            // The likeliest cause is the first thing that could be told from mere numbers.
            let is_vague =
                |fault: &Fault| matches!(fault.problem, Problem::OtherNumbers | Problem::Fragment);
            return Err(skipped
                .into_iter()
                .min_by_key(is_vague)
                .unwrap_or(Problem::Nothing.anywhere()));
        }
        let items = objects.iter().map(|rows| Ok((locator.locate(rows.start()), item(rows)?)));
        let items = items.collect::<Result<_, Fault>>()?;
        let skipped = skipped.into_iter().map(|fault| fault.located(&mut locator)).collect();
        Ok(Reading { items, skipped })
    };
    attempt().map_err(|fault| fault.located(&mut locator))
}

fn whole_runs(
    text: &str,
    hints: &Hints,
    target: Target,
) -> Result<(Vec<run::Run>, Vec<Fault>), Fault> {
    match hints.length {
        Some(0) => return Err(Problem::from(lp_core::LengthError::TooSmall(0)).anywhere()),
        Some(length) if length > MAX_LENGTH => return Err(Problem::TooLong(length).anywhere()),
        _ => {}
    }
    let mut declarations = Declarations::new(hints);
    let (mut runs, mut skipped) =
        Scanner::scan(&Tree::parse(text, &mut declarations)?, &declarations, target)?;
    wrapping::attach_signs(&mut runs);
    let runs = columns::transpose(runs, hints.layout)?;
    Ok((wrapping::unwrap(runs, hints.length, &declarations, &mut skipped)?, skipped))
}
