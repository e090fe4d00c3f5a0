//! The columns of three on one side, and the trits that a compression leaves open.

use std::sync::Arc;

use itertools::{Itertools, repeat_n};
use lp_space::trits::{Exponent, Trits};

use crate::lift::column_maps;
use crate::model::{Column, Layout, Level, LiftStep};
use crate::vector::Vector;

/// The first trits, out of which the [`column_maps`] are divided. More would leave hardly fewer sequences.
const REDUCED_TRITS: usize = 4;

/// Above each place of the compression, the place with each position. Adding one element raises every position by 1.
pub(super) fn places(top: &Level, below: &Level) -> Vec<[usize; 3]> {
    let first_above = |lower: usize, from: usize| {
        (from..top.n).find(|&place| below.place_below(top, place) == lower).expect("a column")
    };
    let third = first_above(0, 1);
    let column = |first: usize| {
        [0, 1, 2].map(|position| top.group.sum(first, top.group.multiple(position, third)))
    };
    (0..below.n).map(|lower| column(first_above(lower, 0))).collect()
}

pub(super) struct Columns {
    layout: Arc<Layout>,
    /// The number of places of the compression.
    lower_places: usize,
    /// Each column, with what it holds for each sum.
    columns: Vec<(Column, Vec<Choices>)>,
    /// How many maps keep each column, and whether a shift is among them.
    maps: usize,
    has_shift: bool,
}

/// The fillings of a column with one sum: none, one, or one for each value of a trit.
pub(super) struct Choices {
    /// For each filling, each orbit with the number of its value.
    pub(super) fillings: Vec<Vec<(usize, usize)>>,
    /// If the sum is ±1: each place of the compression, its sign, and the position of its unlike entry.
    roots: Vec<(usize, i16, Exponent)>,
    /// For each map, the filling that it takes each filling to.
    images: Vec<Vec<u8>>,
}

/// The sequences above one compression.
pub(super) struct Member<'a> {
    side: &'a Columns,
    /// The columns that have a trit, and the others.
    pub(super) open: Vec<&'a Choices>,
    pub(super) fixed: Vec<&'a Choices>,
}

/// Some values of the first trits.
pub(super) struct Starts {
    pub(super) trits: usize,
    pub(super) fillings: Vec<Trits>,
}

impl Columns {
    pub(super) fn new(step: &LiftStep, places: &[[usize; 3]], side: usize) -> Option<Self> {
        let (top, below) = (&*step.level, &*step.below);
        let layout = &top.layouts[side];
        let maps = column_maps::maps(step, top, side, column_maps::unit_without_marks(step));
        let choices = |column: &Column, all: &Vec<u16>| {
            let sequences = all.iter().map(|&filling| {
                let mut sequence = vec![0; top.n];
                column.entries(layout, filling).for_each(|(place, entry)| sequence[place] = entry);
                sequence
            });
            let sequences = sequences.collect_vec();
            let root = |&lower: &usize| {
                let sign: i16 = places[lower]
                    .iter()
                    .map(|&place| Some(sequences.first()?[place]))
                    .sum::<Option<_>>()?;
                let unlike = |sequence: &Vec<i16>| {
                    places[lower].iter().position(|&place| sequence[place] == -sign)
                };
                let offset = unlike(&sequences[0])? as u8;
                let slope =
                    (3 + sequences.get(1).and_then(unlike).map_or(offset, |next| next as u8)
                        - offset)
                        % 3;
                Some((lower, sign, Exponent { trit: 0, slope, offset }))
            };
            let lower = &below.layouts[side];
            let roots =
                lower.orbits[lower.orbit_of[column.place]].places.iter().filter_map(root).collect();
            let fillings =
                all.iter().map(|&filling| column.choices(filling).collect_vec()).collect_vec();
            let image = |map: &Vec<usize>, filling: &Vec<(usize, usize)>| {
                let moved = filling
                    .iter()
                    .map(|&(orbit, choice)| (map[orbit], choice))
                    .sorted()
                    .collect_vec();
                fillings
                    .iter()
                    .position(|other| *other == moved)
                    .expect("the maps keep each column") as u8
            };
            let images = maps
                .iter()
                .map(|map| fillings.iter().map(|filling| image(map, filling)).collect())
                .collect();
            Choices { fillings, roots, images }
        };
        let with_choices = |column: Column| {
            let by_sum =
                column.fillings.iter().map(|fillings| choices(&column, fillings)).collect();
            (column, by_sum)
        };
        Some(Self {
            layout: layout.clone(),
            lower_places: below.n,
            columns: Column::all(top, below, side)?.into_iter().map(with_choices).collect(),
            maps: maps.len(),
            has_shift: layout.shifts.contains(&places[0][1]),
        })
    }

    /// `None` if a column has no filling.
    pub(super) fn member(&self, compression: &[i16]) -> Option<Member<'_>> {
        let chosen = self
            .columns
            .iter()
            .map(|(column, by_sum)| &by_sum[column.index_of(compression[column.place])]);
        let (open, fixed): (Vec<_>, Vec<_>) =
            chosen.partition(|choices| choices.fillings.len() == 3);
        fixed.iter().all(|choices| choices.fillings.len() == 1).then_some(Member {
            side: self,
            open,
            fixed,
        })
    }
}

impl Member<'_> {
    pub(super) fn trits(&self) -> usize {
        self.open.len()
    }

    /// How many of the first trits a shift can make 0.
    pub(super) fn pinned(&self) -> usize {
        usize::from(self.side.has_shift).min(self.trits())
    }

    /// The number of places with the sum ±1.
    pub(super) fn open_places(&self) -> usize {
        self.open.iter().chain(&self.fixed).map(|choices| choices.roots.len()).sum()
    }

    /// The values of the first trits that no map makes less.
    pub(super) fn least_starts(&self) -> Starts {
        let first = &self.open[..self.trits().min(REDUCED_TRITS)];
        let is_least = |values: &Vec<u8>| {
            let image = |map: usize| {
                first
                    .iter()
                    .zip(values)
                    .map(move |(choices, &value)| choices.images[map][usize::from(value)])
            };
            (1..self.side.maps).all(|map| image(map).ge(values.iter().copied()))
        };
        let word = |values: Vec<u8>| {
            Trits(
                values.into_iter().enumerate().map(|(at, value)| Trits::single(at, value).0).sum(),
            )
        };
        let fillings =
            repeat_n(0..3, first.len()).multi_cartesian_product().filter(is_least).map(word);
        Starts { trits: first.len(), fillings: fillings.collect() }
    }

    /// About how many sequences begin with one of the [least starts](Self::least_starts).
    pub(super) fn expected_fillings(&self) -> f64 {
        (3u64.pow(self.trits() as u32) as f64 / self.side.maps as f64).max(1.0)
    }

    /// For each place of the compression, its sign and the position of its unlike entry. A sum of ±3 has the sign 0.
    /// The first `pinned` trits are 0, and the others are numbered after `before` trits.
    pub(super) fn roots(&self, before: usize, pinned: usize) -> Vec<(i16, Exponent)> {
        let mut roots = vec![Default::default(); self.side.lower_places];
        for (index, choices) in self.open.iter().chain(&self.fixed).enumerate() {
            let is_unknown = (pinned..self.trits()).contains(&index);
            for &(place, sign, own) in &choices.roots {
                roots[place] = (
                    sign,
                    if is_unknown {
                        Exponent { trit: 1 + before + index - pinned, ..own }
                    } else {
                        Exponent { slope: 0, ..own }
                    },
                );
            }
        }
        roots
    }

    pub(super) fn sequence(&self, trit: impl Fn(usize) -> u8) -> Vector {
        let (layout, chosen) = (&self.side.layout, self.open.iter().enumerate());
        let chosen = chosen.map(|(at, choices)| &choices.fillings[usize::from(trit(at))]);
        let mut sequence = vec![0; layout.orbit_of.len()];
        for &(orbit, choice) in
            chosen.chain(self.fixed.iter().map(|choices| &choices.fillings[0])).flatten()
        {
            layout.orbits[orbit].write(choice, &mut sequence);
        }
        sequence.into()
    }
}
