//! Numbers modulo 3, one in each byte.

use bytemuck::{Pod, Zeroable, cast};
use lp_sieve::by_lane;

/// The most equations. Leaving out the rest only keeps more.
pub(super) const MAX_EQUATIONS: usize = 16;

/// The digits that fill the widest register.
pub(super) const SLOTS: usize = 4;

/// A number modulo 3 for each equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(16))]
pub(super) struct Digits(pub(super) [u8; MAX_EQUATIONS]);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Slots(pub(super) [Digits; SLOTS]);

type Bytes = [u8; SLOTS * MAX_EQUATIONS];

/// Takes a multiple of 3 from each number that is no less.
#[inline(always)]
pub(super) fn lowered<const N: usize>(numbers: [u8; N], multiple: u8) -> [u8; N] {
    by_lane(|at| numbers[at].min(numbers[at].wrapping_sub(multiple)))
}

/// The sums of each two numbers, which must not overflow.
#[inline(always)]
pub(super) fn added<const N: usize>(first: [u8; N], second: [u8; N]) -> [u8; N] {
    by_lane(|at| first[at].wrapping_add(second[at]))
}

/// The numbers times 0, 1 or 2, not reduced.
#[inline(always)]
pub(super) fn scaled<const N: usize>(numbers: [u8; N], trit: u8) -> [u8; N] {
    let [once, twice] = [0u8.wrapping_sub(u8::from(trit > 0)), 0u8.wrapping_sub(trit >> 1)];
    by_lane(|at| (numbers[at] & once).wrapping_add(numbers[at] & twice))
}

impl Digits {
    pub(super) const ZERO: Self = Self([0; _]);

    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self(lowered(added(self.0, other.0), 3))
    }

    #[inline(always)]
    pub(super) fn times(self, trit: u8) -> Self {
        Self(lowered(scaled(self.0, trit), 3))
    }
}

impl Slots {
    pub(super) const ZERO: Self = Self([Digits::ZERO; _]);

    #[inline(always)]
    pub(super) fn unreduced_sum(self, other: Self) -> Self {
        cast::<Bytes, _>(added(cast(self), cast(other)))
    }

    #[inline(always)]
    pub(super) fn unreduced_multiple(self, trit: u8) -> Self {
        cast::<Bytes, _>(scaled(cast(self), trit))
    }

    /// Reduces numbers below 96.
    #[inline(always)]
    pub(super) fn reduced(self) -> Self {
        cast::<Bytes, _>(lowered(lowered(lowered(lowered(lowered(cast(self), 48), 24), 12), 6), 3))
    }
}
