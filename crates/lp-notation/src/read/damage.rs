//! What is refused wherever it stands: formulas, abbreviations, and slips within a sequence.

use std::sync::LazyLock;

use regex_automata::meta::Regex;

use super::error::{Fault, Problem, excerpt};
use super::source::patterns;

type Cause = fn(String) -> Problem;

/// The first group of a pattern is what the message quotes.
#[rustfmt::skip]
const DAMAGE: &[(&str, Cause)] = &[
    // An operator or a function that changes a sequence.
    (r"((?:= *- *|[ (=]-|[*∪·⊗] *)(?:[\w.]+\()?OPENING)", Problem::Formula),
    (r"(\w*OPERATION\w*\( *(?:OPENING|ENTRIES|[-+]{3}))", Problem::Formula),
    (r"(?:ENTRIES *[\])}]+|[-+]{3} )( *[*^∪·⊗].*| *[-+] *OPENING|\[[-\d]*:.*|\.\w*OPERATION.*)", Problem::Formula),
    (r"^\x01? *([abuvxy]\.\w*OPERATION.*|[abuvxy] *\*=.*|REASSIGNMENT)", Problem::Formula),
    (r"(?:ENTRY[ ,|]+ENTRY[ ,|]*(\.\.+)[ ,|]*ENTRY[^\d]|ENTRIES *(\.\.\.))", |_| Problem::Abbreviated),
    (r"(?:[-+]{3}|[01]{7}) ?\.\.\.|⋮|^ *\.\.+ +\.\.+|-- omitted \d+", |_| Problem::Abbreviated),
    (r"ENTRY[ ,;\t]+ENTRY[ ,;\t]+([lOo?]|\?\?)[ ,;\t]+ENTRY[ ,;\t]+ENTRY\b", Problem::StrayEntry),
    // Accountants write -1 so.
    (r"1[,;\t](\(1\)|1-)(?:[,;\t]|$)", Problem::StrayEntry),
    (r"(#(?:NAME\?|VALUE!|ERROR!|REF!)|\b1(?:\.[01]+)?E\+[1-9]\d+|\b[01]{9,}\.0\b)", Problem::SpreadsheetDamage),
    (r"^[\d \t]*\++(?: +\++)* +\+\++(?: +\++)* +\+ *$", |_| Problem::MinusSignsLost),
];

const OPERATION: &str = "(?i-u:revers|flip|roll|rotate|shift|negat|conj|sort|concat|kron|repmat)";

pub(super) fn check(text: &str) -> Result<(), Fault> {
    static PATTERNS: LazyLock<Regex> = LazyLock::new(|| {
        let reassignments = ["a", "b", "u", "v", "x", "y"].map(|own| {
            format!(r"{own} *:?= *(?:- *{own}\b|[\w.]*OPERATION\w*[ (]+{own}\b|{own}\[[-\d]*:).*")
        });
        patterns(DAMAGE.iter().map(|(pattern, _)| {
            (pattern.replace("REASSIGNMENT", &reassignments.join("|")))
                .replace("OPENING", r"[\[({][\[({ ]*ENTRIES")
                .replace("ENTRIES", "(?:ENTRY[ ,|]+){2}ENTRY,?")
                .replace("ENTRY", r"(?:-1|\+?\b[01])\b\.?")
                .replace("OPERATION", OPERATION)
        }))
    });
    let mut captures = PATTERNS.create_captures();
    PATTERNS.captures(text, &mut captures);
    let Some(rule) = captures.pattern() else { return Ok(()) };
    let span = [1, 2, 0].into_iter().find_map(|group| captures.get_group(group));
    let range = span.map_or(0..0, |span| span.range());
    let quoted = excerpt(text[range.clone()].trim_start_matches([' ', '=']));
    Err(DAMAGE[rule.as_usize()].1(quoted).at(range.start as u32))
}

/// Refuses a word that is nearly a string of signs or of bits.
pub(super) fn check_word(word: &str, at: u32) -> Result<(), Fault> {
    let count = |symbols: &str| word.matches(|own| symbols.contains(own)).count();
    let symbols =
        if word.contains('+') && word.len() >= 4 && count("+-") >= word.len().div_ceil(2).max(3) {
            "+-"
        } else if word.len() >= 7 && 5 * count("01") >= 4 * word.len() {
            "01"
        } else {
            return Ok(());
        };
    let stray = word.find(|own| !symbols.contains(own)).unwrap_or(0);
    Err(Problem::DamagedWord(excerpt(word)).at(at + stray as u32))
}
