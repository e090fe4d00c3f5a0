//! The rungs from the parities up to the sequences, and the climb of one thread.

use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::parities::Parity;
use super::rung::{List, Rung};
use super::signs::SignRung;
use super::strands::{Entries, Partner, Strands, parent_of};
use super::sums::Sums;
use crate::error::SearchError;
use crate::lift::PairLift;
use crate::lift::halves::HalvesLift;
use crate::model::Level;
use crate::pool::{OnPair, Tally, ThreadContext};
use crate::vector;

pub(super) struct Ladder {
    pub(super) strands: Strands,
    /// The levels from the odd part of the group up to the sequences.
    pub(super) levels: Vec<Arc<Level>>,
    /// The way to the lowest level, where that has only signs to find.
    pub(super) bottom: Option<SignRung>,
    /// The way to the sequences, where the level below them has the factor 2.
    pub(super) top: Option<HalvesLift>,
    /// For each other level, the rung of the strands of each sequence.
    pub(super) rungs: Vec<Option<[Arc<Rung>; 2]>>,
}

/// The lists of one rung and their join, which a thread uses again.
pub(super) type Scratch = ([List; 4], Sums);

/// What one thread needs to climb the rungs.
pub(super) struct Climb<'a> {
    pub(super) ladder: &'a Ladder,
    pub(super) thread: ThreadContext<'a>,
    /// The bytes for each list.
    pub(super) room: usize,
    /// The window of the lowest level's vectors to which it keeps, and the number of windows.
    pub(super) window: (u64, u64),
    pub(super) on_pair: OnPair<'a>,
}

impl Ladder {
    /// `None` if the strands of some level or their lists could be too long.
    pub(super) fn new(strands: Strands, levels: Vec<Arc<Level>>) -> Option<Self> {
        let [.., below, top] = &levels[..] else { return None };
        // Negating the unknown half of a strand shifts it.
        let strand_of = |side: usize, column: usize| {
            let first = 2 * (side ^ strands.side(0));
            first + usize::from(column >= below.n && !strands.is_whole(first))
        };
        let top = HalvesLift::new(top, below).map(|lift| lift.up_to_signs_of(strand_of));
        let bottom = SignRung::new(&levels[0], strands);
        let rung = |height: usize| {
            let is_solved =
                height == 0 && bottom.is_some() || height + 1 == levels.len() && top.is_some();
            let below = height.checked_sub(1).map(|lower| &*levels[lower]);
            let rung = |strand| Rung::new(&levels[height], below, strands, strand).map(Arc::new);
            if is_solved { Some(None) } else { strands.by_sequence(rung).map(Some) }
        };
        let rungs = (0..levels.len()).map(rung).collect::<Option<_>>()?;
        Some(Self { strands, levels, bottom, top, rungs })
    }

    /// How many pairs the strands of one pair give.
    pub(super) fn pairs_per_solution(&self, level: &Level) -> usize {
        let shifts = |strand| {
            if self.strands.is_whole(strand) {
                1
            } else {
                level.layouts[self.strands.side(strand)].shifts.len()
            }
        };
        self.pairings().len() * shifts(0) * shifts(2)
    }

    /// The orders in which the planes of a pair make a pair again.
    fn pairings(&self) -> &'static [[usize; 4]] {
        let all: &[_] = &[[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]];
        if self.strands.partner == Partner::Symmetric { all } else { &all[..1] }
    }
}

impl Climb<'_> {
    /// Finds the pairs above some parities. There is one scratch for each level.
    pub(super) fn above_parities(
        &self,
        parities: &[Parity; 4],
        scratch: &mut [Scratch],
    ) -> Result<Tally, SearchError> {
        let Some(bottom) = &self.ladder.bottom else {
            return self.above_parents(&parities.map(parent_of), scratch);
        };
        let (solutions, mut tally) = bottom.above(parities, self.thread)?;
        self.thread.watch.count(tally.candidates as u64);
        for strands in &solutions {
            tally += self.reach(strands, &mut scratch[1..])?;
        }
        Ok(tally)
    }

    /// Lists the strands above some parents and joins them. The scratch is that of each level above the parents.
    fn above_parents(
        &self,
        parents: &[Entries; 4],
        scratch: &mut [Scratch],
    ) -> Result<Tally, SearchError> {
        let (ladder, thread) = (self.ladder, self.thread);
        let rungs = ladder.rungs[ladder.levels.len() - scratch.len()]
            .as_ref()
            .expect("no equations lead there");
        let ((lists, sums), scratch) = scratch.split_first_mut().expect("a level above");
        let (count, mut tally, mut above) =
            (ladder.strands.count(), Tally::default(), Tally::default());
        for (strand, (parent, list)) in parents.iter().zip(&mut *lists).enumerate().take(count) {
            let fillings = rungs[strand / 2].list(parent, list, (thread, self.room))?;
            tally += Tally::sifted(fillings as u128, list.marks.iter().map(|&mark| mark as u64));
        }
        let marks =
            std::array::from_fn(
                |strand| if strand < count { &lists[strand].marks[..] } else { &[0] },
            );
        if marks.iter().all(|marks| !marks.is_empty()) {
            tally.candidates +=
                sums.for_each((marks, rungs[0].target(thread.variant)), thread.watch, |members| {
                    let strand =
                        |k: usize| if k < count { lists[k].entries(members[k]) } else { [0; _] };
                    above += self.reach(&std::array::from_fn(strand), scratch)?;
                    Ok(())
                })?;
        }
        thread.watch.count(tally.candidates as u64);
        tally += above;
        Ok(tally)
    }

    /// Goes on from strands whose PAFs may fit. The scratch is that of each level above them.
    fn reach(&self, strands: &[Entries; 4], scratch: &mut [Scratch]) -> Result<Tally, SearchError> {
        let (ladder, (window, windows)) = (self.ladder, self.window);
        let height = ladder.levels.len() - 1 - scratch.len();
        let (level, [a, b]) =
            (&ladder.levels[height], &ladder.strands.joined(&ladder.levels[height], strands));
        if height == 0 && vector::window_of([a, b][ladder.strands.side(0)], windows) != window
            || !level.are_complementary(a, b)
        {
            return Ok(Tally::default());
        }
        match (scratch.len(), &ladder.top) {
            (0, _) => self.report([a, b]),
            (1, Some(top)) => {
                let tally = top.lift([a, b], self.thread, &|pair| self.report(pair))?;
                self.thread.watch.count(tally.candidates as u64);
                return Ok(tally);
            }
            _ => return self.above_parents(strands, scratch),
        }
        Ok(Tally::default())
    }

    /// Reports the pairs that have the strands of a pair, up to their own moves. One plane of a sequence may be shifted.
    fn report(&self, pair: [&[i16]; 2]) {
        let (strands, top) = (self.ladder.strands, self.ladder.levels.last().expect("a level"));
        let planes = pair.iter().flat_map(|sequence| sequence.chunks(top.n)).collect_vec();
        let shifts = |side: usize| {
            if strands.is_whole(2 * (side ^ strands.side(0))) {
                &[0]
            } else {
                &top.layouts[side].shifts[..]
            }
        };
        let joined = |first: usize, second: usize, shift: usize| {
            let shifted = (0..top.n).map(|x| planes[second][top.group.sum(x, shift)]);
            planes[first].iter().copied().chain(shifted).collect_vec()
        };
        for (&[a, b, c, d], &s, &t) in iproduct!(self.ladder.pairings(), shifts(0), shifts(1)) {
            (self.on_pair)([&joined(a, b, s), &joined(c, d, t)]);
        }
    }
}
