//! Exhaustive and first-pair search for Legendre pairs.
