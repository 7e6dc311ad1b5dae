//! From settings to a problem: the jobs, the machines on offer and the objective.

use hsched_core::formats::{GroupBy, History};
use hsched_core::{Error, ForecastKind, PriceList, Problem, Rule, Supply, Terms, Workload};

use super::history::NextRun;
use super::inputs::{JobNames, NamedWorkload};
use super::today::Recorded;
use super::{Command, Inputs, Request, RequestError, Result};
use crate::render::text::Units;

const NO_JOBS: &str = "say what the jobs are: --history RUN... for past runs, --times FILE for recorded run times, --scenarios FILE for a table of possible runs, or --dist LAW --jobs N, such as --dist exp:10 --jobs 200";
const NO_COST: &str = "give the cost of a machine with --machine-cost C, a --catalog or --prices.
C is what one more machine costs, in units of delay: with times in seconds, --machine-cost 5 says that
a machine is worth having if it ends the work 5 seconds sooner. To think in money, give C as a price
and add --delay-cost, the price of one second of waiting. A plan can also go by a --deadline alone.";

impl Request {
    /// `default_cost` stands in for a machine cost that was not given.
    pub(super) fn problem(
        &self,
        inputs: &mut Inputs,
        default_cost: Option<f64>,
    ) -> Result<(Problem, JobNames)> {
        if self.dist.is_none()
            && self.scenarios.is_none()
            && self.times.is_empty()
            && self.history.is_empty()
        {
            return Err(RequestError::bad_input(NO_JOBS));
        }
        let cost = match self.has_cost() {
            true => self.machine_cost.unwrap_or(0.0),
            false => default_cost.ok_or_else(|| RequestError::bad_input(NO_COST))?,
        };
        let NamedWorkload { workload, names, overhead } = match self.group_by {
            // These groups depend on the fleet, and so on every setting.
            Some(GroupBy::Auto) => self.workload(inputs)?,
            _ => inputs.workload(self.workload_key(inputs.is_for_shards), |inputs| {
                self.workload(inputs)
            })?,
        };
        self.require_jobs(inputs, names.len())?;
        let supply = self.supply(inputs, cost)?;
        let terms = self.terms(&supply, overhead);
        let problem = Problem::new(self.honoured(inputs, &workload, &supply)?, supply, terms)?;
        let fleet = self.fleet_in(&problem).ok().flatten();
        Ok((super::needs::held_by(inputs, problem, fleet.as_ref()), names))
    }

    /// The jobs alone, and the seed to draw them with.
    #[cfg(feature = "python")]
    pub(crate) fn scenario_source(&self, inputs: &mut Inputs) -> Result<(Workload, u64)> {
        self.check_settings()?;
        let times_alone = Self { needs: vec!["none".into()], ..self.clone() };
        let ((problem, _), _) = self.with_trail(inputs, |inputs| {
            self.strictly(inputs, |inputs| times_alone.problem(inputs, Some(0.0)))
        })?;
        Ok((problem.workload().clone(), self.sampling().seed))
    }

    /// What the problem's numbers stand for. Its files must have been read.
    pub(super) fn units(&self, inputs: &Inputs, prices: Option<&PriceList>) -> Units {
        Units {
            seconds: self.prices.is_some() || inputs.are_in_seconds(self),
            currency: match self.rate_currency() {
                Some(currency) => Some(currency.to_string()),
                None => prices.and_then(PriceList::currency).map(str::to_owned),
            },
            is_waiting_unpriced: self.is_billed_in_money() && self.delay_cost.is_none(),
        }
    }

    fn is_billed_in_money(&self) -> bool {
        self.prices.is_some() || self.rate_currency().is_some()
    }

    /// Says what a bill in money makes of the settings that have no unit.
    pub(super) fn note_units(&self, inputs: &mut Inputs) {
        if !self.is_billed_in_money() {
            return;
        }
        if self.dist.is_none() && !inputs.are_in_seconds(self) {
            inputs.note(
                "the times have no unit, and are priced as seconds; give another with --unit"
                    .into(),
            );
        }
        let is_estimate = self.command == Command::Estimate;
        if self.delay_cost.is_none() && (self.deadline.is_none() || is_estimate) {
            let place = if is_estimate { " in the cost that --json gives" } else { "" };
            inputs.note(format!("no --delay-cost was given, so each second of waiting costs 1{place}; say what it is worth, such as --delay-cost 50/h"));
        }
    }

    /// A fixed split is given to runners by name, so jobs that share one stay together.
    pub(super) fn is_split(&self) -> bool {
        self.rule == Some(Rule::Static)
    }

    fn workload(&self, inputs: &mut Inputs) -> Result<NamedWorkload> {
        if let Some(path) = &self.scenarios {
            return inputs.scenarios(path, self).map_err(|error| error.of_setting("scenarios"));
        }
        if !self.history.is_empty() {
            let past = self.past_runs(inputs)?;
            if past.kind == ForecastKind::New {
                let workload = past.runs.new_batch(0..past.runs.len()).map_err(about("history"))?;
                return Ok(NamedWorkload {
                    workload,
                    names: JobNames::default(),
                    overhead: past.overhead,
                });
            }
            let NextRun { forecast, today, needs, overhead } = self.next_run(inputs, past)?;
            let workload =
                forecast.workload(today.recorded)?.with_named_needs(&needs, &today.names)?;
            return Ok(NamedWorkload { workload, names: today.names.into(), overhead });
        }
        let Some(jobs) = &self.jobs else {
            let history = inputs.times(self)?;
            let Recorded { names, records, needs } =
                self.recorded_jobs(inputs, history, self.is_split())?;
            let workload = Workload::recorded(&records, self.noise.unwrap_or(0.0))?
                .with_named_needs(&needs, &names)?;
            return Ok(NamedWorkload { workload, names: names.into(), overhead: 0.0 });
        };
        let workload = match &self.dist {
            Some(law) => Workload::drawn(law.parse()?, jobs.parse()?),
            None if self.noise.is_some() => {
                return Err(RequestError::bad_input(
                    "--noise is not supported with --jobs: it varies the recorded jobs themselves; leave one out",
                ));
            }
            None => {
                let History { names, records, needs, .. } = &inputs.times(self)?;
                let of_job = |job: usize| {
                    records[job].iter().map(move |&time| (time, needs[job], &*names[job]))
                };
                Workload::drawn_from((0..names.len()).flat_map(of_job).collect(), jobs.parse()?)?
            }
        };
        Ok(NamedWorkload { workload, names: JobNames::default(), overhead: 0.0 })
    }

    /// The time before a machine's first job, if the reports show this much of it. Periods have
    /// no start-up.
    pub(super) fn startup_with(&self, overhead: f64) -> f64 {
        let is_one_run = self.periods.is_none_or(|periods| periods == 1);
        self.startup.unwrap_or(0.0) + if is_one_run { overhead } else { 0.0 }
    }

    pub(super) fn terms(&self, supply: &Supply, overhead: f64) -> Terms {
        let mut terms = Terms::default();
        terms.delay_cost = self.delay_cost.unwrap_or(terms.delay_cost);
        if !matches!(supply, Supply::Prices(_)) {
            terms.machine_rate = self.machine_rate.unwrap_or(terms.machine_rate);
        }
        terms.startup = self.startup_with(overhead);
        terms.due = self.due.unwrap_or(terms.due);
        terms.periods = self.periods.unwrap_or(terms.periods);
        terms.rent_cost = self.rent_cost.map(|cost| self.priced("rent_cost", cost));
        terms.max_machines = self.max_machines;
        terms
    }
}

/// Puts a setting's flag before an error that does not name it.
pub(super) fn about(setting: &'static str) -> impl Fn(Error) -> RequestError {
    move |error| RequestError::bad_input(format!("--{setting}: {error}")).of_setting(setting)
}
