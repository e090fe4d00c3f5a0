//! What all stages of the reader share: text, tokens, entries, labels, hints and errors.

mod entry;
mod error;
mod hints;
mod label;
mod text;
mod token;

pub(crate) use entry::{Entry, plus_or_minus, unscaled, value};
pub use error::ReadError;
pub(crate) use error::{Fault, Problem, Result, excerpt};
pub use hints::{Hints, Layout, Sign};
pub(crate) use label::{Label, Side, Topic};
pub use text::Position;
pub(crate) use text::{decode, locator};
pub(crate) use token::{Gap, Kind, LONG_DIGITS, Line, ORDERS_LIKE_BITS, Token, count, items};
