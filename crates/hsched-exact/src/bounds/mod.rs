//! Lower bounds on the makespan, and proofs that jobs do not fit given capacities.

mod frontier;
mod knots;
mod pattern_lp;
mod prices;
mod rounding;
mod simplex;
mod sums;

pub(crate) use frontier::Frontier;
pub(crate) use pattern_lp::{FIRST_KNOTS, Pattern, PatternLp, Verdict};
pub(crate) use prices::Prices;
pub(crate) use rounding::{from_rounding, rounding_prices};
pub(crate) use simplex::{LEAST_GAIN, Simplex};
pub(crate) use sums::{from_sums, spare};
