//! Several periods: work overflows from one into the next.

use hsched_core::Machines;
use hsched_core::limits::ends_by;
use hsched_core::schedule::{self, ListScheduler};

use super::rental::{self, Bracket, cheapest_rental};
use super::{Outcome, Policy, Scenario, SecondStage, checked};
use crate::{AnyRule, Order};

/// The work that one period leaves to the next. The default is the empty start.
#[derive(Debug, Clone, Default)]
pub struct Backlog {
    /// The jobs that have not started, in the order in which the rule takes them.
    waiting: Vec<f64>,
    /// The work left of the job that each owned machine is running.
    running: Vec<f64>,
    /// The work left of jobs on rented machines, which take nothing new.
    running_on_rented: Vec<f64>,
}

impl Backlog {
    /// The work left, of waiting and of running jobs.
    pub fn work(&self) -> f64 {
        sum(&self.waiting) + sum(&self.running) + sum(&self.running_on_rented)
    }
}

/// One way to run a period.
struct Layout {
    machines: Machines,
    /// Each job's machine. It may leave out the last jobs, if none of them starts in this period.
    assignment: Vec<usize>,
    makespan: f64,
    proved: bool,
}

impl SecondStage<'_> {
    /// Runs one period on the revealed jobs and the backlog, and leaves the new backlog there.
    ///
    /// Renting looks at this period alone. A machine runs its jobs in list order under list
    /// scheduling, and longest first under any other rule.
    pub fn period(&mut self, policy: &Policy, backlog: &mut Backlog) -> Outcome {
        let (terms, fleet) = (self.problem.terms(), policy.fleet());
        let (scenario, rule) = (&mut self.scenario, policy.scheduler());
        match rule.promises.queue {
            Some(Order::Given) => backlog.waiting.extend_from_slice(&scenario.times),
            _ => merge_longest_first(&mut backlog.waiting, scenario.longest_first()),
        }
        let (jobs, running) = (&backlog.waiting[..], &backlog.running);
        let rented_end = checked(&backlog.running_on_rented).longest();
        let most = rental::most_to_rent(terms, fleet, jobs.len());
        // Only renting needs a lower bound, and a backlog can be long.
        let (total, longest) = match most {
            0 => (0.0, 0.0),
            _ => (
                sum(jobs) + sum(running),
                checked(jobs).longest().max(checked(running).longest()).max(rented_end),
            ),
        };
        let lower_bound = |rented: usize| {
            let lower_bound = longest.max(total / (fleet.size() + rented) as f64);
            terms.without_rounding(lower_bound, jobs.len())
        };
        let mut layouts = Vec::new();
        let run = |rented: usize| {
            let machines = rental::with_rented(fleet, rented);
            let layout = scenario.lay_out(rule, jobs, machines, running, terms.due);
            let makespan = terms.without_rounding(layout.makespan.max(rented_end), jobs.len());
            layouts.push(layout);
            // MULTIFIT may do better on fewer machines, so its makespan bounds nothing.
            let is_bound = rule.promises.queue.is_some() || rule.promises.is_shortest;
            Bracket::new(if is_bound { makespan } else { lower_bound(rented) }, makespan)
        };
        let rental = cheapest_rental(terms, rule.promises, most, lower_bound, run);
        let chosen =
            layouts.iter().find(|layout| layout.machines.count() == fleet.size() + rental.rented);
        let layout = chosen.expect("the chosen rental was run");
        backlog.advance(policy, layout, terms.due);
        let outcome = rental.outcome(terms, fleet, scenario.total);
        Outcome {
            proved: layout.proved,
            cost_bound: outcome.cost,
            makespan_bound: outcome.makespan,
            ..outcome
        }
    }
}

impl Backlog {
    fn advance(&mut self, policy: &Policy, layout: &Layout, length: f64) {
        let (machines, jobs) = (&layout.machines, self.waiting.len());
        let mut started = std::mem::take(&mut self.running);
        started.resize(machines.count(), 0.0);
        let mut passed_over = Vec::new();
        for (&machine, &time) in layout.assignment.iter().zip(&self.waiting) {
            if ends_by(length * machines.speed(machine), started[machine], jobs) {
                passed_over.push(time);
            } else {
                started[machine] += time;
            }
        }
        self.waiting.splice(..layout.assignment.len(), passed_over);
        for (machine, work) in started.iter_mut().enumerate() {
            *work = (*work - length * machines.speed(machine)).max(0.0);
        }
        self.running_on_rented.iter_mut().for_each(|work| *work -= length);
        self.running_on_rented.extend(started.split_off(policy.fleet().size()));
        self.running_on_rented.retain(|&work| work > 0.0);
        self.running = started;
    }
}

impl Scenario {
    /// `jobs` are in the rule's order, and the period has this `length`.
    fn lay_out(
        &mut self,
        rule: &AnyRule,
        jobs: &[f64],
        machines: Machines,
        running: &[f64],
        length: f64,
    ) -> Layout {
        self.scheduled += (jobs.len() + machines.count()) as u64;
        // The solver starts from LPT, and gets no further without a step for each job.
        let is_past_search = rule.promises.is_shortest && jobs.len() as u64 > self.budget.work;
        let queue = if is_past_search { Some(Order::Longest) } else { rule.promises.queue };
        if queue == Some(Order::Given) || (queue.is_some() && machines.speeds().is_none()) {
            return list_layout(jobs, machines, running, length);
        }
        let (assignment, proved) = match queue {
            Some(_) => (
                schedule::lpt_resuming(checked(jobs), &machines, running).assignment().to_vec(),
                false,
            ),
            _ if running.iter().any(|&work| work > 0.0) => {
                self.solve_around(rule, jobs, &machines, running)
            }
            _ => {
                let solution =
                    rule.solve(checked(jobs), &machines, (&mut self.solver, self.budget));
                (solution.schedule.assignment().to_vec(), solution.optimal)
            }
        };
        let makespan = makespan_after(&machines, running, &assignment, jobs);
        Layout { machines, assignment, makespan, proved }
    }

    /// Schedules on identical machines that are still busy. Each machine's remaining work becomes
    /// a job, padded so much that no schedule as good as LPT puts two of them together.
    fn solve_around(
        &mut self,
        rule: &AnyRule,
        jobs: &[f64],
        machines: &Machines,
        running: &[f64],
    ) -> (Vec<usize>, bool) {
        let count = machines.count();
        let lpt_ends_by = checked(running).longest()
            + checked(jobs).total() / count as f64
            + checked(jobs).longest();
        // A power of two, so that whole times stay whole.
        let padding = f64::from_bits((((2.0 * lpt_ends_by).to_bits() >> 52) + 1) << 52);
        let stand_ins = (0..count).map(|machine| padding + running.get(machine).unwrap_or(&0.0));
        let padded: Vec<f64> = stand_ins.chain(jobs.iter().copied()).collect();
        let solution = rule.solve(checked(&padded), machines, (&mut self.solver, self.budget));
        let (of_stand_ins, of_jobs) = solution.schedule.assignment().split_at(count);
        let mut real_machine = vec![0; count];
        for (machine, &place) in of_stand_ins.iter().enumerate() {
            real_machine[place] = machine;
        }
        (of_jobs.iter().map(|&place| real_machine[place]).collect(), solution.optimal)
    }
}

/// List scheduling starts the jobs in order, so those of this period come first.
fn list_layout(jobs: &[f64], machines: Machines, running: &[f64], length: f64) -> Layout {
    let mut scheduler = ListScheduler::resuming(&machines, running);
    let mut assignment = Vec::new();
    // On different speeds, a machine that is free a hair later may go first.
    while assignment.len() < jobs.len() && scheduler.next_machine().1 < length * (1.0 + 1e-9) {
        assignment.push(scheduler.run(jobs[assignment.len()]));
    }
    let makespan = scheduler.makespan_after(&jobs[assignment.len()..]);
    Layout { machines, assignment, makespan, proved: false }
}

/// Adds `new` to `sorted`, both longest first, moving whole stretches of a long backlog at once.
fn merge_longest_first(sorted: &mut Vec<f64>, new: &[f64]) {
    let mut end = sorted.len();
    sorted.resize(end + new.len(), 0.0);
    for (before, &time) in new.iter().enumerate().rev() {
        let place = sorted[..end].partition_point(|&other| other >= time);
        sorted.copy_within(place..end, place + before + 1);
        (sorted[place + before], end) = (time, place);
    }
}

/// In eight running sums, which do not wait for each other.
fn sum(works: &[f64]) -> f64 {
    let (rows, rest) = works.as_chunks::<8>();
    let add = |sums: [f64; 8], row: &[f64; 8]| std::array::from_fn(|lane| sums[lane] + row[lane]);
    rows.iter().fold([0.0; 8], add).iter().chain(rest).fold(0.0, |sum, work| sum + work)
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
