//! The lift for columns of three, which solves for the partner of each survivor.
//!
//! A column with the sum ±1 has one entry unlike the other two. Its position is a *trit*. With a cube root of unity
//! for each position, two sequences above complementary compressions are a pair exactly when, at each shift of the
//! compression, some known products of those roots add to 0. The sieve lists only the *light* side of a task, which has the
//! fewer trits. For each survivor, [`lp_space::trits`] solves for the trits of the *heavy* side.

mod columns;
mod sift;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use lp_space::trits::{Exponent, MAX_TRITS, TESTED_EQUATIONS, TritEquations, TritSolver, Trits};

use self::columns::{Columns, Member};
use self::sift::Fillings;
use super::interface::{Jobs, Lift, Offer, Request};
use crate::cost::{self, Forecast};
use crate::error::SearchError;
use crate::join::{Join, Marks};
use crate::model::{LiftStep, Task};
use crate::pool::{Digest, JobContext, OnPair, Tally, Variant};

/// The cycles to start on two compressions, and for each term of their equations.
const START: f64 = 55_000.0;
const TERM: f64 = 15.0;

/// The cycles to take up a survivor, to test one of its candidates, and to follow up one that passes.
const SURVIVOR: f64 = 45.0;
const CANDIDATE: f64 = 0.12;
const SUSPECT: f64 = 500.0;

pub(crate) struct ThirdsLift {
    step: Arc<LiftStep>,
    join: Join,
    sides: [Arc<Columns>; 2],
    /// For each equation and each place of the compression, the place that the equation's shift takes it to, and what
    /// that adds to a position.
    shifted: Vec<Vec<(usize, u8)>>,
    /// How many of the equations have a linear part.
    linear_equations: usize,
    /// For each number of places with the sum ±1, the share of the sequences that pass the sieve.
    surviving: OnceLock<Vec<f64>>,
}

pub(super) fn offer(request: &Request) -> Option<Offer<()>> {
    let step = request.single_step().filter(|_| request.best_price > cost::NEGLIGIBLE)?;
    Offer::new((), Arc::new(ThirdsLift::new(step)?), request.source).if_jobs_are_short()
}

impl ThirdsLift {
    /// `None` unless the columns have three entries and few enough orbits, and the sequences are real, with no
    /// twist and no symmetry that changes signs.
    pub(crate) fn new(step: Arc<LiftStep>) -> Option<Self> {
        let (top, below) = (&step.level, &*step.below);
        let is_signed = top.layouts.iter().any(|layout| layout.is_signed);
        if below.factor() != 3
            || below.orbits() > MAX_TRITS
            || top.model.planes > 1
            || step.is_twisted
            || is_signed
        {
            return None;
        }
        let places = columns::places(top, below);
        let sides = top.model.try_by_side(|side| Columns::new(&step, &places, side))?;
        let shifted = |class: &Vec<usize>| {
            let moved = |column: &[usize; 3]| {
                let place = top.group.sum(column[0], places[class[0]][0]);
                let lower = below.place_below(top, place);
                (
                    lower,
                    places[lower].iter().position(|&own| own == place).expect("its column") as u8,
                )
            };
            places.iter().map(moved).collect()
        };
        // The multipliers may make the PAF equal at the three shifts above one, which leaves no equation. If they
        // make it equal at two, the sum of the roots is real, which leaves only the quadratic equation.
        let distinct_pafs = |class: &Vec<usize>| {
            places[class[0]].iter().map(|&shift| top.class_of(shift)).unique().count()
        };
        let classes =
            below.classes.iter().filter(|class| distinct_pafs(class) > 1).take(TritEquations::MAX);
        let linear_equations = classes.clone().filter(|class| distinct_pafs(class) == 3).count();
        let shifted = classes.map(shifted).collect();
        Some(Self {
            join: Join::new(top.clone(), &[below]),
            step,
            sides,
            shifted,
            linear_equations,
            surviving: OnceLock::new(),
        })
    }

    /// The light side of a task, and the members of each side that have sequences above them, the light ones first.
    fn members<'a>(&'a self, task: &'a Task) -> (usize, [Vec<Member<'a>>; 2]) {
        let mut members = [0, 1].map(|side| {
            task.sides[side]
                .iter()
                .filter_map(|member| self.sides[side].member(member))
                .collect_vec()
        });
        let [first, second]: [u64; 2] = members
            .each_ref()
            .map(|side| side.iter().map(|member| 3u64.pow(member.trits() as u32)).sum());
        let light = usize::from(second < first);
        members.swap(0, light);
        (light, members)
    }

    fn lift(
        &self,
        task: &Task,
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        let ((light, [lights, heavies]), mut tally) = (self.members(task), Tally::default());
        for member in lights.iter().filter(|_| !heavies.is_empty()) {
            tally += match self.join.spectrum(light, Variant::Usual, Marks::Few).vectors {
                1 => self.lift_member::<1>((light, member), &heavies, context, on_pair),
                2 => self.lift_member::<2>((light, member), &heavies, context, on_pair),
                _ => self.lift_member::<3>((light, member), &heavies, context, on_pair),
            }?;
        }
        Ok(tally)
    }

    /// Sifts the sequences above a light member, and finds their partners above the heavy ones.
    fn lift_member<const V: usize>(
        &self,
        (light, member): (usize, &Member),
        heavies: &[Member],
        context: &mut JobContext,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        thread_local!(static SCRATCH: RefCell<(TritEquations, TritSolver)> = RefCell::default());
        let (top, thread) = (&*self.step.level, context.thread());
        let fillings = |side: usize, member| {
            Fillings::<V>::new(self.join.spectrum(side, Variant::Usual, Marks::Few), member)
        };
        let (own, others) = (
            fillings(light, member),
            heavies.iter().map(|heavy| fillings(1 - light, heavy)).collect_vec(),
        );
        SCRATCH.with_borrow_mut(|(equations, solver)| {
            let system = |heavy: &Member| {
                self.write_equations([member, heavy], equations);
                equations.system((thread.kernel, thread.variant == Variant::Alternative))
            };
            let systems = heavies.iter().map(system).collect_vec();
            let (mut tally, starts) = (Tally::default(), member.least_starts());
            let tested = own.sift(
                &starts,
                &mut context.workers[0],
                thread,
                &mut |survivors: &[Trits]| {
                    for ((system, heavy), fillings) in systems.iter().zip(heavies).zip(&others) {
                        let on_solution = &mut |index: usize, unpinned: &[u8]| {
                            let trit = |at: usize| {
                                at.checked_sub(heavy.pinned()).map_or(0, |at| unpinned[at])
                            };
                            if fillings.passes(thread.kernel, trit) {
                                let mut pair = [
                                    member.sequence(|at| survivors[index].get(at)),
                                    heavy.sequence(trit),
                                ];
                                pair.swap(0, light);
                                if top.are_complementary(&pair[0], &pair[1]) {
                                    on_pair([&pair[0], &pair[1]]);
                                }
                            }
                        };
                        tally.candidates += solver.solve(
                            thread.kernel,
                            (system, survivors),
                            || thread.watch.check(),
                            on_solution,
                        )?;
                    }
                    tally += Tally::sifted(
                        0,
                        survivors.iter().map(|trits| Digest::of_words([trits.0]).0),
                    );
                    Ok(())
                },
            )?;
            let planned =
                starts.fillings.len() as u128 * 3u128.pow((member.trits() - starts.trits) as u32);
            tally.candidates += SearchError::check_count(tested, planned)?;
            thread.watch.count(tally.candidates as u64);
            Ok(tally)
        })
    }

    /// The equations of a light member and a heavy one. The light trits are the given ones.
    fn write_equations(&self, [light, heavy]: [&Member; 2], equations: &mut TritEquations) {
        equations.reset(self.shifted.len(), [light.trits(), heavy.trits() - heavy.pinned()]);
        for roots in [light.roots(0, 0), heavy.roots(light.trits(), heavy.pinned())] {
            for (equation, shifted) in self.shifted.iter().enumerate() {
                for (&(sign, own), &(place, carry)) in roots.iter().zip(shifted) {
                    let (other_sign, other) = roots[place];
                    equations.add(
                        equation,
                        sign * other_sign,
                        [other, Exponent { offset: (own.offset + carry) % 3, ..own }],
                    );
                }
            }
        }
    }
}

impl Lift for ThirdsLift {
    fn forecast(&self, task: &Task) -> Forecast {
        let (below, frequencies, equations) =
            (&*self.step.below, self.join.sifted_frequencies(), self.shifted.len() as f64);
        let surviving = self.surviving.get_or_init(|| {
            let share = |places: usize| {
                cost::share_within(frequencies, 4.0 * places as f64, below.psd_bound() as f64)
            };
            (0..=below.n).map(share).collect()
        });
        let ((_, [lights, heavies]), mut cycles, mut candidates) = (self.members(task), 0.0, 0.0);
        for light in lights.iter().filter(|_| !heavies.is_empty()) {
            let tested = light.expected_fillings();
            let survivors = tested * surviving[light.open_places()];
            (cycles, candidates) =
                (cycles + sift::cycles(tested, frequencies), candidates + tested);
            for heavy in &heavies {
                let points = libm::pow(
                    3.0,
                    (heavy.trits() - heavy.pinned()) as f64 - self.linear_equations as f64,
                );
                let of_survivor = SURVIVOR
                    + CANDIDATE * points
                    + SUSPECT * points / libm::pow(3.0, equations.min(TESTED_EQUATIONS as f64));
                cycles += START + TERM * 2.0 * equations * below.n as f64 + survivors * of_survivor;
                candidates += survivors * points;
            }
        }
        Forecast::of_job(cycles, candidates)
    }

    fn jobs(&self, task: Task) -> Jobs<'_> {
        Jobs::alike(1, self.forecast(&task), move |_, context, on_pair| {
            self.lift(&task, context, on_pair)
        })
    }

    fn describe(&self) -> String {
        ", lifted by equations modulo 3".to_owned()
    }
}
