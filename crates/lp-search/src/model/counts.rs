//! How many vectors of a level lie above a compression, without listing them.

use super::Level;

/// A count for each norm.
pub(crate) type ByNorm = Vec<f64>;

/// For each column of a compression, the number of its fillings by sum and norm.
pub(crate) struct Counts {
    /// For each orbit of the compression: a residue of it, and counts for each sum from `-reach`.
    columns: Vec<(usize, Vec<ByNorm>)>,
    reach: i16,
    norms: usize,
    shifts: f64,
}

impl Counts {
    pub(crate) fn new(level: &Level, below: &Level) -> Self {
        let (reach, norms) = (level.l / below.n, level.total_norm + 1);
        let mut columns = Vec::new();
        for (index, column) in below.orbits.iter().enumerate() {
            // A sum that nothing reaches has no counts.
            let mut counts = vec![ByNorm::new(); 2 * reach + 1];
            counts[reach] = unit(norms);
            let above =
                level.orbits.iter().filter(|o| below.orbit_of[o.residues[0] % below.n] == index);
            for orbit in above {
                let share = (orbit.residues.len() / column.residues.len()) as isize;
                let mut next = vec![ByNorm::new(); counts.len()];
                for (sum, counts) in
                    counts.iter().enumerate().filter(|(_, counts)| !counts.is_empty())
                {
                    for &value in &orbit.values {
                        let target = &mut next[sum.wrapping_add_signed(share * isize::from(value))];
                        target.resize(norms, 0.0);
                        let shifted = target[orbit.norm(value)..].iter_mut();
                        shifted.zip(counts).for_each(|(total, count)| *total += count);
                    }
                }
                counts = next;
            }
            columns.push((column.residues[0], counts));
        }
        Self { columns, reach: reach as i16, norms, shifts: level.shifts_within(below.n) as f64 }
    }

    /// The fillings of one column that have this sum, whatever their norm.
    pub(crate) fn of_column(&self, column: usize, sum: i16) -> f64 {
        self.columns[column].1[(sum + self.reach) as usize].iter().sum()
    }

    /// The vectors with this compression and centroid 0, whatever their norm.
    pub(crate) fn total(&self, compression: &[i16]) -> f64 {
        self.above(compression).iter().sum()
    }

    /// The vectors with this compression and centroid 0.
    pub(crate) fn above(&self, compression: &[i16]) -> ByNorm {
        let mut product = unit(self.norms);
        for (residue, counts) in &self.columns {
            let column = &counts[(compression[*residue] + self.reach) as usize];
            for norm in (0..self.norms).rev() {
                let terms = column.iter().zip(product[..=norm].iter().rev());
                product[norm] = terms.map(|(own, others)| own * others).sum();
            }
        }
        product.iter_mut().for_each(|count| *count /= self.shifts);
        product
    }
}

fn unit(norms: usize) -> ByNorm {
    (0..norms).map(|norm| f64::from(norm == 0)).collect()
}
