//! Lists from a trellis: the layered graph of the constraints' partial sums, whose paths are the
//! candidates. Cut in two, it gives a bucket for each state at the cut.

mod constraints;
mod cursor;
mod endings;
mod graph;
mod half;

pub use self::constraints::{Constraints, MAX_OPEN_CONSTRAINTS};
pub(crate) use self::cursor::Cursor;
use self::graph::Trellis;
pub(crate) use self::half::Half;
use crate::{Space, cost, space};

/// The most ready entries in a half.
const MAX_READY_ENTRIES: u64 = 1 << 14;

/// Is asked for the bytes of each layer of a trellis in turn, even after it has refused some.
pub type HasRoom<'a> = &'a mut dyn FnMut(usize) -> bool;

impl Constraints<'_> {
    /// Cut where a sieve on so many frequencies is quickest. `None` if no vector meets them, or if
    /// `has_room` has refused a layer.
    pub fn space(&self, frequencies: usize, has_room: HasRoom) -> Option<Space<'static>> {
        let trellis = Trellis::new(self, has_room)?;
        let cost_of_cut = |cut: usize| -> f64 {
            let bucket =
                |(lefts, rights)| cost::of_bucket(lefts as f64, rights as f64, frequencies);
            trellis.buckets(cut).map(bucket).sum()
        };
        let costs = (0..=trellis.depth()).map(|cut| (cut, cost_of_cut(cut)));
        let (cut, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let buckets = trellis.buckets(cut).count();
        let ready = MAX_READY_ENTRIES.min(trellis.size().isqrt());
        let halves = trellis.split(cut).map(|layers| space::Half::Paths(Half::new(layers, ready)));
        Some(Space::new(halves, buckets))
    }
}
