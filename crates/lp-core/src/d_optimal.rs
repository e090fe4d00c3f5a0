//! Matrices of signs whose determinant reaches Ehlich's bound.

use itertools::Itertools;
use thiserror::Error;

use crate::hadamard::check_square;
use crate::packed::PackedRow;
use crate::{BinarySequence, HadamardError, Kind};

/// A ±1 matrix of order `n = 2 (mod 4)` whose determinant is `±(2n - 2)(n - 2)^(n/2 - 1)`. No matrix of
/// that order has a greater one.
///
/// Its rows fall into two equal halves. Once some are negated, two rows have the inner product 2
/// within a half, and 0 across.
///
/// ```
/// use lp_core::DOptimalMatrix;
///
/// let rows = ["+++++-", "+++-++", "++++-+", "-+-+++", "--++++", "+--+++"];
/// let rows = rows.map(str::parse).into_iter().collect::<Result<_, _>>()?;
/// assert_eq!(DOptimalMatrix::from_rows(rows)?.order(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DOptimalMatrix {
    rows: Vec<BinarySequence>,
}

/// Why rows are not a [`DOptimalMatrix`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum DOptimalError {
    /// The matrix is not square.
    #[error(transparent)]
    Shape(#[from] HadamardError),
    /// The order is not 2 modulo 4, or one less than it is no sum of two squares.
    #[error("only Ehlich's bound can be checked, and no matrix of order {0} reaches it")]
    Order(usize),
    /// The two halves differ in size.
    #[error("{0} rows have an odd number of minus signs, and Ehlich's bound needs half of them to")]
    Halves(usize),
    /// Two rows have the wrong inner product.
    #[error("rows {first} and {second} (from 0) have inner product {product}, not {expected}")]
    #[non_exhaustive]
    InnerProduct {
        /// The earlier row, from 0.
        first: usize,
        /// The later row, from 0.
        second: usize,
        /// Their inner product.
        product: i64,
        /// What the bound needs, given the rows before them.
        expected: i64,
    },
}

impl DOptimalMatrix {
    /// Checks every two rows exactly.
    pub fn from_rows(rows: Vec<BinarySequence>) -> Result<Self, DOptimalError> {
        check_square(rows.iter().map(BinarySequence::len))?;
        let order = rows.len();
        if order % 4 != 2 || !Kind::DOptimal.has_sums(order / 2) {
            return Err(DOptimalError::Order(order));
        }
        // Two rows can be orthogonal only if their sums differ modulo 4.
        let halves = rows.iter().map(|row| (order as i64 - row.sum()) / 2 % 2).collect_vec();
        let odd = halves.iter().filter(|&&half| half == 1).count();
        if 2 * odd != order {
            return Err(DOptimalError::Halves(odd));
        }
        let packed = rows.iter().map(|row| PackedRow::new(row.signs())).collect_vec();
        let sign = |row: usize| {
            let leader = halves.iter().take_while(|&&half| half != halves[row]).count();
            packed[leader].dot(&packed[row]).signum()
        };
        let signs = (0..order).map(sign).collect_vec();
        for (first, second) in (0..order).tuple_combinations() {
            let product = packed[first].dot(&packed[second]);
            let expected =
                2 * signs[first] * signs[second] * i64::from(halves[first] == halves[second]);
            if product != expected {
                return Err(DOptimalError::InnerProduct { first, second, product, expected });
            }
        }
        Ok(Self { rows })
    }

    pub(crate) fn of_checked(rows: Vec<BinarySequence>) -> Self {
        Self { rows }
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// The rows, from the top.
    pub fn rows(&self) -> &[BinarySequence] {
        &self.rows
    }
}
