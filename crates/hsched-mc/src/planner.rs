//! The three questions with their defaults filled in.

use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::{AnyRule, Scheduler};

use crate::compare::compare_under;
use crate::estimate::estimate_under;
use crate::plan::plan_under;
use crate::{Comparison, Deadline, Effort, Evaluation, Plan, Progress, Sampling};

/// Asks questions about one problem. Set what differs from the defaults, and then ask.
///
/// ```
/// use hsched_core::{Problem, Rule, Workload};
/// use hsched_mc::{Deadline, Planner};
///
/// let problem = Problem::identical(Workload::drawn("exp:10".parse()?, "50".parse()?), 1.0)?;
/// let planner = Planner::new(&problem).rule(Rule::List).deadline(Deadline::new(150.0, 0.9)?);
///
/// let plan = planner.plan()?;
/// let one_fewer = problem.fleet_of(plan.recommended.machines - 1)?;
/// let on_time = planner.seed(2).estimate(&one_fewer)?.choice.on_time;
/// assert!(on_time.is_some_and(|chance| chance.high < 0.9));
/// # Ok::<(), hsched_core::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Planner<'a> {
    problem: &'a Problem,
    rule: Rule,
    own: Option<&'a dyn Lent>,
    deadline: Option<Deadline>,
    sampling: Sampling,
    progress: &'a dyn Progress,
}

/// A borrowed scheduler, of which a result can keep a copy.
trait Lent: Sync {
    fn copied(&self) -> AnyRule;
}

impl<S: Scheduler + Clone + 'static> Lent for S {
    fn copied(&self) -> AnyRule {
        AnyRule::new(self.clone())
    }
}

impl<'a> Planner<'a> {
    /// With the optimal rule, or `list` if the jobs have needs; no deadline, seed 1 and the default effort.
    pub fn new(problem: &'a Problem) -> Self {
        let rule = if problem.workload().has_needs() { Rule::List } else { Rule::default() };
        let sampling = Sampling::default();
        Self { problem, rule, own: None, deadline: None, sampling, progress: &() }
    }

    /// How jobs are scheduled. [`compare`](Self::compare) has rules of its own.
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, own: None, ..self }
    }

    /// A second stage of your own, or any [`Rule`], for all three questions.
    pub fn scheduler(self, scheduler: &'a (impl Scheduler + Clone + 'static)) -> Self {
        Self { own: Some(scheduler), ..self }
    }

    fn second_stage(&self) -> AnyRule {
        self.own.map_or(self.rule.into(), Lent::copied)
    }

    /// A plan is then the cheapest fleet that meets it, and an estimate says how often it is met.
    pub fn deadline(self, deadline: Deadline) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// The seed of the random streams.
    pub fn seed(self, seed: u64) -> Self {
        self.sampling(Sampling { seed, ..self.sampling })
    }

    /// Exactly this many replications.
    pub fn replications(self, count: u64) -> Self {
        self.sampling(Sampling { effort: Effort::Replications(count), ..self.sampling })
    }

    /// As many replications as bring the interval within this share of the cost.
    pub fn precision(self, share: f64) -> Self {
        self.sampling(Sampling { effort: Effort::Precision(share), ..self.sampling })
    }

    /// Every setting of the sampling at once.
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Who is told about progress.
    pub fn progress(self, progress: &'a dyn Progress) -> Self {
        Self { progress, ..self }
    }

    /// Which machines to get: see [`plan`](crate::plan).
    pub fn plan(&self) -> Result<Plan> {
        plan_under(self.problem, &self.second_stage(), self.deadline, &self.sampling, self.progress)
    }

    /// What a fleet costs: see [`estimate`](crate::estimate).
    pub fn estimate(&self, fleet: &Fleet) -> Result<Evaluation> {
        let deadline = self.deadline.map(|deadline| deadline.time());
        estimate_under(
            self.problem,
            (fleet, &self.second_stage()),
            deadline,
            &self.sampling,
            self.progress,
        )
    }

    /// The paper's heuristic beside the optimum: see [`compare`](crate::compare). A
    /// [`scheduler`](Self::scheduler) takes the place of its list scheduling.
    pub fn compare(&self) -> Result<Comparison> {
        let own = self.own.map(Lent::copied);
        compare_under(self.problem, (None, own.as_ref()), &self.sampling, self.progress)
    }
}
