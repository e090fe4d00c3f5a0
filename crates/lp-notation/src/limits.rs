//! The largest input that is read. Anything past a limit is refused as soon as it is seen.

/// The size of one input in bytes: 256 MiB.
pub const MAX_BYTES: usize = 256 << 20;

/// The number of words, numbers and brackets in one line or bracket.
pub const MAX_TOKENS: usize = 1 << 26;

/// The length of a sequence, and the order of a matrix.
pub const MAX_LENGTH: usize = 32_767;

/// The depth of brackets within brackets.
pub const MAX_NESTING: usize = 64;
