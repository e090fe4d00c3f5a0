//! Damage and ambiguity are named, with their place.

use itertools::Itertools;
use lp_notation::limits::{MAX_LENGTH, MAX_NESTING};
use lp_notation::{Hints, Layout, read};

use crate::{FIVE, THIRTEEN, assert_all_read_as, assert_refused, hints, summary};

#[test]
fn damage_is_named_with_its_place() {
    let cases = [
        ("", "holds no sequences"),
        ("Only words, 1 or 2.\n-----", "holds no sequences"),
        ("+++-- ++-+-\n++x-- ++-+-", "line 2, column 3: `++x--`"),
        ("1110100 1O11001", "line 1, column 10: `1O11001`"),
        ("1110100 1021001", "line 1, column 11: the digits 2 and 3"),
        ("1110100110101 1011701101011", "line 1, column 19: the entry `7`"),
        ("[1,1,1,-1,-1]\n[1,1,0,1,-1]", "line 2, column 6: the entry `0`"),
        ("[1,1,l,-1,-1]\n[1,1,-1,1,-1]", "line 1, column 6: the entry `l`"),
        ("1 1 1 -1 -1\n1 11 -1 1 -1", "line 2, column 3: the entry `11`"),
        ("[1, 1, ..., -1, -1] [1, 1, ..., 1, -1]", "column 8: the list is abbreviated"),
        (
            "+++--\n++-+",
            "line 2, column 1: this sequence has length 4 and its partner has length 5",
        ),
        (
            "+++-- ++-+-\n+++--\n+++-- ++-+-\n++-+-",
            "line 2, column 1: this sequence of length 5 has no",
        ),
        ("[[1,1,1,-1,-1],\n [1,1,-1", "line 2, column 2: this bracket"),
        ("1,+++--,++-+-\n2,#NAME?,#NAME?", "line 2, column 3: `#NAME?` is what a spreadsheet"),
        ("1.11011E+14,1.10101E+14", "format the cells as text"),
        ("7,11100,11010\n8,111,1011", "line 2, column 1: this row of the table"),
        ("a,b\n1,1\n1,1\n1,-1\n-1,1\n-1,-1\n1,", "line 2, column 3: this sequence has length 5"),
        ("a,b\n1,1\n1,1\n1,NaN\n-1,1\n-1,-1", "line 4, column 3: the entry `NaN`"),
        ("a,b\n1,1\n1,1\n1,(1)\n(1),1\n(1),(1)", "line 4, column 3: the entry `(1)`"),
        ("a,b\n1,1\n1,1\n1,-7\n-1,1\n-1,-1", "line 4, column 3: the entry `-7`"),
        ("11  ++ +++  +\n    + + ++ ++", "no minus signs"),
        ("[1, -3, 1, 1, 1] [3, -1, -1, 1, -1]", "column 5: the entry `-3` is not 1 or -1"),
        ("++++\n+-+-\n++--", "3 rows of 4 entries"),
        ("++++\n+-+-\n++--\n+--", "line 4, column 1: this row has 3 entries"),
        ("PK\u{3}\u{4}\0\0...", "save it as text or CSV"),
    ];
    assert_refused(&Hints::default(), &cases);
}

#[test]
fn ambiguity_names_the_flag_that_settles_it() {
    let square = "0022\n1020\n0022\n0131";
    let cases = [
        ("{2, 5, 6, 7, 8, 11}, {1, 3, 4, 9, 10, 12}", "--length"),
        ("(128572618842, 210086022915)", "--blocks"),
        ("l = 13: {2, 7}, {1, 4}", "--multiplier"),
        ("+++--++-+-", "--length"),
        ("1,1,1,1\n1,1,1,1\n1,-1,1,-1\n-1,1,-1,1\n-1,-1,-1,-1", "--layout columns"),
        (square, "--layout matrix"),
    ];
    assert_refused(&Hints::default(), &cases);
    let read_as = |layout| summary(square, &hints(|hints| hints.layout = Some(layout)));
    assert_eq!(read_as(Layout::Rows), "0022 1020; 0022 0131");
    assert_eq!(read_as(Layout::Matrix), "0022/1020/0022/0131");
}

#[test]
fn bad_sets_and_ranks() {
    let mut hints = hints(|hints| hints.length = Some(13));
    let cases = [
        ("{2, 5, 6, 7, 8, 11} {1, 3, 4, 9, 10, 14}", "position 14 is outside"),
        ("{2, 5, 6, 7, 8, 11} {1, 3, 4, 9, 10, 10}", "position 10 twice"),
        ("{2, 5, 6, 7, 8, 11} {1, 3, 4, 9, 10}", "covers 5 positions"),
        ("{2, 5, 6, 7, 8} {1, 3, 4, 9, 10, 12}", "column 1: the set covers 5"),
        ("+++-- ++-+-", "not the 13 of --length"),
    ];
    assert_refused(&hints, &cases);
    (hints.multipliers, hints.blocks) = (vec![3], "2x3".parse().ok());
    assert_refused(&hints, &[("(4, 6)", "rank 6 is too large"), ("(4, 1, 2)", "3 ranks here")]);
}

#[test]
fn sets_that_do_not_fit_name_their_parameters_or_their_kind() {
    let sets = "X = {2, 5, 6, 7, 8, 11}\nY = {1, 3, 4, 9, 10, 12}";
    let [short, long, small] = ["(11; 6, 6; 5)", "(31; 6, 6; 5)", "(13; 5, 5; 5)"]
        .map(|typo| format!("SDS\n{typo}\n{sets}"));
    let cases = [
        (
            &*short,
            "the position 12, outside the length 11, which does not fit the parameters (11; 6, 6; 5) at line 2",
        ),
        (&long, "the parameters (31; 6, 6; 5) at line 2"),
        (&small, "covers 6 positions, which does not fit the parameters (13; 5, 5; 5) at line 2"),
        ("(7; 3, 1; 1)\n{1, 2, 4}\n{3}", "give --kind d-optimal"),
        ("length = 15\nX = {6, 7, 9, 11, 13, 14}\nY = {5, 10, 11, 14}", "give --kind d-optimal"),
        ("length = 10\nX = {1, 2, 5}\nY = {0, 1, 3, 5}", "give --kind golay"),
    ];
    assert_refused(&Hints::default(), &cases);
    // The advice holds, and a typo in λ alone leaves no doubt.
    assert_all_read_as(THIRTEEN, &hints(|hints| hints.length = Some(13)), &[&short, &long, &small]);
    assert_all_read_as(THIRTEEN, &Hints::default(), &[&format!("(13; 6, 6; 4)\n{sets}")]);
}

#[test]
fn a_value_among_the_numbers_of_json_is_named() {
    for (value, word) in
        [("\"n/a\"", "n/a"), ("null", "null"), ("\"about 1\"", "about 1"), ("{}", "{")]
    {
        let text = format!("{{\"a\": [1, 1, 1, -1, -1],\n\"b\": [1, {value}, -1, 1, -1]}}");
        let cause = format!("the entry `{word}`");
        assert_refused(&Hints::default(), &[(&text, &cause), (&text, "line 2, column 1")]);
    }
}

#[test]
fn another_encoding_is_named_where_it_matters() {
    let dashes = encoding_rs::WINDOWS_1252.encode("1 1 1 –1 –1\n1 1 –1 1 –1").0;
    assert!(
        summary(dashes, &Hints::default())
            .contains("line 1, column 7: the character here is not in UTF-8")
    );
    let unmarked = FIVE.encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
    assert!(summary(unmarked, &Hints::default()).contains("UTF-16 without a mark"));
}

#[test]
fn a_few_bits_among_prose_are_reported() {
    let reading = read(b"+++-- ++-+-\nWe also tried 110100 once.", &Hints::default()).unwrap();
    assert_eq!(reading.skipped[0].position().unwrap().to_string(), "line 2, column 15");
}

#[test]
fn a_reading_is_never_chosen_because_it_verifies() {
    // The first and third lines make a pair, and so do the second and fourth.
    let text = "+++--\n+++--\n++-+-\n++-+-";
    assert_eq!(summary(text, &Hints::default()), "+++-- +++--; ++-+- ++-+-");
    let text = "+++-- ++-+-\n----- -----\n+++++ -----";
    assert_eq!(summary(text, &Hints::default()), text.replace('\n', "; "));
}

#[test]
fn what_is_passed_over_is_reported() {
    let reading = read(b"1,+++--,++-+-\n2,lost,lost\n{2, 5, 6, 7}", &Hints::default()).unwrap();
    let lines = reading.skipped.iter().map(|note| note.position().unwrap().line).collect_vec();
    assert_eq!((reading.items.len(), lines), (1, vec![2, 3]));
}

#[test]
fn a_column_that_is_not_read_is_reported() {
    let reading = read(b"a,b,p\n1,1,1\n1,-1,-1\n-1,1,1", &Hints::default()).unwrap();
    assert_eq!(reading.skipped[0].position().unwrap().to_string(), "line 2, column 5");
}

#[test]
fn widely_spaced_rows_are_read_to_their_ends() {
    let row = ["     1", "    -1"].iter().cycle().take(MAX_LENGTH).join("");
    let read = summary(format!("{row}\n{row}"), &Hints::default());
    assert_eq!(read.len(), 2 * MAX_LENGTH + 1);
}

#[test]
fn limits() {
    let nested = |depth| format!("{}{FIVE}{}", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(summary(nested(MAX_NESTING), &Hints::default()), FIVE);
    let long = "+-+".repeat(MAX_LENGTH / 3 + 1);
    let cases = [
        (&*nested(MAX_NESTING + 1), "nested deeper"),
        (&"length = 32767: {5, 6, 7}\n".repeat(3000), "past the limit for one input"),
        (&format!("{long} {long}"), "the limit is 32767"),
        ("length = 999999999, marks = minus\na = {5, 6}", "the limit is 32767"),
    ];
    assert_refused(&Hints::default(), &cases);
}
