//! Sequences, autocorrelation, verified Legendre pairs and their Hadamard matrices.
