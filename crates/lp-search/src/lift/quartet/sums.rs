//! Every way to take one mark from each of four lists, so that they add to a target.
//!
//! The sums of two lists fill a filter, and those of the other two are tried against it. One round takes the
//! sums with one residue, which keeps the filter in the cache.

use itertools::Itertools;

use crate::error::SearchError;
use crate::pool::Watch;

/// The sums that a round should put in the filter, and the bits that each has there.
const SUMS_PER_ROUND: usize = 1 << 14;
const BITS_PER_SUM: usize = 32;

/// A mark should meet at least this many others in each round, which limits the number of rounds.
const LEAST_PARTNERS: usize = 8;

/// The lowest bits by which the two sweeps of a round index the filter. All marks may agree in the bits below.
const SHIFTS: [u32; 2] = [8, 22];

/// A sum, and its member of each of two lists.
type Sum = (i64, [u32; 2]);

/// What one join leaves for the next to reuse.
#[derive(Default)]
pub(super) struct Sums {
    sides: [Side; 2],
    filter: Filter,
    kept: [Vec<Sum>; 2],
}

/// Two lists, whose sums come by their residues.
#[derive(Default)]
struct Side {
    /// Each mark of the shorter list, with its residue.
    outer: Vec<(i64, usize)>,
    /// The marks of the longer list by residue, their members, and where each residue starts.
    inner: Vec<i64>,
    members: Vec<u32>,
    starts: Vec<usize>,
}

#[derive(Default)]
struct Filter(Vec<u64>);

/// The lists in the order of their use. The first two have the fewer sums, and of each two the first is the shorter.
pub(super) fn paired(sizes: [f64; 4]) -> [usize; 4] {
    let mut order = [0, 1, 2, 3];
    order.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
    let [a, b, c, d] = order;
    if sizes[a] * sizes[d] <= sizes[b] * sizes[c] { [a, d, b, c] } else { [b, c, a, d] }
}

/// How many sums of two members a join makes of lists with these sizes.
pub(super) fn count(sizes: [usize; 4]) -> u128 {
    let [a, b, c, d] = paired(sizes.map(|size| size as f64)).map(|list| sizes[list] as u128);
    if a * b == 0 { 0 } else { a * b + c * d }
}

impl Sums {
    /// Calls `visit` with the four members of each way.
    pub(super) fn for_each(
        &mut self,
        (lists, target): ([&[i64]; 4], i64),
        watch: &Watch,
        mut visit: impl FnMut([usize; 4]) -> Result<(), SearchError>,
    ) -> Result<(), SearchError> {
        if lists.iter().any(|list| list.is_empty()) {
            return Ok(());
        }
        let order = paired(lists.map(|list| list.len() as f64));
        let [a, b, c, d] = order.map(|index| lists[index]);
        let most = b.len().min(d.len()) / LEAST_PARTNERS;
        let rounds = (a.len() * b.len() / SUMS_PER_ROUND).min(most) | 1;
        let words = (a.len() * b.len() / rounds * BITS_PER_SUM / 64).next_power_of_two();
        let Self { sides: [first, second], filter, kept } = self;
        first.load(a.iter().map(|mark| target - mark), b.iter().map(|mark| -mark), rounds);
        second.load(c.iter().copied(), d.iter().copied(), rounds);

        let mut visited = 0;
        for round in 0..rounds {
            watch.check()?;
            filter.clear(words);
            visited += first.sweep(round, |sum, _| filter.insert(sum, SHIFTS[0]));
            visited += second.sift(round, (filter, SHIFTS[0]), &mut kept[1]);
            filter.clear(words);
            kept[1].iter().for_each(|&(sum, _)| filter.insert(sum, SHIFTS[1]));
            first.sift(round, (filter, SHIFTS[1]), &mut kept[0]);
            kept[0].sort_unstable();
            for &(sum, theirs) in &kept[1] {
                let rest = &kept[0][kept[0].partition_point(|entry| entry.0 < sum)..];
                for (_, ours) in rest.iter().take_while(|entry| entry.0 == sum) {
                    let mut members = [0; 4];
                    for (&list, &member) in order.iter().zip(ours.iter().chain(&theirs)) {
                        members[list] = member as usize;
                    }
                    visit(members)?;
                }
            }
        }
        SearchError::check_count(visited as u128, count(lists.map(<[_]>::len))).map(drop)
    }
}

impl Side {
    fn load(
        &mut self,
        outer: impl Iterator<Item = i64>,
        inner: impl Iterator<Item = i64>,
        rounds: usize,
    ) {
        let residue =
            |mark: i64| if rounds == 1 { 0 } else { mark.rem_euclid(rounds as i64) as usize };
        self.outer.clear();
        self.outer.extend(outer.map(|mark| (mark, residue(mark))));
        let inner = inner.map(|mark| (mark, residue(mark))).collect_vec();
        self.starts.clear();
        self.starts.resize(rounds + 1, 0);
        inner.iter().for_each(|&(_, residue)| self.starts[residue] += 1);
        (1..=rounds).for_each(|residue| self.starts[residue] += self.starts[residue - 1]);
        self.inner.resize(inner.len(), 0);
        self.members.resize(inner.len(), 0);
        for (member, (mark, residue)) in (0..).zip(inner) {
            self.starts[residue] -= 1;
            let place = self.starts[residue];
            (self.inner[place], self.members[place]) = (mark, member);
        }
    }

    /// Visits each sum with a residue, and its places in the two lists. Says how many there are.
    #[inline(always)]
    fn sweep(&self, round: usize, mut visit: impl FnMut(i64, [usize; 2])) -> usize {
        let (rounds, mut count) = (self.starts.len() - 1, 0);
        for (i, &(mark, residue)) in self.outer.iter().enumerate() {
            let wanted = if residue <= round { round - residue } else { round + rounds - residue };
            let places = self.starts[wanted]..self.starts[wanted + 1];
            count += places.len();
            for (j, other) in places.clone().zip(&self.inner[places]) {
                visit(mark + other, [i, j]);
            }
        }
        count
    }

    /// A sweep that keeps the sums which a filter may hold.
    fn sift(&self, round: usize, (filter, shift): (&Filter, u32), kept: &mut Vec<Sum>) -> usize {
        kept.clear();
        self.sweep(round, |sum, [i, j]| {
            if filter.may_hold(sum, shift) {
                kept.push((sum, [i as u32, self.members[j]]));
            }
        })
    }
}

impl Filter {
    /// Empties the filter and gives it a number of words, which must be a power of 2.
    fn clear(&mut self, words: usize) {
        self.0.clear();
        self.0.resize(words, 0);
    }

    #[inline(always)]
    fn place(&self, sum: i64, shift: u32) -> (usize, u64) {
        ((sum >> (shift + 6)) as usize & (self.0.len() - 1), 1 << (sum >> shift & 63))
    }

    #[inline(always)]
    fn insert(&mut self, sum: i64, shift: u32) {
        let (word, bit) = self.place(sum, shift);
        self.0[word] |= bit;
    }

    #[inline(always)]
    fn may_hold(&self, sum: i64, shift: u32) -> bool {
        let (word, bit) = self.place(sum, shift);
        self.0[word] & bit != 0
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use itertools::iproduct;

    use super::*;
    use crate::random::Random;

    #[test]
    fn it_finds_the_ways_that_a_table_of_all_sums_finds() {
        let (mut random, mut sums, cancel) =
            (Random::new(1), Sums::default(), AtomicBool::new(false));
        // One round and several, with marks that differ in all bits or that the filter cannot tell apart.
        let cases = [
            ([1, 1, 1, 1], 1, 1),
            ([9, 2, 30, 5], 20, 1),
            ([400, 300, 250, 600], 1 << 22, 1_234_567),
        ];
        for (sizes, values, step) in cases {
            let mut mark = |_| step * (random.below(values) as i64 - values as i64 / 2);
            let lists = sizes.map(|size| (0..size).map(&mut mark).collect_vec());
            let target = lists.iter().map(|list| list[0]).sum();
            let pairs = |a: usize| {
                let members = iproduct!(0..sizes[a], 0..sizes[a + 1]);
                members.into_group_map_by(|&(i, j)| lists[a][i] + lists[a + 1][j])
            };
            let seconds = pairs(2);
            let ways = pairs(0)
                .into_iter()
                .filter_map(|(sum, firsts)| Some(iproduct!(firsts, seconds.get(&(target - sum))?)));
            let expected =
                ways.flatten().map(|((a, b), &(c, d))| [a, b, c, d]).sorted().collect_vec();

            let (marks, mut found) = (lists.each_ref().map(Vec::as_slice), Vec::new());
            let visit = |members| {
                found.push(members);
                Ok(())
            };
            sums.for_each((marks, target), &Watch::new(&cancel), visit).unwrap();
            found.sort_unstable();
            assert!(found == expected && found.contains(&[0; 4]), "{sizes:?}");
        }
    }
}
