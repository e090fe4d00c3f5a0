//! The search for the pairs of length 5p with the multiplier h that is -1 modulo 5 and 1 modulo p.
//!
//! Write a sequence as five rows of length p, with a(n) in the row n mod 5 and the column n mod p. Since h fixes it,
//! the rows are u, v, w, w, v. Its compression of length p is C = u + 4t, where t = (v + w)/2 has the entries 0 and ±1.
//! The row u is the *pattern* of C. Now
//!
//! ```text
//! PAF_C(s) = PAF_u(s) + 4 Σ t(x) (u(x + s) + u(x - s)) + 16 PAF_t(s),
//! ```
//!
//! and u(x + s) + u(x - s) is even. So modulo 8 the PAF of C is that of its pattern, which we call its *signature*.
//! The signature of one sequence of a pair thus decides that of the other.
//!
//! Three moves take a pair with the multiplier h to an equivalent one with the multiplier h. So we may assume:
//!
//! 1. The norm of a's compression is at most that of b's, by exchanging the sequences.
//! 2. The signature of a is the least of its decimations, by decimating the columns of both sequences.
//! 3. Each pattern is the least of its shifts and reversals, by shifting or reversing the columns of each sequence
//!    alone. That changes no PAF, and so keeps 1 and 2.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::thread;

use crate::compression::{Compression, Paf, Vector, key};
use crate::lift;
use crate::pair::{self, Pair};
use crate::sieve::Sieve;
use crate::table::Table;

/// The most threads. Each needs up to 2 GB at length 115.
const THREADS: usize = 4;

/// What the search of one signature has met.
#[derive(Default)]
struct Counts {
    /// The compressions of a and of b that were tried, and those that passed the sieve.
    tried: [u64; 2],
    passed: [u64; 2],
    /// The complementary pairs of compressions.
    complementary: u64,
    pairs: Vec<Pair>,
}

/// The canonical pair of each class. The signatures of a are numbered from 0 and dealt out to the parts, of which one
/// is searched. A line is printed for each signature as soon as it is done.
pub fn classes(p: usize, (part, parts): (usize, usize)) -> BTreeSet<Pair> {
    let compression = Compression { d: p, m: 5 };
    let patterns = patterns_by_signature(compression);
    let is_least = |signature: &&Paf| (1..p).all(|g| **signature <= decimated(signature, g, p));
    let signatures: Vec<&Paf> = patterns.keys().filter(is_least).collect();
    println!("  {} signatures of a", signatures.len());

    let queue = Mutex::new(signatures.iter().enumerate().skip(part).step_by(parts));
    let classes = Mutex::new(BTreeSet::new());
    let next = || queue.lock().unwrap().next();
    let work = || {
        while let Some((number, &signature)) = next() {
            let of_b = modulo_8(std::array::from_fn(|s| compression.target()[s] - signature[s]));
            let sides =
                [signature, &of_b].map(|key| patterns.get(key).map_or(&[][..], Vec::as_slice));
            let Counts { tried, passed, complementary, pairs } = join(compression, sides);
            let (sizes, found) = (sides.map(<[_]>::len), pairs.len());
            println!(
                "  signature {number:2}: patterns {sizes:?}, tried {tried:?}, passed {passed:?}, complementary {complementary}, pairs {found}"
            );
            classes.lock().unwrap().extend(pairs.iter().map(pair::canonical));
        }
    };
    // The scope ends only when every thread has, and passes on any panic.
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(THREADS) {
            scope.spawn(work);
        }
    });
    classes.into_inner().unwrap()
}

/// The patterns that a sequence of a pair can have, up to shift and reversal.
fn patterns_by_signature(compression: Compression) -> BTreeMap<Paf, Vec<Vector>> {
    // The sums of the five rows are the compression of length 5. It has a partner, and starts with the sum of u.
    let p = compression.d;
    let (_, row_sums) = Compression { d: 5, m: p }.fixed_by(4, 2);
    let sums: BTreeSet<i8> = row_sums.iter().map(|sums| sums[0]).collect();
    println!("  the sum of a pattern is one of {sums:?}");

    let mut patterns = BTreeMap::<Paf, Vec<Vector>>::new();
    for bits in 0..1u32 << p {
        // A set bit stands for -1.
        let shifted = |bits: u32, by: usize| (bits >> by | bits << (p - by)) & ((1 << p) - 1);
        let reversed = bits.reverse_bits() >> (32 - p);
        if sums.contains(&(p as i8 - 2 * bits.count_ones() as i8))
            && (0..p).all(|by| bits <= shifted(bits, by) && bits <= shifted(reversed, by))
        {
            let u = std::array::from_fn(|x| if x < p { 1 - 2 * (bits >> x & 1) as i8 } else { 0 });
            patterns.entry(modulo_8(compression.paf(&u))).or_default().push(u);
        }
    }
    patterns
}

fn modulo_8(paf: Paf) -> Paf {
    paf.map(|value| value.rem_euclid(8))
}

/// The PAF of the vector x -> C(gx), from that of C.
fn decimated(paf: &Paf, g: usize, p: usize) -> Paf {
    std::array::from_fn(|s| if s <= p / 2 { paf[(g * s % p).min(p - g * s % p)] } else { 0 })
}

/// Finds the complementary compressions that have one of a's patterns and one of b's, and the pairs above them.
fn join(compression: Compression, [patterns_of_a, patterns_of_b]: [&[Vector]; 2]) -> Counts {
    let (sieve, target) = (Sieve::new(compression), compression.target());
    let (mut counts, mut vectors, mut keys) = (Counts::default(), Vec::new(), Vec::new());
    for u in patterns_of_a {
        counts.tried[0] += sieve.sift(u, 0..=target[0] / 2, |of_a| {
            counts.passed[0] += 1;
            keys.push(key(&compression.paf(&of_a)));
            vectors.push(of_a);
        });
    }
    let table = Table::new(&keys);
    for u in patterns_of_b {
        counts.tried[1] += sieve.sift(u, target[0] / 2..=compression.greatest_norm(), |of_b| {
            counts.passed[1] += 1;
            let paf = compression.paf(&of_b);
            for of_a in table.places_of(compression.key_of_partner(&paf)).map(|at| &vectors[at]) {
                let paf_of_a = compression.paf(of_a);
                if (0..16).all(|s| paf_of_a[s] + paf[s] == target[s]) {
                    counts.complementary += 1;
                    counts.pairs.extend(lift::pairs_above([of_a, &of_b], compression.d));
                }
            }
        });
    }
    counts
}
