//! The engine's inner steps, laid open for this workspace's benchmarks. This is not part of the
//! API, and may change in any release.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use num_complex::Complex64;

use crate::fingerprint::{Field, Residues, fingerprint};
use crate::join::{Crew, Side, Slice, Slots};
use crate::lift::{Lift, Variant};
use crate::pages::Pages;
use crate::plan::Plan;
use crate::reference;
use crate::sieve::{Kernel, LANES, Sieve};
use crate::watch::Watch;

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

/// Partial DFTs in the finite field of length 169, whose sums are fingerprinted.
pub struct Fingerprints {
    field: Field,
    residues: Vec<Residues>,
}

impl Fingerprints {
    /// The 169 vectors that are 1 at one position and zero elsewhere.
    pub fn of_unit_vectors() -> Self {
        let field = Field::new(169, 169, 0);
        let residues =
            (0..169).map(|position| field.residues(&field.roots(), &[position], 1, [1, 2]));
        Self { field, residues: residues.collect() }
    }

    /// The fingerprint of each sum of two of them.
    pub fn of_sums(&self) -> Vec<u64> {
        let mut prints = Vec::with_capacity(self.residues.len().pow(2));
        for &left in &self.residues {
            prints.extend(
                self.residues.iter().map(|&right| fingerprint(self.field.psds(left, right))),
            );
        }
        prints
    }
}

/// Memory for a join table.
pub struct JoinTable(Pages);

impl JoinTable {
    pub fn for_entries(entries: usize) -> std::io::Result<Self> {
        Pages::zeroed(Slots::bytes_for(entries)).map(Self)
    }

    /// Stores a fingerprint for each number of one range, streams those of another past them, and
    /// counts the numbers that are in both.
    pub fn join(&mut self, stored: Range<u32>, streamed: Range<u32>) -> usize {
        let print = |number: &u32| fingerprint([*number, number.reverse_bits() >> 2]);
        let batches = |numbers: Range<u32>| {
            numbers
                .clone()
                .step_by(512)
                .map(move |first| (first..numbers.end.min(first + 512)).collect_vec())
        };
        self.0.words_mut().fill(0);
        let mut table = Slots::new(self.0.words_mut().as_chunks_mut().0, stored.end.into());
        let filler = table.filler();
        assert!(
            batches(stored)
                .all(|batch| filler.insert(&batch, |number| (print(number), (*number).into())))
        );
        let mut matches = 0;
        for batch in batches(streamed) {
            table.look_up(&batch, print, |found, &number| {
                matches += usize::from(found == u64::from(number))
            });
        }
        matches
    }
}

fn with_crew<T>(kernel: Kernel, work: impl FnOnce(&mut Crew) -> T) -> T {
    let cancel = AtomicBool::new(false);
    let sieves = &mut [Sieve::new(kernel).expect("memory for a sieve")];
    work(&mut Crew { sieves, watch: &Watch::new(&cancel, None) })
}
