//! The interface of a second stage, and the rules that come with hsched, one a file.

mod any;
mod lept;
mod list;
mod lpt;
mod multifit;
mod optimal;
mod promises;
mod split;

use hsched_core::limits::ends_by;
use hsched_core::{Error, Machines, Result, Rule, Schedule, Times, schedule};

pub use self::any::AnyRule;
pub use self::promises::{Order, Promises};
use crate::{Budget, Solution, Solver};

/// A second stage: once the times are revealed, it gives each job a machine. Every [`Rule`] is one,
/// and `hsched_mc::Planner` plans, estimates and compares with any.
pub trait Scheduler: Send + Sync {
    /// What results call it.
    fn name(&self) -> &str;

    /// Schedules one scenario on a fleet's slots. Equal arguments must give equal schedules, or
    /// results will not repeat. An error ends the whole question.
    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule>;

    /// What hsched may assume of it. By default nothing, which is always sound.
    fn promises(&self) -> Promises {
        Promises::NONE
    }

    /// Its schedule with a proven lower bound. A rule that searches uses the solver and its budget.
    #[doc(hidden)]
    fn solve(&self, times: Times, machines: &Machines, _: Search) -> Result<Solution> {
        let (schedule, bound) =
            (self.schedule(times, machines)?, schedule::lower_bound(times, machines));
        let optimal = ends_by(schedule.makespan(), bound, times.len());
        Ok(Solution::new(schedule, bound, optimal))
    }
}

/// The solver, and what it may spend on one schedule.
type Search<'a> = (&'a mut Solver, Budget);

fn built_in(rule: Rule) -> Result<&'static dyn Scheduler> {
    Ok(match rule {
        Rule::List => &list::List,
        Rule::Lept => &lept::Lept,
        Rule::Static => &split::Static,
        Rule::Lpt => &lpt::Lpt,
        Rule::Multifit => &multifit::Multifit,
        Rule::Optimal => &optimal::Optimal,
        _ => return Err(Error::Invalid(format!("{rule} only names a rule; give its Scheduler"))),
    })
}

impl Scheduler for Rule {
    fn name(&self) -> &str {
        self.into()
    }

    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        built_in(*self)?.schedule(times, machines)
    }

    fn promises(&self) -> Promises {
        built_in(*self).map_or(Promises::NONE, Scheduler::promises)
    }
}

impl Solver {
    /// Schedules known times by any rule, with a proven lower bound. `budget` is for
    /// [`Rule::Optimal`], and [`Rule::Own`] puts every job on the first machine.
    pub fn solve_by(
        &mut self,
        rule: Rule,
        times: Times,
        machines: &Machines,
        budget: Budget,
    ) -> Solution {
        AnyRule::from(rule).solve(times, machines, (self, budget))
    }
}
