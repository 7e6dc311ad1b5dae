//! A rough model of what a replication takes, in about nanoseconds.
//!
//! Budgets are spent against the jobs scheduled and the solver's steps, weighed by this model, and
//! never against a clock. So results repeat exactly.

use hsched_core::{Fleet, PaidWhile, PriceList, Problem, Rule, Workload};

use crate::Sampling;
use crate::stream::Scenarios;

/// What one unit of the exact solver's work takes.
pub(crate) const SOLVER_STEP: f64 = 7.0;

/// The kernel holds the scenario of each lane, which is 128 MB for this many jobs in four lanes.
const MOST_JOBS_TO_SORT: usize = 4_000_000;

/// The expected jobs of one replication, over all its periods.
pub(crate) fn jobs(problem: &Problem) -> f64 {
    problem.workload().expected_jobs() * problem.terms().periods as f64
}

/// The mean jobs of a period as they are drawn. Stress makes a rare flood of jobs a common one.
fn drawn_jobs(problem: &Problem) -> f64 {
    let workload = problem.workload();
    let expected = workload.expected_jobs();
    // Short of a flood, stress changes the work little.
    if workload.most_jobs() as f64 <= 8.0 * expected {
        return expected;
    }
    expected.max(mean_as_drawn(problem, |jobs| jobs as f64))
}

/// The mean of some function of a period's number of jobs, under stress.
fn mean_as_drawn(problem: &Problem, of_jobs: impl Fn(usize) -> f64) -> f64 {
    const DRAWS: u64 = 64;
    let most = problem.workload().most_jobs();
    if most as f64 == problem.workload().expected_jobs() {
        return of_jobs(most);
    }
    let scenarios = Scenarios::new(problem, 0, true);
    let values = (0..DRAWS).map(|replication| of_jobs(scenarios.begin(replication).jobs()));
    values.sum::<f64>() / DRAWS as f64
}

/// The exact solver's budget for one schedule.
pub(crate) fn search_work(problem: &Problem, sampling: &Sampling) -> u64 {
    let jobs = problem.workload().expected_jobs() as u64;
    sampling.search_work.unwrap_or(match jobs {
        _ if problem.workload().is_certain() && problem.terms().periods == 1 => {
            10_000_000 + 20 * jobs
        }
        // Proofs are within reach here; past that size more work barely narrows the bracket.
        ..=24 => 200_000,
        _ if problem.terms().periods > 1 => 1_000 + 8 * jobs,
        _ => short_search_work(jobs),
    })
}

fn short_search_work(jobs: u64) -> u64 {
    4_000 + 8 * jobs
}

/// The budget of a first look at a sampled schedule, if the whole one is far larger.
pub(crate) fn first_search_work(problem: &Problem, sampling: &Sampling) -> Option<u64> {
    let short = short_search_work(problem.workload().expected_jobs() as u64);
    let is_worthwhile =
        sampling.search_work.is_none() && search_work(problem, sampling) > 8 * short;
    (is_worthwhile && !problem.workload().is_certain()).then_some(short)
}

/// The same for a schedule that may or may not end by a deadline.
pub(crate) fn search_work_at_deadline(problem: &Problem, sampling: &Sampling) -> u64 {
    let times = if problem.workload().is_certain() { 64 } else { 512 };
    search_work(problem, sampling).saturating_mul(times)
}

/// Drawing the times of one replication.
pub(crate) fn draw(problem: &Problem) -> f64 {
    let workload = problem.workload();
    let per_job =
        if workload.law().is_some_and(|(law, _)| law.outcomes().is_some()) { 4.0 } else { 12.0 };
    problem.terms().periods as f64 * (100.0 + per_job * drawn_jobs(problem))
}

/// The solver's quick bound for one replication.
pub(crate) fn bound(problem: &Problem) -> f64 {
    2_000.0 + 12.0 * jobs(problem)
}

/// Whether the list kernel can make a rule's schedules or, for optimal ones, the first try.
pub(crate) fn fits_kernel(problem: &Problem, fleet: &Fleet, rule: Rule) -> bool {
    let is_paid_while_busy = |list: &PriceList| list.billing().paid_while == PaidWhile::Busy;
    let workload = problem.workload();
    let sorts = matches!(rule, Rule::Lpt | Rule::Optimal)
        && fleet.machines().speeds().is_none()
        && !workload.is_certain()
        && workload.most_jobs() <= MOST_JOBS_TO_SORT;
    (sorts || rule.is_queue())
        && is_predictable(problem)
        && !problem.prices().is_some_and(is_paid_while_busy)
}

/// Whether a policy's replications go to the list kernel first, if their bounds are wanted too.
pub(crate) fn is_vectorised(
    problem: &Problem,
    fleet: &Fleet,
    rule: Rule,
    sampling: &Sampling,
) -> bool {
    // With few jobs a machine, LPT is seldom close enough to the kernel's bound.
    let is_close = problem.workload().expected_jobs() >= 12.0 * fleet.machines().count() as f64;
    let pays = match rule {
        Rule::Lpt => is_close,
        Rule::Optimal => is_close && !seeks_proofs(problem, sampling),
        _ => true,
    };
    pays && fits_kernel(problem, fleet, rule)
}

/// Few jobs, or finitely many lengths, are soon proved, and `--search-work` asks for proofs.
fn seeks_proofs(problem: &Problem, sampling: &Sampling) -> bool {
    let workload = problem.workload();
    workload.expected_jobs() <= 50.0 || has_finite_times(workload) || sampling.search_work.is_some()
}

/// The share of the makespan at which a search may stop, if that is no larger a share of the cost.
/// Over several periods the schedules are not bounded, so no bracket gets wider.
pub(crate) fn narrow_enough(problem: &Problem, sampling: &Sampling) -> Option<f64> {
    let is_linear = is_plain(problem) && problem.terms().slack() <= 0.0;
    let is_sampled = !problem.workload().is_certain();
    ((is_linear || problem.terms().periods > 1) && is_sampled && !seeks_proofs(problem, sampling))
        .then(|| 0.2 * sampling.precision())
}

/// The share of the cost by which a schedule of the kernel may be above its bound. Past that, the
/// solver searches, or for LPT works out a sharper bound.
pub(crate) fn widest_on_kernel(rule: Rule, sampling: &Sampling) -> f64 {
    match rule {
        Rule::Optimal => 0.6 * sampling.precision(),
        Rule::Lpt => 2.0 * sampling.precision(),
        _ => f64::INFINITY,
    }
}

/// Whether the times have finitely many lengths.
pub(crate) fn has_finite_times(workload: &Workload) -> bool {
    workload.law().map_or(workload.records().is_some(), |(law, _)| law.outcomes().is_some())
}

/// One replication of a policy on the kernel.
pub(crate) fn on_kernel(problem: &Problem, fleet: &Fleet, rule: Rule) -> f64 {
    let per_job = match fleet.machines().speeds() {
        Some(_) => 14.0,
        None if rule.is_queue() => 4.0,
        None => 7.0,
    };
    100.0 + per_job * drawn_jobs(problem) + 2.0 * fleet.machines().count() as f64
}

/// Whether a replication takes one schedule. Rent and a backlog take any number, of any size.
pub(crate) fn is_predictable(problem: &Problem) -> bool {
    problem.terms().periods == 1 && problem.terms().rent_cost.is_none()
}

/// A guess at scheduling one replication, before any has been metered.
pub(crate) fn schedule(problem: &Problem, fleet: &Fleet, rule: Rule, sampling: &Sampling) -> f64 {
    let (periods, jobs) = (problem.terms().periods as f64, drawn_jobs(problem));
    // With this many jobs a machine, the kernel's schedules mostly do.
    let is_enough = rule.is_queue() || jobs >= 100.0 * fleet.size() as f64;
    if is_enough && is_vectorised(problem, fleet, rule, sampling) {
        return on_kernel(problem, fleet, rule);
    }
    let most = SOLVER_STEP * search_work(problem, sampling) as f64;
    let search = |jobs: usize| (0..jobs.min(100)).fold(200.0, |work, _| work * 1.35_f64).min(most);
    of_schedules(problem, fleet, rule, periods * (jobs + fleet.machines().count() as f64))
        + if rule == Rule::Optimal { periods * mean_as_drawn(problem, search) } else { 0.0 }
}

/// One replication's schedules, of so many jobs and machines in all, apart from the solver's steps.
pub(crate) fn of_schedules(problem: &Problem, fleet: &Fleet, rule: Rule, jobs: f64) -> f64 {
    let speeds = match fleet.mix() {
        Some(mix) => 15.0 * (mix.counts().len() - 1) as f64,
        None => problem.catalog().map_or(0.0, |_| fleet.size().min(200) as f64),
    };
    let (each_period, each_job) = match rule {
        Rule::Static if fleet.size() == fleet.machines().count() => (100.0, 4.0),
        Rule::Static => (300.0, 20.0),
        Rule::List | Rule::Lept => (300.0, 35.0),
        Rule::Lpt => (300.0, 45.0 + speeds),
        Rule::Multifit => (2_400.0, 8.0 * (45.0 + speeds)),
        _ => (1_300.0, 65.0 + speeds),
    };
    problem.terms().periods as f64 * each_period + jobs * each_job
}

/// Whether a default plan takes under a second.
pub(crate) fn is_quick(problem: &Problem) -> bool {
    is_plain(problem) && jobs(problem) <= 1e4 && !problem.workload().is_certain()
}

/// The controls explain less of a cost with rent or several periods, so that needs more
/// replications, as does choosing among the mixes of a price list.
pub(crate) fn is_plain(problem: &Problem) -> bool {
    is_predictable(problem) && problem.prices().is_none()
}

/// What `plan` may spend by default. It grows a little with the jobs.
pub(crate) fn plan_budget(problem: &Problem) -> f64 {
    (if is_plain(problem) { 6e8 } else { 3e9 }) + 4e4 * jobs(problem).min(2e4)
}

/// What `estimate` may spend by default.
pub(crate) fn estimate_budget(problem: &Problem) -> f64 {
    4.0 * plan_budget(problem)
}

/// The largest power of two of replications within `budget`, kept from `fewest` to `most`.
pub(crate) fn affordable(budget: f64, each: f64, fewest: u64, most: u64) -> u64 {
    fewest.max(1 << ((budget / each) as u64).clamp(1, most).ilog2())
}
