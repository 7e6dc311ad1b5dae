//! Lower bounds on the makespan, and proofs that jobs do not fit given capacities.

mod frontier;
mod knots;
mod pattern_lp;
mod prices;
mod rounding;
mod simplex;
mod sums;

pub(crate) use frontier::Frontier;
pub(crate) use pattern_lp::{Pattern, PatternLp, Verdict};
pub(crate) use prices::Prices;
pub(crate) use rounding::from_rounding;
pub(crate) use simplex::Simplex;
pub(crate) use sums::{from_sums, spare};
