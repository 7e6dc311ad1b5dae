//! Which machines to get, what they cost, and how far that can be from the optimum.

mod bottleneck;
mod gap;

use hsched_core::limits::MAX_MACHINES;
use hsched_core::{Error, Fleet, Problem, Result, Rule, acquire, guarantee};
use hsched_exact::{AnyRule, Policy, TOLERANCE};
use serde::Serialize;

pub use self::bottleneck::Bottleneck;
pub use self::gap::GapParts;
use self::gap::gap;
use crate::budget::Budget;
use crate::select::{self, FleetSearch, Goal, Space};
use crate::simulation::{Measurements, Simulation, Tallies, distinct};
use crate::tuning::*;
use crate::work::Reads;
use crate::{
    Choice, Deadline, DeadlineSearch, Estimate, Information, MAX_REPLICATIONS, Progress, Sampling,
    warnings, work,
};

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
    /// Whether the gaps rest on no sample.
    #[serde(skip)]
    #[cfg_attr(not(feature = "request"), expect(dead_code, reason = "only the text reads it"))]
    pub(crate) is_exact: bool,
    /// The replications behind the recommended fleet's chance of being on time, if it has its own.
    #[serde(skip)]
    #[cfg_attr(not(feature = "request"), expect(dead_code, reason = "only the text reads it"))]
    pub(crate) runs_for_deadline: Option<u64>,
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
    plan_under(problem, &rule.into(), deadline, sampling, progress)
}

pub(crate) fn plan_under(
    problem: &Problem,
    rule: &AnyRule,
    deadline: Option<Deadline>,
    sampling: &Sampling,
    progress: &dyn Progress,
) -> Result<Plan> {
    sampling.check()?;
    check(problem, rule, deadline)?;
    let (paper, is_cut_short) = papers_fleet(problem)?;
    let needed = deadline.map_or(0, |deadline| deadline.runs_to_confirm());
    // Idle machines may cost nothing, but they take work, so budgets go by a fleet without them.
    let space = Space::new(problem, rule.promises);
    let in_use = (work::jobs(problem) / paper.machines().count() as f64).min(1.0);
    let lean = space.resized(&paper, (in_use * paper.size() as f64).ceil() as usize, 0.0);
    let alike = (problem, lean.as_ref().filter(|_| in_use < 1.0).unwrap_or(&paper), rule.promises);
    let budget = Budget::new(problem, sampling).for_runs(alike, sampling, needed);
    // A deadline's fleet takes about as many samples to confirm as a table has rows.
    let for_one_fleet = if deadline.is_some() { share::SUM_FOR_A_DEADLINE } else { share::SUM };
    let sampling = &sampling.summing(alike, budget.share(for_one_fleet).most());
    deadline
        .map(|deadline| deadline.check(problem, sampling.all(problem).is_some()))
        .transpose()?;
    let heuristic = Policy::new(problem, paper, Rule::List)?;
    let planning =
        Planning { problem, rule, deadline, sampling, heuristic, is_cut_short, budget, progress };

    let spaces = [space.clone(), space.counting_free_machines()];
    let chosen = planning.choose(&spaces)?;
    let report = planning.report(&chosen);
    let fresh = planning.measure(&report, &chosen)?;
    planning.explain(&chosen, &report, &fresh).and_then(|plan| rule.verdict().map(|()| plan))
}

/// Refuses what [`plan`] would refuse before any sampling.
pub(crate) fn check(problem: &Problem, rule: &AnyRule, deadline: Option<Deadline>) -> Result<()> {
    rule.check(problem)?;
    match deadline {
        Some(deadline) => select::check_deadline(problem, deadline.time()),
        // Machines that are paid by time are a whole question, even if they cost nothing to start.
        None if problem.terms().machine_rate > 0.0 => Ok(()),
        // If nothing weighs against more machines, the heuristic's refusal says so.
        None => acquire::heuristic(problem).map(drop),
    }
}

/// The paper's fleet, and whether it had to be cut short at a machine for every job.
fn papers_fleet(problem: &Problem) -> Result<(Fleet, bool)> {
    match acquire::heuristic(problem) {
        Err(Error::Invalid(_) | Error::TooLarge(_)) if problem.machine_price().is_some() => {
            Ok((problem.holding(problem.fleet_of(problem.most_useful_machines())?)?, true))
        }
        result => Ok((result?, false)),
    }
}

struct Planning<'a> {
    problem: &'a Problem,
    rule: &'a AnyRule,
    deadline: Option<Deadline>,
    sampling: &'a Sampling,
    heuristic: Policy,
    is_cut_short: bool,
    budget: Budget,
    progress: &'a dyn Progress,
}

/// The policies of a plan, all chosen on other streams than those that measure them.
struct Chosen<'a> {
    /// For the least expected cost.
    cheapest: FleetSearch<'a>,
    /// For the least bill that meets the deadline, if there is one.
    punctual: Option<FleetSearch<'a>>,
    /// The best fleet of a single type, where a mix is allowed.
    one_type: Option<Policy>,
    mean_times: Option<Policy>,
    /// The recommended fleet with a fixed split, and with a queue.
    split_and_queue: Option<[Policy; 2]>,
}

impl Chosen<'_> {
    fn main(&self) -> &FleetSearch<'_> {
        self.punctual.as_ref().unwrap_or(&self.cheapest)
    }
}

impl<'a> Planning<'a> {
    /// Step 1: search, in the space for a cost or in that for a deadline.
    fn choose(&self, [for_cost, for_deadline]: &'a [Space<'a>; 2]) -> Result<Chosen<'a>> {
        let Self { problem, rule, sampling, budget, progress, .. } = *self;
        let [main, aside] =
            [share::SEARCH, share::ASIDE].map(|share| (sampling, budget.share(share)));
        let goal = self.deadline.map_or(Goal::Cost, Goal::Bill);
        let informs = self.deadline.is_none()
            && problem.prices().is_none()
            && !problem.workload().has_needs()
            && work::jobs(problem) <= MOST_JOBS_FOR_INFORMATION;
        let on_means = informs.then(|| select::mean_times_fleet(problem, rule, sampling, aside.1));
        let on_means = on_means.transpose()?.flatten();
        // Bounds are sharp along one kind of machine, so they find where its jobs pack well.
        let unmixed = for_cost.unmixed();
        let effort = (sampling, budget.share(2.0 * share::ASIDE));
        let search = |space| FleetSearch::run(space, (goal, rule), &[], effort, progress).ok();
        let unmixed = unmixed.as_ref().and_then(search);
        let of_one_kind = unmixed.as_ref().map(FleetSearch::best);
        let given = [&self.heuristic].into_iter().chain(of_one_kind).chain(&on_means);
        let given: Vec<&Fleet> = given.map(Policy::fleet).collect();
        let punctual = self.deadline.map(|_| {
            FleetSearch::run(
                for_deadline,
                (goal, rule),
                &given[usize::from(!problem.workload().has_needs())..],
                main,
                progress,
            )
        });
        let punctual = punctual.transpose()?;
        let effort = if punctual.is_some() { aside } else { main };
        let cheapest = FleetSearch::run(for_cost, (Goal::Cost, rule), &given, effort, progress)?;

        let main = punctual.as_ref().unwrap_or(&cheapest);
        let best = main.best();
        let is_mixed = best.fleet().mix().is_some_and(|mix| mix.counts().len() > 1);
        let one_type = if is_mixed {
            unmixed.map(|unmixed| main.best_of_one_kind(&unmixed))
        } else {
            Some(best.clone())
        };
        let one_type =
            one_type.filter(|_| problem.prices().is_some_and(|list| list.allows_a_mix()));
        let under = |rule| Policy::new(problem, best.fleet().clone(), rule).ok();
        let has_both =
            problem.workload().forecast_runs().is_some() && !problem.workload().is_new_batch();
        let split_and_queue =
            has_both.then(|| Some([under(Rule::Static)?, under(Rule::Lept)?])).flatten();
        let mean_times = informs.then(|| on_means.unwrap_or_else(|| best.clone()));
        Ok(Chosen { cheapest, punctual, one_type, mean_times, split_and_queue })
    }

    /// The recommended policy, and those that it is set beside.
    fn report<'b>(&'b self, chosen: &'b Chosen) -> Simulation<'b> {
        let policies = [chosen.main().best(), chosen.cheapest.best(), &self.heuristic]
            .into_iter()
            .chain(&chosen.mean_times)
            .chain(&chosen.one_type)
            .chain(chosen.split_and_queue.iter().flatten());
        let deadline = self.deadline.map(|deadline| deadline.time());
        Simulation::new(
            self.problem,
            distinct(policies),
            chosen.main().for_the_report(*self.sampling, self.budget),
            deadline,
        )
    }

    /// Step 2: measure them on fresh streams.
    fn measure<'b>(&self, report: &Simulation<'b>, chosen: &Chosen) -> Result<Measurements<'b>> {
        let budget = self.budget.share(share::SEARCH_AND_REPORT).less(chosen.main().spent());
        let mut fresh = report.measure(budget, 0, self.progress)?;
        for measurement in &mut fresh.0 {
            // A sample can fall below what is proved.
            let lower_bound = guarantee::cost_floor(self.problem, measurement.policy.fleet());
            let cost = measurement.choice.cost;
            if cost.mean < lower_bound && cost.std_error > 0.0 {
                measurement.choice.move_cost_to(cost.at_least(lower_bound), self.problem);
            }
        }
        Ok(fresh)
    }

    /// The chance of being on time, and its runs: at least as many as chose the fleet, if that is
    /// affordable. They are far more than a cost needs, but each takes less.
    fn on_time(
        &self,
        report: &Simulation,
        chosen: &Chosen,
        known: &Choice,
    ) -> Option<(Estimate, u64)> {
        let deadline = self.deadline.filter(|_| report.sampling.all(self.problem).is_none())?;
        let simulation = Simulation::new(
            self.problem,
            [chosen.main().best()],
            report.sampling.plain(),
            report.deadline,
        )
        .reading(Reads::Deadline);
        let budget = self.budget.share(share::SEARCH_AND_REPORT).less(chosen.main().spent());
        let goes_on = |all: &Tallies| {
            let can_double = |budget: f64| simulation.can_double(all.count(), budget, 0);
            (all.count() < 2 * chosen.main().replications() && can_double(budget.most() / 2.0))
                || (all.count() < MOST_RUNS_FOR_A_CHANCE && can_double(budget.worth(0.0)))
        };
        let rounds = (deadline.runs_to_confirm().max(known.replications), MAX_REPLICATIONS);
        let all = simulation.tally_while(rounds, "confirming the deadline", self.progress, goes_on);
        Some((all.tallies[0].on_time(&simulation.controls[0])?, all.count()))
    }

    /// Step 3: limits on the optimum, and a lower bound on the best fleet under the plan's own rule.
    fn bounds(&self, chosen: &Chosen, fresh: &Measurements) -> (Limits, f64) {
        let (search, best) = (&chosen.cheapest, fresh.of(chosen.cheapest.best()));
        let (cost, other) = (best.choice.cost, fresh.of(chosen.main().best()).choice.cost);
        let (least, high) = (cost.mean.min(other.mean), cost.high.min(other.high));
        // The search's margins are from the best fleet as it was searched then.
        let own = (search.sampling(*self.sampling) == chosen.main().sampling(*self.sampling))
            .then_some((cost, best.bound));
        let low = search.bound_on_any_schedule(own, self.budget.share(2.0 * share::ASIDE));
        let closed = |low: f64| {
            // A sample proves nothing, however close it comes.
            let is_proved = search.is_exact() && low >= high * (1.0 - 2.0 * TOLERANCE);
            if is_proved { high } else { low.min(least) }
        };
        (Limits { low: closed(low), high }, closed(search.bound_under_the_rule(own).max(low)))
    }

    /// Step 4: set the answer beside other sizes, and say what limits it and what to doubt.
    fn explain(&self, chosen: &Chosen, report: &Simulation, fresh: &Measurements) -> Result<Plan> {
        let Self { problem, budget, progress, .. } = *self;
        let (policy, (optimum, under_the_rule)) =
            (chosen.main().best(), self.bounds(chosen, fresh));
        let (mut recommended, known) =
            (fresh.of(policy).choice.clone(), fresh.choices_under(self.rule));
        let on_time = self.on_time(report, chosen, &recommended);
        recommended.on_time = on_time.map(|(chance, _)| chance).or(recommended.on_time);
        let recommended = &recommended;
        let choice_of = |other: &Policy| match &fresh.of(other).choice {
            same if std::ptr::eq(same, &fresh.of(policy).choice) => recommended.clone(),
            choice => choice.clone(),
        };
        let is_affordable = report.work() <= MOST_WORK_FOR_INFORMATION * budget.most();
        let information = chosen.mean_times.as_ref().filter(|_| is_affordable).map(|mean_times| {
            let (budget, mean_times) =
                (budget.share(share::ASIDE).most() / 2.0, fresh.of(mean_times));
            let perfect = select::foreseen(
                problem,
                policy,
                recommended,
                optimum.low,
                &report.sampling,
                budget,
                progress,
            );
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
        let for_the_curve = budget.share(share::CURVE).most();
        let for_work = problem.terms().machine_rate * problem.workload().expected_work();
        let otherwise = self.deadline.map_or(Bottleneck::MachineCost, |_| Bottleneck::Deadline);
        Ok(Plan {
            recommended: recommended.clone(),
            heuristic: choice_of(&self.heuristic),
            guarantee: guarantee::ratio(problem),
            optimum,
            gap: gap(recommended.cost, optimum.low),
            gap_parts: GapParts::new(recommended.cost, fresh.of(policy).bound, optimum.low),
            rule_gap: gap(recommended.cost, under_the_rule),
            one_type: chosen.one_type.as_ref().map(choice_of),
            queue,
            curve: select::curve(
                report,
                recommended,
                self.heuristic.fleet(),
                known,
                for_the_curve,
                progress,
            )?,
            limited_by: Bottleneck::of(problem, recommended, otherwise),
            information,
            deadline: chosen.main().of_deadline(for_work),
            is_exact: chosen.main().is_exact(),
            runs_for_deadline: on_time.map(|(_, runs)| runs),
            seed: self.sampling.seed,
            warnings: self.warnings(recommended),
        })
    }

    fn warnings(&self, recommended: &Choice) -> Vec<String> {
        let mut warnings = warnings::about_choosing(self.problem, recommended);
        if self.is_cut_short {
            warnings.push("at this price the paper's heuristic never stops adding machines, so it is shown with one for every job".into());
        }
        if self.problem.is_at_the_limit(&recommended.acquired) {
            warnings.push(format!(
                "the fleet is at the limit of {MAX_MACHINES} slots, and a larger one may be better"
            ));
        }
        let level = self.deadline.map_or(0.0, |deadline| deadline.service_level());
        warnings.extend(warnings::about_level(self.problem.workload(), level));
        if let Some(chance) =
            recommended.on_time.filter(|chance| chance.mean < level - SUM_ROUNDING)
        {
            warnings.push(format!("the fleet met the service level when it was chosen, but was on time in {:.2}% of fresh replications; raise --replications", 100.0 * chance.mean));
        }
        let cost = recommended.cost;
        if cost.half_width() > WIDE_INTERVAL * cost.mean && cost.mean > 0.0 {
            warnings.push("the cost is known only roughly, so another fleet may well be better; raise --replications".into());
        }
        warnings
    }
}
