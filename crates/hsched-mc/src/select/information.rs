//! What planning for uncertainty is worth, and what knowing the times would be.

use hsched_core::{Problem, Result, Rule, Workload};
use hsched_exact::{AnyRule, Foresight, Order, Policy};
use serde::Serialize;

use super::{FleetSearch, Goal, Space};
use crate::budget::Budget;
use crate::simulation::{Replayer, in_blocks};
use crate::stats::{Controls, Series, Tally};
use crate::tuning::*;
use crate::work::Reads;
use crate::{Choice, Estimate, Progress, Sample, Sampling, effort, work};

/// The worth of the stochastic model, and of perfect information.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Information {
    /// The fleet that is best if every job takes its mean time, with what it really costs.
    pub mean_times: Choice,
    /// The value of the stochastic solution: how much more that fleet costs than the chosen one.
    pub vss: Estimate,
    /// The figures with the times known before buying.
    #[serde(flatten)]
    pub perfect: Foreseen,
}

/// The cost if each scenario could have a fleet of its own.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Foreseen {
    /// The expected cost of the best fleet found for each scenario.
    pub known_times: Estimate,
    /// The expected value of perfect information: how much less that is than the chosen fleet's.
    pub evpi: Estimate,
    /// The same from proven bounds in place of the fleets and schedules found, so the most it can be.
    pub evpi_bound: Estimate,
}

impl Foreseen {
    pub(crate) fn new(chosen_cost: Estimate, evpi: Estimate, evpi_bound: Estimate) -> Self {
        Self { known_times: chosen_cost.plus(evpi.negated()), evpi, evpi_bound }
    }
}

/// The fleet that a planner would choose with every time, and the number of jobs, at its mean.
/// It is `None` if they are certain.
pub(crate) fn mean_times_fleet(
    problem: &Problem,
    rule: &AnyRule,
    sampling: &Sampling,
    budget: Budget,
) -> Result<Option<Policy>> {
    let workload = problem.workload();
    if workload.is_certain() {
        return Ok(None);
    }
    let means = workload.mean_times((workload.expected_jobs().round() as usize).max(1));
    let certain =
        problem.with_workload(Workload::recorded(means.into_iter().map(|mean| [mean]), 0.0)?);
    let brief = effort::search_work(problem, &effort::at_depth(*sampling, 0));
    let (sampling, space) = (
        Sampling { search_work: Some(brief), sums_rows: false, ..*sampling },
        Space::new(&certain, rule.promises),
    );
    let selection = FleetSearch::run(&space, (Goal::Cost, rule), &[], (&sampling, budget), &())?;
    Policy::under(problem, selection.best().fleet().clone(), rule).map(Some)
}

/// Estimates what knowing the times before buying would save on `chosen`, whose figures are `choice`.
/// `optimum_low` is the lower bound on the optimum, which settles it for a certain workload.
pub(crate) fn foreseen(
    problem: &Problem,
    chosen: &Policy,
    choice: &Choice,
    optimum_low: f64,
    sampling: &Sampling,
    budget: f64,
    progress: &dyn Progress,
) -> Foreseen {
    if problem.workload().is_certain() {
        return Foreseen::new(
            choice.cost,
            Estimate::exact(0.0),
            Estimate::exact(choice.cost.mean - optimum_low),
        );
    }
    let sampling = &effort::at_depth(*sampling, 0)
        .summing((problem, chosen.fleet(), chosen.promises()), budget / 2.0);
    // With the times known, there is no reason to go by their means.
    let goes_by_means =
        chosen.promises().is_split || chosen.promises().queue == Some(Order::LongestExpected);
    let rule = if goes_by_means { &Rule::Optimal.into() } else { chosen.scheduler() };
    let foresight = Foresight::new(problem);
    let one_try = work::of_schedules(problem, chosen.fleet(), rule.promises, work::jobs(problem));
    let tries = work::affordable(budget / PILOT as f64, one_try, 1, FLEETS_FOR_A_SCENARIO) as usize;
    let run = |replications: std::ops::Range<u64>| {
        progress.begin("the value of information", replications.end - replications.start);
        in_blocks(replications, SMALL_BLOCK, progress, |block| {
            let mut replayer = Replayer::new(problem, sampling, None, Reads::Bounds);
            let pair = |replication| {
                replayer.draw(replication);
                let blind = replayer.run(chosen);
                let summaries = replayer.summaries.clone();
                let (cost_bound, cost) =
                    foresight.cheapest(&summaries, blind.cost, tries, |fleet| {
                        let sample = replayer.run(
                            &Policy::under(problem, fleet, rule).expect("the rule was checked"),
                        );
                        (sample.cost_bound, sample.cost)
                    });
                let blind = Sample { cost_bound: blind.cost, periods: Box::default(), ..blind };
                (Sample { cost, cost_bound, ..blind.clone() }, blind)
            };
            (block.map(pair).collect::<Vec<_>>(), replayer.work)
        })
    };
    let mut blocks = run(0..sampling.all(problem).unwrap_or(PILOT));
    if sampling.all(problem).is_none() {
        let spent: f64 = blocks.iter().map(|(_, work)| work).sum();
        let count = work::affordable(
            budget,
            work::draw(problem) + spent / PILOT as f64,
            PILOT,
            MOST_SCENARIOS,
        );
        blocks.extend(run(PILOT..count.min(choice.replications).max(PILOT)));
    }
    let (seeing, blind): (Vec<Sample>, Vec<Sample>) =
        blocks.into_iter().flat_map(|(pairs, _)| pairs).unzip();
    let controls = Controls::new(problem, chosen.fleet(), sampling, None);
    let tally = Tally::of(&controls, &seeing, (&controls, &blind));
    let saving = |series| tally.estimate(&controls, series).negated().at_least(0.0);
    let (evpi, bound) = (saving(Series::ExtraCost), saving(Series::ExtraBound));
    Foreseen::new(choice.cost, evpi, if bound.mean < evpi.mean { evpi } else { bound })
}
