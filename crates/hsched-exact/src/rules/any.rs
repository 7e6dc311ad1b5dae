//! One type for the built-in rules and for a user's, whose every schedule is checked.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};
use std::{any::Any, fmt};

use hsched_core::{Error, Machines, Problem, Result, Rule, Schedule, Times};

use super::{Order, Promises, Scheduler, Search, built_in};
use crate::Solution;

/// Any scheduler, cheap to clone. Scheduling cannot fail, so that no loop above it has to: after a
/// user's rule has failed it is not called again, and [`verdict`](Self::verdict) has the error.
#[derive(Clone)]
#[doc(hidden)]
pub struct AnyRule {
    pub label: Rule,
    pub promises: Promises,
    own: Option<Arc<AssertUnwindSafe<Own>>>,
}

struct Own {
    scheduler: Box<dyn Scheduler>,
    fault: OnceLock<Error>,
}

impl Scheduler for Own {
    fn name(&self) -> &str {
        self.scheduler.name()
    }

    /// Only the assignment is believed, since the schedule may have been made for other times.
    fn schedule(&self, times: Times, machines: &Machines) -> Result<Schedule> {
        let schedule = self.fault.get().cloned();
        let schedule = schedule.map_or_else(|| self.scheduler.schedule(times, machines), Err);
        let blame = |error| Error::Invalid(format!("the rule {:?}: {error}", self.name()));
        schedule
            .and_then(|own| Schedule::new(times, machines, own.assignment().into()).map_err(blame))
            .inspect_err(|error| _ = self.fault.set(error.clone()))
    }
}

impl From<Rule> for AnyRule {
    fn from(label: Rule) -> Self {
        Self { label, promises: label.promises(), own: None }
    }
}

impl AnyRule {
    pub fn new(scheduler: impl Scheduler + 'static) -> Self {
        if let Some(&rule) = (&scheduler as &dyn Any).downcast_ref::<Rule>() {
            return rule.into();
        }
        let promises = scheduler.promises();
        let own = Own { scheduler: Box::new(scheduler), fault: OnceLock::new() };
        Self { label: Rule::Own, promises, own: Some(Arc::new(AssertUnwindSafe(own))) }
    }

    fn scheduler(&self) -> Result<&dyn Scheduler> {
        self.own.as_ref().map_or_else(|| built_in(self.label), |own| Ok(&own.0))
    }

    pub fn solve(&self, times: Times, machines: &Machines, search: Search) -> Solution {
        self.scheduler().and_then(|rule| rule.solve(times, machines, search)).unwrap_or_else(|_| {
            let stand_in = Schedule::new(times, machines, vec![0; times.len()]);
            Solution::new(stand_in.expect("a fleet has a machine"), 0.0, false)
        })
    }

    /// The first error of a user's rule. No figure may be passed on without asking this.
    pub fn verdict(&self) -> Result<()> {
        self.own.as_ref().and_then(|own| own.fault.get().cloned()).map_or(Ok(()), Err)
    }

    /// Refuses a rule that the problem's extensions do not define.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        self.scheduler()?;
        let (promises, terms) = (self.promises, problem.terms());
        let resumes = promises.matches_lpt || promises.queue == Some(Order::Given);
        let other = match terms.periods {
            2.. if !resumes => "--periods",
            2.. if promises.improves_on_lpt() && problem.catalog().is_some() => {
                "--periods on machines of different speeds"
            }
            _ if promises.queue.is_none() && problem.workload().has_needs() => {
                "jobs that need more than one slot"
            }
            _ if promises.is_split && terms.rent_cost.is_some() => "--rent-cost",
            _ => return Ok(()),
        };
        Err(Error::Unsupported(format!(
            "--rule {self} is not supported with {other}; use --rule lpt or --rule list"
        )))
    }
}

impl PartialEq for AnyRule {
    fn eq(&self, other: &Self) -> bool {
        let [own, other_own] = [self, other].map(|rule| rule.own.as_ref().map(Arc::as_ptr));
        (self.label, own) == (other.label, other_own)
    }
}

impl fmt::Display for AnyRule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.scheduler().map_or(self.label.name(), Scheduler::name))
    }
}

impl fmt::Debug for AnyRule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
