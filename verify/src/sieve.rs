//! Lists the compressions with a given pattern, and drops only those whose DFT is certainly too large.
//!
//! The PSDs of two complementary compressions add to 2l + 2 at each frequency but 0, and no PSD is negative.
//! So the DFT of each lies in the disc of radius √(2l + 2). The sieve computes SCALE times the DFT in integers,
//! from roots of unity that are each off by less than 1. That sum is off by less than Σ|C(x)|. A vector is dropped
//! only if the sum lies outside the disc by more than that.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::compression::{Compression, Vector};

/// As Σ|C(x)| ≤ 115, every computed DFT is below 115 · 257 < 2^15 in size, and fits an `i16`.
const SCALE: i32 = 256;

/// The frequencies 1 to (p - 1)/2 are tested, and the others are their conjugates.
const FREQUENCIES: usize = 11;

/// So many vectors are tested together, for which the compiler can use vector instructions.
const LANES: usize = 128;

/// The real and the imaginary part at each frequency.
type Dft<T> = [[T; 2]; FREQUENCIES];

/// The entries of a compression in half of the columns, with 0 elsewhere.
#[derive(Clone, Copy, Default)]
struct Half {
    entries: Vector,
    dft: Dft<i16>,
}

pub struct Sieve {
    p: usize,
    /// SCALE · exp(2πij/p) for each j, rounded.
    roots: Vec<[i16; 2]>,
    /// (radius + bound of the error)², in units of 2^16 and rounded down.
    limit: i16,
}

impl Sieve {
    pub fn new(compression: Compression) -> Self {
        let p = compression.d;
        let radius = (SCALE * SCALE * (10 * p as i32 + 2)).isqrt() + 1;
        // By Cauchy and Schwarz, Σ|C(x)| is at most the root of p times the norm.
        let error = (p as i32 * i32::from(compression.greatest_norm())).isqrt() + 1;
        Self {
            p,
            roots: (0..p).map(|j| root_of_unity(j, p)).collect(),
            limit: ((radius + error).pow(2) >> 16) as i16,
        }
    }

    /// Tries every vector u + 4t with the sum 1 and one of the norms, and visits those that pass. Returns how many
    /// it tried. Each is the sum of two halves, one in the first columns and one in the others.
    pub fn sift(
        &self,
        u: &Vector,
        norms: RangeInclusive<i16>,
        mut visit: impl FnMut(Vector),
    ) -> u64 {
        let columns = [0..self.p / 2, self.p / 2..self.p];
        let [lefts, rights] = columns.map(|columns| self.halves(u, columns, *norms.end()));
        let mut tried = 0;
        for (&(sum, norm), rights) in &rights {
            let wanted = (1 - sum, norms.start() - norm)..=(1 - sum, norms.end() - norm);
            for block in rights.chunks(LANES) {
                let mut dfts = [[[0; LANES]; 2]; FREQUENCIES];
                for (lane, right) in block.iter().enumerate() {
                    (0..FREQUENCIES)
                        .for_each(|k| [dfts[k][0][lane], dfts[k][1][lane]] = right.dft[k]);
                }
                for left in lefts.range(wanted.clone()).flat_map(|(_, lefts)| lefts) {
                    tried += block.len() as u64;
                    let greatest = greatest_psds(&left.dft[..self.p / 2], &dfts);
                    if greatest.iter().fold(i16::MAX, |least, &psd| least.min(psd)) > self.limit {
                        continue;
                    }
                    for (right, _) in
                        block.iter().zip(greatest).filter(|&(_, psd)| psd <= self.limit)
                    {
                        visit(std::array::from_fn(|x| left.entries[x] + right.entries[x]));
                    }
                }
            }
        }
        tried
    }

    /// All halves of the vectors u + 4t in some columns, up to a norm, by their sum and their norm.
    fn halves(
        &self,
        u: &Vector,
        columns: impl Iterator<Item = usize>,
        greatest_norm: i16,
    ) -> BTreeMap<(i16, i16), Vec<Half>> {
        let mut groups = BTreeMap::from([((0, 0), vec![Half::default()])]);
        for x in columns {
            let mut longer = BTreeMap::<_, Vec<Half>>::new();
            for entry in [u[x] - 4, u[x], u[x] + 4] {
                let term: Dft<i16> = std::array::from_fn(|k| {
                    self.roots[(k + 1) * x % self.p].map(|part| part * i16::from(entry))
                });
                let with_entry = |&(mut half): &Half| {
                    half.entries[x] = entry;
                    half.dft = std::array::from_fn(|k| [0, 1].map(|i| half.dft[k][i] + term[k][i]));
                    half
                };
                for (&(sum, norm), halves) in &groups {
                    let (sum, norm) = (sum + i16::from(entry), norm + i16::from(entry * entry));
                    if norm <= greatest_norm {
                        longer
                            .entry((sum, norm))
                            .or_default()
                            .extend(halves.iter().map(with_entry));
                    }
                }
            }
            groups = longer;
        }
        groups
    }
}

/// For one DFT added to each of several others, the greatest squared size over the frequencies, in units of
/// 2^16. Both squares are rounded down, so the result exceeds the limit only if the exact size does.
fn greatest_psds(left: &[[i16; 2]], rights: &Dft<[i16; LANES]>) -> [i16; LANES] {
    let square = |x: i16| ((i32::from(x) * i32::from(x)) >> 16) as i16;
    let mut greatest = [0; LANES];
    for (left, right) in left.iter().zip(rights) {
        for lane in 0..LANES {
            let (real, imaginary) = (left[0] + right[0][lane], left[1] + right[1][lane]);
            greatest[lane] = greatest[lane].max(square(real) + square(imaginary));
        }
    }
    greatest
}

/// SCALE · exp(2πij/p), with each part rounded, from 60 terms of the power series in units of 10^-15.
///
/// The angle is off by less than 3 units. Each term's rounding adds less than 1 unit, which the later terms multiply by
/// less than exp(2π) < 536. The omitted terms are below 1 unit. So a part is off by less than 10^-10 before it is
/// scaled, and by less than 0.51 in the end. The complex number is off by less than 0.51 · √2 < 1.
pub fn root_of_unity(j: usize, p: usize) -> [i16; 2] {
    const ONE: i128 = 1_000_000_000_000_000;
    const PI: i128 = 3_141_592_653_589_793;
    let (angle, mut term, mut parts) = (2 * PI * j as i128 / p as i128, ONE, [0; 2]);
    for n in 0..60 {
        // The powers of i are 1, i, -1, -i.
        parts[n % 2] += if n % 4 < 2 { term } else { -term };
        term = term * angle / (ONE * (n as i128 + 1));
    }
    parts.map(|part| (part * i128::from(SCALE) + ONE / 2).div_euclid(ONE) as i16)
}
