use itertools::Itertools;
use lp_core::{
    BinarySequence, Complex, HadamardError, HadamardMatrix, LegendrePair, QuaternaryHadamardMatrix,
    QuaternarySequence, circulant,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{published_pairs, published_quaternary_pairs, refusal, seeded};

#[test]
fn equation_2_gives_a_hadamard_matrix() {
    for pair in published_pairs() {
        let matrix = HadamardMatrix::from_pair(&pair).unwrap();
        assert_eq!(matrix.order(), 2 * pair.length().get() + 2);
        assert_eq!(HadamardMatrix::from_rows(matrix.rows().to_vec()), Ok(matrix));
    }
}

#[test]
fn the_blocks_stand_where_equation_2_puts_them() {
    let pair: LegendrePair = "++++-+--- ++-+-++--".parse().unwrap();
    let (c_a, c_b) = (circulant(pair.a().signs()), circulant(pair.b().signs()));
    let matrix = HadamardMatrix::from_pair(&pair).unwrap();
    let rows = matrix.rows();
    assert_eq!(rows[0].to_string(), "--++++++++++++++++++");
    assert_eq!(rows[1].to_string(), "-++++++++++---------");
    for j in 0..9 {
        assert_eq!(rows[2 + j].signs(), [&[1, 1], &c_b[j][..], &c_a[j]].concat());
        let columns = c_a.iter().map(|row| row[j]).chain(c_b.iter().map(|row| -row[j]));
        assert_eq!(rows[11 + j].signs(), [1, -1].into_iter().chain(columns).collect_vec());
    }
}

#[test]
fn a_quaternary_pair_gives_a_matrix_that_doubles_to_a_real_one() {
    for pair in published_quaternary_pairs() {
        let matrix = QuaternaryHadamardMatrix::from_pair(&pair).unwrap();
        let doubled = matrix.doubled().unwrap();
        assert_eq!([2 * matrix.order(), doubled.order()], [4 * pair.length() + 4; 2]);
        assert_eq!(QuaternaryHadamardMatrix::from_rows(matrix.rows().to_vec()), Ok(matrix));
        assert_eq!(HadamardMatrix::from_rows(doubled.rows().to_vec()), Ok(doubled));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_changed_quaternary_entry_names_its_row(
        pair in select(published_quaternary_pairs()),
        (row, column) in any::<(Index, Index)>(),
        turn in 1..4_u8,
    ) {
        let mut rows = QuaternaryHadamardMatrix::from_pair(&pair).unwrap().rows().to_vec();
        let (row, column) = (row.index(rows.len()), column.index(rows.len()));
        let mut exponents = rows[row].exponents().to_vec();
        exponents[column] = (exponents[column] + turn) % 4;
        rows[row] = QuaternarySequence::from_exponents(&exponents).unwrap();

        let second = row.max(1);
        let terms = rows[0].entries().zip(rows[second].entries()).map(|(r, s)| r * s.conj());
        let product: Complex<i64> = terms.sum();
        let expected = HadamardError::NotOrthogonal { first: 0, second, product };
        prop_assert_eq!(QuaternaryHadamardMatrix::from_rows(rows), Err(expected));
    }
}

#[test]
fn bad_matrices_name_their_cause() {
    let check = |rows: &[&str]| {
        refusal(HadamardMatrix::from_rows(rows.iter().map(|row| row.parse().unwrap()).collect()))
    };
    assert!(check(&[]).contains("no rows"));
    assert!(check(&["++", "+-+"]).contains("row 1 (from 0) has 3 entries"));
    assert!(check(&["++++", "+-+-", "++--", "++--"]).contains("rows 2 and 3"));
}

#[test]
fn a_huge_matrix_is_refused() {
    // The quadratic residues of a prime that is 3 modulo 4 pair with themselves.
    let prime = 16_411;
    let mut signs = vec![-1; prime];
    (0..prime).for_each(|root| signs[root * root % prime] = 1);
    let side = BinarySequence::from_signs(&signs).unwrap();
    let pair = LegendrePair::new(side.clone(), side).unwrap();
    assert_eq!(HadamardMatrix::from_pair(&pair), Err(HadamardError::TooLarge(32_824)));
}
