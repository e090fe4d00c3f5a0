//! Turns each format into lines of tokens.

mod arrays;
mod formats;
mod lexeme;
mod lexer;

pub(super) use arrays::{npy, npy_width};
use typed_arena::Arena;

use super::base::Result;
pub(super) use lexer::is_number_type;
use lexer::{Lexer, Sink};

/// Hands the lines of a text to the sink. If the text `is_cut`, its brackets may stay open.
pub(super) fn lines<'a>(
    text: &'a str,
    arena: &'a Arena<u8>,
    is_cut: bool,
    sink: Sink<'_, 'a>,
) -> Result {
    if text.starts_with("%%MatrixMarket") {
        arrays::matrix_market(text, arena, sink)
    } else if formats::is_json(text) {
        Lexer::new(text, 0, arena).json(sink)
    } else if text.contains("</") || text.contains("<td") {
        Lexer::new(text, 0, arena).html(sink)
    } else {
        Lexer::new(text, 0, arena).free_text(is_cut, sink)
    }
}
