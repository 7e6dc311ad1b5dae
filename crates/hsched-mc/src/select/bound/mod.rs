//! Lower bounds on what every fleet of a region costs.
//!
//! A [`LowerBound`] says how soon a scenario can end on the best that the region allows. Its bill is
//! then linear in the counts of machines, so the region's cheapest fractional fleet bounds them all.

mod bill;
mod packing;
mod pooled;
mod queue;
mod scenarios;
mod split;

use hsched_core::Fleet;
use hsched_core::guarantee::{makespan_floor, running_floor};

use hsched_exact::{Promises, SecondStage};
use rayon::prelude::*;

use self::bill::{BillBound, Run};
use self::packing::Packing;
use self::pooled::Pooled;
use self::queue::Queue;
pub(super) use self::scenarios::{Scenario, Scenarios};
use self::split::Split;
use super::Goal;
use super::region::{Extent, FractionalFleet, Looseness};
use super::space::{Counts, Space};
use crate::tuning::*;

/// What holds for one scenario on every fleet of a region. Times count from the first job's start.
#[derive(Debug, Clone, Default)]
struct Ends {
    /// The last job ends no sooner.
    makespan: f64,
    /// For each range, if that is known: a machine is billed for at least this long, on average.
    billed: Vec<f64>,
}

/// A way to bound the schedules of all fleets of one region.
trait LowerBound: Sync {
    fn ends(&self, scenarios: &[Scenario]) -> Vec<Ends>;
    /// The modelled work of that, for one scenario.
    fn work(&self) -> f64;
    /// If so, the makespans are bounds in distribution, and not scenario by scenario.
    fn is_in_law(&self) -> bool {
        false
    }
}

/// One bound on a region, over a sample.
pub(super) struct Sampled {
    /// For each scenario. The makespans include start-up.
    pub(super) values: Vec<f64>,
    pub(super) makespans: Vec<f64>,
    pub(super) fractional: FractionalFleet,
    pub(super) work: f64,
}

pub(super) struct Bounds<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) goal: Goal,
    /// Of the rule whose schedules are bounded. Without any, every schedule is.
    pub(super) rule: Promises,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(space: &'a Space<'a>, goal: Goal, rule: Option<Promises>) -> Self {
        // With rent or a backlog, a period's schedule is not the rule's own on the fleet alone.
        let rule = rule.filter(|_| crate::work::is_predictable(space.problem));
        Self { space, goal, rule: rule.unwrap_or(Promises::NONE) }
    }

    /// The proven bound on one fleet.
    pub(super) fn lower_bound_of(&self, counts: &Counts) -> f64 {
        self.lower_bound(&Extent::of_fleet(self.space, counts))
            .map_or(f64::INFINITY, |fractional| fractional.bound)
    }

    /// A bound that takes no sample, by Jensen's inequality. `None` if the region has no fleet.
    pub(super) fn lower_bound(&self, extent: &Extent) -> Option<FractionalFleet> {
        let (problem, most) = (self.space.problem, extent.capacity()[1]);
        let (terms, work) = (problem.terms(), problem.workload().expected_work());
        let of_needs = match problem.workload().demand() {
            Some(demand) => Pooled::new(extent, None)?.time_for(demand.expected()),
            None => 0.0,
        };
        let makespan = makespan_floor(problem, most, extent.fastest()).max(of_needs);
        let is_linear = self.goal == Goal::Cost && terms.slack() <= 0.0;
        let bill_bound = BillBound::new(extent, is_linear).without_steps();
        let run = Run { weight: 1.0, work, makespan, latest: f64::INFINITY };
        let mut fractional = bill_bound.least(&[run])?.0;
        fractional.bound *= terms.periods as f64;
        if self.goal == Goal::Cost {
            fractional.bound +=
                running_floor(problem, most, extent.fastest()).max(terms.delay(of_needs));
        }
        Some(fractional)
    }

    /// Each bound that applies, on these scenarios.
    pub(super) fn sampled(&self, extent: &Extent, scenarios: &[Scenario]) -> Vec<Sampled> {
        if self.space.problem.workload().has_needs() {
            let pooled = Pooled::new(extent, self.rule.queue);
            return Vec::from_iter(pooled.and_then(|bound| self.priced(extent, &bound, scenarios)));
        }
        let has_times = scenarios.iter().all(Scenario::has_times);
        let of_rule: Option<Box<dyn LowerBound>> = match self.rule {
            _ if !has_times => None,
            rule if rule.is_split => Split::new(extent).map(|bound| Box::new(bound) as _),
            rule => Queue::new(extent, rule).map(|bound| Box::new(bound) as _),
        };
        let is_outdone = of_rule.as_ref().is_some_and(|bound| !bound.is_in_law());
        let packing = (!is_outdone).then(|| Box::new(Packing::new(extent, scenarios)) as _);
        let bounds = [packing, of_rule].into_iter().flatten();
        bounds.filter_map(|bound| self.priced(extent, &*bound, scenarios)).collect()
    }

    /// What the sampled bounds lose on this region.
    pub(super) fn looseness(&self, extent: &Extent) -> Looseness {
        let (workload, most) = (self.space.problem.workload(), extent.capacity()[1]);
        let makespan = makespan_floor(self.space.problem, most, extent.fastest());
        let soonest =
            self.space.problem.terms().startup + workload.expected_work() / extent.capacity()[0];
        if self.goal.deadline().is_some_and(|time| soonest > time) {
            // Its cheapest fleets are too small for the deadline, whatever their speeds.
            return Looseness::default();
        }
        let spread = 1.0 - extent.slowest() / extent.fastest();
        // Speeds matter to a packing only as far as a job is a large part of a slot's work.
        let coarseness = (workload.expected_longest() / extent.slowest() / makespan).min(1.0);
        let (of_speeds, of_kinds) = match (self.rule, workload.law()) {
            _ if workload.has_needs() => (spread, 0.0),
            (rule, Some(_)) if rule.is_split => LOOSENESS_OF_A_SPLIT,
            (rule, Some(_)) if rule.is_queue() => (1.0, 0.0),
            (rule, None) if rule.is_queue() => (spread, 0.0),
            _ => (spread * coarseness * coarseness, 0.0),
        };
        Looseness { of_speeds, of_kinds }
    }

    fn priced(
        &self,
        extent: &Extent,
        bound: &dyn LowerBound,
        scenarios: &[Scenario],
    ) -> Option<Sampled> {
        let terms = self.space.problem.terms();
        let ends: Vec<Ends> =
            scenarios.par_chunks(BLOCK).flat_map_iter(|some| bound.ends(some)).collect();
        let bill_bound = BillBound::new(extent, self.goal == Goal::Cost && !bound.is_in_law());
        // A wide job can leave machines idle, so such a queue may end at any time.
        let rule = if bill_bound.is_paid_while_busy() && !self.space.problem.workload().has_needs()
        {
            self.rule
        } else {
            Promises::NONE
        };
        let latest = scenarios::latest_end(extent, rule);
        let run = |(scenario, ends): (&Scenario, &Ends)| Run {
            weight: scenario.summary.origin.weight,
            work: scenario.work(),
            makespan: terms.without_rounding(ends.makespan, scenario.summary.origin.jobs),
            latest: latest(scenario),
        };
        let runs: Vec<Run> = scenarios.iter().zip(&ends).map(run).collect();
        let billed: Vec<&[f64]> = ends.iter().map(|ends| &ends.billed[..]).collect();
        let bills =
            [bill_bound.least(&runs), bill_bound.at_least(&runs, &billed)].into_iter().flatten();
        let (fractional, bills) = bills.max_by(|a, b| a.0.bound.total_cmp(&b.0.bound))?;

        let renting = terms.rent_cost.and_then(|_| self.largest_fleet(extent));
        let value = |((run, bill), scenario): ((&Run, f64), &Scenario)| {
            let running = match (&renting, self.goal) {
                (_, Goal::Bill(_)) => 0.0,
                (Some(fleet), _) => {
                    SecondStage::floor(terms, fleet, run.work, scenario.summary.longest)
                        - fleet.price()
                }
                (None, _) => terms.machine_rate * run.work + terms.delay(run.makespan),
            };
            terms.periods as f64 * (bill + running)
        };
        let each = bound.work()
            + bill_bound.work()
            + REPLICATION
            + renting.as_ref().map_or(0.0, |_| 2.0 * REPLICATION);
        Some(Sampled {
            values: runs.iter().zip(bills).zip(scenarios).map(value).collect(),
            makespans: runs.iter().map(|run| terms.startup + run.makespan).collect(),
            fractional,
            work: scenarios.len() as f64 * each,
        })
    }

    /// Only machines of one kind can be rented beside, so there is a largest.
    fn largest_fleet(&self, extent: &Extent) -> Option<Fleet> {
        let most = extent.ranges.iter().map(|range| (range.index, range.most as usize));
        self.space.fleet(&Counts::new(most)).ok()
    }
}

#[cfg(test)]
mod tests;
