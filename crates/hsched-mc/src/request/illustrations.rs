//! What a report shows beyond the answer. It is worked out here, so that renderers only draw.

use hsched_core::importance::Stressing;
use hsched_core::{Machines, Result, Rule, Times, schedule};
use hsched_exact::{Budget, Policy, SecondStage, Solver};

use crate::render::html::{Example, OtherSize};
use crate::render::text::Subject;
use crate::stream::Scenarios;
use crate::timetable::{Jobs, Timetable};
use crate::tuning::BRIEF_STEPS_IF_CERTAIN;
use crate::{Choice, Effort, Sample, Sampling};

const MOST_JOBS_TO_DRAW: f64 = 2e6;
const HISTOGRAM_REPLICATIONS: u64 = 4096;
const BUDGET: Budget = Budget::work(20_000_000);

/// The choice with a sample of its makespans, which an enumerated one lacks.
pub(super) fn with_makespans(
    Subject { problem, .. }: &Subject,
    chosen: &Choice,
    seed: u64,
) -> Result<Choice> {
    if chosen.percentiles.is_some() || problem.workload().is_certain() {
        return Ok(chosen.clone());
    }
    let sampling = Sampling::new(seed, Effort::Replications(HISTOGRAM_REPLICATIONS));
    Ok(crate::estimate::estimate_under(
        problem,
        (&chosen.acquired, &chosen.scheduler),
        None,
        &sampling,
        &(),
    )?
    .choice)
}

/// The schedule of the first sampled scenario.
pub(super) fn example(
    Subject { problem, names, units, .. }: &Subject,
    chosen: &Choice,
    seed: u64,
) -> Result<Option<Example>> {
    let workload = problem.workload();
    if workload.expected_jobs() > MOST_JOBS_TO_DRAW {
        return Ok(None);
    }
    let (sample, times) = Sample::drawn(Scenarios::new(problem, seed, Stressing::Nothing), 0);
    let policy = Policy::under(problem, chosen.acquired.clone(), &chosen.scheduler)?;
    let mut rented = 0;
    if chosen.rent.is_some() {
        let mut stage = SecondStage::new(problem, BUDGET);
        stage.reveal(Times::new(&times)?);
        rented = stage.outcome(&policy).rented;
    }
    let machines = if rented > 0 {
        Machines::identical(chosen.machines + rented)?
    } else {
        chosen.acquired.machines().clone()
    };
    let name = |job: usize| names.get(job).cloned().unwrap_or_else(|| format!("job {}", job + 1));
    let jobs: Jobs = times.iter().enumerate().map(|(job, &time)| (name(job), time)).collect();
    let startup = problem.terms().startup;
    let timetable = match chosen.rule {
        rule if workload.has_needs() => {
            Timetable::queued(jobs, (workload, sample.origin.row), &chosen.acquired, rule, startup)?
        }
        Rule::Static => {
            let split = policy.slots_of(Times::new(&times)?);
            let order = policy.in_order(times.len()).collect();
            Timetable::assigned(jobs, &machines, split, Some(order), Rule::Static, startup)?
        }
        Rule::Lept => {
            let order = workload.longest_expected_first();
            let order = order.map_or_else(|| (0..times.len()).collect(), <[usize]>::to_vec);
            let queued = schedule::list_in_order(Times::new(&times)?, &machines, &order);
            let assignment = queued.assignment().to_vec();
            Timetable::assigned(jobs, &machines, assignment, Some(order), Rule::Lept, startup)?
        }
        rule => Timetable::solved(jobs, &machines, rule, startup, |times| {
            let solution = chosen.scheduler.solve(times, &machines, (&mut Solver::new(), BUDGET));
            chosen.scheduler.verdict().map(|()| solution)
        })?,
    };
    let is_by_slot = timetable.machines > chosen.machines + rented;
    Ok(Some(Example {
        timetable: Timetable { units: (*units).clone(), is_by_slot, ..timetable },
        rented,
    }))
}

/// Short searches of a timetable's jobs on other numbers of machines, if those are identical.
pub(super) fn other_sizes(timetable: &Timetable) -> Result<Vec<OtherSize>> {
    let (own, jobs) = (timetable.machines, timetable.jobs.len());
    if timetable.speeds.speeds().is_some()
        || timetable.by_slot.is_some()
        || !timetable.widths.is_empty()
        || jobs < 2
    {
        return Ok(Vec::new());
    }
    let mut times: Vec<f64> = timetable.jobs.iter().map(|job| job.time).collect();
    times.sort_by(|a, b| b.total_cmp(a));
    let (fewest, most) = (own.div_ceil(3), (2 * own + 2).min(jobs).max(own));
    let mut sizes: Vec<usize> = (0..=12).map(|step| fewest + (most - fewest) * step / 12).collect();
    sizes.dedup();
    let brief = Budget::work(BRIEF_STEPS_IF_CERTAIN.of(jobs as f64) as u64);
    let solved = |machines: usize| {
        let solution =
            Solver::new().solve(Times::new(&times)?, &Machines::identical(machines)?, brief);
        let [lower_bound, makespan] = [solution.lower_bound, solution.schedule.makespan()]
            .map(|time| timetable.startup + time);
        Ok(OtherSize { machines, makespan, lower_bound })
    };
    sizes.into_iter().filter(|&size| size != own).map(solved).collect()
}
