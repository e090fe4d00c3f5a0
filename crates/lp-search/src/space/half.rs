//! The left or the right lists of a space, produced on demand.

use std::ops::Range;

use super::spectrum::{Spectrum, Term};
use super::trellis::{Edge, Layer};
use crate::fingerprint::Residues;
use crate::sieve::Point;

/// No more is kept ready once a state has this many entries on average. Longer runs shorten the
/// walk for each entry, but take cache from the sieve's table.
const LONG_RUN: usize = 48;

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
    #[inline(always)]
    pub(super) fn write_sums(
        &mut self,
        start: usize,
        term: &Term<V>,
        (source, range): (&Self, Range<usize>),
        spectrum: &Spectrum<V>,
    ) {
        let (term, field) = (*term, spectrum.field);
        for (sum, point) in self.points[start..].iter_mut().zip(&source.points[range.clone()]) {
            *sum = term.point.plus(point);
        }
        for (sum, &residues) in self.residues[start..].iter_mut().zip(&source.residues[range]) {
            *sum = field.sum(term.residues, residues);
        }
    }
}

/// For each state at the cut, the list of its paths to one end of the trellis. The paths through
/// the layers farthest from the cut are kept ready; the nearer layers are walked.
pub(crate) struct Half<const V: usize> {
    pub(super) layers: Vec<Layer>,
    /// For each layer, where each state's edges start.
    edge_starts: Vec<Vec<u32>>,
    /// How many layers are walked.
    pub(super) walked: usize,
    pub(super) ready: Terms<V>,
    /// Where each state's paths start in `ready`.
    pub(super) ready_starts: Vec<usize>,
}

impl<const V: usize> Half<V> {
    pub(super) fn new(layers: Vec<Layer>, spectrum: &Spectrum<V>, most_ready: u64) -> Self {
        let (mut ready, mut ready_starts, mut walked) = (Terms::zeros(1), vec![0, 1], layers.len());
        for layer in layers.iter().rev() {
            let paths = layer.counts.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
            if paths > most_ready || ready.points.len() >= LONG_RUN * (ready_starts.len() - 1) {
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

    /// The orbits of one entry of a state's list, each with the number of its value.
    pub(super) fn choices(
        &self,
        mut state: usize,
        mut entry: u64,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.layers.iter().enumerate().map(move |(depth, layer)| {
            let edge = self.edges_from(depth, state, &mut entry)[0];
            state = edge.to as usize;
            (layer.orbit, usize::from(edge.choice))
        })
    }

    /// A state's edges from the one that holds path number `path` on, which becomes the number of
    /// the path from that edge's end.
    pub(super) fn edges_from(&self, depth: usize, state: usize, path: &mut u64) -> &[Edge] {
        let mut edges = self.edges(depth, state);
        while let Some(rest) = path.checked_sub(self.paths(depth + 1, edges[0].to as usize)) {
            (*path, edges) = (rest, &edges[1..]);
        }
        edges
    }

    fn paths(&self, depth: usize, state: usize) -> u64 {
        self.layers.get(depth).map_or(1, |layer| layer.counts[state])
    }

    #[inline(always)]
    pub(super) fn edges(&self, depth: usize, state: usize) -> &[Edge] {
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
