//! One estimate, plan or comparison of a batch.

use std::ops::Range;

use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::Policy;

use super::FolderError;
use super::figures::{AboutInput, Figures, Known, Saved, Source};
use super::manifest::{CellRecord, NEEDS};
use crate::budget::Budget;
use crate::request::{Asked, FleetQuestion};
use crate::simulation::Simulation;
use crate::stats::Controls;
use crate::work::Reads;
use crate::{Effort, Sampling, warnings, work};

/// One question, and the labels of its row in the results.
#[derive(Debug, Clone)]
pub struct Cell {
    experiment: String,
    settings: Vec<(String, String)>,
    question: FleetQuestion,
    input: Option<AboutInput>,
}

impl Cell {
    /// An [`estimate`](crate::estimate). It checks everything that the estimate would, without sampling.
    pub fn new(
        problem: Problem,
        fleet: Fleet,
        rule: Rule,
        deadline: Option<f64>,
        sampling: Sampling,
    ) -> Result<Self> {
        let (names, asked) = (Default::default(), Asked::Estimate { fleet, deadline });
        let (units, details) = (Default::default(), true);
        let question =
            FleetQuestion { problem, names, rule: rule.into(), sampling, asked, units, details };
        Ok(Self::asking(question.checked()?, None))
    }

    pub(super) fn asking(question: FleetQuestion, input: Option<AboutInput>) -> Self {
        Self { experiment: String::new(), settings: Vec::new(), question, input }
    }

    /// Names the cell's experiment, and gives the columns and values that tell it from other cells.
    pub fn labelled(self, experiment: String, settings: Vec<(String, String)>) -> Self {
        Self { experiment, settings, ..self }
    }

    /// The name of the experiment.
    pub fn experiment(&self) -> &str {
        &self.experiment
    }

    /// The columns and values that describe the cell.
    pub fn settings(&self) -> &[(String, String)] {
        &self.settings
    }

    /// What the reader should know before trusting the cell's figures, as far as no sampling is needed.
    pub fn warnings(&self) -> Vec<String> {
        let problem = &self.question.problem;
        let rents = problem.terms().rent_cost.is_some();
        self.fleet().map_or(Vec::new(), |fleet| warnings::about_fleet(problem, fleet, rents))
    }

    /// The fleet, unless the cell is to choose it.
    fn fleet(&self) -> Option<&Fleet> {
        if let Asked::Estimate { fleet, .. } = &self.question.asked { Some(fleet) } else { None }
    }

    /// The cell's record, with the shortest pieces that it can be cut into.
    pub(super) fn record(&self) -> CellRecord {
        let FleetQuestion { problem, rule, sampling, asked, .. } = &self.question;
        let replications = match sampling.effort {
            Effort::Replications(count) => Some(count),
            _ => None,
        };
        // A cell that decides as it goes what to sample cannot be cut, and a certain one runs once.
        let (length, work, source) = match (asked, replications) {
            (Asked::Estimate { fleet, deadline }, Some(count))
                if sampling
                    .summing((problem, fleet, rule.promises), Budget::new(problem, sampling).most())
                    .all(problem)
                    .is_none() =>
            {
                let controls = Controls::new(problem, fleet, sampling, *deadline);
                let each =
                    work::draw(problem) + work::schedule(problem, fleet, rule.promises, sampling);
                (count, each, Source::Tallies(controls.into()))
            }
            (Asked::Estimate { .. }, _) => {
                (1, Budget::new(problem, sampling).most() / 8.0, Source::Whole(()))
            }
            _ => (1, Budget::new(problem, sampling).most(), Source::Whole(())),
        };
        let is_told_apart = problem.workload().longest_expected_first().is_some();
        let method = match rule.promises.is_split && is_told_apart {
            _ if problem.workload().has_needs() => NEEDS,
            _ if matches!(source, Source::Tallies(_)) => "a word for each job",
            true => "exchanges",
            false => "",
        };
        CellRecord {
            experiment: self.experiment.clone(),
            settings: self.settings.clone(),
            known: Known {
                machines: self.fleet().map_or(0, Fleet::size),
                fleet: self.fleet().map_or(Vec::new(), |fleet| problem.names(fleet)),
                rule: rule.to_string(),
                seed: sampling.seed,
                replications,
                method: method.into(),
                warnings: self.warnings(),
                input: self.input.clone(),
            },
            length,
            piece: Simulation::block(problem),
            work: work as u64 + 1,
            source,
        }
    }

    /// Computes one piece, with the controls that the folder's other pieces used.
    pub(super) fn compute(
        &self,
        source: &Source,
        replications: Range<u64>,
    ) -> std::result::Result<Saved, FolderError> {
        let FleetQuestion { problem, rule, sampling, asked, .. } = &self.question;
        let refused =
            |error| FolderError::Refused(format!("experiment {:?}: {error}", self.experiment));
        if let (Source::Tallies(controls), Asked::Estimate { fleet, deadline }) = (source, asked) {
            let policy = Policy::under(problem, fleet.clone(), rule).map_err(refused)?;
            let sampling = sampling.for_one(problem, &policy);
            let mut simulation =
                Simulation::new(problem, [&policy], sampling, *deadline).reading(Reads::Costs);
            simulation.controls = vec![controls.clone().into()];
            return Ok(Saved::Tally(Box::new(
                simulation.tally(replications, &()).tallies.swap_remove(0).into(),
            )));
        }
        match self.question.answer(&()) {
            Ok(answer) => Ok(Saved::Figures(Figures::of(answer, sampling.seed).into())),
            Err(error) if self.fleet().is_some() => Err(refused(error)),
            // A deadline that nothing meets is a result, and must not cost the rest of the grid.
            Err(error) => Ok(Saved::NoAnswer(error.to_string())),
        }
    }
}
