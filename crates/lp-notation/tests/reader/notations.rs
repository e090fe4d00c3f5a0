//! Each kind of notation gives the sequences that it holds.

use lp_notation::{Hints, Layout, Sign, read, read_compressed};

use crate::{FIVE, ORDER_FOUR, QUATERNARY, SEVEN, THIRTEEN, assert_all_read_as, hints, summary};

pub(crate) const STRINGS: &[&str] = &[
    "+++-- ++-+-",
    "+++--\n++-+-\n",
    "+++--,++-+-",
    "11100 11010",
    "11100\n11010",
    "5\n11100\n11010",
    "111-- 11-1-",
    "+1+1+1-1-1 +1+1-1+1-1",
    "+++--/++-+-",
    "{\"b\": \"++\\u2212+\\u2212\", \"a\": \"+++--\"}",
    "101 & {\\tt +++--} \\\\\n & \\verb|++-+-|",
    "111-1-1\n11-11-1",
    "(+++--; ++-+-).",
    "a = +++--, b = ++-+-.",
    "u: '11100'\nv: '11010'",
    "['+++--', '++-+-']",
    "{\"length\": 5, \"a\": \"11100\", \"b\": \"11010\", \"seconds\": 0.01}",
    "Pair 10000: 11100 11010",
    "Pair #1: +++-- ++-+-  # the only one",
    "- +++-- ++-+-",
    "1. **+++--** and **++-+-**",
    "Pairs over {-1, 1}, found on 20231012 (C++, run 101)\n=====\n\n+++--\n\n++-+-\n----------",
    "Results\n-----\n+++--\n++-+-\n-----",
    "5 & $+++--$ & $++-+-$ \\\\ \\hline",
    "\\texttt{+++--} \\quad \\texttt{++-+-}",
    "id,a,b,score\n101,11100,11010,112",
    "0,=\"+++--\",=\"++-+-\"",
    "+-------+-------+\n| a     | b     |\n+-------+-------+\n| +++-- | ++-+- |\n+-------+-------+",
    "| l | a | b |\n|:-:|-----|-----|\n| 5 | `+++--` | `++-+-` |",
];

pub(crate) const LISTS: &[&str] = &[
    "1 1 1 -1 -1\n1 1 -1 1 -1",
    "+1 +1 +1 -1 -1\n+1 +1 -1 +1 -1",
    "+ + + - -\n+ + - + -",
    "1 1 1 - -\n1 1 - 1 -",
    "1 1 1 − 1 − 1\n1 1 − 1 1 − 1",
    "1 1 1 -1 -1, 1 1 -1 1 -1",
    "1,1,1,-1,-1 1,1,-1,1,-1",
    "1,1,1,-1,-1;1,1,-1,1,-1",
    "1 1 1 0 0 | 1 1 0 1 0",
    "1 1 1 -1 -1    1 1 -1 1 -1",
    "[[1,1,1,-1,-1],[1,1,-1,1,-1]]",
    "gap> a := [ 1, 1, 1,\n> -1, -1 ];\n>>> b = [1, 1,\n... -1, 1, -1]",
    "a = [1 1 1 ...\n -1 -1];\n(2) 1 1 -1 1 -1",
    "(1, 1, 1, – 1, – 1), (1, 1, – 1, 1, – 1)",
    "a, b = [1, 1, 1, 0, 0], [1, 1, 0, 1, 0]",
    "[True, True, True, False, False]\n[True, True, False, True, False]",
    ">>> a\narray([ 1.,  1.,  1., -1., -1.])\n>>> b\narray([ 1,  1, -1,\n        1, -1], dtype=int8)",
    "[[ 1  1  1 -1 -1]\n [ 1  1 -1  1 -1]]",
    "1.0e+00 1.0e+00 1.0e+00 -1.0e+00 -1.0e+00\n1. 1. -1. 1. -1.",
    "[np.int64(1), np.int64(1), np.int64(1), np.int64(-1), np.int64(-1)] [1, 1, -1, 1, -1]",
    "a <- c(1, 1, 1, -1, -1); b <- c(1, 1, -1, 1, -1)",
    "> a\n[1]  1  1  1 -1 -1\n> b\n[1]  1  1 -1  1 -1",
    "P = [1 1 1 -1 -1; 1 1 -1 1 -1]; % a pair",
    "%1 = [1, 1, 1, -1, -1]\n%2 = [1, 1, -1, 1, -1]~",
    "a := <1, 1, 1, -1, -1>: b := Vector[row](5, [1, 1, -1, 1, -1]):",
    "(* two lists *)\nOut[1]= {{1, 1, 1, -1, -1}, {1, 1, -1, 1, -1}}",
    "int a[5] = {1, 1, 1, -1, -1}; /* [1, 1, 1] */\nint b[5] = {1, 1, -1, 1, -1}; // done",
    "a = array1d(0..4, [1, 1, 1, -1, -1]);\nb = [0: 1, 1: 1, 2: -1, 3: 1, 4: -1];\n==========",
    "{\n \"a\": [\n  1,\n  1,\n  1,\n  -1,\n  -1\n ],\n \"b\": [\"+\", \"+\", \"-\", \"+\", \"-\"]\n}",
    "a:\n- 1\n- 1\n- 1\n- -1\n- -1\nb:\n- 1\n- 1\n- -1\n- 1\n- -1",
    "$\\mathbf{a} = \\left(1, 1, 1, {-1}, \\bar{1}\\right)$, $b_{1} = (\\phantom{-}1, 1, -1, 1, -1)$",
    "\\begin{pmatrix} 1 & 1 & 1 & -1 & -1 \\\\ 1 & 1 & -1 & 1 & -1 \\end{pmatrix}",
    "a = [1, 1, 1, -1, -1]\nPAF(a) = [5, 1, -3, -3, 1]\nb = [1, 1, -1, 1, -1]\nH = {1, 4}",
    "a = [1, 1, 1, -1, -1], b = [1, 1, -1, 1, -1]\ns : sum\n1 : -2\n2 : -2\n3 : -2\n4 : -2",
];

pub(crate) const TABLES: &[&str] = &[
    "a,1,1,1,-1,-1\nb,1,1,-1,1,-1",
    "1,1,1,-1,-1,\n1,1,-1,1,-1,\n",
    "Title,,,,,\n,,,,,\ni,0,1,2,3,4\na,1,1,1,-1,-1\n,,,,,\nb,1,1,-1,1,-1",
    ",0,1,2,3,4\n0,1,1,1,-1,-1\n1,1,1,-1,1,-1",
    ",0,1,2,3,4\n0,1,1,1,0,0\n1,1,1,0,1,0",
    "pair,name,c1,c2,c3,c4,c5\n1,a,1,1,1,-1,-1\n1,b,1,1,-1,1,-1",
    "5,1,1,1,-1,-1,0.25\n5,1,1,-1,1,-1,0.25",
    "\"1\",\"1\",\"1\",\"-1\",\"-1\"\n\"1\",\"1\",\"-1\",\"1\",\"-1\"",
    "l,a,b\n5,\"[1, 1, 1, -1, -1]\",\"1,1,-1,1,-1\"",
    "l;a;b;time\n5;1 1 1 -1 -1;1 1 -1 1 -1;0,25",
    "1,00;1,00;1,00;-1,00;-1,00\n1,00;1,00;-1,00;1,00;-1,00",
    "a0,a1,a2,a3,a4,b0,b1,b2,b3,b4\n1,1,1,-1,-1,1,1,-1,1,-1",
    "1,1\n1,1\n1,-1\n-1,1\n-1,-1",
    "a,PAF a,b,i\n1,5,1,0\n1,1,1,1\n1,-3,-1,2\n-1,-3,1,3\n-1,1,-1,4",
    "place,left,right\np0,+,+\np1,+,+\np2,+,-\np3,-,+\np4,-,-",
    "a\tb\n+\t+\n+\t+\n+\t-\n-\t+\n-\t-",
    "i,a,b\n0,1,1\n1,1,1\n2,1,0\n3,0,1\n4,0,0",
    ",0,1\n0,1,1\n1,1,1\n2,1,-1\n3,-1,1\n4,-1,-1",
    "| i | a | b |\n|---|---|---|\n| 1 | 1 | 1 |\n| 2 | 1 | 1 |\n| 3 | 1 | -1 |\n| 4 | -1 | 1 |\n| 5 | -1 | -1 |",
    "a\n1\n1\n1\n-1\n-1\nb\n1\n1\n-1\n1\n-1",
    "1\n1\n1\n-1\n-1\n\n1\n1\n-1\n1\n-1",
    "[(1, 1), (1, 1), (1, -1), (-1, 1), (-1, -1)]",
    "[{\"a\":1,\"b\":1},{\"a\":1,\"b\":1},{\"a\":1,\"b\":-1},{\"a\":-1,\"b\":1},{\"a\":-1,\"b\":-1}]",
    "\\begin{tabular}{c|ccccc}\n$i$ & 0 & 1 & 2 & 3 & 4 \\\\ \\hline\n$a_i$ & + & + & + & - & - \\\\\n$b_i$ & + & + & - & + & - \\\\\n\\end{tabular}",
];

#[test]
fn strings_lists_and_tables() {
    assert_all_read_as(FIVE, &Hints::default(), &[STRINGS, LISTS, TABLES].concat());
}

#[test]
fn several_pairs_keep_their_partners() {
    let texts = [
        "+++-- ++-+-\n+++-+-- +-++--+",
        "+++--\n++-+-\n-----\n1110100\n1011001",
        "[[\"+++--\", \"++-+-\"], [\"+++-+--\", \"+-++--+\"]]",
        "{\"a\": [\"+++--\", \"+++-+--\"], \"b\": [\"++-+-\", \"+-++--+\"]}",
        "a,+++--,+++-+--\nb,++-+-,+-++--+",
        "a,1\na,1\na,1\na,0\na,0\nb,1\nb,1\nb,0\nb,1\nb,0\na,1\na,1\na,1\na,0\na,1\na,0\na,0\nb,1\nb,0\nb,1\nb,1\nb,0\nb,0\nb,1",
        "1,1,1,-1,-1,,\n1,1,-1,1,-1,,\n1,1,1,-1,1,-1,-1\n1,-1,1,1,-1,-1,1",
        "pair,i,a,b\n1,0,1,1\n1,1,1,1\n1,2,1,-1\n1,3,-1,1\n1,4,-1,-1\n2,0,1,1\n2,1,1,-1\n2,2,1,1\n2,3,-1,1\n2,4,1,-1\n2,5,-1,-1\n2,6,-1,1",
    ];
    assert_all_read_as(&format!("{FIVE}; {SEVEN}"), &Hints::default(), &texts);
    let ragged = "a,b,a,b\n1,1,1,1\n1,1,1,1\n0,0,1,0\n,,0,1\n,,0,0";
    assert_all_read_as(&format!("++- ++-; {FIVE}"), &Hints::default(), &[ragged]);
    let columns = "1,1,1,1\n1,1,1,1\n1,-1,1,-1\n-1,1,-1,1\n-1,-1,-1,-1";
    let twice = format!("{FIVE}; {FIVE}");
    assert_all_read_as(&twice, &Hints::default(), &[&format!("a1,b1,a2,b2\n{columns}")]);
    assert_all_read_as(&twice, &hints(|hints| hints.layout = Some(Layout::Columns)), &[columns]);
}

#[test]
fn wrapped_and_grouped_lines() {
    let texts = [
        "++-++---\n-++-+\n+-+--+++\n+--+-",
        "++-++-\n---++-\n+\n+-+--+\n+++--+\n-",
        "++-++----+\n+-+ +-+--+\n+++--+-",
        "a = ++-++\n    ----+\n    +-+\nb = +-+--++\n    ++--+-",
        "11011000\n01101\n\n10100111\n10010",
        "a = 1 1 − 1 1 1 − 1 − 1 − 1 − 1 1 1 − 1\n1\nb = 1 − 1 1 − 1 − 1 1 1 1 1 − 1 − 1\n1 − 1",
        "11011000 01101\n10100111 10010",
        "A: ++-++----++\n-+\nB: +-+--++++--\n+-",
        "++-++ ----+ +-+\n+-+-- ++++- -+-",
        "++-++ ----+ +-+ +-+-- ++++- -+-",
        "1101 1000 0110 1\n1010 0111 1001 0",
        "\"++-++--\\\n--++-+\", \"+-+--++++--+-\"",
        "1,1,-1,1,1,-1,-1,\n-1,-1,1,1,-1,1\n1,-1,1,-1,-1,1,1,1,\n1,-1,-1,1,-1",
        "1 1 -1 1 1 -1 -1\n-1 -1 1 1 -1 1\n1 -1 1 -1 -1 1 1 1\n1 -1 -1 1 -1",
        " [1] 1 1 -1 1 1 -1 -1 -1 -1 1\n[11] 1 -1 1\n [1] 1 -1 1 -1 -1 1 1 1 1 -1\n[11] -1 1 -1",
        "a =\n Columns 1 through 9\n 1 1 -1 1 1 -1 -1 -1 -1\n Columns 10 through 13\n 1 1 -1 1\nb =\n 1 -1 1 -1 -1 1 1 1 1 -1 -1 1 -1",
    ];
    assert_all_read_as(THIRTEEN, &Hints::default(), &texts);
    let unmarked = ["++-++----++-++-+--++++--+-", "++-+\n+----++-+\n+-+--++++-\n-+-"];
    assert_all_read_as(THIRTEEN, &hints(|hints| hints.length = Some(13)), &unmarked);
}

#[test]
fn sets_orbits_and_ranks() {
    let length = |hints: &mut Hints| hints.length = Some(13);
    let sets = [
        "{2, 5, 6, 7, 8, 11}, {1, 3, 4, 9, 10, 12}",
        "A = \\{0, 1, 3, 4, 9, 10, 12\\}\nB = \\{2, 5, 6, 7, 8, 11, 13\\}",
        "2 5 6 7 8 11\n1 3 4 9 10 12",
    ];
    assert_all_read_as(THIRTEEN, &hints(length), &sets);
    let orbits = |hints: &mut Hints| (hints.length, hints.multipliers) = (Some(13), vec![3]);
    assert_all_read_as(THIRTEEN, &hints(orbits), &["I_A = {2, 7}, I_B = {1, 4}"]);
    // The orbits of size 3 are those of 1, 2, 4 and 7, and {2, 4} is the fifth subset of two.
    let mut ranks = hints(orbits);
    ranks.blocks = "2x3".parse().ok();
    assert_all_read_as(THIRTEEN, &ranks, &["1. (4, 1).", "({4}, {1})", "a = 4\nb = 1", "4 1"]);
    ranks.marks = Some(Sign::Plus);
    assert_eq!(summary("(4, 1)", &ranks), "--+--++++--+- -+-++----++-+");

    let stated = [
        "For length 13:\n{2, 5, 6, 7, 8, 11}\n{1, 3, 4, 9, 10, 12}",
        "{\"length\": 13, \"a\": [2, 5, 6, 7, 8, 11], \"b\": [1, 3, 4, 9, 10, 12]}",
        "l = 13, multiplier = 3, blocks = 2x3\n(4, 1)",
    ];
    assert_all_read_as(THIRTEEN, &Hints::default(), &stated);
}

#[test]
fn the_papers_ranks_give_a_pair_of_length_85() {
    let hints = hints(|hints| {
        (hints.length, hints.multipliers) = (Some(85), vec![69]);
        hints.blocks = "12x1,15x2".parse().ok();
    });
    let text = r"&\big (\{12, 1321116338\},\, \{42, 1275934280\}\big ), \\";
    let (_, candidate) = read(text.as_bytes(), &hints).unwrap().items.remove(0);
    assert!(candidate.verify().is_ok());
}

#[test]
fn quaternary_pairs() {
    let texts = [
        "0022 1020",
        "0022\t[0 -4]\n1020\t[-2 2]",
        "0 0 2 2\n1 0 2 0",
        "++-- i+-+",
        "a = (1, 1, -1, -1), b = (i, 1, -1, 1)",
        "[[1, 1, -1, -1], [E(4), 1, -1, 1]]",
        "[(1+0j), (1+0j), (-1+0j), (-1-0j)]\n[0.+1.j 1.+0.j -1.+0.j 1.+0.j]",
        "a,b\n1,i\n1,1\n-1,-1\n-1,1",
    ];
    assert_all_read_as(QUATERNARY, &Hints::default(), &texts);
    assert_eq!(summary("++-- +iji", &Hints::default()), "0022 0131");
}

pub(crate) const MATRICES: &[&str] = &[
    "++++\n+-+-\n++--\n+--+",
    "4\n1111\n1010\n1100\n1001",
    "1,1,1,1\n1,-1,1,-1\n1,1,-1,-1\n1,-1,-1,1",
    "c1,c2,c3,c4,c5\n1,1,1,1,1\n2,1,-1,1,-1\n3,1,1,-1,-1\n4,1,-1,-1,1",
    "[[1, 1, 1, 1], [1, -1, 1, -1],\n [1, 1, -1, -1], [1, -1, -1, 1]]",
    "[ 1  1| 1  1]\n[ 1 -1| 1 -1]\n[-----+-----]\n[ 1  1|-1 -1]\n[ 1 -1|-1  1]",
    "A = [1 1 1 1; 1 -1 1 -1; 1 1 -1 -1; 1 -1 -1 1]",
    "A =\n 1 1 1 1\n 1 -1 1 -1\n 1 1 -1 -1\n 1 -1 -1 1",
    "[1 1 1 1\n 1 -1 1 -1\n 1 1 -1 -1\n 1 -1 -1 1]",
    "Matrix(Integers(), 4, 4, [1,1,1,1, 1,-1,1,-1, 1,1,-1,-1, 1,-1,-1,1]);",
    "     [,1] [,2] [,3] [,4]\n[1,] 1 1 1 1\n[2,] 1 -1 1 -1\n[3,] 1 1 -1 -1\n[4,] 1 -1 -1 1",
    "\\begin{bmatrix}1&1&1&1\\\\1&-&1&-\\\\[1ex]1&1&-&-\\\\1&-&-&1\\end{bmatrix}",
];

#[test]
fn matrices() {
    assert_all_read_as(ORDER_FOUR, &Hints::default(), MATRICES);
    let with_dashes = ["----\n+-+-\n++--\n+--+", "- - - -\n+ - + -\n+ + - -\n+ - - +"];
    assert_all_read_as("----/+-+-/++--/+--+", &Hints::default(), &with_dashes);
    assert_all_read_as("++/+-", &Hints::default(), &["[[1, 1], [1, -1]]", "1 1\n1 -1", "++\n+-"]);
}

#[test]
fn compressions() {
    let texts = [
        "# length 9\n[1,-1,1] [3,-1,-1]",
        "[[1, −1, 1], [3, −1, −1]].",
        "1 -1 1\n3 -1 -1",
        "\\mathcal{A}_{3} &= [1, -1, 1],\\\\\n\\mathcal{B}_{3} &= [3, -1, -1].",
        "i,compressed a,compressed b\n0,1,3\n1,-1,-1\n2,1,-1",
    ];
    for text in texts {
        let items = read_compressed(text.as_bytes()).map(|reading| reading.items);
        let pairs = items.map(|items| items.into_iter().map(|(_, pair)| pair).collect());
        assert_eq!(pairs, Ok(vec![[vec![1, -1, 1], vec![3, -1, -1]]]), "{text}");
    }
    let error = |text: &str| read_compressed(text.as_bytes()).unwrap_err().to_string();
    assert!(error("[1,-1,1]\n[3,-2,-1]").starts_with("line 2, column 4: the entry `-2`"));
    assert!(error("[1,-1,1]").contains("no partner"));
    assert!(error("+-- +i-").starts_with("line 1, column 5: the entry `i`"));
}

#[test]
fn compressions_of_any_kind_as_a_spreadsheet_saves_them() {
    let read =
        |text: &str| lp_notation::read_any_compressed(text.as_bytes()).unwrap().items.remove(0).1;
    for text in ["\"[2,0]\",\"[0,1+i]\"", "[2;0];[0;1+i];;", "[2\t0]\t[0\t1+i]"] {
        assert_eq!(read(text), read("[2,0] [0,1+i]"));
    }
}
