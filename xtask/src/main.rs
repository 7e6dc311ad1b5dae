//! Reproducible experiments and benchmarks, through hsched's public interfaces only.

mod bench;
mod markdown;
mod paper;
mod record;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Args {
    #[command(subcommand)]
    task: Task,
    /// The threads of this process; they change no figure of the report [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Task {
    /// Write a report with evidence for every claim of the paper; only a failed row fails the command, not an inconclusive one
    ReproducePaper(paper::Args),
    /// Measure speed and memory, side by side with the baselines, and print Markdown
    Bench(bench::Args),
    /// Build hsched from nothing and print each compilation's time as CSV
    RecordCompileTimes,
}

fn main() -> ExitCode {
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(Args { task, threads }: Args) -> anyhow::Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build_global()?;
    match task {
        Task::ReproducePaper(args) => args.run(),
        Task::Bench(args) => args.run(),
        Task::RecordCompileTimes => record::compile_times(),
    }
}

/// The top of the workspace.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is inside the workspace")
        .to_owned()
}

/// A quiet release build of the `hsched` command.
fn build_hsched() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root()).args([
        "build",
        "--release",
        "--locked",
        "--quiet",
        "--package",
        "hsched-mc",
    ]);
    cargo
}
