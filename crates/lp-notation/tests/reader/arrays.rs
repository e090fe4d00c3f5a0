//! Matrices as programs store them: NumPy's arrays, Matrix Market, scaled, and as designs.

use itertools::Itertools;
use lp_core::{HadamardMatrix, LegendrePair};
use lp_notation::{Hints, Layout};

use crate::{FIVE, ORDER_FOUR, QUATERNARY, assert_all_read_as, assert_refused, hints, summary};

/// A `.npy` file, by NumPy's description of its format 1.0.
fn npy(dtype: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': {shape}, }}");
    let start = b"\x93NUMPY\x01\x00\x76\x00".iter().copied();
    start.chain(format!("{header:117}\n").bytes()).chain(data).collect()
}

/// The rows of a Hadamard matrix of order 12 that is not symmetric, and their summary.
fn order_twelve() -> (Vec<Vec<i8>>, String) {
    let matrix = HadamardMatrix::from_pair(&FIVE.parse::<LegendrePair>().unwrap()).unwrap();
    (matrix.rows().iter().map(|row| row.signs().to_vec()).collect(), matrix.rows().iter().join("/"))
}

fn by_columns(rows: &[Vec<i8>]) -> Vec<i8> {
    (0..rows[0].len()).flat_map(|column| rows.iter().map(move |row| row[column])).collect()
}

fn lines<Cell: ToString>(rows: &[Vec<i8>], between: &str, cell: impl Fn(i8) -> Cell) -> String {
    rows.iter().map(|row| row.iter().map(|&sign| cell(sign).to_string()).join(between)).join("\n")
}

#[test]
fn numpy_arrays_of_every_type_and_order() {
    let (rows, expected) = order_twelve();
    assert_ne!(rows.concat(), by_columns(&rows));
    type Bytes = fn(i8) -> Vec<u8>;
    let types: [(&str, Bytes); 9] = [
        ("|i1", |sign| sign.to_le_bytes().into()),
        ("<i8", |sign| i64::from(sign).to_le_bytes().into()),
        (">i4", |sign| i32::from(sign).to_be_bytes().into()),
        ("|b1", |sign| vec![u8::from(sign > 0)]),
        ("|u1", |sign| vec![u8::from(sign > 0)]),
        ("<f2", |sign| vec![0, if sign > 0 { 0x3c } else { 0xbc }]),
        ("<f8", |sign| f64::from(sign).to_le_bytes().into()),
        ("<f4", |sign| (f32::from(sign) / 12_f32.sqrt()).to_le_bytes().into()),
        ("<c16", |sign| [f64::from(sign).to_le_bytes(), [0; 8]].concat()),
    ];
    for (dtype, bytes) in types {
        for (is_fortran, signs) in [(false, rows.concat()), (true, by_columns(&rows))] {
            let file = npy(dtype, is_fortran, "(12, 12)", signs.into_iter().flat_map(bytes));
            assert_eq!(summary(file, &Hints::default()), expected, "{dtype}");
        }
    }
}

#[test]
fn numpy_arrays_of_pairs() {
    let pair = [vec![1, 1, 1, -1, -1], vec![1, 1, -1, 1, -1]];
    let read = |shape, signs: Vec<i8>| {
        summary(
            npy("|i1", false, shape, signs.into_iter().map(|sign| sign as u8)),
            &Hints::default(),
        )
    };
    assert_eq!(read("(2, 5)", pair.concat()), FIVE);
    assert_eq!(read("(5, 2)", by_columns(&pair)), FIVE);
    assert_eq!(read("(3, 2, 5)", pair.concat().repeat(3)), [FIVE; 3].join("; "));
    let parts = [1, 0, 1, 0, -1, 0, -1, 0, 0, 1, 1, 0, -1, 0, 1, 0].map(|part| part as f32);
    let complex = npy("<c8", false, "(2, 4)", parts.into_iter().flat_map(f32::to_le_bytes));
    assert_eq!(summary(complex, &Hints::default()), QUATERNARY);

    let stray = read("(2, 5)", vec![1, 1, 1, -1, -1, 1, 1, 0, 1, -1]);
    assert!(stray.starts_with("error: line 2, column 3: the entry `0`"), "{stray}");
    assert!(read("(2, 5)", vec![1; 9]).contains("it has 9 bytes of entries, and needs 10"));
    assert!(read("(99999999, 99999999)", vec![1; 9]).contains("it has 9 bytes"));
    assert!(read("(1, 1, 2, 5)", pair.concat()).contains("its shape [1, 1, 2, 5]"));
    assert!(
        summary(npy("<U1", false, "(1,)", [0; 4]), &Hints::default())
            .contains("no type of numbers")
    );
}

#[test]
fn matrix_market() {
    let (rows, expected) = order_twelve();
    let dense = format!(
        "%%MatrixMarket matrix array integer general\n% 1 1\n12 12\n{}\n",
        by_columns(&rows).iter().join("\n")
    );
    let entry = |(row, column): (usize, usize)| {
        format!("{} {} {}.0e+00", row + 1, column + 1, rows[row][column])
    };
    let entries = (0..12).cartesian_product(0..12).map(entry).join("\n");
    let sparse = format!("%%MatrixMarket matrix coordinate real general\n12 12 144\n{entries}");
    assert_all_read_as(&expected, &Hints::default(), &[&dense, &sparse]);
    let symmetric =
        "%%MatrixMarket matrix array integer symmetric\n4 4\n1\n1\n1\n1\n-1\n1\n-1\n-1\n-1\n1\n";
    assert_all_read_as(ORDER_FOUR, &Hints::default(), &[symmetric]);
    let cases = [
        (&dense[..dense.len() - 3], "fewer entries"),
        (&format!("{dense}1\n"), "line 148, column 1: the Matrix Market file has more entries"),
        (
            &sparse.replace("\n1 2 ", "\n1 1 "),
            "line 4, column 5: the Matrix Market file gives this entry twice",
        ),
        (&symmetric.replacen("-1", "x", 1), "line 7, column 1: the entry `x`"),
    ];
    assert_refused(&Hints::default(), &cases);
}

#[test]
fn a_matrix_that_is_divided_by_the_root_of_its_order() {
    let (rows, expected) = order_twelve();
    let scaled = |sign| f64::from(sign) / 12_f64.sqrt();
    let texts = [
        lines(&rows, ",", scaled),
        lines(&rows, " ", |sign| format!("{:.18e}", scaled(sign))),
        lines(&rows, ";", |sign| format!("{:.2}", scaled(sign)).replace('.', ",")),
        format!("[[{}]]", lines(&rows, ", ", scaled).replace('\n', "], [")),
        format!("H = [{}];", lines(&rows, " ", scaled).replace('\n', "; ")),
    ];
    assert_all_read_as(&expected, &Hints::default(), &texts.each_ref().map(String::as_str));
    let halves = lines(&rows, ",", |sign| f64::from(sign) / 2.0);
    let uneven = texts[0].replacen(",0.2886", ",0.2986", 1);
    let cases = [
        (&*halves, "scaled, to entries such as `-0.5`"),
        (&uneven, "line 1, column 1: this row is scaled"),
    ];
    assert_refused(&Hints::default(), &cases);
}

#[test]
fn a_plackett_burman_design_is_a_matrix_and_no_pairs() {
    // Plackett and Burman's design of 12 runs: the shifts of one row, and a row of minus signs.
    let first = [1, 1, -1, 1, 1, 1, -1, -1, -1, 1, -1];
    let shift = |by: usize| (0..11).map(|column| first[(column + 11 - by) % 11]).collect();
    let mut rows: Vec<Vec<i8>> = (0..11).map(shift).chain([vec![-1; 11]]).collect();
    let signs =
        |rows: &[Vec<i8>], between| lines(rows, between, |sign| if sign > 0 { '+' } else { '-' });
    let matrix = |rows: &[Vec<i8>]| format!("+{}", signs(rows, "").replace('\n', "/+"));
    let numbered =
        |text: String| (1..).zip(text.lines()).map(|(run, row)| format!("{run},{row}")).join("\n");
    let texts = [
        lines(&rows, ",", |sign| sign),
        lines(&rows, " ", |sign| sign.max(0)),
        signs(&rows, ""),
        signs(&rows, " "),
        format!("Run,A,B,C,D,E,F,G,H,J,K,L\n{}", numbered(lines(&rows, ",", |sign| sign))),
    ];
    assert_all_read_as(&matrix(&rows), &Hints::default(), &texts.each_ref().map(String::as_str));
    let as_pairs = summary(&texts[0], &hints(|hints| hints.layout = Some(Layout::Rows)));
    assert_eq!(as_pairs.split("; ").count(), 6);

    let seven_factors = rows.iter().map(|row| row[..7].to_vec()).collect_vec();
    assert_refused(
        &Hints::default(),
        &[(&lines(&seven_factors, ",", |sign| sign), "Plackett-Burman")],
    );
    rows[3][4] *= -1;
    assert_all_read_as(&matrix(&rows), &Hints::default(), &[&lines(&rows, ",", |sign| sign)]);
}
