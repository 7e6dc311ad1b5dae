//! A request with its files read and everything checked.

use hsched_core::{Error, Fleet, Problem, acquire};
use hsched_exact::AnyRule;

use super::backtest::BacktestQuestion;
use super::inputs::JobNames;
use super::schedule::ScheduleQuestion;
use super::{About, Answer, Background, Command, Inputs, Request, RequestError, Result, shards};
use crate::compare::compare_under;
use crate::estimate::estimate_under;
use crate::plan::plan_under;
use crate::render::text::{self, Subject, Units};
use crate::select::{Obstacle, check_deadline};
use crate::{Deadline, Effort, Progress, Sampling};

const USUAL_SERVICE_LEVEL: f64 = 0.95;

/// What a [`Request`] asks, ready to be answered. It has read its files, and nothing is sampled yet.
#[derive(Debug, Clone)]
pub struct Question {
    kind: Kind,
    /// About the input. The answer adds its own.
    warnings: Vec<String>,
    background: Background,
}

#[derive(Debug, Clone)]
enum Kind {
    Fleet(FleetQuestion),
    /// The plan of machines that cost nothing, for the whole of its curve.
    Tradeoff(FleetQuestion),
    Schedule(ScheduleQuestion),
    Backtest(BacktestQuestion),
}

/// A question about a whole two-stage problem.
#[derive(Debug, Clone)]
pub(crate) struct FleetQuestion {
    pub(crate) problem: Problem,
    pub(crate) names: JobNames,
    pub(crate) rule: AnyRule,
    pub(crate) sampling: Sampling,
    pub(crate) asked: Asked,
    pub(crate) units: Units,
    /// Whether the text compares with the paper.
    pub(crate) details: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Asked {
    Plan(Option<Deadline>),
    Estimate {
        fleet: Fleet,
        deadline: Option<f64>,
    },
    /// With the stages that stand in for the paper's.
    Compare(Option<Fleet>, Option<AnyRule>),
}

impl Request {
    /// Reads the files and checks everything that can be checked without sampling. What there is to
    /// say about the files is left in `inputs`, and the answer will carry it too.
    pub fn question(&self, inputs: &mut Inputs) -> Result<Question> {
        self.question_of(inputs, |inputs| self.kind(inputs))
    }

    fn question_of(
        &self,
        inputs: &mut Inputs,
        read: impl FnOnce(&mut Inputs) -> Result<Kind>,
    ) -> Result<Question> {
        let (kind, trail) = self.with_trail(inputs, read)?;
        let currency = match &kind {
            Kind::Fleet(question) | Kind::Tradeoff(question) => question.units.currency.clone(),
            Kind::Backtest(question) => question.units.currency.clone(),
            Kind::Schedule(_) => None,
        };
        let background =
            Background { notes: trail.notes(), currency, provenance: self.provenance(&trail) };
        Ok(Question { kind, warnings: trail.warnings(), background })
    }

    fn kind(&self, inputs: &mut Inputs) -> Result<Kind> {
        Ok(match self.command {
            Command::Schedule => {
                let by_name = self.only.is_some() || self.queue;
                Kind::Schedule(self.schedule_question(inputs, by_name)?)
            }
            Command::Backtest => {
                Kind::Backtest(self.strictly(inputs, |inputs| self.backtest_question(inputs))?)
            }
            Command::Plan if self.leaves_the_choice_open() => {
                let question = self.unchecked_question(inputs, true)?;
                question.sampling.check()?;
                question.rule.check(&question.problem)?;
                Kind::Tradeoff(question)
            }
            _ => Kind::Fleet(self.fleet_question(inputs)?),
        })
    }

    /// Like [`question`](Self::question), for an answer whose [`shards`](Answer::shards) will be
    /// handed to runners. Whatever could lose a job is an error, a plan prices a fixed split, and
    /// each name is one job.
    #[doc(hidden)]
    pub fn question_for_shards(&self, inputs: &mut Inputs) -> Result<Question> {
        self.for_shards(inputs, |request, inputs| {
            request.question_of(inputs, |inputs| {
                Ok(if request.command == Command::Schedule {
                    let question = request.schedule_question(inputs, true)?;
                    shards::check_names(question.names())?;
                    Kind::Schedule(question)
                } else {
                    let question = request.fleet_question(inputs)?;
                    shards::check_names(question.names.iter())?;
                    Kind::Fleet(question)
                })
            })
        })
    }

    /// Whether nothing says what a machine or an earlier finish is worth.
    fn leaves_the_choice_open(&self) -> bool {
        let terms = [self.deadline, self.delay_cost, self.due, self.rent_cost];
        !self.has_cost() && terms.iter().all(Option::is_none) && self.periods.is_none()
    }

    pub(crate) fn fleet_question(&self, inputs: &mut Inputs) -> Result<FleetQuestion> {
        Ok(self.unchecked_question(inputs, false)?.checked()?)
    }

    fn unchecked_question(&self, inputs: &mut Inputs, is_tradeoff: bool) -> Result<FleetQuestion> {
        self.check_settings()?;
        let deadline = self.requirement()?;
        let is_paid_by_time = self.prices.is_some() || self.machine_rate.is_some();
        if self.delay_cost == Some(0.0) && deadline.is_none() && !is_paid_by_time {
            let message = "at a --delay-cost of 0 the jobs would change no cost; give one above zero, or add --deadline, --prices or --machine-rate";
            return Err(RequestError::bad_input(message).of_setting("delay-cost"));
        }
        let (default_cost, note) = match self.command {
            _ if is_tradeoff => (Some(0.0), ""),
            // The fewest identical machines are the cheapest, whatever one costs.
            Command::Plan => (deadline.map(|_| 1.0), "each machine counts as 1"),
            Command::Compare => (None, ""),
            _ => (self.has_fleet().then_some(0.0), "the cost is that of waiting alone"),
        };
        let (problem, names) = self.strictly(inputs, |inputs| {
            let (problem, names) = self.problem(inputs, default_cost)?;
            if self.jobs.is_none() {
                self.expect_jobs(inputs, names.len());
            }
            Ok((problem, names))
        })?;
        let rule = self.rule_for(problem.workload().is_new_batch(), problem.workload());
        let rule = inputs.own_rule.clone().unwrap_or(rule.into());
        let asked = match self.command {
            Command::Plan => Asked::Plan(deadline),
            Command::Compare => {
                Asked::Compare(self.fleet_in(&problem)?, self.rule.map(|_| rule.clone()))
            }
            _ => {
                let given = self.fleet_in(&problem)?;
                let fleet = given.map_or_else(|| acquire::heuristic(&problem), Ok)?;
                Asked::Estimate { fleet, deadline: self.deadline }
            }
        };
        if !self.has_cost() && !is_tradeoff {
            inputs.note(format!("no --machine-cost was given, so {note}"));
        }
        let sampling = self.sampling();
        self.note_units(inputs);
        let units = self.units(inputs, problem.prices());
        let details = self.details || self.dist.is_some();
        Ok(FleetQuestion { problem, names, rule, sampling, asked, units, details })
    }

    pub(super) fn requirement(&self) -> Result<Option<Deadline>> {
        let level = self.service_level.unwrap_or(USUAL_SERVICE_LEVEL);
        Ok(self.deadline.map(|time| Deadline::new(time, level)).transpose()?)
    }

    pub(super) fn sampling(&self) -> Sampling {
        let replications = self.replications.map(|count| Effort::Replications(count as u64));
        Sampling {
            seed: self.seed.unwrap_or(Sampling::default().seed),
            effort: replications.or(self.precision.map(Effort::Precision)).unwrap_or_default(),
            variance_reduction: !self.no_variance_reduction,
            search_work: self.search_work.map(|steps| steps as u64),
            ..Sampling::default()
        }
    }
}

impl Question {
    /// Works the answer out, on the current Rayon pool.
    pub fn answer(&self, progress: &dyn Progress) -> Result<Answer> {
        let answer = match &self.kind {
            Kind::Fleet(question) => question.answer(progress)?,
            Kind::Tradeoff(question) => {
                let FleetQuestion { problem, rule, sampling, .. } = question;
                let tradeoff = crate::tradeoff::tradeoff_under(problem, rule, sampling, progress)?;
                Answer::Tradeoff(About::new(question, tradeoff))
            }
            Kind::Schedule(question) => Answer::Schedule(question.answer()?),
            Kind::Backtest(question) => Answer::Backtest(question.answer(progress)?),
        };
        Ok(answer.with(&self.warnings, self.background.clone()))
    }
}

impl FleetQuestion {
    pub(crate) fn checked(self) -> hsched_core::Result<Self> {
        let Self { problem, rule, sampling, asked, .. } = &self;
        sampling.check()?;
        match asked {
            Asked::Compare(_, rule) => {
                crate::compare::check(problem)?;
                rule.as_ref().map(|rule| rule.check(problem)).transpose()?;
            }
            Asked::Plan(deadline) => crate::plan::check(problem, rule, *deadline)?,
            Asked::Estimate { deadline, .. } => {
                deadline.map(|time| check_deadline(problem, time)).transpose()?;
                rule.check(problem)?;
            }
        }
        Ok(self)
    }

    pub(crate) fn answer(&self, progress: &dyn Progress) -> hsched_core::Result<Answer> {
        let Self { problem, rule, sampling, .. } = self;
        Ok(match &self.asked {
            Asked::Plan(deadline) => {
                let plan = plan_under(problem, rule, *deadline, sampling, progress);
                Answer::Plan(About::new(self, plan.map_err(|error| self.with_culprit(error))?))
            }
            Asked::Estimate { fleet, deadline } => {
                let evaluation =
                    estimate_under(problem, (fleet, rule), *deadline, sampling, progress)?;
                Answer::Estimate(About::new(self, evaluation))
            }
            Asked::Compare(fleet, rule) => {
                let compared =
                    compare_under(problem, (fleet.as_ref(), rule.as_ref()), sampling, progress)?;
                Answer::Compare(About::new(self, compared))
            }
        })
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        let Self { problem, names, units, details, .. } = self;
        Subject { problem, names, units, details: *details }
    }

    /// The time by which the work should end, if there is one.
    pub(super) fn deadline(&self) -> Option<f64> {
        match self.asked {
            Asked::Plan(deadline) => deadline.map(|deadline| deadline.time()),
            Asked::Estimate { deadline, .. } => deadline,
            Asked::Compare(..) => None,
        }
    }

    /// How many jobs are too long for a deadline, and how to leave them out.
    fn jobs_past(&self, deadline: &Deadline) -> Option<String> {
        let time = deadline.time() - self.problem.terms().startup;
        let room = time * self.problem.fastest();
        // Half of the late runs are left for the queue.
        let chance = (1.0 - deadline.service_level()) / 2.0;
        let (times, stretch) = self.problem.workload().recorded_and_stretch(chance)?;
        // Leaving jobs out changes the forecast, so the limit does not count on the fastest machines.
        let limit = if stretch > 1.0 { time.min(room) / stretch } else { room };
        let above = |limit: f64| times.iter().filter(|&&time| time > limit).count();
        let [all, long, at_risk] = [times.len(), above(room), above(limit) - above(room)];
        let others = match at_risk {
            0 => String::new(),
            more => format!(
                ", and {} more may on a slow machine or in a slow run",
                text::number(more as f64)
            ),
        };
        (long + at_risk > 0).then(|| format!(
            ". Of the {} recorded jobs, {} {} it{others}; to plan for the rest, pass --jobs-where 'time<={}'",
            text::number(all as f64),
            text::number(long as f64),
            if long == 1 { "outlasts" } else { "outlast" },
            limit as f32
        ))
    }

    /// Adds what only a request knows to a deadline's refusal: the job's name, and the unit.
    fn with_culprit(&self, error: Error) -> Error {
        let (Asked::Plan(Some(deadline)), Error::Infeasible(why)) = (&self.asked, &error) else {
            return error;
        };
        let is_too_long = matches!(deadline.obstacle(&self.problem), Some(Obstacle::LongestJob(_)));
        let job = text::longest_job(&self.problem, &self.names).filter(|_| is_too_long);
        let job = job.map_or(String::new(), |job| format!(" (the longest is {job})"));
        let job =
            job + &is_too_long.then(|| self.jobs_past(deadline)).flatten().unwrap_or_default();
        let unit = match self.units.seconds {
            true => ". These times are seconds; --deadline also takes a duration such as 3h",
            false => "",
        };
        Error::Infeasible(format!("{why}{job}{unit}"))
    }
}
