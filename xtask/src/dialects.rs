//! Has real GAP and real Python load what the writers write, and check it by their own arithmetic.

use std::fs;
use std::process::Command;

use anyhow::{Context, ensure};
use lp_core::Length;
use lp_notation::{Notation, Object, write};

use crate::process::printed_by;

/// A program, and code for it that prints whether `a1`, `b1` are a pair and `H2` is Hadamard.
struct Dialect {
    notation: Notation,
    command: &'static [&'static str],
    check: &'static str,
}

const DIALECTS: [Dialect; 2] = [
    Dialect {
        notation: Notation::Gap,
        command: &["gap", "-q", "-A", "--bare", "--quitonbreak"],
        check: r#"
l := Length(a1);
paf := {v, s} -> Sum([0 .. l - 1], i -> v[i + 1] * ComplexConjugate(v[(i + s) mod l + 1]));
Print(ForAll([1 .. l - 1], s -> paf(a1, s) + paf(b1, s) = -2), " ");
Print(H2 * ComplexConjugate(TransposedMat(H2)) = (2 * l + 2) * IdentityMat(2 * l + 2), "\n");
QUIT;
"#,
    },
    Dialect {
        notation: Notation::Sage,
        command: &["python3"],
        check: r"
n = 2 * len(a1) + 2
dot = lambda u, v: sum(x * y.conjugate() for x, y in zip(u, v))
paf = lambda v, s: dot(v, v[s:] + v[:s])
print(all(paf(a1, s) + paf(b1, s) == -2 for s in range(1, len(a1))),
      [[dot(u, v) for v in H2] for u in H2] == [[n * (i == j) for j in range(n)] for i in range(n)])
",
    },
];

/// Tries binary and quaternary pairs with their matrices, and the same with one sign changed.
pub(crate) fn run() -> anyhow::Result<()> {
    let mut pairs = vec![Object::QuaternaryPair("002022 120002".parse()?)];
    for length in [3, 85] {
        let known = lp_catalog::known_pair(Length::new(length)?)?.context("no pair is known")?;
        pairs.push(Object::Pair(known.pair));
    }
    for dialect in &DIALECTS {
        for pair in &pairs {
            let text = write(&[pair.clone(), pair.to_matrix()?], dialect.notation)?.to_string();
            let (sequences, matrix) = text.split_once("H2").context("no matrix was written")?;
            let [wrong_sequences, wrong_matrix] =
                [sequences, matrix].map(|part| part.replacen("-1", "1", 1));
            dialect.expect(&text, "true true")?;
            dialect.expect(&format!("{wrong_sequences}H2{wrong_matrix}"), "false false")?;
        }
        println!(
            "{} confirms {} pairs and their matrices, and rejects damaged ones.",
            dialect.command[0],
            pairs.len()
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
