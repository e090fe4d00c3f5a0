//! Sequences that are given one entry at a time: `a[0] = 1`, records, or rows with a name.

use itertools::Itertools;

use super::error::{Fault, Problem};
use super::label::{Label, Side};
use super::lists::{BYTES_A_TOKEN, count, counts_up};
use super::memory;
use super::row::{Form, Row};
use super::scan::Scanner;
use super::tokens::{Gap, Token};

impl Scanner<'_> {
    pub(super) fn assign(&mut self, label: Label, value: Token) -> Result<(), Fault> {
        self.label_is_used = true;
        memory::push(&mut self.assigned, (label, value))
    }

    /// Makes sequences of the single entries so far, which come name by name or in turns.
    pub(super) fn end_assignments(&mut self) -> Result<(), Fault> {
        let (mut assigned, next) = (std::mem::take(&mut self.assigned), self.next);
        memory::ensure_each(assigned.len(), BYTES_A_TOKEN)?;
        let is_read = |side| {
            self.sheet
                .rows
                .iter()
                .rev()
                .take(2)
                .any(|row| row.label.side == side && row.form == Form::List)
        };
        match assigned[..] {
            [(label, value)]
                if label.number.is_some() && value.entry.is_unit() && is_read(label.side) =>
            {
                return Err(Problem::Reassigned.at(value.at));
            }
            [(one, _), (other, _), _, ..] if one.side != other.side => {
                assigned.sort_by_key(|own| own.0.side != Some(Side::First))
            }
            _ => {}
        }
        let first = assigned.first().and_then(|own| own.0.number);
        for same in assigned.chunk_by(|own, next| {
            own.0.side == next.0.side && (first.is_none() || next.0.number != first)
        }) {
            let tokens = same.iter().map(|own| own.1).collect_vec();
            if tokens.len() >= 3 && 2 * count(&tokens, self.alphabet(&tokens)) > tokens.len() {
                counts_up(
                    same.iter()
                        .filter_map(|(label, own)| Some((own.at, Some(label.number? as usize)))),
                )?;
                self.next = Row {
                    label: Label { number: None, ..same[0].0 },
                    gap: Gap::Line,
                    ..Row::FIRST
                };
                self.list(&tokens, Form::Assignments, tokens[0].at)?;
            }
        }
        self.next = next;
        Ok(())
    }
}
