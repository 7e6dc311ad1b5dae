//! Local search by moves and swaps.

use std::collections::BTreeSet;

use super::lower_bound;
use super::order::LongestFirst;
use crate::{Machines, Schedule, Times};

/// A gain below this share of the makespan could be rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// The work of reordering two machines after an exchange.
const EXCHANGE_WORK: usize = 24;

/// Moves and swaps jobs off the machine that ends last, until nothing helps or `work` is spent.
///
/// One unit of work is about one job looked at; setting up takes O(n + m log m) more on sorted
/// times. The result is never worse than `start`.
///
/// ```
/// use hsched_core::{Machines, Times, schedule};
///
/// let times = Times::new(&[3.0, 3.0, 2.0, 2.0, 2.0])?;
/// let machines = Machines::identical(2)?;
/// let start = schedule::lpt(times, &machines);
/// assert_eq!(schedule::improve(times, &machines, start, 1_000).makespan(), 6.0);
/// # Ok::<(), hsched_core::Error>(())
/// ```
///
/// # Panics
/// If `start` is not a schedule of these jobs on these machines.
pub fn improve(times: Times, machines: &Machines, start: Schedule, work: u64) -> Schedule {
    improved(times, machines, start, work).0
}

/// The same, with the work that was spent.
pub(crate) fn improved(
    times: Times,
    machines: &Machines,
    start: Schedule,
    work: u64,
) -> (Schedule, u64) {
    let jobs = LongestFirst::new(times);
    let target = lower_bound(jobs.times(), machines);
    if work == 0 || start.makespan() <= target {
        return (start, 0);
    }
    let mut search = ExchangeSearch::new(&jobs, machines, &start, target);
    while search.spent < work && search.relieve_last(work) {}
    let mut assignment = start.assignment().to_vec();
    for (machine, queue) in search.queues.iter().enumerate() {
        queue.iter().for_each(|job| assignment[job.index] = machine);
    }
    let improved = Schedule::from_valid(times, machines, assignment);
    (if improved.makespan() < start.makespan() { improved } else { start }, search.spent)
}

#[derive(Clone, Copy)]
struct Job {
    time: f64,
    index: usize,
}

/// The place of a job to give away, and of the one to take in return, if any.
type Exchange = (usize, Option<usize>);

struct ExchangeSearch<'a> {
    machines: &'a Machines,
    /// Each machine's jobs, longest first.
    queues: Vec<Vec<Job>>,
    loads: Vec<f64>,
    /// Each machine's finish time, as bits that order like it.
    by_finish: BTreeSet<(u64, usize)>,
    target: f64,
    spent: u64,
}

impl<'a> ExchangeSearch<'a> {
    fn new(jobs: &LongestFirst, machines: &'a Machines, start: &Schedule, target: f64) -> Self {
        let mut counts = vec![0; machines.count()];
        start.assignment().iter().for_each(|&machine| counts[machine] += 1);
        let mut queues: Vec<Vec<Job>> = counts.into_iter().map(Vec::with_capacity).collect();
        let mut loads = vec![0.0; machines.count()];
        for (rank, &time) in jobs.times().iter().enumerate() {
            let index = jobs.job(rank);
            let machine = start.assignment()[index];
            queues[machine].push(Job { time, index });
            loads[machine] += time;
        }
        let by_finish = BTreeSet::new();
        let mut search = Self { machines, queues, loads, by_finish, target, spent: 0 };
        search.by_finish = (0..machines.count()).map(|machine| search.entry(machine)).collect();
        search
    }

    fn entry(&self, machine: usize) -> (u64, usize) {
        ((self.loads[machine] / self.machines.speed(machine)).abs().to_bits(), machine)
    }

    /// Makes one exchange between the last machine and the earliest that allows one.
    fn relieve_last(&mut self, work: u64) -> bool {
        let &(finish, last) = self.by_finish.last().expect("a fleet has a machine");
        let makespan = f64::from_bits(finish);
        let excess = self.loads[last] - self.target * self.machines.speed(last);
        let least = NEGLIGIBLE * self.loads[last];
        let mut found = None;
        for &(_, other) in &self.by_finish {
            if other == last || excess <= least || self.spent >= work {
                break;
            }
            let speed = self.machines.speed(other);
            let most = makespan * (1.0 - NEGLIGIBLE) * speed - self.loads[other];
            let room = self.target * speed - self.loads[other];
            // Landing one of the two on the target settles it for good; levelling only halves a gap.
            let level = most / (1.0 + speed / self.machines.speed(last));
            let wanted = if room > level / 8.0 { excess.min(room) } else { level };
            let (from, to) = (&self.queues[last], &self.queues[other]);
            if let Some(exchange) = nearest(from, to, wanted, (least, most), &mut self.spent) {
                found = Some((other, exchange));
                break;
            }
        }
        found.map(|(other, exchange)| self.apply(last, other, exchange)).is_some()
    }

    fn apply(&mut self, from: usize, to: usize, (give, take): Exchange) {
        for machine in [from, to] {
            self.by_finish.remove(&self.entry(machine));
        }
        let given = self.queues[from].remove(give);
        if let Some(take) = take {
            let taken = self.queues[to].remove(take);
            self.receive(to, from, taken);
        }
        self.receive(from, to, given);
        for machine in [from, to] {
            self.by_finish.insert(self.entry(machine));
        }
        self.spent +=
            (EXCHANGE_WORK + (self.queues[from].len() + self.queues[to].len()) / 16) as u64;
    }

    fn receive(&mut self, from: usize, to: usize, job: Job) {
        let place = self.queues[to].partition_point(|other| other.time >= job.time);
        self.queues[to].insert(place, job);
        self.loads[from] -= job.time;
        self.loads[to] += job.time;
    }
}

/// The move or swap that shifts the work nearest to `wanted`, strictly between the two limits.
fn nearest(
    from: &[Job],
    to: &[Job],
    wanted: f64,
    (least, most): (f64, f64),
    spent: &mut u64,
) -> Option<Exchange> {
    let (mut best, mut best_miss) = (None, f64::INFINITY);
    // One place past the end of `to` stands for taking nothing in return.
    let (mut give, mut take) = (0, 0);
    while give < from.len() && take <= to.len() {
        let shifted = from[give].time - to.get(take).map_or(0.0, |job| job.time);
        let miss = (shifted - wanted).abs();
        if miss < best_miss && shifted > least && shifted < most {
            (best, best_miss) = (Some((give, (take < to.len()).then_some(take))), miss);
        }
        let too_much = shifted > wanted;
        give += usize::from(too_much);
        take += usize::from(!too_much);
    }
    *spent += (2 + give + take) as u64;
    best
}
