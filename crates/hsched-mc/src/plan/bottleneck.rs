//! What limits a plan.

use hsched_core::Problem;
use serde::Serialize;

use crate::{Choice, tuning};

/// What keeps a plan's makespan from being shorter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bottleneck {
    /// There is no work.
    NoWork,
    /// The longest job alone takes nine tenths of the working time or more, and start-up takes less.
    LongestJob,
    /// The fleet is as large as the cap allows.
    MaxMachines,
    /// The fleet is the whole catalog, or all that a price list offers.
    Catalog,
    /// Start-up takes longer than the work.
    Startup,
    /// The deadline is met, and ending sooner is worth nothing.
    Deadline,
    /// Another machine would shorten the makespan, but by less than it costs.
    MachineCost,
}

impl Bottleneck {
    /// It is `otherwise` if nothing stands out.
    pub(crate) fn of(problem: &Problem, choice: &Choice, otherwise: Self) -> Self {
        let (terms, workload) = (problem.terms(), problem.workload());
        let working = choice.makespan.mean - terms.startup;
        let longest = workload.expected_longest() / choice.acquired.machines().fastest();
        if workload.expected_total() == 0.0 {
            Self::NoWork
        } else if terms.startup > working {
            Self::Startup
        } else if longest >= tuning::MOST_OF_THE_TIME * working {
            Self::LongestJob
        } else if otherwise == Self::Deadline {
            otherwise
        } else if Some(choice.machines) == terms.max_machines {
            Self::MaxMachines
        } else if choice.machines >= problem.most_machines()
            || problem.is_at_the_limit(&choice.acquired)
        {
            Self::Catalog
        } else {
            otherwise
        }
    }
}
