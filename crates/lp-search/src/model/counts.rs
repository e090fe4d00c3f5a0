//! How many vectors of a level lie above a compression, without listing them.

use super::Level;

/// A count for each norm.
pub(crate) type ByNorm = Vec<f64>;

/// For each column of a compression, the number of its fillings by sum and norm.
pub(crate) struct Counts {
    /// For each orbit of the compression: a place of it, and counts for each sum from `-reach`.
    columns: Vec<(usize, Vec<ByNorm>)>,
    reach: i16,
    norms: usize,
    shifts: f64,
}

impl Counts {
    pub(crate) fn new(level: &Level, below: &Level, side: usize) -> Self {
        let (reach, norms) = (below.factor(), level.total_norm + 1);
        let mut columns = Vec::new();
        for (index, column) in below.layouts[side].orbits.iter().enumerate() {
            // A sum that nothing reaches has no counts.
            let mut counts = vec![ByNorm::new(); 2 * reach + 1];
            counts[reach] = unit(norms);
            let orbits = level.layouts[side].orbits.iter();
            for orbit in orbits.filter(|own| below.orbit_below(level, side, own) == index) {
                let share = (orbit.places.len() / column.places.len()) as isize;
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
            columns.push((column.places[0], counts));
        }
        Self {
            columns,
            reach: reach as i16,
            norms,
            shifts: level.shifts_within(side, below) as f64,
        }
    }

    /// The invariant shifts that keep the compression.
    pub(crate) fn shifts(&self) -> f64 {
        self.shifts
    }

    /// The fillings of one column that have this sum, whatever their norm.
    pub(crate) fn of_column(&self, column: usize, sum: i16) -> f64 {
        self.columns[column].1[(sum + self.reach) as usize].iter().sum()
    }

    /// The vectors with this compression up to shifts, whatever their norm.
    pub(crate) fn total(&self, compression: &[i16]) -> f64 {
        self.above(compression).iter().sum()
    }

    /// The vectors with this compression, up to shifts.
    pub(crate) fn above(&self, compression: &[i16]) -> ByNorm {
        let (mut product, mut next) = (unit(self.norms), unit(self.norms));
        for (place, counts) in &self.columns {
            let column = &counts[(compression[*place] + self.reach) as usize];
            next.fill(0.0);
            for (norm, own) in column.iter().enumerate().filter(|(_, own)| **own > 0.0) {
                next[norm..]
                    .iter_mut()
                    .zip(&product)
                    .for_each(|(sum, others)| *sum += own * others);
            }
            std::mem::swap(&mut product, &mut next);
        }
        product.iter_mut().for_each(|count| *count /= self.shifts);
        product
    }
}

fn unit(norms: usize) -> ByNorm {
    (0..norms).map(|norm| f64::from(norm == 0)).collect()
}
