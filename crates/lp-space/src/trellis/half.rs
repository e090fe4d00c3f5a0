//! The left or the right lists of a space, produced on demand.

use std::ops::Range;

use super::graph::{Edge, Layer};
use crate::terms::Term;
use crate::{Spectrum, Terms};

/// No more is kept ready once a state has this many entries on average. Longer runs shorten the
/// walk for each entry, but take cache from the sieve's table.
const LONG_RUN: usize = 48;

/// The most choices of the middle layers together. More take longer to prepare.
const MAX_MIDDLE: usize = 256;

/// In a table of successors, a choice that has no edge.
const NO_EDGE: u32 = u32::MAX;

/// For each state at the cut, the list of its paths to one end of the trellis. The paths through
/// the *far* layers are kept ready, and the layers nearest the cut are walked. Where that leaves
/// short runs, the *middle* layers between them are crossed breadth first, with no branch on the data.
pub(crate) struct Half {
    pub(super) layers: Vec<Layer>,
    /// For each layer, where each state's edges start.
    edge_starts: Vec<Vec<u32>>,
    /// How many layers are walked.
    pub(super) walked: usize,
    /// For each middle layer, its number of choices, and where each state leads with each of them.
    successors: Vec<(usize, Vec<u32>)>,
    /// Where each state's paths start among the far ones.
    far_starts: Vec<u32>,
}

/// The far paths that follow one path through the middle layers.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    /// It has a digit for the choice in each middle layer.
    pub(super) middle: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Half {
    pub(super) fn new(layers: Vec<Layer>, most_ready: u64) -> Self {
        let (mut far_starts, mut walked) = (vec![0, 1], layers.len());
        let has_long_runs =
            |starts: &[u32]| starts[starts.len() - 1] as usize >= LONG_RUN * (starts.len() - 1);
        for layer in layers.iter().rev() {
            let paths = layer.counts.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
            if paths > most_ready || has_long_runs(&far_starts) {
                break;
            }
            (far_starts, walked) = (path_starts(layer), walked - 1);
        }
        let (mut successors, mut room) = (Vec::new(), MAX_MIDDLE.min(most_ready as usize));
        while walked > 0 && !has_long_runs(&far_starts) {
            let layer = &layers[walked - 1];
            let choices = layer.edges.iter().map(|edge| edge.choice).fold(0, u16::max) as usize + 1;
            if choices > room {
                break;
            }
            let mut table = vec![NO_EDGE; layer.counts.len() * choices];
            for edge in &layer.edges {
                table[edge.from as usize * choices + usize::from(edge.choice)] = edge.to;
            }
            successors.insert(0, (choices, table));
            (room, walked) = (room / choices, walked - 1);
        }
        let edge_starts = layers.iter().map(edge_starts).collect();
        Self { layers, edge_starts, walked, successors, far_starts }
    }

    pub(crate) fn ready_entries(&self) -> usize {
        self.far_starts[self.far_starts.len() - 1] as usize + self.middle_entries()
    }

    fn middle_entries(&self) -> usize {
        self.successors.iter().map(|(choices, _)| choices).product()
    }

    /// Lists the far paths, and every way to choose in the middle layers.
    #[inline(always)]
    pub(crate) fn prepare<const V: usize>(
        &self,
        spectrum: &Spectrum,
        [far, middle]: &mut [Terms; 2],
        spare: &mut Terms,
    ) {
        let mut starts = vec![0, 1];
        far.reserve::<V>(1);
        far.set(0, Term::<V>::ZERO);
        for layer in self.layers[self.walked + self.successors.len()..].iter().rev() {
            let (longer, mut written) = (path_starts(layer), 0);
            spare.reserve::<V>(longer[longer.len() - 1] as usize);
            for edge in &layer.edges {
                let paths =
                    starts[edge.to as usize] as usize..starts[edge.to as usize + 1] as usize;
                let term = spectrum.term::<V>(layer.orbit, edge.choice.into());
                spare.write_sums(written, term, (far, paths.clone()), spectrum.field);
                written += paths.len();
            }
            std::mem::swap(far, spare);
            starts = longer;
        }

        middle.reserve::<V>(self.middle_entries());
        middle.set(0, Term::<V>::ZERO);
        let mut count = 1;
        for (layer, &(choices, _)) in self.layers[self.walked..].iter().zip(&self.successors) {
            count *= choices;
            for number in (0..count).rev() {
                let term = spectrum.term::<V>(layer.orbit, number % choices);
                middle.set(number, middle.get(number / choices).plus(&term, &spectrum.field));
            }
        }
    }

    /// Writes the runs from a state after the walked layers, in order, and returns where they stand.
    #[inline(always)]
    pub(super) fn runs(&self, state: usize, runs: &mut Vec<Run>) -> Range<usize> {
        // A layer reads one half of the list and writes the other. Until the end, `start` is a state.
        let half = self.middle_entries();
        runs.resize(2 * half, Run::default());
        runs[0] = Run { middle: 0, start: state as u32, end: 0 };
        let mut paths = 0..1;
        for (choices, table) in &self.successors {
            let first = half - paths.start;
            let mut next = first;
            for path in paths {
                let Run { middle, start, .. } = runs[path];
                let successors = &table[start as usize * choices..][..*choices];
                for (middle, &start) in (middle * *choices as u32..).zip(successors) {
                    runs[next] = Run { middle, start, end: 0 };
                    next += usize::from(start != NO_EDGE);
                }
            }
            paths = first..next;
        }
        for run in &mut runs[paths.clone()] {
            let state = run.start as usize;
            (run.start, run.end) = (self.far_starts[state], self.far_starts[state + 1]);
        }
        paths
    }

    /// The length of a state's list.
    pub(crate) fn count(&self, state: usize) -> u64 {
        self.paths(0, state)
    }

    pub(crate) fn bytes(&self) -> usize {
        let layer = |layer: &Layer| size_of_val(&*layer.edges) + 12 * layer.counts.len();
        let tables = self.successors.iter().map(|(_, table)| size_of_val(&**table));
        self.layers.iter().map(layer).chain(tables).sum()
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
        // Every edge has a path, so the first needs no count, which is seldom in the cache.
        while *path > 0
            && let Some(rest) = path.checked_sub(self.paths(depth + 1, edges[0].to as usize))
        {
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
fn path_starts(layer: &Layer) -> Vec<u32> {
    let ends = layer.counts.iter().scan(0, |end, &count| {
        *end += count as u32;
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
