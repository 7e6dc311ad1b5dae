//! Plans keep their budget, and stay clear of the traps that spend it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hsched_core::{Billing, MachineType, Machines, PriceList, Problem, Result, Rule, Runs};
use hsched_core::{Schedule, Supply, Terms, Times, Workload, schedule};
use hsched_mc::{Deadline, Planner, Promises, Scheduler, stream};
use rand::RngExt;

use crate::{catalog, drawn};

/// It says that a schedule takes a tenth of a millisecond, and counts them.
#[derive(Clone, Default)]
struct Slow(Arc<AtomicU64>);

impl Scheduler for Slow {
    fn name(&self) -> &str {
        "slow"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Ok(schedule::list(times, machines))
    }

    fn promises(&self) -> Promises {
        let mut promises = Promises::NONE;
        promises.work[0] = 1e5;
        promises
    }
}

fn priced(workload: Workload, types: &[(usize, f64, f64)], terms: Terms) -> Problem {
    let of_type = |(place, &(slots, speed, rate)): (usize, &(usize, f64, f64))| {
        let mut kind = MachineType::new(format!("t{place}"), rate);
        (kind.slots, kind.speed) = (slots, speed);
        kind
    };
    let list = PriceList::new(types.iter().enumerate().map(of_type).collect(), Billing::default());
    Problem::new(workload, Supply::Prices(list.unwrap()), terms).unwrap()
}

/// Days of very different sizes.
fn days() -> Workload {
    let (mut runs, rng) = (Runs::default(), &mut stream(3, 0));
    for day in 0..30 {
        let jobs = 5 + day * day % 17 * (day % 7) * 3;
        let job = |job| (format!("{day}.{job}"), 40.0 * rng.random::<f64>().powi(3));
        runs.push((0..jobs).map(job)).unwrap();
    }
    runs.new_batch(0..30).unwrap()
}

#[test]
fn the_schedules_of_a_plan_take_no_more_than_its_budget() {
    let offers =
        Vec::from_iter((1..30).map(|index| (f64::from(index % 7 + 1), f64::from(index % 4 + 1))));
    let types = [(1, 2.0, 2.4), (8, 0.5, 1.0), (2, 3.0, 0.9), (8, 1.5, 3.5)];
    let table = || {
        Workload::scenarios(
            (1..4).map(|row| Vec::from_iter((1..19).map(|job| f64::from(job * row % 11)))),
            None,
        )
        .unwrap()
    };
    for (case, workload) in [drawn("lognormal:5,9", "20"), table(), days()].into_iter().enumerate()
    {
        let problems = [
            Problem::identical(workload.clone(), 0.01).unwrap(),
            Problem::uniform(workload.clone(), catalog(&offers)).unwrap(),
            priced(workload, &types, Terms::default()),
        ];
        for (supply, problem) in problems.iter().enumerate() {
            let rule = Slow::default();
            Planner::new(problem).scheduler(&rule).plan().unwrap();
            // The default budget is four seconds' worth.
            let seconds = 1e-4 * rule.0.load(Ordering::Relaxed) as f64;
            assert!(seconds <= 5.0, "workload {case}, supply {supply}: {seconds}");
        }
    }
}

#[test]
fn a_plateau_of_the_bill_does_not_hold_the_search() {
    let problem = priced(days(), &[(8, 1.0, 1.0)], Terms::default());
    let planner =
        Planner::new(&problem).rule(Rule::List).deadline(Deadline::new(75.0, 0.95).unwrap());
    let of_size = |size| planner.estimate(&problem.fleet_of(size).unwrap()).unwrap().choice;
    let fewest = (1..).map(of_size).find(|choice| choice.on_time.unwrap().mean >= 0.95).unwrap();
    let (plan, idle) = (planner.plan().unwrap().recommended, of_size(400));
    assert!(idle.bill.unwrap().mean > 1.02 * fewest.bill.unwrap().mean);
    assert!(plan.bill.unwrap().mean <= fewest.bill.unwrap().mean, "{}", plan.machines);
}

#[test]
fn of_two_fleets_that_cost_the_same_the_smaller_is_taken() {
    // Three machines cost 3 + 4, and so do four with 4 + 3. One fast machine ties with two slow ones.
    let problem = Problem::identical(drawn("const:1", "12"), 1.0).unwrap();
    assert_eq!(Planner::new(&problem).plan().unwrap().recommended.machines, 3);
    let problem =
        Problem::uniform(drawn("const:6", "2"), catalog(&[(2.0, 1.0), (2.0, 1.0), (6.0, 3.0)]))
            .unwrap();
    assert_eq!(Planner::new(&problem).plan().unwrap().recommended.fleet, ["m2"]);
}

#[test]
fn the_limit_on_slots_is_kept_and_named() {
    let problem = priced(
        drawn("const:1", "1000001"),
        &[(500_000, 1.0, 1.0), (250_000, 1.0, 1.0)],
        Terms::default(),
    );
    let planner = Planner::new(&problem).rule(Rule::List);
    let error = planner.deadline(Deadline::new(1.5, 0.9).unwrap()).plan().unwrap_err();
    assert!(error.to_string().contains("limit of 1000000 slots"), "{error}");
    assert!(planner.plan().unwrap().recommended.acquired.machines().count() <= 1_000_000);
}

#[test]
fn a_near_tie_gives_one_bill_whichever_way_it_is_worked_out() {
    let rows = [[3.2, 2.8, 3.3, 3.3, 3.5, 3.5, 3.6, 6.9], [0.1, 0.3, 0.3, 0.3, 0.2, 5.0, 0.2, 1.0]];
    for (rule, speed) in [(Rule::Lpt, 2.0), (Rule::Lpt, 1.0), (Rule::List, 1.0)] {
        let problem =
            priced(Workload::scenarios(rows, None).unwrap(), &[(2, speed, 1.5)], Terms::default());
        let (planner, fleet) = (Planner::new(&problem).rule(rule), problem.fleet_of(2).unwrap());
        let policy = hsched_exact::Policy::new(&problem, fleet.clone(), rule).unwrap();
        let mut stage = hsched_exact::SecondStage::new(&problem, Default::default());
        let one_by_one = rows.map(|row| {
            stage.reveal(Times::new(&row).unwrap());
            stage.outcome(&policy).cost
        });
        let on_the_kernel = planner.estimate(&fleet).unwrap().choice.cost.mean;
        assert!((on_the_kernel - one_by_one[0].midpoint(one_by_one[1])).abs() < 1e-12, "{rule}");
    }
}
