//! The wanted values, in the order of a walk.

use super::LOW;

/// Targets in groups that differ only in their low coordinates.
#[derive(Default)]
pub struct Targets {
    bits: usize,
    entries: Vec<Target>,
    /// The coordinates that each group shares, and its entries.
    groups: Vec<(u32, std::ops::Range<usize>)>,
    starts: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    pub(super) index: u32,
    /// The 16 values, twice, since a word of 32 bits is quicker to spread over a register.
    pub(super) values: u32,
    pub(super) low: u8,
}

impl Targets {
    /// Takes the coordinates and the values of each target. The time and memory grow with the largest coordinates.
    pub fn load(&mut self, all: impl ExactSizeIterator<Item = (u32, u16)> + Clone) {
        let used = all.clone().fold(0, |bits, (coordinates, _)| bits | coordinates);
        self.bits = (u32::BITS - used.leading_zeros()) as usize;
        self.starts.clear();
        self.starts.resize((used >> LOW) as usize + 2, 0);
        all.clone()
            .for_each(|(coordinates, _)| self.starts[(coordinates >> LOW) as usize + 1] += 1);
        self.groups.clear();
        for group in 0..self.starts.len() - 1 {
            self.starts[group + 1] += self.starts[group];
            let entries = self.starts[group]..self.starts[group + 1];
            self.groups.extend((!entries.is_empty()).then_some(((group << LOW) as u32, entries)));
        }
        self.entries.resize(all.len(), Target::default());
        for (index, (coordinates, values)) in (0..).zip(all) {
            let (next, low) =
                (&mut self.starts[(coordinates >> LOW) as usize], coordinates % (1 << LOW));
            self.entries[*next] =
                Target { index, values: u32::from(values) * 0x1_0001, low: low as u8 };
            *next += 1;
        }
    }

    /// How many coordinates they give: all up to the last that is 1 in some target.
    pub fn bits(&self) -> usize {
        self.bits
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> impl Iterator<Item = (u32, &[Target])> {
        self.groups.iter().map(|(shared, entries)| (*shared, &self.entries[entries.clone()]))
    }
}
