//! The lexemes of free text. At each place, the longest one counts.

use logos::Logos;

use crate::read::base::{Gap, Kind};

#[derive(Logos, Clone, Copy)]
#[logos(subpattern letter = r#"[^ \t\n,;|&"'()\[\]{}<>=:\\$`#%~/*∪·…→↦\x1b]"#)]
#[logos(subpattern braces = r"\{([^{}\n]|\{([^{}\n]|\{[^{}\n]*\})*\})*\}")]
#[rustfmt::skip]
pub(super) enum Lexeme<'s> {
    #[regex(r" |~|\\[,;: #%&_\n]|\\(enspace|thinspace)", |_| Gap::Space)]
    #[regex(r"  +|<br>|\\q?quad", |_| Gap::Spaces)]
    #[token("\t", |_| Gap::Tab)]
    #[token(",", |_| Gap::Comma)]
    #[token(";", |_| Gap::Semicolon)]
    #[regex(r"[|&]", |_| Gap::Bar)]
    #[regex(r"(\\\\(\[[0-9.]+[a-z]+\])?|\\cr|\\tabularnewline)\s*", |_| Gap::Line)]
    // What only sets type: Markdown, the colours of a terminal, and LaTeX.
    #[regex(r#"\*\*|`|\$|\x1b\[[0-9;]*m|\\[!()\[\]]|\\(left|right)[.|]?|\\[Bb]igg?[lr]?|\\verb"#, |_| Gap::Nothing)]
    #[regex(r"\\(hline|[a-z]+rule|allowbreak|nonumber|notag|item|tt|bf|rm|it|cal|displaystyle)", |_| Gap::Nothing, priority = 9)]
    #[regex(r"\\(h?phantom|[hv]space|cline|label|tag|cite|ref|(text)?color|multicolumn\{[0-9]+\})(?&braces)", |_| Gap::Nothing)]
    Separator(Gap),
    #[regex(r"\\(begin|end)\{[a-z*]+\}|\\begin\{(array|tabular.?|longtable)\}(\[.\])?(?&braces)")]
    Environment,
    #[regex(r"[(\[{]|\(/|\\\{|\\langle|\\((math|text|bold)[a-z]*|bm|emph|mbox|vec)\{", |_| Kind::Open)]
    #[regex(r"\\begin\{[a-zA-Z]*matrix(\}|\*\}(\[.\])?)", |_| Kind::Open, priority = 99)]
    #[regex(r"[)\]}]|/\)|\\\}|\\rangle", |_| Kind::Close)]
    #[regex(r"\\end\{[a-zA-Z]*matrix\*?\}", |_| Kind::Close, priority = 99)]
    #[regex(r"&?=&?|:=|\\coloneqq", |_| Kind::Equals)]
    #[regex(r":|[-=]>|→|↦|\\(to|rightarrow|mapsto)", |_| Kind::Colon)]
    #[regex(r"==[-=>]*|::|[<>!]=|\|>|= ~|[∪·…*]|\\[a-zA-Z]+(_[0-9a-z]|_(?&braces))?|\\.?", |_| Kind::Word, priority = 1)]
    Mark(Kind),
    #[regex(r"\\(bar|overline) ?(\{1\}|1)", |_| "-1")]
    #[regex(r"[Ss]qrt\(-1\)", |_| "i")]
    #[token(r"\cup", |_| "∪")]
    #[regex(r"\\(cdot|o?times|circ)", |_| "·")]
    #[regex(r"\\(emptyset|varnothing)|set\(\)", |_| "∅")]
    #[regex(r"\\[lcvd]?dots[bc]?|<<[0-9]+>>", |_| "…")]
    Synonym(&'s str),
    /// A number, a string of signs or a word, with any subscripts. GAP breaks a long one with a backslash.
    #[regex(r"((?&letter)|[*/](?&letter)|[_^](?&braces)|\*?E\(4\)|://|[a-z]['#]|[-+0-9]\\\n)+\*?", priority = 3)]
    /// A complex number with spaces, as consoles print it; a time of day; a percentage; `±2`.
    #[regex(r"-?[0-9.]+ [-+] +[0-9.]*\*?(im|[ijI]|E\(4\))|[0-9]+(:[0-5][0-9])+|([2-9]|[1-9][0-9]|[0-9]+\.[0-9]+)%|(±|\\pm) *[0-9]+", priority = 4)]
    /// What a spreadsheet shows for an error.
    #[regex(r"#(NAME\?|VALUE!|ERROR!|REF!|N/A|DIV/0!)")]
    Word,
    #[regex(r"[#%]|//")]
    Comment,
    /// The start of a comment that lasts until this mark.
    #[token("/*", |_| "*/")]
    #[regex(r"\(\*[^)]", |_| "*)")]
    #[token("<!--", |_| "-->")]
    #[token("%{\n", |_| "%}")]
    #[regex("#=[^=]", |_| "=#")]
    #[token(r"\iffalse", |_| r"\fi")]
    #[token(r"\begin{comment}", |_| r"\end{comment}")]
    LongComment(&'s str),
    /// A mark whose meaning depends on what stands before it.
    #[regex(r#"["'<>/]|"""|'''"#)]
    Ambiguous,
}

/// What may start a line.
#[derive(Logos, Clone, Copy, PartialEq)]
#[rustfmt::skip]
pub(super) enum Margin {
    #[regex(r"( *(gap>|sage:|julia>|octave:[0-9]+>|gp ?>|\? |In ?\[[0-9]+\] ?:=?|>))+")]
    Prompt,
    /// What a console prints before an answer or the rest of a line, a bullet, or a comment of PARI.
    #[regex(r" *(Out\[[0-9]+\](//[A-Za-z]+)?[=:]|%[0-9]+ =|ans =|\.\.\.\.?:|\.\.\. |[*•] |\\\\ [^&\n]*\n)")]
    Ignored,
    /// The output of R, which knitr prints as a comment.
    #[regex(r"(##|#>) +\[,?[0-9]+,?\]")]
    Knitr,
    /// The border of a table with bars, or a line of several rules.
    #[regex(r"[ |]*[-:=]+ *(\| *[-:=]+ *)+\|? *\n| *--+( +--+){2,} *\n| *\[-+(\+-+)*\] *\n")]
    Border,
    /// The border of a box, which only a line with bars beside it tells from a string of signs.
    #[regex(r" *[+|]([-=]{2,}[+|])+ *\n?", priority = 1)]
    Box,
}
