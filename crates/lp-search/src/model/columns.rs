//! The ways to fill the entries of a sequence that add up to one entry of its compression.

use lp_space::Orbit;

use super::Level;

/// The most orbits in a column whose fillings are listed.
const MAX_ORBITS: usize = 11;

/// The orbits of the sequences above one orbit of a compression.
#[derive(Debug)]
pub(crate) struct Column {
    /// Where the compression has this column's sum.
    pub(crate) residue: usize,
    pub(crate) orbits: Vec<usize>,
    /// For each sum, from the least, its fillings. Bit `i` of one is the choice for orbit `i`.
    pub(crate) fillings: Vec<Vec<u16>>,
}

impl Column {
    /// The columns in the order of the compression's orbits; `None` if one has too many fillings.
    pub(crate) fn all(top: &Level, below: &Level) -> Option<Vec<Self>> {
        let m = top.n / below.n;
        let column = |(index, own): (usize, &Orbit)| {
            let is_above =
                |&orbit: &usize| below.orbit_of[top.orbits[orbit].residues[0] % below.n] == index;
            let orbits: Vec<usize> = (0..top.orbits.len()).filter(is_above).collect();
            if orbits.len() > MAX_ORBITS {
                return None;
            }
            let fillings = vec![Vec::new(); m + 1];
            let mut column = Self { residue: own.residues[0], orbits, fillings };
            for filling in 0..1 << column.orbits.len() {
                let total: i16 = column.entries(top, filling).map(|(_, value)| value).sum();
                let index = column.index_of(total / own.residues.len() as i16);
                column.fillings[index].push(filling);
            }
            Some(column)
        };
        below.orbits.iter().enumerate().map(column).collect()
    }

    /// Where the fillings with this sum stand.
    #[inline(always)]
    pub(crate) fn index_of(&self, sum: i16) -> usize {
        (self.fillings.len() - 1).wrapping_add_signed(sum.into()) / 2
    }

    /// The fillings that a compression allows.
    #[inline(always)]
    pub(crate) fn fillings_of(&self, compression: &[i16]) -> &[u16] {
        &self.fillings[self.index_of(compression[self.residue])]
    }

    /// Each orbit with the number of its value.
    pub(crate) fn choices(&self, filling: u16) -> impl Iterator<Item = (usize, usize)> {
        let choice = move |(bit, &orbit)| (orbit, usize::from(filling) >> bit & 1usize);
        self.orbits.iter().enumerate().map(choice)
    }

    /// Each residue with its entry.
    pub(crate) fn entries(&self, top: &Level, filling: u16) -> impl Iterator<Item = (usize, i16)> {
        self.choices(filling).flat_map(|(orbit, choice)| top.orbits[orbit].entries(choice))
    }

    /// What a filling adds to each orbit of another compression.
    pub(crate) fn shares(&self, top: &Level, other: &Level, filling: u16) -> Vec<i16> {
        let mut shares = vec![0; other.orbits.len()];
        for (orbit, choice) in self.choices(filling) {
            // An orbit covers the one below it evenly.
            let Orbit { residues, values } = &top.orbits[orbit];
            let below = other.orbit_of[residues[0] % other.n];
            shares[below] +=
                values[choice] * (residues.len() / other.orbits[below].residues.len()) as i16;
        }
        shares
    }
}
