//! What to search for, of any kind and over any group.

use std::fmt;
use std::sync::{Arc, Mutex, Weak};

use itertools::{Itertools, iproduct};
use lp_compress::{AnyCompressedPair, CompressedPair};
use lp_core::{AbelianGroup, AnyPair, Kind, LegendrePair, Length, QuaternarySequence};
use lp_groups::{AutomorphismError, Classifier, Equivalence, Multiplier, Multipliers, Subgroup};

use crate::model::{Model, quotient_of};
use crate::problem::{Problem, ProblemError};
use crate::tasks::Given;
use crate::tasks::given::to_planes;

/// The pairs of a [`Kind`] whose sequences some multipliers fix.
///
/// A multiplier must fix a sequence exactly. For Legendre pairs that is the same as fixing it up to a
/// shift, and for the other kinds it is not. A [`Problem`] converts with `from`, and keeps its conditions.
///
/// ```
/// use lp_core::Kind;
/// use lp_groups::{Multiplier, Multipliers};
/// use lp_search::{AnyProblem, classify_any};
///
/// let multipliers = Multipliers::generated_by(&"74".parse()?, &[Multiplier::Power(47)])?;
/// assert_eq!(classify_any(&AnyProblem::new(Kind::Golay, multipliers)?)?.len(), 27);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnyProblem {
    kind: Kind,
    multipliers: [Arc<Multipliers>; 2],
    equivalence: Equivalence,
    classifier: Arc<Classifier>,
    /// The same problem with its conditions, wherever it is a [`Problem`].
    legendre: Option<Problem>,
    /// Wherever it is not.
    given: Option<Given>,
}

impl AnyProblem {
    /// With these multipliers on both sequences, over the group on which they act.
    pub fn new(kind: Kind, multipliers: Multipliers) -> Result<Self, ProblemError> {
        Self::with_two_groups(kind, [multipliers.clone(), multipliers])
    }

    /// With the first multipliers on one sequence, and the second on the other.
    pub fn with_two_groups(
        kind: Kind,
        multipliers: [Multipliers; 2],
    ) -> Result<Self, ProblemError> {
        let group = multipliers[0].group();
        kind.check(group)?;
        if group.order() > Problem::MAX_LENGTH {
            return Err(ProblemError::GroupTooLarge(group.clone()));
        }
        if group != multipliers[1].group() {
            return Err(ProblemError::TwoGroups);
        }
        let classifier = classifier_of(group)?;
        let is_legendre =
            kind == Kind::Legendre && group.is_residues() && multipliers[0] == multipliers[1];
        let legendre = Length::new(group.order()).ok().filter(|_| is_legendre).map(|length| {
            let units = multipliers[0].tables().map(|table| table[1].into()).collect_vec();
            Problem::new(Subgroup::generated_by(length, &units).expect("they are units"))
        });
        let (multipliers, equivalence) = (multipliers.map(Arc::new), Equivalence::default());
        Ok(Self {
            kind,
            multipliers,
            equivalence,
            classifier,
            legendre: legendre.transpose()?,
            given: None,
        })
    }

    /// The equivalence whose classes are reported; see [`Classifier`].
    #[must_use]
    pub fn with_equivalence(self, equivalence: Equivalence) -> Self {
        let legendre = self.legendre.map(|own| own.with_equivalence(equivalence));
        Self { equivalence, legendre, ..self }
    }

    /// Only pairs that compress to one of these, which must all have the same quotient.
    ///
    /// Each compression stands for its shifts and its multiples by an entry. Unless the problem
    /// [is for Legendre pairs](Self::as_legendre), it also stands for its conjugate reversal, whatever
    /// the equivalence.
    pub fn with_compressions(self, pairs: &[AnyCompressedPair]) -> Result<Self, ProblemError> {
        let quotient = pairs.first().ok_or(ProblemError::NoCompressions)?.halves()[0].quotient();
        let is_other = |own: &AnyCompressedPair| {
            (own.kind(), own.group(), own.halves()[0].quotient())
                != (self.kind, self.group(), quotient)
        };
        if let Some(index) = pairs.iter().position(is_other) {
            return Err(ProblemError::OtherCompression(index + 1));
        }
        let length = Model::new(&self).level_of(quotient);
        let length = length.ok_or_else(|| ProblemError::NotAQuotient(quotient.clone()))?;
        let planes = |pair: &AnyCompressedPair| {
            pair.halves().each_ref().map(|own| to_planes(own, self.kind.is_complex()))
        };
        let Some(problem) = &self.legendre else {
            let given = Some(Given { length, pairs: pairs.iter().map(planes).collect() });
            return Ok(Self { given, ..self });
        };
        let typed = |pair| {
            let [a, b] = planes(pair).map(|own| own.iter().copied().map(i32::from).collect());
            CompressedPair::new(problem.length(), a, b).expect("it was checked")
        };
        Ok(self.with_legendre(
            problem.clone().with_compressions(&pairs.iter().map(typed).collect_vec())?,
        ))
    }

    /// Those that its sequences can be compressed to, but for the group itself and the trivial one.
    /// The largest come last.
    pub fn quotients(&self) -> Vec<AbelianGroup> {
        let levels = Model::new(self)
            .levels()
            .filter(|&own| 1 < own && own < self.group().order())
            .collect_vec();
        levels
            .into_iter()
            .map(|own| quotient_of(self.group(), own))
            .sorted_by_key(AbelianGroup::order)
            .collect()
    }

    /// The kind of its pairs.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The group whose elements index the entries.
    pub fn group(&self) -> &AbelianGroup {
        self.multipliers[0].group()
    }

    /// Those of each sequence.
    pub fn multipliers(&self) -> [&Multipliers; 2] {
        self.multipliers.each_ref().map(|own| &**own)
    }

    /// The equivalence whose classes are reported.
    pub fn equivalence(&self) -> Equivalence {
        self.equivalence
    }

    /// The same problem, if it is for Legendre pairs over the residues with one group of multipliers.
    pub fn as_legendre(&self) -> Option<&Problem> {
        self.legendre.as_ref()
    }

    /// The twist, if there is one.
    pub fn twist(&self) -> Option<usize> {
        self.legendre.as_ref()?.twist()
    }

    /// As [`Problem::is_restricted`].
    pub fn is_restricted(&self) -> bool {
        self.given.is_some() || self.legendre.as_ref().is_some_and(Problem::is_restricted)
    }

    /// Whether its sequences have different multipliers.
    pub fn has_two_groups(&self) -> bool {
        self.multipliers[0] != self.multipliers[1]
    }

    /// As [`Problem::is_special_case_of`], with the sequences in either order.
    pub fn is_special_case_of(&self, other: &Self) -> bool {
        if let (Some(own), Some(other)) = (&self.legendre, &other.legendre) {
            return own.is_special_case_of(other);
        }
        let holds = |sides: [usize; 2]| {
            other
                .multipliers
                .iter()
                .zip(sides)
                .all(|(fewer, own)| fewer.is_subgroup_of(&self.multipliers[own]))
        };
        self.kind == other.kind
            && match other.is_restricted() {
                true => other.given.is_some() && self.given == other.given && holds([0, 1]),
                false => holds([0, 1]) || holds([1, 0]),
            }
    }

    /// They must act on the same group, and on the quotient of any given pairs. Of a [`Problem`], only
    /// the equivalence remains, and they must differ.
    pub(crate) fn with_groups(&self, multipliers: [Multipliers; 2]) -> Self {
        Self { multipliers: multipliers.map(Arc::new), legendre: None, ..self.clone() }
    }

    /// Another problem of the same length, which shares the tables of the automorphisms.
    pub(crate) fn with_legendre(&self, problem: Problem) -> Self {
        Self::of_legendre(problem, self.classifier.clone())
    }

    fn of_legendre(problem: Problem, classifier: Arc<Classifier>) -> Self {
        let generators = problem.subgroup().generators().into_iter();
        let generators = generators.map(|own| Multiplier::Power(own as i64)).collect_vec();
        let multipliers = Multipliers::generated_by(&problem.length().into(), &generators);
        let multipliers = Arc::new(multipliers.expect("a few units"));
        Self {
            kind: Kind::Legendre,
            multipliers: [multipliers.clone(), multipliers],
            equivalence: problem.equivalence(),
            classifier,
            legendre: Some(problem),
            given: None,
        }
    }

    pub(crate) fn classifier(&self) -> &Classifier {
        &self.classifier
    }

    pub(crate) fn has_reversal(&self) -> bool {
        self.equivalence == Equivalence::WithReversal
    }

    pub(crate) fn given(&self) -> Option<&Given> {
        self.given.as_ref().or_else(|| self.legendre.as_ref()?.given())
    }

    pub(crate) fn given_quotient(&self) -> Option<AbelianGroup> {
        self.given().map(|given| quotient_of(self.group(), given.length))
    }

    /// As [`Problem::allows`].
    pub(crate) fn allows(&self, excess: &[i16]) -> bool {
        self.legendre.as_ref().is_none_or(|own| own.allows(excess))
    }

    /// The problem's classes among those of two complementary invariant sequences, each of which
    /// stands for its conjugate reversal too.
    pub(crate) fn classes_of(&self, pair: [&[i16]; 2]) -> Vec<AnyPair> {
        if let Some(problem) = &self.legendre {
            return problem.classes_of(pair).iter().map(AnyPair::from).collect();
        }
        let (group, l) = (self.group(), self.group().order());
        let [a, b] = pair.map(|own| {
            // An entry is the sum of its planes, divided by 1 + i. A sign is the same in both.
            let exponent = |x: usize| {
                [[0, 3], [1, 2]][usize::from(own[x] < 0)][usize::from(own[own.len() - l + x] < 0)]
            };
            let reversal = (0..l).map(|x| (4 - exponent(group.multiple(-1, x))) % 4);
            let both = [(0..l).map(exponent).collect_vec(), reversal.collect()];
            let both = both.into_iter().take(if self.has_reversal() { 1 } else { 2 });
            both.map(|own| QuaternarySequence::from_exponents(&own).expect("powers of i"))
                .collect_vec()
        });
        let class = |sequences: (_, _)| {
            let pair = AnyPair::new(self.kind, group.clone(), sequences.into())
                .expect("the PAFs were checked");
            self.classifier.canonical(&pair, self.equivalence).expect("a pair over this group")
        };
        iproduct!(a, b).map(class).collect()
    }
}

/// The tables of the automorphisms can take a second to make, so problems share the latest.
fn classifier_of(group: &AbelianGroup) -> Result<Arc<Classifier>, AutomorphismError> {
    static LATEST: Mutex<Option<(AbelianGroup, Weak<Classifier>)>> = Mutex::new(None);
    let latest = || LATEST.lock().expect("no thread panics");
    if let Some(known) =
        latest().as_ref().filter(|own| own.0 == *group).and_then(|own| own.1.upgrade())
    {
        return Ok(known);
    }
    let classifier = Arc::new(Classifier::new(group)?);
    *latest() = Some((group.clone(), Arc::downgrade(&classifier)));
    Ok(classifier)
}

impl From<&Problem> for AnyProblem {
    fn from(problem: &Problem) -> Self {
        Self::of_legendre(
            problem.clone(),
            classifier_of(&problem.length().into()).expect("a few units"),
        )
    }
}

impl fmt::Display for AnyProblem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(problem) = &self.legendre {
            return problem.fmt(formatter);
        }
        let (group, [a, b]) = (self.group(), self.multipliers());
        match (self.kind, group.is_residues()) {
            (Kind::Legendre, true) => write!(formatter, "length {group}, "),
            (kind, true) => write!(formatter, "{} pairs of length {group}, ", kind.name()),
            (kind, false) => write!(formatter, "{} pairs over {group}, ", kind.name()),
        }?;
        let exactly = if self.kind == Kind::Legendre { "" } else { " with no shift" };
        match a == b {
            true if a.order() == 1 => write!(formatter, "no multiplier"),
            true => write!(formatter, "multipliers {a}{exactly}"),
            false => {
                write!(formatter, "multipliers {a} on one sequence and {b} on the other{exactly}")
            }
        }?;
        let given = self.given.as_ref().zip(self.given_quotient());
        given.map_or(Ok(()), |(given, quotient)| given.describe(quotient, formatter))
    }
}

/// A [`Problem`] or an [`AnyProblem`]: what a plan or a run folder is for. It cannot be implemented.
pub trait Searchable: sealed::Sealed {
    /// The type of its pairs.
    type Pair;

    #[doc(hidden)]
    fn own_pair(pair: &AnyPair) -> Self::Pair;
}

mod sealed {
    pub trait Sealed: Clone {}
    impl Sealed for super::Problem {}
    impl Sealed for super::AnyProblem {}
}

impl Searchable for Problem {
    type Pair = LegendrePair;

    fn own_pair(pair: &AnyPair) -> LegendrePair {
        pair.to_legendre().expect("such a problem has no other pairs")
    }
}

impl Searchable for AnyProblem {
    type Pair = AnyPair;

    fn own_pair(pair: &AnyPair) -> AnyPair {
        pair.clone()
    }
}
