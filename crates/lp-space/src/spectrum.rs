//! What each value of each orbit adds to the DFT, for the sieve and for the mark.

use lp_sieve::{Bound, LANES, MAX_FREQUENCIES, MAX_RADIUS, Point};
use num_complex::Complex64;

use super::marks::Marker;
use super::terms::Term;
use super::{Field, GROUP, Mark, Marked, Residues, Terms};
use crate::orbit::{Character, Orbit, roots_of_unity};

/// The terms of every value of every orbit.
pub struct Spectrum {
    terms: Terms,
    /// Where each orbit's terms start.
    starts: Vec<usize>,
    /// The `V` of its points.
    pub vectors: usize,
    /// The circle that holds every PSD within the bound.
    pub bound: Bound,
    /// The field of its residues.
    pub field: Field,
    marker: Marker,
}

impl Spectrum {
    /// Sieves on at most [`MAX_FREQUENCIES`] characters.
    pub fn new(
        orbits: &[Orbit],
        psd_bound: usize,
        frequencies: &[Character],
        marked: Marked,
    ) -> Self {
        match frequencies.len().div_ceil(LANES) {
            ..=1 => Self::with_vectors::<1>(orbits, psd_bound, frequencies, marked),
            2 => Self::with_vectors::<2>(orbits, psd_bound, frequencies, marked),
            _ => Self::with_vectors::<3>(orbits, psd_bound, frequencies, marked),
        }
    }

    /// The margin: a candidate's point is the sum of one rounded term from each orbit. By the
    /// triangle inequality it is no farther from the scaled DFT than the sum, over the orbits, of
    /// their largest rounding errors, and those are measured here. A PSD of at most `T` thus
    /// gives a point within `scale * sqrt(T) + error` of the origin. One more unit covers the
    /// `f64` arithmetic, whose errors add to less than 1e-6 units.
    fn with_vectors<const V: usize>(
        orbits: &[Orbit],
        psd_bound: usize,
        frequencies: &[Character],
        marked: Marked,
    ) -> Self {
        let frequencies = &frequencies[..frequencies.len().min(MAX_FREQUENCIES)];
        let roots = roots_of_unity(marked.field.root_order());
        let (marker, residues) = Marker::new(orbits, marked);
        // A rounding error is at most sqrt(2) / 2 < 0.75.
        let true_radius = f64::from(MAX_RADIUS) - 0.75 * orbits.len() as f64 - 2.0;
        let scale = true_radius / (psd_bound as f64).sqrt();

        let mut errors = vec![0.0; frequencies.len()];
        let (mut terms, mut starts, mut next) = (Terms::default(), Vec::new(), 0);
        terms.reserve::<V>(orbits.iter().map(|orbit| orbit.values.len()).sum());
        for (orbit, residues) in orbits.iter().zip(residues) {
            let mut values = vec![Vec::new(); orbit.values.len()];
            for (frequency, error) in frequencies.iter().zip(&mut errors) {
                let period = orbit.period(&roots, frequency) * scale;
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
            starts.push(next);
            for (values, residues) in values.iter().zip(residues) {
                terms.set(next, Term::<V> { point: Point::new(values), residues });
                next += 1;
            }
        }
        let radius = (true_radius + errors.into_iter().fold(0.0, f64::max) + 1.0).ceil() as u32;
        let bound = Bound { frequencies: frequencies.len(), squared_radius: radius * radius };
        Self { terms, starts, vectors: V, bound, field: marked.field, marker }
    }

    /// The marks of up to [`GROUP`] sums of two terms.
    #[inline(always)]
    pub fn marks<'a>(
        &self,
        mark: Mark,
        terms: impl Iterator<Item = [&'a Residues; 2]>,
    ) -> [u64; GROUP] {
        self.marker.marks(mark, terms)
    }

    /// The point of some orbits, each with the number of its value.
    pub fn point<'a, const V: usize>(
        &self,
        choices: impl IntoIterator<Item = &'a (usize, usize)>,
    ) -> Point<V> {
        let points = choices
            .into_iter()
            .map(|&(orbit, choice)| &self.terms.points()[self.starts[orbit] + choice]);
        points.fold(Point::ZERO, |sum, point| sum.plus(point))
    }

    #[inline(always)]
    pub(crate) fn term<const V: usize>(&self, orbit: usize, choice: usize) -> Term<V> {
        self.terms.get(self.starts[orbit] + choice)
    }
}
