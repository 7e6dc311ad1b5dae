//! The `hsched` command: flags to a request, and printing.

mod ask;
mod audit;
mod batch;
mod flags;
mod help;
mod output;
mod progress;
mod record;
mod run_folder;
pub(crate) mod shard_folder;
pub(crate) mod threads;
mod verify;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Arg, ArgMatches, FromArgMatches, Subcommand};

use crate::batch::FolderError;
use crate::request::{Command, RequestError, value};

/// The commands that are not one request.
#[derive(Subcommand)]
enum Other {
    /// Check that a run's reports have every listed test exactly once
    Audit(audit::Args),
    /// Add a run's reports to a folder of past runs, and drop the oldest
    Record(record::Args),
    /// Run a grid of estimates, plans or comparisons, here or on a cluster; the result is
    /// DIR/results.csv
    Batch(batch::Args),
    /// Join the shards of a batch into DIR/results.csv
    #[command(
        after_help = "If work is missing, merge names it and writes nothing.\n\nExample:\n  hsched merge results"
    )]
    Merge {
        /// The result folder of `hsched batch`
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Check certificates of `schedule --certificate`, in exact arithmetic
    Verify(verify::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(hsched completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn command() -> clap::Command {
    let threads = Arg::new("threads")
        .long("threads")
        .help("The most threads to use, which never changes a digit [default: the CPUs that Slurm grants, or every core]")
        .global(true)
        .value_name("N")
        .value_parser(value::count)
        .display_order(900);
    let requests = clap::Command::new("hsched").subcommands(Command::ALL.map(ask::subcommand));
    Other::augment_subcommands(requests)
        .about(help::ABOUT)
        .after_help(help::EXAMPLES)
        .version(env!("CARGO_PKG_VERSION"))
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(threads)
}

/// Runs the command with these arguments, its own name first, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    main_of(None, arguments)
}

/// `program` starts the command, where that is not this process's executable.
pub(crate) fn main_of(program: Option<&Path>, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match command().try_get_matches_from(arguments) {
        Ok(matches) => run(program, &matches).map_or_else(fail, |()| 0),
        Err(usage) => {
            _ = usage.print();
            if usage.use_stderr() { 2 } else { 0 }
        }
    }
}

fn run(program: Option<&Path>, matches: &ArgMatches) -> Result<()> {
    let threads = matches.get_one::<usize>("threads").copied();
    threads::pool(threads)?.build_global().context("cannot start the threads; lower --threads")?;
    let (name, own) = matches.subcommand().expect("a subcommand is required");
    if let Ok(command) = name.parse() {
        return ask::run(command, own);
    }
    match Other::from_arg_matches(matches)? {
        Other::Audit(args) => args.run(),
        Other::Record(args) => args.run(),
        Other::Batch(args) => args.run(program, threads),
        Other::Merge { folder } => batch::merge(&folder),
        Other::Verify(args) => args.run(),
        Other::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "hsched", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}

/// Tells the error, and returns the exit status: 2 for bad usage or input.
fn fail(error: anyhow::Error) -> u8 {
    // The reader of a pipe has all that it wants.
    if error
        .downcast_ref()
        .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return 0;
    }
    output::tell("error", &format!("{error:#}"));
    let is_bad_input = error.downcast_ref().is_some_and(RequestError::is_bad_input)
        || matches!(error.downcast_ref(), Some(FolderError::Refused(_)));
    if is_bad_input { 2 } else { 1 }
}
