//! The keyed lift, for large tasks and for every level below the top.
//!
//! A task falls into [`Case`]s by its norms, each case into pieces by its [`keys`], and each piece
//! into one job or, if it is huge, a grid of them.

mod anchors;
mod case;
mod keys;
mod piece;
mod reduction;

use std::sync::Arc;

use itertools::Itertools;

use self::case::Case;
use self::keys::{Condition, Key};
use self::piece::Piece;
use super::{Jobs, Rise};
use crate::cost::{Forecast, Shape};
use crate::error::SearchError;
use crate::join::{Join, Side};
use crate::model::{Symmetry, Task};
use crate::pool::{Crew, Job};
use lp_space::MAX_OPEN_CONSTRAINTS;

/// Keys are not added past this many states, which bounds the memory of a trellis.
const MAX_STATES: f64 = (1 << 17) as f64;

#[derive(Clone)]
pub(crate) struct KeyedLift {
    rise: Arc<Rise>,
    pub(crate) join: Arc<Join>,
    conditions: Vec<Condition>,
    /// Each with the number of values that it typically takes.
    keys: Vec<(Key, f64)>,
    /// For each side.
    shapes: [Shape; 2],
    /// How many of the conditions and keys cut each case; `None` for as many as suit it.
    cuts: Option<usize>,
    /// A side with more candidates is sliced, and every two slices are joined.
    slice: u64,
    most_cases: usize,
    /// Whether what keeps a piece is divided out of its sides.
    is_reducing: bool,
}

impl KeyedLift {
    /// It cuts each case as is cheapest and slices none, which suits work that is never recorded.
    pub(crate) fn new(rise: Arc<Rise>) -> Self {
        let (level, below) = (&rise.level, &rise.below);
        let keys = Key::all(&rise);
        let (conditions, keys) = match rise.twist {
            Some(twist) => Condition::of_twist(twist, &keys, level, below.n),
            None => (Vec::new(), keys),
        };
        let keys = keys.into_iter().map(|key| (key, key.range(level, below.n) as f64)).collect();

        // A sum of k entries wanders over about 1.7 sqrt(k) values.
        let spread = |entries: usize| (1.7 * (entries as f64).sqrt()).max(1.0);
        let join = Arc::new(Join::new(level.clone(), &[below], rise.twist));
        let shapes = [0, 1].map(|side| {
            let orbits = &level.layouts[side].orbits;
            let signs = below.factor().min(orbits.len() * level.factor());
            Shape {
                frequencies: join.sifted_frequencies(),
                choices: orbits.iter().map(|orbit| orbit.values.len()).sum::<usize>() as f64,
                residue_states: rise.counts[side].shifts(),
                sum_states: spread(signs) * spread(level.total_norm),
            }
        });
        Self {
            rise,
            join,
            conditions,
            keys,
            shapes,
            cuts: None,
            slice: u64::MAX,
            most_cases: usize::MAX,
            is_reducing: false,
        }
    }

    /// Only for the sequences, since a list needs every vector of a task.
    pub(crate) fn reducing(self, is_wanted: bool) -> Self {
        Self {
            is_reducing: is_wanted && self.rise.level.is_top() && self.join.can_mark_all(),
            ..self
        }
    }

    /// `None` if there are not so many conditions and keys.
    pub(crate) fn with_cuts(&self, cuts: Option<usize>, slice: u64) -> Option<Self> {
        let is_possible = cuts.is_none_or(|count| count <= self.most_cuts()) && slice > 0;
        is_possible.then(|| Self { cuts, slice, ..self.clone() })
    }

    /// It slices as finely as asked, and leaves out all but the most even norms.
    pub(crate) fn for_sampling(&self, slice: u64) -> Self {
        Self { slice, most_cases: 1, ..self.clone() }
    }

    /// The numbers of cuts that keep a trellis small enough.
    pub(crate) fn useful_cuts(&self) -> impl Iterator<Item = usize> {
        let states = self.shapes[0].states().max(self.shapes[1].states());
        let is_small = move |&count: &usize| count == 0 || states * self.cells(count) <= MAX_STATES;
        (0..=self.most_cuts()).take_while(is_small)
    }

    fn most_cuts(&self) -> usize {
        // The compression, the norm, each anchor, each size of block and each part of a reduction take a lane.
        let anchors = if self.rise.level.model.is_centred { 1 } else { anchors::MAX_ANCHORS };
        let lanes = 2
            + anchors
            + 2 * usize::from(self.is_reducing)
            + self.rise.blocks.as_ref().map_or(0, |blocks| blocks.counts.len());
        (self.conditions.len() + self.keys.len()).min(MAX_OPEN_CONSTRAINTS.saturating_sub(lanes))
    }

    /// One candidate in about this many lies in a given piece.
    fn cells(&self, cuts: usize) -> f64 {
        let conditions = self.conditions.iter().map(|condition| condition.range as f64);
        conditions.chain(self.keys.iter().map(|key| key.1)).take(cuts).product()
    }

    pub(super) fn forecast(&self, task: &Task) -> Forecast {
        self.forecast_of(&self.cases(task))
    }

    /// The cases may come from a lift with other cuts.
    pub(crate) fn forecast_of(&self, cases: &[Case]) -> Forecast {
        let cuts = cases.iter().map(|case| case.cut(self));
        cuts.fold(Forecast::default(), |sum, cut| sum.plus(1.0, cut.whole()))
    }

    /// By case, then piece, then slice of the first side, then slice of the second.
    pub(super) fn jobs(&self, task: &Task) -> Jobs<'_> {
        let (mut cases, mut count) = (Vec::new(), 0u64);
        for case in self.cases(task) {
            let cut = case.cut(self);
            let (pieces, [rows, columns]) = (case.pieces(self, &cut), cut.slice_bits);
            let own = (pieces.len() as u64).saturating_mul(1 << (rows + columns));
            cases.push((count, Arc::new(case), Arc::new(cut), pieces));
            count = count.saturating_add(own);
        }
        let job = move |number: u64| {
            let (first, case, cut, pieces) =
                &cases[cases.partition_point(|case| case.0 <= number) - 1];
            let ([rows, columns], number) = (cut.slice_bits, number - first);
            let key_values = pieces[(number >> (rows + columns)) as usize].clone();
            let piece = Piece::new(self, (case, cut), key_values, [number >> columns, number]);
            Job::new(piece.forecast(), move |crew, on_pair| piece.run(self, crew, on_pair))
        };
        Jobs { count, job: Box::new(job) }
    }

    /// The sides of a task's first piece, for benchmarks.
    pub(crate) fn first_sides(
        &self,
        task: &Task,
        crew: &Crew,
    ) -> Result<Vec<Side<'static>>, SearchError> {
        let Some(case) = self.cases(task).into_iter().next() else { return Ok(Vec::new()) };
        let cut = case.cut(self);
        let key_values = case.pieces(self, &cut).swap_remove(0);
        Piece::new(self, (&Arc::new(case), &Arc::new(cut)), key_values, [0; 2]).sides(self, crew)
    }

    /// For each side, about how many of a vector's shifts keep its compression and meet the anchors.
    pub(super) fn unfixed_shifts(&self, task: &Task) -> [f64; 2] {
        [0, 1].map(|side| anchors::unfixed_shifts(&self.rise, side, &task.sides[side][0]))
    }

    /// One case for each division of the norm, up to symmetry, the most even first.
    pub(crate) fn cases(&self, task: &Task) -> Vec<Case> {
        let (total, symmetries) =
            (self.rise.level.total_norm, task.stabiliser(&self.rise.below, &self.rise.level));
        let counted =
            |side: usize| task.sides[side].iter().map(move |own| self.rise.counts[side].above(own));
        let counts = [0, 1].map(|side| counted(side).collect_vec());
        let unswapped: Vec<Symmetry> = symmetries.iter().copied().filter(|s| !s.swaps).collect();
        let unfixed = self.unfixed_shifts(task);
        let is_kept = |norm: &usize| match 2 * norm {
            twice if twice == total => true,
            twice => {
                !self.rise.is_balanced && (twice < total || unswapped.len() == symmetries.len())
            }
        };
        let case = |norm: usize| {
            let symmetries = if 2 * norm == total { &symmetries } else { &unswapped };
            Case::new(self, task, &counts, [norm, total - norm], (symmetries, unfixed))
        };
        let norms = (0..=total).filter(is_kept).sorted_by_key(|norm| total.abs_diff(2 * norm));
        norms.filter_map(case).take(self.most_cases).collect()
    }
}
