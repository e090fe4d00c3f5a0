//! What a LaTeX command means for the entries around it.

use super::atom::{Atom, Entry};

pub(super) enum Command {
    /// Spacing, fonts and rules.
    Ignored,
    Space,
    RowEnd,
    /// A backslash at the end of a line, as GAP and shells write it.
    Continuation,
    Begin,
    End,
    Atom(Atom),
}

const SPACES: [&str; 4] = ["quad", "qquad", "enspace", "thinspace"];
const WITH_UNREAD_ARGUMENT: [&str; 9] =
    ["phantom", "hphantom", "hspace", "vspace", "cline", "label", "tag", "cite", "color"];
const IGNORED_PREFIXES: [&str; 14] = [
    "left",
    "right",
    "big",
    "Big",
    "math",
    "text",
    "bold",
    "bm",
    "hline",
    "toprule",
    "midrule",
    "bottomrule",
    "allowbreak",
    "nonumber",
];

/// The command at the start of `rest`, which begins with a backslash, and the bytes that it takes.
pub(super) fn command(rest: &str) -> (Command, usize) {
    let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let (name, after) = rest[1..].split_at(letters);
    let end = 1 + letters;
    match name {
        "" => match after.bytes().next() {
            Some(b'\\') => (Command::RowEnd, 2 + row_spacing(&after[1..])),
            Some(b'\n') => (Command::Continuation, 2),
            Some(b',' | b';' | b':' | b'!' | b' ' | b'(' | b')' | b'[' | b']' | b'#' | b'%') => {
                (Command::Space, 2)
            }
            _ => (Command::Ignored, 1),
        },
        "begin" => {
            let environment = argument(after);
            let has_columns = ["array", "tabular", "table"].iter().any(|kind| {
                after[..environment].contains(kind) && !after[..environment].contains("eqn")
            });
            let columns = if has_columns { argument(&after[environment..]) } else { 0 };
            (Command::Begin, end + environment + columns)
        }
        "end" => (Command::End, end + argument(after)),
        "cr" => (Command::RowEnd, end),
        "ldots" | "cdots" | "dots" | "vdots" => (Command::Atom(Atom::Ellipsis), end),
        "bar" | "overline" if after.starts_with("{1}") || after.starts_with('1') => {
            (Command::Atom(Atom::Scalar(Entry::MINUS_ONE)), end + argument(after).max(1))
        }
        "tt" | "bf" | "rm" | "it" | "verb" => (Command::Ignored, end),
        _ if SPACES.contains(&name) => (Command::Space, end),
        _ if WITH_UNREAD_ARGUMENT.contains(&name) => (Command::Space, end + argument(after)),
        _ if IGNORED_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) => {
            (Command::Ignored, end)
        }
        _ => (Command::Atom(Atom::Text), end + script(after)),
    }
}

/// The bytes that a subscript or superscript at the start of `rest` takes.
fn script(rest: &str) -> usize {
    let Some(after) = rest.strip_prefix(['_', '^']) else { return 0 };
    1 + argument(after).max(after.bytes().take_while(u8::is_ascii_alphanumeric).count())
}

/// The bytes that a short argument in braces at the start of `rest` takes; 0 if there is none.
pub(super) fn argument(rest: &str) -> usize {
    const LONGEST: usize = 200;
    if !rest.starts_with('{') {
        return 0;
    }
    // A matrix has a letter for each column, however many there are.
    let columns = rest[1..].bytes().take_while(|byte| b"lcr| ".contains(byte)).count();
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    rest.bytes().take(columns + LONGEST).position(closes).map_or(0, |index| index + 1)
}

/// The `[2ex]` after a row's end.
fn row_spacing(rest: &str) -> usize {
    let end = rest.bytes().take(12).position(|byte| byte == b']').filter(|_| rest.starts_with('['));
    let has_unit = |&end: &usize| {
        ["ex", "em", "pt", "mm", "cm"].iter().any(|unit| rest[..end].ends_with(unit))
    };
    end.filter(has_unit).map_or(0, |end| end + 1)
}
