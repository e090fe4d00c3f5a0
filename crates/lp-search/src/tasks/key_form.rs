//! The patterns that have a given key, where the key is the parities of a pattern's PAF.

use std::array::from_fn;

use itertools::Itertools;

use super::pattern_moves::PatternMoves;
use crate::error::SearchError;
use crate::pool::ThreadContext;

/// Systems of equations that are solved side by side, in the lanes of a vector.
const SYSTEMS: usize = 8;

/// The cycles of one elimination, and of each pattern that it gives.
const SYSTEM_CYCLES: f64 = 140.0;
const PATTERN_CYCLES: f64 = 40.0;

/// The key is a quadratic form in the pattern, over the field of two elements.
///
/// The product of any two symmetric patterns is zero. So among the patterns that differ by a
/// symmetric one the key is affine, and one elimination finds those that have a given key.
pub(crate) struct KeyForm {
    /// The key of each pattern with one bit, on the diagonal, and the product of each two beside it.
    products: Vec<Vec<u32>>,
    /// Each orbit with its negative, if that is no lesser.
    mirrors: Vec<[usize; 2]>,
    key_bits: usize,
}

impl KeyForm {
    /// `mirrors` has the orbit of each orbit's negatives. Unless a pattern and a key fit one word together, the orbits
    /// must be in their [best order](Self::best_order).
    pub(crate) fn new(mirrors: &[usize], key_bits: usize, key_of: impl Fn(u64) -> u32) -> Self {
        let singles = (0..mirrors.len()).map(|orbit| key_of(1 << orbit)).collect_vec();
        let mut products = vec![singles.clone(); singles.len()];
        for (i, j) in (0..singles.len()).tuple_combinations() {
            let product = key_of(1 << i | 1 << j) ^ singles[i] ^ singles[j];
            (products[i][j], products[j][i]) = (product, product);
        }
        let mirrors = mirrors.iter().copied().enumerate().filter(|(i, j)| i <= j);
        Self { products, mirrors: mirrors.map(Into::into).collect(), key_bits }
    }

    /// Some orbits in this order: the lesser of each two that are each other's negatives, those that are their own,
    /// and then the negatives of the first.
    pub(crate) fn best_order(orbits: &[usize], mirrors: &[usize]) -> Vec<usize> {
        let lesser = orbits.iter().copied().filter(|&orbit| orbit < mirrors[orbit]);
        let alone = orbits.iter().copied().filter(|&orbit| orbit == mirrors[orbit]);
        lesser.clone().chain(alone).chain(lesser.map(|orbit| mirrors[orbit])).collect()
    }

    /// Whether a form can have these orbits, in their best order, and so many bits in a key.
    pub(crate) fn fits(mirrors: &[usize], key_bits: usize) -> bool {
        mirrors.len() < 64 && key_bits < 32 && mirrors.len() - Self::pairs(mirrors) + key_bits <= 64
    }

    /// The most bits by which the patterns of a key can be sliced.
    pub(crate) fn most_slice_bits(mirrors: &[usize]) -> usize {
        Self::pairs(mirrors).saturating_sub(SYSTEMS.ilog2() as usize)
    }

    /// The estimated cycles to find the patterns of one key, if they are so many.
    pub(crate) fn cycles(mirrors: &[usize], patterns: f64) -> f64 {
        (1u64 << Self::pairs(mirrors)) as f64 * SYSTEM_CYCLES + patterns * PATTERN_CYCLES
    }

    /// How many orbits are less than their negatives.
    fn pairs(mirrors: &[usize]) -> usize {
        mirrors.iter().enumerate().filter(|&(i, &j)| i < j).count()
    }

    /// The patterns in one slice of those with a key that none of some moves makes less, in ascending order. The slice
    /// is its number and the bits of that. The orbits must be in their best order.
    pub(crate) fn least_patterns(
        &self,
        key: u32,
        slice: (u64, usize),
        moves: &PatternMoves,
        thread: ThreadContext,
    ) -> Result<Vec<u64>, SearchError> {
        let first = self.mirrors.len();
        let [of_first, of_pairs] =
            [first, self.products.len() - first].map(|bits| (1u64 << bits) - 1);
        let kept = moves.least_of(thread.kernel, |least| {
            self.for_each_in_slice(key, slice, thread, |low_bits, unlike| {
                least.push(low_bits & of_first | ((low_bits ^ unlike) & of_pairs) << first)
            })
        });
        Ok(kept?.all)
    }

    /// What setting or clearing a bit adds to a pattern's key.
    fn change(&self, orbit: usize, pattern: u64) -> u32 {
        let (mut rest, mut change) = (pattern | 1 << orbit, 0);
        while rest != 0 {
            change ^= self.products[orbit][rest.trailing_zeros() as usize];
            rest &= rest - 1;
        }
        change
    }

    /// Calls `visit` with every pattern that has the key. A pattern and a key must fit one word together.
    pub(super) fn for_each_pattern(
        &self,
        key: u32,
        thread: ThreadContext,
        mut visit: impl FnMut(u64),
    ) -> Result<(), SearchError> {
        self.for_each_in_slice(key, (0, 0), thread, |pattern, _| visit(pattern))
    }

    /// Calls `visit` for every pattern with the key in one slice. It gets as many low bits of the pattern as fit beside
    /// a key, and a bit for each lesser orbit whose negative has the other bit. A slice fixes the last of those.
    #[inline(always)]
    fn for_each_in_slice(
        &self,
        key: u32,
        (slice, slice_bits): (u64, usize),
        ThreadContext { kernel, watch, .. }: ThreadContext,
        mut visit: impl FnMut(u64, u64),
    ) -> Result<(), SearchError> {
        let (key_bits, key_mask) = (self.key_bits, (1u64 << self.key_bits) - 1);
        // A word is a change of the pattern, above the change of the key that goes with it.
        let word = |pattern: u64, key: u32| pattern << key_bits | u64::from(key);
        let step = |&[i, j]: &[usize; 2], pattern: u64| {
            let second = if i == j { 0 } else { self.change(j, pattern ^ 1 << i) };
            word(1 << i | 1 << j, self.change(i, pattern) ^ second)
        };
        let outer = self.mirrors.iter().filter(|[i, j]| i < j).map(|pair| pair[0]).collect_vec();
        let (outer, fixed) = outer.split_at(outer.len() - slice_bits);
        let (inner, outer) = outer.split_at(outer.len().min(SYSTEMS.ilog2() as usize));
        // Each lane has one system: the symmetric steps, and last its first pattern.
        let starts: [u64; SYSTEMS] = from_fn(|lane| {
            let set = inner.iter().enumerate().filter(|(bit, _)| lane >> bit & 1 == 1);
            let of_slice = fixed.iter().enumerate().filter(|(bit, _)| slice >> bit & 1 == 1);
            set.chain(of_slice).fold(word(0, key), |start, (_, &orbit)| {
                start ^ word(1 << orbit, self.change(orbit, start >> key_bits))
            })
        });
        let steps =
            self.mirrors.iter().map(|pair| starts.map(|start| step(pair, start >> key_bits)));
        let mut systems = steps.chain([starts]).collect_vec();
        let changes = |&orbit: &usize| {
            let steps = self.mirrors.iter().map(|pair| [step(pair, 0) ^ step(pair, 1 << orbit); _]);
            let start = |start: u64| word(1 << orbit, self.change(orbit, start >> key_bits));
            steps.chain([starts.map(start)]).collect_vec()
        };
        let changes = outer.iter().map(changes).collect_vec();

        let (mut words, mut free, mut high) = (systems.clone(), Vec::new(), 0);
        let last = self.mirrors.len();
        lp_sieve::vectorised(
            kernel,
            #[inline(always)]
            || {
                for turn in 1..=1u64 << outer.len() {
                    words.copy_from_slice(&systems);
                    eliminate(&mut words, key_mask);
                    for lane in
                        (0..1 << inner.len()).filter(|&lane| words[last][lane] & key_mask == 0)
                    {
                        free.clear();
                        let steps = words[..last].iter().map(|lanes| lanes[lane]);
                        free.extend(steps.filter(|word| word & key_mask == 0));
                        let mut solution = words[last][lane];
                        for number in 1..=1u64 << free.len() {
                            visit(solution >> key_bits, systems[last][lane] >> key_bits);
                            solution ^= free.get(number.trailing_zeros() as usize).unwrap_or(&0);
                            if number.trailing_zeros() >= 16 {
                                watch.check()?;
                            }
                        }
                    }
                    let bit = turn.trailing_zeros() as usize;
                    let Some(changes) = changes.get(bit) else { break };
                    if bit >= 10 {
                        watch.check()?;
                    }
                    for (system, change) in systems.iter_mut().zip(changes) {
                        *system = from_fn(|lane| system[lane] ^ change[lane]);
                    }
                    let product = self.change(outer[bit], high) ^ self.change(outer[bit], 0);
                    systems[last] = systems[last].map(|word| word ^ u64::from(product));
                    high ^= 1 << outer[bit];
                }
                Ok(())
            },
        )
    }
}

/// In each lane, clears the lowest bit of each word's key from the words after it.
#[inline(always)]
fn eliminate(words: &mut [[u64; SYSTEMS]], key_mask: u64) {
    for at in 1..words.len() {
        let pivots = words[at - 1];
        let bits: [u64; SYSTEMS] =
            from_fn(|lane| pivots[lane] & pivots[lane].wrapping_neg() & key_mask);
        // The compiler cannot count the turns of this loop. So it vectorises each word's lanes, and does not gather.
        let mut later = (1u64 << words.len()) - (1 << at);
        while later != 0 {
            let word = &mut words[later.trailing_zeros() as usize];
            later &= later - 1;
            *word = from_fn(|lane| {
                word[lane] ^ if word[lane] & bits[lane] == 0 { 0 } else { pivots[lane] }
            });
        }
    }
}
