//! Which machines to get, what they cost, and how far that can be from the optimum.

mod bottleneck;
mod curve;
mod deadline;
mod information;

use hsched_core::{Problem, Result, Rule, acquire, guarantee};
use hsched_exact::{Policy, TOLERANCE};
use serde::Serialize;

pub use self::bottleneck::Bottleneck;
pub(crate) use self::curve::curve;
pub(crate) use self::deadline::check_deadline;
pub use self::deadline::{Deadline, DeadlineSearch};
pub use self::information::{Foreseen, Information};
pub(crate) use self::information::{foreseen, mean_times_fleet};
use crate::estimate::Measured;
use crate::select::select;
use crate::simulation::Simulation;
use crate::{Choice, Effort, Progress, Sampling, warnings, work};

/// How the allowance is shared: choosing, the report, the curve, and each value of information.
const SELECT_SHARE: f64 = 0.4;
const REPORT_SHARE: f64 = 0.45;
const CURVE_SHARE: f64 = 0.15;
const INFORMATION_SHARE: f64 = 0.08;
/// An interval whose half-width is above this share of the cost gets a warning.
const WIDE_INTERVAL: f64 = 0.1;
/// Past this many jobs in a replication, the value of information is left out.
const MOST_JOBS_FOR_INFORMATION: f64 = 1e6;

/// The result of [`plan`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The fleet to get, measured on other streams than those that chose it.
    pub recommended: Choice,
    /// The paper's first stage with list scheduling.
    pub heuristic: Choice,
    /// The bound of Theorem 1 or 5 on the heuristic's ratio, where one applies.
    pub guarantee: Option<f64>,
    /// 95% limits on the optimal expected cost over every fleet, with optimal schedules and no
    /// deadline. Over several periods they are limits on the best fleet under the rule.
    pub optimum: Limits,
    /// `recommended.cost.high / optimum.low − 1`: how far from the optimum the plan can be.
    pub gap: f64,
    /// Fleets of other sizes under the same rule, smallest first.
    pub curve: Vec<Choice>,
    /// What keeps the makespan from being shorter.
    pub limited_by: Bottleneck,
    /// What planning for uncertainty is worth; `None` with a deadline or past a million jobs.
    pub information: Option<Information>,
    /// The requirement and how the search for it ended, if there is a deadline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DeadlineSearch>,
    /// The seed that was used.
    pub seed: u64,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// Limits on a value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// The lower limit.
    pub low: f64,
    /// The upper limit.
    pub high: f64,
}

/// Recommends the fleet with the least expected cost under `rule` or, with a `deadline`, the
/// fleet with the lowest price that meets it.
///
/// Fleets are discarded by proven bounds, the rest are raced on common random numbers, and the
/// winner is measured on fresh streams. If no fleet meets the deadline, the error is
/// [`Infeasible`](hsched_core::Error::Infeasible) and says why.
pub fn plan(
    problem: &Problem,
    rule: Rule,
    deadline: Option<Deadline>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Plan> {
    sampling.check()?;
    problem.check_rule(rule)?;
    let heuristic = Policy::new(problem, acquire::heuristic(problem)?, Rule::List)?;
    let allowance = allowance(problem, &heuristic, rule, sampling);
    let punctual = deadline
        .map(|deadline| deadline::cheapest(problem, rule, deadline, sampling, allowance, progress))
        .transpose()?;
    let field = select(problem, rule, sampling, SELECT_SHARE * allowance, progress)?;
    let recommended = punctual.as_ref().map_or(field.best(), |found| &found.policy);

    let informs = deadline.is_none() && work::jobs(problem) <= MOST_JOBS_FOR_INFORMATION;
    let mean_times = informs
        .then(|| mean_times_fleet(problem, field.best(), sampling, INFORMATION_SHARE * allowance))
        .transpose()?;
    let close_rivals =
        field.rivals().into_iter().filter(|rival| !rival.1).take(2).map(|rival| rival.0);
    let mut entrants = Entrants::default();
    let [_, best_place, heuristic_place] =
        [recommended, field.best(), &heuristic].map(|policy| entrants.place(policy));
    let mean_times_place = mean_times.as_ref().map(|policy| entrants.place(policy));
    close_rivals.for_each(|policy| _ = entrants.place(policy));

    let report_sampling = punctual.as_ref().map_or(*sampling, |found| found.report_sampling);
    let simulation = Simulation::new(
        problem,
        entrants.policies,
        report_sampling,
        deadline.map(|deadline| deadline.time()),
    );
    let Measured { choices, extra_costs, bounds } =
        Measured::new(&simulation, REPORT_SHARE * allowance, progress)?;
    let choice = &choices[0];

    let of_rule = || {
        [best_place]
            .into_iter()
            .chain(0..choices.len())
            .filter(|&place| choices[place].rule == rule)
    };
    let measured: Vec<_> =
        of_rule().map(|place| (&choices[place].acquired, bounds[place].low)).collect();
    let optimum =
        limits(field.optimum_limit(&measured), choices[best_place].cost.high.min(choice.cost.high));
    let information = mean_times_place.map(|place| Information {
        mean_times: choices[place].clone(),
        vss: extra_costs[place],
        perfect: foreseen(
            problem,
            recommended,
            choice,
            optimum.low,
            sampling,
            INFORMATION_SHARE * allowance,
            progress,
        ),
    });
    let known = of_rule().map(|place| choices[place].clone()).collect();
    let mut warnings = warnings::about_choosing(problem, choice);
    warnings.extend(punctual.as_ref().and_then(|found| found.doubt(choice)));
    if choice.cost.half_width() > WIDE_INTERVAL * choice.cost.mean && choice.cost.mean > 0.0 {
        warnings.push("the cost is known only roughly, so another fleet may well be better; raise --replications".into());
    }
    Ok(Plan {
        curve: curve(
            &simulation,
            choice,
            heuristic.fleet(),
            known,
            CURVE_SHARE * allowance,
            progress,
        )?,
        heuristic: choices[heuristic_place].clone(),
        guarantee: guarantee::ratio(problem),
        optimum,
        gap: if choice.cost.high <= optimum.low {
            0.0
        } else {
            choice.cost.high / optimum.low - 1.0
        },
        limited_by: Bottleneck::of(problem, choice, deadline.is_some()),
        recommended: choice.clone(),
        information,
        deadline: punctual.as_ref().map(|found| found.search),
        seed: sampling.seed,
        warnings,
    })
}

/// The default allowance, raised so that choosing keeps pace with a larger effort.
fn allowance(problem: &Problem, heuristic: &Policy, rule: Rule, sampling: &Sampling) -> f64 {
    let default = work::allowance(problem);
    match sampling.effort {
        Effort::Replications(count) => default
            .max(4.0 * count as f64 * work::schedule(problem, heuristic.fleet(), rule, sampling))
            .min(100.0 * default),
        Effort::Precision(share) => default * (1e-3 / share).clamp(1.0, 30.0),
        Effort::Auto => default,
    }
}

/// Limits on the optimum, closed if they differ by no more than the solver's tolerance.
fn limits(low: f64, high: f64) -> Limits {
    Limits { low: if low >= high * (1.0 - 2.0 * TOLERANCE) { high } else { low }, high }
}

/// Policies to measure together, each once.
#[derive(Default)]
pub(crate) struct Entrants<'a> {
    pub(crate) policies: Vec<&'a Policy>,
}

impl<'a> Entrants<'a> {
    /// The policy's place, after adding it if it is new.
    pub(crate) fn place(&mut self, policy: &'a Policy) -> usize {
        let same =
            |other: &&Policy| (other.fleet(), other.rule()) == (policy.fleet(), policy.rule());
        self.policies.iter().position(same).unwrap_or_else(|| {
            self.policies.push(policy);
            self.policies.len() - 1
        })
    }
}
