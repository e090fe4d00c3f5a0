//! Shifts, decimations, multipliers and equivalence of Legendre pairs.
