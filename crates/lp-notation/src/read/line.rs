//! Cuts nodes into lines, and a line into words, lists, groups and text.

use itertools::Itertools;

use super::atom::{Atom, Entry};
use super::label::Label;
use super::lexer::{Bracket, Separator};
use super::tree::{Node, Tree};

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    /// Text, or something damaged.
    Other(&'a Node),
    Group(&'a Node),
    /// Neighbouring numbers or lone signs.
    Scalars(&'a [Node]),
    /// Strings of signs or of digits, with only spaces between them.
    Words(&'a [Node]),
}

pub(super) struct Line<'a> {
    pub(super) nodes: &'a [Node],
    pub(super) pieces: Vec<Piece<'a>>,
}

/// Splits at line ends. A list goes on after a comma, unless every line ends with one.
pub(super) fn split(nodes: &[Node], within: Option<Bracket>) -> Vec<&[Node]> {
    let by_rows =
        within == Some(Bracket::Environment) && nodes.iter().any(|node| node.gap.ends_row);
    let lines = nodes
        .chunk_by(|_, next| !if by_rows { next.gap.ends_row } else { next.gap.breaks_line() })
        .collect_vec();
    let (mut joined, mut first, mut offset) = (Vec::new(), 0, 0);
    while first < lines.len() {
        let is_wrapped = |(above, below): (&&[Node], &&[Node])| {
            let is_entry = |node: &Node| node.entry().is_some() && node.end - node.start <= 5;
            below[0].gap.trailing == Separator::Comma
                && above.iter().rev().take(2).all(is_entry)
                && below.iter().take(2).all(is_entry)
        };
        let count =
            1 + lines[first..].iter().tuple_windows().take_while(|&two| is_wrapped(two)).count();
        let stretch = &lines[first..first + count];
        let total = stretch.iter().map(|line| line.len()).sum::<usize>();
        let after = nodes.get(offset + total).map(|next| next.gap.trailing);
        let is_table = stretch.iter().map(|line| line.len()).all_equal()
            && after.is_none_or(|trailing| trailing == Separator::Comma);
        if is_table {
            joined.extend(stretch);
        } else {
            joined.push(&nodes[offset..offset + total]);
        }
        (first, offset) = (first + count, offset + total);
    }
    joined
}

impl<'a> Line<'a> {
    /// `digit_words` tells whether a string of digits may be a sequence here.
    pub(super) fn new(tree: &Tree<'_>, nodes: &'a [Node], digit_words: bool) -> Self {
        let nodes = without_bullet(nodes);
        let mut is_word = sign_words(nodes);
        if digit_words && !is_word.contains(&true) {
            mark_digit_words(tree, nodes, &mut is_word);
        }
        let mut pieces = Vec::new();
        let mut first = 0;
        while first < nodes.len() {
            let node = &nodes[first];
            let extent = |belongs: &dyn Fn(usize) -> bool| {
                first
                    ..(first + 1..nodes.len()).find(|&index| !belongs(index)).unwrap_or(nodes.len())
            };
            let (piece, count) = if is_word[first] {
                let words = &nodes[extent(&|index| is_word[index] && is_spaced(&nodes[index]))];
                (Piece::Words(words), words.len())
            } else if node.entry().is_some() {
                let scalars =
                    &nodes[extent(&|index| !is_word[index] && nodes[index].entry().is_some())];
                (Piece::Scalars(scalars), scalars.len())
            } else if tree.group(node).is_some() {
                (Piece::Group(node), 1)
            } else {
                (Piece::Other(node), 1)
            };
            pieces.push(piece);
            first += count;
        }
        Self { nodes, pieces }
    }

    /// The line's one list, if all else on it is text and single numbers.
    pub(super) fn only_list(&self, tree: &Tree<'_>) -> Option<&'a [Node]> {
        let mut lists = Vec::new();
        for &piece in &self.pieces {
            match piece {
                Piece::Scalars(scalars) => lists.push(scalars),
                Piece::Other(_) => {}
                Piece::Group(_) | Piece::Words(_) => return None,
            }
        }
        lists.sort_by_key(|scalars| scalars.len());
        let longest = lists.pop()?;
        let has_key =
            longest.len() == 2 && self.nodes.len() == 3 && self.nodes[1].gap.separator.ends_cell();
        let is_caption = longest.len() == 1 && self.nodes.len() > 2
            || longest.len() <= 2 && !is_plain(tree, &self.nodes[usize::from(has_key)..]);
        (!is_caption && lists.iter().all(|other| other.len() < longest.len().min(3)))
            .then_some(longest)
    }

    /// Whether the line only draws a table: dashes, with crossings if `is_boxed`.
    pub(super) fn is_border(&self, tree: &Tree<'_>, is_boxed: bool) -> bool {
        let inner = match self.nodes {
            [only] => tree.group(only).map_or(self.nodes, |group| &group.nodes),
            nodes => nodes,
        };
        let words = || inner.iter().map(|node| tree.word(node));
        let is_dashes = |word: &str| word.bytes().all(|byte| byte == b'-');
        let is_crossed = |word: &str| {
            word.trim_matches('+').split('+').all(|dashes| dashes.len() > 1 && is_dashes(dashes))
        };
        let has_bars = inner.iter().any(|node| node.gap.separator == Separator::Bar);
        let is_underline = words().all(is_dashes)
            && (has_bars && words().any(|word| word.len() > 1)
                || inner.len() > 2 && words().all(|word| word.len() > 1));
        !inner.is_empty()
            && (is_underline || is_boxed && inner.len() == 1 && words().all(is_crossed))
    }
}

pub(super) fn has_bars(tree: &Tree<'_>, nodes: &[Node]) -> bool {
    let is_barred = |node: &Node| node.gap.separator == Separator::Bar;
    nodes.iter().any(|node| {
        is_barred(node) || tree.group(node).is_some_and(|group| group.nodes.iter().any(is_barred))
    })
}

/// Whether there is no prose among these nodes.
fn is_plain(tree: &Tree<'_>, nodes: &[Node]) -> bool {
    !nodes.iter().any(|node| node.is(Atom::Text) && Label::of_word(tree.word(node)).is_unrelated())
}

fn is_spaced(node: &Node) -> bool {
    !node.gap.separator.ends_cell() && !node.gap.assigns && !node.gap.breaks_line()
}

/// Drops the dash that starts an item in Markdown or YAML.
fn without_bullet(mut nodes: &[Node]) -> &[Node] {
    while let [dash, rest @ ..] = nodes
        && dash.entry() == Some(Entry::Minus)
        && rest.first().is_some_and(|next| next.gap.separator == Separator::Space)
        && match rest {
            [next] => !next.entry().is_some_and(Entry::is_sign),
            [next, last] if next.entry() == Some(Entry::Minus) => {
                !last.entry().is_some_and(Entry::is_sign) && last.entry() != Some(Entry::ONE)
            }
            [next, _, ..] => next.entry().is_none() && (rest.len() == 2 || !next.is(Atom::Signs)),
            [] => false,
        }
    {
        nodes = rest;
    }
    nodes
}

/// Flags the strings of signs, and the lone signs that belong with them.
fn sign_words(nodes: &[Node]) -> Vec<bool> {
    let is_sign = |node: &Node| node.is(Atom::Signs) || node.entry().is_some_and(Entry::is_sign);
    let mut is_word = Vec::with_capacity(nodes.len());
    for stretch in nodes.chunk_by(|node, next| is_sign(node) && is_sign(next) && is_spaced(next)) {
        let has_word = stretch.iter().any(|node| node.is(Atom::Signs));
        // A dash before or after a whole pair is punctuation.
        let is_pair = |a: &Node, b: &Node| a.is(Atom::Signs) && a.end - a.start == b.end - b.start;
        let is_dash = |node: &Node| node.entry() == Some(Entry::Minus);
        let ends_line = is_word.len() + stretch.len() == nodes.len();
        match stretch {
            [dash, a, b] if is_dash(dash) && is_pair(a, b) => is_word.extend([false, true, true]),
            [a, b, dash] if is_dash(dash) && is_pair(a, b) && !ends_line => {
                is_word.extend([true, true, false])
            }
            _ => is_word.extend(stretch.iter().map(|_| has_word)),
        }
    }
    is_word
}

/// A string of digits this long is no count, index or position.
pub(super) const LONG_DIGITS: usize = 7;

/// Flags the strings of digits that are sequences, and not the numbers beside them.
fn mark_digit_words(tree: &Tree<'_>, nodes: &[Node], is_word: &mut [bool]) {
    let length_of =
        |node: &Node| tree.digits(node).filter(|digits| is_digit_word(digits)).map_or(0, str::len);
    let lengths = nodes.iter().map(length_of).collect_vec();
    let longest = lengths.iter().copied().max().unwrap_or(0);
    if longest < 2 {
        return;
    }
    let mut chosen = lengths.iter().positions(|&length| length == longest).collect_vec();
    let others = nodes.iter().filter(|node| node.entry().is_some()).count() - chosen.len();
    let is_grouped = |chosen: &[usize]| chosen[1..].iter().all(|&index| is_spaced(&nodes[index]));
    let is_plain = |nodes: &[Node]| is_plain(tree, nodes);
    if longest >= LONG_DIGITS {
        // One that is nearly as long has lost some entries, and must not pass for a number.
        chosen = lengths.iter().positions(|&length| 2 * length > longest.max(10)).collect();
    } else {
        if chosen.len() == 3 && !is_grouped(&chosen) {
            chosen.remove(0);
        }
        let (first, last) = (chosen[0], chosen[chosen.len() - 1]);
        let fits = match (chosen.len(), longest) {
            (_, 2) => others == 0 && nodes.len() <= 2 && is_plain(nodes),
            (1, _) => {
                others <= 1
                    && nodes[last + 1..].iter().all(|node| node.entry().is_none())
                    && is_plain(nodes)
            }
            (_, 3 | 4) => {
                others <= 3
                    && (others == 0 && last == first + 1 || is_plain(nodes))
                    && is_plain(&nodes[first..])
            }
            _ => others <= 6 && is_plain(&nodes[first..last]),
        };
        if !fits {
            return;
        }
    }
    // The last of several groups may be short.
    let after = chosen[chosen.len() - 1] + 1;
    let is_bits = |index: &usize| tree.word(&nodes[*index]).bytes().all(|digit| digit <= b'1');
    if (chosen.len() >= 3 || longest % 2 == 0 && chosen.iter().all(is_bits))
        && is_grouped(&chosen)
        && lengths.get(after) > Some(&0)
        && is_spaced(&nodes[after])
    {
        chosen.push(after);
    }
    chosen.into_iter().for_each(|index| is_word[index] = true);
}

/// Whether these are digits from 0 to 3, or so many bits that any other digit is a slip.
pub(super) fn is_digit_word(digits: &str) -> bool {
    let others = digits.bytes().filter(|&digit| digit > b'3').count();
    let bits = digits.bytes().filter(|&digit| digit <= b'1').count();
    others == 0 || digits.len() >= 9 && bits + 1 == digits.len() || digits.len() >= 20 * others
}

/// The rows within one pair of brackets: `[1 1; 1 -1]`, or one row a line.
pub(super) fn rows_of(nodes: &[Node]) -> Vec<&[Node]> {
    let by_semicolons = nodes.chunk_by(|_, next| !next.gap.has(Separator::Semicolon)).collect_vec();
    if by_semicolons.len() > 1 && by_semicolons.len() < nodes.len() {
        return by_semicolons;
    }
    let by_lines = nodes.chunk_by(|_, next| !next.gap.breaks_line()).collect_vec();
    if let Ok(width) = by_lines.iter().map(|line| line.len()).all_equal_value() {
        let is_real = !nodes.iter().filter_map(Node::entry).any(Entry::is_quaternary);
        let is_pair = by_lines.len() == 2 && width % 2 == 1 && width > 1;
        if is_real && (is_pair || by_lines.len() == width && width % 2 == 0) {
            return by_lines;
        }
    }
    vec![nodes]
}
