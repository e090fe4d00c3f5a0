//! The statements of section 1 that need no group, and the exact checks.

mod common;
mod hadamard;
mod kinds;
mod pairs;
mod spectra;
