//! What is only presentation, and the plain text for it: comments, prompts, HTML, LaTeX and punctuation.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_automata::meta::Regex;

use super::error::Fault;
use super::source::{Source, patterns};

/// Marks a line that was typed at a prompt. The input has no control characters of its own.
pub(super) const TYPED: char = '\x01';

/// A pattern, and what replaces its first group. An empty group at the end keeps the match as it is.
type Rule = (&'static str, Plain);

enum Plain {
    Text(&'static str),
    Edit(fn(&str) -> String),
}
use Plain::{Edit, Text};

#[rustfmt::skip]
const COMMENTS_AND_CONSOLES: &[Rule] = &[
    (r"(?s)/\*[^.].*?\*/|\(\*[ \nA-Za-z].*?\*\)|<!--.*?-->|<s(?:tyle|cript)\b.*?</s\w+>", Text(" ")),
    // A comment that never ends becomes a bracket that never closes.
    (r"(?s)(?:/\*[^.]|\(\*[ \nA-Za-z]|<!--|<s(?:tyle|cript)\b).*", Text("[")),
    // knitr's output.
    (r"^(##|#>) +\[,?\d+,?\]", Text("")),
    (r"(?:#(?:NAME\?|VALUE!|ERROR!|REF!|N/A|DIV/0!)|[Pp]air # \d|\d%|://|\\[#%]|&#|% ?\w+ ?\]|[\w)\]] ?%(?:\*|in)?%)()", Text("")),
    (r"[#%](?:[^\d,;\t\n].*|$)|//.*", Text("")),
    (r"^ *(?:gap>|sage:|julia>|octave:\d+>|gp ?>|\? |In ?\[\d+\] ?:=?|(?:> ?)+)", Text("\x01")),
    (r"^ *(?:Out ?\[\d+\](?://\w+)?[=:]|%\d+ =|ans =)", Text("")),
    (r"(<-)[ c]", Text("=\x01")),
    // Times, progress bars and colours.
    (r"\b\d\d?(?::[0-5]\d){1,2}\b|\[=+>?-* *\]| \[\d+(?:;\d+)*m", Text(" ")),
    // Lines that go on.
    (r"^( *\.\.\.\.?:|\.\.\. ) *[-+\d\[\]]", Text(" ")),
    (r"(\.\.\. *\n) *[-+]?\d.*(?:\]|\.\.\.|;) *$", Text(" ")),
    (r",\n(\+ ) *-?\d", Text(" ")),
    (r"[^ \n\\](\\\n)", Text("")),
    (r"( \\|, &)$", Edit(|own| own.trim_end_matches(['\\', '&']).to_owned())),
    (r"\(/|/\)", Edit(|own| own.replace('/', " "))),
    (r"^ *Columns? (\d+(?: through \d+| and \d+)?:?) *$", Edit(every_column)),
];

/// What goes on past the ends of its lines.
#[rustfmt::skip]
const BLOCKS: &[Rule] = &[
    (r"^ *\[1\] [-+01TF ].*(?:\n *\[\d+\] .*)+", Edit(r_vector)),
    (r"(?s)\\begin\{(?:array|tabular.?|longtable|\w*matrix\*?)\}.*?(?:\\end\b|\z)", Edit(on_one_line)),
    (r"(?s)<(?i-u:table)\b.*?(?:</(?i-u:table)>|\z)", Edit(on_one_line)),
];

#[rustfmt::skip]
const HTML_AND_LATEX: &[Rule] = &[
    (r"<(?i-u:t[dh])\b[^<>]*>", Text("|")),
    (r"<(?i-u:tr|/?table|br|/p|/li|/div|/h[1-6]|/pre)\b[^<>]*> *\n?", Text("\n")),
    (r"<sub>", Text("_")),
    (r"</\w+>|<(?i-u:[abp]|em|strong|code|tt|span|font|pre|div|li|[ou]l|h[1-6r]|t?head|t?body|tfoot|title|caption|col|colgroup|html|meta|!doctype)(?: [^<>\n]*)?/?>", Text("")),
    (r"&(?:minus|ndash|#8722|#x2212|#45);|\\u2212", Text("-")),
    (r"&(?:plus|#43);", Text("+")),
    (r"&(?:nbsp|#160|[lg]t);|\\(?:[,;:! ()\[\]#%&]|q?quad\b|enspace|thinspace|item\b)|~", Text(" ")),
    (r"\\begin\{\w*matrix(?:\}|\*\}(?:\[\w\])?)|\\langle", Text("(")),
    (r"\\end\{\w*matrix\*?\}|\\rangle", Text(")")),
    (r"\\begin\{(?:array|tabular.?|longtable)\}(?:\[\w\])?\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", Text("\n")),
    (r"\\(?:begin|end)\{[^{}]*\}|(?:\\\\(?:\[[\d.]+[a-z]+\])?|\\cr\b|\\tabularnewline) *\n?", Text("\n")),
    (r"\\(?:h?phantom|[hv]space|cline|label|tag|cite|(?:text)?color|multicolumn\{\d+\})\{[^{}]*\}", Text("")),
    (r"\\(?:bar|overline) ?(?:\{1\}|1)", Text("-1")),
    (r"\\vdots", Text("⋮")),
    (r"\\[lcd]?dots[bc]?|<<\d+>>|[…⋯⋱]", Text("...")),
    (r"\\(?:to|rightarrow|mapsto|coloneqq)\b|->|=>|→|↦|&=&?", Text("=")),
    (r"(?:\\pm\b|±) *", Text("±")),
    (r"\\cup\b", Text("∪")),
    (r"\\cdot\b", Text("·")),
    (r"\\ell\b", Text("l")),
    (r"(_\{(\w+)\})", Text("_$2")),
    (r"\^(?:[Tt]\b|\\top|\{(?:[Tt]|\\top)\})|\*\*|[`$]|\{\}", Text("")),
    (r"(([_^])\{[^{}]*\})", Text("$2")),
    (r"(\\(?:math|text|bold|bm)[a-z]*\{([-+\w ]*)\})", Text("$2")),
    (r"\\(?:left|right)[.|]|\\(?:left|right|[Bb]igg?[lr]?|(?:math|text|bold)[a-z]*|bm|hline|[a-z]+rule|allowbreak|nonumber|tt|bf|rm|it|cal|verb|displaystyle)\b", Text("")),
    (r"(\\)[{}_]", Text("")),
    (r"&| / ", Text("|")),
];

#[rustfmt::skip]
const PUNCTUATION: &[Rule] = &[
    // The borders of tables.
    (r"^ *\|? *(?::-+:?|-+:|--+) *(?:\| *(?::-+:?|-+:|--+) *)+\|? *\n|^\|-(?:\|-)+\|\n|^ *(?:--+(?: +--+){2,}|==+(?: +==+)+) *\n", Text("")),
    (r"^( *[\[|+]?[-=]{2,}(?:\+[-=]{2,})*[\]|+]? *\n)[^\n|]*\|", Text("")),
    (r"\| *(\n *\+(?:[-=]{2,}\+)+ *)$", Text("")),
    // Bullets. A dash before 1 is one only if the line's other minus signs touch their numbers.
    (r"^ *([*•] +)", Text("")),
    (r"^ *(- +)(?:[^-+\dijI \n\])},;|]|[ijI][a-hk-z]|[-+]{3}|(?:.*[\d,;\t ])?(?:-1|0)(?:[^.\d]|\.[^1-9]|\.?$)|[01]{3})", Text("")),
    // Numbering.
    (r"^ *\d{1,6}(\.) +(?:[^-\d \n]|-[^\d]|-?\d+(?:[^.\d]|$))", Text(":")),
    (r"^ *([\[(](0|[1-9]\d{0,3})(?:,?\]|\))) +[^ \n]", Text("$2:")),
    (r"(\[,(\d+)\])", Text("$2")),
    // One entry, or one word, in any wrapping.
    (r"\bE\(4\)", Text("i")),
    (r"(\b(?:np\.|numpy\.)?(?:u?int|float|complex|Integer)\d*\(([-+\w.]+)\))", Text("$2")),
    (r"(\(([-+\d.]+j)\))", Text("$2")),
    (r"[\d.]( ([-+]) +)[\d.]+(?:im|[ijI])\b", Text("$2")),
    (r", *(([-+]) +)\d", Text("$2")),
    (r"(\{ *([-+]1?|-?i|[A-Za-z\\]\w*) *\})", Text("$2")),
    (r#"(["*]([^"* ,;\n\[\]{}()]*)"|\*([-+01]{3,})\*)"#, Text(" $2$3 ")),
    (r#"("([^"\n]*)"|'([-+0-3ijI.]+[, \t][-+0-3ijI., \t]+)'|<([-+\d ,|;.\nI]+)>)"#, Text("($2$3$4)")),
    // Indices, arguments and calls.
    (r"[A-Za-z]([\[(](\d+)[\])])", Text("_$2")),
    (r"\b[A-Za-z](\([a-z]\))", Text("")),
    (r"\b(c)\(", Text("")),
    (r"(\(([A-Za-z][A-Za-z_ ]*)\))", Text(" $2 ")),
    (r"= *(2 ?\* ?)[a-z]", Text("")),
    (r"[-+01]{3}(/)[-+01]", Text("|")),
    // Fixed-width output leaves no room before a minus sign.
    (r"(?:^|=)((?:(?: *-?1)* +-?1(?:-1)+|-?1(?:-1)+ +1)(?: +1|-1)*) *$", Edit(|line| line.replace("1-", "1 -"))),
];

fn on_one_line(table: &str) -> String {
    table.replace('\n', " ")
}

/// R starts each line of a vector with the index of its first entry.
fn r_vector(lines: &str) -> String {
    let mut next = 1;
    let line = |line: &str| {
        let (index, entries) = line.split_once(']').unwrap_or_default();
        let goes_on = next > 1 && index.trim() == format!("[{next}");
        next = entries.split_whitespace().count() + if goes_on { next } else { 1 };
        if goes_on { entries.to_owned() } else { format!("\n{line}") }
    };
    lines.lines().map(line).collect::<String>().split_off(1)
}

/// MATLAB's `14 through 16`, as other programs would write it.
fn every_column(range: &str) -> String {
    let ends =
        range.split([' ', ':']).filter_map(|word| word.parse::<u16>().ok()).minmax().into_option();
    ends.map_or(String::new(), |(first, last)| (first..=last).take(200).join(" "))
}

pub(super) fn remove(source: &mut Source<'_>) -> Result<(), Fault> {
    const STAGES: [&[Rule]; 4] = [COMMENTS_AND_CONSOLES, BLOCKS, HTML_AND_LATEX, PUNCTUATION];
    static PATTERNS: LazyLock<[Regex; 4]> =
        LazyLock::new(|| STAGES.map(|rules| patterns(rules.iter().map(|rule| rule.0))));
    STAGES.iter().zip(&*PATTERNS).try_for_each(|(rules, patterns)| {
        source.replace_all(patterns, |found| {
            Ok(Some(match rules[found.rule].1 {
                Text(plain) => found.captures.interpolate_string(found.text, plain),
                Edit(edit) => edit(found.value),
            }))
        })
    })
}
