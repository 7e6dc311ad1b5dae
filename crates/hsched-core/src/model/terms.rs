//! The parts of the objective beyond the machines' cost.

use crate::limits::{self, MAX_MACHINES, MAX_PERIODS};
use crate::{Error, Result};

/// What delay costs, and the extensions of section 4. The default is the paper's plain model.
///
/// A period on m machines, with k more rented and the last job ending at C, costs
/// `m·c + k·rent_cost + machine_rate·((m + k)·startup + P) + delay_cost·max{startup + C − due, 0}`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// The cost of one time unit of makespan, or of tardiness if there is a due date.
    pub delay_cost: f64,
    /// The common due date d, which is also the length of a period.
    pub due: f64,
    /// The cost c′ of a machine that is rented once the times are seen.
    pub rent_cost: Option<f64>,
    /// The number of periods T.
    pub periods: usize,
    /// A cap on the machines, rented ones included.
    pub max_machines: Option<usize>,
    /// The time before a machine's first job.
    pub startup: f64,
    /// The price of one time unit of start-up or work on identical machines.
    pub machine_rate: f64,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            delay_cost: 1.0,
            due: 0.0,
            rent_cost: None,
            periods: 1,
            max_machines: None,
            startup: 0.0,
            machine_rate: 0.0,
        }
    }
}

impl Terms {
    pub(super) fn check(&self) -> Result<()> {
        limits::non_negative("--delay-cost", self.delay_cost)?;
        limits::non_negative("--due", self.due)?;
        limits::non_negative("--startup", self.startup)?;
        limits::non_negative("--machine-rate", self.machine_rate)?;
        limits::non_negative("--rent-cost", self.rent_cost.unwrap_or(0.0))?;
        for (flag, count, limit) in [
            ("--periods", self.periods, MAX_PERIODS),
            ("--max-machines", self.max_machines.unwrap_or(1), MAX_MACHINES),
        ] {
            if !(1..=limit).contains(&count) {
                return Err(Error::Invalid(format!(
                    "{flag} must be from 1 to the limit of {limit}, not {count}"
                )));
            }
        }
        if self.periods > 1 && self.due == 0.0 {
            return Err(Error::Invalid(
                "--periods needs the length of a period; give it with --due".into(),
            ));
        }
        if self.periods > 1 && self.startup > 0.0 {
            return Err(Error::Unsupported(
                "--startup with --periods is not supported, since machines run on from one period into the next; leave one out".into(),
            ));
        }
        Ok(())
    }

    /// The time from the first job's start to the due date. It is negative if start-up ends later.
    #[doc(hidden)]
    pub fn slack(&self) -> f64 {
        self.due - self.startup
    }

    /// The cost of delay when the jobs take `makespan` from their first start.
    #[inline]
    pub fn delay(&self, makespan: f64) -> f64 {
        self.delay_cost * (makespan - self.slack()).max(0.0)
    }

    /// The makespan of so many jobs, or the slack if it passes that by rounding alone.
    #[doc(hidden)]
    #[inline]
    pub fn without_rounding(&self, makespan: f64, jobs: usize) -> f64 {
        let is_on_time = limits::ends_by(self.startup + makespan, self.due, jobs);
        if is_on_time { makespan.min(self.slack().max(0.0)) } else { makespan }
    }

    /// The price of one rented machine, with its paid start-up time.
    #[doc(hidden)]
    pub fn rent_price(&self) -> Option<f64> {
        self.rent_cost.map(|cost| cost + self.machine_rate * self.startup)
    }

    /// The most machines that may run at once.
    #[doc(hidden)]
    pub fn machine_limit(&self) -> usize {
        self.max_machines.unwrap_or(MAX_MACHINES)
    }
}
