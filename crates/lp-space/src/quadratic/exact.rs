//! Equations in integers, with their terms merged.

use itertools::Itertools;
use num_integer::gcd;

use super::{Equation, MAX_VARIABLES, members};

/// The terms `weight * v[i] * v[i + distance]` for every `i` in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Diagonal {
    distance: u32,
    weight: i64,
    starts: u128,
}

/// The equation `squares + divisor * products = target`. Proportional equations are equal in this form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct MergedEquation {
    /// The terms with `i == j`, whose sum depends on the support alone.
    squares: Vec<Diagonal>,
    /// The other terms. Their weights have no common factor.
    products: Vec<Diagonal>,
    /// Positive, or 0 if there are no products.
    divisor: i64,
    target: i64,
}

impl MergedEquation {
    pub(super) fn new(variables: usize, equation: &Equation) -> Self {
        let terms = equation.terms.iter().map(|&(i, j, weight)| {
            assert!(i.max(j) < variables, "the term ({i}, {j}) exceeds {variables} variables");
            (i.abs_diff(j) as u32, i.min(j), i64::from(weight))
        });
        let mut terms = terms
            .sorted_unstable()
            .coalesce(|a, b| {
                if (a.0, a.1) == (b.0, b.1) { Ok((a.0, a.1, a.2 + b.2)) } else { Err((a, b)) }
            })
            .filter(|&(_, _, weight)| weight != 0)
            .collect_vec();
        let target = i64::from(equation.target);
        let sign = terms.first().map_or(1, |term| term.2.signum());
        let common =
            sign * terms.iter().fold(target, |common, term| gcd(common, term.2)).abs().max(1);
        terms.sort_by_key(|&(distance, _, weight)| (distance, sign * weight));
        let diagonals = terms.chunk_by(|a, b| (a.0, a.2) == (b.0, b.2)).map(|run| Diagonal {
            distance: run[0].0,
            weight: run[0].2 / common,
            starts: run.iter().fold(0, |set, term| set | 1 << term.1),
        });
        let (squares, mut products): (Vec<_>, Vec<_>) =
            diagonals.partition(|diagonal| diagonal.distance == 0);
        let divisor = products.iter().fold(0, |common, diagonal| gcd(common, diagonal.weight));
        products.iter_mut().for_each(|diagonal| diagonal.weight /= divisor);
        Self { squares, products, divisor, target: target / common }
    }

    /// Whether the equation is `0 = 0`.
    pub(super) fn is_trivial(&self) -> bool {
        self.squares.is_empty() && self.products.is_empty() && self.target == 0
    }

    /// The same equation with its variables in the opposite order.
    pub(super) fn reversed(&self, variables: usize) -> Self {
        let mut reversed = self.clone();
        for diagonal in reversed.squares.iter_mut().chain(&mut reversed.products) {
            let unused = (MAX_VARIABLES - variables) as u32 + diagonal.distance;
            diagonal.starts = diagonal.starts.reverse_bits() >> unused;
        }
        reversed
    }

    /// Each product as `(i, j, weight)`, with `i < j`.
    pub(super) fn products(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        self.products.iter().flat_map(|&Diagonal { distance, weight, starts }| {
            members(starts).map(move |i| (i, i + distance as usize, weight))
        })
    }

    /// Each term of the left side as `(i, j, weight)`, with `i <= j`.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        let squares = self
            .squares
            .iter()
            .flat_map(|square| members(square.starts).map(|i| (i, i, square.weight)));
        squares.chain(self.products().map(|(i, j, weight)| (i, j, self.divisor * weight)))
    }

    pub(super) fn target(&self) -> i64 {
        self.target
    }

    /// What the products must add up to on a support, unless that is no integer.
    #[inline(always)]
    pub(super) fn sum_of_products(&self, nonzero: u128) -> Option<i64> {
        let mut rest = self.target;
        for square in &self.squares {
            rest -= square.weight * i64::from((square.starts & nonzero).count_ones());
        }
        match self.divisor {
            0 => (rest == 0).then_some(0),
            1 => Some(rest),
            2 => (rest & 1 == 0).then_some(rest >> 1),
            divisor => (rest % divisor == 0).then_some(rest / divisor),
        }
    }

    /// Whether the vector with this support and these negative variables solves the equation.
    #[inline(always)]
    pub(super) fn holds(&self, nonzero: u128, negative: u128) -> bool {
        let mut sum = 0;
        for &Diagonal { distance, weight, starts } in &self.products {
            let present = starts & nonzero & nonzero >> distance;
            let unlike = present & (negative ^ negative >> distance);
            sum += weight * (i64::from(present.count_ones()) - 2 * i64::from(unlike.count_ones()));
        }
        self.sum_of_products(nonzero) == Some(sum)
    }
}
