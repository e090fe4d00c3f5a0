//! Which of some pairs are equivalent, and by which moves.

use std::collections::HashMap;

use lp_groups::{Equivalence, equivalence_witness, quaternary_witness};

use crate::Object;

/// The pairs of a list that are equivalent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// Its representative; see [`Object::to_canonical`].
    pub canonical: Object,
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
    let (mut classes, mut firsts) = (Vec::new(), HashMap::new());
    for (index, object) in objects.into_iter().enumerate() {
        let Some(canonical) = object.to_canonical(equivalence) else { continue };
        let (number, first) = *firsts.entry(canonical.clone()).or_insert((classes.len(), object));
        if number == classes.len() {
            classes.push(Class { canonical, members: Vec::new() });
        }
        let moves = moves(first, object, equivalence).expect("they have one canonical form");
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
