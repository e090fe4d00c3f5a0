//! Which of some pairs are equivalent, and by which moves.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use lp_core::AbelianGroup;
use lp_groups::{
    AutomorphismError, Classifier, Equivalence, equivalence_witness, quaternary_witness,
};

use crate::{AnyObject, Object};

/// The pairs of a list that are equivalent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class<Pair = Object> {
    /// Its representative; see [`Object::to_canonical`].
    pub canonical: Pair,
    /// The index of each in the list, and in words the moves that take the first of them to it.
    pub members: Vec<(usize, String)>,
}

/// The classes of the pairs among some objects, in the order of their first members.
///
/// ```
/// use lp_groups::Equivalence;
/// use lp_notation::{Hints, classes, read};
///
/// let items = read(b"+++-- ++-+-\n++- ++-\n++-+- +++--\n", &Hints::default())?.items;
/// let objects = items.into_iter().map(|(_, item)| item.verify()).collect::<Result<Vec<_>, _>>()?;
/// let sizes = classes(&objects, Equivalence::Paper).into_iter().map(|class| class.members.len());
/// assert!(sizes.eq([2, 1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn classes<'a>(
    objects: impl IntoIterator<Item = &'a Object>,
    equivalence: Equivalence,
) -> Vec<Class> {
    let forms = objects.into_iter().map(|object| (object, object.to_canonical(equivalence)));
    grouped(forms, |from, to| moves(from, to, equivalence))
}

/// Compares objects of any kind. It keeps the automorphisms of each group that it has met.
#[derive(Debug)]
pub struct Comparer {
    equivalence: Equivalence,
    classifiers: HashMap<AbelianGroup, Classifier>,
}

impl Comparer {
    /// A [plain](AnyObject::Plain) object has the equivalence of [`Object::to_canonical`], and any
    /// other pair that of a [`Classifier`].
    pub fn new(equivalence: Equivalence) -> Self {
        Self { equivalence, classifiers: HashMap::new() }
    }

    /// The representative of a pair's class; none for a matrix.
    pub fn canonical(
        &mut self,
        object: &AnyObject,
    ) -> Result<Option<AnyObject>, AutomorphismError> {
        Ok(match object {
            AnyObject::Plain(own) => own.to_canonical(self.equivalence).map(AnyObject::Plain),
            AnyObject::Pair(pair) => {
                let classifier = match self.classifiers.entry(pair.group().clone()) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => entry.insert(Classifier::new(pair.group())?),
                };
                classifier.canonical(pair, self.equivalence).map(AnyObject::Pair)
            }
            AnyObject::DOptimalMatrix(_) => None,
        })
    }

    /// As [`classes`].
    pub fn classes<'a>(
        &mut self,
        objects: impl IntoIterator<Item = &'a AnyObject>,
    ) -> Result<Vec<Class<AnyObject>>, AutomorphismError> {
        let forms = objects.into_iter().map(|object| Ok((object, self.canonical(object)?)));
        let forms = forms.collect::<Result<Vec<_>, AutomorphismError>>()?;
        Ok(grouped(forms, |from, to| match (from, to) {
            (AnyObject::Plain(from), AnyObject::Plain(to)) => moves(from, to, self.equivalence),
            (AnyObject::Pair(from), AnyObject::Pair(to)) => Some(
                self.classifiers[from.group()].witness(from, to, self.equivalence)?.to_string(),
            ),
            _ => None,
        }))
    }
}

/// Each object comes with its canonical form, if it has one.
fn grouped<'a, Pair: Clone + Eq + Hash + 'a>(
    forms: impl IntoIterator<Item = (&'a Pair, Option<Pair>)>,
    moves: impl Fn(&Pair, &Pair) -> Option<String>,
) -> Vec<Class<Pair>> {
    let (mut classes, mut firsts) = (Vec::new(), HashMap::new());
    for (index, (object, canonical)) in forms.into_iter().enumerate() {
        let Some(canonical) = canonical else { continue };
        let (number, first) = *firsts.entry(canonical.clone()).or_insert((classes.len(), object));
        if number == classes.len() {
            classes.push(Class { canonical, members: Vec::new() });
        }
        let moves = moves(first, object).expect("they have one canonical form");
        classes[number].members.push((index, moves));
    }
    classes
}

fn moves(from: &Object, to: &Object, equivalence: Equivalence) -> Option<String> {
    match (from, to) {
        (Object::Pair(from), Object::Pair(to)) => {
            Some(equivalence_witness(from, to, equivalence)?.to_string())
        }
        (Object::QuaternaryPair(from), Object::QuaternaryPair(to)) => {
            match quaternary_witness(from, to) {
                Some(map) => Some(map.to_string()),
                None => Some(format!(
                    "{}, once both are normalized",
                    quaternary_witness(&from.normalized(), &to.normalized())?
                )),
            }
        }
        _ => None,
    }
}
