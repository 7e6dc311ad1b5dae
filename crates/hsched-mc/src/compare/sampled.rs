//! A comparison on sampled optimal schedules.

use hsched_core::{Error, Fleet, Problem, Result, Rule};
use hsched_exact::Policy;

use super::{BUDGET, Figures, Loss, Method, has_variant};
use crate::select::{curve, foreseen, mean_times_fleet, select};
use crate::simulation::{Simulation, distinct};
use crate::{Information, Limits, Progress, Sampling, work};

/// Up to this many real-valued jobs on identical machines, proofs are worth a long search.
const MOST_JOBS_TO_PROVE: f64 = 48.0;
const MOST_JOBS_TO_PROVE_ON_A_CATALOG: f64 = 40.0;
/// The same for times of finitely many lengths.
const MOST_FINITE_JOBS: f64 = 100.0;
const MOST_PERIODS: usize = 100;
/// The solver's budget for one replication, which proves nearly all up to 30 jobs.
const SEARCH_WORK: u64 = 1_000_000;

/// The solver's budget for one schedule, or `None` past the reach of proofs.
fn search_work(problem: &Problem, sampling: &Sampling) -> Option<u64> {
    let (workload, periods) = (problem.workload(), problem.terms().periods as u64);
    let jobs = workload.expected_jobs();
    let is_finite = work::has_finite_times(workload);
    let most_jobs = match problem.catalog() {
        _ if is_finite => MOST_FINITE_JOBS,
        None => MOST_JOBS_TO_PROVE,
        Some(_) => MOST_JOBS_TO_PROVE_ON_A_CATALOG,
    };
    // Proofs get dearer faster than this, but a larger sample is worth more than the last of them.
    let doublings = if is_finite || periods > 1 { 0.0 } else { (jobs.min(most_jobs) - 30.0) / 6.0 };
    let work = SEARCH_WORK << doublings as u32;
    (jobs <= most_jobs).then(|| work.max(work::search_work(problem, sampling)) / periods)
}

pub(super) fn sampled(
    problem: &Problem,
    heuristic: &Fleet,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Figures> {
    if problem.terms().periods > MOST_PERIODS {
        return Err(Error::TooLarge(format!(
            "compare takes at most {MOST_PERIODS} periods; `hsched plan` takes more, and bounds the best fleet"
        )));
    }
    let search_work = sampling.search_work.or_else(|| search_work(problem, sampling));
    let sampling = Sampling { search_work, ..*sampling };
    let on_means = mean_times_fleet(problem, Rule::Optimal, &sampling, BUDGET / 8.0)?;
    let selection =
        select(problem, Rule::Optimal, on_means.as_ref(), &sampling, 2.0 * BUDGET, progress)?;
    let best = selection.best();
    let listed = Policy::new(problem, heuristic.clone(), Rule::List)?;
    let solved = Policy::new(problem, heuristic.clone(), Rule::Optimal)?;
    let mean_times = on_means.unwrap_or_else(|| best.clone());
    let variant = has_variant(problem)
        .then(|| Policy::new(problem, crate::variant(problem, &sampling)?, Rule::List))
        .transpose()?;
    let rivals: Vec<&Policy> = selection.rivals().take(2).map(|rival| rival.policy).collect();

    let policies =
        [best, &listed, &solved, &mean_times].into_iter().chain(&variant).chain(rivals.clone());
    let simulation = Simulation::new(problem, distinct(policies), sampling, None);
    let fresh = simulation.measure(BUDGET, 0, progress)?;
    let choice = |policy: &Policy| fresh.of(policy).choice.clone();
    let extra_cost = |policy: &Policy| fresh.of(policy).extra_cost;
    let (optimum, known) = (choice(best), fresh.choices_under(Rule::Optimal));
    let limits = Limits {
        low: selection.optimum_limit(&fresh).min(optimum.cost.mean),
        high: optimum.cost.high,
    };
    let least = match selection.is_exhaustive() {
        true => optimum.cost_bound.unwrap_or(optimum.cost).mean,
        false => limits.low,
    };
    let is_open = !selection.is_exhaustive() || optimum.proved.is_some_and(|proved| proved < 1.0);
    Ok(Figures {
        method: Method::Sampling,
        limits: is_open.then_some(limits),
        heuristic: choice(&listed),
        curve: curve(&simulation, &optimum, heuristic, known, BUDGET / 3.0, progress)?,
        loss: Loss {
            first_stage: extra_cost(&solved),
            second_stage: extra_cost(&listed).plus(extra_cost(&solved).negated()),
        },
        tied_with: rivals.into_iter().find(|rival| extra_cost(rival).low < 0.0).map(choice),
        variant: variant.as_ref().map(choice),
        information: Information {
            mean_times: choice(&mean_times),
            vss: extra_cost(&mean_times),
            perfect: foreseen(problem, best, &optimum, least, &sampling, BUDGET / 4.0, progress),
        },
        optimum,
    })
}
