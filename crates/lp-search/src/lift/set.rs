//! The lift with a second compression as a set.
//!
//! With coprime divisors `d` and `e`, a sequence above a compression of length `d` must have one of
//! the few *admissible* compressions of length `e`: those that have a partner. That compression is
//! the key of a product of the columns, and the admissible vectors are its targets.
//!
//! A shift by a multiple of `d`, or a decimation by a unit that is 1 modulo `d`, keeps each column
//! and permutes the targets. So each side keeps one right key and target from each orbit of those maps. The
//! fingerprint does not see them, and a match is tried with each decimation of the second sequence.

use std::iter::successors;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::{Jobs, Rise};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::join::{Join, Side};
use crate::model::{Column, Level, Task, Vector};
use crate::pool::{Crew, Job, OnPair, Tally, Variant};
use lp_space::{CONJUGATES, Factor, Halves, Outline, Packing};

/// The most admissible vectors, counted with repeats. Each is looked up for every right key.
const MAX_VECTORS: usize = 1 << 15;

/// The admissible compressions of one length.
pub(crate) struct Admissible {
    pub(crate) level: Arc<Level>,
    /// For each task and side, all images of its members, by orbit. A vector's partners lie on the
    /// other side of a task that holds it.
    classes: Vec<[Vec<Vector>; 2]>,
    /// The share of all sequences that lie above them.
    share: f64,
}

impl Admissible {
    /// From the tasks of the lower level of `rise`; `None` if they have too many images. `all` is
    /// the number of sequences.
    pub(crate) fn new(rise: &Rise, tasks: impl Iterator<Item = Task>, all: f64) -> Option<Self> {
        let (level, mut count) = (&rise.below, 0);
        let maps = iproduct!(&level.decimations, [1, level.n - 1], &level.shifts);
        let maps =
            maps.map(|(unit, sign, &shift)| level.permutation(unit * sign, shift)).collect_vec();
        let images = |members: Vec<Vector>| -> Vec<Vector> {
            let members = members.iter().map(|member| level.by_orbit(member).collect_vec());
            let images = iproduct!(members, &maps)
                .map(|(member, map)| map.iter().map(|&at| member[at]).collect());
            images.sorted().dedup().collect()
        };
        let counted = |class: [Vec<Vector>; 2]| {
            count += class[0].len() + class[1].len();
            (count <= MAX_VECTORS).then_some(class)
        };
        let classes: Vec<_> =
            tasks.map(|task| task.sides.map(images)).map(counted).collect::<Option<_>>()?;
        let above = |vector: &Vector| rise.counts.total(&level.spread(vector));
        let above: f64 = classes.iter().flatten().flatten().unique().map(above).sum();
        let share = above * rise.level.shifts_within(level.n) as f64 / all;
        Some(Self { level: level.clone(), classes, share })
    }

    /// Each by orbit, some more than once.
    pub(crate) fn vectors(&self) -> impl Iterator<Item = &Vector> {
        self.classes.iter().flatten().flatten()
    }
}

pub(crate) struct SetLift {
    rise: Arc<Rise>,
    join: Join,
    /// Each column, with a factor for each of its sums. Those of the smallest orbits come first.
    columns: Vec<(Column, Vec<Factor>)>,
    packing: Packing,
    /// What the maps that keep each column do to the lanes of a key.
    maps: Vec<Vec<usize>>,
    /// The keys of the admissible vectors, by task and side.
    classes: Vec<[Vec<u64>; 2]>,
    targets: usize,
    /// The share of the sequences above a compression that hit a target.
    share: f64,
    parts: u64,
}

impl SetLift {
    /// `None` if the lengths are not coprime, or the columns or keys are too large.
    pub(crate) fn new(rise: Arc<Rise>, set: &Admissible, parts: u64) -> Option<Self> {
        let (top, below, second) = (&*rise.level, &*rise.below, &*set.level);
        let packing = Packing::new(second.orbits.len(), top.n / second.n)?;
        if num_integer::gcd(below.n, second.n) > 1 || parts == 0 {
            return None;
        }
        let with_factors = |column: Column| {
            let described = |&filling: &u16| {
                let choices = column.choices(filling).map(|(_, choice)| choice as u16);
                (choices.collect(), column.shares(top, second, filling))
            };
            let factor = |fillings: &Vec<u16>| {
                let fillings = fillings.iter().map(described).collect_vec();
                Factor::new(
                    (&top.orbits, column.orbits.clone()),
                    &fillings,
                    packing,
                    second.orbits.len() - 1,
                )
            };
            let factors = column.fillings.iter().map(factor).collect_vec();
            (column, factors)
        };
        let orbit_size =
            |column: &Column| below.orbits[below.orbit_of[column.residue]].residues.len();
        let columns = Column::all(top, below)?.into_iter().sorted_by_key(orbit_size);

        let (conjugates, maps) = symmetries(top, below.n, second);
        let keys = |side: &Vec<Vector>| {
            side.iter().map(|vector| packing.key(vector.iter().copied())).collect()
        };
        let lift = Self {
            join: Join::new(rise.level.clone(), &[below.n, second.n], rise.twist)
                .with_conjugates(&conjugates),
            columns: columns.map(with_factors).collect(),
            packing,
            maps,
            classes: set.classes.iter().map(|class| class.each_ref().map(keys)).collect(),
            targets: set.vectors().unique().count(),
            share: set.share,
            parts,
            rise,
        };
        let largest = lift
            .columns
            .iter()
            .filter_map(|(_, factors)| factors.iter().max_by_key(|factor| factor.fillings()));
        Outline::best(&largest.collect_vec(), 1.0, (1, 1), 1).fits().then_some(lift)
    }

    /// More parts than this would leave some of them empty.
    pub(crate) fn most_parts(&self) -> u64 {
        self.classes.len() as u64
    }

    pub(super) fn forecast(&self, task: &Task) -> Forecast {
        Forecast::default().plus(self.parts as f64, self.forecast_of_part(task))
    }

    fn forecast_of_part(&self, task: &Task) -> Forecast {
        let (mut building, mut sifting, mut sizes, mut bytes) = (0.0, 0.0, [0.0; 2], 0.0);
        for (side, size) in task.sides[..self.join.scanned_sides()].iter().zip(&mut sizes) {
            for outline in side.iter().map(|member| self.outline(member).1) {
                (building, sifting) = (building + outline.building, sifting + outline.sifting);
                (*size, bytes) = (*size + outline.candidates, bytes + outline.bytes);
            }
        }
        let share = cost::share_for_columns_of(self.rise.level.n / self.rise.below.n);
        Forecast::of_job(building, sifting, sizes, bytes, (self.join.sifted_frequencies(), share))
    }

    pub(super) fn jobs(&self, task: Task) -> Jobs<'_> {
        let (forecast, task) = (self.forecast_of_part(&task), Arc::new(task));
        let job = move |part| {
            let task = task.clone();
            Job::new(forecast, move |crew, on_pair| self.lift(&task, part, crew, on_pair))
        };
        Jobs { count: self.parts, job: Box::new(job) }
    }

    fn outline(&self, member: &[i16]) -> (Vec<&Factor>, Outline) {
        let factors = self
            .columns
            .iter()
            .map(|(column, factors)| &factors[column.index_of(member[column.residue])]);
        let factors = factors.collect_vec();
        let fillings: f64 = factors.iter().map(|factor| factor.fillings() as f64).product();
        let size = fillings * self.share / self.parts as f64;
        let targets = self.targets.div_ceil(self.parts as usize);
        let outline = Outline::best(
            &factors,
            size,
            (targets, self.maps.len()),
            self.join.sifted_frequencies(),
        );
        (factors, outline)
    }

    fn lift(
        &self,
        task: &Task,
        part: u64,
        crew: &mut Crew,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let variant = crew.variant;
        let sides = self.join.build(&task.sides, crew, Halves::bytes, |_, member, _| {
            let (mut factors, outline) = self.outline(member);
            if factors.iter().any(|factor| factor.fillings() == 0) {
                return None;
            }
            let (left, right) = factors.split_at_mut(outline.left_factors);
            // Both variants keep the same right keys, so that their survivors can be compared.
            if variant == Variant::Alternative {
                left.reverse();
                right.reverse();
            }
            Some(Halves::new([left, right], |key| self.is_least(key)))
        })?;

        // A class is a target only if the other side reaches the class of its partners.
        let reaches = |side: usize, keys: &[u64]| {
            side >= sides.len()
                || iproduct!(keys, &sides[side]).any(|(&key, halves)| halves.reaches(key))
        };
        let mut targets = [Vec::new(), Vec::new()];
        for [x, y] in self.classes.iter().skip(part as usize).step_by(self.parts as usize) {
            for class in
                [[x, y], [y, x]].into_iter().filter(|[a, b]| reaches(0, a) && reaches(1, b))
            {
                targets.iter_mut().zip(class).for_each(|(targets, keys)| targets.extend(keys));
            }
        }
        let spaces = sides.into_iter().zip(targets).map(|(side, targets)| {
            let targets = targets.into_iter().sorted_unstable().dedup().collect_vec();
            Side::new(
                side.into_iter()
                    .filter_map(|halves| {
                        halves.space(&targets, |key, own| self.keep_least(key, own))
                    })
                    .collect(),
            )
        });
        self.join.run(&spaces.collect_vec(), crew, on_pair)
    }

    fn is_least(&self, key: u64) -> bool {
        let image = self.images(key);
        self.maps.iter().all(|map| image(map) >= key)
    }

    /// Keeps one target from each orbit of the maps that fix a right key.
    fn keep_least(&self, key: u64, targets: &mut Vec<u64>) {
        let image = self.images(key);
        let fixing = self.maps.iter().filter(|map| image(map) == key).collect_vec();
        if fixing.len() > 1 {
            targets.retain(|&target| {
                fixing.iter().map(|map| &map[..]).map(self.images(target)).all(|own| own >= target)
            });
        }
    }

    fn images(&self, key: u64) -> impl Fn(&[usize]) -> u64 {
        let (mut lanes, packing) = ([0; u64::BITS as usize / 2], self.packing);
        lanes[..self.maps[0].len()]
            .iter_mut()
            .zip(packing.lanes(key))
            .for_each(|(lane, value)| *lane = value);
        move |map| packing.key(map.iter().map(|&lane| lanes[lane]))
    }
}

/// A group of maps that keep each residue modulo `d`: one decimation for each PAF that they give a
/// sequence, and all that they do to the orbits of the second level. It is the largest group of the
/// shifts and the powers of one unit that a fingerprint can ignore.
fn symmetries(top: &Level, d: usize, second: &Level) -> (Vec<usize>, Vec<Vec<usize>>) {
    let group = |unit: usize| {
        let powers =
            successors(Some(1), |power| Some(power * unit % top.n).filter(|&next| next != 1));
        let shifts = top.shifts.iter().filter(|shift| shift.is_multiple_of(d));
        let maps =
            iproduct!(powers.clone(), shifts).map(|(unit, &shift)| second.permutation(unit, shift));
        let conjugates = powers.unique_by(|&power| top.class_of(power)).collect_vec();
        (conjugates, maps.unique().collect_vec())
    };
    let units = (1..top.n).step_by(d).filter(|&unit| num_integer::gcd(unit, top.n) == 1);
    let groups = units.map(group).filter(|(conjugates, _)| conjugates.len() <= CONJUGATES);
    let best = groups.min_by_key(|(conjugates, maps)| (usize::MAX - maps.len(), conjugates.len()));
    best.expect("the unit 1 has one conjugate")
}
