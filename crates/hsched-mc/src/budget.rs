//! How much work to spend on a question. The unit is that of [`work`], so results repeat exactly.

use hsched_core::{Fleet, Problem};
use hsched_exact::Promises;

use crate::tuning::*;
use crate::{Effort, Sampling, work};

/// The most work that something may take. The narrower what it leaves open, the less it gets.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    most: f64,
    precision: f64,
}

impl Budget {
    /// For a whole question. It keeps pace with a larger effort.
    pub(crate) fn new(problem: &Problem, sampling: &Sampling) -> Self {
        let usual = USUAL_WORK.of(work::jobs(problem).min(MOST_JOBS_THAT_EARN_WORK));
        let precision = sampling.precision();
        let factor =
            (Sampling::default().precision() / precision).clamp(1.0, MOST_RAISE_FOR_PRECISION);
        Self { most: factor * usual, precision }
    }

    /// Raised, if need be, to run the asked or the `needed` replications a few times over on a
    /// fleet like this one.
    pub(crate) fn for_runs(
        self,
        (problem, fleet, rule): (&Problem, &Fleet, Promises),
        sampling: &Sampling,
        needed: u64,
    ) -> Self {
        let each = |rule| work::in_a_search((problem, fleet, rule), sampling);
        let for_deadline = needed as f64 * each(work::Reads::Deadline.usual_rule(rule));
        let work = match sampling.effort {
            _ if problem.workload().is_certain() => 0.0,
            Effort::Replications(count) => for_deadline.max(count as f64 * each(rule)),
            _ => for_deadline,
        };
        let table = problem.workload().table().filter(|_| problem.workload().has_needs());
        let for_needs =
            table.map_or(0.0, |table| FLEETS_WITH_NEEDS * table.rows() as f64 * each(rule));
        let work = (TIMES_OVER * work).max(for_needs.min(MOST_RAISE_FOR_NEEDS * self.most));
        Self { most: work.clamp(self.most, MOST_RAISE_FOR_RUNS * self.most), ..self }
    }

    pub(crate) fn share(self, share: f64) -> Self {
        Self { most: share * self.most, ..self }
    }

    pub(crate) fn less(self, spent: f64) -> Self {
        Self { most: (self.most - spent).max(0.0), ..self }
    }

    pub(crate) fn most(self) -> f64 {
        self.most
    }

    /// The work that is worth spending while this share of the cost is `open`.
    pub(crate) fn worth(self, open: f64) -> f64 {
        self.most * (open / (WIDE_GAP * self.precision)).clamp(LEAST_SHARE, 1.0)
    }
}
