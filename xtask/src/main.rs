//! Tasks that regenerate and check the project's tables.

fn main() {}
