//! `hsched batch` and `hsched merge`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::output;
use super::progress::Bar;
use crate::batch::slurm::{self, Submission};
use crate::batch::{self, Batch, Cell, Shard};
use crate::render::text::{Table, counted, printable};
use crate::request::{Inputs, value};

const EXAMPLES: &str =
    "SPEC is TOML. Its keys are flags, and a list is an axis of the grid. Its command is estimate, or plan
or compare if it says so:

  seed = 1
  replications = 100000

  [[experiment]]
  name = \"convergence\"
  command = \"plan\"
  dist = [\"exp:1\", \"uniform:0,2\"]
  jobs = [100, 1000]
  machine-cost = 1
  rule = [\"list\", \"lpt\"]

Work is saved as it goes: after any interruption, the same command resumes.

Examples:
  hsched batch grid.toml --out results
  hsched batch grid.toml --out results --shard 2/8      then: hsched merge results
  hsched batch grid.toml --out results --slurm 100 -- --cpus-per-task=16 --time=30";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The batch file
    spec: PathBuf,
    /// The result folder
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    /// Check the batch and list its cells, without running or writing anything
    #[arg(long)]
    dry_run: bool,
    /// Do only shard I of N, with I from 1; `hsched merge` joins the shards
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Submit N shards to Slurm as a job array, and a merge that waits for them
    #[arg(long, value_name = "N", value_parser = value::count)]
    slurm: Option<usize>,
    /// Print the script that --slurm would run, and submit nothing
    #[arg(long, requires = "slurm", conflicts_with = "dry_run")]
    print_script: bool,
    /// Options for sbatch, after --
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm")]
    sbatch: Vec<String>,
}

impl Args {
    /// `threads` is passed on to the shards on Slurm.
    pub fn run(self, program: Option<&Path>, threads: Option<usize>) -> Result<()> {
        let mut inputs = Inputs::default();
        let batch = Batch::read(&self.spec, &mut inputs);
        output::remarks(&mut inputs);
        let batch = batch?;
        let warnings = |cell: &Cell| {
            cell.warnings()
                .into_iter()
                .map(|warning| format!("{}: {warning}", cell.experiment()))
                .collect::<Vec<_>>()
        };
        batch
            .cells()
            .iter()
            .flat_map(warnings)
            .collect::<BTreeSet<_>>()
            .iter()
            .for_each(|warning| output::tell("warning", warning));
        match (&self.out, self.slurm) {
            (Some(folder), Some(shards)) if !self.dry_run => {
                self.submit(program, &batch, folder, shards, threads)
            }
            (Some(folder), None) if !self.dry_run => self.compute(&batch, folder),
            _ => output::print(&listing(&batch)),
        }
    }

    fn compute(&self, batch: &Batch, folder: &Path) -> Result<()> {
        let done = batch.run(folder, self.shard.unwrap_or(Shard::ALL), &Bar::new("starting"))?;
        if done.damaged > 0 {
            output::tell("note", &format!("redid {}", counted(done.damaged, "damaged part")));
        }
        if done.kept > 0 {
            output::tell(
                "note",
                &format!("resumed with {} already done", counted(done.kept, "part")),
            );
        }
        let Some(shard) = self.shard else { return merge(folder) };
        let (parts, threads) =
            (counted(done.computed, "part"), counted(rayon::current_num_threads(), "thread"));
        output::print(&format!(
            "Shard {shard} is done: {parts} computed on {threads}. When all are, run `hsched merge {}`.\n",
            folder.display()
        ))
    }

    fn submit(
        &self,
        program: Option<&Path>,
        batch: &Batch,
        folder: &Path,
        shards: usize,
        threads: Option<usize>,
    ) -> Result<()> {
        let program = program.map_or_else(std::env::current_exe, |path| Ok(path.into()))?;
        let (program, spec, options) = (&program, &self.spec, &self.sbatch);
        let submission = Submission { program, spec, folder, shards, threads, options };
        let script = submission.script()?;
        if shards > batch.parts() {
            output::tell(
                "note",
                &format!(
                    "the batch has only {}, so some shards will have nothing to do",
                    counted(batch.parts(), "part")
                ),
            );
        }
        if self.print_script {
            return output::print(&script);
        }
        slurm::find_sbatch().context(
            "cannot run sbatch; submit from a Slurm login node, or get the script with --print-script",
        )?;
        if !submission.is_a_test() {
            batch.prepare(folder)?;
        }
        ensure!(slurm::run(&script).context("cannot run sh")?, "the batch was not submitted whole");
        if submission.is_a_test() {
            return output::print("sbatch would take the jobs. Nothing was submitted.\n");
        }
        output::print(&format!(
            "The merge writes {0}/results.csv; the logs go to {0}/logs.\n",
            folder.display()
        ))
    }
}

pub fn merge(folder: &Path) -> Result<()> {
    let merged = batch::merge_rows(folder)?;
    if merged.unanswered > 0 {
        let cells = counted(merged.unanswered, "cell");
        output::tell("warning", &format!("{cells} had no answer; the column error says why"));
    }
    if merged.with_warnings > 0 {
        let cells = counted(merged.with_warnings, "cell");
        output::tell("note", &format!("results.json has warnings for {cells}"));
    }
    output::print(&format!(
        "Wrote {} to {}, with results.json beside it.\n",
        counted(merged.cells, "cell"),
        folder.join("results.csv").display()
    ))
}

fn listing(batch: &Batch) -> String {
    let row = |(index, cell): (usize, &Cell)| {
        let settings: Vec<String> =
            cell.settings().iter().map(|(key, value)| format!("{key}={value}")).collect();
        vec![
            (index + 1).to_string(),
            printable(cell.experiment()).into_owned(),
            printable(&settings.join(" ")).into_owned(),
        ]
    };
    let cells = Table::new(
        &["cell", "experiment", "settings"],
        batch.cells().iter().enumerate().map(row),
        0..1,
    );
    format!(
        "The batch is valid: {} in {}.\n\n{cells}",
        counted(batch.cells().len(), "cell"),
        counted(batch.parts(), "part")
    )
}
