//! Which stress pays.
//!
//! A stressed scenario stands for few ordinary ones. So it pays only where rare scenarios carry much
//! of the variance that the controls leave. The problem alone says so: no sample is looked at.

use super::FEW;
use crate::{Law, Machines, Problem};

/// Limits on a time's standard deviation over its mean absolute deviation, which grows with its
/// tail. It is 1.4 if exponential, and if lognormal 1.55 or 2.1 for a deviation of one or two means.
const LIGHT_TAIL: f64 = 1.6;
const MODERATE_TAIL: f64 = 2.5;
/// A list of times has no tail if it ends within so many standard deviations of its mean.
const NO_OUTLIER: f64 = 10.0;
/// With fewer jobs a slot, the longest job may decide all but rare scenarios.
const JOBS_A_SLOT: usize = 2;
/// Chances that a job outlasts the others. Below the first, the rungs do not reach such a job. From
/// the second on, the rare scenarios are those in which none does.
const OUT_OF_REACH: f64 = 1e-6;
const USUAL: f64 = 0.8;

/// The scenarios that are drawn more often than they occur.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stressing {
    /// A plain sample.
    Nothing,
    /// A few with a long job, as a guard. Among few jobs, more would take longer than they save.
    Sparingly,
    /// Those with a long job.
    LongJobs,
    /// All that some fleet's cost, or a difference of costs, may hinge on.
    Everything,
}

impl Stressing {
    /// What pays for the cost of one fleet. A rule that `sees_times` evens the loads out, so little
    /// is left to vary but a job that outlasts the others. Any other errs by about a job in every run.
    pub fn that_pays(problem: &Problem, machines: &Machines, sees_times: bool) -> Self {
        let workload = problem.workload();
        let Some((law, count)) = workload.law() else { return Self::Everything };
        let tail = tail(law);
        let is_ordinary = tail <= MODERATE_TAIL
            && !has_due_date(problem)
            && problem.billing().minimum == 0.0
            && problem.terms().periods == 1
            && count.variance() == 0.0
            && count.most() >= JOBS_A_SLOT * machines.count()
            && (!sees_times || machines.slowest() == machines.fastest());
        let mean_load = workload.expected_total() / machines.count() as f64;
        match if sees_times { workload.chance_of_longer(mean_load) } else { 0.0 } {
            outlasts if !is_ordinary || outlasts >= USUAL => Self::Everything,
            outlasts if outlasts > OUT_OF_REACH => Self::LongJobs,
            _ if tail <= LIGHT_TAIL => Self::Nothing,
            _ if count.most() <= FEW => Self::Sparingly,
            _ => Self::LongJobs,
        }
    }
}

/// Whether the cost bends at some makespan. The start of another billing step is such a date too.
pub(super) fn has_due_date(problem: &Problem) -> bool {
    let has_steps = problem.prices().is_some_and(|list| list.billing().step > 0.0);
    problem.terms().slack() > 0.0 || problem.terms().rent_cost.is_some() || has_steps
}

/// Infinite for a law of a few lengths or with an outlier, of which moments say too little.
fn tail(law: &Law) -> f64 {
    let (mean, deviation) = (law.mean(), law.variance().sqrt());
    let is_smooth = law
        .outcomes()
        .is_none_or(|all| all.len() > FEW && all[all.len() - 1].0 <= mean + NO_OUTLIER * deviation);
    let absolute = 2.0 * (law.mean_above(mean) - mean * law.survival(mean));
    if is_smooth && absolute > 0.0 { deviation / absolute } else { f64::INFINITY }
}
