//! The `hsched` command.

mod args;
mod commands;
mod failure;
mod output;
mod progress;
mod report;
mod shards;
mod slurm;
mod spec;
mod text;
mod threads;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// How many machines, or which ones, should I get before I know how long the jobs will take, and
/// how do I then schedule the jobs?
#[derive(Parser)]
#[command(name = "hsched", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The most threads to use, which never changes a digit [default: the CPUs that Slurm grants,
    /// or every core]
    #[arg(long, global = true, value_name = "N", value_parser = args::value::count, display_order = 900)]
    threads: Option<usize>,
}

const EXAMPLES: &str = "Examples:
  hsched plan --times .test_durations --machine-cost 5
  hsched estimate --dist exp:10 --jobs 200 --machines 8 --machine-cost 20
  hsched compare --dist int:1,6 --jobs 8 --machine-cost 1.5
  hsched schedule .test_durations --machines 4 --only 1
  hsched batch grid.toml --out results

Exit status: 0 on success, 2 on bad usage or input, 1 on any other failure.";

#[derive(Subcommand)]
enum Command {
    /// Which machines should I get, what will it cost, and how far can that be from the optimum?
    Plan(commands::plan::Args),
    /// What does this fleet cost in expectation? It always simulates
    Estimate(commands::estimate::Args),
    /// How does the paper's heuristic do against the exact optimum on a small problem?
    Compare(commands::compare::Args),
    /// The times are known: which job runs where?
    Schedule(commands::schedule::Args),
    /// Run a grid of estimates, here or on a cluster; the result is DIR/results.csv
    Batch(commands::batch::Args),
    /// Join the shards of a batch into DIR/results.csv
    Merge(commands::merge::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(hsched completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    run(Cli::parse()).map_or_else(failure::report, |()| ExitCode::SUCCESS)
}

fn run(Cli { command, threads }: Cli) -> anyhow::Result<()> {
    threads::start(threads)?;
    match command {
        Command::Plan(args) => args.run(),
        Command::Estimate(args) => args.run(),
        Command::Compare(args) => args.run(),
        Command::Schedule(args) => args.run(),
        Command::Batch(args) => args.run(threads),
        Command::Merge(args) => args.run(),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hsched", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}
