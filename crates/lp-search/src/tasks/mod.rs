//! Where tasks come from: a list that is held whole, or a stream of numbered batches.

pub(crate) mod given;
mod keys;
mod list;
mod listing;
mod lists;
mod patterns;
mod shelf;
mod stream;

pub(crate) use self::given::Given;
pub(crate) use self::list::TaskList;
pub(crate) use self::listing::{Listing, MEMBER_BYTES};
pub(crate) use self::lists::Lists;
pub(crate) use self::shelf::{Label, Shelf};
pub(crate) use self::stream::{Cuts, Stream};
