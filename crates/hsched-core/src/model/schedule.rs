//! Which job runs where.

use crate::{Error, Machines, Result, Times};

/// An assignment of every job to a machine, with its makespan.
#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    assignment: Vec<usize>,
    makespan: f64,
}

impl Schedule {
    /// Checks an assignment (each job's machine, counted from 0) and computes its makespan.
    pub fn new(times: Times, machines: &Machines, assignment: Vec<usize>) -> Result<Self> {
        if assignment.len() != times.len() {
            return Err(Error::Invalid(format!(
                "the schedule places {} jobs, but there are {}",
                assignment.len(),
                times.len()
            )));
        }
        if let Some(job) = assignment.iter().position(|&machine| machine >= machines.count()) {
            return Err(Error::Invalid(format!(
                "job {} is on a machine that is not among the {}",
                job + 1,
                machines.count()
            )));
        }
        Ok(Self::from_valid(times, machines, assignment))
    }

    pub(crate) fn from_valid(times: Times, machines: &Machines, assignment: Vec<usize>) -> Self {
        let mut schedule = Self { assignment, makespan: 0.0 };
        schedule.makespan = schedule.finish_times(times, machines).into_iter().fold(0.0, f64::max);
        schedule
    }

    /// Each job's machine, counted from 0, in the order of the jobs.
    pub fn assignment(&self) -> &[usize] {
        &self.assignment
    }

    /// When the last job ends.
    pub fn makespan(&self) -> f64 {
        self.makespan
    }

    /// When each machine ends, if the jobs take `times`: its work divided by its speed.
    pub fn finish_times(&self, times: Times, machines: &Machines) -> Vec<f64> {
        let mut finish = vec![0.0; machines.count()];
        for (&machine, time) in self.assignment.iter().zip(times.iter()) {
            finish[machine] += time;
        }
        for (work, speed) in finish.iter_mut().zip(machines.speeds().unwrap_or_default()) {
            *work /= speed;
        }
        finish
    }

    /// When each job starts, if every machine runs its jobs in list order.
    pub fn start_times(&self, times: Times, machines: &Machines) -> Vec<f64> {
        let mut work = vec![0.0; machines.count()];
        let start = |(&machine, time): (&usize, &f64)| {
            let before = work[machine];
            work[machine] += time;
            before / machines.speed(machine)
        };
        self.assignment.iter().zip(times.iter()).map(start).collect()
    }
}
