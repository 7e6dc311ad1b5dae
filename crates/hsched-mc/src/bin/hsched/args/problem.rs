//! The flags that state a problem: the jobs, the machines on offer and the objective.

use std::path::PathBuf;

use anyhow::Result;
use hsched_core::{Catalog, JobCount, Law, Machine, Problem, Supply, Terms, Workload};

use super::files::{JobNames, NamedWorkload};
use super::{FileArgs, Inputs, value};
use crate::failure::bad_input;

const JOBS: &str = "Jobs";
const MACHINES: &str = "Machines and costs";
const EXTENSIONS: &str = "Due dates, rent and periods";

const NO_COST: &str = "give the cost of a machine with --machine-cost C, or a --catalog.
C is what one more machine costs, in units of delay: with times in seconds, --machine-cost 5 says that
a machine is worth having if it ends the work 5 seconds sooner. To think in money, give C as a price
and add --delay-cost, the price of one second of waiting; the model's c is their ratio.";

#[derive(clap::Args, Clone)]
pub struct ProblemArgs {
    /// The law of the times: const:V, uniform:A,B, int:A,B, discrete:V=P,V=P, exp:MEAN,
    /// normal:MEAN,SD, lognormal:MEAN,SD, gamma:SHAPE,SCALE, weibull:SHAPE,SCALE or pareto:SHAPE,MIN
    #[arg(long, value_name = "LAW", conflicts_with_all = ["times", "noise"], requires = "jobs", help_heading = JOBS)]
    dist: Option<Law>,
    /// Files of recorded times (- is standard input): those jobs again or, with --jobs, new jobs
    /// drawn from them
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = JOBS)]
    times: Vec<PathBuf>,
    /// The number of jobs, or its law: poisson:MEAN, int:A,B or discrete:N=P,N=P
    #[arg(long, value_name = "N", help_heading = JOBS)]
    jobs: Option<JobCount>,
    /// Multiply each recorded time by a lognormal factor of mean 1; 0.2 varies it by about 20%
    #[arg(long, value_name = "CV", value_parser = value::share, help_heading = JOBS)]
    noise: Option<f64>,

    /// The cost of one machine; with the default --delay-cost, the time that it must save to pay off
    #[arg(long, value_name = "C", value_parser = value::number, conflicts_with = "catalog", help_heading = MACHINES)]
    machine_cost: Option<f64>,
    /// Machines to choose from: a table with the columns name, cost, speed and optionally count
    #[arg(long, value_name = "FILE", help_heading = MACHINES)]
    catalog: Option<PathBuf>,
    /// The cost of one time unit of makespan [default: 1]
    #[arg(long, value_name = "D", value_parser = value::positive, help_heading = MACHINES)]
    delay_cost: Option<f64>,
    /// The price of one time unit of start-up or work, on identical machines
    #[arg(long, value_name = "R", value_parser = value::number, help_heading = MACHINES)]
    machine_rate: Option<f64>,
    /// The time before a machine's first job
    #[arg(long, value_name = "T", value_parser = value::time, help_heading = MACHINES)]
    startup: Option<f64>,
    /// A cap on the machines, rented ones included
    #[arg(long, value_name = "M", value_parser = value::count, help_heading = MACHINES)]
    max_machines: Option<usize>,

    /// A common due date: only the time past it costs
    #[arg(long, value_name = "D", value_parser = value::time, help_heading = EXTENSIONS)]
    due: Option<f64>,
    /// The cost of a machine that is rented once the times are seen; above --machine-cost
    #[arg(long, value_name = "C", value_parser = value::number, help_heading = EXTENSIONS)]
    rent_cost: Option<f64>,
    /// Run this many periods of length --due, with new jobs in each; work overflows into the next
    #[arg(long, value_name = "T", value_parser = value::count, help_heading = EXTENSIONS)]
    periods: Option<usize>,

    #[command(flatten)]
    files: FileArgs,
}

impl ProblemArgs {
    /// Whether any flag says what machines cost.
    pub fn has_cost(&self) -> bool {
        self.machine_cost.is_some() || self.catalog.is_some() || self.machine_rate.is_some()
    }

    /// `default_cost` stands in for a machine cost that was not given. With `speeds`, the machines
    /// on offer are just those, each at that cost.
    pub fn problem(
        &self,
        inputs: &mut Inputs,
        default_cost: Option<f64>,
        speeds: &[f64],
    ) -> Result<(Problem, JobNames)> {
        if self.dist.is_none() && self.times.is_empty() {
            return Err(bad_input(
                "say what the jobs are: --times FILE for recorded run times, or --dist LAW --jobs N, such as --dist exp:10 --jobs 200",
            ));
        }
        let cost = match self.machine_cost.or(default_cost.filter(|_| !self.has_cost())) {
            None if !self.has_cost() => return Err(bad_input(NO_COST)),
            cost => cost.unwrap_or(0.0),
        };
        let (law, jobs) =
            (self.dist.as_ref().map(Law::to_string), self.jobs.as_ref().map(JobCount::to_string));
        let key = format!("{:?}", (law, jobs, &self.times, self.noise, &self.files));
        let (workload, names) = inputs.workload(key, |inputs| self.workload(inputs))?;
        let supply = match &self.catalog {
            Some(path) => {
                Supply::Catalog(inputs.catalog(path, &self.files, !self.times.is_empty())?)
            }
            None if speeds.is_empty() => Supply::Identical(cost),
            None => {
                let machine = |&speed: &f64| Machine::new(format!("speed {speed}"), cost, speed);
                Supply::Catalog(Catalog::new(
                    speeds.iter().map(machine).collect::<Result<_, _>>()?,
                )?)
            }
        };
        Ok((Problem::new(workload, supply, self.terms())?, names))
    }

    fn workload(&self, inputs: &mut Inputs) -> Result<NamedWorkload> {
        let law = match (&self.dist, &self.jobs) {
            (Some(law), _) => law.clone(),
            (None, Some(_)) if self.noise.is_some() => {
                return Err(bad_input(
                    "--noise is not supported with --jobs: it varies the recorded jobs themselves; leave one out",
                ));
            }
            (None, Some(_)) => {
                Law::recorded(&inputs.history(&self.times, &self.files)?.records.concat())?
            }
            (None, None) => {
                let history = inputs.history(&self.times, &self.files)?;
                return Ok((
                    Workload::recorded(&history.records, self.noise.unwrap_or(0.0))?,
                    history.names.into(),
                ));
            }
        };
        Ok((
            Workload::drawn(law, self.jobs.clone().expect("--dist requires --jobs")),
            JobNames::default(),
        ))
    }

    fn terms(&self) -> Terms {
        let mut terms = Terms::default();
        terms.delay_cost = self.delay_cost.unwrap_or(terms.delay_cost);
        terms.machine_rate = self.machine_rate.unwrap_or(terms.machine_rate);
        terms.startup = self.startup.unwrap_or(terms.startup);
        terms.due = self.due.unwrap_or(terms.due);
        terms.periods = self.periods.unwrap_or(terms.periods);
        (terms.rent_cost, terms.max_machines) = (self.rent_cost, self.max_machines);
        terms
    }
}
