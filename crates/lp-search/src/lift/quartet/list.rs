//! The list of a strand: the sums of a first and a second filling that pass a sieve.
//!
//! The second fillings are sorted by their sums and then by their norms, so a first one meets only the beginnings of a few
//! runs. The first fillings may be far more, so each is made when its turn comes, from two shorter tables.

use std::ops::Range;

use lp_sieve::by_lane;

use super::circles::{BLOCK, Block, Circles};
use super::filling::{Factor, Filling, PartialSums};
use super::marking::Row;
use super::strands::Entries;
use crate::error::SearchError;
use crate::pool::{Variant, Watch};

/// The bytes of a member with its share of the join, and of a partial sum with room for growing.
const MEMBER_BYTES: usize = 64;
const PARTIAL_SUM_BYTES: usize = 2 * (size_of::<Filling>() + size_of::<Row>() + size_of::<Keyed>());

/// The most second fillings, which bounds the memory of the tables.
const MAX_SECONDS: usize = 1 << 15;

/// The sum and the norm of a partial sum, and its number.
type Keyed = ((i16, usize), u32);

#[derive(Default)]
pub(super) struct List {
    /// The two tables whose sums are the first fillings, and the table of the second fillings.
    tables: [PartialSums; 3],
    /// The keys of each table. Only those of the second fillings are sorted.
    keys: [Vec<Keyed>; 3],
    /// Each stretch of the sorted keys that has one sum, with the number of its first block.
    runs: Vec<(Range<usize>, usize)>,
    /// The runs by blocks, if the rung has circles.
    blocks: Vec<Block>,
    most_norm: usize,
    /// The numbers of the first fillings that are still to come.
    waiting: Range<usize>,
    /// Each member as its number in each table.
    members: Vec<[u32; 3]>,
    pub(super) marks: Vec<i64>,
}

/// Up to [`BLOCK`] second fillings, which are sifted together.
pub(super) struct Seconds<'a> {
    keys: &'a [Keyed],
    all: &'a [Filling],
    block: Option<&'a Block>,
}

impl<'a> Seconds<'a> {
    #[inline(always)]
    pub(super) fn fillings(&self) -> impl DoubleEndedIterator<Item = &'a Filling> {
        self.keys.iter().map(|&(_, number)| &self.all[number as usize])
    }

    /// A block that begins with them.
    #[inline(always)]
    pub(super) fn block(&self) -> Option<&'a Block> {
        self.block
    }
}

impl List {
    /// Begins a list with no fillings, and says so.
    pub(super) fn begin_empty(&mut self) -> usize {
        self.waiting = 0..0;
        0
    }

    /// Begins the list of the sums of a filling from each factor, and says how many there are. `key` gives the sum and
    /// the norm of a filling.
    #[inline(always)]
    pub(super) fn begin(
        &mut self,
        factors: &[&Factor],
        variant: Variant,
        (key, most_norm): (impl Fn(&Filling) -> (i16, usize), usize),
        has_blocks: bool,
    ) -> usize {
        let Self { tables, keys, runs, blocks, .. } = self;
        tables.iter_mut().for_each(PartialSums::restart);
        for factor in factors {
            let [a, b, seconds] = tables.each_ref().map(|table| table.rows.len());
            let is_second = seconds <= a * b && seconds * factor.fillings.len() <= MAX_SECONDS;
            let table = &mut tables[if is_second { 2 } else { usize::from(b < a) }];
            table.multiply(&factor.fillings, &factor.rows[variant as usize]);
        }
        for (keys, table) in keys.iter_mut().zip(&*tables) {
            keys.clear();
            keys.extend(table.fillings.iter().map(&key).zip(0..));
        }
        keys[2].sort_unstable();
        runs.clear();
        blocks.clear();
        for run in keys[2].chunk_by(|a, b| a.0.0 == b.0.0) {
            let start = runs.last().map_or(0, |(earlier, _)| earlier.end);
            runs.push((start..start + run.len(), blocks.len()));
            for keys in run.chunks(BLOCK).filter(|_| has_blocks) {
                let seconds = Seconds { keys, all: &tables[2].fillings, block: None };
                blocks.push(Circles::block(seconds.fillings()));
            }
        }
        (self.most_norm, self.waiting) = (most_norm, 0..keys[0].len() * keys[1].len());
        self.waiting.len() * keys[2].len()
    }

    /// Replaces the members by the next ones, until the list ends or has more than `room` bytes. No member's sum lies
    /// beyond `radius`. `sift` gives a bit for each second filling that passes, and `mark` gives the mark of a member.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        (radius, room, watch): (i16, usize, &Watch),
        sift: impl Fn(&Filling, &Seconds) -> u64,
        mark: impl Fn(&Entries, [&Row; 2]) -> Option<i64>,
    ) -> Result<(), SearchError> {
        self.members.clear();
        self.marks.clear();
        if !self.is_complete() && self.bytes() > room {
            return Err(SearchError::TooLittleMemory { minimum: self.bytes() });
        }
        while self.bytes() <= room
            && let Some(number) = self.waiting.next()
        {
            let ([a, b, table], (h, i)) =
                (&self.tables, num_integer::div_rem(number, self.keys[1].len()));
            let (of_a, of_b) = (self.keys[0][h].0, self.keys[1][i].0);
            let (first, sum, norm) =
                (&(&a.fillings[h] + &b.fillings[i]), of_a.0 + of_b.0, of_a.1 + of_b.1);
            let row: Row = by_lane(|orbit| a.rows[h][orbit] + b.rows[i][orbit]);
            for (run, first_block) in &self.runs {
                let run = &self.keys[2][run.clone()];
                if (sum + run[0].0.0).abs() > radius {
                    continue;
                }
                let fitting = run.partition_point(|second| norm + second.0.1 <= self.most_norm);
                for (block, keys) in (*first_block..).zip(run[..fitting].chunks(BLOCK)) {
                    let seconds =
                        Seconds { keys, all: &table.fillings, block: self.blocks.get(block) };
                    let mut passed = sift(first, &seconds) & u64::MAX >> (BLOCK - keys.len());
                    while passed != 0 {
                        let j = keys[passed.trailing_zeros() as usize].1 as usize;
                        passed &= passed - 1;
                        let entries = (first + &table.fillings[j]).entries;
                        if let Some(mark) = mark(&entries, [&row, &table.rows[j]]) {
                            self.members.push([h, i, j].map(|number| number as u32));
                            self.marks.push(mark);
                        }
                    }
                }
            }
            watch.check()?;
        }
        Ok(())
    }

    /// Whether no member is still to come.
    pub(super) fn is_complete(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The bytes that would surely hold the whole list.
    pub(super) fn most_bytes(&self) -> usize {
        self.bytes() + self.waiting.len() * self.keys[2].len() * MEMBER_BYTES
    }

    pub(super) fn entries(&self, member: usize) -> Entries {
        let [a, b, second] = [0, 1, 2]
            .map(|table| &self.tables[table].fillings[self.members[member][table] as usize]);
        (&(a + b) + second).entries
    }

    #[inline(always)]
    fn bytes(&self) -> usize {
        self.keys.iter().map(Vec::len).sum::<usize>() * PARTIAL_SUM_BYTES
            + self.members.len() * MEMBER_BYTES
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use itertools::Itertools;

    use super::*;

    #[test]
    fn its_rounds_give_each_vector_within_the_sum_and_the_norm_once_in_any_room() {
        let factor = |column: usize| {
            let filling = |entry: i8| {
                let mut filling = Filling::ZERO;
                (filling.entries[column], filling.dft[0]) = (entry, entry.into());
                filling
            };
            Factor { fillings: [-1, 0, 1].map(filling).into(), rows: [vec![[0; _]; 3], Vec::new()] }
        };
        let factors = (0..11).map(factor).collect_vec();
        let key = |filling: &Filling| {
            (filling.dft[0], filling.entries.iter().filter(|&&entry| entry != 0).count())
        };
        // The sieve keeps the vectors that do not begin with 0, and the marks drop those whose second entry is -1.
        let is_kept = |v: &Vec<i8>| {
            let norm = v.iter().filter(|&&entry| entry != 0).count();
            v.iter().sum::<i8>().abs() <= 2 && norm <= 9 && v[0] != 0 && v[1] != -1
        };
        let expected =
            (0..11).map(|_| -1..=1).multi_cartesian_product().filter(is_kept).collect_vec();
        let sift = |first: &Filling, seconds: &Seconds| {
            let passes = |second| u64::from((first + second).entries[0] != 0);
            seconds.fillings().rfold(0, |bits, second| bits << 1 | passes(second))
        };
        let mark = |entries: &Entries, _: [&Row; 2]| (entries[1] != -1).then_some(0);

        let (cancel, mut list) = (AtomicBool::new(false), List::default());
        let mut listed = |room| {
            let covered = list.begin(&factors.iter().collect_vec(), Variant::Usual, (key, 9), true);
            assert_eq!(covered, 3usize.pow(11));
            let mut rounds = Vec::new();
            while !list.is_complete() {
                list.fill((2, room, &Watch::new(&cancel)), sift, mark)?;
                let members =
                    (0..list.marks.len()).map(|member| list.entries(member)[..11].to_vec());
                rounds.push(members.collect_vec());
            }
            Ok((rounds.len(), rounds.into_iter().flatten().sorted().collect_vec()))
        };
        let Err(SearchError::TooLittleMemory { minimum }) = listed(1000) else { panic!("it fits") };
        let [ample, least] = [usize::MAX, minimum].map(|room| listed(room).unwrap());
        assert!(ample == (1, expected) && least.0 > 1 && least.1 == ample.1, "{} rounds", least.0);
    }
}
