use itertools::{Itertools, iproduct};
use lp_compress::{Balance, CompressedPair, count_of_threes, possible_psds_at_third, psd_at_third};
use lp_core::{LegendrePair, psd};

use crate::any_length::all_compressions;
use crate::common::{all_pairs, assert_close, length, published_pairs, refusal};

fn pairs() -> impl Iterator<Item = LegendrePair> {
    let published = published_pairs().into_iter().filter(|pair| pair.length().get() % 3 == 0);
    published.chain(all_pairs(15).into_iter().step_by(101))
}

#[test]
fn the_psd_at_a_third_is_one_of_the_possible_ones() {
    for pair in pairs() {
        let mut values = [pair.a(), pair.b()].map(|side| {
            let value = psd_at_third(side).unwrap();
            assert_close(value as f64, psd(side.signs())[side.len() / 3]);
            value
        });
        values.sort_unstable();
        assert!(possible_psds_at_third(pair.length()).unwrap().contains(&values));
    }
}

#[test]
fn the_possible_psds_are_those_of_complementary_compressions() {
    for l in (3..=63).step_by(6) {
        let sides = all_compressions(l, 3).into_iter().unique_by(|side| side.paf()).collect_vec();
        let complementary = iproduct!(&sides, &sides)
            .flat_map(|(a, b)| {
                CompressedPair::new(length(l), a.entries().into(), b.entries().into())
            })
            .map(|pair| [pair.a(), pair.b()].map(|side| side.psd()[1].round() as i64));
        let expected = complementary.filter(|[a, b]| a <= b).sorted().collect();
        assert_eq!(possible_psds_at_third(length(l)), Ok(expected));
    }
}

#[test]
fn the_possible_psds_are_those_of_kotsireas_and_koutschan() {
    let at_129 = vec![[4, 256], [16, 244], [52, 208], [64, 196], [112, 148]];
    let at_147 = vec![[4, 292], [28, 268], [52, 244], [100, 196], [124, 172], [148, 148]];
    assert_eq!(possible_psds_at_third(length(129)), Ok(at_129));
    assert_eq!(possible_psds_at_third(length(147)), Ok(at_147));
}

#[test]
fn the_threes_have_a_fixed_total_and_balance_shares_it() {
    for pair in pairs() {
        let compressed = CompressedPair::by_factor(&pair, 3).unwrap();
        let [a, b] = [compressed.a(), compressed.b()].map(|side| side.count_with_magnitude(3));
        assert_eq!(count_of_threes(pair.length()), Ok(a + b));
        assert_eq!(Balance::EqualThrees.holds_for(&pair), a == b);
    }
}

#[test]
fn balance_says_where_it_cannot_apply() {
    let defaults = [15, 85, 87].map(|l| Balance::default_for(length(l)).unwrap());
    assert_eq!(defaults, [Balance::Conjecture, Balance::Conjecture, Balance::EqualThrees]);
    assert!(refusal(Balance::default_for(length(77))).contains("5 or 3 divides, not 77"));
    assert!(refusal(Balance::Conjecture.compressed_length(length(87))).contains("5 divides"));
    assert!(refusal(Balance::EqualThrees.compressed_length(length(45))).contains("7 entries ±3"));
}
