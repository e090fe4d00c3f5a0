//! What each value of each orbit adds to the DFT, for the sieve and for the fingerprint.

use num_complex::Complex64;

use crate::fingerprint::{Field, Residues, Window};
use crate::level::Level;
use crate::sieve::{Bound, Kernel, LANES, MAX_RADIUS, Point};

/// A share of the DFT: rounded for the sieve, and exact for the fingerprint.
#[derive(Clone, Copy)]
pub(super) struct Term<const V: usize> {
    pub(super) point: Point<V>,
    pub(super) residues: Residues,
}

impl<const V: usize> Term<V> {
    pub(super) const ZERO: Self = Self { point: Point::ZERO, residues: Residues::ZERO };
}

pub(crate) struct Spectrum<const V: usize> {
    terms: Vec<Vec<Term<V>>>,
    pub(crate) bound: Bound,
    pub(crate) field: Field,
    /// If there is one, only candidates in it count as survivors.
    pub(crate) window: Option<Window>,
    /// The instructions that add points.
    pub(super) kernel: Kernel,
}

impl<const V: usize> Spectrum<V> {
    /// Sieves on as many of `frequencies` as fit, and fingerprints on `fingerprinted`.
    ///
    /// The margin: a candidate's point is the sum of one rounded term from each orbit. By the
    /// triangle inequality it is no farther from the scaled DFT than the sum, over the orbits, of
    /// their largest rounding errors, and those are measured here. A PSD of at most `2l + 2` thus
    /// gives a point within `scale * sqrt(2l + 2) + error` of the origin. One more unit covers the
    /// `f64` arithmetic, whose errors add to less than 1e-6 units.
    pub(crate) fn new(
        level: &Level,
        frequencies: &[usize],
        field: Field,
        fingerprinted: [usize; 2],
        kernel: Kernel,
    ) -> Self {
        let frequencies = &frequencies[..frequencies.len().min(V * LANES)];
        let (roots, field_roots) = (level.roots_of_unity(), field.roots());
        // A rounding error is at most sqrt(2) / 2 < 0.75.
        let true_radius = f64::from(MAX_RADIUS) - 0.75 * level.orbits.len() as f64 - 2.0;
        let scale = true_radius / (2.0 * level.l as f64 + 2.0).sqrt();

        let mut errors = vec![0.0; frequencies.len()];
        let mut terms = Vec::new();
        for orbit in &level.orbits {
            let mut values = vec![Vec::new(); orbit.values.len()];
            for (&frequency, error) in frequencies.iter().zip(&mut errors) {
                let period = Level::period(&roots, &orbit.residues, frequency) * scale;
                let mut largest_error = 0.0f64;
                for (values, &value) in values.iter_mut().zip(&orbit.values) {
                    let exact = period * f64::from(value);
                    let rounded = Complex64::new(exact.re.round(), exact.im.round());
                    largest_error = largest_error.max((exact - rounded).norm_sqr().sqrt());
                    // Through i64, so that the value wraps and does not saturate.
                    values.push([rounded.re, rounded.im].map(|part| part as i64 as i16));
                }
                *error += largest_error;
            }
            let term = |(values, &value): (&Vec<_>, _)| Term {
                point: Point::new(values),
                residues: field.residues(&field_roots, &orbit.residues, value, fingerprinted),
            };
            terms.push(values.iter().zip(&orbit.values).map(term).collect());
        }
        let radius = (true_radius + errors.into_iter().fold(0.0, f64::max) + 1.0).ceil() as u32;
        let bound = Bound { frequencies: frequencies.len(), squared_radius: radius * radius };
        Self { terms, bound, field, window: None, kernel }
    }

    #[inline(always)]
    pub(super) fn term(&self, orbit: usize, choice: u16) -> &Term<V> {
        &self.terms[orbit][usize::from(choice)]
    }
}
