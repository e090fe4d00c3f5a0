//! How many vectors of a level lie above a compression, without listing them.

use lp_space::Orbit;

use super::Level;

/// A count for each norm.
pub(crate) type ByNorm = Vec<f64>;

/// For each column of a compression, the number of its fillings by sum and norm.
pub(crate) struct Counts {
    /// For each orbit of the compression, a place of it and its counts.
    columns: Vec<(usize, BySum)>,
    norms: usize,
    shifts: f64,
}

/// A row with a count for each norm, for every second sum from the least.
struct BySum {
    least: isize,
    counts: Vec<f64>,
}

impl BySum {
    /// With one more orbit, each of whose values counts `share` times in the sum.
    fn with_orbit(self, orbit: &Orbit, share: isize, norms: usize) -> Self {
        let ends =
            [orbit.values.first(), orbit.values.last()].map(|own| isize::from(*own.unwrap_or(&0)));
        let start = |value: isize| (share * (value - ends[0]) / 2) as usize * norms;
        let mut counts = vec![0.0; self.counts.len() + start(ends[1])];
        for (row, old) in self.counts.chunks(norms).enumerate() {
            let least = old.iter().take_while(|&&own| own == 0.0).count();
            for &value in orbit.values.iter().filter(|&&value| least + orbit.norm(value) < norms) {
                let new = &mut counts[row * norms + start(value.into())..][..norms];
                new[least + orbit.norm(value)..]
                    .iter_mut()
                    .zip(&old[least..])
                    .for_each(|(sum, own)| *sum += own);
            }
        }
        // The outer sums need too great a norm.
        let is_empty = |row: &&[f64]| row.iter().all(|&own| own == 0.0);
        counts.truncate(
            counts.len() - norms * counts.chunks(norms).rev().take_while(is_empty).count(),
        );
        let skipped = counts.chunks(norms).take_while(is_empty).count();
        counts.drain(..skipped * norms);
        Self { least: self.least + share * ends[0] + 2 * skipped as isize, counts }
    }

    /// Empty for a sum that nothing reaches.
    fn row(&self, sum: i16, norms: usize) -> &[f64] {
        let offset = usize::try_from(isize::from(sum) - self.least).ok().filter(|own| own % 2 == 0);
        offset.and_then(|own| self.counts.chunks(norms).nth(own / 2)).unwrap_or(&[])
    }
}

impl Counts {
    pub(crate) fn new(level: &Level, below: &Level, side: usize) -> Self {
        let norms = level.total_norm + 1;
        let column = |(index, column): (usize, &Orbit)| {
            let orbits = level.layouts[side].orbits.iter();
            let orbits = orbits.filter(|own| below.orbit_below(level, side, own) == index);
            let counts = orbits.fold(BySum { least: 0, counts: unit(norms) }, |counts, orbit| {
                counts.with_orbit(orbit, (orbit.places.len() / column.places.len()) as isize, norms)
            });
            (column.places[0], counts)
        };
        let columns = below.layouts[side].orbits.iter().enumerate().map(column).collect();
        Self { columns, norms, shifts: level.shifts_within(side, below) as f64 }
    }

    /// The invariant shifts that keep the compression.
    pub(crate) fn shifts(&self) -> f64 {
        self.shifts
    }

    /// The fillings of one column that have this sum, whatever their norm.
    pub(crate) fn of_column(&self, column: usize, sum: i16) -> f64 {
        self.columns[column].1.row(sum, self.norms).iter().sum()
    }

    /// The vectors with this compression up to shifts, whatever their norm.
    pub(crate) fn total(&self, compression: &[i16]) -> f64 {
        self.above(compression).iter().sum()
    }

    /// The vectors with this compression, up to shifts.
    pub(crate) fn above(&self, compression: &[i16]) -> ByNorm {
        let (mut product, mut next) = (unit(self.norms), unit(self.norms));
        for (place, counts) in &self.columns {
            let column = counts.row(compression[*place], self.norms);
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
