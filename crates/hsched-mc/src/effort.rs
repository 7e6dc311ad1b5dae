//! How much the exact solver may spend on one schedule, in its own steps.

use hsched_core::Problem;
use hsched_exact::Promises;

use crate::Sampling;
use crate::tuning::*;

/// The settings of a search for fleets, which searches schedules briefly until that matters.
pub(crate) fn at_depth(sampling: Sampling, depth: u32) -> Sampling {
    Sampling { depth: Some(depth), ..sampling }
}

/// The exact solver's budget for one schedule.
pub(crate) fn search_work(problem: &Problem, sampling: &Sampling) -> u64 {
    let (jobs, is_once) =
        (problem.workload().expected_jobs().floor(), problem.terms().periods == 1);
    let is_certain = problem.workload().is_certain() && is_once;
    let brief = if is_once { BRIEF_STEPS } else { BRIEF_STEPS_IN_A_PERIOD }.of(jobs) as u64;
    sampling.search_work.unwrap_or(match sampling.depth {
        Some(depth) if is_certain => BRIEF_STEPS_IF_CERTAIN.of(jobs) as u64 * DEEPER.pow(depth),
        Some(depth) => brief * DEEPER.pow(depth),
        None if is_certain => STEPS_IF_CERTAIN.of(jobs) as u64,
        None if jobs <= STEPS_FOR_FEW_JOBS.0 => STEPS_FOR_FEW_JOBS.1,
        None => brief,
    })
}

/// The budget of a first look at a sampled schedule, if the whole one is far larger.
pub(crate) fn first_search_work(problem: &Problem, sampling: &Sampling) -> Option<u64> {
    let brief = search_work(problem, &at_depth(*sampling, 0));
    let is_worthwhile = search_work(problem, sampling) > FAR_MORE_STEPS * brief;
    (is_worthwhile && !problem.workload().is_certain()).then_some(brief)
}

/// The same for a schedule that may or may not end by a deadline.
pub(crate) fn search_work_at_deadline(problem: &Problem, sampling: &Sampling) -> u64 {
    let times = match sampling.depth {
        Some(_) if sampling.search_work.is_none() => FAR_MORE_STEPS,
        _ if problem.workload().is_certain() => FAR_MORE_STEPS.pow(2),
        _ => MOST_STEPS_AT_A_DEADLINE,
    };
    search_work(problem, sampling).saturating_mul(times)
}

/// Few jobs, or finitely many lengths, are soon proved, and `--search-work` asks for proofs.
pub(crate) fn seeks_proofs(problem: &Problem, sampling: &Sampling) -> bool {
    let workload = problem.workload();
    let has_finite_times =
        workload.law().map_or(workload.records().is_some(), |(law, _)| law.outcomes().is_some());
    // A sum has no sampling error for a bracket to hide in.
    let is_summed = sampling.sums_rows && sampling.depth != Some(0);
    workload.expected_jobs() <= MOST_JOBS_FOR_PROOFS
        || is_summed
        || has_finite_times
        || sampling.search_work.is_some()
}

/// The share of the makespan at which a search may stop, if that is no larger a share of the cost.
/// Over several periods the schedules are not bounded, so no bracket gets wider.
pub(crate) fn narrow_enough(problem: &Problem, sampling: &Sampling) -> Option<f64> {
    let is_sampled = !problem.workload().is_certain();
    let is_linear = problem.terms().rent_cost.is_none()
        && problem.terms().slack() <= 0.0
        && problem.prices().is_none_or(|list| list.billing().step == 0.0);
    ((is_linear || problem.terms().periods > 1) && is_sampled && !seeks_proofs(problem, sampling))
        .then(|| NARROW_BRACKET * sampling.precision())
}

/// The share of the cost by which a schedule of the kernel may be above its bound. Past that, the
/// solver searches, or for LPT works out a sharper bound.
pub(crate) fn widest_on_kernel(rule: Promises, sampling: &Sampling) -> f64 {
    match rule {
        _ if rule.is_shortest => WIDEST_OPTIMAL_ON_KERNEL * sampling.precision(),
        _ if rule.matches_lpt && !rule.improves_on_lpt() => 2.0 * sampling.precision(),
        _ => f64::INFINITY,
    }
}
