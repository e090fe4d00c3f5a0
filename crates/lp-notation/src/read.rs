//! The reader.
//!
//! 1. Bytes become [`text`]. Passes over that [`source`] rewrite [`structured`] data and [`markup`] as
//!    plain text, and take out its [`statements`]. What is [`damage`] is refused.
//! 2. A [`scan`] of its [`tokens`] gives each part to one form: a [`table`] of [`cells`], [`strings`],
//!    [`lists`], [`sets`] or [`assignments`]. A form yields rows, or refuses what has no role in it.
//! 3. Rows with other [`roles`] go, [`wrapping`] joins the pieces, and [`partners`] groups the rest.
//!
//! No step computes a PAF, so no reading is chosen because it verifies.

mod assignments;
mod cells;
mod compressed;
mod damage;
mod entry;
mod error;
mod grid;
mod hints;
mod label;
mod lists;
mod markup;
mod memory;
mod origin;
mod partners;
mod roles;
mod row;
mod scan;
mod sets;
mod source;
mod statements;
mod strings;
mod structured;
mod table;
mod text;
mod tokens;
mod values;
mod wrapping;

pub use compressed::CompressedLine;
pub use error::ReadError;
use error::{Fault, Problem};
pub use hints::{Hints, Layout, Sign};
use itertools::Itertools;
pub use origin::Origin;
use partners::{Evidence, Object, Rows};
use row::{Row, Sheet, Target};
use scan::Scanner;
pub use source::Position;
use source::Source;
use statements::Statements;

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
    /// How each item was read. [`read_any_compressed`] has one form, and leaves this empty.
    pub origins: Vec<Origin>,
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
    let reader = Reader::new(bytes, hints, Target::Sequences)?;
    reader.read(None, Sheet::candidate).map_err(|fault| fault.located(&reader.source))
}

/// As [`read`], but an input that is damaged gives the whole items before the damage, with the error.
///
/// ```
/// let (reading, damage) = lp_notation::read_until_damage(b"+++-- ++-+-\n+++-- ++", &Default::default())?;
/// assert_eq!((reading.items.len(), damage.is_some()), (1, true));
/// # Ok::<(), lp_notation::ReadError>(())
/// ```
pub fn read_until_damage(
    bytes: &[u8],
    hints: &Hints,
) -> Result<(Reading<Candidate>, Option<ReadError>), ReadError> {
    /// Each cut may leave a sequence without its partner, or a bracket without its end.
    const MOST_CUTS: usize = 4;
    let reader = Reader::new(bytes, hints, Target::Sequences)?;
    let damage = match reader.read(None, Sheet::candidate) {
        Ok(reading) => return Ok((reading, None)),
        Err(fault) => fault,
    };
    let mut offset = damage.offset;
    for _ in 0..MOST_CUTS {
        let Some(cut) = offset.and_then(|own| reader.source.text()[..own as usize].rfind('\n'))
        else {
            break;
        };
        match reader.read(Some(cut), Sheet::candidate) {
            Ok(reading) => return Ok((reading, Some(damage.located(&reader.source)))),
            Err(fault) => offset = fault.offset,
        }
    }
    Err(damage.located(&reader.source))
}

/// Reads pairs of vectors of odd integers, in any notation that [`read`] takes for lists.
///
/// ```
/// let reading = lp_notation::read_compressed(b"# length 9\n[1,-1,1] [3,-1,-1]")?;
/// assert_eq!(reading.items[0].1, [vec![1, -1, 1], vec![3, -1, -1]]);
/// # Ok::<(), lp_notation::ReadError>(())
/// ```
pub fn read_compressed(bytes: &[u8]) -> Result<Reading<[Vec<i32>; 2]>, ReadError> {
    let reader = Reader::new(bytes, &Hints::default(), Target::Compressions)?;
    let reading = reader
        .read(None, |sheet, rows, _, _| Ok([sheet.integers(&rows[0])?, sheet.integers(&rows[1])?]));
    reading.map_err(|fault| fault.located(&reader.source))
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
    let source = decoded(bytes)?;
    let lines =
        compressed::lines(source.text()).map(|line| line.map(|(at, own)| (source.locate(at), own)));
    match lines.collect::<Result<Vec<_>, _>>() {
        Ok(items) if !items.is_empty() => {
            Ok(Reading { items, skipped: Vec::new(), origins: Vec::new() })
        }
        other => Err(other.err().unwrap_or(Problem::Nothing.anywhere()).located(&source)),
    }
}

/// The lines that start with `#`, without it, in whatever encoding [`read()`] accepts.
pub fn read_comments(bytes: &[u8]) -> Result<Vec<String>, ReadError> {
    let source = decoded(bytes)?;
    let comments = source.text().lines().filter_map(|line| line.trim().strip_prefix('#'));
    Ok(comments.map(|comment| comment.trim().to_owned()).collect())
}

fn decoded(bytes: &[u8]) -> Result<Source<'_>, ReadError> {
    text::decode(bytes).map(Source::new).map_err(|fault| fault.located(&Source::default()))
}

/// What a row needs besides its entries, until its item has a verdict.
const BYTES_A_ROW: usize = 400;

/// Whether each line is one or two strings of signs. No pattern applies then, so none is compiled.
fn is_bare(text: &str) -> bool {
    let is_string =
        |word: &str| word.len() > 2 && word.bytes().all(|own| own == b'+' || own == b'-');
    text.lines().all(|line| line.is_empty() || line.splitn(2, ' ').all(is_string))
}

/// An input as plain text.
struct Reader<'a> {
    source: Source<'a>,
    statements: Statements,
    target: Target,
    is_bare: bool,
}

impl<'a> Reader<'a> {
    fn new(bytes: &'a [u8], hints: &Hints, target: Target) -> Result<Self, ReadError> {
        let mut source = decoded(bytes)?;
        let is_bare = !hints.hexadecimal && is_bare(source.text());
        let statements = match hints.length {
            Some(0) => Err(Problem::from(lp_core::LengthError::TooSmall(0)).anywhere()),
            Some(length) if length > MAX_LENGTH => Err(Problem::TooLong(length).anywhere()),
            _ if is_bare => Ok(Statements::new(hints)),
            _ => structured::unquote(&mut source)
                .and_then(|()| markup::remove(&mut source))
                .and_then(|()| statements::expand_numerals(&mut source, hints))
                .and_then(|()| Statements::take(&mut source, hints)),
        };
        let statements = statements.map_err(|fault| fault.located(&source))?;
        Ok(Self { source, statements, target, is_bare })
    }

    /// The rows of a text that are whole sequences, or rows of a matrix.
    fn sheet(&self, text: &str, is_cut: bool) -> Result<Sheet, Fault> {
        if !self.is_bare {
            damage::check(text)?;
        }
        let mut sheet = Scanner::scan(text, &self.statements, self.target, is_cut)?;
        let has_sets = sheet.rows.iter().any(Row::is_decoded);
        if let Some(note) = sheet.failed_set.filter(|_| has_sets) {
            return Err(sheet.skipped.swap_remove(note));
        }
        let rows = sheet.rows.len() + sheet.asides.len() + sheet.skipped.len();
        memory::ensure(
            rows * BYTES_A_ROW
                + 2 * sheet.rows.iter().map(|row| row.length).sum::<usize>()
                + text.len() / 8,
        )?;
        sheet.attach_signs()?;
        sheet.drop_compressions(self.target);
        sheet.turn(self.statements.given.layout)?;

        if self.statements.given.layout.is_none() {
            sheet.fold_circulants();
        }
        sheet.drop_echoes();
        sheet.drop_computed()?;
        sheet.unwrap(&self.statements, self.target)?;
        sheet.check_asides()?;
        Ok(sheet)
    }

    /// Reads the text, or as much of it as stands before a `cut`.
    fn read<Item>(
        &self,
        cut: Option<usize>,
        item: impl Fn(&Sheet, &[Row], bool, &str) -> Result<Item, Fault>,
    ) -> Result<Reading<Item>, Fault> {
        let (source, hints, target) = (&self.source, &self.statements.given, self.target);
        let text = cut.map_or(source.text(), |cut| &source.text()[..cut]);
        let mut sheet = self.sheet(text, cut.is_some())?;
        let objects = Rows { rows: &sheet.rows, hints, target }.group()?;
        if hints.length.is_none() && target == Target::Sequences {
            self.statements.check_lengths(&sheet)?;
        }
        let mut reading = Reading { items: Vec::new(), skipped: Vec::new(), origins: Vec::new() };
        for object in objects {
            let (rows, evidence) = match object {
                Object::Pair(two, evidence) => {
                    (two.map(|own| sheet.rows[own]).to_vec(), Some(evidence))
                }
                Object::Matrix(range) => (sheet.rows[range].to_vec(), None),
            };
            // Before a cut, what looks like a failed pair may be the top of a matrix or of a wrapped sequence.
            let is_sure = |[a, b]: [Row; 2]| {
                let is_marked = if b.is_open() {
                    !b.gap.ends_line()
                } else {
                    evidence == Some(Evidence::Names) || a.length % 2 == 1
                };
                hints.suit_length(&[a, b])
                    && (is_marked || a.sum.and(b.sum).is_some() && hints.suit_sums(&rows))
            };
            if cut.is_none() || rows.len() > 2 || evidence.is_some() && is_sure([rows[0], rows[1]])
            {
                let (first, last) =
                    rows.iter().map(|row| row.at).minmax().into_option().unwrap_or_default();
                reading.origins.push(Origin::new(&sheet, &rows, source.locate(last), evidence));
                reading
                    .items
                    .push((source.locate(first), item(&sheet, &rows, evidence.is_none(), text)?));
            }
        }
        sheet.skipped.sort_by_key(|fault| fault.offset);
        if reading.items.is_empty() {
            // The likeliest cause is the first thing that could be told from mere numbers.
            let is_vague =
                |fault: &Fault| matches!(fault.problem, Problem::OtherNumbers | Problem::Fragment);
            return Err(sheet
                .skipped
                .into_iter()
                .min_by_key(is_vague)
                .unwrap_or(Problem::Nothing.anywhere()));
        }
        reading.skipped = sheet.skipped.into_iter().map(|fault| fault.located(source)).collect();
        Ok(reading)
    }
}
