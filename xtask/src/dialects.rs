//! Has real GAP, Python and Octave load what the writers write and check it by their own arithmetic, and
//! has LaTeX compile it.

use std::fs;
use std::process::Command;

use anyhow::{Context, ensure};
use lp_core::{FamilyParameters, Kind};
use lp_notation::{Notation, Object, write};
use lp_search::{Settings, first_pair};

use crate::census::records::whole;
use crate::process::printed_by;

/// A program, and code for it that prints whether `a1`, `b1` are a pair over the group with `factors`
/// whose PAFs add to `c`, and whether `H2` has the greatest determinant that its order allows.
struct Dialect {
    notation: Notation,
    command: &'static [&'static str],
    assign: &'static str,
    check: &'static str,
}

const GAP: &[&str] = &["gap", "-q", "-A", "--bare", "--quitonbreak"];

/// Prints the sizes of the blocks that `a` and `b` mark, and whether each nonzero difference occurs 8 times.
const FAMILY_IN_GAP: Dialect = Dialect {
    notation: Notation::Gap,
    command: GAP,
    assign: ":=",
    check: r#"
blocks := List([a, b], v -> Positions(v, -1));
differences := Concatenation(List(blocks, B -> List(Cartesian(B, B), p -> (p[1] - p[2]) mod Length(a))));
Print(List(blocks, Length), " ", ForAll([1 .. Length(a) - 1], d -> Number(differences, x -> x = d) = 8), "\n");
QUIT;
"#,
};

const DIALECTS: [Dialect; 4] = [
    Dialect {
        notation: Notation::Gap,
        command: GAP,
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
    // Plain Python reads Sage's lists once it knows Sage's name for i.
    Dialect {
        notation: Notation::Sage,
        command: &["python3", "-c", "import sys; exec(open(sys.argv[1]).read(), {'I': 1j})"],
        assign: "=",
        check: PYTHON,
    },
    // Debian's NumPy serves only Debian's Python.
    Dialect {
        notation: Notation::Python,
        command: &["/usr/bin/python3"],
        assign: "=",
        check: PYTHON,
    },
    Dialect {
        notation: Notation::Matlab,
        command: &["octave-cli", "--quiet", "--no-init-file"],
        assign: "=",
        check: r#"
paf = @(v) ifftn(abs(fftn(reshape(v, [fliplr(factors), 1]))) .^ 2)(:);
sums = paf(a1) + paf(b1);
n = rows(H2);
gram = n * eye(n) + (c == 2) * 2 * kron(eye(2), ones(n / 2) - eye(n / 2));
words = {"false", "true"};
printf("%s %s\n", words{1 + all(abs(sums(2:end) - c) < 1e-6)}, words{1 + isequal(H2 * H2', gram)});
"#,
    },
];

const PYTHON: &str = r"
import itertools
G, n = list(itertools.product(*map(range, factors))), len(H2)
a1, b1, *H2 = ([complex(x) for x in row] for row in (a1, b1, *H2))
dot = lambda u, v: sum(x * y.conjugate() for x, y in zip(u, v))
paf = lambda v, s: dot(v, [v[G.index(tuple((p + q) % f for p, q, f in zip(x, s, factors)))] for x in G])
gram = lambda i, j: n if i == j else 2 * (c == 2 and (2 * i < n) == (2 * j < n))
print(all(paf(a1, s) + paf(b1, s) == c for s in G[1:]),
      all(dot(H2[i], H2[j]) == gram(i, j) for i in range(n) for j in range(i + 1)))
";

/// Tries pairs of each kind with their matrices, and the same with one sign changed.
pub(crate) fn run() -> anyhow::Result<()> {
    let cases = [
        (Kind::Legendre, "3"),
        (Kind::Legendre, "85"),
        (Kind::Legendre, "169"),
        (Kind::Legendre, "195"),
        (Kind::Legendre, "205"),
        (Kind::Legendre, "5x35"),
        (Kind::Quaternary, "6"),
        (Kind::Quaternary, "2x7"),
        (Kind::Quaternary, "2x38"),
        (Kind::Quaternary, "2x44"),
        (Kind::Quaternary, "2x46"),
        (Kind::Golay, "106"),
        (Kind::Golay, "130"),
        (Kind::Golay, "212"),
        (Kind::DOptimal, "147"),
        (Kind::DOptimal, "163"),
        (Kind::DOptimal, "169"),
        (Kind::DOptimal, "5x35"),
        (Kind::DOptimal, "7x21"),
    ];
    for dialect in &DIALECTS {
        for (kind, group) in cases {
            let pair = known(kind, group)?;
            let text = write(&[pair.clone(), pair.to_matrix()?], dialect.notation)?.to_string();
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
            "{} confirms {} pairs and their matrices in {:?} notation, of every kind and over Z5 x Z35, and rejects damaged ones.",
            dialect.command[0],
            cases.len(),
            dialect.notation
        );
    }
    check_family()?;
    compile_latex()
}

/// GAP counts the differences of a family of no named kind, which a search has just found.
fn check_family() -> anyhow::Result<()> {
    let parameters = FamilyParameters::new(49, [19, 7])?;
    let problem = whole(Kind::Family(parameters), &"49".parse()?)?;
    let family = first_pair(&problem, &Settings::default())?.context("no family was found")?;
    let text = write(&[Object::Pair(family)], FAMILY_IN_GAP.notation)?.to_string();
    FAMILY_IN_GAP.expect(&text, "[ 19, 7 ] true")?;
    // A block without one of its elements loses some differences, so not all occur 8 times.
    FAMILY_IN_GAP.expect(&text.replacen("-1", "1", 1), "[ 18, 7 ] false")?;
    println!("gap confirms a {parameters} difference family, and rejects a damaged one.");
    Ok(())
}

fn known(kind: Kind, group: &str) -> anyhow::Result<Object> {
    let first = lp_catalog::known_pairs(kind, &group.parse()?).next();
    Ok(Object::Pair(first.context("no pair is known")??.pair))
}

/// A pair whose lines wrap, a quaternary pair, and their matrices. Damaged source must fail.
fn compile_latex() -> anyhow::Result<()> {
    let mut objects = Vec::new();
    for (kind, length) in [(Kind::Legendre, "25"), (Kind::Quaternary, "6")] {
        let pair = known(kind, length)?;
        objects.extend([pair.to_matrix()?, pair]);
    }
    let (folder, body) = (tempfile::tempdir()?, write(&objects, Notation::Latex)?.to_string());
    let compile = |body: &str| {
        let page = format!(
            r"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
        );
        fs::write(folder.path().join("pairs.tex"), page)?;
        printed_by(
            Command::new("latex")
                .args(["-interaction=batchmode", "-halt-on-error", "pairs.tex"])
                .current_dir(&folder),
        )
    };
    compile(&body)?;
    ensure!(
        compile(&body.replacen(" & ", " & & ", 1)).is_err(),
        "LaTeX takes a row that is too long"
    );
    println!("latex compiles two pairs and their matrices, and rejects a damaged one.");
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
