//! The definition of a Legendre pair, and its class.

pub type Pair = [Vec<i8>; 2];

pub fn paf(sequence: &[i8], shift: usize) -> i32 {
    let shifted = sequence[shift..].iter().chain(sequence);
    sequence.iter().zip(shifted).map(|(x, y)| i32::from(x * y)).sum()
}

pub fn is_legendre([a, b]: &Pair) -> bool {
    a.iter().chain(b).all(|entry| entry.abs() == 1)
        && (1..a.len()).all(|s| paf(a, s) + paf(b, s) == -2)
}

/// The greatest image of a pair of length 5p under a shift or a reversal of each sequence, a decimation of both, and
/// their exchange. Two pairs with the sums 1 are equivalent exactly when they have the same.
pub fn canonical(pair: &Pair) -> Pair {
    let l = pair[0].len();
    let greatest = |sequence: &[i8], unit: usize| {
        let image = |(g, shift)| (0..l).map(|n| sequence[(g * n + shift) % l]).collect();
        let moves = (0..l).flat_map(|shift| [(unit, shift), (l - unit, shift)]);
        moves.map(image).max().expect("a shift")
    };
    let units = (1..l).filter(|g| g % 5 != 0 && g % (l / 5) != 0);
    let images = units
        .flat_map(|g| [[0, 1], [1, 0]].map(|order| order.map(|side| greatest(&pair[side], g))));
    images.max().expect("the unit 1")
}

pub fn signs(sequence: &[i8]) -> String {
    sequence.iter().map(|&entry| if entry > 0 { '+' } else { '-' }).collect()
}
