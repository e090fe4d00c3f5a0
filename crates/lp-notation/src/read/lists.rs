//! Decides what a list of numbers or a string of symbols is: entries, a set, ranks, damage or noise.

use itertools::Itertools;

use super::atom::Entry;
use super::blocks;
use super::error::{Fault, Problem, excerpt};
use super::grid::entries;
use super::label::Label;
use super::lexer::Separator;
use super::line::LONG_DIGITS;
use super::run::{Break, Doubt, Form, Run, Target};
use super::scan::Scanner;
use super::tree::Node;
use crate::limits::MAX_TOKENS;

/// A list shorter than this, among prose, is more likely an aside than a sequence.
const SHORTEST_IN_PROSE: usize = 5;
/// The same for a string of digits, which may be a date and time.
const SHORTEST_DIGITS_IN_PROSE: usize = 15;

impl Scanner<'_> {
    /// Numbers outside brackets. `is_alone` tells that nothing else on their line is data.
    pub(super) fn bare_lists(&mut self, nodes: &[Node], is_alone: bool) -> Result<(), Fault> {
        let parts = split_lists(nodes, self.may_be_block(nodes));
        for &part in &parts {
            // A lone `i` beside words heads a column.
            let is_heading = self.before == Break::Text
                && part[0].entry().is_some_and(Entry::is_imaginary)
                || self.tree.word(&part[0]) == "i" && part[0].gap.breaks_line();
            let is_whole = is_alone && parts.len() == 1 && !is_heading
                || self.label.is_name() && part[0].gap.assigns;
            if part.len() >= 3
                || is_whole
                || self.declarations.at(part[0].start).blocks.is_some() && part.len() == 2
            {
                self.list(part, Form::Bare, part[0].start)?;
            } else {
                // A number between a word and a list ends what the word says.
                self.label_is_used = true;
                if self.label == Label::Derived {
                    self.label = Label::Prose;
                }
            }
        }
        Ok(())
    }

    /// Whether these numbers may be positions or ranks.
    pub(super) fn may_be_block(&self, nodes: &[Node]) -> bool {
        let hints = self.declarations.at(nodes[0].start);

        let has_repeats = || !nodes.iter().map(|node| self.tree.word(node)).all_unique();
        let is_beyond_digits = || entries(nodes).filter(|entry| !entry.is_digit()).count() >= 2;
        self.are_whole(nodes)
            && hints.length != Some(nodes.len())
            && (hints.blocks.is_some()
                || hints.marks.is_some() && !has_repeats()
                || nodes.len() >= 2
                    && is_beyond_digits()
                    && 2 * entries(nodes).filter(|entry| entry.is_digit()).count()
                        <= nodes.len() + 3)
    }

    pub(super) fn list(&mut self, nodes: &[Node], form: Form, start: u32) -> Result<(), Fault> {
        let label = self.label;
        self.label_is_used = true;
        let is_derived = label == Label::Derived
            || label == Label::Compression && self.target == Target::Sequences;
        if is_derived {
            if nodes.len() >= 3 && self.stray(nodes).is_none() {
                self.skipped.push(Problem::OtherQuantity.at(start));
            }
            return Ok(());
        }
        if label != Label::Matrix
            && (self.may_be_block(nodes) || form == Form::Closed && self.is_small_set(nodes))
        {
            return self.block_list(nodes, form, start);
        }
        match self.stray(nodes) {
            None if nodes.len() > 2 || !label.is_unrelated() => self.push_list(nodes, form, start),
            Some(stray) if nodes.len() > 2 => self.misfit(nodes, stray, form, start)?,
            Some(stray)
                if nodes.len() == 2
                    && form == Form::Closed
                    && self.runs.last().is_some_and(|last| last.len() == 2) =>
            {
                return Err(self.stray_fault(nodes, stray));
            }
            Some(_) if nodes.len() == 2 && form == Form::Closed && self.are_whole(nodes) => {
                self.skipped.push(Problem::NeedsLength.at(start));
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a few small numbers, which could pass for digits, fit the length only as a set.
    fn is_small_set(&self, nodes: &[Node]) -> bool {
        let hints = self.declarations.at(nodes[0].start);
        let fits = |length: usize| {
            (length % 2 == 1 || hints.kind == Some(lp_core::Kind::Golay))
                && length != nodes.len()
                && ((2 * nodes.len()).abs_diff(length) == 1
                    || !hints.multipliers.is_empty()
                    || !entries(nodes).all(Entry::is_digit))
        };
        hints.length.is_some_and(fits) && self.are_whole(nodes) && entries(nodes).all_unique()
    }

    fn are_whole(&self, nodes: &[Node]) -> bool {
        self.target == Target::Sequences
            && nodes.iter().all(|node| self.tree.digits(node).is_some())
    }

    /// A list that can be nothing but entries.
    pub(super) fn strict_list(&mut self, nodes: &[Node], form: Form) -> Result<(), Fault> {
        if let Some(stray) = self.stray(nodes) {
            return Err(self.stray_fault(nodes, stray));
        }
        self.push_list(nodes, form, nodes[0].start);
        Ok(())
    }

    fn push_list(&mut self, nodes: &[Node], form: Form, start: u32) {
        let mut run = Run::new(start, entries(nodes).collect(), form);
        let is_high = |node: &&Node| matches!(node.entry(), Some(Entry::Integer(2 | 3)));
        run.high_digit = nodes.iter().find(is_high).map(|node| node.start);
        if form == Form::Bare && entries(nodes).all(|entry| entry == Entry::Minus) {
            run.doubt = Doubt::Rule;
        } else if nodes.len() <= 2 || nodes.len() < SHORTEST_IN_PROSE && self.label.is_unrelated() {
            run.doubt = Doubt::Short;
        }
        self.push(run);
    }

    /// The first entry outside the alphabet that most of the list is in.
    fn stray<'n>(&self, nodes: &'n [Node]) -> Option<&'n Node> {
        let count =
            |belongs: fn(Entry) -> bool| entries(nodes).filter(|&entry| belongs(entry)).count();
        let belongs = match self.target {
            Target::Compressions => Entry::is_odd,
            Target::Sequences if count(Entry::is_unit) >= count(Entry::is_digit) => Entry::is_unit,
            Target::Sequences => Entry::is_digit,
        };
        nodes.iter().find(|node| !node.entry().is_some_and(belongs))
    }

    fn stray_fault(&self, nodes: &[Node], stray: &Node) -> Fault {
        let word = excerpt(self.tree.word(stray));
        let problem = match self.target {
            Target::Compressions => Problem::NotCompressed(word),
            Target::Sequences
                if entries(nodes).all(Entry::is_odd)
                    && nodes.len() % 2 == 1
                    && word.len() <= 2
                    && word != "11" =>
            {
                Problem::Compression(word)
            }
            Target::Sequences => Problem::StrayEntry(word),
        };
        problem.at(stray.start)
    }

    /// A list with an entry that fits no sequence: damage if it resembles one, and noise if not.
    fn misfit(
        &mut self,
        nodes: &[Node],
        stray: &Node,
        form: Form,
        start: u32,
    ) -> Result<(), Fault> {
        let fault = self.stray_fault(nodes, stray);
        let last_length = self.runs.last().map_or(0, Run::len);
        let count = |belongs: &dyn Fn(Entry) -> bool| {
            entries(nodes).filter(|&entry| belongs(entry)).count()
        };
        let bits = count(&|entry| entry.is_digit()).min(3 * count(&|entry| entry == Entry::ONE));
        let fitting = match self.target {
            Target::Compressions if form == Form::Closed => nodes.len(),
            Target::Compressions => count(&Entry::is_odd),
            Target::Sequences => count(&Entry::is_unit).max(bits),
        };
        let is_compression_of_last = matches!(fault.problem, Problem::Compression(_))
            && last_length > nodes.len()
            && last_length.is_multiple_of(nodes.len());
        let is_aside = self.label.is_unrelated() && nodes.len() < SHORTEST_IN_PROSE;
        let resembles =
            2 * fitting > nodes.len() || self.label.is_name() && nodes.len() == last_length;
        if resembles && !is_compression_of_last && !is_aside {
            return Err(fault);
        }
        let is_explained = matches!(fault.problem, Problem::Compression(_));
        if form == Form::Closed || nodes.len() >= SHORTEST_IN_PROSE {
            self.skipped.push(if is_explained { fault } else { Problem::OtherNumbers.at(start) });
        }
        Ok(())
    }

    /// Positions or ranks. What cannot be decoded is an error if it was surely meant as a block.
    fn block_list(&mut self, nodes: &[Node], form: Form, start: u32) -> Result<(), Fault> {
        let hints = self.declarations.at(start);
        let is_stated = hints.blocks.is_some() || hints.marks.is_some();
        let is_expected = self.label.is_name() || nodes.len() > 1 && !self.label.is_unrelated();
        if form == Form::Bare && !is_expected || nodes.len() == 1 && !is_stated {
            return Ok(());
        }
        let words = nodes.iter().map(|node| self.tree.word(node)).collect_vec();
        self.decoded += blocks::cost(hints);
        if self.decoded > MAX_TOKENS {
            return Err(Problem::TooManyEntries.at(start));
        }
        let decoded = match &hints.blocks {
            Some(shape) => blocks::from_ranks(&words, shape, hints),
            None => blocks::from_positions(&words, hints).map(|sequence| vec![sequence]),
        };
        match decoded {
            Ok(sequences) => {
                if let Some(index) = self.failed_block {
                    return Err(self.skipped.swap_remove(index));
                }
                self.has_blocks = true;
                for sequence in sequences {
                    self.push(Run::new(start, sequence, Form::Closed));
                }
            }
            Err(problem) if is_expected && (is_stated || self.has_blocks) => {
                return Err(problem.at(start));
            }
            Err(problem) => {
                self.failed_block = self.failed_block.or(is_expected.then_some(self.skipped.len()));
                self.skipped.push(problem.at(start));
            }
        }
        Ok(())
    }

    /// Strings of symbols with spaces between: a pair, or the groups of one sequence.
    pub(super) fn words(&mut self, nodes: &[Node]) -> Result<(), Fault> {
        let words = nodes.iter().map(|node| self.tree.word(node)).collect_vec();
        let is_all_plus = words.iter().all(|word| word.bytes().all(|symbol| symbol == b'+'));
        if is_all_plus && words.len() >= 3 && !words.iter().map(|word| word.len()).all_equal() {
            return Err(Problem::MinusSignsLost.at(nodes[0].start));
        }
        let is_continued =
            |node: &Node| node.gap.continues && node.gap.separator == Separator::None;
        let parts = if nodes.iter().filter(|node| !is_continued(node)).count() <= 2 {
            nodes.chunk_by(|_, next| is_continued(next)).collect()
        } else {
            halves(nodes).map_or(vec![nodes], Vec::from)
        };
        parts.into_iter().try_for_each(|part| self.joined_word(part))
    }

    fn joined_word(&mut self, nodes: &[Node]) -> Result<(), Fault> {
        let symbols =
            || nodes.iter().flat_map(|node| (node.start..).zip(self.tree.word(node).bytes()));
        if let Some((offset, digit)) = symbols().find(|(_, symbol)| (b'4'..=b'9').contains(symbol))
        {
            return Err(Problem::StrayEntry(char::from(digit).to_string()).at(offset));
        }
        let entries = symbols().map(|(_, symbol)| Entry::of_symbol(symbol)).collect();
        let mut run = Run::new(nodes[0].start, entries, Form::Word);
        run.high_digit =
            symbols().find(|(_, symbol)| b"23".contains(symbol)).map(|(offset, _)| offset);
        let shortest = match (run.entries[0].is_digit(), self.label.is_unrelated()) {
            (true, true) => SHORTEST_DIGITS_IN_PROSE,
            (true, false) if !self.label.is_name() => LONG_DIGITS,
            (false, true) => SHORTEST_IN_PROSE,
            _ => 3,
        };
        if run.entries.iter().all(|&entry| entry == Entry::Minus) && !self.label.is_name() {
            run.doubt = Doubt::Rule;
        } else if run.len() < shortest {
            run.doubt = Doubt::Short;
        }
        self.push(run);
        Ok(())
    }
}

/// Two sequences in groups on one line: a wide gap or a short group marks the middle.
fn halves(nodes: &[Node]) -> Option<[&[Node]; 2]> {
    let size = |node: &Node| node.end - node.start;
    let total: u32 = nodes.iter().map(size).sum();
    let mut passed = 0;
    let middle = 1 + nodes.iter().position(|node| {
        passed += size(node);
        2 * passed == total
    })?;
    let (left, right) = nodes.split_at(middle);
    let is_wide = |node: &Node| node.gap.separator == Separator::Spaces;
    let is_marked = is_wide(&right[0]) && !left[1..].iter().any(is_wide)
        || size(&left[middle - 1]) < size(&left[0])
            && left.iter().map(size).eq(right.iter().map(size));
    is_marked.then_some([left, right])
}

/// Splits `1 1 -1, 1 -1 1` where the separator changes, if that leaves lists of one length.
fn split_lists(nodes: &[Node], are_blocks: bool) -> Vec<&[Node]> {
    let by = |separator_of: fn(&Node) -> Separator| {
        let mut counts = [0_usize; Separator::EmptyCell as usize + 1];
        let inner = nodes[1..].iter().filter(|node| !node.gap.breaks_line());
        inner.for_each(|node| counts[separator_of(node) as usize] += 1);
        let usual = counts.iter().position_max()?;
        let parts = nodes
            .chunk_by(|_, next| next.gap.breaks_line() || separator_of(next) as usize == usual)
            .collect_vec();
        let lengths = parts.iter().map(|part| part.len()).filter(|&length| length > 1);
        let length = lengths.clone().max()?;
        let may_be_even = are_blocks || entries(nodes).any(Entry::is_imaginary);
        let is_regular =
            lengths.clone().count() <= 2 && (are_blocks || lengths.clone().all_equal());
        (parts.len() > 1 && is_regular && length >= 3 && (length % 2 == 1 || may_be_even))
            .then_some(parts)
    };
    // Columns are aligned with spaces, so a wide gap counts only if it is the one of its kind.
    let wide_gaps =
        nodes[1..].iter().filter(|node| node.gap.separator == Separator::Spaces).count();
    let in_halves = |parts: &Vec<&[Node]>| {
        wide_gaps == 1 && parts.len() == 2 && parts[0].len() == parts[1].len()
    };
    by(|node| node.gap.separator.max(Separator::Spaces))
        .or_else(|| by(|node| node.gap.separator).filter(in_halves))
        .unwrap_or_else(|| vec![nodes])
}
