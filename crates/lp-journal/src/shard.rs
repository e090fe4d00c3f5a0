//! Shares of a search, for separate processes.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

/// One of several disjoint shares of a search, which have about equal cost and are the same on
/// every machine. It is written `I/N`, with `I` from 0.
///
/// ```
/// # use lp_journal::{Shard, ShardError};
/// let shard: Shard = "3/16".parse()?;
/// assert_eq!((shard.index(), shard.count()), (3, 16));
/// assert!("16/16".parse::<Shard>().is_err());
/// # Ok::<(), ShardError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

/// Why two numbers make no [`Shard`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ShardError {
    /// The text is not two whole numbers with a slash between them.
    #[error("`{0}` is not a shard: write I/N with I from 0 to N-1, as in 3/16")]
    Syntax(String),
    /// There are no shards, or more than [`Shard::MAX_COUNT`].
    #[error("the number of shards must be from 1 to {}", Shard::MAX_COUNT)]
    Count,
    /// The index is not below the count.
    #[error("there is no shard {index}/{count}: they are numbered from 0 to {}", count - 1)]
    #[non_exhaustive]
    Index {
        /// The index asked for.
        index: u32,
        /// The number of shards.
        count: u32,
    },
}

impl Shard {
    /// The most shards that a search can be cut into.
    pub const MAX_COUNT: u32 = 1_000_000;

    /// The share numbered `index` of `count`.
    pub fn new(index: u32, count: u32) -> Result<Self, ShardError> {
        if !(1..=Self::MAX_COUNT).contains(&count) {
            Err(ShardError::Count)
        } else if index >= count {
            Err(ShardError::Index { index, count })
        } else {
            Ok(Self { index, count })
        }
    }

    /// Its number, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let number = |word: &str| word.trim().parse::<u128>().ok();
        let numbers =
            text.split_once('/').and_then(|(index, count)| number(index).zip(number(count)));
        let (index, count) = numbers.ok_or_else(|| ShardError::Syntax(text.to_owned()))?;
        let count = u32::try_from(count).map_err(|_| ShardError::Count)?;
        Self::new(u32::try_from(index).map_err(|_| ShardError::Syntax(text.to_owned()))?, count)
    }
}
