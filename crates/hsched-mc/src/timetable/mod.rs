//! The result of `schedule`.

mod wide;

use hsched_core::limits::ends_by;
use hsched_core::{Error, Fleet, Machines, Result, Rule, Schedule, Times, schedule};
use hsched_exact::{Policy, Solution};
use serde::Serialize;

pub use self::wide::Held;
use crate::render::text::Units;
use crate::request::{Background, Certified};

/// Names and times, in input order.
pub(crate) type Jobs = Vec<(String, f64)>;

/// Which job runs where and when, and what is proved about that.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Timetable {
    /// When the last job ends, start-up included.
    pub makespan: f64,
    /// No schedule ends sooner.
    pub lower_bound: f64,
    /// Only true when proved.
    pub optimal: bool,
    /// How the jobs were scheduled.
    pub rule: Rule,
    /// The number of machines.
    pub machines: usize,
    /// The machines' catalog names, if they have any.
    pub fleet: Vec<String>,
    /// A hash of the number of machines and of which name is on which. The order of the names and
    /// their times play no part in it.
    pub fingerprint: String,
    /// In input order.
    pub jobs: Vec<Placed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) certificate: Option<Certified>,
    pub(crate) warnings: Vec<String>,
    #[serde(flatten)]
    pub(crate) background: Background,
    #[serde(skip)]
    pub(crate) speeds: Machines,
    #[serde(skip)]
    pub(crate) startup: f64,
    /// Whether the times are the means of a forecast.
    #[serde(skip)]
    pub(crate) is_forecast: bool,
    /// Whether the integer program gave the bound.
    #[serde(skip)]
    pub(crate) is_by_milp: bool,
    /// The jobs' places, in the order in which each machine runs its own.
    #[serde(skip)]
    pub(crate) order: Vec<usize>,
    #[serde(skip)]
    pub(crate) units: Units,
    /// Whether each of the machines here is one slot of a real one.
    #[serde(skip)]
    pub(crate) is_by_slot: bool,
    /// The same schedule slot by slot, if a machine has several.
    #[serde(skip)]
    pub(crate) by_slot: Option<Box<Self>>,
    /// Each machine's slots, if the jobs have needs; otherwise empty.
    #[serde(skip)]
    pub(crate) widths: Vec<usize>,
}

/// One job of a [`Timetable`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Placed {
    /// Its name, or its number if it has none.
    pub name: String,
    /// Its time at speed 1.
    pub time: f64,
    /// Counted from 1; of its first part, if it has several.
    pub machine: usize,
    /// When it starts.
    pub start: f64,
    /// What it holds, if the jobs have needs.
    #[serde(flatten)]
    pub held: Option<Held>,
}

impl Timetable {
    /// Schedules the jobs with `solve`, checks the result and leaves no machine idle without need.
    pub(crate) fn solved(
        jobs: Jobs,
        machines: &Machines,
        rule: Rule,
        startup: f64,
        solve: impl FnOnce(Times) -> Result<Solution>,
    ) -> Result<Self> {
        let order = if matches!(rule, Rule::List | Rule::Own) {
            (0..jobs.len()).collect()
        } else {
            longest_first(&jobs)
        };
        let ordered: Vec<f64> = order.iter().map(|&job| jobs[job].1).collect();
        let Solution { schedule, lower_bound, optimal, .. } = solve(Times::new(&ordered)?)?;
        hsched_exact::check(
            Times::new(&ordered)?,
            machines,
            schedule.assignment(),
            schedule.makespan(),
        )
        .map_err(|error| {
            Error::Internal(format!(
                "the solver's schedule failed its check, which is a bug in hsched: {error}"
            ))
        })?;
        let mut assignment = vec![0; jobs.len()];
        order
            .iter()
            .zip(schedule.assignment())
            .for_each(|(&job, &machine)| assignment[job] = machine);
        fill_empty_machines(&mut assignment, &jobs, &order, machines, schedule.makespan());
        let queue = Some(order).filter(|_| rule == Rule::Lept);
        Ok(Self::assigned(jobs, machines, assignment, queue, rule, startup)?
            .bounded(lower_bound, optimal))
    }

    /// A fixed split that was chosen by more than these times.
    pub(crate) fn split(
        jobs: Jobs,
        machines: &Machines,
        mut assignment: Vec<usize>,
        startup: f64,
    ) -> Result<Self> {
        let times: Vec<f64> = jobs.iter().map(|job| job.1).collect();
        let times = Times::new(&times)?;
        let makespan = Schedule::new(times, machines, assignment.clone())?.makespan();
        fill_empty_machines(&mut assignment, &jobs, &longest_first(&jobs), machines, makespan);
        let bound = schedule::lower_bound(times, machines);
        let timetable = Self::assigned(jobs, machines, assignment, None, Rule::Static, startup)?;
        Ok(timetable.bounded(bound, ends_by(makespan, bound, times.len())))
    }

    /// The jobs on the given machines, with no claim about how good that is. A machine runs its
    /// jobs in the order of `queue`, or else in input order.
    pub(crate) fn assigned(
        jobs: Jobs,
        machines: &Machines,
        assignment: Vec<usize>,
        queue: Option<Vec<usize>>,
        rule: Rule,
        startup: f64,
    ) -> Result<Self> {
        let order = queue.unwrap_or_else(|| (0..jobs.len()).collect());
        let times: Vec<f64> = order.iter().map(|&job| jobs[job].1).collect();
        let times = Times::new(&times)?;
        let schedule =
            Schedule::new(times, machines, order.iter().map(|&job| assignment[job]).collect())?;
        let place = |((name, time), machine): ((String, f64), usize)| Placed {
            name,
            time,
            machine: machine + 1,
            start: startup,
            held: None,
        };
        let mut jobs: Vec<Placed> = jobs.into_iter().zip(assignment).map(place).collect();
        let starts = schedule.start_times(times, machines);
        order.iter().zip(starts).for_each(|(&job, start)| jobs[job].start += start);
        Ok(Self {
            makespan: startup + schedule.makespan(),
            lower_bound: startup,
            optimal: false,
            rule,
            machines: machines.count(),
            fleet: Vec::new(),
            fingerprint: fingerprint(&jobs, machines.count()),
            jobs,
            certificate: None,
            warnings: Vec::new(),
            background: Background::default(),
            speeds: machines.clone(),
            startup,
            is_forecast: false,
            is_by_milp: false,
            order,
            units: Units::default(),
            is_by_slot: false,
            by_slot: None,
            widths: Vec::new(),
        })
    }

    /// Takes its machines as the slots of this fleet. A machine's slots share its jobs as a queue,
    /// and the times are those of that queue.
    pub(crate) fn on_slots_of(self, fleet: &Fleet) -> Result<Self> {
        let jobs: Jobs = self.jobs.iter().map(|job| (job.name.clone(), job.time)).collect();
        let times: Vec<f64> = jobs.iter().map(|job| job.1).collect();
        let times = Times::new(&times)?;
        let order = if self.rule.is_queue() { self.order } else { longest_first(&jobs) };
        let slots = self.jobs.iter().map(|job| job.machine - 1).collect();
        let policy = Policy::following(fleet.clone(), slots, times, &order);
        let (slots, queue) = (policy.slots_of(times), policy.in_order(jobs.len()).collect());
        let queued =
            Self::assigned(jobs, &self.speeds, slots, Some(queue), self.rule, self.startup)?
                .bounded(self.lower_bound - self.startup, self.optimal);
        let by_slot = Self {
            fleet: self.fleet,
            units: self.units,
            is_forecast: self.is_forecast,
            is_by_milp: self.is_by_milp,
            ..queued
        };

        let mut whole = by_slot.clone();
        let speeds = fleet.slots().scan(0, |first, slots| {
            Some(self.speeds.speed(std::mem::replace(first, *first + slots)))
        });
        (whole.speeds, whole.machines) = (Machines::uniform(speeds.collect())?, fleet.size());
        whole
            .jobs
            .iter_mut()
            .zip(policy.split())
            .for_each(|(job, machine)| job.machine = machine + 1);
        whole.fingerprint = fingerprint(&whole.jobs, fleet.size());
        whole.by_slot = Some(Box::new(Self { is_by_slot: true, ..by_slot }));
        Ok(whole)
    }

    /// Summing in another order may move the last bit of the makespan, and the bound has to follow.
    fn bounded(self, bound: f64, optimal: bool) -> Self {
        let lower_bound =
            if optimal { self.makespan } else { self.makespan.min(self.startup + bound) };
        Self { lower_bound, optimal, ..self }
    }

    /// The jobs in the order in which each machine runs its own. Under a rule with a shared queue,
    /// that is the queue.
    pub fn in_order(&self) -> impl Iterator<Item = &Placed> {
        self.order.iter().map(|&job| &self.jobs[job])
    }

    /// When a job ends.
    pub fn end(&self, job: &Placed) -> f64 {
        let speeds = job.machines().iter().map(|machine| self.speeds.speed(machine - 1));
        job.start + job.time / speeds.fold(f64::INFINITY, f64::min)
    }
}

/// The sum of the jobs' hashes, which no order changes. Users store it, so it must stay as it is.
fn fingerprint(jobs: &[Placed], machines: usize) -> String {
    // The finaliser of SplitMix64.
    let mix = |state: u64| {
        let state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        state ^ (state >> 31)
    };
    let hash = |job: &Placed| {
        let start = mix(!(job.machine as u64));
        job.name.bytes().fold(start, |state, byte| mix(state ^ u64::from(byte)))
    };
    format!("{:016x}", jobs.iter().map(hash).fold(mix(machines as u64), u64::wrapping_add))
}

/// The jobs' places. Names settle ties, since runners may list the same jobs in different orders
/// and must still agree.
fn longest_first(jobs: &Jobs) -> Vec<usize> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_by(|&a, &b| jobs[b].1.total_cmp(&jobs[a].1).then_with(|| jobs[a].0.cmp(&jobs[b].0)));
    order
}

/// Gives each idle machine a job from one that has several, since an empty shard fails a build.
/// A machine stays idle only if it is too slow to end any such job within the makespan.
fn fill_empty_machines(
    assignment: &mut [usize],
    jobs: &Jobs,
    order: &[usize],
    machines: &Machines,
    makespan: f64,
) {
    let mut counts = vec![0_usize; machines.count()];
    assignment.iter().for_each(|&machine| counts[machine] += 1);
    let mut idle: Vec<usize> =
        (0..machines.count()).filter(|&machine| counts[machine] == 0).collect();
    idle.sort_by(|&a, &b| machines.speed(b).total_cmp(&machines.speed(a)));
    let mut idle = idle.into_iter().peekable();
    for &job in order {
        let (machine, time) = (&mut assignment[job], jobs[job].1);
        if let Some(empty) =
            idle.next_if(|&empty| counts[*machine] > 1 && time / machines.speed(empty) <= makespan)
        {
            counts[*machine] -= 1;
            *machine = empty;
        }
    }
}
