//! Finds the places of a key in a list of keys.

use std::iter::successors;

/// The keys with the same [`slot`] make a chain. A link is 1 plus a place in the list, or 0 at the end.
pub struct Table<'a> {
    keys: &'a [u64],
    shift: u32,
    first: Vec<u32>,
    next: Vec<u32>,
}

impl<'a> Table<'a> {
    pub fn new(keys: &'a [u64]) -> Self {
        let count = u32::try_from(keys.len()).expect("fewer than 2^32 keys");
        let bits = (count + 1).ilog2() + 3;
        let (shift, mut first) = (64 - bits, vec![0; 1 << bits]);
        let links = (1..=count).zip(keys);
        let next = links
            .map(|(link, key)| std::mem::replace(&mut first[slot(*key, shift)], link))
            .collect();
        Self { keys, shift, first, next }
    }

    /// Every place at which the list has this key.
    pub fn places_of(&self, key: u64) -> impl Iterator<Item = usize> {
        let place = |link: u32| (link as usize).checked_sub(1);
        let first = place(self.first[slot(key, self.shift)]);
        successors(first, move |&at| place(self.next[at])).filter(move |&at| self.keys[at] == key)
    }
}

/// Spreads the keys evenly over 64 - `shift` bits.
fn slot(key: u64, shift: u32) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize
}
