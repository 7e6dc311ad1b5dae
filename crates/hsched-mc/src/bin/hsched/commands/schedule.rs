//! `hsched schedule`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use hsched_core::{Machines, Problem, Rule, Times, Workload, formats};
use hsched_exact::{Budget, Solution, Solver};

use crate::args::{FileArgs, FleetArgs, Inputs, value};
use crate::failure::bad_input;
use crate::report::{self, ReportArgs};
use crate::shards::{Jobs, Timetable};
use crate::{output, text};

const EXAMPLES: &str = "A job that several files record takes the mean of its times.

Examples:
  hsched schedule times.csv --machines 4
  hsched schedule times.csv --speeds 1,1,2.5 --time-limit 10 --json
  Shard 2 of 4 of today's tests, the same on every runner:
    pytest --collect-only -q | hsched schedule .test_durations --machines 4 --names - --only 2";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Branch and bound
    Bnb,
    /// An integer program, as a second opinion on small problems
    Milp,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// Files of run times; - is standard input
    #[arg(value_name = "FILE", required = true)]
    times: Vec<PathBuf>,
    /// How jobs are scheduled: list, lpt, multifit, optimal, or static (the split that `plan --rule
    /// static` assumes, from a short search)
    #[arg(long, default_value_t)]
    rule: Rule,
    /// The exact solver behind --rule optimal
    #[arg(long, value_enum, default_value_t = Method::Bnb)]
    solver: Method,
    /// Search for this many seconds [default: a budget counted in work, the same everywhere]
    #[arg(long, value_name = "SECONDS", value_parser = value::time)]
    time_limit: Option<f64>,
    /// Print just the job names of machine K, counted from 1, one a line
    #[arg(long, value_name = "K", value_parser = value::count, conflicts_with = "json")]
    only: Option<usize>,
    /// Today's job names, one a line: schedule these, and give a new one the mean recorded time
    #[arg(long, value_name = "FILE")]
    names: Option<PathBuf>,
    /// The time before a machine's first job
    #[arg(long, value_name = "T", value_parser = value::time, default_value_t = 0.0)]
    startup: f64,
    /// A table of machines with the columns name, cost and speed: use all, or those of --fleet
    #[arg(long, value_name = "FILE")]
    catalog: Option<PathBuf>,
    /// Print each job with its time, machine and start as CSV
    #[arg(long, conflicts_with_all = ["json", "only"])]
    csv: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    fleet: FleetArgs,
    #[command(flatten)]
    files: FileArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        self.check_flags()?;
        let mut inputs = Inputs::default();
        let history = inputs.history(&self.times, &self.files)?;
        let (machines, machine_names) = self.machines(&mut inputs, history.machines)?;
        if let Some(only) = self.only.filter(|&only| only > machines.count()) {
            return Err(bad_input(format!(
                "--only {only} is not a machine; give a number from 1 to {}",
                machines.count()
            )));
        }
        let mut jobs = Jobs::recorded(history);
        if let Some(path) = &self.names {
            jobs = jobs.for_today(inputs.names(path, &self.files)?);
        } else if self.only.is_some() {
            jobs = jobs.one_for_each_name();
        }
        let solve = |times: Times| self.solve(times, &machines);
        let timetable = Timetable {
            fleet: machine_names,
            ..Timetable::solved(jobs, &machines, self.rule, self.startup, solve)?
        };
        let summary = text::schedule(&timetable);
        self.report.write("schedule", &summary, &[], || report::for_timetable(&timetable))?;
        match self.only {
            Some(machine) => print_shard(&timetable, machine),
            None if self.csv => print_csv(&timetable),
            None => output::print_result(self.json, &timetable, &[], &summary),
        }
    }

    fn check_flags(&self) -> Result<()> {
        if self.rule != Rule::Optimal && (self.solver == Method::Milp || self.time_limit.is_some())
        {
            return Err(bad_input(format!(
                "--solver and --time-limit are for --rule optimal; leave them out with --rule {}",
                self.rule
            )));
        }
        if self.only.is_some() && (self.solver == Method::Milp || self.time_limit.is_some()) {
            return Err(bad_input(
                "with --time-limit or --solver milp, runners of different speeds could compute different splits and lose jobs; leave them out with --only",
            ));
        }
        Ok(())
    }

    /// The machines, with their names if they come from a catalog.
    fn machines(
        &self,
        inputs: &mut Inputs,
        in_file: Option<usize>,
    ) -> Result<(Machines, Vec<String>)> {
        if let Some(path) = &self.catalog {
            let catalog = inputs.catalog(path, &self.files, true)?;
            let whole = 0..catalog.machines().len();
            let problem = Problem::uniform(Workload::recorded([[0.0]; 0], 0.0)?, catalog)?;
            let fleet =
                self.fleet.in_problem(&problem)?.map_or_else(|| problem.fleet_from(whole), Ok)?;
            return Ok((fleet.machines().clone(), problem.names(&fleet)));
        }
        let machines = match self.fleet.machines.or(in_file) {
            _ if !self.fleet.speeds.is_empty() => {
                Machines::uniform(self.fleet.speeds.clone()).context("--speeds")?
            }
            Some(count) => Machines::identical(count).context("--machines")?,
            None => {
                return Err(bad_input(
                    "say which machines there are, with --machines M, --speeds S,… or --catalog FILE; `hsched plan` helps to choose",
                ));
            }
        };
        Ok((machines, Vec::new()))
    }

    fn solve(&self, times: Times, machines: &Machines) -> Result<Solution> {
        // A limit of centuries is as good as any longer one, which a clock could not hold.
        let budget = self.time_limit.map_or_else(Budget::default, |seconds| {
            Budget::time(Duration::from_secs_f64(seconds.min(1e9)))
        });
        match self.solver {
            Method::Bnb => Ok(Solver::new().solve_by(self.rule, times, machines, budget)),
            #[cfg(feature = "milp")]
            Method::Milp => Ok(hsched_exact::solve_milp(times, machines, budget)?),
            #[cfg(not(feature = "milp"))]
            Method::Milp => Err(bad_input(
                "this hsched was built without --solver milp; build it with the feature `milp`",
            )),
        }
    }
}

fn print_csv(timetable: &Timetable) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["name", "time", "machine", "start"])?;
    for job in &timetable.jobs {
        writer.serialize((
            formats::csv_text(&text::printable(&job.name)),
            job.time,
            job.machine,
            job.start,
        ))?;
    }
    output::print(&String::from_utf8(writer.into_inner()?)?)
}

fn print_shard(timetable: &Timetable, machine: usize) -> Result<()> {
    let names: Vec<&str> = timetable
        .jobs
        .iter()
        .filter(|job| job.machine == machine)
        .map(|job| job.name.as_str())
        .collect();
    if names.is_empty() {
        output::tell(
            "warning",
            &format!(
                "machine {machine} has no jobs; a test runner that is given no names may run everything, so skip this shard"
            ),
        );
    }
    if names.iter().any(|name| text::printable(name) != *name) {
        output::tell(
            "warning",
            "some names hold control characters, which are printed as escapes; --json has them as they are",
        );
    }
    output::print(
        &names
            .into_iter()
            .flat_map(|name| [text::printable(name), "\n".into()])
            .collect::<String>(),
    )
}
