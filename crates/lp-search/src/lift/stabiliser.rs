//! The symmetries that keep some work, as each side can divide them out on its own.
//!
//! A side keeps one member from each orbit of the decimations, and above it at least one vector from each orbit
//! of those that keep the member. The join must then use a mark that no decimation changes, and try each on a match.

use itertools::Itertools;

use super::Rise;
use crate::model::Symmetry;

/// For each orbit, the orbit that a map takes it to.
pub(super) type Permutation = Vec<usize>;

pub(super) struct Stabiliser<'a> {
    pub(super) rise: &'a Rise,
    exchanges: Vec<Symmetry>,
    /// The identity is the first.
    decimations: Vec<Symmetry>,
}

impl<'a> Stabiliser<'a> {
    /// Of some symmetries that begin with the identity, those that are [usable](Self::can_use).
    pub(super) fn new(rise: &'a Rise, symmetries: &[Symmetry]) -> Self {
        let usable = symmetries.iter().filter(|own| Self::can_use(rise, **own));
        let (exchanges, decimations) = usable.partition(|own| own.swaps);
        Self { rise, exchanges, decimations }
    }

    /// An alternation changes the PSDs of a mark, and a twisted pair has one side.
    pub(super) fn can_use(rise: &Rise, symmetry: Symmetry) -> bool {
        !(rise.level.alternates(symmetry) || symmetry.swaps && rise.twist.is_some())
    }

    /// Whether a symmetry exchanges the sides, so that the first is joined with itself.
    pub(super) fn is_mirrored(&self) -> bool {
        !self.exchanges.is_empty()
    }

    /// Whether a member is the one of its orbit that is kept.
    pub(super) fn is_least(&self, side: usize, member: &[i16]) -> bool {
        let below = &*self.rise.below;
        let image = |own: &Symmetry| below.layouts[side].member(&own.mapped(below, member));
        self.decimations[1..].iter().all(|own| *image(own) >= *member)
    }

    /// What the decimations and their reversals do to the orbits, if they keep a member. Each comes with whether
    /// it changes PAFs.
    pub(super) fn keeping(&self, side: usize, member: &[i16]) -> Vec<(Permutation, bool)> {
        let (top, below) = (&*self.rise.level, &*self.rise.below);
        let (layout, lower) = (&top.layouts[side], &below.layouts[side]);
        let (entries, lower_reversal) = (lower.by_orbit(member).collect_vec(), lower.reversal());
        let mut maps = Vec::new();
        for (index, decimation) in self.decimations.iter().enumerate() {
            let image = lower.by_orbit(&decimation.mapped(below, member)).collect_vec();
            let own = || {
                let numbers = layout.orbit_of.iter().map(|&orbit| orbit as i16).collect_vec();
                layout
                    .by_orbit(&decimation.mapped(top, &numbers))
                    .map(|orbit| orbit as usize)
                    .collect_vec()
            };
            if index > 0 && image == entries {
                maps.push((own(), true));
            }
            if top.model.planes == 1 && lower_reversal.iter().map(|&at| &image[at]).eq(&entries) {
                let reversal = layout.reversal();
                maps.push((own().into_iter().map(|orbit| reversal[orbit]).collect(), index > 0));
            }
        }
        maps
    }

    /// The symmetries to try on the second vector of a match, unless it stands for itself alone. `decimates` says
    /// whether a side has divided out a map that changes PAFs.
    pub(super) fn tried(self, decimates: bool) -> Option<Vec<Symmetry>> {
        let Self { rise: Rise { level, .. }, exchanges, decimations } = self;
        let is_plain = |own: &Symmetry| level.map(*own) == level.map(decimations[0]);
        match exchanges.is_empty() {
            true => decimates.then_some(decimations),
            false => (decimates || !exchanges.iter().any(is_plain)).then_some(exchanges),
        }
    }
}
