//! The vectors with entries 0 and ±1 and a given support that solve a system of quadratic equations.
//!
//! Write the signs as bits. Each equation then prescribes the total weight of the products that are
//! -1. The lowest bit of that total is linear over GF(2), and the next bit is quadratic. The linear
//! step solves the lowest bits, the quadratic step searches what is left, and whatever passes both is
//! checked in integers. A [`QuinarySystem`] also allows the entries ±2.
//!
//! ```
//! use lp_sieve::Kernel;
//! use lp_space::quadratic::{Equation, Scratch, Support, System};
//!
//! // The perfect sequences of length 4 that start with +1 have one entry unlike the other three.
//! let autocorrelation = |shift| Equation {
//!     terms: (0..4).map(|place| (place, (place + shift) % 4, 1)).collect(),
//!     target: 0,
//! };
//! let system = System::new(4, &[autocorrelation(1), autocorrelation(2)]);
//! let (support, how) = (Support { nonzero: 0b1111, positive: 0b0001 }, (Kernel::best(), false));
//! let mut found = Vec::new();
//! system.solve(support, how, &mut Scratch::default(), || Ok::<_, ()>(()), |set| found.push(set))?;
//! found.sort();
//! assert_eq!(found, [0b0010, 0b0100, 0b1000, 0b1110]);
//! # Ok::<(), ()>(())
//! ```

mod bulk;
mod echelon;
mod exact;
mod form;
mod inner;
mod linear;
mod quinary;
mod remainders;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::OnceLock;

use itertools::Itertools;
use lp_sieve::{BilinearSieve, Kernel, vectorised};

pub use self::bulk::{BulkSolver, Suspect, Unknowns};
use self::exact::MergedEquation;
use self::form::{Form, MAX_UNKNOWNS, Substitution};
use self::inner::InnerChoice;
use self::linear::{LinearStep, Tables};
pub use self::quinary::{Choices, QuinarySystem, QuinaryVector};
pub use self::remainders::{Part, Remainders, Ternary};
use self::walk::{Event, Walk};

/// The most variables of a [`System`], so that a set of them fits a `u128`.
pub const MAX_VARIABLES: usize = 128;

/// The candidates that are checked in integers between two calls of the caller's `check`. More would
/// delay a stop.
const CANDIDATES_PER_CHECK: u32 = 1024;

/// Estimated cycles of the linear step, for each nonzero variable.
const LINEAR_CYCLES: f64 = 90.0;
/// Estimated cycles to set up the quadratic step, for each nonzero variable.
const FORM_CYCLES: f64 = 310.0;
/// Estimated cycles to check a candidate in integers.
const EXACT_CYCLES: f64 = 350.0;

/// The equation `Σ weight * v[i] * v[j] = target`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    /// Each `(i, j, weight)`. Terms may repeat, come in either order, and have `i == j`.
    pub terms: Vec<(usize, usize, i32)>,
    /// The right side.
    pub target: i32,
}

/// The variables that are ±1, as a bit set. All others are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Support {
    /// The variables that are not 0. Bits beyond the system's variables are ignored.
    pub nonzero: u128,
    /// The subset of `nonzero` that must be +1.
    pub positive: u128,
}

/// Equations, prepared to be solved for many supports.
#[derive(Debug)]
pub struct System {
    forwards: Tables,
    /// The same system with its variables and its equations in the opposite order.
    backwards: OnceLock<Tables>,
}

/// The working memory of one thread, so that [`System::solve`] allocates nothing in the steady state.
#[derive(Default)]
pub struct Scratch {
    linear: LinearStep,
    substitution: Box<Substitution>,
    form: Box<Form>,
    walk: Box<Walk>,
}

impl System {
    /// Prepares any number of equations, which may be redundant or empty.
    ///
    /// # Panics
    /// If there are more than [`MAX_VARIABLES`] variables, or a term names one that does not exist.
    pub fn new(variables: usize, equations: &[Equation]) -> Self {
        assert!(variables <= MAX_VARIABLES, "{variables} variables exceed {MAX_VARIABLES}");
        let merged = equations.iter().map(|equation| MergedEquation::new(variables, equation));
        let merged = merged.filter(|equation| !equation.is_trivial()).unique().collect();
        Self { forwards: Tables::new(variables, merged), backwards: OnceLock::new() }
    }

    /// Calls `on_solution` once with the set of negative variables of each solution.
    ///
    /// Returns the number of candidates covered, counted from the steps made. That is 2 to the number
    /// of unknowns left by the linear step, or 0 if parity or the linear step refutes the support.
    /// With `backwards`, the variables and the equations are taken in the opposite order, which gives
    /// the same solutions and the same count by other steps.
    ///
    /// # Errors
    /// `check` is called at least every few milliseconds. Its error stops the work and is returned.
    pub fn solve<E>(
        &self,
        support: Support,
        (kernel, backwards): (Kernel, bool),
        scratch: &mut Scratch,
        check: impl Fn() -> Result<(), E>,
        mut on_solution: impl FnMut(u128),
    ) -> Result<u128, E> {
        let unused = (MAX_VARIABLES - self.forwards.variables) as u32;
        let oriented = |set: u128| match backwards {
            true => set.reverse_bits().unbounded_shr(unused),
            false => set & u128::MAX.unbounded_shr(unused),
        };
        let tables = match backwards {
            true => self.backwards.get_or_init(|| self.forwards.reversed()),
            false => &self.forwards,
        };
        let (nonzero, positive) = (oriented(support.nonzero), oriented(support.positive));
        let mut error = None;
        let mut may_go_on = || check().map_err(|stop| error = Some(stop)).ok();
        let mut on_solution = |negative| on_solution(oriented(negative));
        let support = Support { nonzero, positive };
        let covered = scratch.solve(tables, support, kernel, &mut may_go_on, &mut on_solution);
        error.map_or(Ok(covered.unwrap_or(0)), Err)
    }

    /// Whether the vector with these nonzero variables and these negative ones solves every equation.
    pub fn holds(&self, kernel: Kernel, nonzero: u128, negative: u128) -> bool {
        vectorised(
            kernel,
            #[inline(always)]
            || self.forwards.is_solution(nonzero, negative),
        )
    }

    /// The candidates that [`System::solve`] would cover, and the estimated cycles that it would take on
    /// a Zen 3 core with AVX2. Both are as if the linear step did not refute the support, so that a
    /// random support can stand for a real one, and are the same on every machine. The quadratic step is not run.
    pub fn forecast(&self, support: Support) -> (f64, f64) {
        let (tables, mut scratch) = (&self.forwards, Scratch::default());
        let nonzero =
            support.nonzero & u128::MAX.unbounded_shr((MAX_VARIABLES - tables.variables) as u32);
        let size = f64::from(nonzero.count_ones() + 1);
        scratch.linear.is_homogeneous = true;
        scratch.linear.run(tables, Support { nonzero, ..support });
        let choice = scratch.prepare(tables, scratch.linear.offset, Kernel::best());
        let power = |exponent: usize| libm::scalbn(1.0, exponent as i32);
        let (unknowns, searched) = (scratch.linear.basis.len(), scratch.form.unknowns);
        let survivors = power(searched) / power(choice.rank);
        let cycles = FORM_CYCLES * size + choice.cycles + EXACT_CYCLES * survivors;
        (power(unknowns), LINEAR_CYCLES * size + power(unknowns - searched) * cycles)
    }
}

impl Scratch {
    /// [`System::solve`], compiled once for all callers. Returns `None` as soon as `may_go_on` does.
    fn solve(
        &mut self,
        tables: &Tables,
        support: Support,
        kernel: Kernel,
        may_go_on: &mut dyn FnMut() -> Option<()>,
        on_solution: &mut dyn FnMut(u128),
    ) -> Option<u128> {
        if !vectorised(
            kernel,
            #[inline(always)]
            || self.linear.run(tables, support),
        ) {
            return Some(0);
        }
        // The unknowns that a form cannot hold are fixed in every way, in Gray order.
        let excess = self.linear.basis.len().saturating_sub(MAX_UNKNOWNS);
        let (mut offset, mut covered) = (self.linear.offset, 0);
        for slice in 0..1u128 << excess {
            if slice > 0 {
                offset ^= self.linear.basis[MAX_UNKNOWNS + slice.trailing_zeros() as usize];
            }
            let choice = vectorised(
                kernel,
                #[inline(always)]
                || self.prepare(tables, offset, kernel),
            );
            let (form, mut checked) = (&*self.form, 0);
            let mut visit = |event| {
                let Event::Zero(point) = event else { return may_go_on() };
                let negative = form.negative_variables(point);
                if vectorised(
                    kernel,
                    #[inline(always)]
                    || tables.is_solution(support.nonzero, negative),
                ) {
                    on_solution(negative);
                }
                checked = (checked + 1) % CANDIDATES_PER_CHECK;
                if checked == 0 { may_go_on() } else { Some(()) }
            };
            let points = vectorised(
                kernel,
                #[inline(always)]
                || self.walk.run(kernel, (form, &choice), &mut visit),
            );
            covered += u128::from(points?);
        }
        Some(covered)
    }

    /// Makes the form of the quadratic step on `offset` plus the span of the first basis vectors, with
    /// its inner unknowns first.
    #[inline(always)]
    fn prepare(&mut self, tables: &Tables, offset: u128, kernel: Kernel) -> InnerChoice {
        let basis = &self.linear.basis[..self.linear.basis.len().min(MAX_UNKNOWNS)];
        self.substitution.run(tables, &self.linear, (offset, basis), &mut self.form);
        let choice = InnerChoice::new(&self.form);
        self.form.change_basis(&choice.basis(&self.form, BilinearSieve::lane_variables(kernel)));
        choice
    }
}

/// The indices of the set bits, in increasing order.
///
/// The compiler cannot count the turns of a loop over these. So it vectorises the rows within each turn, where
/// in a counted loop it might gather one word from each of several rows.
#[inline(always)]
pub(crate) fn members<Set: Bits>(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || set.pop_lowest(),
    )
}

/// A set of small numbers, one for each bit.
pub(crate) trait Bits {
    fn pop_lowest(&mut self) -> Option<usize>;
}

macro_rules! bits {
    ($($word:ty),*) => {$(
        impl Bits for $word {
            #[inline(always)]
            fn pop_lowest(&mut self) -> Option<usize> {
                let lowest = std::num::NonZero::new(*self)?.trailing_zeros();
                *self &= *self - 1;
                Some(lowest as usize)
            }
        }
    )*};
}
bits!(u32, u64, u128);
