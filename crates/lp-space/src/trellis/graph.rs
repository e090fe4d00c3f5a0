//! The layered graph of partial sums whose paths are the candidates of a space.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::constraints::{Constraints, State};

/// Filling an orbit with its value number `choice` leads from one state to another.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) choice: u16,
}

/// The edges of one orbit, directed away from the cut, with the number of paths on from each state.
pub(super) struct Layer {
    pub(super) orbit: usize,
    /// Sorted by `from`, and then by `choice`.
    pub(super) edges: Vec<Edge>,
    pub(super) counts: Vec<u64>,
}

/// Holds only states that lie on a complete path. Counts saturate.
pub(super) struct Trellis {
    /// For each step, its orbit and its edges.
    steps: Vec<(usize, Vec<Edge>)>,
    /// Before each step and after the last, the paths that lead to each state.
    prefixes: Vec<Vec<u64>>,
    /// Likewise the paths that lead from each state to the end.
    suffixes: Vec<Vec<u64>>,
}

impl Trellis {
    /// `None` if there is no path.
    pub(super) fn new(constraints: &Constraints) -> Option<Self> {
        let (mut steps, widths) = reachable(constraints)?;

        // Going back from the end, drop the states that do not reach it, and renumber the rest.
        let mut suffixes = vec![vec![1]];
        let mut new_numbers = vec![Some(0)];
        for ((_, edges), &width) in steps.iter_mut().zip(&widths).rev() {
            let (mut numbers, mut counts) = (vec![None; width], Vec::<u64>::new());
            let later_counts = &suffixes[suffixes.len() - 1];
            edges.retain_mut(|edge| {
                let Some(to) = new_numbers[edge.to as usize] else { return false };
                let from = *numbers[edge.from as usize].get_or_insert_with(|| {
                    counts.push(0);
                    counts.len() as u32 - 1
                });
                let count = &mut counts[from as usize];
                *count = count.saturating_add(later_counts[to as usize]);
                (edge.from, edge.to) = (from, to);
                true
            });
            edges.shrink_to_fit();
            new_numbers = numbers;
            suffixes.push(counts);
        }
        suffixes.reverse();

        let mut prefixes = vec![vec![1u64]];
        for (index, (_, edges)) in steps.iter().enumerate() {
            let mut counts = vec![0u64; suffixes[index + 1].len()];
            for edge in edges {
                let count = &mut counts[edge.to as usize];
                *count = count.saturating_add(prefixes[index][edge.from as usize]);
            }
            prefixes.push(counts);
        }
        Some(Self { steps, prefixes, suffixes })
    }

    pub(super) fn depth(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn size(&self) -> u64 {
        self.suffixes[0][0]
    }

    /// For each state after `cut` steps, the paths to it and the paths from it.
    pub(super) fn buckets(&self, cut: usize) -> impl Iterator<Item = (u64, u64)> {
        self.prefixes[cut].iter().copied().zip(self.suffixes[cut].iter().copied())
    }

    /// The layers from the cut back to the start, and from the cut on to the end.
    pub(super) fn split(mut self, cut: usize) -> [Vec<Layer>; 2] {
        let later = self.steps.split_off(cut).into_iter().zip(self.suffixes.drain(cut..));
        let right = later.map(|((orbit, edges), counts)| Layer { orbit, edges, counts }).collect();
        let earlier = self.steps.into_iter().zip(self.prefixes.drain(1..=cut)).rev();
        let left = earlier.map(|((orbit, mut edges), counts)| {
            edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (edge.to, edge.from));
            edges.sort_unstable_by_key(|edge| u64::from(edge.from) << 16 | u64::from(edge.choice));
            Layer { orbit, edges, counts }
        });
        [left.collect(), right]
    }
}

type Steps = Vec<(usize, Vec<Edge>)>;

/// The edges that can be reached from the start, and the number of states before each step.
/// States are numbered as they are met, so the order never depends on the hash.
fn reachable(constraints: &Constraints) -> Option<(Steps, Vec<usize>)> {
    let (mut steps, mut widths) = (Vec::new(), Vec::new());
    let (mut states, mut next_states): (Vec<State>, Vec<State>) = (vec![[0; _]], Vec::new());
    let mut numbers = HashTable::<u32>::new();
    for step in &constraints.steps {
        let mut edges = Vec::with_capacity(2 * states.len());
        for (from, state) in (0..).zip(&states) {
            for choice in step.choices.clone() {
                let addition = &step.additions[usize::from(choice)];
                let (mut next, mut is_in_range) = (*state, true);
                for (lane, sum) in next.iter_mut().enumerate() {
                    let modulus = constraints.moduli[lane];
                    *sum = sum.wrapping_add(addition[lane]);
                    *sum = sum.wrapping_sub(if *sum >= modulus { modulus } else { 0 });
                    is_in_range &= (step.lowest[lane] <= *sum) & (*sum <= step.highest[lane]);
                }
                if is_in_range {
                    let known = |number: &u32| &next_states[*number as usize];
                    let entry = numbers.entry(
                        hash(&next),
                        |at| are_equal(known(at), &next),
                        |at| hash(known(at)),
                    );
                    let to = *entry.or_insert(next_states.len() as u32).get();
                    if to as usize == next_states.len() {
                        next_states.push(next);
                    }
                    edges.push(Edge { from, to, choice });
                }
            }
        }
        if edges.is_empty() {
            return None;
        }
        steps.push((step.orbit, edges));
        widths.push(states.len());
        std::mem::swap(&mut states, &mut next_states);
        next_states.clear();
        numbers.clear();
    }
    Some((steps, widths))
}

type Words = [u64; size_of::<State>() / 8];

fn hash(state: &State) -> u64 {
    let mut hasher = FxHasher::default();
    bytemuck::cast::<_, Words>(*state).into_iter().for_each(|word| hasher.write_u64(word));
    hasher.finish()
}

/// `==` would call `memcmp`, which takes longer than all else that an edge needs.
fn are_equal(left: &State, right: &State) -> bool {
    let [left, right]: [Words; 2] = bytemuck::cast([*left, *right]);
    left.iter().zip(right).fold(0, |differing, (left, right)| differing | left ^ right) == 0
}
