//! DFT values in 16-bit fixed point, and the circle that they must stay in.

use bytemuck::{Pod, Zeroable};

/// Frequencies in one 512-bit vector.
pub const LANES: usize = 16;

/// The sieve tests this many frequencies at most. Leaving out the rest only keeps more.
pub const MAX_FREQUENCIES: usize = 3 * LANES;

/// The largest radius of the circle, in fixed-point units. Its square, shifted as the table does,
/// still fits a byte.
pub const MAX_RADIUS: i16 = 11_500;

/// Squared distances are compared as bytes, in units of `2^SQUARE_SHIFT`.
pub(super) const SQUARE_SHIFT: u32 = 19;
const _: () = assert!((MAX_RADIUS as u32).pow(2) >> SQUARE_SHIFT < u8::MAX as u32);

/// The frequencies of [`Reals`].
pub const REALS: usize = 32;

/// The circle that a sum must stay in.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// How many frequencies of a point are in use.
    pub frequencies: usize,
    /// At most the square of [`MAX_RADIUS`].
    pub squared_radius: u32,
}

/// The real and imaginary parts of [`LANES`] frequencies, interleaved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Lanes(pub(super) [i16; 2 * LANES]);

/// A complex number for each of `VECTORS * LANES` frequencies; unused frequencies hold zero.
///
/// Sums wrap. A sum that truly lies inside the circle is in range, so it comes out right whatever
/// its terms did on the way; wrapping can only make a point outside look like one inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Point<const VECTORS: usize>(pub(super) [Lanes; VECTORS]);

impl<const VECTORS: usize> Point<VECTORS> {
    /// The origin.
    pub const ZERO: Self = Self([Lanes([0; 2 * LANES]); VECTORS]);

    /// The point with the given `[re, im]` values at its first frequencies.
    pub fn new(values: &[[i16; 2]]) -> Self {
        let mut point = Self::ZERO;
        bytemuck::cast_slice_mut(&mut point.0)[..values.len()].copy_from_slice(values);
        point
    }

    /// The real and the imaginary part at each frequency.
    #[inline(always)]
    pub(super) fn values(&self) -> &[[i16; 2]] {
        bytemuck::cast_slice(&self.0)
    }

    /// Whether it lies inside the circle at every frequency.
    #[inline(always)]
    pub fn is_inside(&self, bound: Bound) -> bool {
        let norm = |parts: &[i16; 2]| parts.iter().map(|&part| i32::from(part).pow(2) as u32).sum();
        self.values().iter().map(norm).fold(0, u32::max) <= bound.squared_radius
    }

    /// The wrapping sum.
    #[inline(always)]
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = *self;
        for (total, term) in sum.0.iter_mut().zip(&other.0) {
            for (total, term) in total.0.iter_mut().zip(term.0) {
                *total = total.wrapping_add(term);
            }
        }
        sum
    }
}

/// A real number for each frequency; unused frequencies hold zero. Sums wrap, as those of a [`Point`] do.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Reals(pub [i16; REALS]);

impl Reals {
    /// The origin.
    pub const ZERO: Self = Self([0; _]);

    /// The wrapping sum.
    #[inline(always)]
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        Self(by_lane(|lane| self.0[lane].wrapping_add(other.0[lane])))
    }
}

/// As [`std::array::from_fn`], which is not inlined into [`vectorised`](crate::vectorised) code if the array is long.
#[inline(always)]
pub fn by_lane<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut lanes = [T::default(); N];
    for (lane, entry) in lanes.iter_mut().enumerate() {
        *entry = value(lane);
    }
    lanes
}
