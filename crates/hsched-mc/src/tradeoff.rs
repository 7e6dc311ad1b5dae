//! How the makespan falls as machines are added, for whoever has no price on waiting.

use hsched_core::{Problem, Result, Rule};
use hsched_exact::{AnyRule, Policy};
use rayon::prelude::*;
use serde::Serialize;

use crate::budget::Budget;
use crate::simulation::Simulation;
use crate::work::Reads;
use crate::{Bottleneck, Choice, Effort, Progress, Sampling, effort, warnings};

/// About so many sizes are tried.
const SIZES: f64 = 14.0;
/// A size is worth having if it ends this much sooner than the last one that was.
const LEAST_GAIN: f64 = 0.02;
/// By default, percentiles rest on so many replications, as far as this share of the budget allows.
const REPLICATIONS: [u64; 2] = [128, 8192];
const SHARE: f64 = 0.3;

/// The result of [`tradeoff`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The sizes that are worth having, fewest machines first. Each has percentiles.
    pub tradeoff: Vec<Choice>,
    /// Why machines beyond the last size do not help.
    pub limited_by: Bottleneck,
    /// The seed that was used.
    pub seed: u64,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// Estimates identical fleets from one machine up to where more stop helping.
pub fn tradeoff(
    problem: &Problem,
    rule: Rule,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Tradeoff> {
    tradeoff_under(problem, &rule.into(), sampling, progress)
}

pub(crate) fn tradeoff_under(
    problem: &Problem,
    rule: &AnyRule,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Tradeoff> {
    sampling.check()?;
    let (workload, slots) = (problem.workload(), problem.fleet_of(1)?.machines().count());
    // With this many, the longest job alone sets the lower bound.
    let knee =
        (workload.expected_work() / workload.expected_longest() / slots as f64).ceil().max(1.0);
    let most = problem
        .most_useful_machines()
        .min(workload.most_parts_and_slots()[1].div_ceil(slots).max(1));
    let fewest = problem.holding(problem.fleet_of(1)?)?.size();
    let most = if workload.has_needs() { problem.most_useful_machines() } else { most };
    let mut sizes: Vec<usize> =
        sizes(knee as usize, most).into_iter().map(|size| size.max(fewest)).collect();
    sizes.dedup();

    let budget = Budget::new(problem, sampling);
    let sampling = effort::at_depth(*sampling, 0).summing(
        (problem, &problem.fleet_of(1)?, rule.promises),
        budget.most() / sizes.len() as f64,
    );
    // A precision refers to the first policy, and the largest fleet's makespan is the least sure.
    let policy = |&size: &usize| Policy::under(problem, problem.fleet_of(size)?, rule);
    let policies: Vec<Policy> = sizes.par_iter().rev().map(policy).collect::<Result<_>>()?;
    let simulation = Simulation::new(problem, &policies, sampling, None).reading(Reads::Costs);
    let [fewest, most] = REPLICATIONS;
    let tallies = match sampling.effort == Effort::Auto && sampling.all(problem).is_none() {
        true => simulation.tally_while((fewest, most), "fleet sizes", progress, |all| {
            simulation.can_double(all.count(), budget.share(SHARE).most(), 0)
        }),
        false => simulation.run(budget, 0, progress)?,
    };
    simulation.verdict()?;
    let measured = simulation.measured(tallies).0.into_iter().rev();
    let mut choices: Vec<Choice> = measured.map(|measurement| measurement.choice).collect();
    choices
        .dedup_by(|larger, kept| larger.makespan.mean >= (1.0 - LEAST_GAIN) * kept.makespan.mean);

    let last = &choices[choices.len() - 1];
    let limited_by = Bottleneck::of(problem, last, Bottleneck::LongestJob);
    let warnings = warnings::about(problem, last);
    Ok(Tradeoff { tradeoff: choices, limited_by, seed: sampling.seed, warnings })
}

/// Round sizes up to the `knee`, the knee itself, and a few past it: a rule that cannot see the
/// times still gains there.
fn sizes(knee: usize, most: usize) -> Vec<usize> {
    let end = knee.min(most) as f64;
    let growth = libm::pow(end, 1.0 / SIZES);
    let rounded = |size: f64| {
        let unit = f64::from(10_u32.pow(((size / 2.0) as u32).max(1).ilog10()));
        ((size / unit).round() * unit) as usize
    };
    let rising =
        std::iter::successors(Some(1.0), |size: &f64| Some((size * growth).max(size + 1.0)));
    let past = [1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0]
        .map(|times| ((times * end).ceil() as usize).min(most));
    let mut sizes: Vec<usize> =
        rising.take_while(|&size| size < end).map(rounded).chain(past).collect();
    sizes.retain(|&size| size <= most);
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}
