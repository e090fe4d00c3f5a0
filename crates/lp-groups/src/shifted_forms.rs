//! The least of all shifts of some sequences, under each of many automorphisms.

use itertools::iproduct;
use lp_core::AbelianGroup;

const WORD_BITS: usize = u64::BITS as usize;

/// For the candidates of one word, the high bit and the low bit of an entry.
type EntryBits = [u64; 2];

/// Every shift of some sequences of exponents of i over one group. Each such *candidate* has a bit in a bit set, in
/// which each sequence has words of its own.
pub(crate) struct ShiftedForms<'a> {
    group: &'a AbelianGroup,
    forms: Vec<Vec<u8>>,
    /// The words of each form.
    words: usize,
    /// The bit set of the candidates that have had the least entries so far.
    least: Vec<u64>,
    /// For each word of that set, the entries at the latest place.
    latest: Vec<EntryBits>,
    table: Table,
}

/// Where the entries of the candidates at one place come from.
enum Table {
    /// Over the residues they are a window of the form, which is packed twice in a row.
    Doubled(Vec<EntryBits>),
    /// They are held for each place and word, if many automorphisms repay that.
    ByPlace(Vec<EntryBits>),
    None,
}

impl<'a> ShiftedForms<'a> {
    /// The shifts of `forms`, prepared for about this number of automorphisms.
    pub(crate) fn new(group: &'a AbelianGroup, forms: Vec<Vec<u8>>, automorphisms: usize) -> Self {
        let (order, words) = (group.order(), group.order().div_ceil(WORD_BITS));
        let count = forms.len() * words;
        let (least, latest) = (vec![0; count], vec![[0; 2]; count]);
        let mut shifted = Self { group, forms, words, least, latest, table: Table::None };
        shifted.take_all();
        if group.is_residues() {
            let mut doubled = vec![[0; 2]; 2 * count];
            for (packed, form) in doubled.chunks_mut(2 * words).zip(&shifted.forms) {
                for (packed, entries) in packed.iter_mut().zip(form.repeat(2).chunks(WORD_BITS)) {
                    *packed = entries.iter().rfold([0; 2], |[high, low], &entry| {
                        [high << 1 | u64::from(entry >> 1), low << 1 | u64::from(entry & 1)]
                    });
                }
            }
            shifted.table = Table::Doubled(doubled);
        } else if automorphisms > order {
            let places = iproduct!(0..order, 0..shifted.forms.len(), 0..words);
            shifted.table = Table::ByPlace(
                places.map(|(place, form, word)| shifted.entries(place, form, word)).collect(),
            );
        }
        shifted
    }

    /// The entries of the least candidate, after an automorphism. Each costs time only when it is read, so a
    /// comparison ends at the first difference.
    pub(crate) fn least_image(&mut self, automorphism: &[u16]) -> impl Iterator<Item = u8> {
        self.take_all();
        let mut only: Option<(usize, usize)> = None;
        automorphism.iter().map(move |&place| match only {
            Some((form, shift)) => self.forms[form][self.group.sum(place.into(), shift)],
            None => {
                let entry = self.keep_least_at(place.into());
                only = self.only_candidate();
                entry
            }
        })
    }

    fn take_all(&mut self) {
        self.least.fill(u64::MAX);
        let unused = self.words * WORD_BITS - self.group.order();
        self.least
            .iter_mut()
            .skip(self.words - 1)
            .step_by(self.words)
            .for_each(|last| *last >>= unused);
    }

    /// Keeps the candidates with the least entry at a place, and returns that entry.
    fn keep_least_at(&mut self, place: usize) -> u8 {
        for form in 0..self.forms.len() {
            for word in 0..self.words {
                self.latest[form * self.words + word] = self.entries(place, form, word);
            }
        }
        (0..2).fold(0, |entry, bit| {
            let clear = self
                .least
                .iter()
                .zip(&self.latest)
                .fold(0, |any, (least, bits)| any | least & !bits[bit]);
            let dropped = if clear == 0 { 0 } else { u64::MAX };
            self.least
                .iter_mut()
                .zip(&self.latest)
                .for_each(|(least, bits)| *least &= !(bits[bit] & dropped));
            entry << 1 | u8::from(clear == 0)
        })
    }

    /// The form and the shift of the least candidate, once it is the only one.
    fn only_candidate(&self) -> Option<(usize, usize)> {
        let mut held = self.least.iter().enumerate().filter(|(_, word)| **word != 0);
        let (index, word) =
            held.next().filter(|(_, word)| word.is_power_of_two() && held.next().is_none())?;
        Some((index / self.words, index % self.words * WORD_BITS + word.trailing_zeros() as usize))
    }

    /// The entries at a place of the candidates in one word of a form. Those that are not among the least may be wrong.
    #[inline]
    fn entries(&self, place: usize, form: usize, word: usize) -> EntryBits {
        let index = form * self.words + word;
        match &self.table {
            Table::Doubled(doubled) => {
                let first = 2 * form * self.words + word + place / WORD_BITS;
                let both = |bit: usize| {
                    u128::from(doubled[first + 1][bit]) << WORD_BITS
                        | u128::from(doubled[first][bit])
                };
                [0, 1].map(|bit| (both(bit) >> (place % WORD_BITS)) as u64)
            }
            Table::ByPlace(table) => table[place * self.least.len() + index],
            Table::None => {
                let ([mut high, mut low], mut rest) = ([0; 2], self.least[index]);
                while rest != 0 {
                    let bit = rest.trailing_zeros() as usize;
                    let entry =
                        u64::from(self.forms[form][self.group.sum(place, word * WORD_BITS + bit)]);
                    (high, low, rest) =
                        (high | entry >> 1 << bit, low | (entry & 1) << bit, rest & (rest - 1));
                }
                [high, low]
            }
        }
    }
}
