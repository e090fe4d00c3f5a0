//! Equivalence of pairs of any kind: a canonical form, and the moves that prove it.

use std::fmt;

use itertools::{Itertools, iproduct};
use lp_core::{AbelianGroup, AnyPair, Complex, Kind, QuaternarySequence};

use crate::automorphism::{self, AutomorphismError, Multiplier, Table};
use crate::pair_map::write_steps;
use crate::sequence_map::{Factor, SequenceMap};
use crate::shifted_forms::ShiftedForms;
use crate::{Equivalence, canonical_pair};

/// Decides which pairs over one group are equivalent. It holds the group's automorphisms.
///
/// The moves are: for each sequence a shift, a multiple by an entry of the alphabet, and with
/// [`Equivalence::WithReversal`] the conjugate reversal; an automorphism applied to both; their
/// exchange; and for periodic Golay pairs the *alternation* of both along any even factor, which
/// negates every other entry. In a difference family, negating a sequence replaces its block by the complement.
///
/// ```
/// use lp_core::{AnyPair, Kind};
/// use lp_groups::{Classifier, Equivalence};
///
/// let pair = |text| AnyPair::parse(Kind::Golay, "8".parse().unwrap(), text).unwrap();
/// let (from, to) = (pair("+++-++-+ +++---+-"), pair("+-+++--- +-++-+++"));
/// let (classifier, equivalence) = (Classifier::new(from.group())?, Equivalence::default());
/// assert_eq!(classifier.canonical(&from, equivalence), classifier.canonical(&to, equivalence));
/// let moves = classifier.witness(&from, &to, equivalence).expect("they are equivalent");
/// assert_eq!(moves.apply(&from), Some(to));
/// # Ok::<(), lp_groups::AutomorphismError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Classifier {
    group: AbelianGroup,
    automorphisms: Vec<Table>,
}

/// The moves that take one [`AnyPair`] to an equivalent one. It prints as their list, in order, in
/// which `a` and `b` name the sequences as they then stand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnyWitness {
    kind: Kind,
    group: AbelianGroup,
    swaps: bool,
    automorphism: Table,
    alternation: Alternation,
    sides: [SideMove; 2],
}

/// The axes along which every other entry is negated, and the power of i that each entry then gains.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Alternation {
    axes: Vec<usize>,
    turns: Vec<u8>,
}

/// A move of both sequences: whether they are exchanged, an automorphism, and an alternation.
type JointMove<'a> = (bool, &'a Table, &'a Alternation);

/// After any conjugate reversal, entry `x` becomes `i^turn` times entry `x + shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct SideMove {
    reverses: bool,
    shift: usize,
    turn: u8,
}

impl Classifier {
    /// Fails if the automorphisms are too many to list.
    pub fn new(group: &AbelianGroup) -> Result<Self, AutomorphismError> {
        Ok(Self { automorphisms: automorphism::all(group)?, group: group.clone() })
    }

    /// For each automorphism, the image of every element.
    pub fn automorphisms(&self) -> impl Iterator<Item = &[u16]> {
        self.automorphisms.iter().map(|table| &**table)
    }

    /// The representative of a pair's class; `None` if the pair is over another group.
    ///
    /// This definition is part of the stable interface. For a Legendre pair over the residues it is
    /// [`canonical_pair`]. Otherwise, of all pairs in the class:
    ///
    /// 1. Keep those whose first sequence has the least PAF, by shift, real part and imaginary part.
    ///    In a difference family, that sequence must be one whose block has the first size.
    /// 2. Keep those in which each sum is 0, or has a positive real part and no negative imaginary part.
    /// 3. Take the least, comparing the exponents of i, so that `+` comes before `-`.
    pub fn canonical(&self, pair: &AnyPair, equivalence: Equivalence) -> Option<AnyPair> {
        if pair.group() != &self.group {
            return None;
        }
        if let Some(pair) = pair.to_legendre() {
            return Some((&canonical_pair(&pair, equivalence)).into());
        }
        // The automorphisms permute the alternations, so a pair may be alternated before it meets them.
        let (pafs, alternations) = (pair.pafs(), self.alternations(pair.kind()));
        let may_be_first = |side: &usize| {
            let sum = || pair.sequences()[*side].sum().re;
            pair.kind().family().is_none_or(|family| family.allows_first_sum(sum()))
        };
        let starts =
            iproduct!((0..2).filter(may_be_first), &alternations).map(|(first, alternation)| {
                let paf = pafs[first].iter().copied().zip(&alternation.turns).map(alternated_paf);
                (first, alternation, paf.collect_vec())
            });
        let starts = starts.collect_vec();
        let images =
            iproduct!(&starts, &self.automorphisms).map(|((.., paf), table)| permuted(paf, table));
        let least_paf = images.min_by(|a, b| a.clone().cmp(b.clone()))?.collect_vec();

        let mut least: Option<[Vec<u8>; 2]> = None;
        for (first, alternation, paf) in &starts {
            let keeps_least = |table: &&Table| permuted(paf, table).eq(least_paf.iter().copied());
            let tables = self.automorphisms.iter().filter(keeps_least).collect_vec();
            if tables.is_empty() {
                continue;
            }
            let [mut a, mut b] = [*first, 1 - first].map(|side| {
                let entries = pair.sequences()[side].exponents().iter().zip(&alternation.turns);
                let alternated = entries.map(|(entry, turn)| (entry + turn) % 4).collect_vec();
                let forms = self.with_normal_sums(&alternated, pair.kind(), equivalence);
                ShiftedForms::new(&self.group, forms, tables.len())
            });
            for table in tables {
                let is_less = |[x, y]: &[Vec<u8>; 2]| {
                    let by_a = a.least_image(table).cmp(x.iter().copied());
                    by_a.then_with(|| b.least_image(table).cmp(y.iter().copied())).is_lt()
                };
                if least.as_ref().is_none_or(is_less) {
                    least = Some([a.least_image(table).collect(), b.least_image(table).collect()]);
                }
            }
        }
        checked(pair, least?)
    }

    /// The moves that take `from` to `to`, if the two are equivalent and over this group.
    pub fn witness(
        &self,
        from: &AnyPair,
        to: &AnyPair,
        equivalence: Equivalence,
    ) -> Option<AnyWitness> {
        self.witnesses(from, to, equivalence).next()
    }

    /// Every way to take `from` to `to` by moves.
    pub(crate) fn witnesses<'a>(
        &'a self,
        from: &'a AnyPair,
        to: &'a AnyPair,
        equivalence: Equivalence,
    ) -> impl Iterator<Item = AnyWitness> {
        let is_comparable =
            from.kind() == to.kind() && [from, to].iter().all(|pair| pair.group() == &self.group);
        let (pafs, [wanted, _], order) = (from.pafs(), to.pafs(), self.group.order());
        let side_moves = move |side: &[u8], target: &[u8]| {
            let moves = equivalence.reversals().iter().flat_map(|&reverses| {
                let form = reversal(&self.group, side, reverses);
                (0..order).filter_map(move |shift| {
                    let turn = (4 + target[0] - form[shift]) % 4;
                    let is_onto =
                        shifted(&self.group, &form, shift, turn).eq(target.iter().copied());
                    is_onto.then_some(SideMove { reverses, shift, turn })
                })
            });
            moves.collect_vec()
        };
        let alternations = if is_comparable { self.alternations(from.kind()) } else { Vec::new() };
        iproduct!([false, true], &self.automorphisms).flat_map(move |(swaps, table)| {
            let has_the_paf = |alternation: &&Alternation| {
                let paf = permuted(&pafs[usize::from(swaps)], table).zip(&alternation.turns);
                paf.map(alternated_paf).eq(wanted.iter().map(|value| (value.re, value.im)))
            };
            let witnesses = alternations.iter().filter(has_the_paf).flat_map(|alternation| {
                let ([a, b], [x, y]) = (moved(from, (swaps, table, alternation)), to.sequences());
                let sides = iproduct!(side_moves(&a, x.exponents()), side_moves(&b, y.exponents()));
                sides.map(|sides| AnyWitness {
                    sides: sides.into(),
                    kind: from.kind(),
                    group: self.group.clone(),
                    swaps,
                    automorphism: table.clone(),
                    alternation: alternation.clone(),
                })
            });
            witnesses.collect_vec()
        })
    }

    /// The multiples of a sequence, and of any conjugate reversal, whose sums are 0 or in the first quadrant.
    fn with_normal_sums(&self, side: &[u8], kind: Kind, equivalence: Equivalence) -> Vec<Vec<u8>> {
        let forms = equivalence.reversals().iter().flat_map(|&reverses| {
            let form = reversal(&self.group, side, reverses);
            let turns = turns_for_sum(&form).filter(move |turn| kind.is_complex() || turn % 2 == 0);
            turns.map(move |turn| form.iter().map(|entry| (entry + turn) % 4).collect())
        });
        forms.collect()
    }

    /// Only a sum of 0 stays the same when the PAFs are negated at some shifts.
    fn alternations(&self, kind: Kind) -> Vec<Alternation> {
        let factors = self.group.factors().iter();
        let even = factors.positions(|factor| factor.is_multiple_of(2) && kind.has_alternation());
        let along = |axes: Vec<usize>| {
            let strides =
                axes.iter().map(|&axis| self.group.factors()[axis + 1..].iter().product());
            let strides: Vec<usize> = strides.collect();
            let turn =
                |x: usize| 2 * (strides.iter().map(|stride| x / stride).sum::<usize>() % 2) as u8;
            let turns = (0..self.group.order()).map(turn).collect();
            Alternation { axes, turns }
        };
        even.powerset().map(along).collect()
    }
}

/// The values of a function on the group, after an automorphism.
fn permuted<T: Copy>(values: &[T], table: &[u16]) -> impl Iterator<Item = T> + Clone {
    table.iter().map(|&image| values[usize::from(image)])
}

/// The real and the imaginary part of a PAF's value, at a shift that an alternation gives the turn 0 or 2.
fn alternated_paf((paf, &turn): (Complex<i64>, &u8)) -> (i64, i64) {
    let sign = 1 - i64::from(turn);
    (sign * paf.re, sign * paf.im)
}

fn moved(pair: &AnyPair, (swaps, table, alternation): JointMove) -> [Vec<u8>; 2] {
    [swaps, !swaps].map(|side| {
        let entries = permuted(pair.sequences()[usize::from(side)].exponents(), table);
        entries.zip(&alternation.turns).map(|(entry, turn)| (entry + turn) % 4).collect()
    })
}

fn reversal(group: &AbelianGroup, side: &[u8], reverses: bool) -> Vec<u8> {
    let entry = |x| if reverses { (4 - side[group.multiple(-1, x)]) % 4 } else { side[x] };
    (0..side.len()).map(entry).collect()
}

fn shifted(
    group: &AbelianGroup,
    side: &[u8],
    shift: usize,
    turn: u8,
) -> impl Iterator<Item = u8> + Clone {
    (0..side.len()).map(move |x| (side[group.sum(x, shift)] + turn) % 4)
}

/// The powers of i that bring the sum into the first quadrant: one, or all if the sum is 0.
fn turns_for_sum(side: &[u8]) -> impl Iterator<Item = u8> + use<> {
    let counts = [0, 1, 2, 3].map(|power| side.iter().filter(|&&entry| entry == power).count());
    (0..4).filter(move |&turn| {
        let [right, up, left, down] =
            [4, 5, 6, 7].map(|power| counts[usize::from(power - turn) % 4]);
        (right > left && up >= down) || (right == left && up == down)
    })
}

fn checked(like: &AnyPair, [a, b]: [Vec<u8>; 2]) -> Option<AnyPair> {
    let sequence = |side: &[u8]| QuaternarySequence::from_exponents(side).ok();
    AnyPair::new(like.kind(), like.group().clone(), [sequence(&a)?, sequence(&b)?]).ok()
}

impl AnyWitness {
    /// Whether the moves exchange the sequences, and the map that then makes each sequence.
    pub(crate) fn maps(&self) -> (bool, [SequenceMap; 2]) {
        let (group, mut joint) = (&self.group, SequenceMap::of_table(self.automorphism.clone()));
        joint.factor.alternation = self.alternation.axes.iter().map(|axis| 1 << axis).sum();
        let map = |SideMove { reverses, shift, turn }| {
            let source =
                |x| group.multiple(if reverses { -1 } else { 1 }, group.sum(x, shift)) as u16;
            let conjugates = reverses && self.kind.is_complex();
            let factor = Factor { conjugates, alternation: 0, turn };
            joint.then(
                &SequenceMap { factor, sources: (0..group.order()).map(source).collect() },
                group,
            )
        };
        (self.swaps, self.sides.map(map))
    }

    /// Makes the moves; `None` if the pair is of another kind, or over another group.
    pub fn apply(&self, pair: &AnyPair) -> Option<AnyPair> {
        if (pair.kind(), pair.group()) != (self.kind, &self.group) {
            return None;
        }
        let (swaps, maps) = self.maps();
        let source = |side: usize| pair.sequences()[side ^ usize::from(swaps)].exponents();
        checked(pair, [0, 1].map(|side| maps[side].apply(&self.group, source(side))))
    }
}

impl fmt::Display for AnyWitness {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut steps = Vec::from_iter(self.swaps.then(|| "swap".to_owned()));
        let multiplier = Multiplier::of_table(&self.group, &self.automorphism);
        steps.extend(
            (multiplier != Multiplier::Power(1))
                .then(|| format!("replace each index x by its image under {multiplier}")),
        );
        steps.extend(self.alternation.axes.iter().map(|axis| match self.group.is_residues() {
            true => "negate every other entry of both".to_owned(),
            false => format!("negate the entries of both whose coordinate {} is odd", axis + 1),
        }));
        for (name, SideMove { reverses, shift, turn }) in ["a", "b"].into_iter().zip(self.sides) {
            let conjugate = if self.kind.is_complex() { " and conjugate" } else { "" };
            steps.extend(reverses.then(|| format!("reverse{conjugate} {name}")));
            steps.extend((shift > 0).then(|| format!("start {name} at its entry {shift}")));
            let unit = ["1", "i", "-1", "-i"][usize::from(turn)];
            steps.extend((turn > 0).then(|| format!("multiply {name} by {unit}")));
        }
        write_steps(steps.into_iter(), formatter)
    }
}

impl fmt::Debug for Classifier {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Classifier({})", self.group)
    }
}
