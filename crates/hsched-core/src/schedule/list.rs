//! List scheduling, the paper's second stage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Machines, Schedule, Times};

/// Gives each job, in list order, to the machine that is free first.
///
/// A tie goes to the fastest machine, then to the lowest index. The makespan C^LS is at most
/// P / s(M) + p_max / s^L (inequality 8). It takes O(n log m).
///
/// ```
/// use hsched_core::{Machines, Times, schedule};
///
/// // Figure 1 of the paper.
/// let times = Times::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])?;
/// let machines = Machines::identical(3)?;
/// let schedule = schedule::list(times, &machines);
/// assert_eq!(schedule.finish_times(times, &machines), [12.0, 7.0, 9.0]);
/// # Ok::<(), hsched_core::Error>(())
/// ```
pub fn list(times: Times, machines: &Machines) -> Schedule {
    let mut scheduler = ListScheduler::new(machines);
    let assignment = times.iter().map(|&time| scheduler.run(time)).collect();
    Schedule::from_valid(times, machines, assignment)
}

/// List scheduling as a stream, in O(m) memory.
///
/// [`next_machine`](Self::next_machine) depends on no time that is still unknown when the job
/// starts, so this is also the paper's variant in which a time is known only once its job ends.
#[derive(Debug, Clone)]
pub struct ListScheduler {
    /// Each machine's free time, as bits that order like it, and its place in `by_speed`.
    free: BinaryHeap<Reverse<(u64, usize)>>,
    /// The machines in the order that settles ties.
    by_speed: Vec<Runner>,
}

#[derive(Debug, Clone)]
struct Runner {
    machine: usize,
    speed: f64,
    /// Dividing the summed work, not summing quotients, keeps exact ties exact.
    work: f64,
}

impl ListScheduler {
    /// Starts with every machine free at time zero.
    pub fn new(machines: &Machines) -> Self {
        Self::resuming(machines, &[])
    }

    /// Starts with the work that each machine has left; one without an entry has none.
    pub fn resuming(machines: &Machines, work_left: &[f64]) -> Self {
        let runner = |machine: usize| Runner {
            machine,
            speed: machines.speed(machine),
            work: work_left.get(machine).map_or(0.0, |work| work.abs()),
        };
        let mut by_speed: Vec<Runner> = (0..machines.count()).map(runner).collect();
        by_speed.sort_by(|a, b| b.speed.total_cmp(&a.speed));
        let entry = |(rank, runner): (usize, &Runner)| {
            Reverse(((runner.work / runner.speed).to_bits(), rank))
        };
        Self { free: by_speed.iter().enumerate().map(entry).collect(), by_speed }
    }

    /// The machine that takes the next job, counted from 0, and when that job starts.
    #[inline]
    pub fn next_machine(&self) -> (usize, f64) {
        let Reverse((free_at, rank)) = *self.free.peek().expect("a fleet has a machine");
        (self.by_speed[rank].machine, f64::from_bits(free_at))
    }

    /// Runs the next job, whose time must not be negative, and returns its machine.
    #[inline]
    pub fn run(&mut self, time: f64) -> usize {
        let mut first = self.free.peek_mut().expect("a fleet has a machine");
        let Reverse((_, rank)) = *first;
        let runner = &mut self.by_speed[rank];
        runner.work += time;
        *first = Reverse(((runner.work / runner.speed).to_bits(), rank));
        runner.machine
    }

    /// When the last job so far ends.
    pub fn makespan(&self) -> f64 {
        f64::from_bits(self.free.iter().map(|entry| entry.0.0).max().unwrap_or(0))
    }
}
