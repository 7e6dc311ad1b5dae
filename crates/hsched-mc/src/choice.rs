//! A fleet with what it is expected to cost.

use std::collections::BTreeMap;

use hsched_core::{Fleet, Problem, Rule};
use hsched_exact::{AnyRule, Expected};
use serde::{Deserialize, Serialize};

use crate::Estimate;
use crate::simulation::Simulation;
use crate::stats::{Series, Tally};

/// A fleet and a rule, with their expected cost.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The number of machines.
    pub machines: usize,
    /// The machines' catalog names; empty for identical machines.
    pub fleet: Vec<String>,
    /// How many machines have each of those names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub counts: BTreeMap<String, usize>,
    /// The expected cost. Under the optimal rule it is that of the schedules found.
    pub cost: Estimate,
    /// The expected makespan, start-up included; over several periods, that of an average one.
    pub makespan: Estimate,
    /// What the machines cost for one period; if they are paid by time, before any work.
    pub price: f64,
    /// If machines are paid by time: the expected bill, which is the cost apart from `waiting`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<Estimate>,
    /// With a `bill`: the expected cost of the delay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting: Option<Estimate>,
    /// The second stage. In JSON, a scheduler of your own has its name here.
    #[serde(skip)]
    pub rule: Rule,
    #[serde(rename = "rule", serialize_with = "by_name")]
    pub(crate) scheduler: AnyRule,
    /// The replications behind the figures; zero if every scenario was enumerated.
    pub replications: u64,
    /// Under the optimal rule, the mean of the schedules' proven lower bounds. E z* lies between
    /// this and `cost`. Over several periods it is `cost` itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_bound: Option<Estimate>,
    /// Under the optimal rule, the share of the replications whose makespan was proved the shortest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved: Option<f64>,
    /// The makespan's percentiles, where they were measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub percentiles: Option<Percentiles>,
    /// The probability of ending by the deadline, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_time: Option<Estimate>,
    /// How busy the machines are; `None` with rent or several periods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilization: Option<Utilization>,
    /// How much is rented, if renting is allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rent: Option<Rent>,
    /// Each period, if there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<Period>,
    /// The fleet itself, to schedule on or to estimate again.
    #[serde(skip)]
    pub acquired: Fleet,
    /// The plain sample of makespans behind `percentiles`, ascending, from the first 65,536
    /// replications at the most.
    #[serde(skip)]
    pub makespans: Vec<f64>,
    /// Why the intervals may be too narrow.
    #[serde(skip)]
    pub(crate) doubt: Option<&'static str>,
}

fn by_name<S: serde::Serializer>(rule: &AnyRule, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(rule)
}

/// What the jobs are expected to use of each need, over what the fleet is expected to hold until
/// its makespan. Jobs of one slot count by the speed of the slots.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Utilization {
    /// Of the slots.
    pub slots: f64,
    /// Of the memory, if the jobs' memory counts.
    pub memory: Option<f64>,
    /// Of the GPUs, if the jobs' GPUs count.
    pub gpus: Option<f64>,
}

impl Utilization {
    fn new(
        problem: &Problem,
        fleet: &Fleet,
        makespan: f64,
        used: impl Fn(usize) -> f64,
    ) -> Option<Self> {
        let share = |used: f64, held: f64| {
            if used > 0.0 { (used / (held * makespan)).min(1.0) } else { 0.0 }
        };
        let Some(demand) = problem.workload().demand() else {
            let slots = share(problem.workload().expected_total(), fleet.machines().total_speed());
            return crate::work::is_predictable(problem).then_some(Self {
                slots,
                memory: None,
                gpus: None,
            });
        };
        let [slots, memory, gpus] = [0, 1, 2].map(|need| {
            let held = fleet.rooms().map(|(room, _)| room.amounts()[need]).sum();
            demand.stated()[need].then(|| share(used(need), held))
        });
        Some(Self { slots: slots?, memory, gpus })
    }
}

/// Sample percentiles of the makespan.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Percentiles {
    /// The median.
    pub p50: f64,
    /// The 90th percentile.
    pub p90: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// The runs that they rest on. A percentile with only a few runs above it is rough.
    pub runs: usize,
}

impl Percentiles {
    /// Those that have at least five runs above them, each with its name.
    #[cfg(feature = "request")]
    pub(crate) fn supported(&self) -> Vec<(f64, &'static str)> {
        let all =
            [(self.p50, "Median", 0), (self.p90, "90th percentile", 50), (self.p99, "99th", 500)];
        all.into_iter()
            .filter(|one| self.runs >= one.2)
            .map(|(time, name, _)| (time, name))
            .collect()
    }
}

/// The recourse that a fleet needs in a period.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rent {
    /// The probability of renting any machine.
    pub probability: Estimate,
    /// The expected number rented.
    pub machines: Estimate,
}

/// The expected state of one period.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Period {
    /// How long after the period's end its last job ends.
    pub tardiness: Estimate,
    /// The work left at its end, of waiting and of running jobs.
    pub backlog: Estimate,
    /// The machines rented.
    pub rented: Estimate,
}

impl Rent {
    pub(crate) fn sampled(estimate: impl Fn(Series) -> Estimate) -> Self {
        Self { probability: estimate(Series::Renting), machines: estimate(Series::Rented) }
    }
}

impl Period {
    /// Each of several periods; none for a single one.
    pub(crate) fn sampled(
        estimate: impl Fn(Series) -> Estimate,
        periods: usize,
        renting: bool,
    ) -> Vec<Self> {
        let period = |period| Self {
            tardiness: estimate(Series::Tardiness(period)),
            backlog: estimate(Series::Backlog(period)),
            rented: if renting { estimate(Series::RentedIn(period)) } else { Estimate::exact(0.0) },
        };
        if periods > 1 { (0..periods).map(period).collect() } else { Vec::new() }
    }
}

impl Choice {
    fn new(
        problem: &Problem,
        fleet: &Fleet,
        rule: &AnyRule,
        cost: Estimate,
        makespan: Estimate,
        used: impl Fn(usize) -> f64,
    ) -> Self {
        let (names, mut counts) = (problem.names(fleet), BTreeMap::new());
        names
            .chunk_by(|a, b| a == b)
            .for_each(|same| *counts.entry(same[0].clone()).or_insert(0) += same.len());
        Self {
            machines: fleet.size(),
            fleet: names,
            counts,
            utilization: Utilization::new(problem, fleet, makespan.mean, used),
            cost,
            makespan,
            price: fleet.price(),
            bill: None,
            waiting: None,
            rule: rule.label,
            scheduler: rule.clone(),
            replications: 0,
            cost_bound: None,
            proved: None,
            percentiles: None,
            on_time: None,
            rent: None,
            periods: Vec::new(),
            acquired: fleet.clone(),
            makespans: Vec::new(),
            doubt: None,
        }
    }

    pub(crate) fn enumerated(
        problem: &Problem,
        fleet: &Fleet,
        rule: &AnyRule,
        expected: Expected,
    ) -> Self {
        let exact = Estimate::exact;
        let rent =
            Rent { probability: exact(expected.rent_chance), machines: exact(expected.rented) };
        Self {
            cost_bound: rule.promises.is_shortest.then_some(exact(expected.cost)),
            proved: rule.promises.is_shortest.then_some(1.0),
            rent: problem.terms().rent_cost.map(|_| rent),
            ..Self::new(
                problem,
                fleet,
                rule,
                exact(expected.cost),
                exact(expected.makespan),
                |_| 0.0,
            )
        }
    }

    /// The figures of a simulation's policy at `index`, from its tally.
    pub(crate) fn sampled(simulation: &Simulation, index: usize, tally: &Tally) -> Self {
        let (problem, policy, controls) =
            (simulation.problem, simulation.policies[index], &simulation.controls[index]);
        let estimate = |series| tally.estimate(controls, series);
        let optimal = policy.promises().is_shortest;
        Self {
            replications: tally.count,
            bill: controls.waiting.map(|_| estimate(Series::Bill)),
            waiting: controls.waiting.map(|_| estimate(Series::Waiting)),
            cost_bound: optimal.then(|| estimate(Series::CostBound)),
            proved: optimal.then(|| tally.proved()),
            on_time: tally.on_time(controls),
            rent: controls.renting.then(|| Rent::sampled(estimate)),
            periods: Period::sampled(estimate, controls.periods, controls.renting),
            doubt: tally.doubt(controls),
            ..Self::new(
                problem,
                policy.fleet(),
                policy.scheduler(),
                estimate(Series::Cost),
                estimate(Series::Makespan),
                |need| estimate(Series::Used(need)).mean,
            )
        }
    }

    /// Takes a sharper estimate of the cost. The bound keeps its distance, and so does the makespan
    /// where the cost is a linear function of it.
    pub(crate) fn move_cost_to(&mut self, cost: Estimate, problem: &Problem) {
        let (terms, shift) = (problem.terms(), Estimate::exact(cost.mean - self.cost.mean));
        let is_linear = terms.slack() <= 0.0 && terms.delay_cost > 0.0;
        if is_linear && terms.rent_cost.is_none() && problem.prices().is_none() {
            self.makespan =
                self.makespan.plus(Estimate::exact(shift.mean / terms.delay_cost)).at_least(0.0);
        }
        self.cost_bound = self.cost_bound.map(|bound| bound.plus(shift));
        self.waiting = self.waiting.map(|waiting| waiting.plus(shift).at_least(0.0));
        self.cost = cost;
    }

    pub(crate) fn with_makespans(self, mut makespans: Vec<f64>) -> Self {
        makespans.sort_by(f64::total_cmp);
        let at = |percent: usize| makespans[(makespans.len() * percent).div_ceil(100) - 1];
        let percentiles = (!makespans.is_empty()).then(|| Percentiles {
            p50: at(50),
            p90: at(90),
            p99: at(99),
            runs: makespans.len(),
        });
        Self { percentiles, makespans, ..self }
    }
}
