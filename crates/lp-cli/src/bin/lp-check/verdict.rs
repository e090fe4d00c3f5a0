//! The result of one check, as text and as JSON.

use std::fmt;

use lp_cli::reading::Place;
use lp_core::{HadamardError, PairError, QuaternaryPairError};
use lp_notation::{Candidate, Invalid, Object};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::details::Details;

pub(crate) struct Verdict<'a> {
    pub(crate) place: Place<'a>,
    kind: Kind,
    /// The length of a pair, or the order of a matrix.
    size: usize,
    pub(crate) outcome: Result<Object, Invalid>,
    details: Option<Box<Details>>,
}

struct Kind {
    key: &'static str,
    name: &'static str,
    measure: &'static str,
}

impl<'a> Verdict<'a> {
    pub(crate) fn new(place: Place<'a>, candidate: Candidate, with_details: bool) -> Self {
        let pair = |key, name| Kind { key, name, measure: "length" };
        let matrix = |key, name| Kind { key, name, measure: "order" };
        let (kind, size) = match &candidate {
            Candidate::Pair([a, _]) => (pair("pair", "Legendre pair"), a.len()),
            Candidate::QuaternaryPair([a, _]) => {
                (pair("quaternary_pair", "quaternary Legendre pair"), a.len())
            }
            Candidate::Matrix(rows) => (matrix("matrix", "Hadamard matrix"), rows.len()),
            Candidate::QuaternaryMatrix(rows) => {
                (matrix("quaternary_matrix", "quaternary Hadamard matrix"), rows.len())
            }
        };
        let outcome = candidate.verify();
        let details =
            outcome.as_ref().ok().filter(|_| with_details).and_then(Details::of).map(Box::new);
        Self { place, kind, size, outcome, details }
    }
}

/// The two sequences of a pair, as `lp-convert --to signs` writes them.
pub(crate) fn sequences(object: &Object) -> Option<[String; 2]> {
    match object {
        Object::Pair(pair) => Some([pair.a(), pair.b()].map(ToString::to_string)),
        Object::QuaternaryPair(pair) => Some([pair.a(), pair.b()].map(ToString::to_string)),
        Object::Matrix(_) | Object::QuaternaryMatrix(_) => None,
    }
}

impl fmt::Display for Verdict<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { place, kind: Kind { name, measure, .. }, size, .. } = self;
        match &self.outcome {
            Ok(_) => writeln!(formatter, "{place}: valid {name} of {measure} {size}")?,
            Err(reason) => {
                writeln!(formatter, "{place}: NOT a {name} of {measure} {size}: {reason}")?
            }
        }
        self.details.iter().try_for_each(|details| details.fmt(formatter))
    }
}

impl Serialize for Verdict<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("file", self.place.file)?;
        map.serialize_entry("line", &self.place.position.line)?;
        map.serialize_entry("column", &self.place.position.column)?;
        map.serialize_entry("kind", self.kind.key)?;
        map.serialize_entry(self.kind.measure, &self.size)?;
        map.serialize_entry("valid", &self.outcome.is_ok())?;
        if let Some([a, b]) = self.outcome.as_ref().ok().and_then(sequences) {
            map.serialize_entry("a", &a)?;
            map.serialize_entry("b", &b)?;
        }
        if let Err(reason) = &self.outcome {
            map.serialize_entry("reason", &reason.to_string())?;
            match reason {
                Invalid::Pair(PairError::Autocorrelation { shift, .. })
                | Invalid::QuaternaryPair(QuaternaryPairError::Autocorrelation { shift, .. }) => {
                    map.serialize_entry("shift", shift)?
                }
                Invalid::Matrix(HadamardError::NotOrthogonal { first, second, .. }) => {
                    map.serialize_entry("rows", &[first, second])?
                }
                _ => {}
            }
        }
        if let Some(details) = &self.details {
            map.serialize_entry("details", details)?;
        }
        map.end()
    }
}
