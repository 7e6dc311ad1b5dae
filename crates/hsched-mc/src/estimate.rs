//! What a given fleet costs.

use hsched_core::{Error, Fleet, Problem, Result, Rule};
use hsched_exact::Policy;
use serde::Serialize;

use crate::simulation::{Simulation, Tallies};
use crate::stats::Series;
use crate::{
    Choice, Effort, Estimate, MAX_REPLICATIONS, Progress, Sample, Sampling, warnings, work,
};

/// What [`estimate`] may spend by default, as a multiple of what a plan may.
const ALLOWANCES: f64 = 4.0;
/// The modelled work, about a day's on one core, past which a precision is refused.
const MOST_WORK_FOR_A_PRECISION: f64 = 1e14;

/// The modelled work that an estimate may spend by default.
pub(crate) fn budget(problem: &Problem) -> f64 {
    ALLOWANCES * work::allowance(problem)
}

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
/// With a `deadline`, it also estimates the probability of ending by then.
pub fn estimate(
    problem: &Problem,
    fleet: &Fleet,
    rule: Rule,
    deadline: Option<f64>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Evaluation> {
    if let Some(time) = deadline {
        crate::plan::check_deadline(problem, time)?;
    }
    let policy = Policy::new(problem, fleet.clone(), rule)?;
    let simulation = Simulation::new(problem, [&policy], *sampling, deadline);
    let choice = Measured::new(&simulation, budget(problem), progress)?.choices.swap_remove(0);
    Ok(Evaluation { warnings: warnings::about(problem, &choice), choice, seed: sampling.seed })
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
    let simulation = Simulation::new(problem, policies, *sampling, None);
    let measured = Measured::new(&simulation, budget(problem), progress)?;
    Ok(measured.choices.into_iter().zip(measured.extra_costs).collect())
}

/// The replications themselves, for each policy on common random numbers, for statistics of your own.
///
/// Unlike an estimate, this takes memory in proportion to `replications`. The effort in `sampling` is not used.
pub fn samples(
    problem: &Problem,
    policies: &[Policy],
    replications: u64,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Vec<Vec<Sample>> {
    progress.begin("sampling", replications);
    Simulation::new(problem, policies, *sampling, None).samples(0..replications, progress)
}

/// A simulation, run for as long as its effort asks.
pub(crate) struct Measured {
    /// For each policy. The first has percentiles.
    pub(crate) choices: Vec<Choice>,
    /// Each policy's cost less the first's.
    pub(crate) extra_costs: Vec<Estimate>,
    /// The mean of each policy's lower bounds, under any rule.
    pub(crate) bounds: Vec<Estimate>,
}

impl Measured {
    /// `budget` is the modelled work that [`Effort::Auto`] may spend.
    pub(crate) fn new(
        simulation: &Simulation,
        budget: f64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        simulation.sampling.check()?;
        let Tallies { tallies, makespans } = run(simulation, budget, progress)?;
        let mut choices: Vec<Choice> = tallies
            .iter()
            .enumerate()
            .map(|(index, tally)| Choice::sampled(simulation, index, tally))
            .collect();
        if let Effort::Replications(count) = simulation.sampling.effort {
            // A certain workload ran once, which stands for them all.
            choices.iter_mut().for_each(|choice| choice.replications = count);
        }
        choices[0] = choices[0].clone().with_makespans(makespans);
        let all = |series| {
            tallies
                .iter()
                .zip(&simulation.controls)
                .map(|(tally, controls)| tally.estimate(controls, series))
                .collect()
        };
        let mut extra_costs: Vec<Estimate> = all(Series::ExtraCost);
        for (extra, choice) in extra_costs.iter_mut().zip(&choices) {
            if (&choice.acquired, choice.rule) == (&choices[0].acquired, choices[0].rule) {
                *extra = Estimate::exact(0.0);
            }
        }
        Ok(Self { choices, extra_costs, bounds: all(Series::CostBound) })
    }
}

/// Samples until the effort is met, or until [`Effort::Auto`] has spent `budget`.
pub(crate) fn run(
    simulation: &Simulation,
    budget: f64,
    progress: &dyn Progress,
) -> Result<Tallies> {
    let effort = simulation.sampling.effort;
    let (first, most) = match effort {
        _ if simulation.problem.workload().is_certain() => (1, 1),
        Effort::Replications(count) => (count, count),
        Effort::Precision(_) => {
            (work::affordable(1e7, simulation.work(), 64, 1024), MAX_REPLICATIONS)
        }
        Effort::Auto => (work::affordable(budget.min(2e9), simulation.work(), 32, 1024), 1 << 22),
    };
    progress.begin("sampling", first);
    let mut all = simulation.tally(0..first, progress);
    loop {
        let done = all.tallies[0].count;
        let cost = all.tallies[0].estimate(&simulation.controls[0], Series::Cost);
        let wanted = simulation.sampling.precision() * cost.mean;
        let each = simulation.work();
        let is_spent = effort == Effort::Auto && 2.0 * done as f64 * each > budget;
        if done >= most || is_spent || cost.half_width() <= wanted {
            return Ok(all);
        }
        if let Effort::Precision(share) = effort {
            if cost.mean == 0.0 && done >= 1 << 16 {
                return Err(Error::Invalid(format!(
                    "--precision is a share of the cost, which was zero in all of {done} replications; give --replications"
                )));
            }
            // The allowance for rare events falls as 1 / n, faster than the rest, so wait until it has.
            let needed = done as f64 * (cost.half_width() / wanted).powi(2);
            if done as f64 * each > 1e9
                && (needed > 4.0 * MAX_REPLICATIONS as f64
                    || needed * each > MOST_WORK_FOR_A_PRECISION)
            {
                return Err(Error::TooLarge(format!(
                    "--precision {share:e} would take about {needed:.0e} replications; ask for less, or give --replications"
                )));
            }
        }
        progress.begin("sampling", done);
        all = all.merge(simulation.tally(done..2 * done, progress));
    }
}
