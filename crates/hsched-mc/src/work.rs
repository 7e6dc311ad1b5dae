//! A rough model of what a replication takes, in about nanoseconds.
//!
//! Budgets are spent against the jobs scheduled and the solver's steps, weighed by this model, and
//! never against a clock. So results repeat exactly.

use hsched_core::{Fleet, Problem, Rule};
use hsched_exact::{Policy, Promises, Scheduler};

use crate::tuning::*;
use crate::{Sampling, effort};

/// What a caller reads of each replication. The less that is, the less work it takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reads {
    /// The cost, and a sharp lower bound on that of the best schedule.
    Bounds,
    /// The cost, and that bound under the optimal rule only.
    Costs,
    /// Only whether it ends by the deadline.
    Deadline,
}

impl Reads {
    /// The rule that most replications are run by. What improves on LPT is in time whenever LPT is.
    pub(crate) fn usual_rule(self, rule: Promises) -> Promises {
        if self == Self::Deadline && rule.matches_lpt { Rule::Lpt.promises() } else { rule }
    }

    pub(crate) fn has_bound(self, rule: Promises) -> bool {
        self == Self::Bounds || (self == Self::Costs && rule.is_shortest)
    }
}

/// The expected jobs of one replication, over all its periods.
pub(crate) fn jobs(problem: &Problem) -> f64 {
    problem.workload().expected_jobs() * problem.terms().periods as f64
}

/// The mean jobs of a period as they are drawn. Stress makes a rare flood of jobs a common one.
pub(crate) fn drawn_jobs(problem: &Problem) -> f64 {
    let workload = problem.workload();
    let expected = workload.expected_jobs();

    if workload.most_jobs() as f64 <= FLOOD * expected {
        return expected;
    }
    expected.max(mean_as_drawn(problem, |jobs| jobs as f64))
}

/// The mean of some function of a period's number of jobs, under stress.
fn mean_as_drawn(problem: &Problem, of_jobs: impl Fn(usize) -> f64) -> f64 {
    let most = problem.workload().most_jobs();
    if most as f64 == problem.workload().expected_jobs() {
        return of_jobs(most);
    }
    let scenarios = Sampling::default().scenarios(problem);
    let values =
        (0..DRAWS_OF_A_COUNT).map(|replication| of_jobs(scenarios.begin(replication).jobs()));
    values.sum::<f64>() / DRAWS_OF_A_COUNT as f64
}

/// Drawing the times of one replication.
pub(crate) fn draw(problem: &Problem) -> f64 {
    let workload = problem.workload();
    let is_finite = workload.law().is_some_and(|(law, _)| law.outcomes().is_some());
    problem.terms().periods as f64
        * if is_finite { FINITE_DRAW } else { DRAW }.of(drawn_jobs(problem))
}

/// Fixing a policy, which takes a split if the rule is static.
pub(crate) fn policy(policy: &Policy) -> f64 {
    POLICY.of(policy.fleet().machines().count() as f64) + SPLIT_STEP * policy.steps() as f64
}

/// Whether a policy's replications go to the list kernel first. If their bounds are wanted, that
/// pays only where the kernel's own is mostly close enough.
pub(crate) fn is_vectorised(
    problem: &Problem,
    (fleet, rule): (&Fleet, Promises),
    sampling: &Sampling,
    reads: Reads,
) -> bool {
    let workload = problem.workload();
    let sorts = fleet.machines().slowest() == fleet.machines().fastest()
        && !workload.is_certain()
        && workload.most_jobs() <= MOST_JOBS_TO_SORT;
    let is_close =
        workload.expected_jobs() >= JOBS_A_SLOT_FOR_A_CLOSE_BOUND * fleet.machines().count() as f64;
    let is_busy = fleet.is_paid_while_busy();
    let suits = match reads.usual_rule(rule) {
        usual if usual.matches_lpt && !usual.improves_on_lpt() => {
            sorts && ((is_close && !is_busy) || reads != Reads::Bounds)
        }
        usual if usual.is_shortest => {
            sorts && is_close && !is_busy && !effort::seeks_proofs(problem, sampling)
        }
        usual if usual.is_split => fleet.size() == fleet.machines().count(),
        _ => rule.is_queue(),
    };
    suits && is_predictable(problem) && !workload.has_needs()
}

/// One replication of a policy on the kernel.
pub(crate) fn on_kernel(problem: &Problem, fleet: &Fleet, rule: Promises, reads: Reads) -> f64 {
    let machines = fleet.machines();
    let [per_job, per_slot] = match fleet.is_paid_while_busy() && reads != Reads::Deadline {
        wants_ends if rule.is_split => {
            [KERNEL_SPLIT, if wants_ends { KERNEL_WITH_ENDS } else { KERNEL }[1]]
        }
        true => KERNEL_WITH_ENDS,
        false if machines.slowest() < machines.fastest() => KERNEL_WITH_SPEEDS,
        false => KERNEL,
    };
    let sorting = if rule.matches_lpt { KERNEL_SORT } else { 0.0 };
    REPLICATION
        + (per_job * crowding(machines.count()) + sorting) * drawn_jobs(problem)
        + per_slot * machines.count() as f64
}

/// How much longer a job takes on so many slots, whose queue is deep and outgrows the caches.
pub(crate) fn crowding(slots: usize) -> f64 {
    libm::cbrt(slots as f64 / SLOTS_IN_CACHE).max(1.0)
}

/// Whether a replication takes one schedule. Rent and a backlog take any number, of any size.
pub(crate) fn is_predictable(problem: &Problem) -> bool {
    problem.terms().periods == 1 && problem.terms().rent_cost.is_none()
}

/// A guess at scheduling one replication, before any has been metered.
pub(crate) fn schedule(
    problem: &Problem,
    fleet: &Fleet,
    rule: Promises,
    sampling: &Sampling,
) -> f64 {
    let (periods, jobs) = (problem.terms().periods as f64, drawn_jobs(problem));

    let is_enough =
        !rule.matches_lpt || jobs >= JOBS_A_MACHINE_FOR_THE_KERNEL * fleet.size() as f64;
    if is_enough && is_vectorised(problem, (fleet, rule), sampling, Reads::Bounds) {
        return on_kernel(problem, fleet, rule, Reads::Bounds);
    }
    if problem.workload().has_needs() {
        return of_schedules(problem, fleet, rule, 2.0 * jobs);
    }
    let most = SOLVER_STEP * effort::search_work(problem, sampling) as f64;
    let search = |jobs: usize| (SEARCH_GUESS.0 * libm::pow(SEARCH_GUESS.1, jobs as f64)).min(most);
    of_schedules(problem, fleet, rule, periods * (jobs + fleet.machines().count() as f64))
        + if rule.is_shortest { periods * mean_as_drawn(problem, search) } else { 0.0 }
}

/// A guess at drawing and scheduling one replication in a search for fleets.
pub(crate) fn in_a_search(
    (problem, fleet, rule): (&Problem, &Fleet, Promises),
    sampling: &Sampling,
) -> f64 {
    draw(problem) + schedule(problem, fleet, rule, &effort::at_depth(*sampling, 0))
}

/// One replication's schedules, of so many jobs and machines in all, apart from the solver's steps.
pub(crate) fn of_schedules(problem: &Problem, fleet: &Fleet, rule: Promises, jobs: f64) -> f64 {
    if problem.workload().has_needs() {
        return CLUSTER.of(jobs);
    }
    let speeds = match fleet.mix() {
        Some(mix) => FURTHER_TYPE * (mix.counts().len() - 1) as f64,
        None => problem.catalog().map_or(0.0, |_| fleet.size().min(MOST_SPEEDS_THAT_COUNT) as f64),
    };
    let [each_period, each_job] = match rule.work {
        _ if rule.is_split && fleet.size() < fleet.machines().count() => SPLIT_WITH_SLOTS,
        [each, each_job] if rule.matches_lpt => [each, each_job + speeds],
        work => work,
    };
    problem.terms().periods as f64 * each_period
        + jobs * each_job * crowding(fleet.machines().count())
}

/// The largest power of two of replications within `budget`, kept from `fewest` to `most`.
pub(crate) fn affordable(budget: f64, each: f64, fewest: u64, most: u64) -> u64 {
    fewest.max(1 << ((budget / each) as u64).clamp(1, most).ilog2())
}
