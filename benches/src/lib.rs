//! Benchmarks of the Legendre pair crates.
