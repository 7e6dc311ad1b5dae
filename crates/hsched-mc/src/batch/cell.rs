//! One estimate of a batch.

use std::ops::Range;

use hsched_core::{Fleet, Problem, Result, Rule};
use hsched_exact::Policy;

use super::FolderError;
use super::manifest::CellRecord;
use crate::simulation::Simulation;
use crate::stats::{Controls, Tally};
use crate::{Effort, Sampling, estimate, warnings, work};

/// The arguments of one [`estimate`](crate::estimate), and the labels of its row in the results.
#[derive(Debug, Clone)]
pub struct Cell {
    experiment: String,
    settings: Vec<(String, String)>,
    problem: Problem,
    fleet: Fleet,
    rule: Rule,
    deadline: Option<f64>,
    sampling: Sampling,
}

impl Cell {
    /// Checks everything that the estimate would, without sampling.
    pub fn new(
        problem: Problem,
        fleet: Fleet,
        rule: Rule,
        deadline: Option<f64>,
        sampling: Sampling,
    ) -> Result<Self> {
        sampling.check()?;
        problem.check_rule(rule)?;
        deadline.map(|time| crate::plan::check_deadline(&problem, time)).transpose()?;
        Ok(Self {
            experiment: String::new(),
            settings: Vec::new(),
            problem,
            fleet,
            rule,
            deadline,
            sampling,
        })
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

    /// What the reader should know before trusting the cell's figures.
    pub fn warnings(&self) -> Vec<String> {
        warnings::about_policy(
            &self.problem,
            &self.fleet,
            self.rule,
            self.problem.terms().rent_cost.is_some(),
        )
    }

    /// The cell's record, with the shortest pieces that it can be cut into.
    pub(super) fn record(&self) -> CellRecord {
        let Self { problem, fleet, sampling, .. } = self;
        let each = work::draw(problem) + work::schedule(problem, fleet, self.rule, sampling);
        let replications = match sampling.effort {
            Effort::Replications(count) => Some(count),
            _ => None,
        };
        // A cell that decides as it goes when to stop cannot be cut, and a certain one runs once.
        let (length, work) = match replications {
            _ if problem.workload().is_certain() => (1, each),
            Some(count) => (count, each),
            None => (1, estimate::budget(problem) / 8.0),
        };
        CellRecord {
            experiment: self.experiment.clone(),
            settings: self.settings.clone(),
            machines: fleet.size(),
            fleet: problem.names(fleet),
            rule: self.rule.to_string(),
            seed: sampling.seed,
            replications,
            renting: problem.terms().rent_cost.is_some(),
            warnings: self.warnings(),
            length,
            piece: Simulation::block(problem),
            work: work as u64 + 1,
            controls: Controls::new(problem, fleet, sampling.variance_reduction, self.deadline),
        }
    }

    /// Tallies one piece, with the controls that the folder's other pieces used.
    pub(super) fn tally(
        &self,
        record: &CellRecord,
        replications: Range<u64>,
    ) -> std::result::Result<Tally, FolderError> {
        let run = || {
            let policy = Policy::new(&self.problem, self.fleet.clone(), self.rule)?;
            let mut simulation =
                Simulation::new(&self.problem, [&policy], self.sampling, self.deadline);
            simulation.controls = vec![record.controls.clone()];
            match record.replications {
                Some(_) => Ok(simulation.tally(replications, &())),
                None => estimate::run(&simulation, estimate::budget(&self.problem), &()),
            }
        };
        let mut all = run().map_err(|error| {
            FolderError::Refused(format!("experiment {:?}: {error}", self.experiment))
        })?;
        Ok(all.tallies.swap_remove(0))
    }
}
