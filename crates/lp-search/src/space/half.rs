//! The left or the right lists of a space, produced on demand.

use std::ops::Range;

use super::spectrum::{Spectrum, Term};
use super::trellis::{Edge, Layer};
use crate::fingerprint::Residues;
use crate::sieve::Point;

/// Entries of a list, with their points apart from their residues, as the sieve wants them.
pub(crate) struct Terms<const V: usize> {
    pub(crate) points: Vec<Point<V>>,
    pub(crate) residues: Vec<Residues>,
}

impl<const V: usize> Terms<V> {
    pub(crate) fn zeros(count: usize) -> Self {
        Self { points: vec![Point::ZERO; count], residues: vec![Residues::ZERO; count] }
    }

    /// Writes, from `start` on, the sums of `term` and some entries of `source`.
    fn write_sums(
        &mut self,
        start: usize,
        term: &Term<V>,
        (source, range): (&Self, Range<usize>),
        spectrum: &Spectrum<V>,
    ) {
        for (sum, point) in self.points[start..].iter_mut().zip(&source.points[range.clone()]) {
            *sum = term.point.plus(point);
        }
        for (sum, &residues) in self.residues[start..].iter_mut().zip(&source.residues[range]) {
            *sum = spectrum.field.sum(term.residues, residues);
        }
    }
}

/// For each state at the cut, the list of its paths to one end of the trellis. The paths through
/// the layers farthest from the cut are kept ready; the nearer layers are walked.
pub(crate) struct Half<const V: usize> {
    layers: Vec<Layer>,
    /// For each layer, where each state's edges start.
    edge_starts: Vec<Vec<u32>>,
    /// How many layers are walked.
    walked: usize,
    ready: Terms<V>,
    /// Where each state's paths start in `ready`.
    ready_starts: Vec<usize>,
}

impl<const V: usize> Half<V> {
    pub(super) fn new(layers: Vec<Layer>, spectrum: &Spectrum<V>, most_ready: u64) -> Self {
        let (mut ready, mut ready_starts, mut walked) = (Terms::zeros(1), vec![0, 1], layers.len());
        for layer in layers.iter().rev() {
            let paths = layer.counts.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
            if paths > most_ready {
                break;
            }
            let (mut longer, mut starts) = (Terms::zeros(paths as usize), vec![0]);
            starts.resize(layer.counts.len() + 1, 0);
            let mut written = 0;
            for edge in &layer.edges {
                let paths = ready_starts[edge.to as usize]..ready_starts[edge.to as usize + 1];
                let term = spectrum.term(layer.orbit, edge.choice);
                longer.write_sums(written, term, (&ready, paths.clone()), spectrum);
                written += paths.len();
                starts[edge.from as usize + 1] = written;
            }
            (ready, ready_starts, walked) = (longer, starts, walked - 1);
        }
        let edge_starts = layers.iter().map(edge_starts).collect();
        Self { layers, edge_starts, walked, ready, ready_starts }
    }

    /// The length of a state's list.
    pub(super) fn count(&self, state: usize) -> u64 {
        self.paths(0, state)
    }

    pub(super) fn bytes(&self) -> usize {
        let layer = |layer: &Layer| size_of_val(&*layer.edges) + 12 * layer.counts.len();
        self.layers.iter().map(layer).sum::<usize>()
            + size_of_val(&*self.ready.points)
            + size_of_val(&*self.ready.residues)
    }

    /// Writes some entries of a state's list to the front of `out`, and returns how many it wrote.
    pub(crate) fn list(
        &self,
        state: usize,
        entries: Range<u64>,
        spectrum: &Spectrum<V>,
        out: &mut Terms<V>,
    ) -> usize {
        let wanted = (entries.end - entries.start) as usize;
        let mut walk = Walk { half: self, spectrum, skip: entries.start, written: 0, wanted, out };
        walk.visit(0, state, &Term::ZERO);
        walk.written
    }

    /// The orbits of one entry of a state's list, each with the number of its value.
    pub(super) fn choices(
        &self,
        mut state: usize,
        mut entry: u64,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.layers.iter().enumerate().map(move |(depth, layer)| {
            let holds_entry = |edge: &&Edge| {
                let rest = entry.checked_sub(self.paths(depth + 1, edge.to as usize));
                entry = rest.unwrap_or(entry);
                rest.is_none()
            };
            let edge = self.edges(depth, state).iter().find(holds_entry).expect("within the list");
            state = edge.to as usize;
            (layer.orbit, usize::from(edge.choice))
        })
    }

    fn paths(&self, depth: usize, state: usize) -> u64 {
        self.layers.get(depth).map_or(1, |layer| layer.counts[state])
    }

    fn edges(&self, depth: usize, state: usize) -> &[Edge] {
        let starts = &self.edge_starts[depth];
        &self.layers[depth].edges[starts[state] as usize..starts[state + 1] as usize]
    }
}

fn edge_starts(layer: &Layer) -> Vec<u32> {
    let mut starts = vec![0; layer.counts.len() + 1];
    for (count, edge) in (1..).zip(&layer.edges) {
        starts[edge.from as usize + 1] = count;
    }
    starts
}

/// A depth-first walk that skips some paths and then writes the wanted number.
struct Walk<'a, const V: usize> {
    half: &'a Half<V>,
    spectrum: &'a Spectrum<V>,
    skip: u64,
    written: usize,
    wanted: usize,
    out: &'a mut Terms<V>,
}

impl<const V: usize> Walk<'_, V> {
    fn visit(&mut self, depth: usize, state: usize, sum: &Term<V>) {
        let half = self.half;
        if depth == half.walked {
            let first = half.ready_starts[state] + std::mem::take(&mut self.skip) as usize;
            let past = half.ready_starts[state + 1].min(first + self.wanted - self.written);
            self.out.write_sums(self.written, sum, (&half.ready, first..past), self.spectrum);
            self.written += past - first;
            return;
        }
        for edge in half.edges(depth, state) {
            if self.written == self.wanted {
                return;
            }
            if self.skip > 0
                && let Some(rest) = self.skip.checked_sub(half.paths(depth + 1, edge.to as usize))
            {
                self.skip = rest;
                continue;
            }
            let term = self.spectrum.term(half.layers[depth].orbit, edge.choice);
            let point = sum.point.plus(&term.point);
            let residues = self.spectrum.field.sum(sum.residues, term.residues);
            self.visit(depth + 1, edge.to as usize, &Term { point, residues });
        }
    }
}
