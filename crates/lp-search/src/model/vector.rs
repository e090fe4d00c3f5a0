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

/// The sums over the residue classes modulo `divisor`.
pub(crate) fn compressed(vector: &[i16], divisor: usize) -> Vector {
    (0..divisor).map(|residue| vector[residue..].iter().step_by(divisor).sum()).collect()
}

/// The sum of `r * vector[r]`, modulo the length.
pub(crate) fn centroid(vector: &[i16]) -> usize {
    let sum: i32 = (0..).zip(vector).map(|(r, &entry)| r * i32::from(entry)).sum();
    sum.rem_euclid(vector.len() as i32) as usize
}

/// For a vector with sum 1, the one shift whose centroid is zero.
pub(crate) fn centred(vector: &[i16]) -> Vector {
    let (head, tail) = vector.split_at(centroid(vector));
    [tail, head].concat().into()
}

/// The summed PAFs of one or two vectors, at the shifts up to half their length. The sum of squares
/// of a compression is within the PSD bound, and bounds its PAF.
pub(crate) fn paf_sum(vectors: &[&[i16]]) -> Vec<i16> {
    const SHIFTS: usize = 16;
    let n = vectors[0].len();
    let padded = (n / 2 + 1).next_multiple_of(SHIFTS);
    let mut memory = vec![0; 2 * (padded + n)];
    let (sums, repeated) = memory.split_at_mut(padded);
    for vector in vectors {
        repeated[..n].copy_from_slice(vector);
        repeated[n..2 * n].copy_from_slice(vector);
        for (first, sums) in (0..).step_by(SHIFTS).zip(sums.as_chunks_mut::<SHIFTS>().0) {
            let mut own = *sums;
            for (entry, shifted) in vector.iter().zip(repeated[first..].windows(SHIFTS)) {
                own = std::array::from_fn(|shift| own[shift] + entry * shifted[shift]);
            }
            *sums = own;
        }
    }
    memory.truncate(n / 2 + 1);
    memory
}

/// For each shift s, the sum of `shifted[i + s] * fixed[i]`.
pub(crate) fn correlation(shifted: &[i16], fixed: &[i16]) -> Vec<i16> {
    let (repeated, mut sums) = (shifted.repeat(2), vec![0; fixed.len()]);
    for (entry, window) in fixed.iter().zip(repeated.windows(fixed.len())) {
        sums.iter_mut().zip(window).for_each(|(sum, own)| *sum += entry * own);
    }
    sums
}

/// One of so many windows, by a hash that ignores signs and is the same on every machine.
pub(crate) fn window_of(vector: &[i16], windows: u64) -> u64 {
    let mix = |hash: u64, entry: &i16| {
        (hash ^ u64::from(entry.unsigned_abs())).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (vector.iter().fold(0, mix) >> 32) % windows
}
