//! What the caller or the text itself says about how to read it.

use lp_core::Kind;
use lp_groups::BlockShape;

use super::atom::Atom;
use super::lexer::{Lexeme, Separator, Token};

/// What settles input that is ambiguous. The default assumes nothing.
///
/// The text may state the first four itself, as in `length = 85, multiplier = 69`. A hint
/// overrides it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// The number of entries of every sequence or row.
    pub length: Option<usize>,
    /// Generators of the subgroup whose orbits the positions or ranks stand for.
    pub multipliers: Vec<i64>,
    /// The shape of the blocks. With it, lists of whole numbers are ranks.
    pub blocks: Option<BlockShape>,
    /// The sign at the positions of a set or block. Without it, each sequence sums to +1.
    pub marks: Option<Sign>,
    /// How the entries are arranged.
    pub layout: Option<Layout>,
    /// The kind of the pairs. It decides the sizes of their sets, and whether rows of signs of even
    /// length may be pairs. Without `marks`, the sets of a periodic Golay or D-optimal pair mark -1.
    pub kind: Option<Kind>,
}

/// +1 or -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// +1.
    Plus,
    /// -1.
    Minus,
}

/// How a table of entries is arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Each row is a sequence, and two make a pair.
    Rows,
    /// Each column is a sequence, and two make a pair.
    Columns,
    /// The rows make a matrix.
    Matrix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Length,
    Multiplier,
    Blocks,
    Marks,
}

/// The hints in force at each offset.
pub(super) struct Declarations {
    given: Hints,
    changes: Vec<(u32, Hints)>,
    /// The key whose value may come next, and the values that it has had.
    pending: Option<(Key, Vec<String>)>,
}

impl Declarations {
    pub(super) fn new(given: &Hints) -> Self {
        Self { given: given.clone(), changes: vec![(0, given.clone())], pending: None }
    }

    pub(super) fn at(&self, offset: u32) -> &Hints {
        &self.changes[self.changes.partition_point(|&(start, _)| start <= offset) - 1].1
    }

    /// Takes note of the next token, and tells whether it is the value of a declaration.
    pub(super) fn observe(&mut self, word: &str, token: Token) -> bool {
        const MOST_VALUES: usize = 256;
        if matches!(token.lexeme, Lexeme::Quote) && !token.gap.breaks_line() {
            return false;
        }
        if let Some((key, mut values)) = self.pending.take() {
            let is_list =
                matches!(key, Key::Multiplier | Key::Blocks) && values.len() < MOST_VALUES;
            let continues = values.is_empty() || is_list && token.gap.separator == Separator::Comma;
            values.push(word.to_owned());
            let hints =
                (continues && !token.gap.breaks_line()).then(|| self.declared(key, &values));
            if let Some(hints) = hints.flatten() {
                if values.len() > 1 {
                    self.changes.pop();
                }
                self.changes.push((token.start, hints));
                self.pending = Some((key, values));
                return true;
            }
        }
        if matches!(token.lexeme, Lexeme::Atom(Atom::Text)) {
            let key = match word.to_lowercase().as_str() {
                "length" | "l" | "ell" | "\\ell" | "ℓ" => Key::Length,
                "multiplier" | "multipliers" => Key::Multiplier,
                "blocks" => Key::Blocks,
                "marks" => Key::Marks,
                _ => return false,
            };
            self.pending = Some((key, Vec::new()));
        }
        false
    }

    /// The hints after this declaration, if it is one.
    fn declared(&self, key: Key, values: &[String]) -> Option<Hints> {
        let mut hints = self.at(u32::MAX).clone();
        match key {
            Key::Length => {
                let length = values[0].trim_end_matches('.').parse().ok().filter(|&l| l >= 3)?;
                // A second length starts afresh.
                if hints.length.is_some() {
                    hints = self.given.clone();
                }
                hints.length = self.given.length.or(Some(length));
            }
            Key::Multiplier => {
                let generators =
                    values.iter().map(|value| value.parse().ok()).collect::<Option<_>>()?;
                if self.given.multipliers.is_empty() {
                    hints.multipliers = generators;
                }
            }
            Key::Blocks => {
                let shape = values.join(",").parse().ok()?;
                hints.blocks = self.given.blocks.clone().or(Some(shape));
            }
            Key::Marks => {
                let sign = match values[0].as_str() {
                    "plus" => Sign::Plus,
                    "minus" => Sign::Minus,
                    _ => return None,
                };
                hints.marks = self.given.marks.or(Some(sign));
            }
        }
        Some(hints)
    }
}
