//! Signs packed 64 to a word, so that an inner product is a population count.

const WORD_BITS: usize = u64::BITS as usize;

/// Packs one bit an entry, least significant first. The unused bits of the last word are zero.
pub(crate) fn pack<Entry>(entries: &[Entry], bit: impl Fn(&Entry) -> bool) -> Vec<u64> {
    let pack_word = |chunk: &[Entry]| {
        chunk.iter().rev().fold(0, |word, entry| word << 1 | u64::from(bit(entry)))
    };
    entries.chunks(WORD_BITS).map(pack_word).collect()
}

/// A ±1 row of a matrix.
pub(crate) struct PackedRow {
    len: usize,
    words: Vec<u64>,
}

impl PackedRow {
    pub(crate) fn new(signs: &[i8]) -> Self {
        Self { len: signs.len(), words: pack(signs, |&sign| sign < 0) }
    }

    /// The inner product with a row of the same length.
    pub(crate) fn dot(&self, other: &Self) -> i64 {
        let differing = self.words.iter().zip(&other.words).map(|(left, right)| left ^ right);
        self.len as i64 - 2 * differing.map(|bits| i64::from(bits.count_ones())).sum::<i64>()
    }
}

/// A ±1 sequence packed twice in a row, so that every shift of it is a window of bits.
pub(crate) struct PackedCycle {
    len: usize,
    doubled: Vec<u64>,
}

impl PackedCycle {
    pub(crate) fn new(signs: &[i8]) -> Self {
        let mut doubled = pack(&signs.repeat(2), |&sign| sign < 0);
        // A window reads one word past its last.
        doubled.push(0);
        Self { len: signs.len(), doubled }
    }

    /// The PAF at a shift below the length: agreements minus disagreements with the shifted copy.
    pub(crate) fn paf(&self, shift: usize) -> i64 {
        let (first_word, offset) = (shift / WORD_BITS, shift % WORD_BITS);
        let differing = |word: usize| {
            let low = u128::from(self.doubled[first_word + word]);
            let high = u128::from(self.doubled[first_word + word + 1]);
            self.doubled[word] ^ ((high << WORD_BITS | low) >> offset) as u64
        };
        let last_word = (self.len - 1) / WORD_BITS;
        let unused_bits = (last_word + 1) * WORD_BITS - self.len;
        let disagreements: i64 = (0..last_word)
            .map(differing)
            .chain([differing(last_word) << unused_bits])
            .map(|bits| i64::from(bits.count_ones()))
            .sum();
        self.len as i64 - 2 * disagreements
    }
}
