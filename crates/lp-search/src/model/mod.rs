//! The tables that say what is searched for: the kind of pair, and the compressions of each length.

mod columns;
mod counts;
mod level;
mod task;
pub(crate) mod vector;

pub(crate) use self::columns::Column;
pub(crate) use self::counts::{ByNorm, Counts};
pub(crate) use self::level::Level;
pub(crate) use self::task::{Symmetry, Task};
pub(crate) use self::vector::Vector;

/// What makes two sequences a pair. The engine learns it from here, through its [`Level`]s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    /// The entries of a sequence, in ascending order.
    pub(crate) alphabet: [i16; 2],
    /// What the two PAFs add to at every nonzero shift.
    pub(crate) paf_sum: i32,
    /// The sum of each sequence. As it is 1, exactly one shift of a sequence has centroid 0.
    pub(crate) sum: i16,
}

impl Kind {
    pub(crate) const LEGENDRE: Self = Self { alphabet: [-1, 1], paf_sum: -2, sum: 1 };

    /// What the two PSDs add to at every nonzero frequency.
    pub(crate) fn psd_bound(self, l: usize) -> usize {
        (2 * l).wrapping_add_signed(-self.paf_sum as isize)
    }

    /// What the PAFs of two complementary compressions of length `n` add to.
    pub(crate) fn paf_sum_at(self, shift: usize, l: usize, n: usize) -> i32 {
        self.paf_sum * (l / n) as i32 + if shift == 0 { self.psd_bound(l) as i32 } else { 0 }
    }

    /// How far the PAF of a compression of a sequence of length `l` is above half of what a pair's
    /// two PAFs add to. Two vectors are complementary exactly when their excesses are opposite, and
    /// the excess of a compression is the compression of the excess.
    pub(crate) fn excess(self, vector: &[i16], l: usize) -> Vector {
        let (n, pafs) = (vector.len(), vector::paf_sum(&[vector]));
        let [peak, off_peak] = [0, 1].map(|shift| (self.paf_sum_at(shift, l, n) / 2) as i16);
        (0..n)
            .map(|shift| pafs[shift.min(n - shift)] - if shift == 0 { peak } else { off_peak })
            .collect()
    }
}
