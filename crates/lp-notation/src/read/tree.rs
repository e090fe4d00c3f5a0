//! Nests the tokens by their brackets.

use super::atom::{Atom, Entry};
use super::error::{Fault, Problem};
use super::lexer::{Bracket, Gap, Lexeme, Lexer, Separator, Token};
use super::settings::Declarations;
use crate::limits::{MAX_NESTING, MAX_TOKENS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Atom(Atom),
    /// An index into the tree's groups.
    Group(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) gap: Gap,
    pub(super) kind: Kind,
}

impl Node {
    pub(super) fn entry(&self) -> Option<Entry> {
        match self.kind {
            Kind::Atom(Atom::Scalar(entry)) => Some(entry),
            _ => None,
        }
    }

    pub(super) fn is(&self, atom: Atom) -> bool {
        self.kind == Kind::Atom(atom)
    }
}

pub(super) struct Group {
    pub(super) bracket: Bracket,
    pub(super) nodes: Vec<Node>,
}

pub(super) struct Tree<'a> {
    text: &'a str,
    pub(super) top: Vec<Node>,
    groups: Vec<Group>,
}

impl<'a> Tree<'a> {
    /// Parses the text, and shows each word to `declarations` on the way.
    pub(super) fn parse(text: &'a str, declarations: &mut Declarations) -> Result<Self, Fault> {
        let tree = Self { text, top: Vec::new(), groups: Vec::new() };
        let mut builder = Builder { tree, open: Vec::new() };
        let mut lexer = Lexer::new(text);
        let mut tokens = 0;
        while let Some(mut token) = lexer.next(builder.in_brackets())? {
            tokens += 1;
            if tokens > MAX_TOKENS {
                return Err(Problem::TooManyTokens.at(token.start));
            }
            if declarations.observe(&text[token.start as usize..token.end as usize], token) {
                token.lexeme = Lexeme::Atom(Atom::Text);
            }
            builder.add(token)?;
        }
        while let Some(open) = builder.open.last() {
            if open.bracket == Bracket::List {
                return Err(Problem::Unclosed.at(open.token.start));
            }
            builder.dissolve();
        }
        Ok(builder.tree)
    }

    pub(super) fn word(&self, node: &Node) -> &'a str {
        &self.text[node.start as usize..node.end as usize]
    }

    pub(super) fn group(&self, node: &Node) -> Option<&Group> {
        match node.kind {
            Kind::Group(index) => Some(&self.groups[index as usize]),
            Kind::Atom(_) => None,
        }
    }

    /// The digits of a node that is nothing but digits.
    pub(super) fn digits(&self, node: &Node) -> Option<&'a str> {
        let word = self.word(node);
        (node.entry().is_some() && word.bytes().all(|byte| byte.is_ascii_digit())).then_some(word)
    }
}

struct Open {
    bracket: Bracket,
    token: Token,
    nodes: Vec<Node>,
}

struct Builder<'a> {
    tree: Tree<'a>,
    open: Vec<Open>,
}

impl Builder<'_> {
    fn in_brackets(&self) -> bool {
        self.open.iter().any(|open| open.bracket != Bracket::Environment)
    }

    fn innermost(&self) -> Option<Bracket> {
        self.open.last().map(|open| open.bracket)
    }

    fn siblings(&mut self) -> &mut Vec<Node> {
        self.open.last_mut().map_or(&mut self.tree.top, |open| &mut open.nodes)
    }

    fn add(&mut self, token: Token) -> Result<(), Fault> {
        let Token { start, end, gap, lexeme } = token;
        // A `<` that its line does not close was "less than".
        let is_wrapped = gap.trailing.ends_cell();
        while gap.line_ends > 0 && !is_wrapped && self.innermost() == Some(Bracket::Angle) {
            self.dissolve();
        }
        let is_quoted = || self.open.iter().any(|open| open.bracket == Bracket::Quote);
        match lexeme {
            Lexeme::Atom(atom) => self.push(Node { start, end, gap, kind: Kind::Atom(atom) }),
            Lexeme::Quote if is_quoted() => self.close_through(Bracket::Quote, end),
            Lexeme::Quote => self.open(Bracket::Quote, token)?,
            Lexeme::Open(bracket) => self.open(bracket, token)?,
            Lexeme::Close(Bracket::Environment) => self.close_through(Bracket::Environment, end),
            Lexeme::Close(Bracket::Angle) if self.innermost() == Some(Bracket::Angle) => {
                self.close(end)
            }
            // Brackets need not match: `{19, 36]` is a common misprint.
            Lexeme::Close(Bracket::Round | Bracket::List)
                if matches!(self.innermost(), Some(Bracket::Round | Bracket::List)) =>
            {
                self.close(end);
            }
            Lexeme::Close(_) => self.push(Node { start, end, gap, kind: Kind::Atom(Atom::Text) }),
        }
        Ok(())
    }

    fn open(&mut self, bracket: Bracket, token: Token) -> Result<(), Fault> {
        if self.open.len() == MAX_NESTING {
            return Err(Problem::TooDeep.at(token.start));
        }
        self.open.push(Open { bracket, token, nodes: Vec::new() });
        Ok(())
    }

    fn close_through(&mut self, bracket: Bracket, end: u32) {
        if self.open.iter().any(|open| open.bracket == bracket) {
            while self.innermost() != Some(bracket) {
                self.dissolve();
            }
            self.close(end);
        }
    }

    /// Takes the innermost bracket for punctuation.
    fn dissolve(&mut self) {
        let Some(Open { token, mut nodes, .. }) = self.open.pop() else { return };
        if let Some(first) = nodes.first_mut() {
            first.gap = token.gap;
        }
        self.siblings().append(&mut nodes);
    }

    fn close(&mut self, end: u32) {
        let Some(Open { bracket, token, mut nodes }) = self.open.pop() else { return };
        // `{-1}`, `"+-+"` and `(1+0j)` are their content.
        if let [only @ Node { kind: Kind::Atom(_), .. }] = nodes[..] {
            // Accountants write -1 as `(1)`, so that cell is no entry.
            let is_cell = self.open.is_empty()
                && (token.gap.separator.ends_cell() || token.gap.breaks_line());
            if is_cell && bracket == Bracket::Round && only.entry() == Some(Entry::ONE) {
                let kind = Kind::Atom(Atom::Scalar(Entry::Other));
                return self.push(Node { start: token.start, end, gap: token.gap, kind });
            }
            return self.push_unwrapped(Node { gap: token.gap, ..only });
        }
        nodes.shrink_to_fit();
        let kind = Kind::Group(self.tree.groups.len() as u32);
        self.tree.groups.push(Group { bracket, nodes });
        self.push(Node { start: token.start, end, gap: token.gap, kind });
    }

    /// Also drops the type around a number, as in `np.int64(-1)`.
    fn push_unwrapped(&mut self, mut node: Node) {
        if let Some(&previous) = self.siblings().last() {
            let name = self.tree.word(&previous).trim_start_matches("np.").to_ascii_lowercase();
            let is_type = ["int", "float", "complex"].iter().any(|kind| name.starts_with(kind));
            if is_type && previous.is(Atom::Text) && previous.end + 1 == node.start {
                node.gap = previous.gap;
                self.siblings().pop();
            }
        }
        self.push(node);
    }

    fn push(&mut self, mut node: Node) {
        const LONGEST_KEY: u32 = 6;
        let siblings = self.siblings();
        let follows_text = siblings.len() > 1 && siblings[siblings.len() - 2].is(Atom::Text);
        match siblings.last_mut() {
            // The `3` of `3: -1` or of `Pair 3:` is no entry.
            Some(key)
                if node.gap.assigns
                    && matches!(key.entry(), Some(Entry::Integer(0..) | Entry::Other))
                    && key.end - key.start <= LONGEST_KEY =>
            {
                if node.gap.breaks_line() || follows_text && !key.gap.breaks_line() {
                    key.kind = Kind::Atom(Atom::Text);
                } else {
                    node.gap = key.gap;
                    siblings.pop();
                }
            }
            // `, - 1` and `-\mathrm{i}` are one entry.
            Some(sign)
                if sign.entry().is_some_and(Entry::is_sign)
                    && !node.gap.assigns
                    && !node.gap.separator.ends_cell()
                    && (sign.gap.has(Separator::Comma) && !node.gap.trailing.ends_cell()
                        || node.gap.separator == Separator::None && !node.gap.breaks_line()) =>
            {
                let signed = match (sign.entry(), node.entry()) {
                    (Some(Entry::Minus), Some(Entry::Integer(value @ 1..))) => {
                        Some(Entry::Integer(-value))
                    }
                    (Some(Entry::Minus), Some(Entry::I)) => Some(Entry::MinusI),
                    (_, entry @ Some(Entry::Integer(1..) | Entry::I)) => entry,
                    _ => None,
                };
                let is_cut = node.gap.breaks_line() && sign.gap.separator == Separator::Comma;
                if let Some(entry) = signed.filter(|_| !is_cut) {
                    node = Node { end: node.end, kind: Kind::Atom(Atom::Scalar(entry)), ..*sign };
                    siblings.pop();
                }
            }
            _ => {}
        }
        siblings.push(node);
    }
}
