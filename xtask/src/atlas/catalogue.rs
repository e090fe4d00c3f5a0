//! Holds the stored pairs against those that the atlas's searches found.

use std::collections::BTreeSet;

use anyhow::ensure;
use itertools::Itertools;
use lp_core::{LegendrePair, Length};
use lp_groups::{Equivalence, canonical_pair};

/// Fails unless the catalogue has a pair in the class of each of these.
pub(super) fn check<'a>(
    length: Length,
    found: impl IntoIterator<Item = &'a LegendrePair>,
) -> anyhow::Result<()> {
    let class = |pair: &LegendrePair| canonical_pair(pair, Equivalence::default());
    let stored: BTreeSet<_> =
        lp_catalog::known_pairs(length).map_ok(|known| class(&known.pair)).try_collect()?;
    let missing = found.into_iter().map(class).filter(|pair| !stored.contains(pair));
    let missing = missing.sorted().dedup().join("\n");
    ensure!(
        missing.is_empty(),
        "crates/lp-catalog/data/pairs.txt lacks these classes of length {length}:\n{missing}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use lp_groups::Subgroup;
    use lp_search::{Problem, classify};

    use super::*;

    #[test]
    fn a_class_that_is_not_stored_is_named() {
        let length = Length::new(25).unwrap();
        let stored = lp_catalog::known_pair(length).unwrap().unwrap().pair;
        check(length, [&stored]).unwrap();

        let all = classify(&Problem::new(Subgroup::trivial(length)).unwrap()).unwrap();
        let error = check(length, &all).unwrap_err().to_string();
        let named = all.iter().filter(|pair| error.contains(&pair.to_string())).count();
        assert_eq!((all.len(), named), (46, 45));
    }
}
