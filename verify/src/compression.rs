//! Compressions, and the equations that those of a Legendre pair satisfy.
//!
//! A sequence a of length l = dm has the compression C(x) = a(x) + a(x + d) + ... + a(x + (m - 1)d) of length d. Its
//! entries are odd and at most m in size, and its sum is that of a. PAF_C(s) is the sum of PAF_a over the m shifts
//! that are s modulo d. So the two compressions of a Legendre pair are *complementary*: their PAFs add to -2m at
//! each s but 0, and to 2l - 2(m - 1) at 0. The PAF at 0 is the *norm*, the sum of the squares of the entries.

use std::collections::HashSet;

/// A compression, followed by zeros.
pub type Vector = [i8; 24];

/// The PAF of a compression at the shifts 0 to (d - 1)/2, followed by zeros. PAF(-s) = PAF(s) gives the rest.
pub type Paf = [i16; 16];

/// The compression by the factor m to the odd length d.
#[derive(Clone, Copy)]
pub struct Compression {
    pub d: usize,
    pub m: usize,
}

impl Compression {
    /// What the PAFs of two complementary vectors add to.
    pub fn target(self) -> Paf {
        let (d, m) = (self.d as i16, self.m as i16);
        let mut target = [0; 16];
        target[0] = 2 * d * m - 2 * (m - 1);
        target[1..=self.d / 2].fill(-2 * m);
        target
    }

    /// The greatest norm of a vector that has a partner, since the partner's d entries are odd.
    pub fn greatest_norm(self) -> i16 {
        self.target()[0] - self.d as i16
    }

    pub fn paf(self, vector: &Vector) -> Paf {
        let (d, mut twice, mut paf) = (self.d, [0; 48], [0; 16]);
        twice[..24].copy_from_slice(vector);
        twice[d..d + 24].copy_from_slice(vector);
        for x in 0..d {
            for (sum, &entry) in paf.iter_mut().zip(&twice[x..x + 16]) {
                *sum += i16::from(vector[x]) * i16::from(entry);
            }
        }
        std::array::from_fn(|s| if s <= d / 2 { paf[s] } else { 0 })
    }

    /// Lists the vectors with C(hx) = C(x) and the sum 1, up to the greatest norm, whose entries are ±1 modulo r.
    /// Returns their number, and those that may have a partner in the list. All that do have one are among those.
    pub fn fixed_by(self, h: usize, r: usize) -> (usize, Vec<Vector>) {
        let odd = (-(self.m as i8)..=self.m as i8).step_by(2);
        let entries: Vec<i8> =
            odd.filter(|entry| [1, r as i8 - 1].contains(&entry.rem_euclid(r as i8))).collect();
        let (mut listed, mut keys, mut with_partner) = (0, HashSet::new(), Vec::new());
        self.fill(([0; 24], 0), h, &entries, &mut |vector| {
            listed += 1;
            keys.insert(key(&self.paf(&vector)));
        });
        self.fill(([0; 24], 0), h, &entries, &mut |vector| {
            if keys.contains(&self.key_of_partner(&self.paf(&vector))) {
                with_partner.push(vector);
            }
        });
        (listed, with_partner)
    }

    /// Visits each way to complete a vector in which 0 marks an open place. It comes with its norm so far.
    fn fill(
        self,
        (vector, norm): (Vector, i16),
        h: usize,
        entries: &[i8],
        visit: &mut impl FnMut(Vector),
    ) {
        let Some(open) = vector[..self.d].iter().position(|&entry| entry == 0) else {
            if vector.iter().map(|&entry| i16::from(entry)).sum::<i16>() == 1 {
                visit(vector);
            }
            return;
        };
        for &entry in entries {
            let (mut longer, mut norm, mut x) = (vector, norm, open);
            while longer[x] == 0 {
                longer[x] = entry;
                norm += i16::from(entry).pow(2);
                x = x * h % self.d;
            }
            if norm <= self.greatest_norm() {
                self.fill((longer, norm), h, entries, visit);
            }
        }
    }

    /// The key that the PAF of any partner has.
    pub fn key_of_partner(self, paf: &Paf) -> u64 {
        key(&self.target()).wrapping_sub(key(paf))
    }
}

/// An arbitrary odd number, whose powers combine several numbers into one.
pub const BASE: u64 = 0x2545_f491_4f6c_dd1d;

/// A linear map from lists of numbers to the integers modulo 2^64. Equal lists have equal keys, and the key of a sum
/// is the sum of the keys. Other lists may share a key, which costs a needless check and can lose nothing.
pub fn key(numbers: &[i16; 16]) -> u64 {
    let (mut key, mut power) = (0u64, BASE);
    for &number in numbers {
        key = key.wrapping_add(power.wrapping_mul(number as u64));
        power = power.wrapping_mul(BASE);
    }
    key
}
