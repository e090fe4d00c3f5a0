//! Reads one of a half's lists in order, by a depth-first walk that can pause.

use std::ops::Range;

use super::graph::Edge;
use super::half::Half;
use crate::terms::Term;
use crate::{Spectrum, Terms};

pub(crate) struct Cursor<'a, const V: usize> {
    half: &'a Half,
    spectrum: &'a Spectrum,
    ready: &'a Terms,
    /// For each walked layer, the edges that the walk has yet to take from its present state.
    untaken: Vec<&'a [Edge]>,
    /// The sum of the walk's terms before each walked layer, and after the last.
    sums: Vec<Term<V>>,
    /// The ready entries that have yet to be added to the last sum.
    run: Range<usize>,
}

impl<'a, const V: usize> Cursor<'a, V> {
    /// Stands before entry number `skip` of a state's list.
    pub(crate) fn new(
        half: &'a Half,
        spectrum: &'a Spectrum,
        ready: &'a Terms,
        mut state: usize,
        mut skip: u64,
    ) -> Self {
        let (untaken, sums) = (vec![&[][..]; half.walked], vec![Term::ZERO; half.walked + 1]);
        let mut cursor = Self { half, spectrum, ready, untaken, sums, run: 0..0 };
        for depth in 0..half.walked {
            cursor.untaken[depth] = half.edges_from(depth, state, &mut skip);
            state = cursor.take_edge(depth);
        }
        cursor.run = half.ready_starts[state] + skip as usize..half.ready_starts[state + 1];
        cursor
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, wanted: usize, out: &mut Terms) -> usize {
        let mut written = 0;
        while written < wanted && (!self.run.is_empty() || self.find_next_run()) {
            let entries = self.run.start..self.run.end.min(self.run.start + wanted - written);
            let sum = self.sums[self.half.walked];
            out.write_sums(written, sum, (self.ready, entries.clone()), self.spectrum.field);
            (written, self.run.start) = (written + entries.len(), entries.end);
        }
        written
    }

    #[inline(always)]
    fn find_next_run(&mut self) -> bool {
        let Some(turn) = self.untaken.iter().rposition(|edges| !edges.is_empty()) else {
            return false;
        };
        let mut state = self.take_edge(turn);
        for depth in turn + 1..self.half.walked {
            self.untaken[depth] = self.half.edges(depth, state);
            state = self.take_edge(depth);
        }
        self.run = self.half.ready_starts[state]..self.half.ready_starts[state + 1];
        true
    }

    /// Follows the next edge of a layer, and returns the state that it leads to.
    #[inline(always)]
    fn take_edge(&mut self, depth: usize) -> usize {
        let edge = self.untaken[depth].split_off_first().expect("every state lies on a path");
        let term = self.spectrum.term(self.half.layers[depth].orbit, edge.choice.into());
        self.sums[depth + 1] = self.sums[depth].plus(&term, &self.spectrum.field);
        edge.to as usize
    }
}
