//! A problem and its goal, as a run folder holds them.

use std::error::Error;

use lp_compress::{Balance, CompressedPair};
use lp_core::Length;
use lp_groups::{Equivalence, Subgroup};
use serde::{Deserialize, Serialize};

use crate::model::Vector;
use crate::plan::Goal;
use crate::problem::Problem;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredProblem {
    length: usize,
    multipliers: Vec<usize>,
    all: bool,
    reversal: bool,
    blocks: Option<String>,
    balance: Option<StoredBalance>,
    twist: Option<usize>,
    compressed: Option<Vec<[Vec<i32>; 2]>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredBalance {
    Conjecture,
    Threes,
}

impl StoredProblem {
    pub(super) fn new(problem: &Problem, goal: Goal) -> Self {
        let entries = |side: &Vector| side.iter().copied().map(i32::from).collect();
        Self {
            length: problem.length().get(),
            multipliers: problem.subgroup().generators(),
            all: goal == Goal::AllClasses,
            reversal: problem.equivalence() == Equivalence::WithReversal,
            blocks: problem.blocks().map(ToString::to_string),
            balance: problem.balance().map(|balance| match balance {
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

    pub(super) fn problem(&self) -> Result<Problem, Box<dyn Error>> {
        let length = Length::new(self.length)?;
        let equivalence =
            if self.reversal { Equivalence::WithReversal } else { Equivalence::Paper };
        let subgroup = Subgroup::generated_by(length, &self.multipliers)?;
        let mut problem = Problem::new(subgroup)?.with_equivalence(equivalence);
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
        Ok(problem)
    }
}
