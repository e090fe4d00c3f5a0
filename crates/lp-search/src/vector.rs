//! Integer vectors indexed by residues: sequences, their compressions and their excesses.

/// Entry `r` belongs to the residue `r` modulo the vector's length.
pub(crate) type Vector = Box<[i16]>;

/// Entry `r` of the result is entry `unit * r`.
pub(crate) fn decimated(vector: &[i16], unit: usize) -> Vector {
    decimation(vector, unit).collect()
}

/// The entries of [`decimated`], for comparing without allocating.
pub(crate) fn decimation(vector: &[i16], unit: usize) -> impl Iterator<Item = i16> {
    let (length, step) = (vector.len(), unit % vector.len());
    let mut index = 0;
    (0..length).map(move |_| {
        let entry = vector[index];
        index = if index + step >= length { index + step - length } else { index + step };
        entry
    })
}

pub(crate) fn reversed(vector: &[i16]) -> Vector {
    decimated(vector, vector.len() - 1)
}

/// The lesser of a vector and its reversal.
pub(crate) fn up_to_reversal(vector: Vector) -> Vector {
    reversed(&vector).min(vector)
}

/// The sums over the residue classes modulo `divisor`.
pub(crate) fn compressed(vector: &[i16], divisor: usize) -> Vector {
    (0..divisor).map(|residue| vector[residue..].iter().step_by(divisor).sum()).collect()
}

/// For a vector with sum 1, the one shift whose centroid, the sum of `r * vector[r]`, is zero.
pub(crate) fn centred(mut vector: Vector) -> Vector {
    let centroid: i64 = (0..).zip(&vector).map(|(r, &entry)| r * i64::from(entry)).sum();
    let shift = centroid.rem_euclid(vector.len() as i64);
    vector.rotate_left(shift as usize);
    vector
}

/// How far the PAF of a compression of a sequence of length `l` is above half of what a pair's two
/// PAFs add to. Two vectors are complementary exactly when their excesses are opposite, and the
/// excess of a compression is the compression of the excess.
pub(crate) fn excess(vector: &[i16], l: usize) -> Vector {
    let length = vector.len();
    let doubled = vector.repeat(2);
    let mut excess = vec![0; length];
    for shift in 0..=length / 2 {
        let products = vector.iter().zip(&doubled[shift..]);
        let paf: i32 = products.map(|(&x, &y)| i32::from(x) * i32::from(y)).sum();
        let half_of_sum = if shift == 0 { l as i32 + 1 } else { 0 } - (l / length) as i32;
        // The sum of squares is at most 2l + 2, which bounds every PAF.
        excess[shift] = (paf - half_of_sum) as i16;
        excess[(length - shift) % length] = excess[shift];
    }
    excess.into()
}

pub(crate) fn are_opposite(left: &[i16], right: &[i16]) -> bool {
    left.iter().zip(right).all(|(left, right)| *left == -right)
}
