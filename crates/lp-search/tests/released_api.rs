//! The released interface of the types that `lp-search` re-exports from its parts. `cargo xtask
//! released` checks all others, but cannot follow a type into another crate.

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use lp_search::{Kernel, KernelError, Shard, ShardError};

trait Plain: Clone + Debug + Display + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + Debug + Display + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain
    for T
{
}

fn parsed<T: Plain + Copy + FromStr<Err: Plain + Error>>(text: &str) -> Result<T, T::Err> {
    text.parse()
}

#[test]
fn a_kernel_is_as_released() {
    let available: Vec<Kernel> = Kernel::available();
    assert_eq!(Kernel::best(), available[0]);
    assert_eq!(parsed("portable"), Ok(available[available.len() - 1]));
    assert_eq!(parsed::<Kernel>("abacus"), Err(KernelError::Unknown("abacus".to_owned())));
    assert!(KernelError::Unsupported("avx2".to_owned()).to_string().contains("avx2"));
}

#[test]
fn a_shard_is_as_released() {
    let shard = Shard::new(3u32, 16u32).unwrap();
    assert_eq!([shard.index(), shard.count(), Shard::MAX_COUNT], [3u32, 16, 1_000_000]);
    assert_eq!((parsed("3/16"), shard.to_string()), (Ok(shard), "3/16".to_owned()));
    assert_eq!(parsed::<Shard>("3"), Err(ShardError::Syntax("3".to_owned())));
    assert_eq!(Shard::new(0, 0), Err(ShardError::Count));
    assert!(matches!(Shard::new(2, 2), Err(ShardError::Index { index: 2u32, count: 2u32, .. })));
    assert!(HashSet::from([shard]).contains(&shard));
}
