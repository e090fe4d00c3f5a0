//! The statements about compressions.

#[path = "../../../lp-core/tests/suite/common.rs"]
mod common;

mod any_length;
mod fifth;
mod third;
