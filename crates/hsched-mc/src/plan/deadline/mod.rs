//! The cheapest fleet that ends by a deadline with a given probability.

mod search;

use hsched_core::limits::MAX_VALUE;
use hsched_core::{Catalog, Error, Problem, Result, Rule};
use hsched_exact::Policy;
use serde::Serialize;

use self::search::Search;
use crate::simulation::Simulation;
use crate::{Choice, Effort, Progress, Sampling};

/// The highest service level that sampling is asked to confirm.
const HIGHEST_LEVEL: f64 = 0.9999;

/// The requirement to end by a time with at least some probability.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Deadline {
    time: f64,
    service_level: f64,
}

impl Deadline {
    /// Checks that the service level is above 0 and at most 1.
    pub fn new(time: f64, service_level: f64) -> Result<Self> {
        if !(service_level > 0.0 && service_level <= 1.0) {
            return Err(Error::Invalid(format!(
                "--service-level is a probability above 0 and at most 1, such as 0.95, not {service_level}"
            )));
        }
        Ok(Self { time, service_level })
    }

    /// The time by which the last job must end, start-up included.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The least probability of that.
    pub fn service_level(&self) -> f64 {
        self.service_level
    }
}

/// How the search for the cheapest punctual fleet ended.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DeadlineSearch {
    /// The requirement.
    #[serde(flatten)]
    pub requirement: Deadline,
    /// Whether every cheaper fleet was found to miss the requirement under the rule. It is false
    /// if one was too close to call, or if not all could be checked.
    pub cheapest: bool,
}

pub(super) struct Punctual {
    pub(super) policy: Policy,
    pub(super) search: DeadlineSearch,
    /// The settings that give the report as many replications as the search could take.
    pub(super) report_sampling: Sampling,
}

impl Punctual {
    /// A warning if the fresh streams contradict the search.
    pub(super) fn doubt(&self, choice: &Choice) -> Option<String> {
        let level = self.search.requirement.service_level;
        choice.on_time.filter(|chance| chance.mean < level).map(|chance| {
            format!("the fleet met the service level when it was chosen, but reached {:.4} on fresh samples; raise --replications", chance.mean)
        })
    }
}

pub(crate) fn check_deadline(problem: &Problem, time: f64) -> Result<()> {
    if !(time > 0.0 && time <= MAX_VALUE) {
        return Err(Error::Invalid(format!("--deadline must be a time above zero, not {time}")));
    }
    if problem.terms().periods > 1 || problem.terms().rent_cost.is_some() {
        return Err(Error::Unsupported("--deadline is not supported with --periods or --rent-cost, which price lateness; use --due with those".into()));
    }
    Ok(())
}

pub(super) fn cheapest(
    problem: &Problem,
    rule: Rule,
    deadline: Deadline,
    sampling: &Sampling,
    budget: f64,
    progress: &dyn Progress,
) -> Result<Punctual> {
    check_deadline(problem, deadline.time)?;
    let certain = problem.workload().is_certain();
    if deadline.service_level > HIGHEST_LEVEL && !certain {
        return Err(Error::Invalid(format!(
            "sampling cannot confirm a --service-level above {HIGHEST_LEVEL}; ask for that or less"
        )));
    }
    rule_out(problem, deadline)?;
    let mut search = Search::new(problem, rule, deadline, sampling, budget, progress);
    let (fleet, cheapest) = search.run()?;
    let policy = Policy::new(problem, fleet, rule)?;
    let effort = match sampling.effort {
        Effort::Auto | Effort::Replications(_) if !certain => Effort::Replications(
            search.most_replications(&Simulation::new(problem, [&policy], *sampling, None)),
        ),
        effort => effort,
    };
    Ok(Punctual {
        policy,
        search: DeadlineSearch { requirement: deadline, cheapest },
        report_sampling: Sampling { effort, ..*sampling },
    })
}

/// Refuses a deadline that start-up or the longest job breaks on any fleet.
fn rule_out(problem: &Problem, Deadline { time, service_level }: Deadline) -> Result<()> {
    let (startup, workload) = (problem.terms().startup, problem.workload());
    let speeds =
        problem.catalog().into_iter().flat_map(Catalog::machines).map(|machine| machine.speed());
    let fastest = speeds.reduce(f64::max).unwrap_or(1.0);
    let fits = 1.0 - workload.chance_of_longer((time - startup).max(0.0) * fastest * (1.0 + 1e-12));
    let why = if startup > time {
        format!("start-up alone takes {startup}")
    } else if fits >= service_level - 1e-12 {
        return Ok(());
    } else if workload.is_certain() {
        format!(
            "the longest job alone ends at {}; split that job or allow more time",
            (startup + workload.expected_longest() / fastest) as f32
        )
    } else {
        format!(
            "the longest job alone ends in time with probability {fits:.4}, below the service level of {service_level}; split the long jobs, allow more time or lower --service-level"
        )
    };
    Err(Error::Infeasible(format!("no fleet can meet the deadline of {time}: {why}")))
}
