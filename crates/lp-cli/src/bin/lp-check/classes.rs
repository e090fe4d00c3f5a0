//! What `--classes` tells: which pairs are equivalent, by which moves, and whether they are known.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;

use anyhow::Context;
use itertools::Itertools;
use lp_catalog::{KnownPair, Origin, known_pairs_any};
use lp_cli::reading::Place;
use lp_core::{AbelianGroup, AnyPair, Kind, QuaternaryPair};
use lp_groups::Equivalence;
use lp_notation::{AnyObject, Comparer, Object};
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
    let mut catalogue = Catalogue { comparer: Comparer::new(equivalence), known: HashMap::new() };
    let classes = catalogue.comparer.classes(objects)?;
    let member = |(index, map): (usize, String)| Member {
        item: items[index],
        place: verdicts[items[index]].place,
        map,
    };
    let described = |class: lp_notation::Class<_>| {
        Ok(Class {
            canonical: sequences(&class.canonical).context("a class of matrices")?,
            catalogue: catalogue.origins(&class.canonical)?,
            members: class.members.into_iter().map(member).collect(),
        })
    };
    classes.into_iter().map(described).collect()
}

/// The canonical forms of the catalogue's pairs, for the kinds and groups met so far.
struct Catalogue {
    comparer: Comparer,
    known: HashMap<(Kind, AbelianGroup), Vec<Known>>,
}

type Known = (Option<AnyObject>, Origin);

impl Catalogue {
    /// In one report, all pairs of a kind are plain objects or none is.
    fn origins(&mut self, canonical: &AnyObject) -> anyhow::Result<Vec<String>> {
        let Some(pair) = canonical.to_pair() else { return Ok(Vec::new()) };
        let known = match self.known.entry((pair.kind(), pair.group().clone())) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let class = |known: Result<KnownPair<AnyPair>, _>| {
                    let KnownPair { pair, origin, .. } = known?;
                    let [a, b] = pair.sequences().clone();
                    let object = match (canonical, pair.to_legendre()) {
                        (AnyObject::Plain(_), Some(own)) => AnyObject::Plain(Object::Pair(own)),
                        (AnyObject::Plain(_), None) => {
                            AnyObject::Plain(Object::QuaternaryPair(QuaternaryPair::new(a, b)?))
                        }
                        _ => AnyObject::Pair(pair),
                    };
                    anyhow::Ok((self.comparer.canonical(&object)?, origin))
                };
                entry.insert(known_pairs_any(pair.kind(), pair.group()).map(class).try_collect()?)
            }
        };
        let same = known.iter().filter(|(own, _)| own.as_ref() == Some(canonical));
        Ok(same.map(|(_, origin)| origin.to_string()).unique().collect())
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
