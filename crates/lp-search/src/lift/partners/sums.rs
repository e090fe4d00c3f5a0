//! The sums that half of a compression by the factor 2 can have.

use itertools::{Itertools, iproduct};
use lp_space::SumRule;
use num_integer::Roots;

use crate::map::Map;
use crate::model::Level;
use crate::vector;

/// The rule for one side. It has a sum for each plane, or else for the places on which a real character is 1 and -1.
pub(super) fn rule(half: &Level, side: usize) -> SumRule {
    let (model, layout) = (&*half.model, &half.layouts[side]);
    let is_odd = |axis: usize| move |place: usize| half.group.coordinates(place)[axis] % 2 == 1;
    let is_constant = |&axis: &usize| {
        half.layouts
            .iter()
            .flat_map(|layout| &layout.orbits)
            .all(|orbit| orbit.places.iter().copied().map(is_odd(axis)).all_equal())
    };
    let axis = half.group.factors().iter().positions(|n| n % 2 == 0).find(is_constant);
    let is_second = |place: usize| {
        if model.planes == 2 {
            place >= half.n
        } else {
            axis.is_some_and(|axis| is_odd(axis)(place))
        }
    };
    let second = layout
        .orbits
        .iter()
        .rfold(0, |set, orbit| set << 1 | u64::from(is_second(orbit.places[0])));

    let squares = model.sums.iter().map(|sums| vector::square(&sums[side]) / 4).collect_vec();
    let (bound, most) = (half.psd_bound() as i16 / 4, half.n as i16);
    let is_allowed = |&[x, y]: &[i16; 2]| {
        let rest = i32::from(bound) - i32::from(x - y).pow(2);
        let has_square = |square: i32| squares.iter().any(|&own| i32::from(own) == square);
        match (model.planes, axis) {
            (2, _) => has_square(i32::from(x).pow(2) + i32::from(y).pow(2)),
            (_, Some(_)) => {
                has_square(i32::from(x + y).pow(2)) && rest >= 0 && rest.sqrt().pow(2) == rest
            }
            _ => y == 0 && has_square(i32::from(x).pow(2)),
        }
    };
    let allowed =
        iproduct!(-most..=most, -most..=most).map(Into::into).filter(is_allowed).collect();

    // Negating the second set alone must be a symmetry of the pair, once each sequence is moved.
    let places = (1..=(model.planes * half.n) as i16).collect_vec();
    let negated = (0..)
        .zip(&places)
        .map(|(place, &entry)| if is_second(place) { -entry } else { entry })
        .collect_vec();
    let negates = |map: &Map| {
        let image = map.entries(&places).collect_vec();
        half.layouts.iter().all(|layout| {
            layout.moves.iter().any(|step| {
                let moved =
                    (0..image.len()).map(|place| step.source(&half.group, model.planes, place));
                moved.map(|(source, sign)| sign * image[source]).eq(negated.iter().copied())
            })
        })
    };
    let mut maps = half
        .symmetries
        .iter()
        .filter(|symmetry| !symmetry.swaps)
        .filter_map(|&symmetry| half.map(symmetry));
    SumRule { second, allowed, negates_second: second != 0 && maps.any(negates) }
}
