//! Plans against every fleet, where the truth comes from plain simulations that share nothing with
//! hsched's: for rules that promise nothing, jobs with needs, tables and forecasts of a new batch.

use hsched_core::{Billing, Error, MachineType, Machines, Needs, PaidWhile, PriceList, Problem};
use hsched_core::{Result, Rule, Runs, Schedule, Supply, Terms, Times, Workload};
use hsched_mc::{Deadline, Planner, Scheduler, stream};
use rand::{Rng, RngExt};

type Job = (f64, Needs);

fn pick<T: Copy>(rng: &mut impl Rng, options: &[T]) -> T {
    options[rng.random_range(0..options.len())]
}

/// It uses a number of the slots that jumps about with how many there are, so more can be far worse.
#[derive(Clone)]
struct Erratic(usize);

impl Erratic {
    fn slot(&self, job: usize, slots: usize) -> usize {
        slots - 1 - job % (1 + (self.0 + slots * slots) % slots.max(3) % slots)
    }
}

impl Scheduler for Erratic {
    fn name(&self) -> &str {
        "erratic"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let slots = (0..times.len()).map(|job| self.slot(job, machines.count()));
        Schedule::new(times, machines, slots.collect())
    }
}

fn ends_by_own_rule(rule: &Erratic, jobs: &[Job], fleet: &[&MachineType]) -> Vec<f64> {
    let of_slot: Vec<usize> =
        (0..fleet.len()).flat_map(|machine| vec![machine; fleet[machine].slots]).collect();
    let (mut loads, mut ends) = (vec![0.0; of_slot.len()], vec![0.0_f64; fleet.len()]);
    for (job, (time, _)) in jobs.iter().enumerate() {
        let slot = rule.slot(job, of_slot.len());
        loads[slot] += time;
        ends[of_slot[slot]] = ends[of_slot[slot]].max(loads[slot] / fleet[of_slot[slot]].speed);
    }
    ends
}

/// Tries each job at every moment at which another ends. `None` if one never fits.
fn ends_by_queue(jobs: &[Job], fleet: &[&MachineType]) -> Option<Vec<f64>> {
    let mut by_speed = Vec::from_iter(0..fleet.len());
    by_speed.sort_by(|&a, &b| fleet[b].speed.total_cmp(&fleet[a].speed));
    let (mut now, mut parts) = (0.0, Vec::<(usize, [f64; 3], f64)>::new());
    for (time, needs) in jobs {
        let share = |all: usize| all.div_ceil(needs.nodes()) as f64;
        let part =
            [share(needs.slots()), needs.memory() / needs.nodes() as f64, share(needs.gpus())];
        let mut moments: Vec<f64> =
            parts.iter().map(|one| one.2).filter(|&end| end > now).chain([now]).collect();
        moments.sort_by(f64::total_cmp);
        let places_at = |moment: f64| {
            let mut places = Vec::new();
            for &machine in &by_speed {
                let has = [
                    fleet[machine].slots as f64,
                    fleet[machine].memory.unwrap(),
                    fleet[machine].gpus.unwrap() as f64,
                ];
                let held = |need: usize| {
                    parts
                        .iter()
                        .filter(|one| one.0 == machine && one.2 > moment)
                        .map(|one| one.1[need])
                        .sum::<f64>()
                };
                let fits = |count: &usize| {
                    (0..3).all(|need| held(need) + *count as f64 * part[need] <= has[need] + 1e-9)
                };
                places.extend((1..=needs.nodes()).take_while(fits).map(|_| machine));
            }
            places.get(..needs.nodes()).map(|places| (moment, places.to_vec()))
        };
        let places;
        (now, places) = moments.into_iter().find_map(places_at)?;
        let speed = places.iter().map(|&machine| fleet[machine].speed).fold(f64::MAX, f64::min);
        parts.extend(places.into_iter().map(|machine| (machine, part, now + time / speed)));
    }
    let end =
        |machine| parts.iter().filter(|one| one.0 == machine).map(|one| one.2).fold(0.0, f64::max);
    Some((0..fleet.len()).map(end).collect())
}

fn random_problem(rng: &mut impl Rng, case: u64, has_needs: bool) -> Problem {
    let of_type = |place: usize| {
        let mut kind = MachineType::new(format!("t{place}"), f64::from(rng.random_range(1..10)));
        (kind.slots, kind.speed) = (pick(rng, &[2, 4, 8]), pick(rng, &[1.0, 1.0, 2.0]));
        (kind.memory, kind.gpus) = (Some(pick(rng, &[8.0, 16.0, 64.0])), Some(pick(rng, &[0, 2])));
        kind.count = Some(rng.random_range(1..4));
        kind
    };
    let types = (0..3).map(of_type).collect();
    let mut billing = Billing::default();
    billing.paid_while = pick(rng, &[PaidWhile::Busy, PaidWhile::Busy, PaidWhile::Held]);
    billing.step = pick(rng, &[0.0, 0.0, 6.0]);
    let mut terms = Terms::default();
    (terms.startup, terms.delay_cost) = (pick(rng, &[0.0, 2.0]), pick(rng, &[1.0, 5.0, 30.0]));
    terms.max_machines = pick(rng, &[None, None, Some(2), Some(4)]);
    let mut job = |_| {
        let (nodes, gpus) = (pick(rng, &[1, 1, 1, 2, 3]), usize::from(rng.random_bool(0.05)));
        let (slots, memory) = (pick(rng, &[1, 2, 3, 4]), pick(rng, &[1.0, 2.0, 6.0, 12.0]));
        let needs = Needs::new(nodes * slots, nodes as f64 * memory, nodes * gpus, nodes).unwrap();
        (rng.random_range(1.0..30.0), if has_needs { needs } else { Needs::ONE_SLOT })
    };
    let runs: Vec<Vec<Job>> = (0..3).map(|run| (0..4 + run).map(&mut job).collect()).collect();
    let times = |run: &Vec<Job>| Vec::from_iter(run.iter().map(|job| job.0));
    let needs = Vec::from_iter(runs[2].iter().map(|job| job.1));
    let workload = match case % 3 {
        0 => Workload::scenarios([times(&runs[2])], None).unwrap().with_needs(&needs),
        1 => Workload::scenarios(runs.iter().map(times), Some(&[1.0, 2.0, 4.0]))
            .unwrap()
            .with_needs(&needs),
        _ => {
            let mut past = Runs::default();
            for run in &runs[..2] {
                past.push_with_needs(
                    run.iter().map(|&(time, needs)| (time.to_string(), time, needs)),
                )
                .unwrap();
            }
            past.new_batch(0..2)
        }
    };
    let supply = Supply::Prices(PriceList::new(types, billing).unwrap());
    Problem::new(workload.unwrap(), supply, terms).unwrap()
}

struct Truth {
    names: Vec<String>,
    cost: f64,
    bill: f64,
    on_time: f64,
}

fn every_fleet(
    problem: &Problem,
    time: f64,
    run: impl Fn(&[Job], &[&MachineType]) -> Option<Vec<f64>>,
) -> Vec<Truth> {
    let (list, terms, workload) = (problem.prices().unwrap(), problem.terms(), problem.workload());
    let table = workload.table().unwrap();
    let truth = |index: usize| {
        let counts = [0, 1, 2].map(|kind| index >> (2 * kind) & 3);
        let fleet = Vec::from_iter(
            list.types().iter().zip(counts).flat_map(|(kind, count)| vec![kind; count]),
        );
        let is_allowed =
            list.types().iter().zip(counts).all(|(kind, count)| Some(count) <= kind.count);
        if !is_allowed || fleet.len() > terms.max_machines.unwrap_or(9) {
            return None;
        }
        let names = fleet.iter().map(|kind| kind.name.clone()).collect();
        let mut truth = Truth { names, cost: 0.0, bill: 0.0, on_time: 0.0 };
        for row in 0..table.rows() {
            let times = Vec::from_iter(table.times(row));
            let needs = workload
                .needs_in(row, &times)
                .into_iter()
                .chain(std::iter::repeat(Needs::ONE_SLOT));
            let ends = run(&Vec::from_iter(times.into_iter().zip(needs)), &fleet)?;
            let makespan = terms.startup + ends.iter().copied().fold(0.0, f64::max);
            let paid = |end: f64| {
                if list.billing().paid_while == PaidWhile::Held {
                    makespan
                } else {
                    terms.startup + end
                }
            };
            let bill: f64 = fleet
                .iter()
                .zip(ends)
                .map(|(kind, end)| kind.rate * list.billing().billed(paid(end)))
                .sum();
            truth.bill += table.chance(row) * bill;
            truth.cost += table.chance(row) * (bill + terms.delay_cost * makespan);
            truth.on_time += table.chance(row) * f64::from(makespan <= time);
        }
        Some(truth)
    };
    (1..64).filter_map(truth).collect()
}

/// Returns whether there was a plan.
fn check(case: u64, planner: Planner, deadline: Option<f64>, fleets: &[Truth]) -> bool {
    let value = |truth: &Truth| match deadline {
        Some(_) if truth.on_time < 0.8 => f64::INFINITY,
        Some(_) => truth.bill,
        None => truth.cost,
    };
    let best = fleets.iter().map(value).fold(f64::INFINITY, f64::min);
    let planner =
        deadline.map_or(planner, |time| planner.deadline(Deadline::new(time, 0.8).unwrap()));
    let plan = match planner.plan() {
        Err(Error::Infeasible(_) | Error::Invalid(_)) if best.is_infinite() => return false,
        plan => plan.unwrap_or_else(|error| panic!("case {case}: {best}, but {error}")),
    };
    let own = fleets.iter().find(|truth| truth.names == plan.recommended.fleet).unwrap();
    assert!((plan.recommended.cost.mean / own.cost - 1.0).abs() < 1e-9, "case {case}");
    assert!(value(own) <= best * (1.0 + 1e-8), "case {case}: {} for {best}", value(own));
    let least = fleets.iter().map(|truth| truth.cost).fold(f64::INFINITY, f64::min);
    assert!(plan.optimum.low <= least * (1.0 + 1e-8), "case {case}");
    assert!(plan.deadline.map_or(plan.rule_gap < 1e-8, |search| search.cheapest), "case {case}");
    true
}

#[test]
fn a_rule_that_promises_nothing_gets_its_best_fleet() {
    let planned = (0..90).filter(|&case| {
        let rng = &mut stream(21, case);
        let (problem, rule) = (random_problem(rng, case, false), Erratic(rng.random_range(0..7)));
        let deadline = pick(rng, &[None, Some(40.0), Some(70.0)]);
        let run = |jobs: &[Job], fleet: &[&MachineType]| Some(ends_by_own_rule(&rule, jobs, fleet));
        let fleets = every_fleet(&problem, deadline.unwrap_or(0.0), run);
        check(case, Planner::new(&problem).scheduler(&rule), deadline, &fleets)
    });
    assert!(planned.count() > 60);
}

#[test]
fn jobs_with_needs_get_the_best_fleet_that_holds_them() {
    let planned = (0..240).filter(|&case| {
        let rng = &mut stream(22, case);
        let (problem, rule) = (
            random_problem(rng, case, true),
            pick(rng, &[Rule::List, Rule::List, Rule::Lept, Rule::Lpt]),
        );
        let deadline = pick(rng, &[None, Some(50.0), Some(90.0)]);
        let run = |jobs: &[Job], fleet: &[&MachineType]| {
            let key = match (rule, problem.workload().is_new_batch()) {
                (Rule::Lpt, _) => Vec::from_iter(jobs.iter().map(|job| job.0)),
                (Rule::Lept, false) => problem.workload().mean_times(jobs.len()),
                _ => vec![0.0; jobs.len()],
            };
            let mut order = Vec::from_iter(0..jobs.len());
            order.sort_by(|&a, &b| key[b].total_cmp(&key[a]));
            ends_by_queue(&Vec::from_iter(order.into_iter().map(|job| jobs[job])), fleet)
        };
        let fleets = every_fleet(&problem, deadline.unwrap_or(0.0), run);
        check(case, Planner::new(&problem).rule(rule), deadline, &fleets)
    });
    assert!((130..235).contains(&planned.count()));
}

#[test]
fn a_large_fleet_runs_a_queue_as_the_plain_simulation_does() {
    for case in 0..6 {
        let rng = &mut stream(23, case);
        let mut types = random_problem(rng, 0, true).prices().unwrap().types().to_vec();
        types.iter_mut().for_each(|kind| (kind.count, kind.gpus) = (None, Some(1)));
        (types[0].slots, types[0].memory) = (8, Some(64.0));
        let job = |_| {
            let (nodes, memory) = (pick(rng, &[1, 1, 2, 9]), pick(rng, &[0.5, 7.0, 40.0]));
            let needs = Needs::new(nodes * pick(rng, &[1, 2, 5]), memory * nodes as f64, 0, nodes);
            (f64::from(rng.random_range(0..40)), needs.unwrap())
        };
        let jobs: Vec<Job> = (0..250).map(job).collect();
        let needs = Vec::from_iter(jobs.iter().map(|job| job.1));
        let workload = Workload::recorded(jobs.iter().map(|job| [job.0]), 0.0).unwrap();
        let list = PriceList::new(types.clone(), Billing::default()).unwrap();
        let problem = Problem::new(
            workload.with_needs(&needs).unwrap(),
            Supply::Prices(list),
            Terms::default(),
        )
        .unwrap();
        let fleet = Vec::from_iter(types.iter().flat_map(|kind| [kind; 25]));
        let names = Vec::from_iter(fleet.iter().map(|kind| &kind.name));
        let found = Planner::new(&problem).estimate(&problem.fleet_named(&names).unwrap()).unwrap();
        let ends = ends_by_queue(&jobs, &fleet).unwrap();
        let bill: f64 = fleet.iter().zip(ends).map(|(kind, end)| kind.rate * end).sum();
        assert!((found.choice.bill.unwrap().mean / bill - 1.0).abs() < 1e-12, "case {case}");
    }
}
