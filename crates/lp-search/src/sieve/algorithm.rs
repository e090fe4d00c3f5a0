//! The bit-set sieve, written once over a small [`BackEnd`].
//!
//! For a block of up to 512 right points, a [`Table`] holds per frequency and grid cell the set of
//! those that could stay inside the circle with a left point in that cell. A left point then costs
//! one load and one AND per frequency, and the few bits that remain get the real test.

use super::kernel::Kernel;
use super::point::Point;
use super::table::{Bits, Grid, Table, WORDS};

/// Right points in a block: the bits in a cache line.
pub(crate) const BLOCK: usize = 512;

/// Left points sifted at a time. More spreads the loops' overhead; fewer stay in the L1 cache.
pub(crate) const LEFT_BATCH: usize = 64;

const MAX_WORDS: usize = LEFT_BATCH * WORDS;
const MAX_SURVIVORS: usize = LEFT_BATCH * BLOCK;

/// The few operations that differ between instruction sets.
pub(super) trait BackEnd: Copy {
    /// Whether `left + right` has a squared norm of at most `bound` at every frequency.
    fn is_inside<const V: usize>(self, left: &Point<V>, right: &Point<V>, bound: u32) -> bool;

    /// Bit `i` says whether `low[i] < high[i]`.
    fn less_than(self, low: &[u8; 64], high: &[u8; 64]) -> u64;

    /// Moves the nonzero words of `bits` to the front of `words`, writes beside each the place of
    /// its lowest bit, counted from `first`, and returns how many there are.
    #[inline(always)]
    fn nonzero_words(
        self,
        bits: &Bits,
        first: u32,
        words: &mut [u64; WORDS],
        places: &mut [u32; WORDS],
    ) -> usize {
        let mut count = 0;
        for (index, &word) in bits.iter().enumerate() {
            words[count % WORDS] = word;
            places[count % WORDS] = first + 64 * index as u32;
            count += usize::from(word != 0);
        }
        count
    }
}

/// Work that a [`Kernel`] compiles for its instructions. `run` must be `#[inline(always)]`.
pub(super) trait Job {
    type Output;

    fn run(self, back_end: impl BackEnd) -> Self::Output;
}

/// The circle that a sum must stay in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    /// How many frequencies of a point are in use.
    pub(crate) frequencies: usize,
    /// At most the square of [`super::MAX_RADIUS`].
    pub(crate) squared_radius: u32,
}

/// A sum that stays inside the circle, as its indices in the batch and in the block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Survivor(u32);

impl Survivor {
    #[inline(always)]
    pub(crate) fn left(self) -> usize {
        self.0 as usize / BLOCK % LEFT_BATCH
    }

    #[inline(always)]
    pub(crate) fn right(self) -> usize {
        self.0 as usize % BLOCK
    }
}

/// One thread's sieve, with the memory that it reuses.
pub(crate) struct Sieve {
    kernel: Kernel,
    table: Table,
    lists: Box<Lists>,
}

/// The bits that the table left, as nonzero words with their places, and those that passed.
struct Lists {
    words: [u64; MAX_WORDS + WORDS],
    places: [u32; MAX_WORDS + WORDS],
    survivors: [Survivor; MAX_SURVIVORS],
}

impl Sieve {
    pub(crate) fn new(kernel: Kernel) -> std::io::Result<Self> {
        let lists = Box::new(Lists {
            words: [0; _],
            places: [0; _],
            survivors: [Survivor(0); MAX_SURVIVORS],
        });
        Ok(Self { kernel, table: Table::new()?, lists })
    }

    /// Prepares for sifting against `right`. Without a grid, every sum gets the real test.
    pub(crate) fn load<const V: usize>(
        &mut self,
        right: &[Point<V>],
        bound: Bound,
        grid: Option<Grid>,
    ) {
        self.kernel.run(Load { table: &mut self.table, right, bound, grid });
    }

    /// The sums of the first `lefts` left points and the first `rights` right points, which must
    /// be the ones last loaded, that stay inside the circle.
    pub(crate) fn sift<const V: usize>(
        &mut self,
        (left, lefts): (&[Point<V>; LEFT_BATCH], usize),
        (right, rights): (&[Point<V>; BLOCK], usize),
        bound: Bound,
    ) -> &[Survivor] {
        let (table, lists) = (&self.table, &mut *self.lists);
        let count = self.kernel.run(Sift { table, lists, left, lefts, right, rights, bound });
        &self.lists.survivors[..count]
    }
}

struct Load<'a, const V: usize> {
    table: &'a mut Table,
    right: &'a [Point<V>],
    bound: Bound,
    grid: Option<Grid>,
}

impl<const V: usize> Job for Load<'_, V> {
    type Output = ();

    #[inline(always)]
    fn run(self, back_end: impl BackEnd) {
        self.table.fill(back_end, self.right, self.bound, self.grid);
    }
}

struct Sift<'a, const V: usize> {
    table: &'a Table,
    lists: &'a mut Lists,
    left: &'a [Point<V>; LEFT_BATCH],
    lefts: usize,
    right: &'a [Point<V>; BLOCK],
    rights: usize,
    bound: Bound,
}

impl<const V: usize> Job for Sift<'_, V> {
    type Output = usize;

    #[inline(always)]
    fn run(mut self, back_end: impl BackEnd) -> usize {
        match self.table.grid() {
            Some(grid) => {
                let words = self.look_up(back_end, grid);
                self.test_bits(back_end, words)
            }
            None => self.test_all(back_end),
        }
    }
}

impl<const V: usize> Sift<'_, V> {
    /// Intersects the table's sets for each left point, and lists the nonzero words.
    #[inline(always)]
    fn look_up(&mut self, back_end: impl BackEnd, grid: Grid) -> usize {
        let mut rows = [[[0; _]; V]; LEFT_BATCH];
        for (rows, left) in rows.iter_mut().zip(&self.left[..self.lefts]) {
            *rows = grid.rows_of(left);
        }
        let sets = self.table.sets();
        let mut count = 0;
        for (index, rows) in rows[..self.lefts].iter().enumerate() {
            let mut bits = [u64::MAX; WORDS];
            for &row in &rows.as_flattened()[..self.bound.frequencies] {
                let set = &sets[usize::from(row)];
                bits = std::array::from_fn(|word| bits[word] & set[word]);
            }
            let words = self.lists.words[count..].first_chunk_mut().expect("room for every word");
            let places = self.lists.places[count..].first_chunk_mut().expect("as many places");
            count += back_end.nonzero_words(&bits, (index * BLOCK) as u32, words, places);
        }
        count
    }

    /// Gives every listed bit the real test: each pass takes the lowest bit of each word, and
    /// keeps the words that have more. Nothing branches on the data.
    #[inline(always)]
    fn test_bits(&mut self, back_end: impl BackEnd, mut pending: usize) -> usize {
        let Lists { words, places, survivors } = self.lists;
        let mut count = 0;
        while pending > 0 {
            let mut kept = 0;
            for index in 0..pending.min(MAX_WORDS) {
                let (word, place) = (words[index], places[index]);
                let sum = Survivor(place + word.trailing_zeros());
                let (left, right) = (&self.left[sum.left()], &self.right[sum.right()]);
                survivors[count % MAX_SURVIVORS] = sum;
                count += usize::from(back_end.is_inside(left, right, self.bound.squared_radius));
                let rest = word & word.wrapping_sub(1);
                (words[kept % MAX_WORDS], places[kept % MAX_WORDS]) = (rest, place);
                kept += usize::from(rest != 0);
            }
            pending = kept;
        }
        count
    }

    #[inline(always)]
    fn test_all(&mut self, back_end: impl BackEnd) -> usize {
        let mut count = 0;
        for (row, &left) in self.left[..self.lefts].iter().enumerate() {
            for (column, right) in self.right[..self.rights].iter().enumerate() {
                let sum = Survivor((row * BLOCK + column) as u32);
                self.lists.survivors[count % MAX_SURVIVORS] = sum;
                count += usize::from(back_end.is_inside(&left, right, self.bound.squared_radius));
            }
        }
        count
    }
}
