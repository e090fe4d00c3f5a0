//! Which of some pairs are equivalent, and by which moves.

use std::collections::HashMap;

use lp_core::{AbelianGroup, AnyPair};
use lp_groups::{AutomorphismError, Classifier, Equivalence, canonical_pair, equivalence_witness};

/// The pairs of a list that are equivalent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The representative of the class, which is the pair that a search prints for it.
    pub canonical: AnyPair,
    /// The index of each member in the list, and in words the moves that take the first member to it.
    pub members: Vec<(usize, String)>,
}

/// Compares pairs of any kind under the moves of a [`Classifier`], which are those of a search.
/// It keeps the automorphisms of each group that it has met.
#[derive(Debug)]
pub struct Comparer {
    equivalence: Equivalence,
    classifiers: HashMap<AbelianGroup, Classifier>,
}

impl Comparer {
    /// A comparer that has met no group yet.
    pub fn new(equivalence: Equivalence) -> Self {
        Self { equivalence, classifiers: HashMap::new() }
    }

    /// The representative of a pair's class. Fails if its group has too many automorphisms to list.
    pub fn canonical(&mut self, pair: &AnyPair) -> Result<AnyPair, AutomorphismError> {
        // A Legendre pair over the residues needs no list of automorphisms, and so has no limit.
        if let Some(pair) = pair.to_legendre() {
            return Ok((&canonical_pair(&pair, self.equivalence)).into());
        } else if !self.classifiers.contains_key(pair.group()) {
            self.classifiers.insert(pair.group().clone(), Classifier::new(pair.group())?);
        }
        Ok(self.classifiers[pair.group()]
            .canonical(pair, self.equivalence)
            .expect("it is over this group"))
    }

    /// The classes of some pairs, in the order of their first members.
    pub fn classes(&mut self, pairs: &[AnyPair]) -> Result<Vec<Class>, AutomorphismError> {
        let (mut classes, mut firsts) = (Vec::new(), HashMap::new());
        for (index, pair) in pairs.iter().enumerate() {
            let canonical = self.canonical(pair)?;
            let (number, first) = *firsts.entry(canonical.clone()).or_insert((classes.len(), pair));
            if number == classes.len() {
                classes.push(Class { canonical, members: Vec::new() });
            }
            let moves = match first.to_legendre().zip(pair.to_legendre()) {
                Some((from, to)) => {
                    equivalence_witness(&from, &to, self.equivalence).map(|moves| moves.to_string())
                }
                None => self.classifiers[pair.group()]
                    .witness(first, pair, self.equivalence)
                    .map(|moves| moves.to_string()),
            };
            classes[number].members.push((index, moves.expect("they have one canonical form")));
        }
        Ok(classes)
    }
}
