//! `hsched compare`.

use anyhow::Result;

use crate::args::{Inputs, ProblemArgs, SamplingArgs};
use crate::progress::Bar;
use crate::report::{self, ReportArgs};
use crate::{output, text};

const EXAMPLES: &str = "A finite law with few scenarios is enumerated exactly. Otherwise optimal schedules are sampled, for
up to 40 real-valued jobs or 100 of finitely many lengths. For anything larger, use `hsched plan`.

Examples:
  hsched compare --dist int:1,6 --jobs 8 --machine-cost 1.5
  hsched compare --dist exp:1 --jobs 12 --machine-cost 1
  hsched compare --dist discrete:2=0.7,9=0.3 --jobs 7 --machine-cost 1 --due 10 --rent-cost 1.8";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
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
        let (problem, names) = self.problem.problem(&mut Inputs::default(), None, &[])?;
        let sampling = self.sampling.sampling();
        let comparison = hsched_mc::compare(&problem, &sampling, &Bar::new())?;
        let summary = text::compare(&problem, &comparison);
        let fleets = (
            (&comparison.optimum, text::best_fleet_label(&problem, &comparison)),
            &comparison.heuristic,
        );
        self.report.write("compare", &summary, &comparison.warnings, || {
            report::for_fleet(&problem, &names, fleets, &comparison.curve, None, sampling.seed)
        })?;
        output::print_result(self.json, &comparison, &comparison.warnings, &summary)
    }
}
