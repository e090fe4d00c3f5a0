//! What `--classes` tells: which pairs are equivalent, by which moves, and whether they are known.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use anyhow::Context;
use lp_catalog::{Origin, known_pairs};
use lp_cli::reading::Place;
use lp_core::{LegendrePair, Length};
use lp_groups::{Equivalence, canonical_pair};
use lp_notation::Object;
use serde::Serialize;

use crate::verdict::{Verdict, sequences};

#[derive(Serialize)]
pub(crate) struct Class<'a> {
    canonical: [String; 2],
    /// The origins of the catalogue's pairs in this class.
    catalogue: Vec<String>,
    members: Vec<Member<'a>>,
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
    let valid = verdicts.iter().enumerate();
    let (items, objects): (Vec<_>, Vec<_>) =
        valid.filter_map(|(item, verdict)| Some((item, verdict.outcome.as_ref().ok()?))).unzip();
    let mut catalogue = Catalogue { equivalence, by_length: HashMap::new() };
    let member = |(index, map): (usize, String)| Member {
        item: items[index],
        place: verdicts[items[index]].place,
        map,
    };
    let described = |class: lp_notation::Class| {
        Ok(Class {
            canonical: sequences(&class.canonical).context("a class of matrices")?,
            catalogue: catalogue.origins(&class.canonical)?,
            members: class.members.into_iter().map(member).collect(),
        })
    };
    lp_notation::classes(objects, equivalence).into_iter().map(described).collect()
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
