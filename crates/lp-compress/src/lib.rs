//! Compressions of Legendre pairs and their exact constraints.
