//! Parsers for the arguments that several commands take.

use std::num::IntErrorKind;
use std::str::FromStr;

use anyhow::Context;
use itertools::Itertools;
use lp_core::{AbelianGroup, Length};
use lp_groups::{Multiplier, Subgroup};

/// Parses LENGTH. Give the argument `allow_negative_numbers`, so that `-5` gets this far.
pub fn length(text: &str) -> Result<Length, String> {
    let too_large = || format!("length {text} is too large: the limit is {}", Length::MAX);
    let negative = || format!("length {text} is negative: a length is odd and at least 3");
    match text.trim().parse::<i64>() {
        Ok(..0) => Err(negative()),
        Ok(number) => {
            let number = usize::try_from(number).map_err(|_| too_large())?;
            Length::new(number).map_err(|error| error.to_string())
        }
        Err(error) => Err(match error.kind() {
            IntErrorKind::PosOverflow => too_large(),
            IntErrorKind::NegOverflow => negative(),
            _ => format!("`{text}` is not a whole number: a length is odd and at least 3"),
        }),
    }
}

/// Parses a length, or a group such as 5x35. Give the argument `allow_negative_numbers`.
pub fn group(text: &str) -> Result<AbelianGroup, String> {
    match text.trim().parse::<i64>() {
        Ok(..0) => Err(format!("length {text} is negative")),
        Ok(0) => Err("length 0 is too small".to_owned()),
        _ => text.parse().map_err(|error: lp_core::GroupError| error.to_string()),
    }
}

/// Like [`Generators`], but each may be a matrix too.
#[derive(Clone, Debug)]
pub struct Automorphisms(pub(crate) Vec<Multiplier>);

impl FromStr for Automorphisms {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if !text.contains('[') {
            return Ok(Self(
                text.parse::<Generators>()?.0.into_iter().map(Multiplier::Power).collect(),
            ));
        }
        let mut depth = 0;
        let words = text.split(|symbol| {
            depth += i32::from(symbol == '[') - i32::from(symbol == ']');
            symbol == ',' && depth == 0
        });
        words
            .map(str::parse::<Multiplier>)
            .try_collect()
            .map(Self)
            .map_err(|error| error.to_string())
    }
}

/// The value of `--multiplier G[,G...]`. Give the argument `allow_hyphen_values`, for `-1`.
#[derive(Clone, Debug)]
pub struct Generators(pub(crate) Vec<i64>);

impl Generators {
    /// The subgroup that they generate, if all are units modulo this length.
    pub fn subgroup(&self, length: Length) -> anyhow::Result<Subgroup> {
        let residue = |&generator: &i64| {
            usize::try_from(generator)
                .unwrap_or_else(|_| generator.rem_euclid(length.get() as i64) as usize)
        };
        let residues: Vec<usize> = self.0.iter().map(residue).collect();
        Subgroup::generated_by(length, &residues).context("bad --multiplier")
    }
}

impl FromStr for Generators {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let generator = |word: &str| {
            word.trim().parse::<i64>().map_err(|error| match error.kind() {
                IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                    format!("multiplier {word} is too large: reduce it modulo the length")
                }
                _ => format!("`{word}` is not a whole number: write multipliers as 69 or 16,22"),
            })
        };
        text.split(',').map(generator).collect::<Result<_, _>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_lengths_name_their_cause() {
        let huge = "9".repeat(40);
        let cases =
            [("84", "even"), ("0", "too small"), ("-5", "negative"), ("8.5", "not a whole number")];
        for (text, cause) in cases.into_iter().chain([(&*huge, "too large")]) {
            assert!(length(text).unwrap_err().contains(cause), "{text}");
        }
        assert_eq!(length("85").unwrap().get(), 85);
    }

    #[test]
    fn generators_are_residues_and_must_be_units() {
        let subgroup =
            |text: &str| text.parse::<Generators>().unwrap().subgroup(length("15").unwrap());
        assert_eq!(subgroup("-1, 4").unwrap().elements(), [1, 4, 11, 14]);
        assert!(format!("{:#}", subgroup("2,6").unwrap_err()).contains("6 is not a unit"));
        assert!("2,,4".parse::<Generators>().is_err());
    }
}
