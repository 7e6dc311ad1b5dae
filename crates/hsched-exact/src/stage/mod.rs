//! The second stage: what a fleet and a rule cost once the times are revealed.

mod backlog;
mod foresight;
mod policy;
mod rental;

use hsched_core::{Fleet, Machines, Problem, Rule, Terms, Times, schedule};

pub use self::backlog::Backlog;
pub use self::foresight::Foresight;
pub use self::policy::Policy;
use self::rental::{Span, cheapest_rental};
use crate::{Budget, Solution, Solver, TOLERANCE};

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
    /// Whether the schedule was proved optimal.
    pub proved: bool,
    /// The number of machines rented.
    pub rented: usize,
}

impl Outcome {
    /// The outcome of a schedule of this makespan on the fleet alone, for a scenario known only by
    /// its total work P and its longest time.
    #[inline]
    pub fn unrented(
        terms: &Terms,
        fleet: &Fleet,
        total_work: f64,
        longest: f64,
        makespan: f64,
    ) -> Self {
        let span = Span::new(fleet.machines().makespan_floor(total_work, longest), makespan);
        cheapest_rental(terms, 0, |_| 0.0, |_| span).outcome(terms, fleet, total_work)
    }
}

impl Solver {
    /// Schedules known times by any rule, with a proven lower bound.
    ///
    /// `budget` is for [`Rule::Optimal`]. [`Rule::Static`] is the same search with a small, fixed
    /// budget, and gives the split that a static [`Policy`] holds for these mean times.
    pub fn solve_by(
        &mut self,
        rule: Rule,
        times: Times,
        machines: &Machines,
        budget: Budget,
    ) -> Solution {
        let schedule = match rule {
            Rule::List => schedule::list(times, machines),
            Rule::Lpt => schedule::lpt(times, machines),
            Rule::Multifit => schedule::multifit(times, machines),
            Rule::Static => {
                return self.solve(
                    times,
                    machines,
                    Budget::work(300_000 + 20 * times.len() as u64),
                );
            }
            _ => return self.solve(times, machines, budget),
        };
        let span = Span::new(schedule::lower_bound(times, machines), schedule.makespan());
        Solution { schedule, lower_bound: span.low, optimal: span.is_closed() }
    }
}

/// Prices one scenario after another under any number of policies.
#[derive(Debug)]
pub struct SecondStage<'a> {
    problem: &'a Problem,
    scenario: Scenario,
    /// Makespans already worked out on identical machines, which fleets that rent share.
    known: Vec<(Rule, usize, Span)>,
}

#[derive(Debug)]
struct Scenario {
    solver: Solver,
    budget: Budget,
    times: Vec<f64>,
    /// The times, longest first, once a rule has asked for them.
    sorted: Vec<f64>,
    total: f64,
    longest: f64,
}

impl<'a> SecondStage<'a> {
    /// `budget` is what the solver may spend on each schedule of [`Rule::Optimal`].
    pub fn new(problem: &'a Problem, budget: Budget) -> Self {
        let (times, sorted) = (Vec::new(), Vec::new());
        let scenario =
            Scenario { solver: Solver::new(), budget, times, sorted, total: 0.0, longest: 0.0 };
        Self { problem, scenario, known: Vec::new() }
    }

    /// Moves on to the scenario with these times, in list order.
    pub fn reveal(&mut self, times: Times) {
        let scenario = &mut self.scenario;
        scenario.times.clear();
        scenario.times.extend_from_slice(&times);
        scenario.sorted.clear();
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

    /// The cost of the scenario as a single period, renting what pays.
    pub fn outcome(&mut self, policy: &Policy) -> Outcome {
        let (terms, fleet, rule) = (self.problem.terms(), policy.fleet(), policy.rule());
        let (total, longest) = self.summary();
        if terms.rent_cost.is_none() {
            let span = self.scenario.span(policy, fleet.machines());
            return cheapest_rental(terms, 0, |_| 0.0, |_| span).outcome(terms, fleet, total);
        }
        let most = rental::most_to_rent(terms, fleet, self.scenario.times.len());
        let floor = |rented: usize| longest.max(total / (fleet.size() + rented) as f64);
        let run = |rented: usize| {
            let count = fleet.size() + rented;
            if let Some(known) = self.known.iter().find(|known| (known.0, known.1) == (rule, count))
            {
                return known.2;
            }
            let span = self.scenario.span(policy, &rental::with_rented(fleet, rented));
            self.known.push((rule, count, span));
            span
        };
        cheapest_rental(terms, most, floor, run).outcome(terms, fleet, total)
    }

    /// A lower bound on the cost of one period under any rule, from its total work and longest time.
    pub fn floor(terms: &Terms, fleet: &Fleet, total_work: f64, longest: f64) -> f64 {
        let machines = fleet.machines();
        let floor = |rented: usize| {
            (total_work / (machines.total_speed() + rented as f64))
                .max(longest / machines.fastest())
        };
        let run = |rented: usize| Span::new(floor(rented), floor(rented));
        cheapest_rental(terms, rental::most_to_rent(terms, fleet, usize::MAX), floor, run)
            .outcome(terms, fleet, total_work)
            .cost
    }
}

impl Scenario {
    fn span(&mut self, policy: &Policy, machines: &Machines) -> Span {
        let floor = machines.makespan_floor(self.total, self.longest);
        match policy.rule() {
            Rule::Static => Span::new(floor, policy.static_makespan(&self.times)),
            Rule::List => {
                Span::new(floor, schedule::list(checked(&self.times), machines).makespan())
            }
            rule => {
                if self.sorted.is_empty() {
                    self.sorted.extend_from_slice(&self.times);
                    self.sorted.sort_unstable_by_key(|time| !time.abs().to_bits());
                }
                let solution =
                    self.solver.solve_by(rule, checked(&self.sorted), machines, self.budget);
                Span::new(solution.lower_bound, solution.schedule.makespan())
            }
        }
    }
}

/// When the last machine ends, if each starts with its entry of `running` as work left.
fn makespan_after(
    machines: &Machines,
    running: &[f64],
    assignment: &[usize],
    times: &[f64],
) -> f64 {
    let mut work = running.to_vec();
    work.resize(machines.count(), 0.0);
    for (&machine, time) in assignment.iter().zip(times) {
        work[machine] += time;
    }
    work.iter()
        .enumerate()
        .map(|(machine, work)| work / machines.speed(machine))
        .fold(0.0, f64::max)
}

fn checked(times: &[f64]) -> Times<'_> {
    Times::new(times).expect("these times come from checked ones")
}

/// Whether two costs or makespans are equal to within the solver's tolerance.
fn is_tie(low: f64, high: f64) -> bool {
    high - low <= TOLERANCE * high
}
