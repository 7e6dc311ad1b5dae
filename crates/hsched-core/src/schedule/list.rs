//! List scheduling, the paper's second stage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::order::fastest_first;
use crate::limits::MAX_MACHINES;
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

/// As [`list`], but the jobs are queued in `order`, which has each of their places once.
///
/// # Panics
/// If `order` has a place that is not a job's.
pub fn list_in_order(times: Times, machines: &Machines, order: &[usize]) -> Schedule {
    let (mut scheduler, mut assignment) = (ListScheduler::new(machines), vec![0; times.len()]);
    order.iter().for_each(|&job| assignment[job] = scheduler.run(times[job]));
    Schedule::from_valid(times, machines, assignment)
}

/// How list scheduling orders the free times of machines of different speeds: by their bits, with
/// the last [`TIE_BITS`](ListScheduler::TIE_BITS) rounded away.
///
/// There a tie decides which speed a job gets, so times that agree to about ten digits count as
/// equal: 0.1 + 0.2 ties with 0.3.
#[inline(always)]
#[doc(hidden)]
pub fn free_time_key(free_at: f64) -> u64 {
    const UNIT: u64 = 1 << ListScheduler::TIE_BITS;
    (free_at.to_bits() + UNIT / 2) & !(UNIT - 1)
}

/// List scheduling as a stream, in O(m) memory.
///
/// [`next_machine`](Self::next_machine) depends on no time that is still unknown when the job
/// starts, so this is also the paper's variant in which a time is known only once its job ends.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct ListScheduler {
    /// Each machine's free time, as bits that order like it, and its place in `by_speed`.
    free: BinaryHeap<Reverse<(u64, usize)>>,
    /// The machines in the order that settles ties.
    by_speed: Vec<Runner>,
    uniform: bool,
}

#[derive(Debug, Clone)]
struct Runner {
    machine: usize,
    speed: f64,
    /// Dividing the summed work, not summing quotients, keeps exact ties exact.
    work: f64,
}

impl Runner {
    fn free_at(&self) -> f64 {
        self.work / self.speed
    }

    #[inline]
    fn key(&self, uniform: bool) -> u64 {
        if uniform { free_time_key(self.free_at()) } else { self.work.to_bits() }
    }
}

impl ListScheduler {
    /// The low bits that [`free_time_key`] leaves clear. They can number any fleet's machines.
    pub const TIE_BITS: u32 = MAX_MACHINES.next_power_of_two().ilog2();

    /// Starts with every machine free at time zero.
    pub fn new(machines: &Machines) -> Self {
        Self::resuming(machines, &[])
    }

    /// Starts with the work that each machine has left; one without an entry has none.
    pub fn resuming(machines: &Machines, work_left: &[f64]) -> Self {
        Self::with_ties(machines, work_left, machines.speeds().is_some())
    }

    /// When each machine ends. A tie decides whose bill a job adds to, so it is one by [`free_time_key`].
    pub fn ends(machines: &Machines, times: &[f64]) -> Vec<f64> {
        let (mut scheduler, mut ends) =
            (Self::with_ties(machines, &[], true), vec![0.0; machines.count()]);
        times.iter().for_each(|&time| _ = scheduler.run(time));
        scheduler.by_speed.iter().for_each(|runner| ends[runner.machine] = runner.free_at());
        ends
    }

    fn with_ties(machines: &Machines, work_left: &[f64], uniform: bool) -> Self {
        let runner = |machine: usize| Runner {
            machine,
            speed: machines.speed(machine),
            work: work_left.get(machine).map_or(0.0, |work| work.abs()),
        };
        let by_speed: Vec<Runner> = fastest_first(machines).into_iter().map(runner).collect();

        let entry = |(rank, runner): (usize, &Runner)| Reverse((runner.key(uniform), rank));
        Self { free: by_speed.iter().enumerate().map(entry).collect(), by_speed, uniform }
    }

    /// The machine that takes the next job, counted from 0, and when that job starts.
    #[inline]
    pub fn next_machine(&self) -> (usize, f64) {
        let Reverse((_, rank)) = *self.free.peek().expect("a fleet has a machine");
        (self.by_speed[rank].machine, self.by_speed[rank].free_at())
    }

    /// Runs the next job, whose time must not be negative, and returns its machine.
    #[inline]
    pub fn run(&mut self, time: f64) -> usize {
        let mut first = self.free.peek_mut().expect("a fleet has a machine");
        let Reverse((_, rank)) = *first;
        let runner = &mut self.by_speed[rank];
        runner.work += time;
        *first = Reverse((runner.key(self.uniform), rank));
        runner.machine
    }

    /// When the last job ends once `times` have run too. It is quicker than running each.
    pub fn makespan_after(mut self, times: &[f64]) -> f64 {
        match self.by_speed.len() {
            ..=4 if !self.uniform => self.makespan_by_insertion::<4>(times),
            ..=16 if !self.uniform => self.makespan_by_insertion::<16>(times),
            _ => {
                times.iter().for_each(|&time| _ = self.run(time));
                self.makespan()
            }
        }
    }

    /// Keeps the loads of a few identical machines sorted, with no branch that depends on them.
    fn makespan_by_insertion<const SLOTS: usize>(&self, times: &[f64]) -> f64 {
        let mut loads = [f64::INFINITY; SLOTS];
        loads.iter_mut().zip(&self.by_speed).for_each(|(load, runner)| *load = runner.work);
        loads.sort_by(f64::total_cmp);
        for time in times {
            let moving = loads[0] + time;
            loads = std::array::from_fn(|slot| {
                let stays = if slot > 0 && loads[slot] > moving { loads[slot] } else { moving };
                let next = loads.get(slot + 1).copied().unwrap_or(f64::INFINITY);
                if next < stays { next } else { stays }
            });
        }
        loads[self.by_speed.len() - 1]
    }

    /// When the last job so far ends.
    pub fn makespan(&self) -> f64 {
        self.by_speed.iter().map(Runner::free_at).fold(0.0, f64::max)
    }
}
