//! The question of `backtest`: how would the forecasts have fared on these runs?

use hsched_core::{ForecastKind, Needs, Workload};
use serde::Serialize;

use super::history::PastRuns;
use super::settings::{MACHINES, PRICES};
use super::{Background, Inputs, Request, RequestError, Result, Setting};
use crate::backtest::{Fleets, backtest_on};
use crate::render::text::Units;
use crate::select::check_deadline;
use crate::{Backtest, Progress, Sampling, Trial};

#[derive(Debug, Clone)]
pub(super) struct BacktestQuestion {
    past: PastRuns,
    trial: Trial,
    fleets: Fleets,
    sampling: Sampling,
    pub(super) units: Units,
}

/// A backtest, with the files of its runs.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FileBacktest {
    /// The result.
    #[serde(flatten)]
    pub result: Backtest,
    /// Where each run came from, the first included.
    pub files: Vec<String>,
    #[serde(flatten)]
    pub(super) background: Background,
    #[serde(skip)]
    pub(super) units: Units,
}

impl Request {
    pub(super) fn backtest_question(&self, inputs: &mut Inputs) -> Result<BacktestQuestion> {
        self.check_settings()?;
        let deadline = self.requirement()?;
        if self.history.is_empty() || (self.machines.is_none() && deadline.is_none()) {
            return Err(RequestError::bad_input(
                "give the runs, oldest first, and the number of machines or a deadline to size them for: --history RUN... --machines M, or --deadline T",
            ));
        }
        let is_for_sizing = |setting: &&Setting| {
            [MACHINES.0, PRICES.0].contains(&setting.usage.heading) && setting.field != "startup"
        };
        if let Some(name) =
            self.given().find(is_for_sizing).map(Setting::name).filter(|_| deadline.is_none())
        {
            let message =
                format!("--{name} is for sizing a fleet, so backtest needs --deadline too");
            return Err(RequestError::bad_input(message).of_setting(&name));
        }
        let past = self.past_runs(inputs)?;
        // The fewest identical machines are the cheapest, whatever one costs.
        let supply =
            self.supply(inputs, self.machine_cost.unwrap_or(f64::from(!self.has_cost())))?;
        let terms = self.terms(&supply, past.overhead);
        let jobs = self.honoured(inputs, &past.all_jobs()?, &supply)?;
        let mut fleets = Fleets { deadline, span: self.span, ..Fleets::new(supply, terms)? };
        fleets.given = self.fleet_in(&fleets.offer)?;
        let all =
            super::needs::held_by(inputs, fleets.offer.with_workload(jobs), fleets.given.as_ref());
        fleets.counted = self.counted_needs().map(|counts| counts && all.workload().has_needs());
        deadline.map(|deadline| check_deadline(&fleets.offer, deadline.time())).transpose()?;
        self.note_units(inputs);
        let trial = Trial {
            machines: self.machines.unwrap_or(0),
            rule: self.rule_for(past.kind == ForecastKind::New, all.workload()),
            window: self.window,
            startup: terms.startup,
            forecast: past.kind,
        };
        let units = self.units(inputs, fleets.offer.prices());
        Ok(BacktestQuestion { past, trial, fleets, sampling: self.sampling(), units })
    }
}

impl PastRuns {
    /// The jobs of every run, with their needs.
    fn all_jobs(&self) -> hsched_core::Result<Workload> {
        let runs = 0..self.runs.len();
        let jobs = || runs.clone().flat_map(|run| self.runs.times(run));
        let needs = Vec::from_iter(runs.clone().flat_map(|run| self.runs.needs(run)));
        let has_needs = needs.iter().any(|&needs| needs != Needs::ONE_SLOT);
        let names = Vec::from_iter(
            jobs().filter(|_| has_needs).map(|job| self.runs.names()[job.0].clone()),
        );
        Workload::recorded(jobs().map(|job| [job.1]), 0.0)?.with_named_needs(&needs, &names)
    }
}

impl BacktestQuestion {
    pub(super) fn answer(&self, progress: &dyn Progress) -> hsched_core::Result<FileBacktest> {
        let result =
            backtest_on(&self.past.runs, self.trial, &self.fleets, &self.sampling, progress)?;
        let (files, units) = (self.past.labels.clone(), self.units.clone());
        Ok(FileBacktest { result, files, background: Background::default(), units })
    }
}
