//! The engine's inner steps, laid open for this workspace's benchmarks. This is not part of the
//! API, and may change in any release.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use num_complex::Complex64;

use crate::join::{Crew, Side, Slice, Watch};
use crate::lift::{Lift, Variant};
use crate::plan::Plan;
use crate::reference;
use crate::sieve::{Kernel, LANES, Sieve};

use crate::work::WorkSet;

/// The first side of the first unit of a plan with 17 to 32 free frequencies.
pub struct Workload<'a> {
    lift: &'a Lift,

    side: Side<2>,
}

/// Some rows of a [`Workload`] in floating point, for the reference's loop.
pub struct PlainRows {
    pub numbers: Range<u64>,
    lefts: Vec<Complex64>,
    rights: Vec<Complex64>,
    frequencies: usize,
    bound: f64,
}

impl<'a> Workload<'a> {
    pub fn new(plan: &'a Plan) -> Option<Self> {
        let stage =
            plan.stage().filter(|stage| stage.lift.frequencies.len().div_ceil(LANES) == 2)?;
        let (lift, work) = (&*stage.lift, WorkSet::from(plan.work()));
        let unit = stage.units(0, &work, 0, 0.0).find_map(|(unit, _)| unit)?;
        let spectrum = lift.spectrum(Variant::Usual, Kernel::best());
        let build = |crew: &mut Crew| unit.sides(lift, &spectrum, Variant::Usual, crew, usize::MAX);
        let side = with_crew(Kernel::best(), build).ok()?.swap_remove(0);
        Some(Self { lift, side })
    }

    pub fn frequencies(&self) -> usize {
        self.lift.frequencies.len()
    }

    /// About `count` candidates, starting `part` of the way through.
    pub fn numbers(&self, part: f64, count: u64) -> Range<u64> {
        let start = self.side.row_boundary((self.side.size() as f64 * part) as u64);
        start..self.side.row_boundary(start + count)
    }

    /// Lists, sifts and fingerprints on one thread, and returns the survivors' numbers.
    pub fn sift(&self, kernel: Kernel, ranges: &[Range<u64>]) -> Vec<u64> {
        let (survivors, spectrum) =
            (Mutex::new(Vec::new()), self.lift.spectrum(Variant::Usual, kernel));
        with_crew(kernel, |crew| {
            for numbers in ranges {
                let slice = Slice { side: &self.side, numbers: numbers.clone() };
                let scanned = slice.scan_all(&spectrum, crew, |batch| {
                    survivors
                        .lock()
                        .expect("one thread")
                        .extend(batch.iter().map(|sifted| sifted.number));
                });
                scanned.expect("nothing stops this scan");
            }
        });
        survivors.into_inner().expect("one thread")
    }

    /// Up to `rows` rows of the block that holds candidate `start`, a boundary between rows.
    pub fn plain_rows(&self, start: u64, rows: u64) -> PlainRows {
        let (level, (_, block)) = (&*self.lift.level, self.side.block_at(start));
        let width = block.width();
        let numbers = start..(start + rows * width).min(block.start + block.lefts * width);
        let positions = (0..level.n).collect_vec();
        let dft = |number: u64| {
            let vector = self.side.vector(number, level);
            reference::partial_dft(
                &positions,
                |i| vector[i].into(),
                &self.lift.frequencies,
                level.n,
            )
        };
        // Candidate (i, j) is candidate (i, 0) plus the difference of (0, j) and (0, 0).
        let origin = dft(start);
        let offset =
            |number| dft(number).into_iter().zip(&origin).map(|(value, origin)| value - origin);
        PlainRows {
            lefts: numbers.clone().step_by(width as usize).flat_map(dft).collect(),
            rights: (start..start + width).flat_map(offset).collect(),
            frequencies: origin.len(),
            bound: 2.0 * level.l as f64 + 2.0,
            numbers,
        }
    }
}

impl PlainRows {
    /// The numbers of the candidates that pass the reference's test.
    pub fn sift(&self) -> Vec<u64> {
        let (mut survivors, mut number) = (Vec::new(), self.numbers.start);
        for left in self.lefts.chunks_exact(self.frequencies) {
            for right in self.rights.chunks_exact(self.frequencies) {
                if reference::passes(left, right, self.bound) {
                    survivors.push(number);
                }
                number += 1;
            }
        }
        survivors
    }
}

fn with_crew<T>(kernel: Kernel, work: impl FnOnce(&mut Crew) -> T) -> T {
    let cancel = AtomicBool::new(false);
    let sieves = &mut [Sieve::new(kernel).expect("memory for a sieve")];
    work(&mut Crew { sieves, watch: &Watch::new(&cancel) })
}
