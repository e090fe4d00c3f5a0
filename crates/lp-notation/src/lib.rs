//! Reading and writing Legendre pairs and Hadamard matrices in the notations people use.
