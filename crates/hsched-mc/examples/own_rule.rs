//! A second stage of your own, planned with and set against the optimum.

use hsched_core::{Machines, Problem, Result, Schedule, Times, Workload};
use hsched_mc::{Planner, Scheduler};

/// Deals the jobs out longest first, back and forth.
#[derive(Clone)]
struct Snake;

impl Scheduler for Snake {
    fn name(&self) -> &str {
        "snake"
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let mut jobs: Vec<usize> = (0..times.len()).collect();
        jobs.sort_by(|&a, &b| times[b].total_cmp(&times[a]));
        let (count, mut assignment) = (machines.count(), vec![0; times.len()]);
        for (turn, job) in jobs.into_iter().enumerate() {
            let turn = turn % (2 * count);
            assignment[job] = turn.min(2 * count - 1 - turn);
        }
        Schedule::new(times, machines, assignment)
    }
}

fn main() -> Result<()> {
    let problem = Problem::identical(Workload::drawn("exp:1".parse()?, "12".parse()?), 0.8)?;
    let planner = Planner::new(&problem).scheduler(&Snake);

    let plan = planner.plan()?;
    let (best, gap) = (plan.recommended, 100.0 * plan.gap);
    println!(
        "Get {} machines, for {:.3}: within {gap:.1}% of the optimum.",
        best.machines, best.cost.mean
    );

    let ratio = planner.compare()?.ratio_interval;
    println!(
        "On the paper's fleet it costs {:.4} to {:.4} times the optimum.",
        ratio.low, ratio.high
    );
    Ok(())
}
