//! Reads one of a half's lists in order, by a walk that can pause.

use std::ops::Range;

use super::graph::Edge;
use super::half::{Half, Run};
use crate::terms::Term;
use crate::{Spectrum, Terms};

pub(crate) struct Cursor<'a, const V: usize> {
    half: &'a Half,
    spectrum: &'a Spectrum,
    ready: &'a [Terms; 2],
    /// For each walked layer, the edges that the walk has yet to take from its present state.
    untaken: Vec<&'a [Edge]>,
    /// The sum of the walk's terms before each walked layer, and after the last.
    sums: Vec<Term<V>>,
    /// The runs from the walk's last state, and those of them that have yet to be read.
    runs: Vec<Run>,
    unread: Range<usize>,
}

impl<'a, const V: usize> Cursor<'a, V> {
    /// Stands before entry number `skip` of a state's list.
    pub(crate) fn new(
        half: &'a Half,
        spectrum: &'a Spectrum,
        ready: &'a [Terms; 2],
        mut state: usize,
        mut skip: u64,
    ) -> Self {
        let (untaken, sums) = (vec![&[][..]; half.walked], vec![Term::ZERO; half.walked + 1]);
        let mut cursor =
            Self { half, spectrum, ready, untaken, sums, runs: Vec::new(), unread: 0..0 };
        for depth in 0..half.walked {
            cursor.untaken[depth] = half.edges_from(depth, state, &mut skip);
            state = cursor.take_edge(depth);
        }
        cursor.unread = half.runs(state, &mut cursor.runs);
        while skip > 0 {
            let run = &mut cursor.runs[cursor.unread.start];
            let skipped = skip.min((run.end - run.start).into());
            (run.start, skip) = (run.start + skipped as u32, skip - skipped);
            cursor.unread.start += usize::from(run.start == run.end);
        }
        cursor
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, wanted: usize, out: &mut Terms) -> usize {
        let (mut written, field, [far, middle]) = (0, self.spectrum.field, self.ready);
        while written < wanted && (!self.unread.is_empty() || self.walk_on()) {
            let run = &mut self.runs[self.unread.start];
            let start = run.start as usize;
            let entries = start..(run.end as usize).min(start + wanted - written);
            let sum = self.sums[self.half.walked].plus(&middle.get(run.middle as usize), &field);
            out.write_sums(written, sum, (far, entries.clone()), field);
            (written, run.start) = (written + entries.len(), entries.end as u32);
            self.unread.start += usize::from(run.start == run.end);
        }
        written
    }

    /// Goes to the next path through the walked layers, if there is one.
    #[inline(always)]
    fn walk_on(&mut self) -> bool {
        let Some(turn) = self.untaken.iter().rposition(|edges| !edges.is_empty()) else {
            return false;
        };
        let mut state = self.take_edge(turn);
        for depth in turn + 1..self.half.walked {
            self.untaken[depth] = self.half.edges(depth, state);
            state = self.take_edge(depth);
        }
        self.unread = self.half.runs(state, &mut self.runs);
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
