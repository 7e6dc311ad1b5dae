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
    /// With any machine fewer, some job could not be held.
    LargestJob,
    /// Of the jobs' needs, this one is the busiest.
    Slots,
    /// Likewise.
    Memory,
    /// Likewise.
    Gpus,
}

impl Bottleneck {
    /// It is `otherwise` if nothing stands out.
    pub(crate) fn of(problem: &Problem, choice: &Choice, otherwise: Self) -> Self {
        let (terms, workload) = (problem.terms(), problem.workload());
        let working = choice.makespan.mean - terms.startup;
        let longest = workload.expected_longest() / choice.acquired.machines().fastest();
        let shares = choice.utilization.iter().filter(|_| workload.has_needs()).flat_map(|used| {
            [(used.gpus, Self::Gpus), (used.memory, Self::Memory), (Some(used.slots), Self::Slots)]
        });
        let busiest = shares
            .max_by(|a, b| a.0.unwrap_or(0.0).total_cmp(&b.0.unwrap_or(0.0)))
            .map(|one| one.1);
        if workload.expected_total() == 0.0 {
            Self::NoWork
        } else if problem.job_that_needs_all_of(&choice.acquired).is_some()
            && choice.machines < problem.most_machines()
        {
            Self::LargestJob
        } else if terms.startup > working {
            Self::Startup
        } else if let Some(need) = busiest.filter(|_| otherwise == Self::Deadline) {
            need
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
            busiest.unwrap_or(otherwise)
        }
    }
}
