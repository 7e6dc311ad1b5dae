//! The paper's heuristic beside the optimum.

use hsched_core::{Error, Fleet, Problem, Result, Rule, acquire, guarantee};
use hsched_exact::{Enumeration, Policy, fleets};
use serde::Serialize;

use crate::estimate::Measured;
use crate::plan::{Entrants, curve, foreseen, mean_times_fleet};
use crate::select::{MOST_CATALOG_FLEETS, Screen, select};
use crate::simulation::Simulation;
use crate::{Choice, Estimate, Foreseen, Information, Progress, Sampling, warnings, work};

/// The most jobs whose optimal schedules can be sampled: real-valued times, and finitely many.
const MOST_REAL_JOBS: f64 = 40.0;
const MOST_FINITE_JOBS: f64 = 100.0;
const MOST_PERIODS: usize = 100;
/// The sizes that an enumerated curve shows even where a bound rules them out.
const FULL_CURVE: usize = 32;
const SEARCH_WORK: u64 = 1_000_000;
/// The modelled work of choosing, and of the report.
const BUDGET: f64 = 3e9;

/// How the figures of a [`Comparison`] were obtained.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Over every scenario, so they are exact.
    Enumeration,
    /// On common random numbers, so they have intervals.
    Sampling,
}

/// The result of [`compare`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// How the figures were obtained.
    pub method: Method,
    /// The paper's first stage with list scheduling.
    pub heuristic: Choice,
    /// The best fleet with optimal schedules. If its `proved` is below 1, its true cost lies
    /// between its `cost_bound` and its `cost`. Over several periods it is the best under that policy.
    pub optimum: Choice,
    /// m^LB or M^LB.
    pub relaxation: Relaxation,
    /// The heuristic's expected cost over the optimum's.
    pub ratio: f64,
    /// The bound of Theorem 1 or 5 on that ratio, where one applies.
    pub guarantee: Option<f64>,
    /// Fleets with optimal schedules, one for each size, smallest first.
    pub curve: Vec<Choice>,
    /// What each stage of the heuristic loses.
    pub loss: Loss,
    /// A fleet that sampling could not tell from the optimum.
    pub tied_with: Option<Choice>,
    /// On identical machines in one period without rent, the paper's variant with list scheduling.
    pub variant: Option<Choice>,
    /// What planning for uncertainty is worth.
    pub information: Information,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// The fleet that minimises the relaxation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Relaxation {
    /// The number of machines.
    pub machines: usize,
    /// Their catalog names; empty for identical machines.
    pub fleet: Vec<String>,
    /// The relaxed cost, which is below the optimum unless the law of P had to be approximated.
    pub value: f64,
}

/// The heuristic's cost above the optimum, by stage.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// From the choice of fleet: the heuristic's fleet less the best, both with optimal schedules.
    pub first_stage: Estimate,
    /// From list scheduling in place of optimal schedules, on the heuristic's fleet.
    pub second_stage: Estimate,
}

/// What differs between the two methods.
struct Figures {
    method: Method,
    heuristic: Choice,
    optimum: Choice,
    curve: Vec<Choice>,
    loss: Loss,
    tied_with: Option<Choice>,
    variant: Option<Choice>,
    information: Information,
}

/// Solves a small problem exactly and sets the paper's heuristic beside it.
///
/// A finite law with few scenarios is enumerated; otherwise optimal schedules are sampled. A problem
/// too large for either gives [`Error::TooLarge`], and [`plan`](crate::plan) is the way on.
pub fn compare(
    problem: &Problem,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Comparison> {
    sampling.check()?;
    problem.check_rule(Rule::Optimal).map_err(|_| {
        Error::Unsupported(
            "compare does not support --periods on a catalog; use `hsched plan --rule lpt`".into(),
        )
    })?;
    let heuristic = acquire::heuristic(problem)?;
    let figures = match Enumeration::new(problem)
        .and_then(|all| enumerated(problem, all, &heuristic, sampling))
    {
        Err(Error::TooLarge(_)) => sampled(problem, &heuristic, sampling, progress)?,
        result => result?,
    };
    let relaxed = fleets::relaxed_optimum(problem)?;
    let Figures { method, heuristic, optimum, curve, loss, tied_with, variant, information } =
        figures;
    Ok(Comparison {
        relaxation: Relaxation {
            machines: relaxed.size(),
            fleet: problem.names(&relaxed),
            value: acquire::relaxed_cost(problem, &relaxed),
        },
        ratio: if heuristic.cost.mean == optimum.cost.mean {
            1.0
        } else {
            heuristic.cost.mean / optimum.cost.mean
        },
        guarantee: guarantee::ratio(problem),
        warnings: warnings::about_choosing(problem, &optimum),
        method,
        heuristic,
        optimum,
        curve,
        loss,
        tied_with,
        variant,
        information,
    })
}

fn has_variant(problem: &Problem) -> bool {
    problem.catalog().is_none()
        && problem.terms().rent_cost.is_none()
        && problem.terms().periods == 1
}

fn enumerated(
    problem: &Problem,
    all: Enumeration,
    heuristic: &Fleet,
    sampling: &Sampling,
) -> Result<Figures> {
    let choice = |fleet: &Fleet, rule| {
        Ok(Choice::enumerated(problem, fleet, rule, all.expected(fleet, rule)?))
    };
    let listed: Choice = choice(heuristic, Rule::List)?;
    let ranked = all.ranked_fleets()?;
    let mut curve: Vec<Choice> = ranked
        .iter()
        .map(|(fleet, expected)| Choice::enumerated(problem, fleet, Rule::Optimal, *expected))
        .collect();
    let optimum = curve[0].clone();
    let solved = |fleet: &Fleet| {
        curve
            .iter()
            .find(|point| point.acquired == *fleet)
            .cloned()
            .map_or_else(|| choice(fleet, Rule::Optimal), Ok)
    };
    let heuristic_solved = solved(heuristic)?;
    let best = Policy::new(problem, optimum.acquired.clone(), Rule::Optimal)?;
    let mean_times = solved(mean_times_fleet(problem, &best, sampling, BUDGET)?.fleet())?;

    let above = |more: f64, less: f64| {
        Estimate::exact(if more - less > 1e-12 * more { more - less } else { 0.0 })
    };
    let loss = Loss {
        first_stage: above(heuristic_solved.cost.mean, optimum.cost.mean),
        second_stage: above(listed.cost.mean, heuristic_solved.cost.mean),
    };
    let least = optimum.cost.mean;
    let (low, high) = if problem.workload().is_certain() {
        (least, least)
    } else {
        all.with_foresight(best.fleet())?
    };
    let perfect = Foreseen::new(optimum.cost, above(least, high), above(least, low));
    let information =
        Information { vss: above(mean_times.cost.mean, optimum.cost.mean), mean_times, perfect };
    let variant = has_variant(problem).then(|| choice(&all.variant()?, Rule::List)).transpose()?;

    curve.push(heuristic_solved);
    let sizes = problem.most_useful_machines().min(FULL_CURVE);
    if problem.catalog().is_none() && all.affords(sizes) {
        let missing: Vec<usize> =
            (1..=sizes).filter(|&size| curve.iter().all(|point| point.machines != size)).collect();
        // A size that a bound has ruled out may go unproved without harm to the optimum.
        curve.extend(
            missing
                .into_iter()
                .filter_map(|size| choice(&problem.fleet_of(size).ok()?, Rule::Optimal).ok()),
        );
    }
    curve.sort_by_key(|point| point.machines);
    curve.dedup_by_key(|point| point.machines);
    Ok(Figures {
        method: Method::Enumeration,
        heuristic: listed,
        optimum,
        curve,
        loss,
        tied_with: None,
        variant,
        information,
    })
}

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

fn sampled(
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

/// The fleet of the paper's variant, which minimises cm + E max{p_max, P/m}, with that mean taken
/// over sampled scenarios. They come from other streams than those of an estimate with this seed.
pub fn variant(problem: &Problem, sampling: &Sampling) -> Result<Fleet> {
    let replications = work::affordable(work::allowance(problem), work::draw(problem), 64, 1 << 15);
    Screen::new(problem, crate::stream::selection_seed(sampling.seed), replications).variant()
}
