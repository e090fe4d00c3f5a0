//! Finds every Legendre pair of length l = 5p that a multiplier h of prime order fixes, for a prime p up to 23.
//!
//! Both sequences are taken to have the sum 1 and to satisfy a(hn) = a(n). README.md says why that loses no pair.
//! Read the files in this order: `compression`, `table`, `search`, `sieve`, `lift`, `pair`.
//! The program has no floating-point number.

mod compression;
mod lift;
mod pair;
mod search;
mod sieve;
mod table;
#[cfg(test)]
mod tests;

use std::env;
use std::process::ExitCode;

use compression::Compression;

const USAGE: &str = "usage: verify LENGTH [MULTIPLIER [I N]]
The length is 15, 35, 55, 65, 85, 95 or 115. A multiplier is a unit of prime order, from 2 to LENGTH - 1.
Without one, every subgroup of prime order is taken in turn. With I and N, only part I of N is searched, from 0.
Exit status: 0 a pair was found, 1 proved that there is none, 2 bad input, 3 undecided, as after one part.";

fn main() -> ExitCode {
    let numbers: Result<Vec<usize>, _> = env::args().skip(1).map(|word| word.parse()).collect();
    let is_length = |l: usize| [3, 7, 11, 13, 17, 19, 23].iter().any(|p| l == 5 * p);
    let is_multiplier = |h: usize, l: usize| is_length(l) && h < l && is_prime(powers(h, l).len());
    let (l, multipliers, part) = match *numbers.unwrap_or_default() {
        [l] if is_length(l) => (l, generators_of_prime_order(l), (0, 1)),
        [l, h] if is_multiplier(h, l) => (l, vec![h], (0, 1)),
        [l, h, i, n] if is_multiplier(h, l) && i < n => (l, vec![h], (i, n)),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let counts = Vec::from_iter(multipliers.iter().map(|&h| count_classes(l, h, part)));
    let (status, verdict) = match part {
        _ if counts.iter().any(|&count| count > Some(0)) => (0, "a Legendre pair exists".into()),
        _ if counts.contains(&None) => (3, "undecided".into()),
        (_, 1) => (1, "no Legendre pair exists".into()),
        (i, n) => (3, format!("no Legendre pair in part {i} of {n}")),
    };
    println!("length {l} with a multiplier from {multipliers:?}: {verdict}");
    ExitCode::from(status)
}

/// Prints and counts the classes of the pairs that h fixes, in part I of N. `None` if this program cannot tell.
fn count_classes(l: usize, h: usize, part: (usize, usize)) -> Option<usize> {
    let p = l / 5;
    println!("length {l}, multiplier {h}, which is {} modulo 5 and {} modulo {p}", h % 5, h % p);
    if h % p != 1 {
        let is_refuted = |d: usize, r: usize| {
            let (listed, with_partner) = Compression { d, m: l / d }.fixed_by(h, r);
            println!(
                "  {listed} compressions of length {d}, of which {} may have a partner",
                with_partner.len()
            );
            with_partner.is_empty()
        };
        // If h has an odd order r, it is 1 modulo 5. Of the p places with one residue modulo 5 it fixes one, and puts
        // the others in orbits of r. So the entries of the compression of length 5 are ±1 modulo r. Any entry is odd.
        let r = powers(h, l).len();
        return (r > 2 && is_refuted(5, r) || is_refuted(p, 2)).then_some(0);
    }
    // The order of h is prime, so h is -1 modulo 5.
    let classes = search::classes(p, part);
    println!("  classes: {}", classes.len());
    for [a, b] in &classes {
        println!("  {} {}", pair::signs(a), pair::signs(b));
    }
    Some(classes.len())
}

/// The least generator of each subgroup of prime order of the units modulo l.
fn generators_of_prime_order(l: usize) -> Vec<usize> {
    let is_least_generator = |&h: &usize| {
        let subgroup = powers(h, l);
        is_prime(subgroup.len()) && subgroup.iter().all(|&g| g == 1 || g >= h)
    };
    (2..l).filter(is_least_generator).collect()
}

/// The powers h, h², ..., 1 modulo l, or nothing if h is no unit.
fn powers(h: usize, l: usize) -> Vec<usize> {
    let mut powers = vec![h];
    while powers.len() < l {
        match powers[powers.len() - 1] {
            1 => return powers,
            last => powers.push(last * h % l),
        }
    }
    Vec::new()
}

fn is_prime(n: usize) -> bool {
    n >= 2 && (2..n).all(|divisor| !n.is_multiple_of(divisor))
}
