//! Entries outside brackets: strings of signs or digits, and numbers with separators.

use itertools::Itertools;

use super::Parser;
use super::lists::SHORTEST_IN_PROSE;
use crate::read::base::*;
use crate::read::rows::{Doubt, Form};

/// Among prose, a string of fewer digits than this may be a date and time.
const LONG_DIGITS_IN_PROSE: usize = 15;

impl<'a> Parser<'a> {
    /// The least count of digits that makes one of these neighbours a string of entries, if any is one.
    pub(super) fn shortest_string(&self, tokens: &[Token]) -> Option<usize> {
        let long =
            tokens.iter().filter(|token| token.text.len() > 1 && token.entry != Entry::MINUS_ONE);
        let (hints, longest) = (
            &self.scope.hints,
            long.clone().map(Token::digits).max().filter(|&digits| digits > 1)?,
        );
        let others =
            tokens.iter().filter(|token| token.is_number() && token.digits() != longest).count();
        let are_positions = hints.blocks.is_some()
            || hints.marks.is_some() && longest <= 5 && hints.length != Some(longest);
        // A string that is nearly as long as another has lost some entries, and must not pass for a number.
        let shortest = if longest < LONG_DIGITS {
            (others < 2 * longest - 4 || tokens.len() <= 2 && others == 0).then_some(longest)
        } else {
            Some(longest.max(10) / 2 + 1)
        };
        shortest.filter(|_| !are_positions && self.sheet.compressed.is_none())
    }

    /// Reads the numbers and strings that stand together at the start of `rest`, and gives their count.
    pub(super) fn run(&mut self, before: &[Token], rest: &[Token<'a>]) -> Result<usize> {
        let (run, next) = (&rest[..run_length(rest)], rest.get(run_length(rest)));
        let unglued = unglued(run);
        let tokens = unglued.as_deref().unwrap_or(run);
        let is_spaced = tokens[1..].iter().all(|token| token.gap <= Gap::Spaces);
        let pluses = tokens.iter().filter(|token| token.text.bytes().all(|byte| byte == b'+'));
        if is_spaced
            && pluses.clone().count() >= (tokens.len() - 1).max(3)
            && !pluses.map(|token| token.text.len()).all_equal()
        {
            return Err(Problem::MinusSignsLost.at(tokens[0].at));
        }
        // Beside `1`, the `1-` of an accountant is no string of two signs.
        let find = |text| tokens.iter().find(|token| token.text == text);
        if let Some(stray) = find("1-").filter(|_| find("1").is_some() && find("11").is_none()) {
            return Err(Problem::StrayEntry(excerpt(stray.text)).at(stray.at));
        }
        let has_signs = tokens.iter().any(|token| token.kind == Kind::Signs);
        let shortest = self.shortest_string(tokens).filter(|_| !has_signs).unwrap_or(usize::MAX);
        let is_whole = |token: &Token| {
            token.kind == Kind::Signs || token.text.len() >= shortest && token.digits() >= shortest
        };
        // The last of several groups may be short.
        let is_group = |token: &Token| {
            if has_signs {
                token.entry.is_sign()
            } else {
                is_whole(&tokens[0]) && token.digits() > 0
            }
        };
        let is_string = |token: &Token| is_whole(token) || is_spaced && is_group(token);
        let is_assigned = before.last().is_some_and(Token::is_assign);
        for same in tokens.chunk_by(|one, other| is_string(one) == is_string(other)) {
            for part in if is_string(&same[0]) { same.chunks(1).collect() } else { split(same) } {
                let (label, first, is_alone) =
                    (self.next.label, part[0], part.len() == tokens.len());
                self.next.gap =
                    self.next.gap.max(if first.at == run[0].at { Gap::Nothing } else { first.gap });
                let is_named = label.is_name()
                    && self.next.follows_words
                    && (is_assigned || first.gap >= Gap::Tab);
                let are_wanted = self.scope.hints.blocks.is_some()
                    || self.sheet.compressed.is_some() && !self.next.follows_words;
                // A few numbers are entries only if they are named. `1 + x` starts a formula.
                let is_term = part[part.len() - 1].entry.is_sign()
                    && next.is_some_and(|next| next.gap < Gap::Tab)
                    || !is_alone && same.len() < tokens.len();
                match part.len() {
                    _ if is_string(&first) => self.string(first, is_alone, is_assigned, next)?,
                    1 if is_named && !are_wanted => self.names.single_entries.push((label, first)),
                    1 | 2
                        if !(is_named && self.outer.is_none() || are_wanted && part.len() == 2) => {
                    }
                    2..=4 if is_term => {}
                    _ => self.list(part, Form::BareList, first.at)?,
                }
            }
        }
        Ok(run.len())
    }

    fn string(
        &mut self,
        token: Token<'a>,
        is_alone: bool,
        is_assigned: bool,
        next: Option<&Token>,
    ) -> Result {
        let (word, label) = (token.word(), self.next.label);
        let is_digits = token.digits() > 0;
        if let Some(index) = word.find(|digit| ('4'..='9').contains(&digit)) {
            return Err(
                Problem::StrayEntry(word[index..=index].to_owned()).at(token.at + index as u32)
            );
        }
        let is_labelled = self.next.follows_words && !token.gap.ends_line();
        let is_in_prose = is_labelled && (label.is_unrelated() || label.topic == Topic::Caption);
        // `run 101`, `n = 1000` and `1000000 steps` only count.
        let is_plural = |next: &Token| {
            next.gap == Gap::Space && next.word().len() > 3 && next.word().ends_with('s')
        };
        let is_counting = next.is_some_and(is_plural) && !label.is_name()
            || is_in_prose
                && (word.len() < SHORTEST_IN_PROSE
                    || !is_assigned && label.topic == Topic::Caption);
        if is_digits && is_alone && is_counting && word.len() < LONG_DIGITS_IN_PROSE {
            let may_be_bits = word.len() > 2 && !word.contains(['2', '3']) && !is_assigned;
            self.sheet.skipped.extend(may_be_bits.then(|| Problem::Fragment.at(token.at)));
            return Ok(());
        }
        let is_named = label.is_name() && self.next.follows_words;
        let shortest = match (is_digits, is_in_prose) {
            (true, true) => LONG_DIGITS_IN_PROSE,
            (true, false) if !is_named => LONG_DIGITS,
            (false, true) => SHORTEST_IN_PROSE,
            _ => 3,
        };
        let is_all = |sign| word.len() > 2 && word.bytes().all(|byte| byte == sign);
        let is_rule =
            !is_named && self.outer.is_none() && (is_all(b'-') || is_alone && is_all(b'+'));
        let doubt =
            is_rule.then_some(Doubt::Rule).or((word.len() < shortest).then_some(Doubt::Short));
        self.push(token.at, word.bytes().map(Entry::of_symbol), Form::String, doubt)
    }
}

/// How many tokens are numbers or strings on one line. A slip or an ellipsis among entries counts too.
fn run_length(tokens: &[Token]) -> usize {
    let goes_on = |&index: &usize| {
        let (token, near) =
            (&tokens[index], &tokens[index.saturating_sub(2)..tokens.len().min(index + 3)]);
        let is_short = || token.word().chars().count() <= 2 && Label::of(token.text).side.is_none();
        let is_slip = || {
            matches!(token.kind, Kind::Word | Kind::EmptyCell)
                && near.len() == 5
                && near.iter().filter(|token| token.is_entry()).count() == 4
                && is_short()
        };
        let is_wrapped = token.gap == Gap::LastComma && tokens[index - 1].gap == Gap::Comma;
        (!token.gap.ends_line() || is_wrapped)
            && (matches!(token.kind, Kind::Number | Kind::Signs) || is_slip())
    };
    1 + (1..tokens.len()).take_while(goes_on).count()
}

/// Output of a fixed width leaves no room before a minus sign: `1 1-1-1 1` is five numbers.
fn unglued<'a>(tokens: &[Token<'a>]) -> Option<Vec<Token<'a>>> {
    let is_ones = |token: &Token| {
        token.text.strip_prefix('1').unwrap_or(token.text).split("-1").all(str::is_empty)
    };
    let ones = |&token: &Token<'a>| {
        let entry = |text| if text == "1" { Entry::ONE } else { Entry::MINUS_ONE };
        token.text.split_inclusive('1').map(move |text| Token {
            entry: entry(text),
            ..Token::new(Kind::Number, text, token.at, Gap::Space)
        })
    };
    let is_glued = tokens.iter().any(|token| token.kind == Kind::Signs)
        && !tokens.iter().map(|token| token.text.len()).all_equal();
    (is_glued && tokens.iter().all(is_ones) && tokens[1..].iter().all(|token| token.gap < Gap::Tab))
        .then(|| tokens.iter().flat_map(ones).collect())
}

/// Splits `1 1 -1, 1 -1 1` where the separator changes.
pub(super) fn split<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let separator = |token: &Token| {
        if token.gap == Gap::LastComma { Gap::Comma } else { token.gap.max(Gap::Spaces) }
    };
    let count = |gap: &Gap| tokens[1..].iter().filter(|token| separator(token) == *gap).count();
    let usual =
        [Gap::Bar, Gap::Semicolon, Gap::Comma, Gap::Tab, Gap::Spaces].into_iter().max_by_key(count);
    // Columns are aligned with spaces, so a wide gap counts only if it is the one of its kind, and halves the line.
    let (left, right) = tokens.split_at(tokens.len() / 2);
    let is_halved = left.len() == right.len()
        && tokens[1..].iter().positions(|token| token.gap == Gap::Spaces).eq([left.len() - 1]);
    if is_halved
        && (left.len() > 2 || tokens.iter().any(|token| !token.is_entry()) && left.len() == 2)
    {
        return vec![left, right];
    }
    tokens
        .chunk_by(|one, next| {
            Some(separator(next)) == usual || one.entry.is_sign() && next.gap == Gap::Space
        })
        .collect()
}
