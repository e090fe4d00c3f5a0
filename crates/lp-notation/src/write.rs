//! The writers. [`read`](crate::read()) takes back whatever they write, without hints.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;
use lp_core::{BinarySequence, LegendrePair, QuaternarySequence};
use lp_groups::{OrbitBlocks, Subgroup, fixing_multipliers};
use thiserror::Error;

use crate::Object;

/// A notation to write in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// A pair on each line, as two strings of `+` and `-`, or of exponents of i.
    Signs,
    /// An array of objects, with the keys `a` and `b`, or `matrix`.
    Json,
    /// A sequence or a row on each line, with a number in each cell.
    Csv,
    /// Plain Python, which Sage also reads.
    Sage,
    /// GAP.
    Gap,
    /// Magma.
    Magma,
    /// Maple.
    Maple,
    /// Mathematica.
    Mathematica,
    /// LaTeX, with the package amsmath.
    Latex,
    /// The positions of the minus signs, from 0.
    Sets,
    /// The paper's ranks of orbit blocks, under the largest subgroup that fixes both sequences.
    Ranks,
}

impl Notation {
    /// Every notation, with the name that `lp-convert --to` takes for it.
    pub const NAMED: &[(&str, Self)] = &[
        ("signs", Self::Signs),
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("sage", Self::Sage),
        ("gap", Self::Gap),
        ("magma", Self::Magma),
        ("maple", Self::Maple),
        ("mathematica", Self::Mathematica),
        ("latex", Self::Latex),
        ("sets", Self::Sets),
        ("ranks", Self::Ranks),
    ];
}

/// Why something cannot be written in a notation.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum WriteError {
    /// Sets and ranks were asked of a matrix or a quaternary pair.
    #[error("sets and ranks describe binary pairs only, not matrices or quaternary pairs")]
    NotABinaryPair,
}

/// The objects in a notation, ending with a newline. The text is made as it is displayed.
///
/// ```
/// use lp_notation::{Notation, Object, write};
///
/// let objects = [Object::Pair("+++-- ++-+-".parse()?)];
/// assert_eq!(write(&objects, Notation::Gap)?.to_string(), "a := [1, 1, 1, -1, -1];\nb := [1, 1, -1, 1, -1];\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(objects: &[Object], notation: Notation) -> Result<impl Display, WriteError> {
    let is_binary_pair = |object: &Object| matches!(object, Object::Pair(_));
    if matches!(notation, Notation::Sets | Notation::Ranks) && !objects.iter().all(is_binary_pair) {
        return Err(WriteError::NotABinaryPair);
    }
    Ok(Document { objects, notation })
}

struct Document<'a> {
    objects: &'a [Object],
    notation: Notation,
}

impl Display for Document<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let is_json = self.notation == Notation::Json;
        let is_real = |object: &Object| matches!(object, Object::Pair(_) | Object::Matrix(_));
        if is_json {
            writeln!(out, "[")?;
        } else if self.notation == Notation::Magma && !self.objects.iter().all(is_real) {
            writeln!(out, "K<i> := QuadraticField(-1);")?;
        }
        for (index, object) in self.objects.iter().enumerate() {
            let table = Table::new(object, self.notation);
            // Several objects get numbered names, so that none overwrites another.
            let number =
                if self.objects.len() > 1 { (index + 1).to_string() } else { String::new() };
            let follows_matrix = index > 0
                && matches!(
                    self.objects[index - 1],
                    Object::Matrix(_) | Object::QuaternaryMatrix(_)
                );
            if index > 0 && !is_json && (table.is_matrix || follows_matrix) {
                writeln!(out)?;
            }
            match (self.notation, object) {
                (Notation::Sets, Object::Pair(pair)) => sets(out, pair)?,
                (Notation::Ranks, Object::Pair(pair)) => ranks(out, pair)?,
                (Notation::Signs | Notation::Csv, _) => table.plain(out)?,
                (Notation::Json, _) => table.json(out, index + 1 < self.objects.len())?,
                (Notation::Latex, _) => table.latex(out, &number)?,
                _ => table.assignments(out, &number)?,
            }
        }
        if is_json { writeln!(out, "]") } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
enum Row<'a> {
    Binary(&'a BinarySequence),
    Quaternary(&'a QuaternarySequence),
}

/// The rows of an object, and the notation that spells their entries.
struct Table<'a> {
    rows: Vec<Row<'a>>,
    is_matrix: bool,
    notation: Notation,
}

impl<'a> Table<'a> {
    fn new(object: &'a Object, notation: Notation) -> Self {
        let (rows, is_matrix) = match object {
            Object::Pair(pair) => ([pair.a(), pair.b()].map(Row::Binary).into(), false),
            Object::QuaternaryPair(pair) => {
                ([pair.a(), pair.b()].map(Row::Quaternary).into(), false)
            }
            Object::Matrix(matrix) => (matrix.rows().iter().map(Row::Binary).collect(), true),
            Object::QuaternaryMatrix(matrix) => {
                (matrix.rows().iter().map(Row::Quaternary).collect(), true)
            }
        };
        Self { rows, is_matrix, notation }
    }

    fn is_real(&self) -> bool {
        matches!(self.rows[0], Row::Binary(_))
    }

    /// 1, i, -1 and -i. In CSV `-i` would be a formula, and `0-1i` is a spreadsheet's own form.
    fn powers_of_i(&self) -> [&'static str; 4] {
        match self.notation {
            Notation::Json if !self.is_real() => ["\"1\"", "\"i\"", "\"-1\"", "\"-i\""],
            Notation::Csv => ["1", "0+1i", "-1", "0-1i"],
            Notation::Sage => ["1", "1j", "-1", "-1j"],
            Notation::Gap => ["1", "E(4)", "-1", "-E(4)"],
            Notation::Maple | Notation::Mathematica => ["1", "I", "-1", "-I"],
            _ => ["1", "i", "-1", "-i"],
        }
    }

    fn entries(&self, row: Row<'_>) -> Vec<&'static str> {
        let powers = self.powers_of_i();
        match row {
            Row::Binary(row) => {
                row.signs().iter().map(|&sign| powers[if sign > 0 { 0 } else { 2 }]).collect()
            }
            Row::Quaternary(row) => {
                row.exponents().iter().map(|&power| powers[usize::from(power)]).collect()
            }
        }
    }

    fn list(&self, row: Row<'_>) -> String {
        let entries = self.entries(row).join(", ");
        if self.notation == Notation::Mathematica {
            format!("{{{entries}}}")
        } else {
            format!("[{entries}]")
        }
    }

    fn plain(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let text = |&row: &Row<'_>| match row {
            _ if self.notation == Notation::Csv => self.entries(row).join(","),
            Row::Binary(row) => row.to_string(),
            Row::Quaternary(row) => row.to_string(),
        };
        if self.is_matrix && !self.is_real() {
            // Without a title, its rows could also be pairs.
            writeln!(out, "matrix")?;
        }
        match self.rows.iter().map(text) {
            rows if self.is_matrix => writeln!(out, "{}", rows.format("\n")),
            rows if self.notation == Notation::Signs => writeln!(out, "{}", rows.format(" ")),
            rows => {
                NAMES.iter().zip(rows).try_for_each(|(name, row)| writeln!(out, "{name},{row}"))
            }
        }
    }

    fn json(&self, out: &mut Formatter<'_>, is_followed: bool) -> fmt::Result {
        let lists = self.rows.iter().map(|&row| self.list(row));
        if self.is_matrix {
            write!(out, "  {{\"matrix\": [\n    {}\n  ]}}", lists.format(",\n    "))?;
        } else {
            let members = NAMES.iter().zip(lists).map(|(name, list)| format!("\"{name}\": {list}"));
            write!(out, "  {{{}}}", members.format(", "))?;
        }
        writeln!(out, "{}", if is_followed { "," } else { "" })
    }

    fn assignments(&self, out: &mut Formatter<'_>, number: &str) -> fmt::Result {
        let (assign, end) = match self.notation {
            Notation::Sage => ("=", ""),
            Notation::Mathematica => ("=", ";"),
            _ => (":=", ";"),
        };
        let lists = self.rows.iter().map(|&row| self.list(row));
        if !self.is_matrix {
            let mut named = NAMES.iter().zip(lists);
            return named
                .try_for_each(|(name, list)| writeln!(out, "{name}{number} {assign} {list}{end}"));
        }
        let (open, close) = match self.notation {
            Notation::Magma if !self.is_real() => ("Matrix(K, [", "])"),
            Notation::Magma | Notation::Maple => ("Matrix([", "])"),
            Notation::Mathematica => ("{", "}"),
            _ => ("[", "]"),
        };
        writeln!(out, "H{number} {assign} {open}\n  {}\n{close}{end}", lists.format(",\n  "))
    }

    fn latex(&self, out: &mut Formatter<'_>, number: &str) -> fmt::Result {
        const ENTRIES_A_LINE: usize = 18;
        let index = if number.is_empty() { String::new() } else { format!("_{{{number}}}") };
        if self.is_matrix {
            let rows = self.rows.iter().map(|&row| self.entries(row).join(" & "));
            writeln!(
                out,
                "\\[ H{index} = \\left[ \\begin{{array}}{{*{{{}}}{{r}}}}",
                self.rows.len()
            )?;
            return writeln!(out, "{}\n\\end{{array}} \\right] \\]", rows.format(" \\\\\n"));
        }
        let sequence = |(name, &row): (&&str, &Row<'_>)| {
            let entries = self.entries(row);
            let lines = entries.chunks(ENTRIES_A_LINE).map(|line| line.join(", "));
            format!("{name}{index} &= [{}]", lines.format(", \\\\\n  &\\qquad {}"))
        };
        let sequences = NAMES.iter().zip(&self.rows).map(sequence);
        writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", sequences.format(", \\\\\n"))
    }
}

const NAMES: [&str; 2] = ["a", "b"];

fn sets(out: &mut Formatter<'_>, pair: &LegendrePair) -> fmt::Result {
    writeln!(out, "length = {}, marks = minus", pair.length())?;
    NAMES.iter().zip([pair.a(), pair.b()]).try_for_each(|(name, sequence)| {
        writeln!(out, "{name} = {{{}}}", sequence.minus_positions().iter().format(", "))
    })
}

fn ranks(out: &mut Formatter<'_>, pair: &LegendrePair) -> fmt::Result {
    const PROOF: &str = "a sequence of a pair sums to ±1 and is a union of its stabiliser's orbits";
    let length = pair.length();
    let [of_a, of_b] = [pair.a(), pair.b()].map(|sequence| fixing_multipliers(sequence.signs()));
    let stabiliser = of_a.into_iter().filter(|unit| of_b.binary_search(unit).is_ok()).collect_vec();
    let subgroup = Subgroup::generated_by(length, &stabiliser).expect("they are units");
    writeln!(out, "length = {length}, multiplier = {}", subgroup.generators().iter().format(","))?;
    for (name, sequence) in NAMES.iter().zip([pair.a(), pair.b()]) {
        // No block holds position 0, so the block has the other sign.
        let (marks, block) = if sequence.signs()[0] > 0 {
            ("minus", sequence.clone())
        } else {
            ("plus", sequence.negated())
        };
        let blocks = OrbitBlocks::shaped_like(&subgroup, &block).expect(PROOF);
        let ranks = blocks.encode(&block).expect(PROOF);
        writeln!(
            out,
            "blocks = {}, marks = {marks}, {name} = {{{}}}",
            blocks.shape(),
            ranks.iter().format(", ")
        )?;
    }
    Ok(())
}
