//! What a given fleet costs.

use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::{AnyRule, Policy};
use serde::Serialize;

use crate::budget::Budget;
use crate::select::check_deadline;
use crate::simulation::Simulation;
use crate::work::Reads;
use crate::{Choice, Estimate, Progress, Sample, Sampling, warnings};

/// The result of [`estimate`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The fleet and its figures.
    #[serde(flatten)]
    pub choice: Choice,
    /// The seed that was used.
    pub seed: u64,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// Estimates the expected cost of a fleet under a rule, by simulation.
///
/// A table of scenarios is summed exactly, unless it is very large.
/// With a `deadline`, it also estimates the probability of ending by then.
pub fn estimate(
    problem: &Problem,
    fleet: &Fleet,
    rule: Rule,
    deadline: Option<f64>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Evaluation> {
    estimate_under(problem, (fleet, &rule.into()), deadline, sampling, progress)
}

pub(crate) fn estimate_under(
    problem: &Problem,
    (fleet, rule): (&Fleet, &AnyRule),
    deadline: Option<f64>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Evaluation> {
    if let Some(time) = deadline {
        check_deadline(problem, time)?;
    }
    let policy = Policy::under(problem, fleet.clone(), rule)?;
    let sampling = &summing(problem, &policy, sampling).for_one(problem, &policy);
    let simulation = Simulation::new(problem, [&policy], *sampling, deadline).reading(Reads::Costs);
    let mut measured = simulation.measure(Budget::new(problem, sampling), 0, progress)?;
    let choice = measured.0.swap_remove(0).choice;
    Ok(Evaluation { warnings: warnings::about(problem, &choice), choice, seed: sampling.seed })
}

/// The settings of an estimate, which sums a table's rows where its budget allows.
fn summing(problem: &Problem, policy: &Policy, sampling: &Sampling) -> Sampling {
    sampling.summing(
        (problem, policy.fleet(), policy.promises()),
        Budget::new(problem, sampling).most(),
    )
}

/// Estimates several policies on common random numbers. With each comes how much more it costs
/// than the first, whose interval is far narrower than those of the two costs suggest.
///
/// A precision refers to the first policy's cost.
pub fn estimate_together(
    problem: &Problem,
    policies: &[Policy],
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Vec<(Choice, Estimate)>> {
    if policies.is_empty() {
        return Ok(Vec::new());
    }
    let sampling = &summing(problem, &policies[0], sampling);
    let simulation = Simulation::new(problem, policies, *sampling, None).reading(Reads::Costs);
    let measured = simulation.measure(Budget::new(problem, sampling), 0, progress)?;
    Ok(measured.0.into_iter().map(|policy| (policy.choice, policy.extra_cost)).collect())
}

/// The replications themselves, for each policy on common random numbers, for statistics of your own.
///
/// They are a plain sample, whatever the effort and the variance reduction in `sampling`. Unlike an
/// estimate, this takes memory in proportion to `replications`.
pub fn samples(
    problem: &Problem,
    policies: &[Policy],
    replications: u64,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Vec<Vec<Sample>> {
    progress.begin("sampling", replications);
    Simulation::new(problem, policies, sampling.plain(), None).samples(0..replications, progress)
}
