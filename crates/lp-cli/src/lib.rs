//! Commands that find, check, convert and look up Legendre pairs.
