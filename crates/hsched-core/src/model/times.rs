//! Known processing times.

use std::ops::Deref;

use crate::Result;
use crate::limits::{self, MAX_JOBS};

/// The processing times p of known jobs, checked to be finite and not negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Times<'a>(&'a [f64]);

impl<'a> Times<'a> {
    /// Checks the times, in list order.
    pub fn new(times: &'a [f64]) -> Result<Self> {
        limits::at_most("jobs", times.len(), MAX_JOBS)?;
        // Wider than the limit on input, because a heavy tail may draw past it.
        if let Some(job) = times.iter().position(|time| !(0.0..=1e150).contains(time)) {
            limits::non_negative(&format!("the time of job {}", job + 1), times[job])?;
        }
        Ok(Self(times))
    }

    pub(crate) fn from_valid(times: &'a [f64]) -> Self {
        Self(times)
    }

    pub(crate) fn as_slice(self) -> &'a [f64] {
        self.0
    }

    /// The total work, P.
    pub fn total(self) -> f64 {
        self.0.iter().fold(0.0, |sum, time| sum + time)
    }

    /// The longest time, p_max, or zero without jobs.
    pub fn longest(self) -> f64 {
        self.0.iter().fold(0.0, |longest, &time| if time > longest { time } else { longest })
    }
}

impl Deref for Times<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.0
    }
}
