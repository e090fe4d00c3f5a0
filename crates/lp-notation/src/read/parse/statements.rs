//! What a text states about its sequences, and the notations that depend on that: cosets and numerals.

use itertools::Itertools;
use lp_core::AbelianGroup;

use super::{Parser, Scope};
use crate::limits::MAX_LENGTH;
use crate::read::base::*;
use crate::read::rows::Form;

/// More items than this are no list of generators or of cosets.
const MOST_GENERATORS: usize = 512;

impl<'a> Parser<'a> {
    /// A length starts afresh, unless no row has come since the last one.
    fn state_length(&mut self, length: usize) {
        if self.scope.hints.length.is_some() && self.scope.rows < self.sheet.rows.len() {
            self.scope = Scope { hints: self.given.clone(), ..Scope::default() };
        }
        self.scope.hints.length = self.given.length.or(Some(length));
        self.scope.rows = self.sheet.rows.len();
    }

    /// The keys of an object have no order, so its length holds from its start.
    pub(super) fn state_length_first(&mut self, members: &[Token<'a>]) -> Result {
        let key = items(members).take_while(|item| item[0].text != "length").map(<[_]>::len).sum();
        if key < members.len() { self.statement(&members[key..]).map(drop) } else { Ok(()) }
    }

    /// Reads the statement or the union of cosets that starts the tokens. Gives their count, or 0 if there is none.
    pub(super) fn statement(&mut self, tokens: &[Token<'a>]) -> Result<usize> {
        let (key, given) = (tokens[0], self.given);
        if let [_, v, r, s, lambda, _] = tokens[..key.span as usize]
            && let [Some(v @ (3..)), Some(r), Some(s), Some(count)] =
                [v, r, s, lambda].map(|number| number.entry.count())
            && lambda.gap == Gap::Semicolon
        {
            self.state_length(v);
            self.scope.parameters = given.length.is_none().then_some(([v, r, s, count], key.at));
            return Ok(6);
        }
        let start = 1 + usize::from(tokens.get(1).is_some_and(Token::is_assign));
        let Some(rest @ [value, ..]) = tokens.get(start..).filter(|_| key.kind == Kind::Word)
        else {
            return self.cosets(tokens);
        };
        // The value is a list in brackets, or words with commas between them.
        let is_listed = |next: &&Token| {
            next.gap == Gap::Comma && next.text.starts_with(|first: char| first.is_ascii_digit())
        };
        let listed = 1 + rest[1..].iter().take(MOST_GENERATORS).take_while(is_listed).count();
        let (words, taken) = if value.span > 1 {
            (&rest[1..value.span as usize - 1], value.span as usize)
        } else {
            (&rest[..listed], listed)
        };
        let numbers =
            || words.iter().map(|word| word.word().parse::<i64>().ok()).collect::<Option<Vec<_>>>();
        let is_subgroup = |members: &Vec<i64>| {
            members.iter().all(|&member| member > 0)
                && members.iter().all_unique()
                && words.iter().skip(1).all(is_comma)
        };
        let length = value.word().parse().ok().filter(|&length| length > 2 && value.digits() < 5);
        let is_compressed = [Some(self.next.label), self.outer]
            .iter()
            .flatten()
            .any(|label| label.topic == Topic::Compression);
        // `v = 1020` after `u` is a sequence.
        let is_partner =
            self.sheet.rows.last().is_some_and(|row| row.label.side == Some(Side::First))
                || self.is_held(&key);
        let taken =
            match (key.text.to_ascii_lowercase().as_str(), length.filter(|_| !is_compressed)) {
                ("length" | "ell" | "\\ell" | "l", Some(length)) => {
                    self.state_length(length);
                    self.sheet.stated_lengths.push((key.at, length));
                    1
                }
                ("v", Some(length))
                    if start == 2
                        && !is_partner
                        && (value.digits() < 3
                            || length % 2 == 1 && value.text.contains(['2', '3'])) =>
                {
                    self.state_length(length);
                    1
                }
                ("h" | "subgroup" | "multiplier" | "multipliers", _)
                    if (3..MOST_GENERATORS).contains(&(value.span as usize)) && start == 2 =>
                {
                    let Some(members) = numbers().filter(is_subgroup) else { return Ok(0) };
                    self.scope.subgroup = members;
                    taken
                }
                ("multiplier" | "multipliers", _) if value.is_number() => {
                    self.scope.hints.multipliers = if given.multipliers.is_empty() {
                        numbers().unwrap_or_default()
                    } else {
                        given.multipliers.clone()
                    };
                    taken
                }
                ("blocks", _) if value.text.contains('x') => {
                    let shape = words.iter().map(Token::word).join(",").parse().ok();
                    self.scope.hints.blocks = given.blocks.clone().or(shape);
                    taken
                }
                ("marks", _) if matches!(value.word(), "plus" | "minus") => {
                    let sign = if value.word() == "plus" { Sign::Plus } else { Sign::Minus };
                    self.scope.hints.marks = given.marks.or(Some(sign));
                    1
                }
                _ => return self.cosets(tokens),
            };
        (self.next.label, self.next.follows_words) = (Label::default(), true);
        Ok(start + taken)
    }

    /// Notes the sizes that a line gives: the `5-element` of Julia, or the quotient `5x1` of compressions.
    pub(super) fn note_sizes(&mut self, tokens: &[Token]) {
        for word in tokens.iter().filter(|token| token.kind == Kind::Word) {
            let size = word.text.strip_suffix("-element").and_then(|size| size.parse().ok());
            self.sheet.stated_lengths.extend(size.map(|size| (word.at, size)));
            let factors = word.text.split('x').map(|factor| factor.parse().ok());
            let quotient =
                factors.collect::<Option<Vec<_>>>().and_then(|all| AbelianGroup::new(&all).ok());
            self.sheet.quotients.extend(quotient.map(|quotient| (word.at, quotient)));
        }
    }

    /// Reads `2H ∪ 7H` or `H·{2, 7}` as the set of its representatives. Gives the count of its tokens, or 0.
    fn cosets(&mut self, tokens: &[Token<'a>]) -> Result<usize> {
        let factor = |token: &Token<'a>| token.word().trim_matches(['H', '*']);
        let is_term = |token: &Token<'a>| factor(token).bytes().all(|byte| byte.is_ascii_digit());
        let is_coset = |token: &Token<'a>| token.text.contains('H') && is_term(token);
        let is_part = |item: &&[Token<'a>]| {
            let is_near = item[0].at == tokens[0].at || item[0].gap < Gap::Tab;
            is_near && (is_term(&item[0]) || matches!(item[0].text, "∪" | "U" | "·" | "{" | "\\{"))
        };
        if !items(tokens).take(3).any(|item| is_coset(&item[0])) {
            return Ok(0);
        }
        let union = &tokens
            [..items(tokens).take(MOST_GENERATORS).take_while(is_part).map(<[_]>::len).sum()];
        let terms = union.split(|token| matches!(token.text, "∪" | "U"));
        if !union.iter().any(is_coset)
            || terms.clone().count() == 1 && union.iter().all(|token| token.span == 1)
        {
            return Ok(0);
        }
        let representatives = |term: &[Token<'a>]| {
            let numbers =
                term.iter().filter(|token| token.is_number() || is_coset(token)).map(factor);
            let numbers = numbers.filter(|number| !number.is_empty()).collect_vec();
            if numbers.is_empty() { vec!["1"] } else { numbers }
        };
        self.set(&terms.flat_map(representatives).collect_vec(), Form::List, tokens[0].at)?;
        Ok(union.len())
    }

    /// Makes strings of signs of `0b101`, or with the hint of `0x1F` and every hexadecimal word of the right width.
    pub(super) fn expand_numerals(&self, tokens: &mut [Token<'a>]) -> Result {
        let (prefix, bits) = if self.given.hexadecimal { ("0x", 4) } else { ("0b", 1) };
        let Some(length) = self.scope.hints.length.filter(|&length| length <= MAX_LENGTH) else {
            return Ok(());
        };
        for index in 0..tokens.len() {
            let (token, word) = (tokens[index], tokens[index].word());
            let is_name =
                token.kind == Kind::Key || tokens.get(index + 1).is_some_and(Token::is_assign);
            let bare =
                Some(word).filter(|_| bits == 4 && word.len() == length.div_ceil(4) && !is_name);
            let digit = |digit: char| Some(format!("{:0bits$b}", digit.to_digit(1 << bits)?));
            let digits = word.strip_prefix(prefix).or(bare).filter(|digits| !digits.is_empty());
            let Some(binary) =
                digits.and_then(|digits| digits.chars().map(digit).collect::<Option<String>>())
            else {
                continue;
            };
            let signs = format!("{:0>length$}", binary.trim_start_matches('0'))
                .replace('0', "-")
                .replace('1', "+");
            if signs.len() > length {
                return Err(Problem::WideNumeral(excerpt(word), length).at(token.at));
            }
            tokens[index] =
                Token::new(Kind::Signs, self.arena.alloc_str(&signs), token.at, token.gap);
        }
        Ok(())
    }
}

fn is_comma(token: &Token) -> bool {
    token.gap == Gap::Comma
}
