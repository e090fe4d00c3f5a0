//! How many pairs to expect: a heuristic that treats the PSDs as independent random variables.
//!
//! The PSD vectors of a level lie on a lattice. The chance that two random vectors are complementary
//! is the volume of one cell of that lattice times the density of their summed PSDs at `2l + 2`. It
//! is good to a factor of about 3, and proves nothing.

use std::f64::consts::PI;

use itertools::Itertools;
use libm::log;

use crate::model::Level;

/// The natural logarithm of the chance that two random invariant sequences with the right sums have
/// complementary compressions at `level`; with a twist, that one and its decimation have.
pub(crate) fn log_chance(level: &Level, top: &Level, twist: Option<usize>) -> f64 {
    let (n, bound) = (level.n, level.psd_bound() as f64);
    let (roots, classes) =
        (lp_space::roots_of_unity(level.root_order()), level.frequency_classes());
    let class_of = |k: usize| classes.iter().position(|class| class.contains(&(k % n)));
    let (mut log_density, mut equations, mut variance, mut common_size) = (0.0, 0.0, 0.0, 0);
    for (index, class) in classes.iter().enumerate() {
        // A twist ties the classes of a cycle together. One class speaks for each cycle.
        let next =
            |k: &usize| twist.map(|twist| k * twist % n).filter(|&k| class_of(k) != Some(index));
        let cycle = std::iter::successors(Some(class[0]), next).collect_vec();
        if cycle.iter().any(|&k| class_of(k) < Some(index)) {
            continue;
        }
        let (own, places) = (level.character(class[0]), 0..top.model.planes * top.n);
        let character = places.map(|place| own[level.place_below(top, place)]).collect_vec();
        let periods = top
            .layouts
            .iter()
            .flat_map(|side| &side.orbits)
            .map(|own| own.period(&roots, &character));
        let periods = periods.collect_vec();
        let mean = (periods.iter().map(|period| period.norm_sqr()).sum::<f64>() / 2.0).max(1e-6);
        let is_real = periods.iter().all(|period| period.im.abs() < 1e-6);
        let of_sum = match is_real {
            true => -bound / (2.0 * mean) - log(2.0 * mean),
            false => log(bound) - bound / mean - 2.0 * log(mean),
        };
        let at_half = match is_real {
            true => -bound / (4.0 * mean) - 0.5 * log(PI * mean * bound),
            false => -bound / (2.0 * mean) - log(mean),
        };
        // Round an even cycle the PSDs alternate, x and 2l + 2 - x. Round an odd one all are l + 1.
        let (sums, halves) = match twist {
            None => (1.0, 0.0),
            Some(_) if cycle.len().is_multiple_of(2) => (1.0, cycle.len() as f64 - 2.0),
            Some(_) => (0.0, cycle.len() as f64),
        };
        log_density += sums * of_sum + halves * at_half;
        equations += sums + halves;
        let weight = class.len() as f64 * mean;
        variance += (sums + halves) * weight * weight * if is_real { 2.0 } else { 1.0 };
        common_size = num_integer::gcd(common_size, class.len());
    }
    // A PAF moves in steps of 4, and the matrix from PAFs to PSDs has determinant n^((k - 1) / 2).
    let log_cell = equations * log(4.0) + 0.5 * (equations - 1.0) * log(n as f64);
    // For the sequences themselves, Parseval's identity makes one equation hold for free. For a
    // compression the PAF at shift 0 moves with the others, which makes the cell n times larger.
    let parseval = match level.is_top() {
        true => 0.5 * log(6.0 * PI * variance) - log(4.0 * common_size as f64),
        false => log(n as f64),
    };
    (log_cell + log_density + parseval).min(0.0)
}
