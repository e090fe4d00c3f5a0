//! Complementary compressions for their own sake: to save, and to decompress later.

use itertools::iproduct;
use lp_compress::CompressedPair;
use thiserror::Error;

use super::listing;
use super::planner::{Effort, Planner};
use crate::couple::Couple;
use crate::error::SearchError;
use crate::problem::Problem;
use crate::settings::Settings;
use crate::vector::{self, Vector};
use crate::workshop::Workshop;

/// Sampling ends when this many samples in a row bring nothing new.
const MAX_BARREN_SAMPLES: usize = 16;

/// Complementary compressions that a [`Problem`] allows.
///
/// ```
/// use lp_core::Length;
/// use lp_groups::Subgroup;
/// use lp_search::{CompressedList, Problem, Settings};
///
/// let problem = Problem::new(Subgroup::trivial(Length::new(21)?))?;
/// let list = CompressedList::generate(&problem, 7, 1000, &Settings::default())?;
/// assert!(list.is_complete);
/// assert_eq!(lp_search::classify(&problem.with_compressions(&list.pairs)?)?.len(), 22);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompressedList {
    /// Each vector sums to 1.
    pub pairs: Vec<CompressedPair>,
    /// Whether every pair of the problem is equivalent to one above these.
    pub is_complete: bool,
}

/// Why there is no [`CompressedList`].
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum ListError {
    /// The compressed length is not a proper divisor of the length.
    #[error(
        "{0} is no compressed length here: it must divide the length, and lie between 1 and it"
    )]
    NotADivisor(usize),
    /// Complementary compressions are too rare to be found by sampling.
    #[error(
        "the compressions of length {0} are too many to list, and too rarely complementary to sample"
    )]
    OutOfReach(usize),
    /// The search for them failed.
    #[error(transparent)]
    Search(#[from] SearchError),
}

impl CompressedList {
    /// All compressed pairs of the given compressed length up to equivalence, if they can be listed
    /// in some seconds. Otherwise `sample_size` of them, drawn with the settings' seed.
    pub fn generate(
        problem: &Problem,
        compressed_length: usize,
        sample_size: usize,
        settings: &Settings,
    ) -> Result<Self, ListError> {
        let divisors = problem.length().divisors();
        if !divisors[1..divisors.len() - 1].contains(&compressed_length) {
            return Err(ListError::NotADivisor(compressed_length));
        }
        let mut planner = Planner::new(problem, Workshop::new(settings), Effort::FULL);
        for length in divisors.into_iter().filter(|&d| compressed_length.is_multiple_of(d)) {
            if !planner.ladder.lists.contains_key(&length) {
                planner.try_to_list(length, f64::INFINITY)?;
            }
        }
        if let Some(couples) = planner.ladder.lists.get(&compressed_length) {
            let pairs = couples.iter().flat_map(|couple| pairs_of(couple, problem)).collect();
            return Ok(Self { pairs, is_complete: true });
        }

        let sampled = planner.try_to_sample(compressed_length)?;
        let (stage, sampling, _) = sampled.ok_or(ListError::OutOfReach(compressed_length))?;
        let (mut seen, mut pairs, mut barren) = (std::collections::BTreeSet::new(), Vec::new(), 0);
        for number in 0.. {
            if pairs.len() >= sample_size || barren == MAX_BARREN_SAMPLES {
                break;
            }
            barren += 1;
            for couple in
                listing::sample(problem, &stage, sampling.batch(number), &mut planner.workshop)?
            {
                if seen.insert(couple.clone()) {
                    pairs.extend(pairs_of(&couple, problem));
                    barren = 0;
                }
            }
        }
        pairs.truncate(sample_size);
        Ok(Self { pairs, is_complete: false })
    }
}

/// A member stands for its reversal, which under the paper's equivalence has to be written out.
fn pairs_of(couple: &Couple, problem: &Problem) -> Vec<CompressedPair> {
    let mut seconds = couple.sides[1].clone();
    if problem.equivalence() == lp_groups::Equivalence::Paper {
        let reversals = couple.sides[1].iter().map(|member| vector::reversed(member));
        seconds.extend(reversals.filter(|reversal| !couple.sides[1].contains(reversal)));
    }
    let entries = |member: &Vector| member.iter().copied().map(i32::from).collect();
    let pair = |(a, b)| CompressedPair::new(problem.length(), entries(a), entries(b));
    iproduct!(&couple.sides[0], &seconds)
        .map(|sides| pair(sides).expect("opposite excesses"))
        .collect()
}
