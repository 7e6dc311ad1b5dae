//! `hsched estimate`.

use anyhow::Result;
use hsched_core::{Fleet, Problem, Rule, acquire};
use hsched_mc::batch::Cell;

use crate::args::{FleetArgs, Inputs, ProblemArgs, SamplingArgs, value};
use crate::progress::Bar;
use crate::{output, text};

const EXAMPLES: &str = "Without a fleet, estimate takes the paper's: m^LB, or M^G from a catalog.

Examples:
  hsched estimate --dist exp:1 --jobs 1000 --machine-cost 1 --rule list --precision 0.0001
  hsched estimate --times .test_durations --noise 0.2 --machines 8 --rule static --deadline 20m
  hsched estimate --dist gamma:2,30 --jobs 100 --catalog machines.csv --fleet large,small,small";

#[derive(clap::Args, Clone)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// How jobs are scheduled: list, lpt, multifit, optimal, or static (split from mean times)
    #[arg(long, default_value_t)]
    rule: Rule,
    /// Also estimate the probability of finishing by this time
    #[arg(long, value_name = "T", value_parser = value::time)]
    deadline: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    fleet: FleetArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    sampling: SamplingArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (problem, fleet) = self.problem_and_fleet(&mut Inputs::default())?;
        if !self.problem.has_cost() {
            output::tell("note", "no --machine-cost was given, so the cost is the delay alone");
        }
        let evaluation = hsched_mc::estimate(
            &problem,
            &fleet,
            self.rule,
            self.deadline,
            &self.sampling.sampling(),
            &Bar::new(),
        )?;
        output::print_result(
            self.json,
            &evaluation,
            &evaluation.warnings,
            &text::estimate(&problem, &evaluation, self.deadline),
        )
    }

    /// The same estimate as a cell of a batch.
    pub fn cell(&self, inputs: &mut Inputs) -> Result<Cell> {
        let (problem, fleet) = self.problem_and_fleet(inputs)?;
        Ok(Cell::new(problem, fleet, self.rule, self.deadline, self.sampling.sampling())?)
    }

    fn problem_and_fleet(&self, inputs: &mut Inputs) -> Result<(Problem, Fleet)> {
        let (problem, _) = self.problem.problem(
            inputs,
            self.fleet.is_given().then_some(0.0),
            &self.fleet.speeds,
        )?;
        let fleet = match self.fleet.in_problem(&problem)? {
            Some(fleet) => fleet,
            None => acquire::heuristic(&problem)?,
        };
        Ok((problem, fleet))
    }
}
