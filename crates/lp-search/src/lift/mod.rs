//! The lifts, which find the complementary vectors above a task. All find the same classes.
//!
//! Each lift is a module that implements [`Lift`], has its own costs and cuts, and answers a [`Request`] in a
//! function `offer`. This file is the only list of them.

mod column_maps;
pub(crate) mod halves;
mod interface;
pub(crate) mod keyed;
pub(crate) mod partners;
pub(crate) mod product;
pub(crate) mod quartet;
pub(crate) mod set;
pub(crate) mod small;
pub(crate) mod split;
mod stabiliser;
pub(crate) mod supports;
mod ternary;
pub(crate) mod thirds;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use self::interface::{Lift, Offer, PairLift, Request};
use crate::quotient::Quotient;
use crate::tasks::{Lists, TaskSource};

/// A lift as a run folder stores it, with all that decides how its jobs are numbered. Routes of one price come in
/// the order of their methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// For large tasks, and for every level below the top.
    Keyed(keyed::Cuts),
    /// For tasks of middling size.
    Product,
    /// For tasks that are too small to repay any table.
    Small,
    /// For large tasks of real sequences that have few shifts.
    Split(split::Cuts),
    /// For quaternary pairs with a symmetric sequence.
    Quartet(quartet::Cuts),
    /// For tasks beside which a second compression is listed.
    Set(set::Cuts),
    /// For tasks whose columns have two entries.
    Halves,
    /// For periodic Golay pairs with an alternating twist.
    Supports(supports::Cuts),
    /// For even lengths, from the sums.
    Partners(partners::Cuts),
    /// For tasks whose columns have three entries.
    Thirds,
}

type MakeOffer = fn(&Request) -> Option<Offer<Method>>;

/// How the planner asks each lift for an offer, in its order. The first lift suits every task.
pub(crate) const OFFERS: [MakeOffer; 10] = [
    |request| Some(keyed::offer(request)?.stored_as(Method::Keyed)),
    |request| Some(split::offer(request)?.stored_as(Method::Split)),
    |request| Some(product::offer(request)?.stored_as(|()| Method::Product)),
    |request| Some(small::offer(request)?.stored_as(|()| Method::Small)),
    |request| Some(quartet::offer(request)?.stored_as(Method::Quartet)),
    |request| Some(set::offer(request)?.stored_as(Method::Set)),
    |request| Some(halves::offer(request)?.stored_as(|()| Method::Halves)),
    |request| Some(supports::offer(request)?.stored_as(Method::Supports)),
    |request| Some(partners::offer(request)?.stored_as(Method::Partners)),
    |request| Some(thirds::offer(request)?.stored_as(|()| Method::Thirds)),
];

impl Method {
    /// The offer that a stored method stands for. `None` if it does not suit the tasks.
    pub(crate) fn restore(self, lists: &Lists, source: &TaskSource) -> Option<Offer<Self>> {
        let step = source.step.clone();
        let lift: Arc<dyn Lift> = match self {
            Self::Keyed(cuts) => Arc::new(keyed::KeyedLift::new(step).with_cuts(cuts)?),
            Self::Split(cuts) => Arc::new(split::SplitLift::new(step, cuts)?),
            Self::Product => Arc::new(product::ProductLift::new(step)?),
            Self::Small => Arc::new(small::SmallLift::new(step)?),
            Self::Quartet(cuts) => Arc::new(quartet::QuartetLift::new(lists, source, Some(cuts))?),
            Self::Set(cuts) => Arc::new(set::SetLift::new(lists, step, cuts)?),
            Self::Halves => Arc::new(halves::HalvesLift::new(&step.level, &step.below)?),
            Self::Supports(cuts) => {
                Arc::new(supports::SupportsLift::new(lists, source, Some(cuts))?)
            }
            Self::Partners(cuts) => Arc::new(partners::PartnersLift::new(lists, source, cuts)?),
            Self::Thirds => Arc::new(thirds::ThirdsLift::new(step)?),
        };
        Some(Offer::new(self, lift, source))
    }

    /// The quotient whose list the lift uses besides the tasks.
    pub(crate) fn second(self) -> Option<Quotient> {
        if let Self::Set(cuts) = self { Some(cuts.second) } else { None }
    }
}
