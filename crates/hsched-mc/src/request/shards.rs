//! A split by name, in which each machine is handed a list and every name is in exactly one.

use std::collections::HashSet;

use hsched_core::Rule;
use hsched_core::formats::names_in;
use hsched_exact::Policy;

use super::{Answer, Command, Inputs, Request, RequestError, Result};

/// What ends a line for one reader of lists or another. Python knows them all but the first.
const LINE_ENDS: [char; 11] = [
    '\0', '\n', '\u{b}', '\u{c}', '\r', '\u{1c}', '\u{1d}', '\u{1e}', '\u{85}', '\u{2028}',
    '\u{2029}',
];

impl Request {
    /// Asks the request as `--shards` means it: no job may be lost, and a plan is for a fixed split.
    pub(super) fn for_shards<T>(
        &self,
        inputs: &mut Inputs,
        ask: impl FnOnce(&Self, &mut Inputs) -> Result<T>,
    ) -> Result<T> {
        let is_plan = self.command == Command::Plan;
        let fault = if !is_plan && self.command != Command::Schedule {
            format!("--shards is not for {}; use plan or schedule", self.command.name())
        } else if self.queue {
            "--shards cannot be used with --queue, which fixes no split; leave one out".to_owned()
        } else if self.dist.is_some() || self.jobs.is_some() {
            "--shards needs jobs with names, and those of --jobs are drawn at random; give --history or --times without --jobs".to_owned()
        } else if self.rent_cost.is_some() {
            "--shards fixes the machines before the run, so none can be rented during it; leave out --rent-cost".to_owned()
        } else if self.periods.is_some_and(|periods| periods > 1) {
            "--shards splits one run; leave out --periods".to_owned()
        } else if let Some(rule) = self.rule.filter(|&rule| is_plan && rule != Rule::Static) {
            let queue = if rule.is_queue() {
                ", or feed a queue with `hsched schedule --queue`"
            } else {
                ""
            };
            format!(
                "--shards writes a split that is fixed before the run, and --rule {rule} prices something else; leave the rule out{queue}"
            )
        } else {
            let rule = if is_plan { Some(Rule::Static) } else { self.rule };
            inputs.is_for_shards = true;
            let question = ask(&Self { rule, ..self.clone() }, inputs);
            inputs.is_for_shards = false;
            return question;
        };
        Err(RequestError::bad_input(fault))
    }

    /// The answer whose shards are written. A deadline that no fleet meets loses no job, so unless
    /// the request is strict, it is a warning and the plan is made without it.
    #[cfg(feature = "cli")]
    pub(crate) fn answer_for_shards(
        &self,
        inputs: &mut Inputs,
        answer: impl Fn(super::Question, &mut Inputs) -> Result<Answer>,
    ) -> Result<Answer> {
        let missed = match self.question_for_shards(inputs).and_then(|asked| answer(asked, inputs))
        {
            Err(error) if !self.strict && self.deadline.is_some() => error,
            answer => return answer,
        };
        if !matches!(missed.error, hsched_core::Error::Infeasible(_)) {
            return Err(missed);
        }
        inputs.warn(format!(
            "{missed}; the shards are for the fleet with the least expected cost, whenever it ends"
        ));
        let machine_cost = if self.has_cost() { self.machine_cost } else { Some(1.0) };
        let request = Self { deadline: None, service_level: None, machine_cost, ..self.clone() };
        answer(request.question_for_shards(inputs).map_err(|_| missed)?, inputs)
    }
}

/// Refuses names that a list with one name a line would lose or double.
pub(super) fn check_names<'a>(names: impl IntoIterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        let fault = if name.trim().is_empty() || name.contains(LINE_ENDS) {
            "cannot be one line of a shard; rename the job, or split whole files with --group-by file"
        } else if !seen.insert(name) {
            "belongs to several jobs, and could land in two shards; list the names with --names FILE, which makes them one job"
        } else {
            continue;
        };
        return Err(RequestError::bad_input(format!("the name {name:?} {fault}")));
    }
    Ok(())
}

impl Answer {
    /// Each machine's job names, in the order in which it runs them. Those of a plan are the split
    /// that it priced. Ask with [`Request::question_for_shards`].
    pub fn shards(&self) -> Result<Vec<Vec<&str>>> {
        let mut shards;
        match self {
            Self::Schedule(timetable) => {
                shards = vec![Vec::new(); timetable.machines];
                timetable
                    .in_order()
                    .for_each(|job| shards[job.machine - 1].extend(names_in(&job.name)));
            }
            Self::Plan(plan)
                if plan.result.recommended.rule == Rule::Static
                    && plan.question.names.len()
                        == plan.question.problem.workload().most_jobs() =>
            {
                let (question, chosen) = (&plan.question, &plan.result.recommended);
                let policy = Policy::new(&question.problem, chosen.acquired.clone(), chosen.rule)?;
                shards = vec![Vec::new(); chosen.machines];
                for job in policy.in_order(question.names.len()) {
                    shards[policy.split()[job]].extend(names_in(&question.names[job]));
                }
            }
            _ => {
                return Err(RequestError::bad_input(
                    "--shards needs one fleet and a fixed split of named jobs; give plan a cost or a --deadline, or use schedule --machines M",
                ));
            }
        }
        Ok(shards)
    }
}
