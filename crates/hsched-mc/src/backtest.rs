//! Forecasts set beside the runs that really came next.

use hsched_core::limits::ends_by;
use hsched_core::{
    Error, Fleet, ForecastKind, Needs, Problem, Result, Rule, Runs, Supply, Terms, Times, Workload,
};
use hsched_exact::{Budget, Outcome, Policy, SecondStage};
use rayon::prelude::*;
use serde::Serialize;

use crate::simulation::Simulation;
use crate::{Deadline, Effort, Estimate, Percentiles, Progress, Sampling, effort};

/// Only the latest runs are tested, since each takes a forecast of its own.
const MOST_TESTED: usize = 300;
/// The default replications of one forecast.
const REPLICATIONS: u64 = 1_000;

/// What a [`backtest`] tries.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The number of identical machines. Where each run gets its own plan, that of the latest.
    pub machines: usize,
    /// The rule whose makespan is forecast.
    pub rule: Rule,
    /// The runs behind each forecast; `None` takes all the earlier ones.
    pub window: Option<usize>,
    /// The time before a machine's first job.
    pub startup: f64,
    /// How the runs are forecast.
    pub forecast: ForecastKind,
}

impl Trial {
    /// A fixed split on so many machines, forecast from all earlier runs.
    pub fn on(machines: usize) -> Self {
        Self {
            machines,
            rule: Rule::Static,
            window: None,
            startup: 0.0,
            forecast: ForecastKind::Recurring,
        }
    }
}

/// The result of [`backtest`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// What was tried.
    #[serde(flatten)]
    pub trial: Trial,
    /// How often the real makespan passed each percentile of its forecast.
    pub passed: Passed,
    /// What each rule would have achieved.
    pub rules: Vec<Achieved>,
    /// With a deadline: how often it was met.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sizing: Option<Sizing>,
    /// Each run that was forecast, oldest first.
    pub runs: Vec<TestedRun>,
    /// The seed that was used.
    pub seed: u64,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// What was promised for a deadline, beside what the real runs did.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    /// The requirement.
    pub deadline: Deadline,
    /// The mean of the forecast chances of being on time.
    pub claimed: f64,
    /// The share of the real runs that were.
    pub on_time: Estimate,
    /// The mean size of the fleets.
    pub machines: f64,
    /// Whether each run got its own plan, and not one given fleet.
    pub planned: bool,
    /// The runs for which no fleet met the requirement, or whose fleet could not hold one of their
    /// jobs, counted from 1. They count as late, with the service level as their claim.
    pub refused: Vec<usize>,
}

/// One run against a deadline.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizedRun {
    /// The size of its fleet.
    pub machines: usize,
    /// The forecast chance of being on time.
    pub claimed: f64,
    /// Whether it was.
    pub on_time: bool,
}

/// Where the fleet of each run comes from.
#[derive(Debug, Clone)]
pub(crate) struct Fleets {
    /// The machines on offer and the terms. Its jobs play no part.
    pub(crate) offer: Problem,
    /// `None` plans for the deadline.
    pub(crate) given: Option<Fleet>,
    pub(crate) deadline: Option<Deadline>,
    /// Which needs count, and whether jobs span machines.
    pub(crate) counted: [bool; 3],
    pub(crate) span: bool,
}

impl Fleets {
    pub(crate) fn new(supply: Supply, terms: Terms) -> Result<Self> {
        let offer = Problem::new(Workload::recorded([[0.0]; 0], 0.0)?, supply, terms)?;
        Ok(Self { offer, given: None, deadline: None, counted: [true; 3], span: false })
    }

    fn problem_of(&self, workload: &Workload) -> Problem {
        let counted = workload.needing(|needs| needs.only(self.counted));
        self.offer.with_workload(self.offer.supply().view_of(&counted, self.span))
    }
}

/// Shares of the tested runs, each with an interval that takes the runs as independent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Passed {
    /// It should be about a half.
    pub p50: Estimate,
    /// It should be about a tenth.
    pub p90: Estimate,
    /// It should be about a hundredth.
    pub p99: Estimate,
}

/// One rule over all tested runs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Achieved {
    /// The rule.
    pub rule: Rule,
    /// Its mean makespan.
    pub makespan: f64,
    /// The mean of its makespan over the run's `bound`, less 1.
    pub excess: f64,
}

/// One run beside its forecast.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TestedRun {
    /// Its place among the runs, counted from 1.
    pub run: usize,
    /// The forecast of its makespan.
    pub percentiles: Percentiles,
    /// The forecast's 10th percentile.
    pub p10: f64,
    /// Its real makespan under the trial's rule.
    pub makespan: f64,
    /// What no schedule could have beaten: start-up, and the longer of P / m and p_max.
    pub bound: f64,
    /// With a deadline: how it fared.
    #[serde(flatten)]
    pub sized: Option<SizedRun>,
    #[serde(skip)]
    by_rule: [f64; Rule::BUILT_IN.len()],
}

/// Forecasts each run from those before it, knowing at most its jobs' names, and compares that
/// with what its real times give.
pub fn backtest(
    runs: &Runs,
    trial: Trial,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Backtest> {
    let mut terms = Terms::default();
    terms.startup = trial.startup;
    let mut fleets = Fleets::new(Supply::Identical(0.0), terms)?;
    fleets.given = Some(fleets.offer.fleet_of(trial.machines)?);
    backtest_on(runs, trial, &fleets, sampling, progress)
}

/// The same on any fleets.
pub(crate) fn backtest_on(
    runs: &Runs,
    mut trial: Trial,
    fleets: &Fleets,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Backtest> {
    sampling.check()?;
    let first = trial.window.unwrap_or(1).max(1);
    if runs.len() <= first {
        return Err(Error::Invalid(match trial.window {
            Some(window) => format!(
                "--window {window} leaves no run to test among {}; give more runs or a smaller window",
                runs.len()
            ),
            None => {
                "a backtest needs two runs at least: one to forecast from, and one to test".into()
            }
        }));
    }
    let tested = first.max(runs.len().saturating_sub(MOST_TESTED))..runs.len();
    let mut warnings = Vec::new();
    if tested.start > first {
        warnings.push(format!("only the latest {MOST_TESTED} runs were tested"));
    }
    progress.begin("forecasting", tested.len() as u64);
    let test = |run| (run + 1, test(runs, run, trial, fleets, sampling));
    let results: Vec<_> =
        tested.into_par_iter().map(test).inspect(|_| progress.advance(1)).collect();
    let (mut tested, mut refused) = (Vec::new(), Vec::new());
    for (run, result) in results {
        match result {
            // If no run at all has a plan, the reason is the answer.
            Err(Error::Infeasible(_)) if run < runs.len() || !tested.is_empty() => {
                refused.push(run)
            }
            result => tested.push(result?),
        }
    }
    let sized: Vec<SizedRun> = tested.iter().filter_map(|run| run.sized).collect();
    trial.machines = sized.last().map_or(trial.machines, |latest| latest.machines);
    let sizing = fleets.deadline.map(|deadline| {
        let (count, on_time) =
            (sized.len() + refused.len(), sized.iter().filter(|run| run.on_time));
        let claims: f64 = sized.iter().map(|run| run.claimed).sum();
        Sizing {
            deadline,
            claimed: (claims + deadline.service_level() * refused.len() as f64) / count as f64,
            on_time: Estimate::proportion(on_time.count() as u64, count as u64),
            machines: sized.iter().map(|run| run.machines as f64).sum::<f64>() / sized.len() as f64,
            planned: fleets.given.is_none(),
            refused,
        }
    });

    let share = |percentile: fn(Percentiles) -> f64| {
        let passes = |run: &&TestedRun| run.makespan > percentile(run.percentiles) * (1.0 + 1e-9);
        Estimate::proportion(tested.iter().filter(passes).count() as u64, tested.len() as u64)
    };
    let passed =
        Passed { p50: share(|at| at.p50), p90: share(|at| at.p90), p99: share(|at| at.p99) };
    let mean = |value: &dyn Fn(&TestedRun) -> f64| {
        tested.iter().map(value).sum::<f64>() / tested.len() as f64
    };
    let achieved = |(place, rule): (usize, Rule)| Achieved {
        rule,
        makespan: mean(&|run| run.by_rule[place]),
        excess: mean(&|run| (run.by_rule[place] / run.bound - 1.0).max(0.0)),
    };
    let rules = Rule::BUILT_IN.into_iter().enumerate().map(achieved);
    // Where the jobs have needs, only the queues were run.
    let rules = rules.filter(|rule| !rule.makespan.is_nan()).collect();
    Ok(Backtest { trial, passed, rules, sizing, runs: tested, seed: sampling.seed, warnings })
}

fn test(
    runs: &Runs,
    run: usize,
    trial: Trial,
    fleets: &Fleets,
    sampling: &Sampling,
) -> Result<TestedRun> {
    let (jobs, times): (Vec<usize>, Vec<f64>) = runs.times(run).iter().copied().unzip();
    let before = trial.window.map_or(0, |window| run - window)..run;
    let (needs, names) =
        (runs.needs(run), Vec::from_iter(jobs.iter().map(|&job| runs.names()[job].clone())));
    // A new batch may have more jobs than any that was forecast. Its jobs are alike in advance.
    let known = match trial.forecast {
        ForecastKind::New => Workload::drawn("const:1".parse()?, times.len().to_string().parse()?),
        _ => runs.forecast(before.clone()).workload(jobs.into_iter().map(Some))?,
    };
    let real = match trial.forecast {
        _ if needs.iter().all(|&needs| needs == Needs::ONE_SLOT) => known,
        ForecastKind::New => {
            Workload::recorded(vec![[1.0]; times.len()], 0.0)?.with_named_needs(&needs, &names)?
        }
        _ => known.with_named_needs(&needs, &names)?,
    };
    let real = fleets.problem_of(&real);
    let problem = match trial.forecast {
        ForecastKind::New => fleets.problem_of(&runs.new_batch(before)?),
        _ => real.clone(),
    };
    let (fleet, claim) = match &fleets.given {
        Some(fleet) => (fleet.clone(), None),
        None => {
            let plan = crate::plan(&problem, trial.rule, fleets.deadline, sampling, &())?;
            (plan.recommended.acquired, plan.recommended.on_time)
        }
    };
    let deadline = fleets.deadline.map(|deadline| deadline.time());

    // Only percentiles are wanted, which come from a plain sample.
    let effort = match sampling.effort {
        Effort::Replications(count) => Effort::Replications(count),
        _ => Effort::Replications(REPLICATIONS),
    };
    let (own, sampling) = (
        Policy::new(&problem, fleet.clone(), trial.rule)?,
        Sampling { effort, ..sampling.plain() },
    );
    let forecast = Simulation::new(&problem, [&own], sampling, deadline)
        .measure(crate::budget::Budget::new(&problem, &sampling), 0, &())?
        .0
        .remove(0)
        .choice;

    real.lack_of(&fleet).map_or(Ok(()), |lack| Err(Error::Infeasible(lack)))?;
    let (times, policy) =
        (Times::new(&times)?, |rule: Rule| Policy::new(&real, fleet.clone(), rule));
    let mut stage = SecondStage::new(&real, Budget::work(effort::search_work(&real, &sampling)));
    stage.reveal(times);
    let mut by_rule = [0.0; Rule::BUILT_IN.len()];
    for (makespan, rule) in by_rule.iter_mut().zip(Rule::BUILT_IN) {
        *makespan = policy(rule).map_or(f64::NAN, |policy| stage.outcome(&policy).makespan);
    }
    let Outcome { makespan, makespan_bound, .. } = stage.outcome(&policy(trial.rule)?);
    let floor = trial.startup + fleet.machines().makespan_floor(times.total(), times.longest());
    let sized = deadline.zip(claim.or(forecast.on_time)).map(|(deadline, claim)| SizedRun {
        machines: fleet.size(),
        claimed: claim.mean,
        on_time: ends_by(makespan, deadline, times.len()),
    });
    Ok(TestedRun {
        run: run + 1,
        percentiles: forecast.percentiles.expect("a plain sample has percentiles"),
        p10: forecast.makespans[forecast.makespans.len() / 10],
        makespan,
        sized,
        bound: if real.workload().has_needs() { makespan_bound } else { floor },
        by_rule,
    })
}
