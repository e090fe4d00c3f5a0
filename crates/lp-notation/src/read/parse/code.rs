//! The whitelists of what code may do with a list. Any other code that touches a sequence is refused.

use super::{Assignment, Names, Parser};
use crate::read::base::*;
use crate::read::lex::is_number_type;
use crate::read::rows::Row;

/// The functions that keep the entries of a list and their order, in lower case and without a module.
const WRAPPERS: &str = "array array1d asarray ndarray tensor vector vec vec! matrix matrixform c list tuple dict \
    sequence series dataframe rbind vstack circ circulant circulantmatrix pair legendrepair print disp bool uint8";

/// What may follow a list and keeps it.
const METHODS: [&str; 4] = [".astype", ".tolist", ".copy", ".to_numpy"];

/// What transposes a list. That keeps the sequences of a real pair, but not a matrix.
const TRANSPOSITIONS: [&str; 6] = ["'", ".T", "^T", "^{T}", "^t", "^{\\top}"];

/// The starts of the names of the functions that only look at a sequence.
const OBSERVERS: &str = "print disp show plot write save dump len size count index dot det copy tolist astype \
    is check verify test assert all legendre hadamard";

/// The words that programming languages use as operators.
const KEYWORDS: [&str; 7] = ["in", "not", "if", "else", "mod", "cat", "xor"];

fn without_module(function: &str) -> String {
    function.rsplit('.').next().unwrap_or(function).to_ascii_lowercase()
}

pub(super) fn is_wrapper(word: &str) -> bool {
    let (name, is_name) =
        (without_module(word), word.chars().all(|symbol| !"*+-/@^".contains(symbol)));
    is_name
        && !word.starts_with('.')
        && (WRAPPERS.split(' ').any(|wrapper| wrapper == name) || is_number_type(word))
}

fn is_observer(function: &str) -> bool {
    let name = without_module(function);
    let is_listed = OBSERVERS.split(' ').any(|start| name.starts_with(start));
    (is_listed || is_wrapper(function) || Label::of(&name).is_quantity()) && !name.ends_with('!')
}

fn is_operator(token: &Token) -> bool {
    let is_mark = |symbol| "*/^@!%+-<>=|·∪⊗×".contains(symbol);
    let is_word = token.text.starts_with('-') && token.text.contains(char::is_alphabetic);
    let has_mark = token.text.starts_with(is_mark) || token.text.ends_with(['*', '@']);
    token.entry.is_sign() || token.kind == Kind::Word && has_mark && !is_word
}

fn formula(token: &Token) -> Result {
    Err(Problem::Formula(excerpt(token.text)).at(token.at))
}

fn changed(word: Token) -> Result {
    let name = word.text.split(['.', '*', '+']).next().unwrap_or(word.text);
    Err(Problem::Changed(excerpt(name)).at(word.at))
}

impl<'a> Parser<'a> {
    /// Checks the code in and around a value that gave the rows from the index `first` on.
    pub(super) fn check_value(
        &mut self,
        [before, value, after]: [&[Token<'a>]; 3],
        first: usize,
    ) -> Result {
        let is_idle = |row: &Row| row.doubt.is_some() && (row.is_open() || row.length < 3);
        if self.sheet.rows[first..].iter().all(is_idle) {
            return Ok(());
        }
        let (head, is_assigned) = (&value[0], !self.names.pending.is_empty());
        // In `a(1, 1, -1)`, the letter is a label and no function.
        let is_label = head.text.len() == 1 && Label::of(head.text).is_name() && !is_assigned;
        match before {
            _ if is_label || !self.is_near(head) => {}
            [.., last] if is_operator(last) || self.is_keyword(last) => return formula(last),
            // `b = reverse [...]` and `b = 2 [...]`.
            [.., sign, word]
                if sign.kind == Kind::Equals
                    && matches!(word.kind, Kind::Word | Kind::Number)
                    && !is_wrapper(word.text)
                    && word.text != "new"
                    && is_assigned =>
            {
                return formula(word);
            }
            [.., name, sign] if sign.kind == Kind::Colon => {
                _ = self.names.bound.insert(name.text, true)
            }
            _ => {}
        }
        // `H{2, 7}` is a union of cosets.
        let is_call = value.get(1).is_some_and(Token::is_argument) && head.kind == Kind::Word;
        if is_call && !is_label && !(head.text == "H" && self.sheet.rows[first].is_decoded()) {
            self.check_call(value, first)?;
        }
        self.check_after(value, after, first)
    }

    /// Whether a token stands in one expression with the token before it.
    fn is_near(&self, token: &Token) -> bool {
        token.gap < Gap::Tab || token.gap == Gap::Line && self.outer.is_some()
    }

    /// Outside brackets and assignments a keyword is prose, and so is the `in` of `a = [...] in Z`.
    fn is_keyword(&self, token: &Token) -> bool {
        let is_code = self.outer.is_some() || !self.names.pending.is_empty() && token.text != "in";
        is_code && KEYWORDS.contains(&token.text)
    }

    /// Refuses a type without a sign among these tokens, unless the rows are bits.
    fn check_types(&self, tokens: &[Token], first: usize) -> Result {
        let is_unsigned =
            |token: &&Token| ["ool", "uint", "GF"].iter().any(|name| token.text.contains(name));
        let has_minus = |row| self.sheet.of(row).contains(&Entry::MINUS_ONE);
        let unsigned = tokens.iter().filter(|token| token.kind == Kind::Word).find(is_unsigned);
        unsigned.filter(|_| self.sheet.rows[first..].iter().any(has_minus)).map_or(Ok(()), formula)
    }

    /// The function must be a wrapper, and the rows must be in its last bracket.
    fn check_call(&mut self, call: &[Token], first: usize) -> Result {
        let (row, last) = (self.sheet.rows[first], items(call).last().unwrap_or(call));
        let is_set = row.is_decoded() && call[0].text.eq_ignore_ascii_case("set");
        if !is_wrapper(call[0].text) && !is_set || row.at < last[0].at {
            return formula(if row.at < last[0].at { &last[0] } else { &call[0] });
        }
        self.check_types(call, first)?;
        // `Matrix(4, 4, [...])` has its rows in one list. R fills the columns unless it is told `byrow`.
        let is_byrow =
            |option: &[Token]| option[0].text == "byrow" && option[2].text.starts_with('T');
        let is_by_rows = call[call.len() - 2].text == "]" || call.windows(3).any(is_byrow);
        let (order, is_flat) = (row.length.isqrt(), self.sheet.rows.len() == first + 1);
        let is_square = is_flat && order.pow(2) == row.length && order % 2 == 0;
        if is_square && is_by_rows && without_module(call[0].text) == "matrix" {
            self.sheet.rows.pop();
            self.sheet.cut(row, order);
        }
        Ok(())
    }

    fn check_after(&self, value: &[Token], after: &[Token], first: usize) -> Result {
        let (rows, mut after) = (&self.sheet.rows[first..], items(after).peekable());
        let may_transpose =
            rows.len() <= 2 && rows.iter().all(|row| row.sum.is_some() && row.length > 2);
        let keeps = |item: &&[Token]| {
            let Token { text, gap, .. } = &item[0];
            *gap == Gap::Nothing
                && (METHODS.contains(text) || may_transpose && TRANSPOSITIONS.contains(text))
        };
        while after.next_if(keeps).is_some() {
            self.check_types(
                after.next_if(|item| item[0].is_argument()).unwrap_or_default(),
                first,
            )?;
        }
        let Some([next, ..]) = after.next() else { return Ok(()) };
        let is_assigned =
            !self.names.pending.is_empty() && value[value.len() - 1].kind == Kind::Close;
        // `[1, 1, -1][1, -1, 1]` is two lists, and `[1, 1, -1][2]` is an entry.
        let is_second = next.span as usize == value.len() && value.len() > 4 && !is_assigned;
        let is_glued = next.gap == Gap::Nothing && !next.is_assign() && !is_second;
        let is_near = self.is_near(next) || next.gap == Gap::Bar && value[0].kind == Kind::Word;
        let is_applied = is_operator(next)
            || self.is_keyword(next)
            || is_assigned && (next.is_number() || next.text.starts_with('-') && !next.is_assign());
        match next.text {
            "…" if is_glued => Err(Problem::Abbreviated.at(next.at)),
            _ if is_glued || is_near && is_applied => formula(next),
            _ => Ok(()),
        }
    }

    /// Whether a token is a name that holds a sequence, or a part of one such as `pair.b`.
    pub(super) fn is_held(&self, token: &Token) -> bool {
        let name = || token.text.trim_matches(|symbol: char| !symbol.is_alphanumeric());
        let owner = || name().rsplit_once('.').unwrap_or_default().0;
        let bound = &self.names.bound;
        token.kind == Kind::Word && (bound.contains_key(name()) || bound.contains_key(owner()))
    }

    /// Checks a word with its brackets, as the left side of an assignment or as a call.
    pub(super) fn check_name(&mut self, [before, call, after]: [&[Token<'a>]; 3]) -> Result {
        let (name, last) = (call[0], before.last());
        // Before the sign may stand the rest of `a, b =`, the operator of `b *=`, or a type.
        let is_between = |item: &&[Token]| match item[0].gap {
            Gap::Comma => item[0].kind == Kind::Word && self.outer.is_none(),
            _ => {
                is_operator(&item[0])
                    || item[0].text == ":"
                    || item[0].is_argument()
                    || is_wrapper(item[0].text)
            }
        };
        let (between, rest) =
            after.split_at(items(after).take(8).take_while(is_between).map(<[_]>::len).sum());
        let is_operand = last.is_some_and(is_operator) && name.gap < Gap::Tab;
        if rest.first().is_some_and(|sign| sign.kind == Kind::Equals) && !is_operand {
            let is_augmented =
                between.iter().any(is_operator) || name.text.ends_with(['*', '+', '-']);
            let is_part =
                is_augmented || call.len() > 1 && self.names.bound.get(name.text) != Some(&true);
            return if is_part && self.is_held(&name) {
                changed(name)
            } else {
                self.assign(call, rest)
            };
        }
        // `b.reverse()`, `del b[0]` and `b[0]++`; `shuffle(b)` as a statement, and `reverse!(b)` anywhere.
        let is_edge = |token: &Token| {
            token.gap == Gap::Semicolon
                || token.gap.ends_line()
                || matches!(token.text, ":" | ")" | "do" | "then")
        };
        let is_statement =
            (is_edge(&name) || last.is_some_and(is_edge)) && after.first().is_none_or(is_edge);
        let is_stepped = after
            .first()
            .is_some_and(|next| matches!(next.text, "++" | "--") && next.gap == Gap::Nothing);
        let is_method = name.text.contains('.') && call.len() > 1 && !is_observer(name.text);
        if self.is_held(&name) {
            let is_deleted = last.is_some_and(|last| last.text == "del");
            return if is_method || is_stepped || is_deleted { changed(name) } else { Ok(()) };
        }
        let argument = call[1..].iter().find(|token| self.is_held(token));
        let may_change =
            |_: &_| (is_statement || name.text.ends_with('!')) && !is_observer(name.text);
        argument.filter(may_change).map_or(Ok(()), |&argument| changed(argument))
    }

    /// Starts the assignment to a name with its indices. `rest` starts with the sign.
    pub(super) fn assign(&mut self, target: &[Token<'a>], rest: &[Token]) -> Result {
        let (name, sign, rest) = (target[0], rest[0], &rest[1..]);
        let clause = items(rest).take(8).take_while(|item| item[0].gap < Gap::Comma);
        let right = &rest[..clause.map(<[_]>::len).sum()];
        // `c = b` and `b = np.array(b)` keep the sequence.
        let copied = match right {
            [copied] => Some(copied),
            [wrapper, _, copied, _] if is_wrapper(wrapper.text) => Some(copied),
            [wrapper, _, copied, _, _, dtype, _]
                if is_wrapper(wrapper.text) && is_number_type(dtype.text) =>
            {
                Some(copied)
            }
            _ => None,
        };
        let (is_held, label) = (self.is_held(&name), Label::of(name.text));
        let is_sequence = label.is_name() && label.side != Some(Side::Later);
        let copied =
            copied.map(|copied| copied.text).filter(|copied| self.names.bound.contains_key(copied));
        let is_alias = |copied| !is_held && (!is_sequence || label.side == Label::of(copied).side);
        let is_copy = copied.is_some_and(|copied| copied == name.text || is_alias(copied));
        let is_computed =
            right.iter().any(|token| self.is_held(token)) && !is_observer(right[0].text);
        let needs_list = is_held || is_computed && is_sequence;
        self.end_assignments(name.at)?;
        if is_copy {
            self.names.bound.insert(name.text, false);
        } else {
            let (is_indexed, rows) = (target.len() > 1, self.sheet.rows.len());
            self.names.pending.push(Assignment { name, is_indexed, needs_list, at: sign.at, rows });
        }
        Ok(())
    }

    /// Ends the assignments whose signs stand before this offset. Each that gave a list binds its name.
    pub(super) fn end_assignments(&mut self, end: u32) -> Result {
        let (rows, Names { bound, pending, .. }) = (&mut self.sheet.rows, &mut self.names);
        for assignment in pending.extract_if(.., |assignment| assignment.at < end) {
            let given = rows.get(assignment.rows..).unwrap_or_default();
            if given.iter().any(|row| row.length >= rows[0].length.min(3)) {
                let old = bound.insert(assignment.name.text, assignment.is_indexed);
                let row = &mut rows[assignment.rows];
                row.is_reassigned = old == Some(false);
                // However short the new list is, it must not be passed over.
                row.doubt = row.doubt.filter(|_| !row.is_reassigned);
            } else if assignment.needs_list {
                return changed(assignment.name);
            }
        }
        Ok(())
    }
}
