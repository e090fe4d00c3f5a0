//! A problem and its goal, as a run folder holds them.

use std::error::Error;

use itertools::Itertools;
use lp_compress::{AnyCompressedPair, Balance, CompressedPair};
use lp_core::{AbelianGroup, Kind};
use lp_groups::{Equivalence, Multiplier, Multipliers};
use serde::{Deserialize, Serialize};

use crate::any_problem::AnyProblem;
use crate::model::Vector;
use crate::plan::Goal;
use crate::problem::Problem;
use crate::tasks::given::from_planes;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredProblem {
    length: usize,
    multipliers: Vec<StoredMultiplier>,
    all: bool,
    reversal: bool,
    blocks: Option<String>,
    balance: Option<StoredBalance>,
    twist: Option<usize>,
    compressed: Option<Vec<[Vec<i32>; 2]>>,
    /// These three are absent for Legendre pairs, for the residues, and for one group of multipliers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    group: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    multipliers_b: Option<Vec<StoredMultiplier>>,
    /// That of the compressed pairs, whose entries are by plane. It is absent where the others all are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quotient: Option<Vec<usize>>,
}

/// A number or a matrix.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum StoredMultiplier {
    Power(i64),
    Matrix(Vec<Vec<i64>>),
}

impl StoredMultiplier {
    pub(crate) fn generators(multipliers: &Multipliers) -> Vec<Self> {
        let stored = |own| match own {
            Multiplier::Power(power) => Self::Power(power),
            Multiplier::Matrix(rows) => Self::Matrix(rows),
            _ => unreachable!("a new sort of multiplier needs a stored form"),
        };
        multipliers.generators().into_iter().map(stored).collect()
    }

    fn multiplier(&self) -> Multiplier {
        match self.clone() {
            Self::Power(power) => Multiplier::Power(power),
            Self::Matrix(rows) => Multiplier::Matrix(rows),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredBalance {
    Conjecture,
    Threes,
}

impl AnyProblem {
    /// The compressed pairs to which it is restricted, if any. Giving them to
    /// [`AnyProblem::with_compressions`] restores this problem.
    pub fn compressed_pairs(&self) -> Vec<AnyCompressedPair> {
        let Some((given, quotient)) = self.given().zip(self.given_quotient()) else {
            return Vec::new();
        };
        let half = |planes: &Vector| from_planes(&quotient, planes).expect("it was a compression");
        let pair = |halves: &[Vector; 2]| {
            AnyCompressedPair::new(self.kind(), self.group().clone(), halves.each_ref().map(half))
        };
        given.pairs.iter().map(|halves| pair(halves).expect("it was checked")).collect()
    }
}

impl StoredProblem {
    pub(super) fn new(problem: &AnyProblem, goal: Goal) -> Self {
        let entries = |side: &Vector| side.iter().copied().map(i32::from).collect();
        let (conditions, group, [a, b]) =
            (problem.as_legendre(), problem.group(), problem.multipliers());
        Self {
            length: group.order(),
            multipliers: StoredMultiplier::generators(a),
            kind: (problem.kind() != Kind::Legendre).then(|| problem.kind().to_string()),
            group: (!group.is_residues()).then(|| group.factors().to_vec()),
            multipliers_b: (a != b).then(|| StoredMultiplier::generators(b)),
            quotient: problem
                .given_quotient()
                .filter(|_| conditions.is_none())
                .map(|own| own.factors().to_vec()),
            all: goal == Goal::AllClasses,
            reversal: problem.equivalence() == Equivalence::WithReversal,
            blocks: conditions.and_then(Problem::blocks).map(ToString::to_string),
            balance: conditions.and_then(Problem::balance).map(|balance| match balance {
                Balance::Conjecture => StoredBalance::Conjecture,
                Balance::EqualThrees => StoredBalance::Threes,
                _ => unreachable!("a new kind of balance needs a stored name"),
            }),
            twist: problem.twist(),
            compressed: problem
                .given()
                .map(|given| given.pairs.iter().map(|pair| pair.each_ref().map(entries)).collect()),
        }
    }

    pub(super) fn goal(&self) -> Goal {
        if self.all { Goal::AllClasses } else { Goal::FirstPair }
    }

    pub(super) fn problem(&self) -> Result<AnyProblem, Box<dyn Error>> {
        let group = AbelianGroup::new(self.group.as_deref().unwrap_or(&[self.length]))?;
        let kind = self.kind.as_deref().map_or(Ok(Kind::Legendre), str::parse)?;
        let [a, b] = [&self.multipliers, self.multipliers_b.as_ref().unwrap_or(&self.multipliers)]
            .map(|own| {
                Multipliers::generated_by(
                    &group,
                    &Vec::from_iter(own.iter().map(StoredMultiplier::multiplier)),
                )
            });
        let equivalence =
            if self.reversal { Equivalence::WithReversal } else { Equivalence::Paper };
        let general = AnyProblem::with_two_groups(kind, [a?, b?])?.with_equivalence(equivalence);
        let Some(mut problem) = general.as_legendre().cloned() else {
            let unsuited = "its conditions do not suit its kind";
            if self.blocks.is_some() || self.balance.is_some() || self.twist.is_some() {
                return Err(unsuited.into());
            }
            let Some(pairs) = &self.compressed else { return Ok(general) };
            let quotient = AbelianGroup::new(self.quotient.as_ref().ok_or(unsuited)?)?;
            let half = |own: &Vec<i32>| {
                let planes: Vec<i16> =
                    own.iter().map(|&entry| entry.try_into()).try_collect().ok()?;
                from_planes(&quotient, &planes)
            };
            let pair = |[a, b]: &[Vec<i32>; 2]| -> Result<_, Box<dyn Error>> {
                let halves = half(a).zip(half(b)).ok_or(unsuited)?;
                Ok(AnyCompressedPair::new(kind, group.clone(), halves.into())?)
            };
            return Ok(general
                .with_compressions(&pairs.iter().map(pair).collect::<Result<Vec<_>, _>>()?)?);
        };
        let length = problem.length();
        if let Some(shape) = &self.blocks {
            problem = problem.with_blocks(shape.parse()?)?;
        }
        if let Some(balance) = self.balance {
            problem = problem.with_balance(match balance {
                StoredBalance::Conjecture => Balance::Conjecture,
                StoredBalance::Threes => Balance::EqualThrees,
            })?;
        }
        if let Some(twist) = self.twist {
            problem = problem.with_twist(twist)?;
        }
        if let Some(pairs) = &self.compressed {
            let pairs =
                pairs.iter().map(|[a, b]| CompressedPair::new(length, a.clone(), b.clone()));
            problem = problem.with_compressions(&pairs.collect::<Result<Vec<_>, _>>()?)?;
        }
        Ok(general.with_legendre(problem))
    }
}
