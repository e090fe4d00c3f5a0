//! The compressed pairs that a problem gives, as tasks.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use itertools::{Itertools, iproduct};
use lp_compress::AnyCompression;
use lp_core::{AbelianGroup, Complex};

use super::TaskList;
use crate::any_problem::AnyProblem;
use crate::model::{Level, Task, Vector, vector};

/// Compressed pairs to decompress. Those of a [`Problem`](crate::Problem) are centred, and the least in
/// their class without reversal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Given {
    /// The name of their level.
    pub(crate) length: usize,
    pub(crate) pairs: BTreeSet<[Vector; 2]>,
}

impl Given {
    /// As part of a problem's description.
    pub(crate) fn describe(
        &self,
        quotient: impl fmt::Display,
        out: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let plural = if self.pairs.len() == 1 { "" } else { "s" };
        write!(out, ", above {} compressed pair{plural} of length {quotient}", self.pairs.len())
    }

    /// Each compression stands for those of its shifts that the multipliers fix. A pair that has no such
    /// shifts has nothing above it.
    pub(super) fn tasks(&self, problem: &AnyProblem, level: &Arc<Level>) -> TaskList {
        let (group, n) = (&level.group, level.n);
        // The invariant shifts are among the moves that a member stands for.
        let shifts = level.layouts.each_ref().map(|layout| {
            let is_least = |&x: &usize| layout.shifts.iter().all(|&own| group.sum(x, own) >= x);
            (0..if level.model.is_centred { 1 } else { n }).filter(is_least).collect_vec()
        });
        let invariant = |side: usize, own: &Vector| {
            let (layout, own) = (&level.layouts[side], normal(level, own));
            let shifted = |&shift: &usize| -> Vector {
                (0..own.len()).map(|x| own[x / n * n + group.sum(x % n, shift)]).collect()
            };
            let is_invariant =
                |own: &Vector| layout.spread(&layout.by_orbit(own).collect_vec()) == *own;
            shifts[side].iter().map(shifted).filter(is_invariant).collect_vec()
        };
        let orders = |[a, b]: &[Vector; 2]| {
            let orders =
                [[a, b], [b, a]].into_iter().take(if level.model.can_swap { 1 } else { 2 });
            orders.flat_map(|[a, b]| iproduct!(invariant(0, a), invariant(1, b))).collect_vec()
        };
        let tasks = self.pairs.iter().flat_map(orders).map(|own| Task::of_pair(own.into(), level));
        TaskList::new(level, tasks.filter(|task| problem.allows(&task.excess)))
    }
}

impl TaskList {
    /// Whether two sequences compress to one of these tasks, which have one member a side.
    pub(crate) fn lies_below(&self, top: &Level, pair: [&[i16]; 2]) -> bool {
        let level = self.level();
        let compressed = |own: &[i16]| {
            let mut sums = vec![0; level.model.planes * level.n];
            own.iter().enumerate().for_each(|(x, entry)| sums[level.place_below(top, x)] += entry);
            normal(level, &sums)
        };
        self.contains(Task::of_pair(pair.map(compressed), level))
    }
}

/// Where vectors are centred, the centred one with the sum 1.
fn normal(level: &Level, own: &[i16]) -> Vector {
    if !level.model.is_centred {
        return own.into();
    }
    let sum: i16 = own.iter().sum();
    vector::centred(&own.iter().map(|entry| sum * entry).collect_vec())
}

/// The planes of a compression, whose entries must be small.
pub(crate) fn to_planes(compression: &AnyCompression, is_complex: bool) -> Vector {
    let plane =
        |sign: i32| compression.entries().iter().map(move |own| (own.re + sign * own.im) as i16);
    plane(-1).chain(plane(1).filter(|_| is_complex)).collect()
}

/// The compression with these planes; `None` unless they are one or two of its length, and alike in parity.
pub(crate) fn from_planes(quotient: &AbelianGroup, planes: &[i16]) -> Option<AnyCompression> {
    let (first, last) = (planes.get(..quotient.order())?, planes.rchunks(quotient.order()).next()?);
    let entry = |(&x, &y): (&i16, &i16)| {
        let (x, y) = (i32::from(x), i32::from(y));
        ((x + y) % 2 == 0).then(|| Complex::new((x + y) / 2, (y - x) / 2))
    };
    let entries = first.iter().zip(last).map(entry).collect::<Option<_>>()?;
    let is_whole = [1, 2].map(|planes| planes * quotient.order()).contains(&planes.len());
    AnyCompression::new(quotient.clone(), entries).ok().filter(|_| is_whole)
}
