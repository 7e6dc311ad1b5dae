//! Which machines to get, what they cost, and how far that can be from the optimum.

mod bottleneck;
mod gap;
mod retry;

use hsched_core::{Problem, Result, Rule, acquire, guarantee};
use hsched_exact::{Policy, TOLERANCE};
use serde::Serialize;

pub use self::bottleneck::Bottleneck;
pub use self::gap::GapParts;
use self::gap::gap;
use self::retry::Attempt;
use crate::select::{self, Baseline, Punctual, Selection};
use crate::simulation::{Measurements, Simulation, distinct};
use crate::{
    Choice, Deadline, DeadlineSearch, Effort, Estimate, Information, Progress, Sampling, warnings,
    work,
};

/// How the budget is shared: choosing, the report, the curve, and each value of information.
const SELECT_SHARE: f64 = 0.4;
const REPORT_SHARE: f64 = 0.45;
const CURVE_SHARE: f64 = 0.15;
const INFORMATION_SHARE: f64 = 0.08;
/// An interval whose half-width is above this share of the cost gets a warning.
const WIDE_INTERVAL: f64 = 0.1;
/// Past this many jobs in a replication, or this share of the budget for one replication of the
/// report, the value of information is left out.
const MOST_JOBS_FOR_INFORMATION: f64 = 1e6;
const MOST_WORK_FOR_INFORMATION: f64 = 0.05;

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
    /// What the gap is made of.
    pub gap_parts: GapParts,
    /// The gap against the best fleet under the same rule, so without what the rule itself loses
    /// to schedules that know every time in advance.
    pub rule_gap: f64,
    /// From a price list that allows a mix: the best fleet of a single type that was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_type: Option<Choice>,
    /// For a forecast: the recommended fleet with a fixed split, and with a shared queue.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queue: Option<QueueGain>,
    /// Fleets of other sizes under the same rule, smallest first.
    pub curve: Vec<Choice>,
    /// What keeps the makespan from being shorter.
    pub limited_by: Bottleneck,
    /// What planning for uncertainty is worth; `None` with a deadline or a price list, or if one
    /// run is very long.
    pub information: Option<Information>,
    /// The requirement and how the search for it ended, if there is a deadline.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DeadlineSearch>,
    /// The seed that was used.
    pub seed: u64,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
}

/// What a shared queue gains over a fixed split, on one fleet.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct QueueGain {
    /// Under [`Rule::Static`].
    pub split: Choice,
    /// Under [`Rule::Lept`].
    pub queue: Choice,
    /// The split's expected cost less the queue's.
    pub saving: Estimate,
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
    check(problem, rule, deadline)?;
    let with = |attempt: &Attempt| {
        let (baseline, sampling) = (select::baseline(problem)?, &attempt.sampling);
        let budget = budget(problem, &baseline, rule, sampling);
        let planning =
            Planning { problem, rule, deadline, sampling, attempt, baseline, budget, progress };

        let chosen = planning.choose()?;
        let report = planning.report(&chosen);
        let fresh = planning.measure(&report, &chosen)?;
        let optimum = planning.limits_on_optimum(&chosen, &fresh);
        planning.explain(&chosen, &report, &fresh, optimum)
    };
    let attempt = Attempt::first(*sampling);
    let first = with(&attempt)?;
    attempt.next(problem, &first).map_or(Ok(first), |second| with(&second))
}

/// Refuses what [`plan`] would refuse before any sampling.
pub(crate) fn check(problem: &Problem, rule: Rule, deadline: Option<Deadline>) -> Result<()> {
    problem.check_rule(rule)?;
    match deadline {
        Some(deadline) => select::check_deadline(problem, deadline.time()),
        // If nothing weighs against more machines, the heuristic's refusal says so.
        None => acquire::heuristic(problem).map(drop),
    }
}

/// The default budget, raised so that choosing keeps pace with a larger effort.
fn budget(problem: &Problem, baseline: &Baseline, rule: Rule, sampling: &Sampling) -> f64 {
    let default = work::plan_budget(problem);
    match sampling.effort {
        Effort::Replications(count) => default
            .max(4.0 * count as f64 * work::schedule(problem, &baseline.fleet, rule, sampling))
            .min(100.0 * default),
        Effort::Precision(share) => default * (1e-3 / share).clamp(1.0, 30.0),
        Effort::Auto => default,
    }
}

struct Planning<'a> {
    problem: &'a Problem,
    rule: Rule,
    deadline: Option<Deadline>,
    sampling: &'a Sampling,
    baseline: Baseline,
    budget: f64,
    attempt: &'a Attempt,
    progress: &'a dyn Progress,
}

/// The policies of a plan, all chosen on other streams than those that measure them.
struct Chosen<'a> {
    /// The search for the least expected cost.
    selection: Selection<'a>,
    punctual: Option<Punctual>,
    heuristic: Policy,
    mean_times: Option<Policy>,
    /// The recommended fleet with a fixed split, and with a queue.
    split_and_queue: Option<[Policy; 2]>,
}

impl Chosen<'_> {
    fn recommended(&self) -> &Policy {
        self.punctual.as_ref().map_or(self.selection.best(), |punctual| &punctual.policy)
    }
}

impl<'a> Planning<'a> {
    /// Step 1: discard fleets by their floors, and race the rest.
    fn choose(&self) -> Result<Chosen<'a>> {
        let Self { problem, rule, sampling, budget, progress, .. } = *self;
        let cheapest = |deadline| {
            select::cheapest_punctual(problem, rule, deadline, sampling, budget, progress)
        };
        let punctual = self.deadline.map(cheapest).transpose()?;
        let informs = self.deadline.is_none()
            && problem.prices().is_none()
            && work::jobs(problem) <= MOST_JOBS_FOR_INFORMATION;
        let on_means = match informs {
            true => select::mean_times_fleet(problem, rule, sampling, INFORMATION_SHARE * budget)?,
            false => None,
        };
        let budget = SELECT_SHARE * self.attempt.choosing * budget;
        let selection =
            select::select(problem, rule, on_means.as_ref(), sampling, budget, progress)?;
        let mean_times = informs.then(|| on_means.unwrap_or_else(|| selection.best().clone()));
        let heuristic = Policy::new(problem, self.baseline.fleet.clone(), Rule::List)?;
        let mut chosen =
            Chosen { selection, punctual, heuristic, mean_times, split_and_queue: None };
        if problem.workload().forecast_runs().is_some() && problem.check_rule(Rule::Static).is_ok()
        {
            let under = |rule| Policy::new(problem, chosen.recommended().fleet().clone(), rule);
            chosen.split_and_queue = Some([under(Rule::Static)?, under(Rule::Lept)?]);
        }
        Ok(chosen)
    }

    /// The best fleet of a single type, where a mix is allowed.
    fn one_type<'b>(&self, chosen: &'b Chosen) -> Option<&'b Policy> {
        let best = match &chosen.punctual {
            Some(punctual) => punctual.one_type.as_ref(),
            None => chosen.selection.best_of_one_type(),
        };
        best.filter(|_| self.problem.prices().is_some_and(|list| list.allows_a_mix()))
    }

    /// The recommended policy, those that it is set beside, and its closest rivals.
    fn report<'b>(&self, chosen: &'b Chosen) -> Simulation<'b>
    where
        'a: 'b,
    {
        let rivals = chosen.selection.rivals().filter(|rival| !rival.is_surely_worse);
        let policies = [chosen.recommended(), chosen.selection.best(), &chosen.heuristic]
            .into_iter()
            .chain(&chosen.mean_times)
            .chain(self.one_type(chosen))
            .chain(chosen.split_and_queue.iter().flatten())
            .chain(rivals.take(2).map(|rival| rival.policy));
        let deadline = self.deadline.map(|deadline| deadline.time());
        Simulation::new(self.problem, distinct(policies), *self.sampling, deadline)
    }

    /// Step 2: measure them on fresh streams.
    fn measure<'b>(&self, report: &Simulation<'b>, chosen: &Chosen) -> Result<Measurements<'b>> {
        let plain = chosen.punctual.as_ref().map_or(0, |punctual| punctual.plain_replications);
        let fewest = (plain as f64 / report.scenarios().sampler.plain_share()) as u64;
        let mut fresh = report.measure(
            REPORT_SHARE * self.attempt.measuring * self.budget,
            fewest,
            self.progress,
        )?;
        for measurement in &mut fresh.0 {
            // A sample can fall below what is proved.
            let floor = guarantee::cost_floor(self.problem, measurement.policy.fleet());
            let cost = measurement.choice.cost;
            if cost.mean < floor && !self.problem.workload().is_certain() {
                measurement.choice.move_cost_to(cost.at_least(floor), self.problem);
            }
        }
        Ok(fresh)
    }

    /// Step 3: bound the optimum, from below by the floors and margins of all fleets.
    fn limits_on_optimum(&self, chosen: &Chosen, fresh: &Measurements) -> Limits {
        let cost = |policy: &Policy| fresh.of(policy).choice.cost;
        let (best, recommended) = (cost(chosen.selection.best()), cost(chosen.recommended()));
        let high = best.high.min(recommended.high);
        let low = chosen.selection.optimum_limit(fresh).min(best.mean).min(recommended.mean);
        Limits { low: self.closed(low, high), high }
    }

    /// A lower limit on the cost of the best fleet under the plan's own rule.
    fn limit_under_the_rule(&self, chosen: &Chosen, fresh: &Measurements, optimum: Limits) -> f64 {
        if self.rule == Rule::Optimal {
            return optimum.low;
        }
        let cost = |policy: &Policy| fresh.of(policy).choice.cost.mean;
        let least = cost(chosen.selection.best()).min(cost(chosen.recommended()));
        self.closed(chosen.selection.rule_limit(fresh).min(least), least).max(optimum.low)
    }

    /// A lower limit, raised to `high` if the times are certain and only the solver's tolerance
    /// is between them. A sample proves nothing, however close the two come.
    fn closed(&self, low: f64, high: f64) -> f64 {
        let is_proved =
            self.problem.workload().is_certain() && low >= high * (1.0 - 2.0 * TOLERANCE);
        if is_proved { high } else { low }
    }

    /// Step 4: set the answer beside other sizes, and say what limits it and what to doubt.
    fn explain(
        &self,
        chosen: &Chosen,
        report: &Simulation,
        fresh: &Measurements,
        optimum: Limits,
    ) -> Result<Plan> {
        let Self { problem, budget, progress, .. } = *self;
        let recommended = &fresh.of(chosen.recommended()).choice;
        let (paper, known) = (&self.baseline.fleet, fresh.choices_under(self.rule));
        let is_affordable = report.work() <= MOST_WORK_FOR_INFORMATION * budget;
        let information = chosen.mean_times.as_ref().filter(|_| is_affordable).map(|mean_times| {
            let (policy, budget) = (chosen.recommended(), INFORMATION_SHARE * budget);
            let perfect = select::foreseen(
                problem,
                policy,
                recommended,
                optimum.low,
                self.sampling,
                budget,
                progress,
            );
            let mean_times = fresh.of(mean_times);
            Information {
                mean_times: mean_times.choice.clone(),
                vss: mean_times.extra_cost,
                perfect,
            }
        });
        let queue = chosen.split_and_queue.as_ref().map(|policies| {
            let [split, queue] = policies.each_ref().map(|policy| fresh.of(policy));
            let saving = split.extra_cost.plus(queue.extra_cost.negated());
            QueueGain { split: split.choice.clone(), queue: queue.choice.clone(), saving }
        });
        Ok(Plan {
            recommended: recommended.clone(),
            heuristic: fresh.of(&chosen.heuristic).choice.clone(),
            guarantee: guarantee::ratio(problem),
            optimum,
            gap: gap(recommended.cost, optimum.low),
            gap_parts: GapParts::new(
                recommended.cost,
                fresh.of(chosen.recommended()).bound,
                optimum.low,
            ),
            rule_gap: gap(recommended.cost, self.limit_under_the_rule(chosen, fresh, optimum)),
            one_type: self.one_type(chosen).map(|policy| fresh.of(policy).choice.clone()),
            queue,
            curve: select::curve(
                report,
                recommended,
                paper,
                known,
                CURVE_SHARE * budget,
                progress,
            )?,
            limited_by: Bottleneck::of(problem, recommended, self.deadline.is_some()),
            information,
            deadline: chosen.punctual.as_ref().map(|punctual| punctual.search),
            seed: self.sampling.seed,
            warnings: self.warnings(chosen, recommended),
        })
    }

    fn warnings(&self, chosen: &Chosen, recommended: &Choice) -> Vec<String> {
        let mut warnings = warnings::about_choosing(self.problem, recommended);
        if self.baseline.is_cut_short {
            warnings.push("at this price the paper's heuristic never stops adding machines, so it is shown with one for every job".into());
        }
        warnings.extend(chosen.punctual.as_ref().and_then(|punctual| punctual.doubt(recommended)));
        let cost = recommended.cost;
        if cost.half_width() > WIDE_INTERVAL * cost.mean && cost.mean > 0.0 {
            warnings.push("the cost is known only roughly, so another fleet may well be better; raise --replications".into());
        }
        warnings
    }
}
