//! Several periods: work overflows from one into the next.

use hsched_core::schedule::{self, ListScheduler};
use hsched_core::{Machines, Rule};

use super::rental::{self, Span, cheapest_rental};
use super::{Outcome, Policy, Scenario, SecondStage, checked, makespan_after};

/// The work that one period leaves to the next. The default is the empty start.
#[derive(Debug, Clone, Default)]
pub struct Backlog {
    /// The jobs that have not started, oldest first.
    waiting: Vec<f64>,
    /// The work left of the job that each owned machine is running.
    running: Vec<f64>,
    /// The work left of jobs on rented machines, which take nothing new.
    running_on_rented: Vec<f64>,
}

impl Backlog {
    /// The work left, of waiting and of running jobs.
    pub fn work(&self) -> f64 {
        self.waiting
            .iter()
            .chain(&self.running)
            .chain(&self.running_on_rented)
            .fold(0.0, |sum, work| sum + work)
    }
}

/// One way to run a period.
struct Layout {
    machines: Machines,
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
        let scenario = &mut self.scenario;
        let jobs = [&backlog.waiting[..], &scenario.times[..]].concat();
        let (total, longest) =
            (checked(&jobs).total() + checked(&backlog.running).total(), checked(&jobs).longest());
        let rented_end = checked(&backlog.running_on_rented).longest();
        let floor =
            |rented: usize| (total / (fleet.size() + rented) as f64).max(longest).max(rented_end);
        let mut layouts = Vec::new();
        let run = |rented: usize| {
            let layout = scenario.lay_out(
                policy.rule(),
                &jobs,
                rental::with_rented(fleet, rented),
                &backlog.running,
            );
            let makespan = layout.makespan.max(rented_end);
            layouts.push(layout);
            Span::new(makespan, makespan)
        };
        let rental =
            cheapest_rental(terms, rental::most_to_rent(terms, fleet, jobs.len()), floor, run);
        let chosen =
            layouts.iter().find(|layout| layout.machines.count() == fleet.size() + rental.rented);
        let layout = chosen.expect("the chosen rental was run");
        backlog.advance(policy, &jobs, layout, terms.due);
        Outcome { proved: layout.proved, ..rental.outcome(terms, fleet, scenario.total) }
    }
}

impl Backlog {
    fn advance(&mut self, policy: &Policy, jobs: &[f64], layout: &Layout, length: f64) {
        let machines = &layout.machines;
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        if policy.rule() != Rule::List {
            order.sort_by(|&a, &b| jobs[b].total_cmp(&jobs[a]));
        }
        let mut started = std::mem::take(&mut self.running);
        started.resize(machines.count(), 0.0);
        order.retain(|&job| {
            let machine = layout.assignment[job];
            let waits = started[machine] >= length * machines.speed(machine);
            if !waits {
                started[machine] += jobs[job];
            }
            waits
        });
        order.sort_unstable();
        self.waiting = order.into_iter().map(|job| jobs[job]).collect();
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
    fn lay_out(&mut self, rule: Rule, jobs: &[f64], machines: Machines, running: &[f64]) -> Layout {
        let (assignment, proved) = match rule {
            Rule::List => {
                let mut scheduler = ListScheduler::resuming(&machines, running);
                (jobs.iter().map(|&time| scheduler.run(time)).collect(), false)
            }
            Rule::Lpt => (
                schedule::lpt_resuming(checked(jobs), &machines, running).assignment().to_vec(),
                false,
            ),
            _ if running.iter().any(|&work| work > 0.0) => {
                self.solve_around(rule, jobs, &machines, running)
            }
            _ => {
                let solution = self.solver.solve_by(rule, checked(jobs), &machines, self.budget);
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
        rule: Rule,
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
        let solution = self.solver.solve_by(rule, checked(&padded), machines, self.budget);
        let (of_stand_ins, of_jobs) = solution.schedule.assignment().split_at(count);
        let mut real_machine = vec![0; count];
        for (machine, &place) in of_stand_ins.iter().enumerate() {
            real_machine[place] = machine;
        }
        (of_jobs.iter().map(|&place| real_machine[place]).collect(), solution.optimal)
    }
}
