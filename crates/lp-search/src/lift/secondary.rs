//! A second compression, held at the same time as the first.

use std::cmp::Ordering;
use std::sync::Arc;

use itertools::Itertools;

use super::counts::{ByEnergy, Counts};
use crate::couple::{Couple, Symmetry};
use crate::level::Level;
use crate::vector::{self, Vector};

/// Every complementary couple of a level, in every position relative to the first compression.
pub(crate) struct Secondary {
    pub(crate) level: Arc<Level>,
    /// The level that both compressions compress to.
    pub(crate) common: Arc<Level>,
    pub(super) images: Vec<Image>,
}

pub(super) struct Image {
    pub(super) excess: Vector,
    pub(super) common_excess: Vector,
    pub(super) sides: [Vec<Member>; 2],
}

/// Unlike a couple's, it does not stand for its reversal, which is a member of its own.
pub(super) struct Member {
    pub(super) vector: Vector,
    pub(super) common: Vector,
    /// Of the vectors above `common`, the share that lie above this one.
    pub(super) share: ByEnergy,
    pub(super) is_reversal: bool,
}

impl Secondary {
    /// `couples` must be all of the level's couples, up to symmetry.
    pub(crate) fn new(
        above: &Level,
        level: Arc<Level>,
        common: Arc<Level>,
        couples: &[Couple],
    ) -> Self {
        let (counts, common_counts) = (Counts::new(above, &level), Counts::new(above, &common));
        let member = |(vector, is_reversal): (Vector, bool)| {
            let common = vector::compressed(&vector, common.n);
            let sizes = counts.above(&vector).into_iter().zip(common_counts.above(&common));
            let share = sizes.map(|(own, all)| if own > 0.0 { own / all } else { 0.0 }).collect();
            Member { vector, common, share, is_reversal }
        };
        let side = |members: Vec<Vector>| {
            let both_ways = members.into_iter().flat_map(|vector| {
                let reversal = Some(vector::reversed(&vector)).filter(|other| *other != vector);
                [(vector, false)].into_iter().chain(reversal.map(|vector| (vector, true)))
            });
            both_ways.map(member).collect()
        };
        let image = |Couple { excess, sides }| {
            let common_excess = vector::compressed(&excess, common.n);
            Image { excess, common_excess, sides: sides.map(side) }
        };
        let images = couples.iter().flat_map(|couple| {
            Symmetry::all(&level).map(|symmetry| couple.mapped(symmetry)).sorted().dedup()
        });
        Self { images: images.map(image).collect(), level, common }
    }
}

impl Image {
    /// The symmetries that fix this image, or `None` if one of them takes it to a lesser image,
    /// which then stands for it.
    pub(super) fn stabiliser(&self, symmetries: &[Symmetry]) -> Option<Vec<Symmetry>> {
        let mut fixing = Vec::new();
        for &symmetry in symmetries {
            match symmetry.image(&self.excess).cmp(self.excess.iter().copied()) {
                Ordering::Less => return None,
                Ordering::Equal => fixing.push(symmetry),
                Ordering::Greater => {}
            }
        }
        Some(fixing)
    }
}
