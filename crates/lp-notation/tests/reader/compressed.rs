//! Compressions of every kind, in the notations of sequences.

use crate::compressions;

#[track_caller]
fn assert_all_give(expected: &str, length: usize, texts: &[&str]) {
    for text in texts {
        assert_eq!(compressions(text, length), expected, "{text}");
    }
}

#[test]
fn those_of_a_legendre_pair() {
    let texts = [
        "# length 9\n[1,-1,1] [3,-1,-1]",
        "[[1, −1, 1], [3, −1, −1]].",
        "1 -1 1\n3 -1 -1",
        "1 -1 1 3 -1 -1",
        "\\mathcal{A}_{3} &= [1, -1, 1],\\\\\n\\mathcal{B}_{3} &= [3, -1, -1].",
        "i,compressed a,compressed b\n0,1,3\n1,-1,-1\n2,1,-1",
        "a = [1, 1, 1, -1, 1, -1, 1, -1, -1]\nb = [1, -1, -1, 1, 1, 1, 1, -1, -1]\n[1,-1,1] [3,-1,-1]",
    ];
    assert_all_give("[1,-1,1] [3,-1,-1]", 9, &texts);
}

#[test]
fn those_of_a_periodic_golay_pair() {
    let texts = [
        "[2,2,0,0] [0,0,2,-2]",
        "2 2 0 0\n0 0 2 -2",
        "a,2,2,0,0\nb,0,0,2,-2",
        "a,b\n2,0\n2,0\n0,2\n0,-2",
        "\"[2,2,0,0]\",\"[0,0,2,-2]\"",
        "[2;2;0;0];[0;0;2;-2];;",
        "[2\t2\t0\t0]\t[0\t0\t2\t-2]",
        "{\"compressed\": {\"length\": 4, \"a\": [2, 2, 0, 0], \"b\": [0, 0, 2, -2]}}",
        "a = np.array([2, 2, 0, 0])\nb = np.array([0, 0, 2, -2])",
    ];
    assert_all_give("[2,2,0,0] [0,0,2,-2]", 8, &texts);
}

#[test]
fn the_lists_of_golay_pair_have_a_wide_gap_in_each_line() {
    assert_all_give(
        "[2,2,0,0] [0,0,2,-2]; [2,0,2,0] [0,2,0,-2]",
        8,
        &["2 2 0 0  0 0 2 -2 \n2 0 2 0  0 2 0 -2 \n"],
    );
    let short = ["2 2  2 -2 \n4 0  0 0 \n0 0  0 4 \n", "[2,2] [2,-2]\n[4,0] [0,0]\n[0,0] [0,4]"];
    assert_all_give("[2,2] [2,-2]; [4,0] [0,0]; [0,0] [0,4]", 8, &short);
}

#[test]
fn complex_entries_and_quotients() {
    let texts = [
        "[1+i,0] [-2i,2]",
        "[(1+1j), 0], [-2j, 2]",
        "a := [1 + I, 0]; b := [-2*I, 2];",
        "[[1+E(4), 0], [-2*E(4), 2]]",
    ];
    assert_all_give("[1+1i,0] [0-2i,2]", 4, &texts);
    let texts = [
        "5x1: [-3,1,1,1,1] [-5,1,1,1,1]",
        "5x1,\"[-3,1,1,1,1]\",\"[-5,1,1,1,1]\"",
        "5x1:\n-3 1 1 1 1\n-5 1 1 1 1",
        "5x1: -3 1 1 1 1  -5 1 1 1 1",
    ];
    assert_all_give("5x1: [-3,1,1,1,1] [-5,1,1,1,1]", 25, &texts);
    assert_all_give("2x2: [0,0,0,0] [-2,-2,-2,2]", 8, &["2x2: 0 0 0 0  -2 -2 -2 2"]);
}

#[test]
fn damage_is_named() {
    let cases = [
        ("[1,-1,1]\n[3,x,-1]", "line 2, column 4: the entry `x`"),
        ("[1,-1,1]\n[3,0.5,-1]", "line 2, column 4: the entry `0.5`"),
        ("[1,-1,1]", "no partner"),
        ("a = [1,-1,1]\nb = reversed([3,-1,-1])", "`reversed` may change"),
    ];
    for (text, cause) in cases {
        assert!(compressions(text, 9).contains(cause), "{text}: {}", compressions(text, 9));
    }
}
