//! How many vectors of a level lie above a compression, without listing them.

use crate::level::Level;

/// A count for each energy.
pub(crate) type ByEnergy = Vec<f64>;

/// For each column of a compression, the number of its fillings by sum and energy.
pub(crate) struct Counts {
    /// For each orbit of the compression: a residue of it, and counts for each sum from `-reach`.
    columns: Vec<(usize, Vec<ByEnergy>)>,
    reach: i16,
    energies: usize,
    shifts: f64,
}

impl Counts {
    pub(crate) fn new(level: &Level, below: &Level) -> Self {
        let (reach, energies) = (level.l / below.n, level.total_energy + 1);
        let mut columns = Vec::new();
        for (index, column) in below.orbits.iter().enumerate() {
            // A sum that nothing reaches has no counts.
            let mut counts = vec![ByEnergy::new(); 2 * reach + 1];
            counts[reach] = unit(energies);
            let above =
                level.orbits.iter().filter(|o| below.orbit_of[o.residues[0] % below.n] == index);
            for orbit in above {
                let share = (orbit.residues.len() / column.residues.len()) as isize;
                let mut next = vec![ByEnergy::new(); counts.len()];
                for (sum, counts) in
                    counts.iter().enumerate().filter(|(_, counts)| !counts.is_empty())
                {
                    for &value in &orbit.values {
                        let target = &mut next[sum.wrapping_add_signed(share * isize::from(value))];
                        target.resize(energies, 0.0);
                        let shifted = target[orbit.energy(value)..].iter_mut();
                        shifted.zip(counts).for_each(|(total, count)| *total += count);
                    }
                }
                counts = next;
            }
            columns.push((column.residues[0], counts));
        }
        Self { columns, reach: reach as i16, energies, shifts: level.shifts_within(below.n) as f64 }
    }

    /// The vectors with this compression and centroid 0.
    pub(crate) fn above(&self, compression: &[i16]) -> ByEnergy {
        let mut product = unit(self.energies);
        for (residue, counts) in &self.columns {
            let column = &counts[(compression[*residue] + self.reach) as usize];
            for energy in (0..self.energies).rev() {
                let terms = column.iter().zip(product[..=energy].iter().rev());
                product[energy] = terms.map(|(own, others)| own * others).sum();
            }
        }
        product.iter_mut().for_each(|count| *count /= self.shifts);
        product
    }
}

fn unit(energies: usize) -> ByEnergy {
    (0..energies).map(|energy| f64::from(energy == 0)).collect()
}
