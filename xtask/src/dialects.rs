//! Has real GAP and real Python load what the writers write, and check it by their own arithmetic.

use std::fs;
use std::process::Command;

use anyhow::{Context, ensure};
use lp_core::Kind;
use lp_notation::{AnyObject, Notation, write_any};

use crate::process::printed_by;

/// A program, and code for it that prints whether `a1`, `b1` are a pair over the group with `factors`
/// whose PAFs add to `c`, and whether `H2` has the greatest determinant that its order allows.
struct Dialect {
    notation: Notation,
    command: &'static [&'static str],
    assign: &'static str,
    check: &'static str,
}

const DIALECTS: [Dialect; 2] = [
    Dialect {
        notation: Notation::Gap,
        command: &["gap", "-q", "-A", "--bare", "--quitonbreak"],
        assign: ":=",
        check: r#"
G := Cartesian(List(factors, f -> [0 .. f - 1]));
plus := {x, y} -> PositionSorted(G, ListN(x + y, factors, {z, f} -> z mod f));
paf := {v, s} -> Sum([1 .. Length(G)], i -> v[i] * ComplexConjugate(v[plus(G[i], s)]));
Print(Length(a1) = Length(G) and ForAll(G{[2 .. Length(G)]}, s -> paf(a1, s) + paf(b1, s) = c), " ");
n := Length(H2);
if c = 2 then
  Print(AbsInt(DeterminantMat(H2)) = (2 * n - 2) * (n - 2) ^ (n / 2 - 1), "\n");
else
  Print(H2 * ComplexConjugate(TransposedMat(H2)) = n * IdentityMat(n), "\n");
fi;
QUIT;
"#,
    },
    Dialect {
        notation: Notation::Sage,
        command: &["python3"],
        assign: "=",
        check: r"
import itertools
G, n = list(itertools.product(*map(range, factors))), len(H2)
dot = lambda u, v: sum(x * y.conjugate() for x, y in zip(u, v))
paf = lambda v, s: dot(v, [v[G.index(tuple((p + q) % f for p, q, f in zip(x, s, factors)))] for x in G])
gram = lambda i, j: n if i == j else 2 * (c == 2 and (2 * i < n) == (2 * j < n))
print(all(paf(a1, s) + paf(b1, s) == c for s in G[1:]),
      [[dot(u, v) for v in H2] for u in H2] == [[gram(i, j) for j in range(n)] for i in range(n)])
",
    },
];

/// Tries pairs of each kind with their matrices, and the same with one sign changed.
pub(crate) fn run() -> anyhow::Result<()> {
    let cases = [
        (Kind::Legendre, "3"),
        (Kind::Legendre, "85"),
        (Kind::Legendre, "5x5"),
        (Kind::Quaternary, "6"),
        (Kind::Quaternary, "2x7"),
        (Kind::Golay, "130"),
        (Kind::DOptimal, "21"),
    ];
    for dialect in &DIALECTS {
        for (kind, group) in cases {
            let known = lp_catalog::known_pairs_any(kind, &group.parse()?).next();
            let pair = AnyObject::Pair(known.context("no pair is known")??.pair);
            let text = write_any(&[pair.clone(), pair.to_matrix()?], dialect.notation)?.to_string();
            let (sequences, matrix) = text.split_once("H2").context("no matrix was written")?;
            let [wrong_sequences, wrong_matrix] =
                [sequences, matrix].map(|part| part.replacen("-1", "1", 1));
            let (assign, factors) = (dialect.assign, group.replace('x', ", "));
            let facts = format!("factors {assign} [{factors}]; c {assign} {};\n", kind.paf_sum());
            dialect.expect(&format!("{facts}{text}"), "true true").context(group)?;
            dialect
                .expect(&format!("{facts}{wrong_sequences}H2{wrong_matrix}"), "false false")
                .context(group)?;
        }
        println!(
            "{} confirms {} pairs and their matrices, of every kind and over Z5 x Z5, and rejects damaged ones.",
            dialect.command[0],
            cases.len()
        );
    }
    Ok(())
}

impl Dialect {
    fn expect(&self, definitions: &str, answer: &str) -> anyhow::Result<()> {
        let script = tempfile::NamedTempFile::new()?;
        fs::write(&script, format!("{definitions}{}", self.check))?;
        let printed =
            printed_by(Command::new(self.command[0]).args(&self.command[1..]).arg(script.path()))?;
        ensure!(
            printed.trim().eq_ignore_ascii_case(answer),
            "{} printed `{printed}`, not `{answer}`",
            self.command[0]
        );
        Ok(())
    }
}
