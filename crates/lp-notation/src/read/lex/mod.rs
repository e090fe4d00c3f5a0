//! Turns each format into lines of tokens.

mod arrays;
mod formats;
mod free_text;
mod lexeme;
mod lexer;

pub(super) use arrays::npy_width;
use typed_arena::Arena;

use super::base::Result;
pub(super) use lexer::is_number_type;
use lexer::{Lexer, Sink};

/// The formats of an input.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Npy(&'a [u8]),
    /// A text that is told by its content to be Matrix Market, JSON, HTML or free text.
    Text(&'a str),
    /// A text that only resembles JSON, such as a dictionary of Python or a file that is cut short.
    NoJson(&'a str),
    /// The lines above some damage, whose brackets may stay open.
    Cut(&'a str),
}

impl<'a> Input<'a> {
    /// Hands each line to the sink.
    pub(super) fn lines(self, arena: &'a Arena<u8>, sink: Sink<'_, 'a>) -> Result {
        let text = match self {
            Self::Npy(bytes) => return arrays::npy(bytes, arena, sink),
            Self::Text(text) | Self::NoJson(text) | Self::Cut(text) => text,
        };
        let mut lexer = Lexer::new(text, 0, arena);
        match self {
            _ if text.starts_with("%%MatrixMarket") => arrays::matrix_market(text, arena, sink),
            Self::Text(_) if text.trim_start().starts_with(['[', '{']) => lexer.json(sink),
            _ if text.contains("</") || text.contains("<td") => lexer.html(sink),
            _ => lexer.free_text(matches!(self, Self::Cut(_)), sink),
        }
    }
}
