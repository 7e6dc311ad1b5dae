//! A `Scheduler` from outside the crates.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hsched_core::{Error, Machines, Result, Rule, Schedule, Times, schedule};
use hsched_mc::{Deadline, Method, Planner, Progress, Scheduler};

use crate::{assert_near, identical};

#[derive(Clone)]
pub struct Own<F>(pub F);

impl<F: Fn(Times, &Machines) -> Result<Schedule> + Send + Sync> Scheduler for Own<F> {
    fn name(&self) -> &str {
        "mine"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        self.0(times, machines)
    }
}

fn list(times: Times, machines: &Machines) -> Result<Schedule> {
    Ok(schedule::list(times, machines))
}

fn good_on_five(times: Times, machines: &Machines) -> Result<Schedule> {
    match machines.count() {
        5 => Ok(schedule::lpt(times, machines)),
        _ => Schedule::new(times, machines, vec![0; times.len()]),
    }
}

#[test]
fn a_rule_that_is_good_on_five_machines_alone_gets_five() {
    for (law, jobs, cost) in
        [("exp:10", "200", 0.5), ("exp:10", "40", 30.0), ("const:10", "3", 1.0)]
    {
        let problem = identical(law, jobs, cost, |_| {});
        let planner = Planner::new(&problem).scheduler(&Own(good_on_five));
        let plan = planner.plan().unwrap();
        assert_eq!((plan.recommended.machines, plan.recommended.rule), (5, Rule::Own), "{jobs}");
        assert_eq!(serde_json::to_value(&plan).unwrap()["recommended"]["rule"], "mine");
        assert!(plan.optimum.low <= Planner::new(&problem).plan().unwrap().recommended.cost.high);
        let deadline = Deadline::new(0.5 * problem.workload().expected_total(), 0.9).unwrap();
        assert_eq!(planner.deadline(deadline).plan().unwrap().recommended.machines, 5, "{jobs}");
    }
}

#[test]
fn a_copy_of_list_scheduling_costs_what_that_does() {
    let problem = identical("discrete:1=0.7,6=0.3", "7", 1.0, |_| {});
    let (planner, fleet) = (Planner::new(&problem), problem.fleet_of(3).unwrap());
    let (own, papers) =
        (planner.scheduler(&Own(list)).compare().unwrap(), planner.compare().unwrap());
    assert_eq!(own.method, Method::Enumeration);
    assert!((own.ratio - papers.ratio).abs() < 1e-12 && own.ratio > 1.01);
    let exact =
        hsched_exact::Enumeration::new(&problem).unwrap().expected(&fleet, Rule::List).unwrap();
    assert_near(planner.scheduler(&Own(list)).estimate(&fleet).unwrap().choice.cost, exact.cost);

    // Three exponential jobs on two machines, whose ratio is known in closed form.
    let problem = identical("exp:1", "3", 0.6, |_| {});
    let limits = Planner::new(&problem).scheduler(&Own(list)).compare().unwrap().ratio_interval;
    let ratio = 3.2 / (1.2 + 5.0 / 6.0 + 13.0 / 12.0);
    assert!(
        limits.low - 5e-4 < ratio && ratio < limits.high + 5e-4 && limits.high - limits.low < 0.01
    );
}

#[test]
fn every_rule_is_a_scheduler() {
    let problem = identical("exp:1", "9", 0.3, |_| {});
    let (planner, fleet) = (Planner::new(&problem).replications(200), problem.fleet_of(3).unwrap());
    for rule in [Rule::List, Rule::Lept, Rule::Static, Rule::Lpt, Rule::Multifit, Rule::Optimal] {
        let [named, lent] = [planner.rule(rule), planner.scheduler(&rule)]
            .map(|one| one.estimate(&fleet).unwrap().choice);
        assert_eq!((named.rule, named.cost, named.proved), (lent.rule, lent.cost, lent.proved));
    }
    assert!(planner.rule(Rule::Own).plan().is_err());
}

#[test]
fn only_the_assignment_of_a_schedule_is_believed() {
    let problem = identical("const:2", "6", 1.0, |_| {});
    let (planner, fleet) = (Planner::new(&problem), problem.fleet_of(2).unwrap());
    let for_other_times = Own(|times: Times, machines: &Machines| {
        list(Times::new(&vec![1.0; times.len()])?, machines)
    });
    assert_eq!(
        planner.scheduler(&for_other_times).estimate(&fleet).unwrap().choice.makespan.mean,
        6.0
    );
    let for_more_machines = Own(|times: Times, _: &Machines| list(times, &Machines::identical(6)?));
    let error = planner.scheduler(&for_more_machines).estimate(&fleet).unwrap_err().to_string();
    assert!(error.contains("\"mine\"") && error.contains("job 3"), "{error}");
}

#[test]
fn an_error_of_the_rule_ends_every_question_at_once() {
    let stop = Error::Invalid("stop".into());
    for (law, after) in [("exp:1", 0), ("exp:1", 300), ("int:1,3", 0), ("int:1,3", 100)] {
        let problem = identical(law, "5", 0.2, |_| {});
        for question in 0..3 {
            let (calls, error) = (Arc::new(AtomicU64::new(0)), stop.clone());
            let counted = calls.clone();
            let rule = Own(move |times: Times, machines: &Machines| {
                match counted.fetch_add(1, Ordering::Relaxed) {
                    calls if calls >= after => Err(error.clone()),
                    _ => list(times, machines),
                }
            });
            let planner = Planner::new(&problem).scheduler(&rule);
            let found = match question {
                0 => planner.plan().err(),
                1 => planner.compare().err(),
                _ => planner
                    .replications(10_000_000_000)
                    .estimate(&problem.fleet_of(2).unwrap())
                    .err(),
            };
            assert_eq!(found.as_ref(), Some(&stop), "{law} {question}");
            assert!(calls.load(Ordering::Relaxed) <= after + rayon::current_num_threads() as u64);
        }
    }
}

#[test]
fn progress_is_told_after_each_of_its_schedules() {
    struct Steps(AtomicU64);
    impl Progress for Steps {
        fn begin(&self, _: &str, _: u64) {}
        fn advance(&self, steps: u64) {
            assert!(steps <= 1);
            self.0.fetch_add(steps, Ordering::Relaxed);
        }
    }
    let (problem, steps) = (identical("exp:1", "5", 0.2, |_| {}), Steps(0.into()));
    let planner = Planner::new(&problem).scheduler(&Own(list)).replications(500).progress(&steps);
    planner.estimate(&problem.fleet_of(2).unwrap()).unwrap();
    assert_eq!(steps.0.into_inner(), 500);
}
