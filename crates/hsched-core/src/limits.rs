//! The largest sizes and values that are accepted, and the checks that enforce them.

use crate::{Error, Result};

/// Jobs in one scenario.
pub const MAX_JOBS: usize = 100_000_000;
/// Machines in a fleet or a catalog.
pub const MAX_MACHINES: usize = 1_000_000;
/// Types in a price list.
pub(crate) const MAX_TYPES: usize = 100_000;
/// Periods in one run.
pub const MAX_PERIODS: usize = 10_000;
/// Any time, cost or speed. Products and squares of such values still fit a float.
pub const MAX_VALUE: f64 = 1e30;
/// Any value that must be positive, such as a speed.
pub const MIN_POSITIVE: f64 = 1e-30;

/// Whether work that was summed to `end`, over at most `jobs` times, is done by `time`. The sum may
/// pass it by its own rounding: ten times 0.1 need not make 1.
#[doc(hidden)]
#[inline]
pub fn ends_by(end: f64, time: f64, jobs: usize) -> bool {
    end * (1.0 - (jobs + 4) as f64 * f64::EPSILON) <= time
}

/// Accepts a value from 0 to [`MAX_VALUE`]; `what` names it in the error.
pub(crate) fn non_negative(what: &str, value: f64) -> Result<f64> {
    if (0.0..=MAX_VALUE).contains(&value) {
        Ok(value.abs())
    } else {
        Err(out_of_range(what, value, "zero or more"))
    }
}

/// Accepts a value from [`MIN_POSITIVE`] to [`MAX_VALUE`]; `what` names it in the error.
pub(crate) fn positive(what: &str, value: f64) -> Result<f64> {
    if (MIN_POSITIVE..=MAX_VALUE).contains(&value) {
        Ok(value)
    } else {
        Err(out_of_range(what, value, "above zero"))
    }
}

fn out_of_range(what: &str, value: f64, range: &str) -> Error {
    if value.is_finite() && value > 0.0 {
        Error::TooLarge(format!(
            "{what} is {value:e}, outside the limits of {MIN_POSITIVE:e} to {MAX_VALUE:e}; use another unit"
        ))
    } else {
        Error::Invalid(format!("{what} must be a finite number, {range}, not {value}"))
    }
}

/// Accepts a count up to `limit`; `what` names the things counted.
pub(crate) fn at_most(what: &str, count: usize, limit: usize) -> Result<usize> {
    if count <= limit {
        Ok(count)
    } else {
        Err(Error::TooLarge(format!("{count} {what} are past the limit of {limit}; use fewer")))
    }
}
