//! Vectors with entries 0 and ±1 whose signs are unknown, and the equations that their PAFs give.
//!
//! Let the shift t have the order 2. A sequence `a` is `c + d`, where `c(x) = (a(x) + a(x + t)) / 2` and
//! `d(x) = (a(x) - a(x + t)) / 2`. At each place just one of these two *halves* is nonzero, and the PAF of `a` is the
//! sum of theirs. So two sequences are a pair exactly when the PAFs of their `c` add to the pair's constant, and those
//! of their `d` to 0, at every shift but 0 and t.

use std::cell::RefCell;

use itertools::{Itertools, iproduct};
use lp_space::quadratic::{Equation, Scratch, Support, System};

use crate::error::SearchError;
use crate::map::Map;
use crate::model::{Layout, Level};
use crate::pool::{Digest, Tally, ThreadContext, Variant};

/// For each place of a vector, the number of the variable that it holds and its sign there. A place without one is 0.
#[derive(Clone)]
pub(super) struct TernaryVector(pub(super) Vec<Option<(usize, i16)>>);

impl TernaryVector {
    /// One half of a layout's sequences: `c` if `sign` is 1, and `d` if it is -1. Each new variable is the entry at a
    /// place, which is added to `firsts`.
    pub(super) fn half(
        top: &Level,
        layout: &Layout,
        (shift, sign): (usize, i16),
        firsts: &mut Vec<usize>,
    ) -> Self {
        let shifted = |place: usize| place / top.n * top.n + top.group.sum(place % top.n, shift);
        let mut of_place = vec![None; layout.orbit_of.len()];
        for orbit in &layout.orbits {
            let (first, other) = (orbit.places[0], shifted(orbit.places[0]));
            // If the shift keeps an orbit, one half is 0 there.
            let is_zero = orbit.signed_places().contains(&(other, -sign));
            if of_place[first].is_none() && !is_zero {
                for (place, own) in orbit.signed_places() {
                    of_place[place] = Some((firsts.len(), own));
                    of_place[shifted(place)] = Some((firsts.len(), sign * own));
                }
                firsts.push(first);
            }
        }
        Self(of_place)
    }

    pub(super) fn mapped(&self, map: &Map) -> Self {
        let entry = |(source, by): (usize, i16)| {
            self.0[source].map(|(variable, sign)| (variable, by * sign))
        };
        Self((0..self.0.len()).map(|place| entry(map.source(place))).collect())
    }

    /// Its entries, if the variables of `nonzero` are -1 where they are `negative`, and otherwise 1.
    pub(super) fn entries(&self, nonzero: u128, negative: u128) -> impl Iterator<Item = i16> {
        let value = move |variable: usize| {
            (nonzero >> variable & 1) as i16 * (1 - 2 * (negative >> variable & 1) as i16)
        };
        self.0.iter().map(move |held| held.map_or(0, |(variable, sign)| sign * value(variable)))
    }
}

/// The equations which say that the PAFs of some vectors add to `target` at each nonzero shift of a level. If the
/// vectors are halves, `half_shift` is their t, and otherwise it is 0.
pub(super) fn equations(
    level: &Level,
    vectors: &[&TernaryVector],
    target: i32,
    half_shift: usize,
) -> Vec<Equation> {
    let (n, group, mut is_known) =
        (level.n, &level.group, vec![false; level.model.planes * level.n]);
    is_known[half_shift] = true;
    let mut equations = Vec::new();
    for class in &level.classes {
        let (plane, shift) = num_integer::div_rem(class[0], n);
        if class.iter().any(|&place| is_known[place]) {
            continue;
        }
        // The PAF at a shift decides it at the negative shift, and that of a half also at the shift plus t.
        for alike in [shift, group.multiple(-1, shift)]
            .into_iter()
            .flat_map(|s| [s, group.sum(s, half_shift)])
        {
            is_known[plane * n + alike] = true;
        }
        // The real part multiplies each plane by itself, and the imaginary part by the other.
        let planes = if plane == 0 {
            &[(0, 0, 1), (n, n, 1)][..level.model.planes]
        } else {
            &[(n, 0, 1), (0, n, -1)]
        };
        let term = |(vector, &(shifted, fixed, weight), x): (
            &&TernaryVector,
            &(usize, usize, i16),
            usize,
        )| {
            let ((i, left), (j, right)) =
                vector.0[shifted + group.sum(x, shift)].zip(vector.0[fixed + x])?;
            Some((i, j, i32::from(weight * left * right)))
        };
        let terms = iproduct!(vectors, planes, 0..n).filter_map(term).collect();
        equations.push(Equation { terms, target: if plane == 0 { target } else { 0 } });
    }
    equations
}

/// The support in which the lowest nonzero variable of each of some sets is 1, since negating a set changes no PAF.
pub(super) fn up_to_signs(nonzero: u128, sets: &[u128]) -> Support {
    let lowest = |set: &u128| set & nonzero & (set & nonzero).wrapping_neg();
    Support { nonzero, positive: sets.iter().map(lowest).sum() }
}

/// The negative variables of every solution on a support. In the tally, the solutions are the survivors. Few
/// supports have any, so the digest takes in the support too.
pub(super) fn solutions(
    system: &System,
    support: Support,
    thread: ThreadContext,
) -> Result<(Vec<u128>, Tally), SearchError> {
    thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());
    let (how, mut found) = ((thread.kernel, thread.variant == Variant::Alternative), Vec::new());
    thread.watch.check()?;
    let candidates = SCRATCH.with_borrow_mut(|scratch| {
        system.solve(
            support,
            how,
            scratch,
            || thread.watch.check(),
            |negative| found.push(negative),
        )
    })?;
    let mut tally =
        Tally::sifted(candidates, found.iter().map(|&negative| hash([support.nonzero, negative])));
    tally += Tally { digest: Digest(hash([support.nonzero, candidates])), ..Tally::default() };
    Ok((found, tally))
}

/// What two sets of variables add to a digest.
pub(super) fn hash(sets: [u128; 2]) -> u64 {
    Digest::of_words(sets.into_iter().flat_map(|set| [set as u64, (set >> 64) as u64])).0
}
