//! `hsched plan`.

use anyhow::Result;
use hsched_core::{Error, Rule};
use hsched_mc::Deadline;

use crate::args::{Inputs, ProblemArgs, SamplingArgs, value};
use crate::progress::Bar;
use crate::report::{self, ReportArgs};
use crate::{output, text};

const EXAMPLES: &str = "Examples:
  Size a test suite, where a runner is worth 5 seconds of waiting:
    hsched plan --times .test_durations --machine-cost 5
  The same in money, with a fixed split and times that vary by 20%:
    hsched plan --times .test_durations --machine-rate 0.0001 --startup 45s --delay-cost 0.002 \\
      --rule static --noise 0.2
  The cheapest machines that finish 500 jobs in two hours, 19 times in 20:
    hsched plan --dist lognormal:60,90 --jobs 500 --catalog machines.csv --deadline 2h \\
      --service-level 0.95";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    /// How jobs are scheduled: list, lpt, multifit, optimal, or static (split from mean times)
    #[arg(long, default_value_t)]
    rule: Rule,
    /// Find the cheapest fleet that finishes by this time
    #[arg(long, value_name = "T", value_parser = value::time)]
    deadline: Option<f64>,
    /// The least probability of finishing by the deadline
    #[arg(long, value_name = "Q", value_parser = value::share, requires = "deadline", default_value_t = 0.95)]
    service_level: f64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    sampling: SamplingArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let deadline =
            self.deadline.map(|time| Deadline::new(time, self.service_level)).transpose()?;
        // The fewest identical machines are the cheapest, whatever one costs.
        let (problem, names) =
            self.problem.problem(&mut Inputs::default(), deadline.map(|_| 1.0), &[])?;
        if !self.problem.has_cost() {
            output::tell("note", "no --machine-cost was given, so each machine counts as 1");
        }
        let planned =
            hsched_mc::plan(&problem, self.rule, deadline, &self.sampling.sampling(), &Bar::new());
        let plan = planned.map_err(|error| match (error, text::longest_job(&problem, &names)) {
            (Error::Infeasible(why), Some(job)) if why.contains("longest job") => {
                Error::Infeasible(format!("{why} (the longest is {job})"))
            }
            (error, _) => error,
        })?;
        let summary = text::plan(&problem, &names, &plan);
        let fleets = ((&plan.recommended, "recommended"), &plan.heuristic);
        self.report.write("plan", &summary, &plan.warnings, || {
            report::for_fleet(&problem, &names, fleets, &plan.curve, self.deadline, plan.seed)
        })?;
        output::print_result(self.json, &plan, &plan.warnings, &summary)
    }
}
