//! What the quartet lift will take, from random vectors whose norms fit.

use std::sync::Arc;

use itertools::Itertools;

use super::ladder::Ladder;
use super::parities::Parities;
use super::rung::{Rung, Sample};
use super::strands::{Entries, parent_of};
use super::sums;
use crate::cost::Forecast;
use crate::model::Level;
use crate::random::Random;

/// The cycles to start on four lists, to sift one filling, to list one member, and to form one
/// sum of two members.
const START: f64 = 8_000.0;
const FILLING: f64 = 8.0;
const MEMBER: f64 = 150.0;
const SUM: f64 = 12.0;

/// The cycles to check the strands that a rung has found, and to hand them to the next.
const HANDING_ON: f64 = 2_000.0;

/// How many parities are drawn, and the most of them that are followed up the rungs.
const PARITIES: usize = 1024;
const CLIMBS: usize = 24;

/// The fillings that are drawn above each parent, and above that of a real strand, whose list keeps far fewer.
const FILLINGS: [usize; 2] = [96, 768];

/// The fewest drawn fillings that stand for a list, and the tries for four whose norms fit.
const MEMBERS: usize = 8;
const TRIES: usize = 64;

/// The lift meets about this many times the quartets that the expected tasks give. It keeps some symmetries.
const SURPLUS: f64 = 3.0;

/// The work of a lift that is not cut.
pub(super) struct Work {
    /// Its longest job is what lies above one parity or one quartet, which no cut divides.
    pub(super) forecast: Forecast,
    /// The cycles up to the quartets of the lowest rung.
    pub(super) lowest_cost: f64,
    /// About how many parities it has, and quartets on its lowest rung.
    pub(super) parities: f64,
    pub(super) quartets: f64,
}

impl Work {
    /// `tasks` says how many tasks a level should have. The cost is infinite if the sample dies out, since
    /// the rungs above would seem free.
    pub(super) fn new(parities: &Parities, ladder: &Ladder, tasks: impl Fn(&Level) -> f64) -> Self {
        let mut random = Random::new(0);
        let possible = (0..PARITIES).filter_map(|_| parities.draw(&mut random)).collect_vec();
        let ((listed, listing), share) =
            (parities.forecast(), possible.len() as f64 / PARITIES as f64);
        let quartets =
            |level: &Arc<Level>| SURPLUS * tasks(level) / ladder.pairs_per_solution(level) as f64;
        // Very few compressions by 2 meet the conditions of the rung above the quarters, so the top rung is then free.
        let climbed = ladder.levels.len() - usize::from(ladder.quarters.is_some());
        let above = ladder.levels[..climbed - 1].iter().map(quartets);
        let counts =
            [listed * share].into_iter().chain(above).map(|count| count.max(1.0)).collect_vec();
        let mut total = Forecast {
            cost: listing + HANDING_ON * counts[1..].iter().sum::<f64>(),
            ..Forecast::default()
        };
        let mut lowest_cost = listing;
        let drawn = &possible[..possible.len().min(CLIMBS)];
        let mut parents = drawn.iter().map(|parities| parities.map(parent_of)).collect_vec();
        for (height, (rungs, count)) in ladder.rungs.iter().zip(&counts).enumerate() {
            let steps: Vec<_>;
            (steps, parents) = match (rungs, &ladder.bottom, &ladder.top) {
                (Some(rungs), ..) => parents
                    .iter()
                    .filter_map(|parents| {
                        step(ladder, rungs, &parents[..ladder.strands.count()], &mut random)
                    })
                    .unzip(),
                (_, Some(bottom), _) if height == 0 => {
                    drawn.iter().map(|parities| bottom.sample(parities, &mut random)).unzip()
                }
                (.., top) => {
                    let below = &ladder.levels[height - 1];
                    let solved = |parents| {
                        let [a, b] = ladder.strands.joined(below, parents);
                        let Some(quarters) = &ladder.quarters else {
                            return Some(top.as_ref()?.forecast_above([&a, &b]));
                        };
                        let passing = share_with_parities(below, ladder);
                        Some(Forecast::total([(passing, quarters.forecast_above([&a, &b]))]))
                    };
                    (parents.iter().filter_map(solved).collect(), Vec::new())
                }
            };
            if steps.is_empty() {
                total.cost = f64::INFINITY;
            }
            let copies = count / steps.len() as f64;
            if height == 0 {
                lowest_cost += steps.iter().map(|step| copies * step.cost).sum::<f64>();
            }
            total = steps.into_iter().fold(total, |sum, step| sum.plus(copies, step));
        }
        let forecast = Forecast { longest_job: total.cost / counts[0].max(counts[1]), ..total };
        Self { forecast, lowest_cost, parities: counts[0], quartets: counts[1] }
    }
}

/// About what share of a level's quartets have parities that the next level allows. That is one condition for every two
/// orbits of a strand, unless the level is odd: the lift starts from such parities there.
fn share_with_parities(level: &Level, ladder: &Ladder) -> f64 {
    let conditions =
        if level.n % 2 == 1 { 0 } else { ladder.strands.orbits(level, 0).len() / 2 - 1 };
    libm::scalbn(1.0, -(conditions as i32))
}

/// The forecast of the lists above the parents of the strands and of their join, with a member of each list.
fn step(
    ladder: &Ladder,
    rungs: &[Arc<Rung>; 2],
    parents: &[Entries],
    random: &mut Random,
) -> Option<(Forecast, [Entries; 4])> {
    let sample = |(strand, parent): (usize, _)| {
        let bounded = (parent, ladder.most_norm(rungs, parents, strand));
        let draws = FILLINGS[usize::from(ladder.strands.is_whole(strand))];
        rungs[strand / 2].sample(bounded, draws, random)
    };
    let samples: Vec<_> = parents.iter().enumerate().map(sample).collect::<Option<_>>()?;
    let scaled = |sample: &Sample, drawn: usize| {
        sample.fillings * (drawn as f64).max(0.5) / sample.nearest.len() as f64
    };
    let size = |sample: &Sample| scaled(sample, sample.kept);
    let sizes = std::array::from_fn(|strand| samples.get(strand).map_or(1.0, size));
    let sifted: f64 = samples.iter().map(|sample| scaled(sample, sample.sifted)).sum();
    let [a, b, c, d] = sums::paired(sizes).map(|list| sizes[list]);
    let (fillings, sums): (f64, f64) =
        (samples.iter().map(|sample| sample.fillings).sum(), a * b + c * d);
    let cost = START + FILLING * sifted + MEMBER * (a + b + c + d) + SUM * sums;
    let mut pick =
        |sample: &Sample| sample.nearest[random.below(sample.kept.max(MEMBERS) as u64) as usize];
    let tries = (0..TRIES)
        .map(|_| std::array::from_fn(|strand| samples.get(strand).map_or([0; _], &mut pick)));
    let norm = |strands: &[Entries; 4]| {
        strands.iter().enumerate().map(|(at, entries)| rungs[at / 2].norm(entries)).sum::<usize>()
    };
    let members = tries.min_by_key(|strands| norm(strands).abs_diff(rungs[0].level.total_norm))?;
    Some((Forecast { cost, candidates: fillings + sums, ..Forecast::default() }, members))
}
