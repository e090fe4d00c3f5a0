//! What a text states about its sequences, and the notations that depend on that: cosets and numerals.

use std::collections::HashSet;
use std::sync::LazyLock;

use itertools::Itertools;
use regex_automata::meta::Regex;

use super::error::{Fault, Problem, excerpt};
use super::hints::{Hints, Sign};
use super::memory;
use super::row::Sheet;
use super::source::{Source, patterns};
use crate::limits::MAX_LENGTH;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Nothing,
    Length,
    /// The `v` or the parameters (v; r, s; λ) of a difference family.
    Family,
    /// What a console prints above an array.
    Size,
    /// Two numbers on a line above the entries, which may also be entries themselves.
    Dimensions,
    Subgroup,
    Multiplier,
    Blocks,
    Marks,
    Cosets,
    /// `{1}`, which is a set only where a length is known.
    One,
}

/// The first group of a pattern is the value. A `~` stands for what may come between it and its key.
#[rustfmt::skip]
const KEYS: [(&str, Key); 13] = [
    (r"\b(?:[Cc]ompress\w* (?:to )?length|[Ll]~[01]{5,})()", Key::Nothing),
    (r"\b(?i-u:length|ell|l)~(\d+)(?:[^.\w-]|\.[^\d]|\.?$)", Key::Length),
    (r"\bv *[:=] *(11|[3579]|[1-9]\d?[3579]|[2-9]\d?1|1[2-9]1)\b", Key::Family),
    (r"([({]\d+ ?[;,] ?\d+ ?, ?\d+ ?; ?\d+[)}])", Key::Family),
    (r"^ *(\d+(?:-element|×\d+) (?:.*:|[ \w]*))$", Key::Size),
    (r"(?:\A|\n\n) *([1-9]\d*[ x,]+[1-9]\d*) *\n\n? *[-+01]", Key::Dimensions),
    (r"\b(?:H|[Ss]ubgroup|[Mm]ultipliers?) *[:=]+ *([\[{(] *[1-9]\d*(?: *, *[1-9]\d*)* *[\]})])", Key::Subgroup),
    (r"\b(?i-u:multipliers?)~(-?\d+(?: ?, ?-?\d+)*)\b", Key::Multiplier),
    (r"\b(?i-u:blocks)~(\d+x\d+(?: ?, ?\d+x\d+)*)", Key::Blocks),
    (r"\b(?i-u:marks)~(plus|minus)", Key::Marks),
    (r"(@(?:[ \n]*(?:∪| U )[ \n]*@)+)", Key::Cosets),
    (r"(\bH *[·*]? *\{[\d, ]+\}|\{[\d, ]+\} *[·*] *H\b)", Key::Cosets),
    (r"(\{1\})", Key::One),
];
/// The `@` of a pattern: `2H`, `H·2`, `H`, `{0}` or `H·{2, 7}`.
const TERM: &str = r"(?:(?:\bH *[·*]? *)?\{[\d, ]+\}|\b\d+ *[·*]? *H\b|\bH(?: *[·*] *\d+)?\b)";
/// More numbers than this are no list of generators or of terms.
const MOST_GENERATORS: usize = 256;

/// What holds from an offset on.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub(super) hints: Hints,
    /// The elements of a subgroup that the text names, which the sets may or may not mean.
    pub(super) subgroup: Vec<i64>,
    /// The sizes that the sets are said to have.
    pub(super) sizes: Vec<i64>,
}

pub(super) struct Statements {
    /// The caller's hints, which override the text.
    pub(super) given: Hints,
    scopes: Vec<(u32, Scope)>,
    /// Each length that is called one, with its offset.
    lengths: Vec<(u32, usize)>,
}

impl Statements {
    pub(super) fn new(given: &Hints) -> Self {
        let scope = Scope { hints: given.clone(), ..Scope::default() };
        Self { given: given.clone(), scopes: vec![(0, scope)], lengths: Vec::new() }
    }

    /// Puts a word in the place of each stated value, and a set in that of each union of cosets.
    pub(super) fn take(source: &mut Source<'_>, given: &Hints) -> Result<Self, Fault> {
        static PATTERNS: LazyLock<Regex> = LazyLock::new(|| {
            patterns(KEYS.map(|key| key.0.replace('~', "[' :=,;\t]+").replace('@', TERM)))
        });
        let mut all = Self::new(given);
        let fresh = all.at(0).clone();
        source.replace_all(&PATTERNS, |found| {
            let (key, value, numbers) = (KEYS[found.rule].1, found.value, numbers(found.value));
            let Scope { mut hints, mut subgroup, mut sizes } = all.at(u32::MAX).clone();
            match key {
                Key::Cosets => return Ok(Some(representatives(value))),
                Key::One => return Ok(hints.length.is_none().then(|| "1".to_owned())),
                Key::Dimensions
                    if hints.blocks.is_some()
                        || !is_size(&numbers, &found.text[found.at as usize..]) =>
                {
                    return Ok(None);
                }
                Key::Size | Key::Dimensions => {
                    let size = numbers.iter().take(if value.contains('-') { 1 } else { 2 }).max();
                    memory::push(
                        &mut all.lengths,
                        (found.new_at, size.map_or(0, |&own| own as usize)),
                    )?;
                    return Ok(Some(String::new()));
                }
                _ if numbers.len() > MOST_GENERATORS => return Ok(None),
                Key::Length | Key::Family if numbers[0] >= 3 => {
                    // A second length starts afresh.
                    if hints.length.is_some() && numbers.len() == 1 {
                        Scope { hints, subgroup, .. } = fresh.clone();
                    }
                    hints.length = given.length.or(Some(numbers[0] as usize));
                    sizes = numbers.get(1..3).unwrap_or_default().to_vec();
                    if key == Key::Length {
                        memory::push(&mut all.lengths, (found.new_at, numbers[0] as usize))?;
                    }
                }
                Key::Subgroup if numbers.iter().all_unique() => subgroup = numbers,
                Key::Multiplier if given.multipliers.is_empty() => hints.multipliers = numbers,
                Key::Multiplier => {}
                Key::Blocks => {
                    hints.blocks = given.blocks.clone().or(value.replace(' ', "").parse().ok())
                }
                Key::Marks => {
                    hints.marks =
                        given.marks.or(Some(if value == "plus" { Sign::Plus } else { Sign::Minus }))
                }
                _ => return Ok(None),
            }
            if all.scopes.len().is_multiple_of(1024) {
                memory::ensure(0)?;
            }
            memory::push(&mut all.scopes, (found.new_at, Scope { hints, subgroup, sizes }))?;
            Ok(Some("is ".to_owned()))
        })?;
        // The keys of an object have no order, so the only length holds from the start.
        if let [(_, first), (_, only)] = &mut all.scopes[..] {
            first.hints.length = only.hints.length;
        }
        Ok(all)
    }

    pub(super) fn at(&self, offset: u32) -> &Scope {
        &self.scopes[self.scopes.partition_point(|&(start, _)| start <= offset) - 1].1
    }

    /// Refuses a length that is stated just before a row, and is that of nothing in the text.
    pub(super) fn check_lengths(&self, Sheet { rows, lengths, .. }: &Sheet) -> Result<(), Fault> {
        const NEAR: u32 = 80;
        let stated = || self.lengths.iter().chain(lengths);
        let all_stated: HashSet<usize> = stated().map(|own| own.1).collect();
        // A matrix may come under the length of its pair.
        let found: HashSet<usize> = rows
            .iter()
            .flat_map(|row| [row.length, if row.length % 2 == 0 { row.length / 2 - 1 } else { 0 }])
            .collect();
        for &(at, stated) in stated().filter(|own| !found.contains(&own.1)) {
            let next = rows.get(rows.partition_point(|row| row.at < at));
            if let Some(row) =
                next.filter(|row| row.at.abs_diff(at) < NEAR && !all_stated.contains(&row.length))
            {
                return Err(Problem::NotTheStatedLength { found: row.length, stated }.at(row.at));
            }
        }
        Ok(())
    }
}

fn numbers(text: &str) -> Vec<i64> {
    let words = text
        .split(|own: char| !own.is_ascii_digit() && own != '-')
        .filter(|own| own.contains(|own: char| own != '-'));
    words
        .take(MAX_LENGTH)
        .map(|own| own.trim_end_matches('-').parse().unwrap_or(i64::MAX))
        .collect()
}

/// Whether the first line of `rest` has the dimensions of a pair or a matrix, and is no short pair.
fn is_size(numbers: &[i64], rest: &str) -> bool {
    let below = rest.lines().skip(1).find(|own| !own.is_empty()).unwrap_or_default();
    match *numbers {
        [2, length] | [length, 2] => length > 3,
        [rows, columns] => {
            rows == columns && rows % 2 == 0 && below.split(' ').count() != 2 && below.len() > 3
        }
        _ => false,
    }
}

/// `{1, 4}` for `H ∪ 4H`.
fn representatives(union: &str) -> String {
    let terms = union.split(['∪', 'U']).map(numbers);
    format!("{{{}}}", terms.flat_map(|own| if own.is_empty() { vec![1] } else { own }).join(", "))
}

/// Writes `0b101` as signs, or with the hint, `0x1F` and every hexadecimal word of the right width.
/// A numeral does not show its leading zeros, so only a matrix can do without a length.
pub(super) fn expand_numerals(source: &mut Source<'_>, hints: &Hints) -> Result<(), Fault> {
    static BINARY: LazyLock<Regex> = LazyLock::new(|| patterns([r"\b0b[01]+\b"]));
    static HEX: LazyLock<Regex> =
        LazyLock::new(|| patterns([r"\b((?:0x)?[\dA-Fa-f]+)\b *(?:[^ =:]|\z)"]));
    let (text, numerals) = (source.text(), if hints.hexadecimal { &HEX } else { &BINARY });
    let digits = |word: &str| {
        word.trim_start_matches("0x").bytes().take_while(u8::is_ascii_hexdigit).count()
    };
    let widest = || {
        text.split(|own: char| !own.is_alphanumeric())
            .filter(|own| digits(own) + 2 * usize::from(own.starts_with("0x")) == own.len())
            .map(digits)
            .max()
    };
    let Some(length) =
        hints.length.or_else(|| Some(4 * hints.hexadecimal.then(widest)??.min(MAX_LENGTH / 4)))
    else {
        return Ok(());
    };
    source.replace_all(numerals, |found| {
        let (digits, width) =
            match found.value.strip_prefix(if hints.hexadecimal { "0x" } else { "0b" }) {
                Some(digits) => (digits, if hints.hexadecimal { 4 } else { 1 }),
                None if found.value.len() == length.div_ceil(4) => (found.value, 4),
                None => return Ok(None),
            };
        let values = digits
            .trim_start_matches('0')
            .chars()
            .take(length + 1)
            .filter_map(|own| own.to_digit(16));
        let bits = values.map(|own| format!("{own:0width$b}")).join("");
        match bits.trim_start_matches('0') {
            bits if bits.len() > length => {
                Err(Problem::WideNumeral(excerpt(found.value), length).at(found.at))
            }
            bits => Ok(Some(format!("{bits:0>length$}").replace('0', "-").replace('1', "+"))),
        }
    })
}
