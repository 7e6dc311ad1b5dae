//! Spending a little more on a small problem, so that its schedules are proved.

use hsched_core::Result;

use crate::budget::Budget;
use crate::simulation::{Measurements, Simulation};
use crate::tuning::{FAR_MORE_STEPS, MOST_JOBS_FOR_PROOFS, SOLVER_STEP};
use crate::{Progress, Sampling, effort};

/// About a second.
const WORK_FOR_PROOFS: f64 = 1e9;

/// Measures the policies, and then again on the same scenarios with longer searches. Each time the
/// work that is left is shared among the open schedules, so that it would do even if none closed.
pub(super) fn measure<'a>(
    simulation: &Simulation<'a>,
    budget: Budget,
    progress: &dyn Progress,
) -> Result<Measurements<'a>> {
    let Simulation { problem, policies, sampling, .. } = simulation;
    sampling.check()?;
    let tallies = simulation.run(budget, 0, progress);
    let mut tallies = simulation.verdict().and(tallies)?;
    let is_wanted = sampling.search_work.is_none()
        && problem.terms().periods == 1
        && problem.workload().expected_jobs() <= MOST_JOBS_FOR_PROOFS;
    let (count, mut steps) = (tallies.count(), effort::search_work(problem, sampling));
    let (mut left, mut last) = (WORK_FOR_PROOFS, simulation.work() * count as f64);
    loop {
        let searched =
            policies.iter().zip(&tallies.tallies).filter(|one| one.0.promises().is_shortest);
        let open: u64 = searched.map(|(_, tally)| tally.count - tally.proved).sum();
        let more = ((left - last) / (SOLVER_STEP * open as f64)) as u64;
        if !is_wanted || open == 0 || more < FAR_MORE_STEPS * steps {
            return simulation.verdict().map(|()| simulation.measured(tallies));
        }
        steps += more;
        let longer = Sampling { search_work: Some(steps), ..*sampling };
        let mut again = Simulation::new(problem, policies.iter().copied(), longer, None);
        again.controls.clone_from(&simulation.controls);
        tallies = again.tally_while((count, count), "proving", progress, |_| false);
        last = again.work() * count as f64;
        left -= last;
    }
}
