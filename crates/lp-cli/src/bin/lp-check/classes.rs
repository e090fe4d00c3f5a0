//! What `--classes` tells: which pairs are equivalent, by which moves, and whether they are known.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use anyhow::Context;
use lp_catalog::{Origin, known_pairs};
use lp_cli::reading::Place;
use lp_core::{LegendrePair, Length};
use lp_groups::{Equivalence, canonical_pair, equivalence_witness, quaternary_witness};
use lp_notation::Object;
use serde::Serialize;

use crate::verdict::{Verdict, sequences};

#[derive(Serialize)]
pub(crate) struct Class<'a> {
    canonical: [String; 2],
    /// The origins of the catalogue's pairs in this class.
    catalogue: Vec<String>,
    members: Vec<Member<'a>>,
    #[serde(skip)]
    first: &'a Object,
}

#[derive(Serialize)]
struct Member<'a> {
    /// The index in the report's items.
    item: usize,
    #[serde(skip)]
    place: Place<'a>,
    /// The moves that take the first member to this one.
    map: String,
}

/// The classes of the valid pairs, in the order of their first members.
pub(crate) fn classify<'a>(
    verdicts: &'a [Verdict<'a>],
    equivalence: Equivalence,
) -> anyhow::Result<Vec<Class<'a>>> {
    let mut classes: Vec<Class<'a>> = Vec::new();
    let mut numbers = HashMap::new();
    let mut catalogue = Catalogue { equivalence, by_length: HashMap::new() };
    for (item, verdict) in verdicts.iter().enumerate() {
        let Ok(object) = &verdict.outcome else { continue };
        let Some(representative) = object.to_canonical(equivalence) else { continue };
        let Some(canonical) = sequences(&representative) else { continue };
        let number = *numbers.entry(canonical.clone()).or_insert(classes.len());
        if number == classes.len() {
            let catalogue = catalogue.origins(&representative)?;
            classes.push(Class { canonical, catalogue, members: Vec::new(), first: object });
        }
        let class = &mut classes[number];
        let map = moves(class.first, object, equivalence)
            .context("equivalent pairs have no map between them")?;
        class.members.push(Member { item, place: verdict.place, map });
    }
    Ok(classes)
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

/// The canonical forms of the catalogue's pairs, for the lengths met so far.
struct Catalogue {
    equivalence: Equivalence,
    by_length: HashMap<Length, Vec<(LegendrePair, Origin)>>,
}

impl Catalogue {
    fn origins(&mut self, canonical: &Object) -> anyhow::Result<Vec<String>> {
        let Object::Pair(canonical) = canonical else { return Ok(Vec::new()) };
        let known = match self.by_length.entry(canonical.length()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let pairs = known_pairs(canonical.length());
                let pairs = pairs.map(|known| {
                    known.map(|known| (canonical_pair(&known.pair, self.equivalence), known.origin))
                });
                entry.insert(pairs.collect::<Result<_, _>>()?)
            }
        };
        Ok(known
            .iter()
            .filter(|(pair, _)| pair == canonical)
            .map(|(_, origin)| origin.to_string())
            .collect())
    }
}

impl fmt::Display for Class<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.canonical.join(" "))?;
        if self.catalogue.is_empty() {
            writeln!(out, "  not in the catalogue")?;
        }
        self.catalogue
            .iter()
            .try_for_each(|origin| writeln!(out, "  in the catalogue, {origin}"))?;
        let first = self.members[0].place;
        writeln!(out, "  {first}")?;
        self.members[1..].iter().try_for_each(|Member { place, map, .. }| {
            writeln!(out, "  {place} from {first}: {map}")
        })
    }
}
