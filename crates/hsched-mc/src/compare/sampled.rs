//! A comparison on sampled optimal schedules.

use hsched_core::{Error, Fleet, Problem, Result, Rule};
use hsched_exact::{Policy, fleets};

use super::{BUDGET, Figures, Loss, Method, has_variant};
use crate::estimate::Measured;
use crate::plan::{Entrants, curve, foreseen, mean_times_fleet};
use crate::select::{MOST_CATALOG_FLEETS, select};
use crate::simulation::Simulation;
use crate::{Information, Progress, Sampling, work};

/// The most jobs whose optimal schedules can be sampled: real-valued times, and finitely many.
const MOST_REAL_JOBS: f64 = 40.0;
const MOST_FINITE_JOBS: f64 = 100.0;
const MOST_PERIODS: usize = 100;
/// The solver's budget for one replication, which proves nearly all up to 30 jobs.
const SEARCH_WORK: u64 = 1_000_000;

fn has_too_many_fleets(problem: &Problem, sampling: &Sampling) -> Result<bool> {
    let ceiling = select(problem, Rule::Lpt, sampling, BUDGET / 50.0, &())?.ceiling();
    Ok(fleets::within(problem, ceiling, MOST_CATALOG_FLEETS).is_none())
}

fn check_size(problem: &Problem, sampling: &Sampling) -> Result<()> {
    let workload = problem.workload();
    let finite =
        workload.law().map_or(workload.records().is_some(), |(law, _)| law.outcomes().is_some());
    let most_jobs = if finite { MOST_FINITE_JOBS } else { MOST_REAL_JOBS };
    let why = if workload.expected_jobs() > most_jobs {
        format!("optimal schedules of such times can be proved for about {most_jobs} jobs")
    } else if problem.terms().periods > MOST_PERIODS {
        format!("it takes at most {MOST_PERIODS} periods")
    } else if problem.catalog().is_some() && has_too_many_fleets(problem, sampling)? {
        format!("bounds leave more than {MOST_CATALOG_FLEETS} fleets of the catalog")
    } else {
        return Ok(());
    };
    Err(too_large(&why))
}

fn too_large(why: &str) -> Error {
    Error::TooLarge(format!(
        "the problem is too large for compare: {why}; `hsched plan` takes any size and bounds the optimum"
    ))
}

pub(super) fn sampled(
    problem: &Problem,
    heuristic: &Fleet,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Figures> {
    check_size(problem, sampling)?;
    let search_work = sampling.search_work.unwrap_or(
        SEARCH_WORK.max(work::search_work(problem, sampling)) / problem.terms().periods as u64,
    );
    let sampling = Sampling { search_work: Some(search_work), ..*sampling };
    let field = select(problem, Rule::Optimal, &sampling, 2.0 * BUDGET, progress)?;
    if !field.is_exhaustive() {
        return Err(too_large("bounds leave more fleets than can be raced"));
    }
    let listed = Policy::new(problem, heuristic.clone(), Rule::List)?;
    let solved = Policy::new(problem, heuristic.clone(), Rule::Optimal)?;
    let mean_times = mean_times_fleet(problem, field.best(), &sampling, BUDGET / 8.0)?;
    let variant = has_variant(problem)
        .then(|| Policy::new(problem, crate::variant(problem, &sampling)?, Rule::List))
        .transpose()?;

    let mut entrants = Entrants::default();
    let [_, listed, solved, mean_times] =
        [field.best(), &listed, &solved, &mean_times].map(|policy| entrants.place(policy));
    let variant = variant.as_ref().map(|policy| entrants.place(policy));
    let rivals: Vec<usize> =
        field.rivals().into_iter().take(2).map(|rival| entrants.place(rival.0)).collect();
    let simulation = Simulation::new(problem, entrants.policies, sampling, None);
    let Measured { choices, extra_costs, .. } = Measured::new(&simulation, BUDGET, progress)?;
    let optimum = choices[0].clone();

    let known = choices.iter().filter(|choice| choice.rule == Rule::Optimal).cloned().collect();
    let least = optimum.cost_bound.unwrap_or(optimum.cost).mean;
    let tied = rivals.into_iter().find(|&place| extra_costs[place].low < 0.0);
    Ok(Figures {
        method: Method::Sampling,
        heuristic: choices[listed].clone(),
        curve: curve(&simulation, &optimum, heuristic, known, BUDGET / 3.0, progress)?,
        loss: Loss {
            first_stage: extra_costs[solved],
            second_stage: extra_costs[listed].plus(extra_costs[solved].negated()),
        },
        tied_with: tied.map(|place| choices[place].clone()),
        variant: variant.map(|place| choices[place].clone()),
        information: Information {
            mean_times: choices[mean_times].clone(),
            vss: extra_costs[mean_times],
            perfect: foreseen(
                problem,
                field.best(),
                &optimum,
                least,
                &sampling,
                BUDGET / 4.0,
                progress,
            ),
        },
        optimum,
    })
}
