//! The tokens that the lexer and the parsers of JSON, CSV, HTML and arrays all give.

use super::entry::Entry;

/// The strongest separator between two tokens, or between two rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Gap {
    Nothing,
    Space,
    Spaces,
    Tab,
    Comma,
    Semicolon,
    /// `|`, or the `&` of LaTeX.
    Bar,
    /// A comma that ends its line.
    LastComma,
    Line,
    BlankLine,
    /// A line without entries. Only rows have this gap and the next.
    #[default]
    Text,
    /// The edge of a bracket that holds several rows.
    Bracket,
}

impl Gap {
    pub(crate) fn ends_line(self) -> bool {
        self >= Self::LastComma
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A number or a lone sign. Its digits may yet turn out to be a string of entries.
    Number,
    /// Several signs without separators.
    Signs,
    /// A word, an operator, or a quoted text.
    Word,
    /// `=`, `:=` or `<-`, which give a name a value.
    Equals,
    /// `:` or an arrow, which only label a value.
    Colon,
    /// A number that names what follows it, such as `3:` or `(3)`.
    Key,
    EmptyCell,
    Open,
    Close,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) text: &'a str,
    /// The offset of the token in the input.
    pub(crate) at: u32,
    /// How many tokens the item that starts here has: 1, or all up to the closing bracket.
    pub(crate) span: u32,
    pub(crate) entry: Entry,
    pub(crate) kind: Kind,
    /// What separates the token from the one before.
    pub(crate) gap: Gap,
}

/// A string of this many digits is no count, index or position.
pub(crate) const LONG_DIGITS: usize = 7;

/// The orders of Hadamard matrices whose digits could also be a short string of bits.
pub(crate) const ORDERS_LIKE_BITS: [usize; 3] = [100, 1000, 1100];

impl<'a> Token<'a> {
    pub(crate) fn new(kind: Kind, text: &'a str, at: u32, gap: Gap) -> Self {
        Self { text, at, span: 1, entry: Entry::OTHER, kind, gap }
    }

    pub(crate) fn is_number(&self) -> bool {
        self.kind == Kind::Number
    }

    /// Whether the token is 1, -1, i, -i or 0, and no mere letter.
    pub(crate) fn is_entry(&self) -> bool {
        (self.entry.is_unit() || self.entry == Entry::ZERO) && self.is_numeral()
    }

    /// Whether the token is a number or a key, and not the letter `i` or `j`, which may head an index.
    pub(crate) fn is_numeral(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Key) && !matches!(self.text, "i" | "j" | "I")
    }

    pub(crate) fn is_assign(&self) -> bool {
        matches!(self.kind, Kind::Equals | Kind::Colon)
    }

    /// Whether the token is an opening bracket that touches the token before it, as in a call.
    pub(crate) fn is_argument(&self) -> bool {
        self.kind == Kind::Open && self.gap == Gap::Nothing
    }

    /// The text without a full stop.
    pub(crate) fn word(&self) -> &'a str {
        self.text.trim_end_matches('.')
    }

    /// The count of the digits if they are 0 to 3, or so many that another is a slip; otherwise 0.
    pub(crate) fn digits(&self) -> usize {
        let word = self.word();
        let above = |digit: u8| word.bytes().filter(|&byte| byte > digit).count();
        let is_string = || word.len() >= 20 * above(b'3') || word.len() >= 9 && above(b'1') == 1;
        let is_digits = self.is_number() && word.bytes().all(|byte| byte.is_ascii_digit());
        if is_digits && is_string() { word.len() } else { 0 }
    }

    /// Whether the token can be nothing but a string of entries.
    pub(crate) fn is_string(&self) -> bool {
        self.kind == Kind::Signs || self.text.len() >= LONG_DIGITS && self.digits() >= LONG_DIGITS
    }
}

/// Each token that no bracket encloses, and each outermost bracket with all that it holds.
pub(crate) fn items<'t, 'a>(
    mut tokens: &'t [Token<'a>],
) -> impl Iterator<Item = &'t [Token<'a>]> + Clone {
    std::iter::from_fn(move || tokens.split_off(..tokens.first()?.span as usize))
}

/// How many of the tokens have an entry that passes the test.
pub(crate) fn count(tokens: &[Token<'_>], passes: impl Fn(Entry) -> bool) -> usize {
    tokens.iter().filter(|token| passes(token.entry)).count()
}

/// The tokens of one line, and of the lines that its open brackets carry it over.
pub(crate) struct Line<'a> {
    pub(crate) tokens: Vec<Token<'a>>,
    /// Whether the line was typed at the prompt of a console.
    pub(crate) is_typed: bool,
}
