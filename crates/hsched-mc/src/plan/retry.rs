//! Planning again with more work, most of it on the largest part of the gap.

use hsched_core::{Problem, Rule};

use super::{GapParts, Plan};
use crate::{Effort, Sampling, work};

/// A default plan with a wider gap than this is made again.
const WIDE_GAP: f64 = 0.005;
/// The factors on both budgets, on measuring if sampling is the largest part, and on each search
/// if the schedules are.
const MORE_WORK: f64 = 5.0;
const MORE_SAMPLING: f64 = 24.0;
const LONGER_SEARCH: u64 = 16;

/// The settings of one attempt at a plan, and the factors on its budgets.
pub(super) struct Attempt {
    pub(super) sampling: Sampling,
    pub(super) choosing: f64,
    pub(super) measuring: f64,
}

impl Attempt {
    pub(super) fn first(sampling: Sampling) -> Self {
        Self { sampling, choosing: 1.0, measuring: 1.0 }
    }

    /// The attempt after this one, if it was a quick one at default settings and left too much open.
    pub(super) fn next(&self, problem: &Problem, plan: &Plan) -> Option<Self> {
        let is_default =
            self.sampling.effort == Effort::Auto && self.sampling.search_work.is_none();
        let helps = plan.recommended.rule == Rule::Optimal
            && plan.deadline.is_none()
            && work::is_quick(problem)
            && plan.gap > WIDE_GAP;
        let mut next = Self { sampling: self.sampling, choosing: MORE_WORK, measuring: MORE_WORK };
        let GapParts { sampling: error, schedules, fleets } = plan.gap_parts;
        if schedules > error.max(fleets) {
            next.sampling.search_work =
                Some(LONGER_SEARCH * work::search_work(problem, &self.sampling));
        } else if error > fleets {
            next.measuring = MORE_SAMPLING;
        }
        (is_default && helps).then_some(next)
    }
}
