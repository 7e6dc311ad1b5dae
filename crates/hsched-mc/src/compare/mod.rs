//! The paper's heuristic beside the optimum.

mod enumerated;
mod proofs;
mod sampled;

use hsched_core::{Error, Fleet, Problem, Result, Rule, acquire, guarantee};
use hsched_exact::{AnyRule, Enumeration, Policy, fleets};
use serde::Serialize;

use self::enumerated::enumerated;
use self::sampled::sampled;
use crate::budget::Budget;
use crate::simulation::summaries;
use crate::{Choice, Estimate, Information, Limits, Progress, Sampling, warnings, work};

const MOST_JOBS_IN_A_ROW: usize = 16;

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
    /// The paper's first stage with list scheduling, or the stages given to [`compare_own`].
    pub heuristic: Choice,
    /// The best fleet with optimal schedules. If its `proved` is below 1, its true cost lies
    /// between its `cost_bound` and its `cost`. Over several periods it is the best under that policy.
    pub optimum: Choice,
    /// 95% limits on the optimal expected cost, if a schedule was not proved or a fleet not ruled out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum_limits: Option<Limits>,
    /// m^LB or M^LB.
    pub relaxation: Relaxation,
    /// The heuristic's expected cost over the optimum's.
    pub ratio: f64,
    /// 95% limits on that ratio, which allow for schedules and fleets that are not settled. Both
    /// equal it where it is exact.
    pub ratio_interval: Limits,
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
    #[serde(skip)]
    #[cfg_attr(not(feature = "request"), expect(dead_code, reason = "only the text reads it"))]
    pub(crate) is_the_papers: bool,
}

/// The fleet that minimises the relaxation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Relaxation {
    /// The number of machines.
    pub machines: usize,
    /// Their catalog names; empty for identical machines.
    pub fleet: Vec<String>,
    /// The relaxed cost, which is below the optimum unless the law of P had to be approximated,
    /// or machines are rented over several periods.
    pub value: f64,
}

/// The heuristic's cost above the optimum, by stage.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// From the choice of fleet: the heuristic's fleet less the best, both with optimal schedules.
    pub first_stage: Estimate,
    /// From the heuristic's rule in place of optimal schedules, on the heuristic's fleet.
    pub second_stage: Estimate,
}

/// What differs between the two methods.
struct Figures {
    method: Method,
    limits: Option<Limits>,
    /// How far below and above its estimate the ratio may be.
    ratio_error: [f64; 2],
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
/// A finite law with few scenarios is enumerated. Otherwise optimal schedules are sampled, and each
/// is searched for as long as its bracket matters beside the sampling error; the result then has
/// limits on the optimum. With few jobs, about a second more goes to proofs, unless
/// [`Sampling::search_work`] sets the length of a search.
pub fn compare(
    problem: &Problem,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Comparison> {
    compare_own(problem, None, None, sampling, progress)
}

/// As [`compare`], with your own `fleet`, `rule` or both in place of the paper's two stages.
pub fn compare_own(
    problem: &Problem,
    fleet: Option<&Fleet>,
    rule: Option<Rule>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Comparison> {
    compare_under(problem, (fleet, rule.map(AnyRule::from).as_ref()), sampling, progress)
}

pub(crate) fn compare_under(
    problem: &Problem,
    (fleet, rule): (Option<&Fleet>, Option<&AnyRule>),
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Comparison> {
    sampling.check()?;
    check(problem)?;
    let is_the_papers = fleet.is_none() && rule.is_none();
    let fleet = fleet.cloned().map_or_else(|| acquire::heuristic(problem), Ok)?;
    let heuristic = Policy::under(problem, fleet, rule.unwrap_or(&Rule::List.into()))?;
    // Many real-valued jobs are seldom proved, which enumeration would find out only slowly.
    let is_hard =
        problem.workload().table().is_some() && problem.workload().most_jobs() > MOST_JOBS_IN_A_ROW;
    let all = if is_hard { Err(Error::TooLarge(String::new())) } else { Enumeration::new(problem) };
    let figures = all.and_then(|all| enumerated(problem, all, &heuristic, sampling, progress));
    heuristic.scheduler().verdict()?;
    let figures = match figures {
        Err(Error::TooLarge(_)) => sampled(problem, &heuristic, sampling, progress)?,
        result => result?,
    };
    let relaxed = fleets::relaxed_optimum(problem)?;
    let Figures {
        method,
        limits,
        ratio_error: [below, above],
        heuristic,
        optimum,
        curve,
        loss,
        tied_with,
        variant,
        information,
    } = figures;
    let is_equal = heuristic.cost.mean == optimum.cost.mean;
    let ratio = if is_equal { 1.0 } else { heuristic.cost.mean / optimum.cost.mean };
    Ok(Comparison {
        relaxation: Relaxation {
            machines: relaxed.size(),
            fleet: problem.names(&relaxed),
            value: acquire::relaxed_cost(problem, &relaxed),
        },
        ratio,
        ratio_interval: Limits {
            low: (ratio - below).max(ratio.min(1.0)),
            high: (ratio + above).max(1.0),
        },
        guarantee: guarantee::ratio(problem).filter(|_| is_the_papers),
        is_the_papers,
        warnings: warnings::about_choosing(problem, &optimum),
        method,
        heuristic,
        optimum,
        optimum_limits: limits,
        curve,
        loss,
        tied_with,
        variant,
        information,
    })
}

/// Refuses what [`compare`] would refuse before any work.
pub(crate) fn check(problem: &Problem) -> Result<()> {
    if problem.workload().has_needs() {
        return Err(Error::Unsupported("compare is for the paper's model, in which a job takes one slot; leave the jobs' needs out".into()));
    }
    if problem.prices().is_some() {
        return Err(Error::Unsupported(
            "compare is for the paper's model, which has no price lists, slots or billing; use `hsched plan`".into(),
        ));
    }
    AnyRule::from(Rule::Optimal).check(problem).map_err(|_| {
        Error::Unsupported(
            "compare does not support --periods on a catalog; use `hsched plan --rule lpt`".into(),
        )
    })?;
    acquire::heuristic(problem).map(drop)
}

fn has_variant(problem: &Problem) -> bool {
    problem.catalog().is_none()
        && problem.terms().rent_cost.is_none()
        && problem.terms().periods == 1
}

/// The fleet of the paper's variant, which minimises cm + E max{p_max, P/m}, with that mean taken
/// over sampled scenarios. They come from other streams than those of an estimate with this seed.
pub fn variant(problem: &Problem, sampling: &Sampling) -> Result<Fleet> {
    let budget = Budget::new(problem, sampling).worth(0.0);
    let count =
        sampling.all(problem).unwrap_or(work::affordable(budget, work::draw(problem), 64, 1 << 15));
    let scenarios = summaries(sampling.for_choosing().scenarios(problem).first_period(), 0..count);
    let summary = |one: &crate::Sample| (one.origin.weight, one.total_work, one.longest);
    acquire::variant(problem, &scenarios.iter().map(summary).collect::<Vec<_>>())
}
