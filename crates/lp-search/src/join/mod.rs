//! The join: which survivors of one side are complementary to which of the other.
//!
//! One side's fingerprints go into a table and the other side streams past it. If the first does
//! not fit in memory, the rest of it waits for another round; nothing is ever dropped.

mod rounds;
mod scan;
mod side;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use lp_sieve::MAX_FREQUENCIES;

use self::rounds::MIN_TABLE_BYTES;
pub(crate) use self::scan::scan_all;
pub(crate) use self::side::Side;
use crate::error::SearchError;
use crate::model::{Level, Vector, vector};
use crate::pool::{Crew, OnPair, Tally, Variant, threads};
use lp_space::{Field, HasRoom, Space, Spectrum, Terms};

/// Candidates are numbered below this, which leaves a slot of the join some bits for a tag.
const MAX_SIDE: u64 = 1 << 62;

/// A space that could not be finished is taken to need this many times what its layers took.
const SPACE_PER_LAYERS: usize = 2;

/// How the vectors of one level are sifted and matched.
pub(crate) struct Join {
    pub(crate) level: Arc<Level>,
    /// A twisted pair's second vector is its first, decimated by this.
    pub(crate) twist: Option<usize>,
    /// The frequencies that the compressions leave open.
    pub(crate) frequencies: Vec<usize>,
    /// A vector of the second side stands for its decimations by these units, of which 1 is first.
    /// They form a group up to the decimations that change no PAF.
    conjugates: Vec<usize>,
    spectra: [OnceLock<Spectrum>; 2],
}

impl Join {
    /// For vectors whose compressions to the given lengths are complementary.
    pub(crate) fn new(level: Arc<Level>, lengths: &[usize], twist: Option<usize>) -> Self {
        let (frequencies, twist) = (level.free_frequencies(lengths), twist.map(|k| k % level.n));
        Self { level, twist, frequencies, conjugates: vec![1], spectra: Default::default() }
    }

    /// At most [`CONJUGATES`](lp_space::CONJUGATES) of them. A twisted vector is matched with itself, and needs none.
    pub(crate) fn with_conjugates(self, conjugates: &[usize]) -> Self {
        if self.twist.is_some() { self } else { Self { conjugates: conjugates.to_vec(), ..self } }
    }

    /// A twisted pair's second side follows from its first.
    pub(crate) fn scanned_sides(&self) -> usize {
        if self.twist.is_some() { 1 } else { 2 }
    }

    pub(crate) fn sifted_frequencies(&self) -> usize {
        self.frequencies.len().min(MAX_FREQUENCIES)
    }

    pub(crate) fn spectrum(&self, variant: Variant) -> &Spectrum {
        self.spectra[variant as usize].get_or_init(|| {
            // The PSD at 1 decides it at every unit, so a frequency that is no unit says the most.
            let others = &self.frequencies[1..];
            let is_no_unit = |k: &&usize| num_integer::gcd(**k, self.level.n) > 1;
            let second = others.iter().find(is_no_unit).or(others.first()).copied();
            let pair = [1, self.twist.or(second).unwrap_or(1)];
            let fingerprinted =
                if self.conjugates.len() > 1 { &self.conjugates } else { &pair[..] };
            let field =
                Field::new(self.level.n, self.level.psd_bound(), fingerprinted, variant as usize);
            Spectrum::new(&self.level.orbits, self.level.psd_bound(), &self.frequencies, field)
        })
    }

    /// Builds something for each member of each scanned side, within the crew's memory.
    pub(crate) fn build<Member: Sync, Built: Send>(
        &self,
        members: &[Vec<Member>; 2],
        crew: &Crew,
        bytes_of: impl Fn(&Built) -> usize + Sync,
        build: impl Fn(usize, &Member, HasRoom) -> Option<Built> + Sync,
    ) -> Result<Vec<Vec<Built>>, SearchError> {
        let ([held, needed], is_over) =
            ([MIN_TABLE_BYTES; 2].map(AtomicUsize::new), AtomicBool::new(false));
        let (memory, watch, mut sides) = (crew.memory, crew.watch, Vec::new());
        // Past the budget, things are only measured, to name the minimum.
        let fits = |bytes: usize| {
            is_over.fetch_or(held.fetch_add(bytes, Relaxed) + bytes > memory, Relaxed);
            !is_over.load(Relaxed)
        };
        for (side, members) in members[..self.scanned_sides()].iter().enumerate() {
            let built = threads::map(members, crew.workers.len(), |member| {
                watch.check()?;
                let mut layers = 0;
                let built = build(side, member, &mut |bytes| {
                    layers += bytes;
                    fits(bytes)
                });
                held.fetch_sub(layers, Relaxed);
                let bytes = built.as_ref().map(&bytes_of);
                needed.fetch_add(bytes.unwrap_or(SPACE_PER_LAYERS * layers).max(layers), Relaxed);
                Ok(built.filter(|_| bytes.is_some_and(fits)))
            })?;
            sides.push(built.into_iter().flatten().collect());
        }
        let minimum = needed.into_inner();
        if is_over.into_inner() { Err(SearchError::TooLittleMemory { minimum }) } else { Ok(sides) }
    }

    /// The same for a space.
    pub(crate) fn sides<'a, Member: Sync>(
        &self,
        members: &[Vec<Member>; 2],
        crew: &Crew,
        space: impl Fn(usize, &Member, HasRoom) -> Option<Space<'a>> + Sync,
    ) -> Result<Vec<Side<'a>>, SearchError> {
        Ok(self.build(members, crew, Space::bytes, space)?.into_iter().map(Side::new).collect())
    }

    /// Calls `on_pair` with every two complementary vectors of the sides, after an exact check. One
    /// side without a twist is joined with itself, and gives each pair in ascending order.
    pub(crate) fn run(
        &self,
        sides: &[Side],
        crew: &mut Crew,
        on_pair: OnPair,
    ) -> Result<Tally, SearchError> {
        if let Some(size) = sides.iter().map(Side::size).find(|&size| size >= MAX_SIDE) {
            return Err(SearchError::Hopeless { candidates: size as f64 });
        }
        let (level, spectrum) = (&*self.level, self.spectrum(crew.variant));
        let entries = sides.iter().map(Side::ready_entries).fold(0, usize::max);
        let spaces = sides.iter().map(Side::bytes).sum();
        let ready = Terms::bytes_for(entries, spectrum.vectors);
        let crew = &mut crew.beside(spaces, ready, MIN_TABLE_BYTES)?;
        let check = |a: &[i16], b: &[i16]| {
            if level.are_complementary(a, b) {
                on_pair([a, b]);
            }
        };
        if let Some(twist) = self.twist {
            return rounds::self_match(&sides[0], spectrum, crew, |number| {
                let a = sides[0].vector(number, level);
                check(&a, &vector::decimated(&a, twist));
            });
        }
        let (is_mirrored, sides) = (sides.len() == 1, [&sides[0], &sides[sides.len() - 1]]);
        let stored = usize::from(sides[1].size() < sides[0].size());
        rounds::join([sides[stored], sides[1 - stored]], spectrum, crew, |numbers| {
            if is_mirrored && numbers[0] > numbers[1] {
                return;
            }
            let [a, b]: [Vector; 2] =
                [0, 1].map(|side| sides[side].vector(numbers[side ^ stored], level));
            let (a, b) = if is_mirrored && b < a { (b, a) } else { (a, b) };
            check(&a, &b);
            self.conjugates[1..].iter().for_each(|&unit| check(&a, &vector::decimated(&b, unit)));
        })
    }
}
