//! The left or the right lists of a space, produced on demand.

use super::graph::{Edge, Layer};
use crate::terms::Term;
use crate::{Spectrum, Terms};

/// No more is kept ready once a state has this many entries on average. Longer runs shorten the
/// walk for each entry, but take cache from the sieve's table.
const LONG_RUN: usize = 48;

/// For each state at the cut, the list of its paths to one end of the trellis. The paths through
/// the layers farthest from the cut are kept ready; the nearer layers are walked.
pub(crate) struct Half {
    pub(super) layers: Vec<Layer>,
    /// For each layer, where each state's edges start.
    edge_starts: Vec<Vec<u32>>,
    /// How many layers are walked.
    pub(super) walked: usize,
    /// Where each state's paths start among the ready ones.
    pub(super) ready_starts: Vec<usize>,
}

impl Half {
    pub(super) fn new(layers: Vec<Layer>, most_ready: u64) -> Self {
        let (mut ready_starts, mut walked) = (vec![0, 1], layers.len());
        for layer in layers.iter().rev() {
            let paths = layer.counts.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
            let states = ready_starts.len() - 1;
            if paths > most_ready || ready_starts[states] >= LONG_RUN * states {
                break;
            }
            (ready_starts, walked) = (path_starts(layer), walked - 1);
        }
        let edge_starts = layers.iter().map(edge_starts).collect();
        Self { layers, edge_starts, walked, ready_starts }
    }

    pub(crate) fn ready_entries(&self) -> usize {
        self.ready_starts[self.ready_starts.len() - 1]
    }

    #[inline(always)]
    pub(crate) fn prepare<const V: usize>(
        &self,
        spectrum: &Spectrum,
        ready: &mut Terms,
        spare: &mut Terms,
    ) {
        let mut starts = vec![0, 1];
        ready.reserve::<V>(1);
        ready.set(0, Term::<V>::ZERO);
        for layer in self.layers[self.walked..].iter().rev() {
            let (longer, mut written) = (path_starts(layer), 0);
            spare.reserve::<V>(longer[longer.len() - 1]);
            for edge in &layer.edges {
                let paths = starts[edge.to as usize]..starts[edge.to as usize + 1];
                let term = spectrum.term::<V>(layer.orbit, edge.choice.into());
                spare.write_sums(written, term, (ready, paths.clone()), spectrum.field);
                written += paths.len();
            }
            std::mem::swap(ready, spare);
            starts = longer;
        }
    }

    /// The length of a state's list.
    pub(crate) fn count(&self, state: usize) -> u64 {
        self.paths(0, state)
    }

    pub(crate) fn bytes(&self) -> usize {
        let layer = |layer: &Layer| size_of_val(&*layer.edges) + 12 * layer.counts.len();
        self.layers.iter().map(layer).sum()
    }

    /// The orbits of one entry of a state's list, each with the number of its value.
    pub(crate) fn choices(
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

/// Where each state's paths start in a list of them all, and then their number.
fn path_starts(layer: &Layer) -> Vec<usize> {
    let ends = layer.counts.iter().scan(0, |end, &count| {
        *end += count as usize;
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

fn edge_starts(layer: &Layer) -> Vec<u32> {
    let mut starts = vec![0; layer.counts.len() + 1];
    for (count, edge) in (1..).zip(&layer.edges) {
        starts[edge.from as usize + 1] = count;
    }
    starts
}
