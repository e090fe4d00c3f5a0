//! Gathers the tokens of a line, whichever format they come from, and matches its brackets.

use typed_arena::Arena;

use crate::limits::{MAX_NESTING, MAX_TOKENS};
use crate::read::base::*;

/// Takes each line as it is finished.
pub(crate) type Sink<'s, 'a> = &'s mut dyn FnMut(Line<'a>) -> Result;

pub(super) struct Lexer<'a> {
    /// The text that is left, and its offset in the input.
    pub(super) rest: &'a str,
    pub(super) at: u32,
    /// Holds the texts that are not in the input as they stand, such as decoded strings.
    pub(super) arena: &'a Arena<u8>,
    /// The tokens of the line so far, the gap since the last, and the indices of the open brackets.
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) gap: Gap,
    pub(super) open: Vec<usize>,
    pub(super) is_typed: bool,
    /// Whether a table of LaTeX is open, in which only `\\` ends a line.
    pub(super) is_in_environment: bool,
    /// Whether a string in triple quotes is open.
    pub(super) is_in_long_string: bool,
    /// A parser of CSV for each delimiter, and the number of fields of the line above if that was a record.
    pub(super) csv: [Option<Box<csv_core::Reader>>; 3],
    pub(super) record_width: usize,
}

/// Whether a word such as `np.int64` or `Integer` names a type that can hold 1 and -1.
pub(crate) fn is_number_type(word: &str) -> bool {
    let name = word.rsplit('.').next().unwrap_or(word).to_ascii_lowercase();
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    matches!(stem, "int" | "integer" | "float" | "double" | "complex" | "complexf")
}

impl<'a> Lexer<'a> {
    pub(super) fn new(rest: &'a str, at: u32, arena: &'a Arena<u8>) -> Self {
        let ((tokens, open, csv), gap) = (Default::default(), Gap::BlankLine);
        Self {
            rest,
            at,
            arena,
            tokens,
            gap,
            open,
            is_typed: false,
            is_in_environment: false,
            is_in_long_string: false,
            csv,
            record_width: 0,
        }
    }

    /// Hands over the line if it has ended, and no bracket is open.
    pub(super) fn end_line(&mut self, sink: Sink<'_, 'a>) -> Result {
        if !self.gap.ends_line() || !self.open.is_empty() || self.tokens.is_empty() {
            return Ok(());
        }
        unscale(&mut self.tokens);
        let room = Vec::with_capacity(self.tokens.len().min(256));
        let is_typed = std::mem::take(&mut self.is_typed);
        sink(Line { tokens: std::mem::replace(&mut self.tokens, room), is_typed })
    }

    pub(super) fn skip(&mut self, bytes: usize) -> &'a str {
        let skipped;
        (skipped, self.rest) = self.rest.split_at(bytes);
        self.at += bytes as u32;
        skipped
    }

    /// Widens the gap. Two delimiters in a row enclose an empty cell.
    pub(super) fn separate(&mut self, gap: Gap) -> Result {
        if gap == self.gap && matches!(gap, Gap::Comma | Gap::Bar) {
            self.mark(Kind::EmptyCell, "")?;
        }
        let is_wrapped = (self.gap, gap) == (Gap::Comma, Gap::Line);
        self.gap = if is_wrapped { Gap::LastComma } else { self.gap.max(gap) };
        Ok(())
    }

    pub(super) fn push(&mut self, token: Token<'a>) -> Result {
        if self.tokens.len() == MAX_TOKENS {
            return Err(Problem::TooManyTokens.at(token.at));
        }
        self.tokens.push(Token { gap: std::mem::replace(&mut self.gap, Gap::Nothing), ..token });
        Ok(())
    }

    /// Adds a token that is no number and no string of signs.
    pub(super) fn mark(&mut self, kind: Kind, text: &'a str) -> Result {
        let token = Token::new(kind, text, self.at, self.gap);
        match (kind, &mut self.tokens[..]) {
            (Kind::Open, _) if self.open.len() == MAX_NESTING => {
                return Err(Problem::TooDeep.at(self.at));
            }
            (Kind::Open, tokens) => self.open.push(tokens.len()),
            (Kind::Close, _) if !self.open.is_empty() => return self.close(token),
            // The last of several numbers with only spaces between them is an entry, and no key.
            (_, [.., before, last]) if before.is_number() && last.gap < Gap::Tab => {}
            (Kind::Close | Kind::Colon | Kind::Equals, [.., last])
                if last.is_number()
                    && text.len() == 1
                    && !last.is_string()
                    && !last.text.starts_with(['-', '+']) =>
            {
                last.kind = Kind::Key;
                return Ok(());
            }
            _ => {}
        }
        if kind == Kind::Close { Ok(()) } else { self.push(token) }
    }

    /// Closes the innermost bracket. Brackets need not match: `{19, 36]` is a common misprint.
    fn close(&mut self, bracket: Token<'a>) -> Result {
        let (start, tokens) = (self.open.pop().unwrap_or_default(), &mut self.tokens);
        let is_cast =
            tokens[start].is_argument() && start > 0 && is_number_type(tokens[start - 1].text);
        // `int64(1)`, `(1+0j)`, the heading `[,1]` of R, and the `{-1}` and `\mathbf{a}` of LaTeX are single tokens.
        if let [open, only] = tokens[start..]
            && match open.text {
                "(" => only.is_number() && (is_cast || only.text.ends_with('j')),
                "{" => !only.is_number() || only.entry.is_unit() && only.text != "1",
                style => only.gap == Gap::Comma || style.len() > 3 && style.ends_with('{'),
            }
        {
            let first = start - usize::from(is_cast && open.text == "(");
            (tokens[first], self.gap) = (Token { gap: tokens[first].gap, ..only }, Gap::Nothing);
            tokens.truncate(first + 1);
            return Ok(());
        }
        let is_in_row =
            |_: &Token, next: &Token| next.gap != Gap::Semicolon && next.gap < Gap::Line;
        tokens[start + 1..].chunk_by_mut(is_in_row).for_each(unscale);
        tokens[start].span = (tokens.len() - start + 1) as u32;
        self.push(bracket)
    }

    /// Adds a number, a string of signs or a word.
    pub(super) fn word(&mut self, text: &'a str, at: u32) -> Result {
        let token = |kind, text| Token::new(kind, text, at, Gap::Nothing);
        if let Some(entry) =
            [("1", Entry::ONE), ("-1", Entry::MINUS_ONE)].iter().find(|unit| unit.0 == text)
        {
            return self.push(Token { entry: entry.1, ..token(Kind::Number, text) });
        }
        let word = if text.ends_with("..") { text } else { text.trim_end_matches('.') };
        // `-111` is a number, but `-1111` and `1-1` are written with 1 and -.
        let is_signs =
            || word.contains(['+', '-']) && (is_all(word, "+-1") || is_all(word, "+-ij"));
        if is_spoilt(word) {
            return Err(Problem::SpreadsheetDamage(excerpt(word)).at(at));
        }
        match (word.len() < 5 || !is_signs()).then(|| Entry::of_word(word)).flatten() {
            Some(entry) => self.push(Token { entry, ..token(Kind::Number, text) }),
            None if is_signs() => self.push(token(Kind::Signs, word)),
            None if word.is_empty() => Ok(()),
            None => self.push(token(Kind::Word, text)),
        }
    }
}

pub(super) fn is_all(word: &str, symbols: &str) -> bool {
    word.bytes().all(|byte| symbols.as_bytes().contains(&byte))
}

/// Whether a word is what a spreadsheet leaves of a string, such as `#NAME?` or `1.1101E+14`.
fn is_spoilt(word: &str) -> bool {
    let (digits, power) = word.split_once("E+").unwrap_or_default();
    let is_rounded = is_all(digits, "01.") && power.trim_start_matches('0').len() > 1;
    let is_float =
        word.len() > 10 && word.strip_suffix(".0").is_some_and(|bits| is_all(bits, "01"));
    is_rounded || is_float || ["#NAME?", "#VALUE!", "#ERROR!", "#REF!"].contains(&word)
}

/// Gives the entries 1 and -1 to the n fractions of a row, if they have the size 1/√n.
fn unscale(row: &mut [Token]) {
    let is_fraction = |token: &&mut Token| token.is_number() && token.entry == Entry::OTHER;
    let (length, fractions) = (row.len(), Vec::from_iter(row.iter_mut().filter(is_fraction)));
    let values = fractions.iter().map(|token| value(token.text));
    let values: Option<Vec<_>> = if 2 * fractions.len() > length { values.collect() } else { None };
    let entries = values.and_then(|values| unscaled(&values)).unwrap_or_default();
    fractions.into_iter().zip(entries).for_each(|(token, entry)| token.entry = entry);
}
