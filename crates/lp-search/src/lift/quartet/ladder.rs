//! The rungs from the parities up to the sequences, and the climb of one thread.

use std::array::from_fn;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::list::List;
use super::parities::Parity;
use super::quarters::QuarterRung;
use super::rung::Rung;
use super::signs::SignRung;
use super::strands::{Entries, Partner, Strands, parent_of};
use super::sums::{self, Sums};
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
    /// The way to that level, where equations lead there.
    pub(super) quarters: Option<QuarterRung>,
    /// For each other level, the rung of the strands of each sequence.
    pub(super) rungs: Vec<Option<[Arc<Rung>; 2]>>,
}

/// The lists of one rung and their join, which a thread uses again.
pub(super) type Scratch = ([List; 4], Sums);

/// What one thread needs to climb the rungs.
pub(super) struct Climb<'a> {
    pub(super) ladder: &'a Ladder,
    pub(super) thread: ThreadContext<'a>,
    /// The bytes for the lists of each rung.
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
        let highest = levels.last_chunk().filter(|_| top.is_some());
        let quarters = highest
            .and_then(|highest| QuarterRung::new(highest.each_ref().map(Arc::as_ref), strands));
        let rung = |height: usize| {
            let is_solved = height == 0 && bottom.is_some()
                || height + 2 == levels.len() && quarters.is_some()
                || height + 1 == levels.len() && top.is_some();
            let below = height.checked_sub(1).map(|lower| &*levels[lower]);
            let rung = |strand| Rung::new(&levels[height], below, strands, strand).map(Arc::new);
            if is_solved { Some(None) } else { strands.by_sequence(rung).map(Some) }
        };
        let rungs = (0..levels.len()).map(rung).collect::<Option<_>>()?;
        Some(Self { strands, levels, bottom, top, quarters, rungs })
    }

    /// The greatest norm that the list of a strand needs above some parents. Only the list of a real strand is long
    /// enough to gain from a bound.
    pub(super) fn most_norm(
        &self,
        rungs: &[Arc<Rung>; 2],
        parents: &[Entries],
        strand: usize,
    ) -> usize {
        if !self.strands.is_whole(strand) {
            return usize::MAX;
        }
        let of_others: usize = parents[..2].iter().map(|parent| rungs[0].least_norm(parent)).sum();
        rungs[0].level.total_norm.saturating_sub(of_others)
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
        let (last, mut tally, mut above) =
            (ladder.strands.count() - 1, Tally::default(), Tally::default());
        for (strand, list) in lists.iter_mut().enumerate().take(last + 1) {
            let bounded = (&parents[strand], ladder.most_norm(rungs, parents, strand));
            tally.candidates += rungs[strand / 2].begin(bounded, list, thread) as u128;
        }
        let mut sizes = [0, 0, 0, usize::from(last < 3)];
        let mut fill = |strand: usize, list: &mut List| {
            self.fill(&rungs[strand / 2], (strand, &parents[strand]), list)?;
            tally += Tally::sifted(0, list.marks.iter().map(|&mark| mark as u64));
            sizes[strand] += list.marks.len();
            Ok::<_, SearchError>(())
        };
        (0..last).try_for_each(|strand| fill(strand, &mut lists[strand]))?;
        // The last list takes as many rounds as its room needs.
        loop {
            fill(last, &mut lists[last])?;
            let marks = from_fn(|k| if k <= last { &lists[k].marks[..] } else { &[0] });
            sums.for_each((marks, rungs[0].target(thread.variant)), thread.watch, |members| {
                let strand =
                    |k: usize| if k <= last { lists[k].entries(members[k]) } else { [0; _] };
                above += self.reach(&from_fn(strand), scratch)?;
                Ok(())
            })?;
            if lists[last].is_complete() {
                break;
            }
        }
        // The sums are counted as for one round, so that the tally does not depend on the memory.
        tally.candidates += sums::count(sizes);
        thread.watch.count(tally.candidates as u64);
        tally += above;
        Ok(tally)
    }

    /// Lists the next members of a strand in its share of the room. Every list but the last must fit whole.
    fn fill(
        &self,
        rung: &Rung,
        (strand, parent): (usize, &Entries),
        list: &mut List,
    ) -> Result<(), SearchError> {
        let count = self.ladder.strands.count();
        let sixteenths = if count == 4 { 4 } else { [1, 1, 14][strand] };
        let filled = rung.fill(parent, list, (self.thread, self.room / 16 * sixteenths));
        let fitted = filled.and_then(|()| match strand + 1 == count || list.is_complete() {
            true => Ok(()),
            false => Err(SearchError::TooLittleMemory { minimum: list.most_bytes() }),
        });
        fitted.map_err(|error| error.with_minimum(|bytes| bytes.div_ceil(sixteenths) * 16))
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
        let lifted = |top: &HalvesLift, pair: [&[i16]; 2]| {
            top.lift(pair, self.thread, &|pair| self.report(pair))
        };
        let tally = match (scratch.len(), &ladder.top, &ladder.quarters) {
            (0, ..) => {
                self.report([a, b]);
                Tally::default()
            }
            (1, Some(top), _) => lifted(top, [a, b])?,
            (2, Some(top), Some(quarters)) => {
                let (pairs, mut tally) = quarters.above([a, b], self.thread)?;
                for [a, b] in &pairs {
                    tally += lifted(top, [a, b])?;
                }
                tally
            }
            _ => return self.above_parents(strands, scratch),
        };
        self.thread.watch.count(tally.candidates as u64);
        Ok(tally)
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
