//! The second stage: what a fleet and a rule cost once the times are revealed.

mod backlog;
mod billed;
mod foresight;
mod policy;
mod rental;
mod wide;

use hsched_core::limits::ends_by;
use hsched_core::schedule::ListScheduler;
use hsched_core::{Fleet, Machines, Parts, Problem, Rule, Terms, Times};

pub use self::backlog::Backlog;
pub use self::foresight::Foresight;
pub use self::policy::Policy;
use self::rental::{Bracket, Rental, cheapest_rental, relaxed_rental};
use crate::{AnyRule, Budget, Order, Solver, TOLERANCE};

/// How much each further search at a deadline may spend, as a multiple of the one before.
const ESCALATION: u64 = 8;

/// What one scenario cost.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The cost of the machines, the rent and the delay.
    pub cost: f64,
    /// A proven lower bound on the cost of this fleet under the best possible schedule. With a
    /// [`Backlog`] nothing is claimed beyond the rule itself, so it equals the cost.
    pub cost_bound: f64,
    /// When the last job ended, start-up included.
    pub makespan: f64,
    /// No schedule on the same machines ends sooner.
    pub makespan_bound: f64,
    /// Whether the schedule was proved optimal.
    pub proved: bool,
    /// The number of machines rented.
    pub rented: usize,
    /// If the jobs have needs: each need's amount, times how long it was held.
    #[doc(hidden)]
    pub used: Option<[f64; 3]>,
}

impl Outcome {
    /// The outcome of a schedule of this makespan on the fleet alone, for a scenario known only by
    /// its total work P and its longest time. Machines of a price list are taken as held to the end.
    #[inline]
    #[doc(hidden)]
    pub fn unrented(
        terms: &Terms,
        fleet: &Fleet,
        total_work: f64,
        longest: f64,
        makespan: f64,
    ) -> Self {
        Self::of_slots(terms, fleet, (total_work, longest), makespan, None)
    }

    /// The same, with when each slot ends if that is known.
    #[doc(hidden)]
    #[inline]
    pub fn of_slots(
        terms: &Terms,
        fleet: &Fleet,
        (total_work, longest): (f64, f64),
        makespan: f64,
        ends: Option<&[f64]>,
    ) -> Self {
        let bracket = Bracket::new(fleet.machines().makespan_floor(total_work, longest), makespan);
        match fleet.mix() {
            Some(mix) => {
                let ends = ends.map(|ends| billed::machine_ends(fleet, ends));
                billed::outcome(terms, mix, total_work, bracket, ends.as_deref())
            }
            None => Rental::of(terms, 0, bracket).outcome(terms, fleet, total_work),
        }
    }
}

/// Prices one scenario after another under any number of policies.
#[derive(Debug)]
pub struct SecondStage<'a> {
    problem: &'a Problem,
    scenario: Scenario,
    /// Makespans already worked out on identical machines, which fleets that rent share.
    known: Vec<(AnyRule, usize, Bracket)>,
}

#[derive(Debug, Default)]
struct Scenario {
    solver: Solver,
    budget: Budget,
    /// A makespan that schedules are searched harder for, and the most work that may take.
    deadline: Option<(f64, u64)>,
    /// Whether any schedule will do that ends on the same side of that makespan as the rule's own.
    is_deadline_all: bool,
    /// A search this short comes first, and is enough if it finds a makespan within the slack.
    first_try: Option<(u64, f64)>,
    /// The jobs and machines of every schedule so far.
    scheduled: u64,
    times: Vec<f64>,
    /// The times, longest first, once a rule has asked for them.
    sorted: Vec<f64>,
    /// The same with the longest expected first.
    queued: Vec<f64>,
    /// The times with their parts; empty if each job takes one slot.
    parts: Vec<(f64, Parts)>,
    /// When each machine ends in the best schedule so far, if a bill needs that.
    ends: Option<Vec<f64>>,
    total: f64,
    longest: f64,
}

impl<'a> SecondStage<'a> {
    /// `budget` is what the solver may spend on each schedule of [`Rule::Optimal`].
    pub fn new(problem: &'a Problem, budget: Budget) -> Self {
        let scenario = Scenario { budget, ..Scenario::default() };
        Self { problem, scenario, known: Vec::new() }
    }

    /// Searches again, with up to `most_work`, while an optimal schedule may or may not end by `time`.
    #[doc(hidden)]
    pub fn settling_deadline(mut self, time: f64, most_work: u64) -> Self {
        self.scenario.deadline = Some((time - self.problem.terms().startup, most_work));
        self
    }

    /// For a caller that reads only whether each schedule ends by the deadline. A rule that improves
    /// on LPT is run only where LPT is late and no bound shows that it must be.
    #[doc(hidden)]
    pub fn for_the_deadline_alone(mut self) -> Self {
        self.scenario.is_deadline_all = true;
        self
    }

    /// Begins with a search of `work`, and keeps its schedule if that ends by the due date. No
    /// shorter one would cost less.
    #[doc(hidden)]
    pub fn trying_first(mut self, work: u64) -> Self {
        let slack = self.problem.terms().slack();
        self.scenario.first_try = (slack > 0.0).then_some((work, slack));
        self
    }

    /// Ends a search of real-valued times once its schedule is within this share of its bound.
    #[doc(hidden)]
    pub fn content_with(mut self, share: f64) -> Self {
        self.scenario.solver.enough = share;
        self
    }

    /// Moves on to the scenario with these times, in list order. Each job has the needs of its place.
    pub fn reveal(&mut self, times: Times) {
        self.reveal_row(times, 0);
    }

    /// The same where the needs differ from one [row](hsched_core::Workload::needs_in) to another.
    #[doc(hidden)]
    pub fn reveal_row(&mut self, times: Times, row: usize) {
        let scenario = &mut self.scenario;
        scenario.parts = self.problem.workload().parts_in(row, &times);
        scenario.times.clear();
        scenario.times.extend_from_slice(&times);
        scenario.sorted.clear();
        scenario.queued.clear();
        (scenario.total, scenario.longest) = (times.total(), times.longest());
        self.known.clear();
    }

    /// The total work and the longest time of the scenario.
    pub fn summary(&self) -> (f64, f64) {
        (self.scenario.total, self.scenario.longest)
    }

    /// The units of work that the solver has taken so far.
    pub fn work_spent(&self) -> u64 {
        self.scenario.solver.work_spent()
    }

    /// The jobs and the machines of all schedules so far, those that renting tried included.
    #[doc(hidden)]
    pub fn jobs_scheduled(&self) -> u64 {
        self.scenario.scheduled
    }

    /// The cost of the scenario as a single period, renting what pays.
    pub fn outcome(&mut self, policy: &Policy) -> Outcome {
        let (terms, fleet, rule) = (self.problem.terms(), policy.fleet(), policy.scheduler());
        if let Some((idle, order)) = policy.idle.as_ref().zip(rule.promises.queue) {
            return self.with_needs(fleet, idle, order);
        }
        if rule.promises.queue == Some(Order::LongestExpected) {
            self.scenario.queue(self.problem.workload().longest_expected_first());
        }
        let ((total, longest), jobs) = (self.summary(), self.scenario.times.len());
        if terms.rent_cost.is_none() {
            let bracket =
                self.scenario.bracket(policy, fleet.machines()).without_rounding(terms, jobs);
            return match fleet.mix() {
                Some(mix) => {
                    billed::outcome(terms, mix, total, bracket, self.scenario.ends.as_deref())
                }
                None => Rental::of(terms, 0, bracket).outcome(terms, fleet, total),
            };
        }
        let most = rental::most_to_rent(terms, fleet, jobs);
        let lower_bound = |rented: usize| {
            terms.without_rounding(longest.max(total / (fleet.size() + rented) as f64), jobs)
        };
        let run = |rented: usize| {
            let count = fleet.size() + rented;
            if let Some(known) =
                self.known.iter().find(|known| (&known.0, known.1) == (rule, count))
            {
                return known.2;
            }
            let machines = rental::with_rented(fleet, rented);
            let bracket = self.scenario.bracket(policy, &machines).without_rounding(terms, jobs);
            self.known.push((rule.clone(), count, bracket));
            bracket
        };
        cheapest_rental(terms, rule.promises, most, lower_bound, run).outcome(terms, fleet, total)
    }

    fn with_needs(&mut self, fleet: &Fleet, idle: &wide::Idle, order: Order) -> Outcome {
        let (terms, Scenario { times, parts, scheduled, .. }) =
            (self.problem.terms(), &mut self.scenario);
        let ran = idle
            .run(fleet, &order.line_up(parts, self.problem.workload().longest_expected_first()));
        *scheduled += ran.steps as u64;
        let bracket =
            Bracket::new(ran.lower_bound, ran.makespan).without_rounding(terms, times.len());
        let work = ran.slot_time;
        let mut outcome = match fleet.mix() {
            Some(mix) => billed::outcome(terms, mix, work, bracket, ran.ends.as_deref()),
            None => Rental::of(terms, 0, bracket).outcome(terms, fleet, work),
        };
        // Such a machine is paid for while it waits for a wide job, too.
        let waited = ran.ends.map_or(0.0, |ends| ends.iter().sum::<f64>() - work);
        outcome.cost += terms.machine_rate * waited.max(0.0);
        Outcome { used: Some(ran.used), ..outcome }
    }

    /// A lower bound on the cost of one period under any rule, from its total work and longest time.
    pub fn floor(terms: &Terms, fleet: &Fleet, total_work: f64, longest: f64) -> f64 {
        let machines = fleet.machines();
        if let Some(mix) = fleet.mix() {
            return billed::lower_bound(
                terms,
                mix,
                total_work,
                machines.makespan_floor(total_work, longest),
            );
        }
        let lower_bound = |rented: usize| {
            (total_work / (machines.total_speed() + rented as f64))
                .max(longest / machines.fastest())
        };
        relaxed_rental(terms, rental::most_to_rent(terms, fleet, usize::MAX), lower_bound)
            .outcome(terms, fleet, total_work)
            .cost
    }
}

impl Scenario {
    fn bracket(&mut self, policy: &Policy, machines: &Machines) -> Bracket {
        self.scheduled += (self.times.len() + machines.count()) as u64;
        self.ends = None;
        let (fleet, lower_bound) =
            (policy.fleet(), machines.makespan_floor(self.total, self.longest));
        match policy.scheduler() {
            rule if rule.promises.is_split => {
                let ends = self.ends.insert(policy.static_ends(&self.times));
                Bracket::new(lower_bound, ends.iter().copied().fold(0.0, f64::max))
            }
            rule if rule.promises.is_queue() => {
                let is_given = rule.promises.queue == Some(Order::Given);
                let queue = if is_given { &self.times } else { &self.queued };
                if !fleet.is_paid_while_busy() {
                    return Bracket::new(
                        lower_bound,
                        ListScheduler::new(machines).makespan_after(queue),
                    );
                }
                let ends = billed::machine_ends(fleet, &ListScheduler::ends(machines, queue));
                Bracket::new(lower_bound, checked(self.ends.insert(ends)).longest())
            }
            rule if rule.promises.improves_on_lpt() => self.improving_on_lpt(rule, fleet, machines),
            rule => self.solve(rule, fleet, machines, self.budget),
        }
    }

    fn improving_on_lpt(&mut self, rule: &AnyRule, fleet: &Fleet, machines: &Machines) -> Bracket {
        let (mut budget, jobs, deadline) = (self.budget, self.times.len(), self.deadline);
        let straddles = |bracket: Bracket| {
            deadline.is_some_and(|(time, _)| {
                ends_by(bracket.low, time, jobs) && !ends_by(bracket.high, time, jobs)
            })
        };
        if self.is_deadline_all {
            let bracket = self.solve(&Rule::Lpt.into(), fleet, machines, budget);
            if !straddles(bracket) {
                return bracket;
            }
            self.scheduled += (jobs + machines.count()) as u64;
        }
        if let Some((work, slack)) = self.first_try.filter(|_| rule.promises.is_shortest) {
            let bracket = self.solve(rule, fleet, machines, Budget::work(work));
            if bracket.high <= slack || is_tie(bracket.low, bracket.high) {
                return bracket;
            }
        }
        let mut bracket = self.solve(rule, fleet, machines, budget);
        // No bracket is narrow enough while the deadline is inside it.
        let enough = std::mem::take(&mut self.solver.enough);
        while let Some((_, most_work)) = deadline
            && rule.promises.is_shortest
            && straddles(bracket)
            && budget.work < most_work
        {
            budget.work = most_work.min(ESCALATION.saturating_mul(budget.work.max(1)));
            let next = self.solve(rule, fleet, machines, budget);
            bracket = Bracket::new(bracket.low.max(next.low), bracket.high.min(next.high));
        }
        self.solver.enough = enough;
        bracket
    }

    /// Lines the times up in `order`, or as they are without one.
    fn queue(&mut self, order: Option<&[usize]>) {
        match order {
            _ if !self.queued.is_empty() => {}
            Some(order) => self.queued.extend(order.iter().filter_map(|&job| self.times.get(job))),
            None => self.queued.extend_from_slice(&self.times),
        }
    }

    fn longest_first(&mut self) -> &[f64] {
        if self.sorted.is_empty() {
            self.sorted.extend_from_slice(&self.times);
            self.sorted.sort_unstable_by_key(|time| !time.abs().to_bits());
        }
        &self.sorted
    }

    fn solve(
        &mut self,
        rule: &AnyRule,
        fleet: &Fleet,
        machines: &Machines,
        budget: Budget,
    ) -> Bracket {
        if rule.promises.ignores_order {
            self.longest_first();
        }
        let times = checked(if rule.promises.ignores_order { &self.sorted } else { &self.times });
        let solution = rule.solve(times, machines, (&mut self.solver, budget));
        let is_best = |ends: &Vec<f64>| ends.iter().any(|&end| end > solution.schedule.makespan());
        if fleet.is_paid_while_busy() && self.ends.as_ref().is_none_or(is_best) {
            let ends =
                match rule.promises.queue.filter(|_| machines.slowest() == machines.fastest()) {
                    Some(_) => ListScheduler::ends(machines, &times),
                    None => solution.schedule.finish_times(times, machines),
                };
            self.ends = Some(billed::machine_ends(fleet, &ends));
        }
        Bracket::new(solution.lower_bound, solution.schedule.makespan())
    }
}

fn checked(times: &[f64]) -> Times<'_> {
    Times::new(times).expect("these times come from checked ones")
}

/// Whether two costs or makespans are equal to within the solver's tolerance.
#[inline]
fn is_tie(low: f64, high: f64) -> bool {
    high - low <= TOLERANCE * high
}
