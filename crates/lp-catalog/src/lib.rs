//! Algebraic constructions and stored Legendre pairs with their origin.
